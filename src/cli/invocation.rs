//! What the options and the environment come to: what to read, how to show it, and where.

use super::dependencies::dependencies;
use super::environment::Environment;
use super::options::Options;
use super::values::Auto;
use crate::cells::{CellFormat, Colors, USUAL_CELL_ASPECT};
use crate::export::Kind;
use crate::filter::DISTANCE;
use crate::graphics::GraphicsChoice;
use crate::input::source::{DEMOS, Source};
use crate::load::{Inputs, LoadOptions, Series};
use crate::picture::{Background, ColorBy};
use crate::scene::{Pattern, Visibility};
use crate::sink::ReadOptions;
use crate::text::Named;
use crate::tui::{Link, TerminalSize};
use crate::viewer::{
    Action, CameraSettings, DisplaySettings, FieldChoice, FieldSettings, Fill, LARGEST_FRAME,
    Settings, parse_keys,
};
use ratatui::layout::Size;
use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Some programs report a made-up size in pixels, which gives a cell that no font has.
const PLAUSIBLE_CELL_ASPECTS: RangeInclusive<f64> = 1.4..=3.0;

const IMAGE_SIZE_ALONE: &str = "--image-size needs --output, or --print --fill pixels";

#[derive(PartialEq)]
pub enum Target {
    View,
    Print,
    Preview,
    Info,
    /// Only what `--objects` and `--check` have to say.
    Report,
    Json,
    File(PathBuf, Kind),
}

pub struct Invocation {
    pub target: Target,
    pub inputs: Arc<Inputs>,
    pub settings: Settings,
    pub keys: Vec<Action>,
    /// In cells, for all but the view, which follows the terminal.
    pub size: Size,
    pub asks_background: bool,
    pub graphics: GraphicsChoice,
    pub uses_mouse: bool,
    pub link: Link,
    /// The files whose saving runs the producer again.
    pub dependencies: Vec<PathBuf>,
}

impl Invocation {
    /// Fails with what is wrong with the command line.
    pub fn new(options: &Options) -> Result<Self, String> {
        let environment = Environment::of_process();
        let is_terminal = io::stdout().is_terminal();
        let target = match &options.output.file {
            Some(path) => Target::File(path.clone(), kind_of(path)?),
            None if options.output.json => Target::Json,
            None if options.output.info => Target::Info,
            None if options.frame.preview => Target::Preview,
            None if options.frame.print => Target::Print,
            None if options.closer.objects || options.closer.check => Target::Report,
            None if !is_terminal || environment.is_dumb() => Target::Print,
            None => Target::View,
        };
        let inputs = inputs(options)?;
        let dependencies = dependencies(options);
        check(options, &inputs, &dependencies, &target)?;
        // Finding out may mean running tmux, which only the view is worth.
        let link = match target {
            Target::View => environment.link(options.frame.bandwidth),
            _ => Link::default(),
        };

        let terminal = if is_terminal { crate::tui::size() } else { TerminalSize::default() };
        let patterns = |names: &[String]| names.iter().map(|name| Pattern::new(name)).collect();
        let settings = Settings {
            display: display_settings(options, &environment, &target, terminal),
            field: field_settings(options),
            camera: camera_settings(options),
            scaling: options.drawing.scale,
            visibility: Visibility {
                hide: patterns(&options.closer.hide),
                only: patterns(&options.closer.only),
                show: Vec::new(),
            },
            marks_faults: options.closer.check,
            time: options.moving.time.unwrap_or(0.0),
        };
        let keys = options.moving.keys.as_deref().unwrap_or_default();
        Ok(Self {
            graphics: graphics(options, &environment, &target, settings.display.cells.colors),
            target,
            inputs: Arc::new(inputs),
            settings,
            keys: parse_keys(keys).map_err(|cause| format!("--keys: {cause}"))?,
            size: options.frame.size.unwrap_or(terminal.cells_within(LARGEST_FRAME)),
            link,
            dependencies,
            uses_mouse: !options.moving.no_mouse && environment.allows_mouse(),
            asks_background: options.frame.background == Auto::Detected && !environment.is_basic(),
        })
    }

