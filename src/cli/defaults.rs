//! The variable `WIREFLY_OPTIONS`, whose options hold unless the command line says otherwise.

use super::dependencies::dependencies;
use super::options::{BRIEF_HELP, Options};
use super::settings::Changes;
use super::usage::{USAGE_STATUS, exit_with};
use crate::state::Change;
use crate::text::printable;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, CommandFactory, FromArgMatches, Parser};
use std::ffi::OsString;
use std::io::{self, Write};

const VARIABLE: &str = "WIREFLY_OPTIONS";
/// The pairs of options that may be given together, but in which one would quietly win over the
/// other.
const RIVALS: [[&str; 2]; 4] =
    [["field", "color-by"], ["field", "compare"], ["view", "eye"], ["fov", "frustum"]];

/// The variable's options that are in force.
#[derive(Default)]
pub struct Defaults {
    /// The options, each spelled `--name` or `--name=value`.
    options: Vec<String>,
    /// The settings among the options. They are kept apart from the command line's settings, since
    /// a saved view is applied between the two.
    pub changes: Vec<Change>,
}

impl Defaults {
    /// Says where an option came from, if `complaint` is about one of the defaults.
    pub fn blame(&self, complaint: &str) -> Option<String> {
        let is_named = |option: &&String| match option.split_once('=') {
            Some((name, value)) => {
                complaint.contains(name) || complaint.contains(&format!("`{value}`"))
            }
            None => complaint.contains(*option),
        };
        let culprit = self.options.iter().find(is_named)?;
        Some(format!("{} is from {VARIABLE}", printable(culprit)))
    }
}

/// Parses the command line and the defaults. Exits after reporting a mistake or printing help.
pub fn parse() -> (Options, Defaults) {
    let mut command = Options::command();
    let given = command.try_get_matches_from_mut(std::env::args_os()).unwrap_or_else(|error| {
        if error.kind() == ErrorKind::DisplayHelp
            && std::env::args_os().all(|word| word != "--help")
        {
            let _ = io::stdout().write_all(BRIEF_HELP.as_bytes());
            std::process::exit(0);
        }
        exit_with(error)
    });
    let mut defaults = read(&command, &given).unwrap_or_else(|mistake| {
        let _ = writeln!(io::stderr(), "error: in {VARIABLE}: {mistake}");
        std::process::exit(USAGE_STATUS)
    });
    if defaults.options.is_empty() {
        let options = Options::from_arg_matches(&given).unwrap_or_else(|error| exit_with(error));
        return (options, defaults);
    }
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let after_the_name = arguments.len().min(1);
    arguments.splice(after_the_name..after_the_name, defaults.options.iter().map(OsString::from));
    let mut options = Options::try_parse_from(arguments).unwrap_or_else(|error| exit_with(error));
    let own = Changes::from_arg_matches(&given).unwrap_or_else(|error| exit_with(error));
    defaults.changes = std::mem::replace(&mut options.settings, own).0;
    defaults.changes.retain(|it| options.settings.0.iter().all(|own| own.setting != it.setting));
    // As a default, `--watch` applies only when there is something to watch.
    let has_files = options.files.iter().any(|file| file != "-");
    options.input.watch &=
        given.get_flag("watch") || has_files || !dependencies(&options).is_empty();
    (options, defaults)
}

fn read(command: &Command, given: &ArgMatches) -> Result<Defaults, String> {
    let Some(text) = std::env::var_os(VARIABLE) else { return Ok(Defaults::default()) };
    let text = text.to_str().ok_or("it is not UTF-8")?;
    let words = shell_words::split(text).map_err(|error| error.to_string())?;
    let stated =
        Options::command().no_binary_name(true).try_get_matches_from(words).map_err(cause)?;
    let mut options = Vec::new();
    for argument in arguments_in(&stated, command) {
        let values = stated.get_raw(argument.get_id().as_str()).into_iter().flatten();
        let mut values = values.map(|value| value.to_string_lossy());
        let Some(name) = argument.get_long() else {
            let file = printable(&values.next().unwrap_or_default());
            return Err(format!("`{file}` is not an option"));
        };
        if arguments_in(given, command).any(|own| overrides(own, argument, command)) {
            continue;
        }
        if argument.get_value_delimiter().is_some() {
            options.push(format!("--{name}={}", Vec::from_iter(values).join(",")));
        } else if argument.get_action().takes_values() {
            options.extend(values.map(|value| format!("--{name}={value}")));
        } else {
            options.push(format!("--{name}"));
        }
    }
    Ok(Defaults { options, changes: Vec::new() })
}

fn arguments_in<'a>(matches: &ArgMatches, command: &'a Command) -> impl Iterator<Item = &'a Arg> {
    let is_there =
        |id: &clap::Id| matches.value_source(id.as_str()) == Some(ValueSource::CommandLine);
    let ids: Vec<&clap::Id> = matches.ids().filter(|id| is_there(id)).collect();
    command.get_arguments().filter(move |argument| ids.contains(&argument.get_id()))
}

fn overrides(own: &Arg, default: &Arg, command: &Command) -> bool {
    let conflicts = |one, other| command.get_arg_conflicts_with(one).contains(&other);
    let ids = [own, default].map(|argument| argument.get_id().as_str());
    own == default
        || conflicts(own, default)
        || conflicts(default, own)
        || RIVALS.iter().any(|rivals| ids.iter().all(|id| rivals.contains(id)))
}

/// Returns clap's words, less its heading and its advice on the command line.
fn cause(error: clap::Error) -> String {
    if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) {
        return "--help and --version cannot be defaults".into();
    }
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines();
    let lines =
        lines.take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"));
    lines.filter(|line| !line.is_empty()).map(printable).collect::<Vec<_>>().join("\n")
}
