//! The runs that read to the end and then print, describe or export.

use super::options::Options;
use super::pixels::PixelPrinter;
use super::plan::{Plan, Target};
use super::progress::{self, Progress};
use crate::camera::Recording;
use crate::cells::{ShadedCells, buffer_text};
use crate::error::{Error, Result};
use crate::export::{self, Drawing, GifWriter, Kind, Recorder, Timing};
use crate::input::source::Source;
use crate::load::{LoadOptions, PartialScene, load};
use crate::picture::{Medium, Surfaces};
use crate::scene::{OVERFLOW, Scene};
use crate::viewer::{Effort, Snapshot, Viewer, facts};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};

/// In pixels. A GIF is smaller, since it has many frames.
const IMAGE_SIZE: Size = Size::new(1280, 960);
const GIF_SIZE: Size = Size::new(640, 480);
const GIF_FRAMES_A_SECOND: u32 = 20;
/// The length of a GIF of an animation that has no end, and the most for any.
const ANIMATION_SECONDS: f64 = 6.0;
const LONGEST_GIF_SECONDS: f64 = 600.0;

/// Returns what to print. Warnings are added to `notes`.
pub fn run(
    options: &Options,
    mut plan: Plan,
    replay: Option<Recording>,
    recorder: Option<Recorder>,
    notes: &mut Vec<String>,
) -> Result<String> {
    let scenes: Result<Vec<Scene>> =
        plan.sources.iter().map(|source| read(source, &plan.load)).collect();
    let scene = Scene::combine(scenes?);

    if plan.target.kind() == Some(Kind::Gif) {
        let camera = &mut plan.settings.camera;
        camera.starts_spinning |= is_still(&scene) && replay.is_none();
        camera.framed_for = options.output.duration.unwrap_or(ANIMATION_SECONDS);
    } else if let (None, Some(replay)) = (options.moving.time, &replay) {
        plan.settings.time = replay.duration();
    }
    let snapshot = Snapshot::new(scene, plan.settings.time);
    if let Some(failure) = snapshot.parts.failure {
        return Err(failure);
    }
    if snapshot.parts.overflows {
        notes.push(format!("warning: {OVERFLOW}"));
    }

    let printer = PixelPrinter::find(options, &mut plan)?;
    let medium = printer.as_ref().map_or_else(|| medium(options, &plan), |printer| printer.medium);
    let name = plan.name();
    let mut viewer = Viewer::with(snapshot, plan.settings, medium.viewport);
    viewer.check().map_err(|error| error.in_source(&name))?;
    notes.extend(viewer.warnings().iter().map(|warning| format!("warning: {warning}")));
    if recorder.is_some() {
        viewer.start_recording();
    }
    if let Some(recording) = replay {
        viewer.replay(recording);
    }
    for action in plan.keys {
        viewer.act(action);
    }
    if let Some(mut recorder) = recorder {
        recorder.write(&viewer.take_events(), viewer.content().stretch())?;
    }

    let printed = match &plan.target {
        Target::Json => format!("{:#}\n", facts::as_json(&viewer)),
        Target::Info => {
            let line = |(heading, value)| format!("{heading:10}{value}\n");
            facts::about_scene(viewer.content()).into_iter().map(line).collect()
        }
        Target::Print | Target::View => match printer {
            Some(printer) => printer.print(&mut viewer)?,
            None => frame_text(&mut viewer, plan.size, notes),
        },
        Target::File(path, kind) => {
            let saved = match kind {
                Kind::Text | Kind::Ansi => Ok(frame_text(&mut viewer, plan.size, notes).into()),
                Kind::Svg => Ok(export::svg(&viewer.picture(medium, Effort::FULL)).into()),
                Kind::Png => {
                    export::png(&viewer.picture(medium, Effort::FULL)).map_err(Error::from)
                }
                Kind::Gif => gif(options, &mut viewer, medium),
            };
            save(path, saved).map_err(|error| error.in_source(&path.to_string_lossy()))?;
            String::new()
        }
    };
    notes.extend(viewer.display().coloring.shortfall().map(|cause| format!("warning: {cause}")));
    // The process is about to end, which frees a large scene faster than this could.
    std::mem::forget(viewer);
    Ok(printed)
}