    pub fn name(&self) -> String {
        match &self.inputs.sources[..] {
            [only] => only.short_name(),
            several => format!("{} files", several.len()),
        }
    }
}

impl Target {
    /// The kind of file that it is, if it is one.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Self::File(_, kind) => Some(*kind),
            _ => None,
        }
    }
}

/// `Auto` only where it is safe to ask, and the answer could be of use.
fn graphics(
    options: &Options,
    environment: &Environment,
    target: &Target,
    colors: Colors,
) -> GraphicsChoice {
    let wants_pixels = options.drawing.fill == Fill::Pixels;
    let can_ask =
        io::stdout().is_terminal() && !environment.is_basic() && !environment.is_multiplexed();
    let is_possible = match (target, options.frame.graphics) {
        (Target::Print, GraphicsChoice::Auto) => wants_pixels && can_ask,
        (Target::Print, _) => wants_pixels,
        (Target::View, GraphicsChoice::Auto) => {
            can_ask && (wants_pixels || colors != Colors::Never)
        }
        // A multiplexer may have sixel of its own. It drops the others, or takes them for a title.
        (Target::View, choice) => choice == GraphicsChoice::Sixel || !environment.is_multiplexed(),
        _ => false,
    };
    if is_possible { options.frame.graphics } else { GraphicsChoice::Never }
}

fn display_settings(
    options: &Options,
    environment: &Environment,
    target: &Target,
    terminal: TerminalSize,
) -> DisplaySettings {
    let Options { frame, drawing, .. } = options;
    // Pixels and previews in a pipe are on their way to a terminal.
    let prints_pixels = drawing.fill == Fill::Pixels && frame.graphics.stated().is_some();
    let is_for_a_terminal =
        io::stdout().is_terminal() || prints_pixels || *target == Target::Preview;
    let wants_color = is_for_a_terminal && environment.wants_color();
    let colors = match (frame.color, target.kind()) {
        (Auto::Chosen(colors), _) => colors,
        (Auto::Detected, Some(Kind::Text)) => Colors::Never,
        (_, Some(_)) => Colors::True,
        (Auto::Detected, None) if !wants_color => Colors::Never,
        (_, None) => environment.colors(),
    };
    let background = match (frame.background, target.kind()) {
        (Auto::Chosen(background), _) => background,
        (_, Some(Kind::Svg)) => Background::Light,
        (_, Some(Kind::Png | Kind::Gif)) => Background::Dark,
        _ => environment.background(),
    };
    let glyphs = match frame.glyphs {
        Auto::Chosen(glyphs) => glyphs,
        _ => environment.glyphs(),
    };
    let reported_aspect =
        terminal.cell_aspect().filter(|aspect| PLAUSIBLE_CELL_ASPECTS.contains(aspect));
    let aspect = frame.cell_aspect.or(reported_aspect).unwrap_or(USUAL_CELL_ASPECT);
    DisplaySettings {
        cells: CellFormat { glyphs, colors, aspect },
        has_stated_glyphs: matches!(frame.glyphs, Auto::Chosen(_)),
        fill: drawing.fill,
        has_graphics: false,
        background,
        paper: None,
        style: drawing.style,
        color_by: if drawing.field.is_some() { ColorBy::Auto } else { drawing.color_by },
        has_axes: drawing.axes,
        has_grid: drawing.grid,
    }
}

fn field_settings(options: &Options) -> FieldSettings {
    let drawing = &options.drawing;
    let of_comparison = options.closer.compare.as_ref().map(|_| DISTANCE.into());
    FieldSettings {
        choice: drawing
            .field
            .clone()
            .or(of_comparison)
            .map_or(FieldChoice::Usual, FieldChoice::Named),
        range: drawing.range,
        color_map: drawing.colormap,
        is_log: drawing.log,
    }
}

