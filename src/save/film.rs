//! Making a GIF of whatever moves, or of the steps of a series.

use super::drawing::drawing;
use super::options::SaveOptions;
use crate::error::{Error, Result};
use crate::export::{GifWriter, Timing};
use crate::filter::Job;
use crate::load::PartialScene;
use crate::picture::Medium;
use crate::stage::Document;
use crate::viewer::{Arrival, Viewer};
use std::time::Duration;

const GIF_FRAMES_A_SECOND: u32 = 20;
/// The length of a GIF of an animation that has no end, and the most for any.
const ANIMATION_SECONDS: f64 = 6.0;
const LONGEST_GIF_SECONDS: f64 = 600.0;
/// Each step is shown for this long while a series plays.
pub const STEP_TIME: Duration = Duration::from_millis(200);

/// Leaves room in the frame for all that will move. If nothing would, the scene is set spinning.
pub fn prepare_film(viewer: &mut Viewer, options: &SaveOptions) {
    let content = viewer.content();
    let moves = content.is_animated()
        || content.hints().waypoints.len() > 1
        || content.hints().camera_path.is_some()
        || viewer.navigator().is_replaying()
        || viewer.steps() > 1;
    viewer.prepare_film(options.duration.unwrap_or(ANIMATION_SECONDS), !moves);
}

/// Draws a frame for each step from the one that is shown. A broken one is left out, with a
/// warning.
pub fn of_steps(
    viewer: &mut Viewer,
    options: &SaveOptions,
    medium: Medium,
    job: &Job,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let inputs = &options.inputs;
    let steps = viewer.series();
    let places = viewer.state().step_number().map_or(0, |number| number - 1)..steps.len();
    let reference = viewer.content().document().reference.clone();
    let read = |place: usize| -> Result<Document> {
        let scene = steps[place].load(&inputs.options, &PartialScene::default())?;
        Ok(Document { scene, reference: reference.clone(), step: Some(place + 1) })
    };
    // Nobody can press a key to make room later, so every step is read once beforehand.
    job.begin("measuring steps", places.len());
    let mut whole = Vec::new();
    for place in places.clone() {
        match read(place) {
            Ok(document) => {
                let warnings = document.scene.warnings().iter().filter(|_| place > places.start);
                notes.extend(warnings.map(|warning| format!("warning: {warning}")));
                viewer.make_room_for(document);
                viewer.derived().failure.clone().map_or(Ok(()), Err)?;
                whole.push(place);
            }
            Err(error) => notes.push(left_out(place, &error)),
        }
        job.count(1);
    }
    if whole.is_empty() {
        return Err(Error::new("no step from here on can be read"));
    }

    let of_duration = options.duration.map(|seconds| seconds / whole.len() as f64);
    let of_rate = options.frames_a_second.map(|rate| 1.0 / f64::from(rate));
    let timing =
        Timing::of_frames(whole.len(), of_duration.or(of_rate).unwrap_or(STEP_TIME.as_secs_f64()));
    let mut writer = writer(medium, timing)?;
    job.begin("drawing steps", whole.len());
    for place in whole {
        viewer.follow_steps(place + 1, steps.clone());
        viewer.set_document(read(place)?, Arrival::Step);
        writer.add(drawing(viewer, medium))?;
        viewer.advance(timing.step);
        job.count(1);
    }
    Ok(writer.finish()?)
}

/// Returns the warning for a broken step.
pub fn left_out(place: usize, error: &Error) -> String {
    format!("warning: step {} is left out: {error}", place + 1)
}

fn writer(medium: Medium, timing: Timing) -> std::io::Result<GifWriter> {
    GifWriter::new(medium.viewport.width as u16, medium.viewport.height as u16, timing)
}

pub fn of_motion(
    viewer: &mut Viewer,
    options: &SaveOptions,
    medium: Medium,
    job: &Job,
) -> Result<Vec<u8>> {
    let seconds = options.duration.unwrap_or_else(|| loop_seconds(viewer));
    let timing = Timing::new(
        seconds.min(LONGEST_GIF_SECONDS),
        options.frames_a_second.unwrap_or(GIF_FRAMES_A_SECOND),
    );
    let mut writer = writer(medium, timing)?;
    job.begin("drawing frames", timing.frames);
    for _ in 0..timing.frames {
        writer.add(drawing(viewer, medium))?;
        if let Some(failure) = &viewer.derived().failure {
            return Err(failure.clone());
        }
        viewer.advance(timing.step);
        job.count(1);
    }
    Ok(writer.finish()?)
}

/// Returns what is left of the replay or the tour, or else the length of one turn of the turntable.
fn loop_seconds(viewer: &Viewer) -> f64 {
    let state = viewer.state();
    let script_end = viewer.navigator().script_duration(&viewer.setup());
    let script = script_end.map(|end| end - viewer.clock().time()).filter(|seconds| *seconds > 0.0);
    let is_turning = viewer.navigator().spin.is_some() && state.controls.spin_rate != 0.0;
    let turn = is_turning.then(|| 360.0 / state.controls.spin_rate.abs());
    script.or(turn).unwrap_or(ANIMATION_SECONDS)
}
