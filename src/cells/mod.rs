//! A picture as characters and terminal colours, in a ratatui buffer.

mod ansi;
mod ascii;
mod blocks;
mod format;
mod glyphs;
mod grid;
mod painter;
mod plots;
mod screen;
mod shaded;
mod surface;
mod terminal_color;
mod thrift;

pub use ansi::buffer_text;
pub use format::CellFormat;
pub use glyphs::Glyphs;
pub use grid::{CELL, USUAL_CELL_ASPECT};
pub use painter::{draw, draw_over_pixels};
pub use screen::{Detail, Screen, is_left_to_pixels};
pub use shaded::ShadedCells;
pub use terminal_color::Colors;
pub use thrift::economize;
