//! The terminal that pictures are for: what has been detected, and what the user has chosen
//! instead.

use crate::cells::{CellFormat, Colors};
use crate::picture::Background;
use crate::scene::Rgb;
use crate::state::{ColorChoice, TerminalChoices};

#[derive(Clone, Copy, Debug, Default)]
pub struct Terminal {
    pub choices: TerminalChoices,
    pub detected: CellFormat,
    /// The most colours that the terminal can show, even where none are wanted.
    pub most_colors: Colors,
    pub detected_background: Background,
    /// The background's colour, if the terminal has said.
    pub detected_paper: Option<Rgb>,
    /// Whether the terminal can show pixels.
    pub has_graphics: bool,
}

impl Terminal {
    pub fn cells(&self) -> CellFormat {
        let colors = match self.choices.colors {
            None => self.detected.colors,
            Some(ColorChoice::Always) => self.most_colors,
            Some(ColorChoice::Exactly(colors)) => colors,
        };
        let glyphs = self.choices.glyphs.unwrap_or(self.detected.glyphs);
        CellFormat { glyphs, colors, ..self.detected }
    }

    pub fn background(&self) -> Background {
        self.choices.background.unwrap_or(self.detected_background)
    }

    /// Returns the colour that the picture lies on.
    pub fn paper(&self) -> Rgb {
        let paper = self.detected_paper.filter(|_| self.background() == self.detected_background);
        paper.unwrap_or(self.background().color())
    }

    /// Takes the terminal's word for its background colour.
    pub fn set_paper(&mut self, paper: Rgb) {
        self.detected_background = Background::behind(paper);
        self.detected_paper = Some(paper);
    }
}