/// Reads one source, and meanwhile shows how far it has got.
fn read(source: &Source, options: &LoadOptions) -> Result<Scene> {
    let partial = &PartialScene::default();
    let (is_reading, has_finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut progress = Progress::new();
            while has_finished.recv_timeout(progress::INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // Until bytes come, the producer may be using the terminal to ask for a password.
                if partial.bytes_read() > 0 {
                    let done = crate::text::progress(partial.bytes_read(), source.length());
                    progress.show(&format!("reading {}: {done}", source.short_name()));
                }
            }
        });
        let result = load(source, options, partial).map(|()| partial.snapshot());
        drop(is_reading);
        result
    })
}

/// Whether neither it nor its camera moves.
fn is_still(scene: &Scene) -> bool {
    !scene.root.is_animated && scene.hints.waypoints.len() < 2 && scene.hints.camera_path.is_none()
}

fn medium(options: &Options, plan: &Plan) -> Medium {
    let usual = match plan.target.kind() {
        Some(Kind::Png | Kind::Svg) => IMAGE_SIZE,
        Some(Kind::Gif) => GIF_SIZE,
        _ => return plan.settings.display.cells.medium(plan.size.into()),
    };
    let size = options.output.image_size.unwrap_or(usual);
    let medium = export::medium(size.width.into(), size.height.into());
    // An SVG has only strokes, for a pen to follow.
    let is_stippled = plan.target.kind() == Some(Kind::Svg);
    if is_stippled { Medium { surfaces: Surfaces::Stippled, ..medium } } else { medium }
}

fn frame_text(viewer: &mut Viewer, size: Size, notes: &mut Vec<String>) -> String {
    let area = Rect::from(size);
    let mut buffer = Buffer::empty(area);
    let materials = viewer.materials();
    notes.extend(materials.shortfall.map(|shortfall| format!("warning: drawn in {shortfall}")));
    viewer.draw(area, &mut buffer, &mut ShadedCells::default(), materials.text, Effort::FULL);
    buffer_text(&buffer)
}

fn save(path: &Path, bytes: Result<Vec<u8>>) -> Result<()> {
    Ok(export::write_whole(path, &bytes?)?)
}

fn gif(options: &Options, viewer: &mut Viewer, medium: Medium) -> Result<Vec<u8>> {
    let seconds = options.output.duration.unwrap_or_else(|| loop_seconds(viewer));
    let timing = Timing::new(
        seconds.min(LONGEST_GIF_SECONDS),
        options.frame.fps.unwrap_or(GIF_FRAMES_A_SECOND),
    );
    let mut writer =
        GifWriter::new(medium.viewport.width as u16, medium.viewport.height as u16, timing)?;
    let mut progress = Progress::new();
    for frame in 0..timing.frames {
        progress.show_bar("drawing frames", frame as f64 / timing.frames as f64);
        writer.add(Drawing::of(&viewer.picture(medium, Effort::FULL)))?;
        if let Some(failure) = viewer.content().first_failure() {
            return Err(failure.clone());
        }
        viewer.advance(timing.step);
    }
    Ok(writer.finish()?)
}

/// What is left of the replay or the tour, or else one turn of the turntable.
fn loop_seconds(viewer: &Viewer) -> f64 {
    let settings = &viewer.navigator().settings;
    let script_end = viewer.navigator().script_duration(viewer.content());
    let script =
        script_end.map(|end| end - viewer.clock().start()).filter(|seconds| *seconds > 0.0);
    let is_turning = settings.starts_spinning && settings.spin_rate != 0.0;
    let turn = is_turning.then(|| 360.0 / settings.spin_rate.abs());
    script.or(turn).unwrap_or(ANIMATION_SECONDS)
}
