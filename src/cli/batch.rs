//! The runs that read to the end and then print, describe or export.

use super::options::Options;
use super::plan::{Plan, Target};
use super::progress::{self, Progress};
use crate::camera::{Recording, Viewport};
use crate::error::Error;
use crate::export::{self, Film, Kind, Recorder};
use crate::load::{PartialScene, load};
use crate::scene::{OVERFLOW, Scene};
use crate::viewer::Viewer;
use ratatui::layout::{Rect, Size};
use std::sync::mpsc::{self, RecvTimeoutError};

const ANIMATION_SECONDS: f64 = 6.0;
const LONGEST_FILM: f64 = 600.0;

/// Returns what to print. Warnings are added to `notes`.
pub fn run(
    options: &Options,
    mut plan: Plan,
    replay: Option<Recording>,
    recorder: Option<Recorder>,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    let scene = read(&plan)?;
    notes.extend(scene.warnings.iter().map(|warning| format!("warning: {warning}")));

    let kind = if let Target::File(_, kind) = plan.target { Some(kind) } else { None };
    let (settings, area) = (&mut plan.settings, Rect::from(plan.size));
    if kind == Some(Kind::Gif) {
        let hints = &scene.hints;
        settings.spin |= !scene.root.is_animated
            && hints.waypoints.len() < 2
            && hints.camera_path.is_none()
            && replay.is_none();
        settings.framed_for = options.output.duration.unwrap_or(ANIMATION_SECONDS);
    } else if let (None, Some(replay)) = (options.moving.time, &replay) {
        settings.time = replay.duration();
    }
    let pixels = |usual: Size| {
        let size = options.output.image_size.unwrap_or(usual);
        Viewport { width: size.width.into(), height: size.height.into(), dot_aspect: 1.0 }
    };
    let viewport = match kind {
        Some(Kind::Png | Kind::Svg) => pixels(Size::new(1280, 960)),
        Some(Kind::Gif) => pixels(Size::new(640, 480)),
        _ => settings.viewport(area),
    };

    let parts = scene.at(settings.time);
    if let Some(failure) = parts.failure {
        return Err(failure);
    }
    notes.extend(parts.overflows.then(|| format!("warning: {OVERFLOW}")));
    let mut viewer = Viewer::with(scene, parts, plan.settings, viewport);
    if recorder.is_some() {
        viewer.start_recording();
    }
    replay.into_iter().for_each(|recording| viewer.replay(recording));
    plan.keys.into_iter().for_each(|action| _ = viewer.act(action));
    recorder.map_or(Ok(()), |mut recorder| recorder.collect(&mut viewer))?;

    let printed = match plan.target {
        Target::Json => format!("{:#}\n", viewer.facts_as_json()),
        Target::Info => viewer
            .scene_facts()
            .iter()
            .map(|(heading, value)| format!("{heading:10}{value}\n"))
            .collect(),
        Target::Print | Target::View => export::text(&mut viewer, area),
        Target::File(path, kind) => {
            let bytes = match kind {
                Kind::Text | Kind::Ansi => Ok(export::text(&mut viewer, area).into()),
                Kind::Svg => Ok(export::svg(&mut viewer).into()),
                Kind::Png => export::png(&mut viewer),
                Kind::Gif => {
                    let mut progress = Progress::new();
                    film(options, &viewer)
                        .shoot(&mut viewer, |share| progress.show_bar("drawing frames", share))
                }
            };
            bytes
                .and_then(|bytes| export::write_whole(&path, &bytes))
                .map_err(|error| Error::from(error).in_source(&path.to_string_lossy()))?;
            String::new()
        }
    };
    // The process is about to end, which frees a large scene faster than this could.
    std::mem::forget(viewer);
    Ok(printed)
}

fn film(options: &Options, viewer: &Viewer) -> Film {
    let settings = &viewer.settings;
    let script =
        viewer.script_duration().map(|end| end - settings.time).filter(|seconds| *seconds > 0.0);
    let turn =
        (settings.spin && settings.spin_rate != 0.0).then(|| 360.0 / settings.spin_rate.abs());
    let seconds =
        options.output.duration.or(script).or(turn).unwrap_or(ANIMATION_SECONDS).min(LONGEST_FILM);
    Film { seconds, frames_a_second: options.frame.fps.unwrap_or(20) }
}

fn read(plan: &Plan) -> Result<Scene, Error> {
    let read_one = |source: &crate::input::source::Source| {
        let (partial, (finished, is_finished)) = (&PartialScene::default(), mpsc::channel::<()>());
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let mut progress = Progress::new();
                while is_finished.recv_timeout(progress::INTERVAL) == Err(RecvTimeoutError::Timeout)
                {
                    // Until bytes come, the producer may be using the terminal to ask for a password.
                    if partial.bytes_read() > 0 {
                        progress.show(&format!(
                            "reading {}: {}",
                            source.short_name(),
                            crate::text::progress(partial.bytes_read(), source.length())
                        ));
                    }
                }
            });
            let _ends_the_progress = finished;
            load(source, &plan.load, partial).map(|()| partial.snapshot())
        })
    };
    plan.sources.iter().map(read_one).collect::<Result<_, _>>().map(Scene::combine)
}
