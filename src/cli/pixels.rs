//! Printing a picture in pixels, into the scrollback.

use super::invocation::Invocation;
use super::options::Options;
use crate::error::{Error, Result};
use crate::export;
use crate::graphics::{Graphics, GraphicsChoice, Probe};
use crate::picture::Medium;
use crate::save;
use crate::tui;
use crate::viewer::Viewer;
use ratatui::layout::Size;

pub struct PixelPrinter {
    graphics: Graphics,
    pub medium: Medium,
}

impl PixelPrinter {
    /// Creates a printer, or returns `None` if there are no graphics to print with. The terminal's
    /// answers are passed on to the viewer.
    pub fn find(
        options: &Options,
        invocation: &Invocation,
        viewer: &mut Viewer,
    ) -> Result<Option<Self>> {
        let graphics = if invocation.graphics == GraphicsChoice::Auto {
            let answers = tui::inquire(invocation.asks_background);
            if let Some(paper) = answers.background {
                viewer.terminal_mut().set_paper(paper);
            }
            answers.graphics
        } else {
            Probe::new(invocation.graphics).graphics(tui::size().cell())
        };
        let Some(graphics) = graphics else { return Ok(None) };
        viewer.terminal_mut().has_graphics = true;
        let size = options
            .output
            .image_size
            .or(graphics.picture_size(invocation.saving.cells))
            .ok_or_else(|| {
                Error::new(format!(
                    "{} cells are too many for pixels: give --image-size",
                    invocation.saving.cells
                ))
            })?;
        // The terminal would cut off a larger picture.
        let Size { width, height } = graphics.largest;
        let medium = export::medium(size.width.min(width).into(), size.height.min(height).into());
        Ok(Some(Self { graphics, medium }))
    }

    pub fn print(&self, viewer: &mut Viewer) -> Result<String> {
        let image = export::paint(save::drawing(viewer, self.medium))?;
        Ok(self.graphics.print(&image)?)
    }
}
