//! The protocols for pixels, and the way to show pixels on one terminal.

use super::{iterm2, kitty, sixel};
use crate::export::{Image, Packing, Quantizer};
use crate::text::named;
use ratatui::layout::Size;
use std::io;

/// The size of a cell in pixels, for where nothing says how large a cell is.
pub const USUAL_CELL: Size = Size::new(8, 16);
/// The most pixels in a picture. A larger one would take seconds and gigabytes. An 8K screen has
/// twice as many.
const MOST_PIXELS: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Kitty,
    /// kitty's protocol through tmux.
    Placeholders,
    Sixel,
    Iterm2,
}

/// The user's choice about the terminal's graphics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphicsChoice {
    Auto,
    Kitty,
    /// What `Kitty` comes to inside tmux. It has no name of its own.
    Placeholders,
    Sixel,
    Iterm2,
    Never,
}
named!(GraphicsChoice {
    "auto" => Auto, "kitty" => Kitty, "sixel" => Sixel, "iterm2" => Iterm2, "none" => Never
});

impl GraphicsChoice {
    pub fn stated(self) -> Option<Protocol> {
        match self {
            Self::Kitty => Some(Protocol::Kitty),
            Self::Placeholders => Some(Protocol::Placeholders),
            Self::Sixel => Some(Protocol::Sixel),
            Self::Iterm2 => Some(Protocol::Iterm2),
            Self::Auto | Self::Never => None,
        }
    }
}

/// The way to show pixels on one terminal. Sizes are in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Graphics {
    pub protocol: Protocol,
    pub cell: Size,
    /// The greatest size of one image.
    pub largest: Size,
    pub palette_size: usize,
}

impl Graphics {
    /// Returns a cell's height over its width.
    pub fn cell_aspect(&self) -> f64 {
        f64::from(self.cell.height) / f64::from(self.cell.width)
    }

    /// Returns the size of a picture that covers these cells, or `None` if it is empty or too large
    /// to draw.
    pub fn picture_size(&self, cells: Size) -> Option<Size> {
        let width = cells.width.checked_mul(self.cell.width)?;
        let height = cells.height.checked_mul(self.cell.height)?;
        let pixels = usize::from(width) * usize::from(height);
        (1..=MOST_PIXELS).contains(&pixels).then_some(Size::new(width, height))
    }

    /// Returns the bytes that show a whole image where the cursor is, to stay in the scrollback,
    /// and then a new line.
    pub fn print(&self, image: &Image) -> io::Result<String> {
        let mut out = String::new();
        match self.protocol {
            Protocol::Kitty | Protocol::Placeholders => {
                kitty::print(&image.png(Packing::Small)?, &mut out)
            }
            Protocol::Iterm2 => iterm2::print(&image.png(Packing::Small)?, &mut out),
            Protocol::Sixel => {
                let quantizer = Quantizer::fitted_to(image, self.palette_size);
                sixel::write(image, &quantizer, |_, _| true, &mut out);
            }
        }
        out.push('\n');
        Ok(out)
    }
}
