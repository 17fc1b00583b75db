//! An image as bytes for a terminal that can show pixels, and finding out whether one can.

mod capabilities;
mod iterm2;
mod kitty;
mod placeholders;
mod probe;
mod reply;
mod sheet;
mod sixel;
mod tiles;

pub use capabilities::{Graphics, GraphicsChoice, Protocol, USUAL_CELL};
pub use probe::Probe;
pub use reply::Reply;
pub use sheet::Sheet;
pub use tiles::{Budget, PixelScreen};
