//! What a terminal says about its graphics.

use ratatui::layout::Size;

/// The answer to the query in `kitty`.
const KITTY_ANSWER: &[u8] = b"Gi=31;OK";

/// An answer to one of the queries. Sizes are in pixels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    Kitty,
    /// The terminal's name, with its version.
    Name(String),
    Cell(Size),
    SixelColors(usize),
    LargestSixel(Size),
    Attributes {
        has_sixel: bool,
    },
}

impl Reply {
    pub fn of_application_command(text: &[u8]) -> Option<Self> {
        (text == KITTY_ANSWER).then_some(Self::Kitty)
    }
}
