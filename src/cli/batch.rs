//! The runs that read to the end and then print, describe or export.

use super::invocation::{Invocation, Target};
use super::options::Options;
use super::pixels::PixelPrinter;
use super::reading::Reading;
use super::report::Report;
use super::{Outcome, film};
use crate::camera::Recording;
use crate::cells::{ShadedCells, buffer_text};
use crate::error::{Error, Result};
use crate::export::{self, Kind, Recorder};
use crate::filter::MeshCheck;
use crate::picture::{Medium, Surfaces};
use crate::scene::{OVERFLOW, Scene};
use crate::viewer::{Action, Arrival, Effort, Request, Snapshot, Viewer, reports};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use std::path::Path;

/// In pixels. A GIF is smaller, since it has many frames.
const IMAGE_SIZE: Size = Size::new(1280, 960);
const GIF_SIZE: Size = Size::new(640, 480);

/// Warnings are added to `notes`.
pub fn run(
    options: &Options,
    mut invocation: Invocation,
    replay: Option<Recording>,
    recorder: Option<Recorder>,
    notes: &mut Vec<String>,
) -> Result<Outcome> {
    let inputs = invocation.inputs.clone();
    let mut reading = Reading::new(&inputs)?;
    let plays_steps = invocation.target.kind() == Some(Kind::Gif) && reading.steps.len() > 1;
    let scene =
        if plays_steps { first_whole_step(&mut reading, notes)? } else { reading.scene()? };

    if invocation.target.kind() == Some(Kind::Gif) {
        let camera = &mut invocation.settings.camera;
        camera.starts_spinning |= film::is_still(&scene) && replay.is_none() && !plays_steps;
        camera.framed_for = options.output.duration.unwrap_or(film::ANIMATION_SECONDS);
    } else if let (None, Some(replay)) = (options.moving.time, &replay) {
        invocation.settings.time = replay.duration();
    }
    let seconds = invocation.settings.time;
    let reference = Snapshot::reference_of(&inputs, seconds);
    let snapshot = snapshot_of(scene, seconds, reference.clone(), notes)?;

    let printer = PixelPrinter::find(options, &mut invocation)?;
    let medium =
        printer.as_ref().map_or_else(|| medium(options, &invocation), |printer| printer.medium);
    let name = invocation.name();
    let mut viewer = Viewer::with(snapshot, invocation.settings, medium.viewport);
    viewer.check(Arrival::Complete).map_err(|error| error.in_source(&name))?;
    note_warnings(&viewer, notes);
    if recorder.is_some() {
        viewer.start_recording();
    }
    if let Some(recording) = replay {
        viewer.replay(recording);
    }
    for action in invocation.keys {
        viewer.act(action);
        let has_turned = match action {
            Action::Ask(Request::NextStep) => reading.turn(1),
            Action::Ask(Request::PreviousStep) => reading.turn(-1),
            _ => false,
        };
        if has_turned {
            viewer.change_scene(
                snapshot_of(reading.scene()?, seconds, reference.clone(), notes)?,
                Arrival::Step,
            );
            note_warnings(&viewer, notes);
        }
    }
    if let Some(mut recorder) = recorder {
        recorder.write(&viewer.take_events(), viewer.content().stretch())?;
    }

    let mesh_check = options
        .closer
        .check
        .then(|| MeshCheck::of(&viewer.content().stated_parts(), &Default::default()).ok())
        .flatten();
    let report =
        Report { options, viewer: &viewer, reading: &reading, mesh_check: mesh_check.as_ref() };
    let report =
        if invocation.target == Target::Json { report.as_json() } else { report.as_text() };
    if mesh_check.is_some() && reading.steps.len() > 1 {
        notes.push(format!(
            "warning: only step {} is checked; --at picks another",
            reading.place + 1
        ));
    }
    if !matches!(invocation.target, Target::Json | Target::Info) && !plays_steps {
        notes.extend(viewer.content().appearance().deviation().map(reports::about_deviation));
    }
    let picture = match &invocation.target {
        Target::Json | Target::Info | Target::Report => String::new(),
        Target::Print | Target::Preview | Target::View => match printer {
            Some(printer) => printer.print(&mut viewer)?,
            None => frame_text(&mut viewer, invocation.size, notes),
        },
        Target::File(path, kind) => {
            let saved = match kind {
                Kind::Text | Kind::Ansi => {
                    Ok(frame_text(&mut viewer, invocation.size, notes).into())
                }
                Kind::Svg => Ok(export::svg(&viewer.picture(medium, Effort::FULL)).into()),
                Kind::Png => {
                    export::png(&viewer.picture(medium, Effort::FULL)).map_err(Error::from)
                }
                Kind::Gif if plays_steps => {
                    film::of_steps(options, &mut viewer, &mut reading, medium, notes)
                }
                Kind::Gif => film::of_motion(options, &mut viewer, medium),
            };
            save(path, saved).map_err(|error| error.in_source(&path.to_string_lossy()))?;
            String::new()
        }
    };
    notes.extend(viewer.display().coloring.shortfall().map(|cause| format!("warning: {cause}")));
    // The process is about to end, which frees a large scene faster than this could.
    std::mem::forget(viewer);
    let is_faulty = mesh_check.is_some_and(|mesh_check| !mesh_check.is_sound());
    Ok(Outcome { printed: (picture + &report).into_bytes(), is_faulty, ..Outcome::default() })
}

