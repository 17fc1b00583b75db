//! The frame that `--preview` prints for a file manager's pane. The cursor will soon move on, so it
//! shows what can be had in about a second, and says little.

use super::invocation::Invocation;
use crate::error::{Error, Result};
use crate::load::{Inputs, LoadOptions, PartialScene, load, nearest_in_time, usual_step};
use crate::save::frame_text;
use crate::scene::{Counts, Scene};
use crate::sink::Extent;
use crate::state::At;
use crate::text::{counted, fitted, megabytes};
use crate::viewer::{Arrival, Viewer};
use ratatui::layout::Size;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

/// The time limits for reading. After the first, the start of the input is shown in place of the
/// whole. After the second, there is no picture.
const USUAL_READ: Duration = Duration::from_millis(700);
const LONGEST_READ: Duration = Duration::from_millis(1500);
/// The time limit for drawing. A few lines of input can ask for a thousand million triangles.
const LONGEST_DRAWING: Duration = Duration::from_millis(1200);
const TOO_SLOW: &str = "too large or too slow to preview";

/// Returns the frame, and a caption on its last row. Whatever is still at work when it returns ends
/// with the process.
pub fn run(invocation: Invocation) -> Result<String> {
    let name = invocation.name();
    let columns = usize::from(invocation.saving.cells.width);
    let caption = |text: &str| fitted(text, columns) + "\n";
    let Some((scene, extent)) = read(invocation.inputs.clone(), invocation.opening.state.step)?
    else {
        return Ok(caption(TOO_SLOW));
    };
    let length = invocation.inputs.sources[0].length().map_or("it".into(), megabytes);

    let (sender, drawn) = mpsc::channel();
    thread::spawn(move || _ = sender.send(draw(scene, extent.is_none(), invocation)));
    let Ok(drawn) = drawn.recv_timeout(LONGEST_DRAWING) else { return Ok(caption(TOO_SLOW)) };
    let (frame, contents) = drawn.map_err(|error| error.in_source(&name))?;
    let text = match extent {
        None => contents,
        Some(Extent::Sample) => format!("a sample of {length}"),
        Some(Extent::SoFar) => format!("the start of {length}"),
    };
    Ok(frame + &caption(&text))
}

/// Spells an error on one line, and without any list of what would have been right.
pub fn briefly(error: &Error) -> String {
    let headline = error.headline();
    let list_start = error.reason().find("; ").and_then(|_| headline.rfind("; "));
    headline[..list_start.unwrap_or(headline.len())].into()
}

/// Returns the scene, and how much of the input it is, if not all. It gives `None` if nothing came
/// in time.
fn read(inputs: Arc<Inputs>, step: Option<At>) -> Result<Option<(Scene, Option<Extent>)>> {
    let began = Instant::now();
    let (sender, outcomes) = mpsc::channel();
    let of_previews = sender.clone();
    let partial = Arc::new(PartialScene::watched(move || _ = of_previews.send(None)));
    let filled = partial.clone();
    thread::spawn(move || _ = sender.send(Some(read_whole(&inputs, step, &filled))));

    let preview = || partial.preview().map(|(scene, extent)| (scene, Some(extent)));
    let time_left = || {
        if preview().is_some() { USUAL_READ } else { LONGEST_READ }.saturating_sub(began.elapsed())
    };
    while let Ok(outcome) = outcomes.recv_timeout(time_left()) {
        match (outcome, preview()) {
            (Some(whole), _) => return Ok(Some((whole?, None))),
            (None, sample @ Some((_, Some(Extent::Sample)))) => return Ok(sample),
            (None, _) => {}
        }
    }
    Ok(preview())
}

/// Reads the whole input. For a series, it reads the step that is named, or the last if there are
/// fewer.
fn read_whole(inputs: &Inputs, step: Option<At>, partial: &PartialScene) -> Result<Scene> {
    let options = LoadOptions { previews: true, ..inputs.options.clone() };
    let steps = inputs.series.as_ref().map(|series| series.some_steps(&options)).transpose()?;
    let steps = steps.unwrap_or_default();
    let step = match step {
        Some(At::Number(number)) => number,
        Some(At::Last) => steps.len(),
        Some(At::Time(time)) => nearest_in_time(&steps, time, &options)? + 1,
        None => usual_step(&steps),
    };
    match steps.get(step.min(steps.len()).saturating_sub(1)) {
        Some(step) => step.load(&options, partial),
        None => load(&inputs.sources[0], &options, partial).map(|()| partial.snapshot()),
    }
}

/// Returns the frame, and a description of what is in it.
fn draw(scene: Scene, is_whole: bool, invocation: Invocation) -> Result<(String, String)> {
    let size = Size { height: invocation.saving.cells.height - 1, ..invocation.saving.cells };
    let viewport = invocation.opening.terminal.cells().medium(size.into()).viewport;
    let mut viewer = Viewer::with(invocation.opening, viewport);
    viewer.set_document(scene.into(), Arrival::Complete);
    viewer.refresh();
    viewer.derived().failure.clone().map_or(Ok(()), Err)?;
    if is_whole {
        viewer.check(Arrival::Complete)?;
    }
    let Counts { triangles, segments, points } = viewer.content().file().parts().counts();
    let warnings = viewer.warnings().len() as u64;
    let counts =
        [(triangles, "triangle"), (segments, "segment"), (points, "point"), (warnings, "warning")];
    let words: Vec<String> = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    let frame = frame_text(&mut viewer, size, &mut Vec::new());
    // The process is about to end, which frees a large scene faster than this could.
    std::mem::forget(viewer);
    Ok((frame, words.join(", ")))
}
