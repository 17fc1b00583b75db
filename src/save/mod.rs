//! A viewer's picture as a file or as text. `-o`, `:w` and the key `t` all come here.

mod drawing;
mod film;
mod options;
mod table;

pub use drawing::drawing;
pub use film::{STEP_TIME, left_out, prepare_film};
pub use options::{SaveOptions, kind_of, terminal_for};

use crate::cells::{ShadedCells, buffer_text};
use crate::error::{Error, Result};
use crate::export::{self, Kind};
use crate::file;
use crate::filter::Job;
use crate::input::source::Source;
use crate::viewer::{Effort, Viewer};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// A screenshot is as many pixels tall as an exported picture, and has the terminal's shape.
const SCREENSHOT_HEIGHT: usize = 960;
const SCREENSHOT_WIDTHS: RangeInclusive<usize> = 16..=4 * SCREENSHOT_HEIGHT;

/// An export that `:w` has asked for. It has its own viewer, so it can be made on any thread.
pub struct Export {
    viewer: Viewer,
    path: PathBuf,
    kind: Kind,
    may_replace: bool,
}

impl Export {
    /// Fails at once if the file may not be written.
    pub fn new(
        viewer: &Viewer,
        path: PathBuf,
        may_replace: bool,
        options: &SaveOptions,
    ) -> Result<Self> {
        let kind = kind_of(&path)
            .map_err(|error| placed(Error::new(format!("the name {}", error.reason())), &path))?;
        if options.is_protected(&path) {
            return Err(placed(Error::new("it is an input, and is not replaced"), &path));
        }
        if !may_replace && path.symlink_metadata().is_ok() {
            return Err(placed(Error::new("it exists already").hint(":w! replaces it"), &path));
        }
        Ok(Self { viewer: viewer.fork(), path, kind, may_replace })
    }

    /// Writes the file that `-o` would have, and returns its path. Warnings are added to `notes`.
    pub fn write(
        mut self,
        options: &SaveOptions,
        job: &Job,
        notes: &mut Vec<String>,
    ) -> Result<PathBuf> {
        let viewer = &mut self.viewer;
        job.begin(format!("saving {}", Source::File(self.path.clone()).short_name()), 0);
        *viewer.terminal_mut() = terminal_for(self.kind, *viewer.terminal());
        viewer.refresh();
        let was_in_frame = viewer.has_the_model_in_frame();
        viewer.fit_to(options.medium(self.kind, viewer.terminal()));
        if was_in_frame && self.kind != Kind::Csv && !viewer.has_the_model_in_frame() {
            notes.push("its edges cut the model: zoom out, and :w!".into());
        }
        if self.kind == Kind::Gif {
            prepare_film(viewer, options);
        }
        let write = if self.may_replace { file::write_whole } else { file::write_new };
        let written = encode(viewer, self.kind, options, job, notes)
            .and_then(|bytes| Ok(write(&self.path, &bytes)?));
        written.map_err(|error| placed(error, &self.path))?;
        Ok(self.path)
    }
}

/// Writes the view of a viewer that was opened for this kind of file. Warnings are added to
/// `notes`.
pub fn write(
    viewer: &mut Viewer,
    (path, kind): (&Path, Kind),
    options: &SaveOptions,
    job: &Job,
    notes: &mut Vec<String>,
) -> Result<()> {
    let bytes = encode(viewer, kind, options, job, notes);
    bytes
        .and_then(|bytes| Ok(file::write_whole(path, &bytes)?))
        .map_err(|error| placed(error, path))
}

/// Saves what the terminal shows, in finer dots, under the first name that is free.
pub fn screenshot(mut viewer: Viewer, job: &Job) -> Result<PathBuf> {
    job.begin("saving the view", 0);
    let width = (viewer.navigator().viewport().shape() * SCREENSHOT_HEIGHT as f64) as usize;
    let width = width.clamp(*SCREENSHOT_WIDTHS.start(), *SCREENSHOT_WIDTHS.end());
    let drawing = drawing(&mut viewer, export::medium(width, SCREENSHOT_HEIGHT));
    let written = export::png(drawing).and_then(|bytes| file::write_numbered_png(&bytes));
    written.map_err(|error| Error::from(error).in_source("cannot save the view here"))
}

pub fn frame_text(viewer: &mut Viewer, size: Size, notes: &mut Vec<String>) -> String {
    let area = Rect::from(size);
    let mut buffer = Buffer::empty(area);
    viewer.refresh();
    let materials = viewer.materials();
    notes.extend(materials.shortfall.map(|shortfall| format!("warning: drawn in {shortfall}")));
    viewer.draw(area, &mut buffer, &mut ShadedCells::default(), materials.text, Effort::FULL);
    buffer_text(&buffer)
}

fn encode(
    viewer: &mut Viewer,
    kind: Kind,
    options: &SaveOptions,
    job: &Job,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let medium = options.medium(kind, viewer.terminal());
    match kind {
        Kind::Text | Kind::Ansi => Ok(frame_text(viewer, options.cells, notes).into()),
        Kind::Csv => Ok(table::csv(viewer)?.into()),
        Kind::Svg => Ok(export::svg(&drawing(viewer, medium)).into()),
        Kind::Png => Ok(export::png(drawing(viewer, medium))?),
        Kind::Gif if viewer.steps() > 1 => film::of_steps(viewer, options, medium, job, notes),
        Kind::Gif => film::of_motion(viewer, options, medium, job),
    }
}

fn placed(error: Error, path: &Path) -> Error {
    error.in_source(&Source::File(path.into()).name())
}
