//! A GIF: of whatever moves, or of the steps of a series.

use super::options::Options;
use super::progress::Progress;
use super::reading::Reading;
use crate::error::{Error, Result};
use crate::export::{Drawing, GifWriter, Timing};
use crate::picture::Medium;
use crate::scene::Scene;
use crate::tui::STEP_TIME;
use crate::viewer::{Arrival, Effort, Snapshot, Viewer};

const GIF_FRAMES_A_SECOND: u32 = 20;
/// The length of a GIF of an animation that has no end, and the most for any.
pub const ANIMATION_SECONDS: f64 = 6.0;
const LONGEST_GIF_SECONDS: f64 = 600.0;

/// Whether neither it nor its camera moves.
pub fn is_still(scene: &Scene) -> bool {
    !scene.root.is_animated && scene.hints.waypoints.len() < 2 && scene.hints.camera_path.is_none()
}

/// A frame for each step from the one that is shown. A broken one is left out, with a warning.
pub fn of_steps(
    options: &Options,
    viewer: &mut Viewer,
    reading: &mut Reading,
    medium: Medium,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let places = reading.place..reading.steps.len();
    let seconds = viewer.clock().start();
    let reference = viewer.content().reference();
    let mut progress = Progress::new();
    let mut snapshot_of = |place: usize, title: &str| {
        progress.show_bar(title, (place - places.start) as f64 / places.len() as f64);
        reading.place = place;
        reading.scene().map(|scene| Snapshot::compared(scene, seconds, reference.clone()))
    };
    // Nobody can press a key to make room later, so every step is read once beforehand.
    let mut whole = Vec::new();
    for place in places.clone() {
        match snapshot_of(place, "measuring steps") {
            Ok(snapshot) => {
                let warnings = snapshot.scene.warnings().iter().filter(|_| place > places.start);
                notes.extend(warnings.map(|warning| format!("warning: {warning}")));
                viewer.make_room_for(snapshot);
                whole.push(place);
            }
            Err(error) => notes.push(left_out(place, &error)),
        }
    }

    let of_duration = options.output.duration.map(|seconds| seconds / whole.len() as f64);
    let of_rate = options.frame.fps.map(|rate| 1.0 / f64::from(rate));
    let timing =
        Timing::of_frames(whole.len(), of_duration.or(of_rate).unwrap_or(STEP_TIME.as_secs_f64()));
    let mut writer = writer(medium, timing)?;
    for place in whole {
        viewer.change_scene(snapshot_of(place, "drawing steps")?, Arrival::Step);
        writer.add(Drawing::of(&viewer.picture(medium, Effort::FULL)))?;
        viewer.advance(timing.step);
    }
    Ok(writer.finish()?)
}

/// The warning for a broken step.
pub fn left_out(place: usize, error: &Error) -> String {
    format!("warning: step {} is left out: {error}", place + 1)
}

fn writer(medium: Medium, timing: Timing) -> std::io::Result<GifWriter> {
    GifWriter::new(medium.viewport.width as u16, medium.viewport.height as u16, timing)
}

pub fn of_motion(options: &Options, viewer: &mut Viewer, medium: Medium) -> Result<Vec<u8>> {
    let seconds = options.output.duration.unwrap_or_else(|| loop_seconds(viewer));
    let timing = Timing::new(
        seconds.min(LONGEST_GIF_SECONDS),
        options.frame.fps.unwrap_or(GIF_FRAMES_A_SECOND),
    );
    let mut writer = writer(medium, timing)?;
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
