//! Everything that can be asked of a view, by a key or by a line of text.

use super::change::{Change, unquote};
use super::setting::Setting;
use super::syntax::{OFF, ValueKind};
use super::table::{SETTINGS, setting_named};
use crate::camera::View;
use crate::error::{Error, Result};
use crate::space::Vec3;
use crate::text::{quoted, suggestion};
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Sets or clears a setting.
    Set(Change),
    /// Tells a setting's value.
    Show(&'static Setting),
    /// Gives the setting of this name its next choice.
    Cycle(&'static str),
    /// Turns the flags of these names on, or off if all are on.
    Toggle(&'static [&'static str]),
    /// Goes this many fields on, or back.
    TurnField(isize),
    /// Goes this many steps of a series on, or back.
    TurnStep(isize),
    Move(Move),
    Section(SectionMove),
    Inquire(Inquiry),
    /// Turns the profile between the last two probes on or off.
    Profile,
    /// Takes away the last probe.
    DropProbe,
    Pause,
    /// Tells this text, which explains a command.
    Explain(String),
    LoadView(PathBuf),
    SaveView(PathBuf),
    Ask(Request),
}

/// A key's effect on the camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Flies this many steps.
    Fly(Direction, u8),
    Turn(Direction),
    Pan(Direction),
    Tilt(Direction),
    Zoom(Direction),
    /// Doubles the length of a step, or halves it.
    Step(Direction),
    Level,
    FrameAll,
    OpeningView,
    Look(View),
    Undo,
    Redo,
    Spin,
    NextUpAxis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionMove {
    NextAxis,
    /// `Lower` and `Raise` change the number that the plane is spelled with.
    Lower,
    Raise,
    Flip,
}

/// A key's way of looking inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inquiry {
    /// Turns an isosurface or contour lines on or off.
    Levels,
    /// Moves the levels this many steps up, or down.
    SlideLevels(i8),
    /// Goes on to arrows, streamlines, or neither.
    Vectors,
    Warp,
}

/// A request that only the program around the viewer can meet.
#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    Help,
    Facts,
    Log,
    Objects,
    /// Shows the chosen object alone.
    ShowAlone,
    /// Saves a PNG under the first name that is free.
    Screenshot,
    Export {
        path: PathBuf,
        may_replace: bool,
    },
    /// Closes what is open, or else quits.
    Leave,
    Quit,
}

/// A direction as the camera sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
    Left,
    Right,
    Up,
    Down,
}

impl Direction {
    pub fn vector(self) -> Vec3 {
        match self {
            Self::Right => Vec3::x(),
            Self::Left => -Vec3::x(),
            Self::Up => Vec3::y(),
            Self::Down => -Vec3::y(),
            Self::Forward => Vec3::z(),
            Self::Back => -Vec3::z(),
        }
    }
}

/// A command that is not a setting.
pub struct Verb {
    pub name: &'static str,
    /// The name that the help gives to the command's argument.
    pub argument: &'static str,
    pub help: &'static str,
    make: fn(&str) -> Result<Command>,
}

pub const FILE: &str = "FILE";
pub const HELP: &str = "help";

#[rustfmt::skip]
pub const VERBS: &[Verb] = &[
    Verb { name: "w", argument: FILE, help: "Export the view to a new .png, .svg, .gif, .txt or .ans, or its numbers to a .csv",
        make: |text| Ok(Command::Ask(Request::Export { path: path(text), may_replace: false })) },
    Verb { name: "w!", argument: FILE, help: "Export the view, and replace the file if it exists",
        make: |text| Ok(Command::Ask(Request::Export { path: path(text), may_replace: true })) },
    Verb { name: "save-view", argument: FILE, help: "Save the camera and the settings",
        make: |text| Ok(Command::SaveView(path(text))) },
    Verb { name: "load-view", argument: FILE, help: "Apply a saved view",
        make: |text| Ok(Command::LoadView(path(text))) },
    Verb { name: HELP, argument: "[NAME]", help: "List the keys and commands, or explain one command",
        make: explain },
    Verb { name: "q", argument: "", help: "Quit", make: |_| Ok(Command::Ask(Request::Quit)) },
];

