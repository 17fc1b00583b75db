//! The options for making an export, apart from the view itself.

use crate::cells::Colors;
use crate::error::{Error, Result};
use crate::export::{self, Kind};
use crate::load::Inputs;
use crate::picture::{Background, Medium, Surfaces};
use crate::text::Named;
use crate::viewer::Terminal;
use ratatui::layout::Size;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The usual sizes in pixels. A GIF is smaller, since it has many frames.
const IMAGE_SIZE: Size = Size::new(1280, 960);
const GIF_SIZE: Size = Size::new(640, 480);

#[derive(Clone)]
pub struct SaveOptions {
    /// The size of a frame of text.
    pub cells: Size,
    pub image_size: Option<Size>,
    /// The length of a GIF in seconds.
    pub duration: Option<f64>,
    pub frames_a_second: Option<u32>,
    /// The inputs, from which a GIF of a series reads its steps.
    pub inputs: Arc<Inputs>,
    /// The files that were named for reading, which are never replaced.
    pub protected: Vec<PathBuf>,
}

impl SaveOptions {
    pub fn medium(&self, kind: Kind, terminal: &Terminal) -> Medium {
        let usual = match kind {
            Kind::Png | Kind::Svg => IMAGE_SIZE,
            Kind::Gif => GIF_SIZE,
            Kind::Text | Kind::Ansi | Kind::Csv => {
                return terminal.cells().medium(self.cells.into());
            }
        };
        let size = self.image_size.unwrap_or(usual);
        let medium = export::medium(size.width.into(), size.height.into());
        // An SVG has only strokes, for a pen to follow.
        if kind == Kind::Svg { Medium { surfaces: Surfaces::Stippled, ..medium } } else { medium }
    }

    pub fn is_protected(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        self.protected.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
    }
}

pub fn kind_of(path: &Path) -> Result<Kind> {
    let kind = path.extension().and_then(|extension| Kind::from_name(extension.to_str()?));
    let endings = || Kind::names().collect::<Vec<_>>().join(", .");
    kind.ok_or_else(|| Error::new(format!("must end in .{}", endings())))
}

/// Returns the terminal that a file of this kind stands for. What the user has chosen still holds.
pub fn terminal_for(kind: Kind, mut terminal: Terminal) -> Terminal {
    terminal.detected.colors = if kind == Kind::Text { Colors::Never } else { Colors::True };
    terminal.most_colors = Colors::True;
    terminal.detected_background = match kind {
        Kind::Svg => Background::Light,
        Kind::Png | Kind::Gif => Background::Dark,
        Kind::Text | Kind::Ansi | Kind::Csv => terminal.detected_background,
    };
    Terminal { detected_paper: None, has_graphics: false, ..terminal }
}