fn camera_settings(options: &Options) -> CameraSettings {
    let Options { camera, drawing, moving, .. } = options;
    CameraSettings {
        eye: camera.eye,
        look_at: camera.look_at,
        up: camera.up,
        view: camera.view,
        fov: camera.fov,
        near: camera.near,
        far: camera.far,
        projection: camera.projection.or(camera.oblique),
        window: camera.frustum,
        stereo: camera.stereo,
        eye_separation: camera.eye_separation,
        mode: moving.mode,
        step: moving.step,
        turn: moving.turn,
        drag_speed: moving.drag_speed,
        spin_rate: moving.spin_rate,
        starts_spinning: moving.spin,
        ceiling: drawing.ceiling,
        section: options.closer.section,
        has_box: (drawing.has_box || drawing.no_box).then_some(drawing.has_box),
        framed_for: 0.0,
    }
}

fn load_options(options: &Options) -> Result<LoadOptions, String> {
    let input = &options.input;
    let columns: Vec<String> =
        input.columns.iter().flat_map(|list| list.split(',')).map(String::from).collect();
    if !matches!(columns.len(), 0 | 2 | 3) {
        return Err("--columns needs two or three columns, as A,B,C".into());
    }
    let read = ReadOptions { columns, connect: input.connect, decimal: input.decimal };
    Ok(LoadOptions {
        format: input.format,
        max_memory: input.max_memory,
        read,
        ..LoadOptions::default()
    })
}

fn kind_of(path: &Path) -> Result<Kind, String> {
    let kind = path.extension().and_then(|extension| Kind::from_name(extension.to_str()?));
    kind.ok_or_else(|| {
        format!("--output must end in .{}", Kind::names().collect::<Vec<_>>().join(", ."))
    })
}

fn inputs(options: &Options) -> Result<Inputs, String> {
    let load = load_options(options)?;
    let reference = options.closer.compare.as_ref().map(file_or_stdin);
    Ok(Inputs {
        sources: sources(options),
        series: Series::of(&options.files, options.closer.each)
            .filter(|_| options.input.exec.is_none()),
        first_step: options.closer.at.map(|number| number as usize),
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

/// Options that are each valid, but not together.
fn check(
    options: &Options,
    inputs: &Inputs,
    dependencies: &[PathBuf],
    target: &Target,
) -> Result<(), String> {
    let sources = &inputs.sources;
    let is_stdin = |source: &&Source| matches!(source, Source::Stdin);
    let reference = inputs.reference.as_ref();
    let camera = &options.camera;
    let is_an_input = |path: &PathBuf| {
        let mut inputs =
            options.files.iter().chain(&options.moving.replay).chain(&options.closer.compare);
        path.canonicalize().is_ok_and(|path| {
            inputs.any(|input| input.canonicalize().is_ok_and(|input| input == path))
        })
    };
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
        _ if inputs.first_step.is_some() && inputs.series.is_none() => {
            "--at needs steps: --each, a folder or a .pvd"
        }
        Target::File(path, _) if is_an_input(path) => "--output would replace an input",
        _ if options.moving.record.as_ref().is_some_and(is_an_input) => {
            "--record would replace an input"
        }
        Target::View | Target::Preview | Target::Info | Target::Report | Target::Json
            if options.output.image_size.is_some() =>
        {
            IMAGE_SIZE_ALONE
        }
        Target::Print
            if options.output.image_size.is_some() && options.drawing.fill != Fill::Pixels =>
        {
            IMAGE_SIZE_ALONE
        }
        _ if options.drawing.log && options.drawing.range.is_some_and(|[low, _]| low <= 0.0) => {
            "--log needs a --range above zero"
        }
        _ if camera.eye.is_some() && camera.eye == camera.look_at => {
            "--eye and --look-at are the same point"
        }
        _ if camera.near.zip(camera.far).is_some_and(|(near, far)| near >= far) => {
            "--near must be less than --far"
        }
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
