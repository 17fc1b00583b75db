//! Saving a view as a file. Each is made whole in memory and then put in place in one step, so a
//! failure leaves no partial file and does not touch an existing one.

mod drawing;
mod flight;
mod gif;
mod raster;
mod svg;
mod trace;

pub use flight::Recorder;
pub use gif::Film;

use crate::camera::Viewport;
use crate::cells::buffer_text;
use crate::render::Quality;
use crate::text::named;
use crate::viewer::Viewer;
use drawing::Drawing;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Ansi,
    Png,
    Svg,
    Gif,
}
named!(Kind { "txt" => Text, "ans" => Ansi, "png" => Png, "svg" => Svg, "gif" => Gif });

pub fn text(viewer: &mut Viewer, area: Rect) -> String {
    let mut buffer = Buffer::empty(area);
    viewer.draw(area, &mut buffer, Quality::Exact, false);
    buffer_text(&buffer)
}

/// For the pictures, a dot of the viewer's viewport is a pixel.
pub fn png(viewer: &mut Viewer) -> io::Result<Vec<u8>> {
    let pixels = raster::paint(&Drawing::of(viewer))?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.data())?;
    writer.finish()?;
    Ok(bytes)
}

pub fn svg(viewer: &mut Viewer) -> String {
    svg::document(&Drawing::of(viewer))
}

/// Writes `path`, through a symbolic link if it is one, and keeps an existing file's permissions.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = path.metadata().ok();
    match &existing {
        // Renaming over a pipe or a device would destroy it.
        Some(about) if !about.is_file() => return std::fs::write(path, bytes),
        Some(about) if about.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let draft =
        draft(path.parent().filter(|folder| *folder != "").unwrap_or(Path::new(".")), bytes)?;
    existing.map_or(Ok(()), |about| draft.as_file().set_permissions(about.permissions()))?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Saves what the terminal shows, in finer dots, as the first `wirefly-N.png` that is free.
pub fn save_view(viewer: &mut Viewer) -> io::Result<PathBuf> {
    const HEIGHT: usize = 960;
    let shown = viewer.viewport();
    let width = (shown.width as f64 / shown.dot_aspect / shown.height.max(1) as f64 * HEIGHT as f64)
        as usize;
    let bytes = viewer.with_viewport(
        Viewport { width: width.clamp(16, 4 * HEIGHT), height: HEIGHT, dot_aspect: 1.0 },
        png,
    )?;
    let (mut draft, mut number) = (draft(Path::new("."), &bytes)?, 0);
    loop {
        number += 1;
        let path = PathBuf::from(format!("wirefly-{number}.png"));
        match draft.persist_noclobber(&path) {
            Ok(_) => return Ok(path),
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => {
                draft = failure.file
            }
            Err(failure) => return Err(failure.error),
        }
    }
}

/// A temporary file that is removed unless it is persisted.
fn draft(folder: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    // Made by `File::create_new` for the usual permissions; tempfile's own are private.
    let mut draft = tempfile::Builder::new()
        .prefix(".wirefly-")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}