/// Other words for commands, from other programs' habits and from the option `--check`.
#[rustfmt::skip]
const ALIASES: [(&str, &str); 6] =
    [("q!", "q"), ("qa", "q"), ("quit", "q"), ("wq", "q"), ("x", "q"), ("check", "faults")];

impl Command {
    /// Reads a name and its value, which is the rest of the line. The name may have an option's
    /// dashes.
    pub fn parse(line: &str) -> Result<Self> {
        let (name, value) = split_line(line);
        if let Some(flag) = name.strip_prefix("no-").and_then(setting_named)
            && flag.kind == ValueKind::Flag
            && value.is_empty()
        {
            return Change::parse(flag, OFF).map(Self::Set);
        }
        match (setting_named(name), verb_named(name)) {
            (Some(setting), _) if value.is_empty() && setting.kind != ValueKind::Flag => {
                Ok(Self::Show(setting))
            }
            (Some(setting), _) => Change::parse(setting, value).map(Self::Set),
            (_, Some(Verb { argument: FILE, .. })) if value.is_empty() => {
                Err(Error::new(format!("`{name}` needs a file's name")))
            }
            (_, Some(Verb { argument: "", .. })) if !value.is_empty() => {
                Err(Error::new(format!("`{name}` takes nothing after it")))
            }
            (_, Some(verb)) => (verb.make)(value),
            (None, None) => Err(unknown_command(name)),
        }
    }
}

/// Returns a line's command, by its proper name, and the rest of the line.
pub fn split_line(line: &str) -> (&str, &str) {
    let line = line.trim().trim_start_matches([':', '-']).trim_start();
    let (name, value) = line.split_once([' ', '\t', '=']).unwrap_or((line, ""));
    let proper = ALIASES.iter().find(|(alias, _)| *alias == name).map(|(_, proper)| *proper);
    (proper.unwrap_or(name), value.trim_start())
}

pub fn verb_named(name: &str) -> Option<&'static Verb> {
    VERBS.iter().find(|verb| verb.name.eq_ignore_ascii_case(name))
}

pub fn command_names() -> impl Iterator<Item = &'static str> {
    SETTINGS.iter().map(|setting| setting.name).chain(VERBS.iter().map(|verb| verb.name))
}

fn unknown_command(name: &str) -> Error {
    let begun = command_names().find(|known| !name.is_empty() && known.starts_with(name));
    let begun = begun.map(|known| format!("did you mean `{known}`?"));
    let hint = suggestion(name, command_names()).or(begun);
    Error::new(format!("there is no command {}", quoted(name.as_bytes())))
        .hint(hint.unwrap_or_else(|| "Tab at the prompt lists them".into()))
}

fn explain(text: &str) -> Result<Command> {
    let (name, _) = split_line(text);
    let (usage, help) = match (setting_named(name), verb_named(name)) {
        _ if name.is_empty() => return Ok(Command::Ask(Request::Help)),
        (Some(setting), _) if matches!(setting.kind, ValueKind::Choice | ValueKind::Choices) => {
            (setting.words.join("|"), setting.help)
        }
        (Some(setting), _) if setting.kind == ValueKind::Flag => (format!("[{OFF}]"), setting.help),
        (Some(setting), _) => (setting.value_name.into(), setting.help),
        (_, Some(verb)) => (verb.argument.into(), verb.help),
        (None, None) => return Err(unknown_command(name)),
    };
    Ok(Command::Explain(format!("{}: {help}", format!("{name} {usage}").trim_end())))
}

/// Reads a path that was typed. No shell has seen the text, so `~/` is expanded here.
pub fn path(text: &str) -> PathBuf {
    let text = unquote(text);
    match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}
