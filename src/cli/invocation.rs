//! The meaning of the options and the environment: what to read, how to show it, and where.

use super::defaults::Defaults;
use super::dependencies::dependencies;
use super::environment::Environment;
use super::options::Options;
use crate::cells::{CellFormat, Colors, USUAL_CELL_ASPECT};
use crate::export::Kind;
use crate::filter::Reference;
use crate::graphics::GraphicsChoice;
use crate::input::source::{DEMO_COMMANDS, DEMOS, Source};
use crate::load::{Inputs, LoadOptions, Series};
use crate::save::{self, SaveOptions};
use crate::sink::ReadOptions;
use crate::state::{Change, Fill, Settings, ViewFile, parse_keys, parse_line};
use crate::text::printable;
use crate::tui::{Link, TerminalSize};
use crate::viewer::{LARGEST_FRAME, Opening, Terminal};
use crossterm::event::KeyEvent;
use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

/// Some programs report a made-up size in pixels, which gives a cell that no font has.
const PLAUSIBLE_CELL_ASPECTS: RangeInclusive<f64> = 1.4..=3.0;

const IMAGE_SIZE_ALONE: &str = "--image-size needs --output, the view, or --print --fill pixels";

#[derive(PartialEq)]
pub enum Target {
    View,
    Print,
    Preview,
    Info,
    /// Only the reports of `--objects` and `--check` are printed.
    Report,
    Json,
    File(PathBuf, Kind),
}

pub struct Invocation {
    pub target: Target,
    pub inputs: Arc<Inputs>,
    pub opening: Opening,
    pub keys: Vec<KeyEvent>,
    /// The options for exports. Their size in cells applies to every target but the interactive
    /// view, which follows the terminal.
    pub saving: SaveOptions,
    pub asks_background: bool,
    pub graphics: GraphicsChoice,
    pub uses_mouse: bool,
    pub link: Link,
    /// The files that run the producer again when they are saved.
    pub dependencies: Vec<PathBuf>,
}

impl Invocation {
    /// Interprets the options, or fails with what is wrong with the command line.
    pub fn new(
        options: &Options,
        defaults: &Defaults,
        mut view_file: Option<ViewFile>,
    ) -> Result<Self, String> {
        let environment = Environment::of_process();
        let is_terminal = io::stdout().is_terminal();
        let target = match &options.output.file {
            Some(path) => Target::File(
                path.clone(),
                save::kind_of(path).map_err(|error| format!("--output {}", error.reason()))?,
            ),
            None if options.output.json => Target::Json,
            None if options.output.info => Target::Info,
            None if options.frame.preview => Target::Preview,
            None if options.frame.print => Target::Print,
            None if options.closer.objects || options.closer.check => Target::Report,
            None if !is_terminal || environment.is_dumb() => Target::Print,
            None => Target::View,
        };
        let mut inputs = inputs(options)?;
        let dependencies = dependencies(options);
        let names_a_step =
            options.settings.0.iter().chain(&defaults.changes).any(|it| it.setting.name == "at");
        if names_a_step && inputs.series.is_none() {
            return Err("--at needs steps: --each, a folder or a .pvd".into());
        }
        let settings = settings(options, defaults, view_file.as_mut())?;
        let is_a_picture = match &target {
            Target::Print => !options.closer.objects && !options.closer.check,
            Target::File(_, kind) => *kind != Kind::Csv,
            _ => false,
        };
        // Beside another input, a field of the same name may be shown unasked.
        inputs.options.read.skips_unshown_fields = is_a_picture
            && inputs.sources.len() == 1
            && options.moving.keys.is_none()
            && !settings.view.may_ask_for_fields();
        let inputs = Arc::new(inputs);
        let window = if is_terminal { crate::tui::size() } else { TerminalSize::default() };
        let named =
            options.files.iter().chain(&options.moving.replay).chain(&options.closer.compare);
        let saving = SaveOptions {
            cells: options.frame.size.unwrap_or(window.cells_within(LARGEST_FRAME)),
            image_size: options.output.image_size,
            duration: options.output.duration,
            frames_a_second: options.frame.fps,
            inputs: inputs.clone(),
            protected: named.chain(&options.input.load_view).cloned().collect(),
        };
        let wants_pixels = settings.view.look.fill == Fill::Pixels;
        check(options, &saving, &dependencies, &target, wants_pixels)?;
        // Finding out about the link may mean running tmux, which is worthwhile only for the view.
        let link = match target {
            Target::View => environment.link(options.frame.bandwidth),
            _ => Link::default(),
        };
        let terminal = terminal(options, &settings, &environment, &target, window);
        let keys = options.moving.keys.as_deref().unwrap_or_default();
        Ok(Self {
            graphics: graphics(
                options,
                &environment,
                &target,
                wants_pixels,
                terminal.cells().colors,
            ),
            target,
            opening: Opening {
                state: settings.view,
                terminal,
                view_file,
                inputs: Some(inputs.clone()),
            },
            inputs,
            keys: parse_keys(keys).map_err(|cause| format!("--keys: {cause}"))?,
            saving,
            link,
            dependencies,
            uses_mouse: !options.moving.no_mouse && environment.allows_mouse(),
            asks_background: terminal.choices.background.is_none() && !environment.is_basic(),
        })
    }