/// Fails only if every step from here on is broken.
fn first_whole_step(reading: &mut Reading, notes: &mut Vec<String>) -> Result<Scene> {
    loop {
        match reading.scene() {
            Err(error) if reading.turn(1) => notes.push(film::left_out(reading.place - 1, &error)),
            outcome => return outcome,
        }
    }
}

fn snapshot_of(
    scene: Scene,
    seconds: f64,
    reference: Option<std::sync::Arc<crate::filter::Reference>>,
    notes: &mut Vec<String>,
) -> Result<Snapshot> {
    let snapshot = Snapshot::compared(scene, seconds, reference);
    if let Some(failure) = snapshot.parts.failure {
        return Err(failure);
    }
    if snapshot.parts.overflows {
        notes.push(format!("warning: {OVERFLOW}"));
    }
    Ok(snapshot)
}

fn note_warnings(viewer: &Viewer, notes: &mut Vec<String>) {
    let warnings = viewer.warnings().into_iter().map(|warning| format!("warning: {warning}"));
    let new: Vec<String> = warnings.filter(|warning| !notes.contains(warning)).collect();
    notes.extend(new);
}

fn medium(options: &Options, invocation: &Invocation) -> Medium {
    let usual = match invocation.target.kind() {
        Some(Kind::Png | Kind::Svg) => IMAGE_SIZE,
        Some(Kind::Gif) => GIF_SIZE,
        _ => return invocation.settings.display.cells.medium(invocation.size.into()),
    };
    let size = options.output.image_size.unwrap_or(usual);
    let medium = export::medium(size.width.into(), size.height.into());
    // An SVG has only strokes, for a pen to follow.
    let is_stippled = invocation.target.kind() == Some(Kind::Svg);
    if is_stippled { Medium { surfaces: Surfaces::Stippled, ..medium } } else { medium }
}

pub fn frame_text(viewer: &mut Viewer, size: Size, notes: &mut Vec<String>) -> String {
    let area = Rect::from(size);
    let mut buffer = Buffer::empty(area);
    let materials = viewer.materials();
    notes.extend(materials.shortfall.map(|shortfall| format!("warning: drawn in {shortfall}")));
    viewer.draw(area, &mut buffer, &mut ShadedCells::default(), materials.text, Effort::FULL);
    buffer_text(&buffer)
}

fn save(path: &Path, bytes: Result<Vec<u8>>) -> Result<()> {
    Ok(crate::file::write_whole(path, &bytes?)?)
}