    /// Returns the reference that `--compare` names. It is not read until it is needed.
    pub fn reference(&self) -> Option<Arc<Reference>> {
        let seconds = self.opening.state.time.unwrap_or(0.0);
        Some(Arc::new(Reference::new(
            self.inputs.reference.clone()?,
            &self.inputs.options,
            seconds,
        )))
    }

    pub fn name(&self) -> String {
        match &self.inputs.sources[..] {
            [only] => self.inputs.options.name_of(only).unwrap_or_else(|| only.short_name()),
            several => format!("{} files", several.len()),
        }
    }
}

impl Target {
    /// Returns the kind of file, if the target is a file.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::File(_, kind) => Some(*kind),
            _ => None,
        }
    }
}

/// Chooses the graphics protocol. Returns `Auto` only where it is safe to ask the terminal, and the
/// answer could be of use.
fn graphics(
    options: &Options,
    environment: &Environment,
    target: &Target,
    wants_pixels: bool,
    colors: Colors,
) -> GraphicsChoice {
    let can_ask =
        io::stdout().is_terminal() && !environment.is_basic() && !environment.is_multiplexed();
    let wants_placeholders = match options.frame.graphics {
        _ if *target != Target::View => false,
        GraphicsChoice::Kitty => environment.is_in_tmux(),
        GraphicsChoice::Auto => colors != Colors::Never && environment.has_placeholders(),
        _ => false,
    };
    if wants_placeholders {
        return GraphicsChoice::Placeholders;
    }
    let is_possible = match (target, options.frame.graphics) {
        (Target::Print, GraphicsChoice::Auto) => wants_pixels && can_ask,
        (Target::Print, _) => wants_pixels,
        (Target::View, GraphicsChoice::Auto) => {
            can_ask && (wants_pixels || colors != Colors::Never)
        }
        // A multiplexer may support sixel itself. It drops the other protocols, or takes them for a
        // title.
        (Target::View, choice) => choice == GraphicsChoice::Sixel || !environment.is_multiplexed(),
        _ => false,
    };
    if is_possible { options.frame.graphics } else { GraphicsChoice::Never }
}

/// Applies `WIREFLY_OPTIONS`, then a saved view, and then the command line.
fn settings(
    options: &Options,
    defaults: &Defaults,
    view_file: Option<&mut ViewFile>,
) -> Result<Settings, String> {
    let own = &options.settings.0;
    let saved = view_file.map_or(Vec::new(), |file| {
        file.yield_to(own);
        file.changes()
    });
    let mut settings = Settings::default();
    for changes in [&of_demo(options)?, &defaults.changes, &saved, own] {
        Change::apply_together(changes, &mut settings).map_err(|error| error.brief())?;
    }
    settings.view.filters.marks_faults |= options.closer.check;
    settings.check()?;
    Ok(settings)
}

/// Returns the settings of the built-in world.
fn of_demo(options: &Options) -> Result<Vec<Change>, String> {
    let is_asked_for = |name: &str| options.input.demo.as_deref() == Some(name);
    let lines = DEMO_COMMANDS.iter().filter(|(name, _)| is_asked_for(name)).flat_map(|it| it.1);
    lines.map(|line| parse_line(line).map_err(|error| error.brief())).collect()
}

fn terminal(
    options: &Options,
    settings: &Settings,
    environment: &Environment,
    target: &Target,
    window: TerminalSize,
) -> Terminal {
    let frame = &options.frame;
    // Pixels and previews in a pipe are on their way to a terminal.
    let prints_pixels =
        settings.view.look.fill == Fill::Pixels && frame.graphics.stated().is_some();
    let is_for_a_terminal =
        io::stdout().is_terminal() || prints_pixels || *target == Target::Preview;
    let wants_color = is_for_a_terminal && environment.wants_color();
    let reported_aspect = window.cell_aspect().filter(|it| PLAUSIBLE_CELL_ASPECTS.contains(it));
    let terminal = Terminal {
        choices: settings.terminal,
        detected: CellFormat {
            glyphs: environment.glyphs(),
            colors: if wants_color { environment.colors() } else { Colors::Never },
            aspect: frame.cell_aspect.or(reported_aspect).unwrap_or(USUAL_CELL_ASPECT),
        },
        most_colors: environment.colors(),
        detected_background: environment.background(),
        detected_paper: None,
        has_graphics: false,
    };
    target.kind().map_or(terminal, |kind| save::terminal_for(kind, terminal))
}

fn load_options(options: &Options) -> Result<LoadOptions, String> {
    let input = &options.input;
    let columns: Vec<String> =
        input.columns.iter().flat_map(|list| list.split(',')).map(String::from).collect();
    if !matches!(columns.len(), 0 | 2 | 3) {
        return Err("--columns needs two or three columns, as A,B,C".into());
    }
    let read = ReadOptions {
        columns,
        connect: input.connect,
        skips_textures: input.no_textures,
        decimal: input.decimal,
        ..ReadOptions::default()
    };
    let stdin = options.files.is_empty().then(|| PathBuf::from("-"));
    let paths = Vec::from_iter(stdin.iter().chain(&options.files).chain(&options.closer.compare));
    if input.name.len() > paths.len() {
        return Err("--name is given more often than there are inputs".into());
    }
    let names = paths.into_iter().cloned().zip(input.name.iter().map(|name| printable(name)));
    Ok(LoadOptions {
        names: names.collect(),
        format: input.format,
        max_memory: input.max_memory,
        read,
        ..LoadOptions::default()
    })
}

fn inputs(options: &Options) -> Result<Inputs, String> {
    let load = load_options(options)?;
    let reference = options.closer.compare.as_ref().map(file_or_stdin);
    let is_split = options.settings.0.iter().any(|change| change.line() == "split");
    let series = Series::of(&options.files, options.closer.each, options.input.watch)
        .or_else(|| is_split.then(|| Series::side_by_side(&options.files, options.input.watch))?);
    Ok(Inputs {
        sources: sources(options),
        series: series.filter(|_| options.input.exec.is_none()),
        reference,
        options: load,
    })
}

fn file_or_stdin(path: &PathBuf) -> Source {
    if path == "-" { Source::Stdin } else { Source::File(path.clone()) }
}

fn sources(options: &Options) -> Vec<Source> {
    if let Some(command) = &options.input.exec {
        return vec![Source::Command(command.clone())];
    }
    let demo = |(name, text): &(&'static str, &'static str)| Source::Demo(name, text);
    let named =
        DEMOS.iter().filter(|(name, _)| Some(*name) == options.input.demo.as_deref()).map(demo);
    let sources: Vec<Source> = named.chain(options.files.iter().map(file_or_stdin)).collect();
    match sources.is_empty() {
        true => vec![if io::stdin().is_terminal() { demo(&DEMOS[0]) } else { Source::Stdin }],
        false => sources,
    }
}

/// Fails for options that are each valid, but not together.
fn check(
    options: &Options,
    saving: &SaveOptions,
    dependencies: &[PathBuf],
    target: &Target,
    wants_pixels: bool,
) -> Result<(), String> {
    let inputs = &saving.inputs;
    let sources = &inputs.sources;
    let is_stdin = |source: &&Source| matches!(source, Source::Stdin);
    let reference = inputs.reference.as_ref();
    let runs_a_command = options.input.exec.is_some();
    let fault = match target {
        _ if sources.iter().chain(reference).filter(is_stdin).count() > 1 => {
            "standard input can be read only once"
        }
        _ if options.closer.each && sources.iter().any(|source| is_stdin(&source)) => {
            "--each needs files, and standard input is none"
        }
        _ if runs_a_command && !options.files.is_empty() && !options.input.watch => {
            "--exec takes its whole command in quotes, and a FILE beside it is only for --watch"
        }
        Target::Preview if sources.len() > 1 => "--preview takes one FILE",
        Target::File(path, _) if saving.is_protected(path) => "--output would replace an input",
        _ if options.moving.record.as_ref().is_some_and(|path| saving.is_protected(path)) => {
            "--record would replace an input"
        }
        Target::Preview | Target::Info | Target::Report | Target::Json
            if options.output.image_size.is_some() =>
        {
            IMAGE_SIZE_ALONE
        }
        Target::Print if options.output.image_size.is_some() && !wants_pixels => IMAGE_SIZE_ALONE,
        Target::View if runs_a_command && options.input.watch && dependencies.is_empty() => {
            "--watch finds no input file in the command; name it as a FILE"
        }
        Target::View
            if options.input.watch
                && !runs_a_command
                && !sources.iter().any(|source| matches!(source, Source::File(_))) =>
        {
            "--watch needs a FILE"
        }
        _ => return Ok(()),
    };
    Err(fault.into())
}
