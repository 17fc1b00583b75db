//! A 3D viewer for the terminal, as a program and as a [ratatui] widget.
//!
//! Read a [`Scene`] or build one with a [`SceneBuilder`], give it to a [`Viewer`], pass that your
//! events, and render it:
//!
//! ```
//! use wirefly::ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
//! use wirefly::{Glyphs, Scene, Viewer};
//!
//! let world = "camera eye 0 0 5 look 0 0 0; line -9 0.1 0  9 0.1 0";
//! let mut viewer = Viewer::new(Scene::read("a line", world.as_bytes())?);
//! viewer.set_glyphs(Glyphs::Ascii);
//!
//! let mut buffer = Buffer::empty(Rect::new(0, 0, 5, 3));
//! viewer.render(buffer.area, &mut buffer);
//! assert_eq!(buffer, Buffer::with_lines(["     ", "-----", "     "]));
//! # Ok::<(), wirefly::Error>(())
//! ```
//!
//! The default feature `cli` adds the program itself, as `wirefly::main`. Without it the crate is
//! just the readers and the widget.
//!
//! Inside, data flows one way, and the modules are its stages:
//!
//! ```text
//! bytes ─▶ formats, world ─▶ load ─▶ scene ─▶ stage ─┐                      ┌─▶ cells
//!                                                    ├─▶ render ─▶ picture ─┤
//! keys, lines ─▶ commands ─▶ state, camera ──────────┘                      └─▶ export ─▶ graphics
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]
// The program uses more of each module than the widget does.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod camera;
mod cells;
#[cfg(feature = "cli")]
mod cli;
mod error;
#[cfg(feature = "cli")]
mod export;
mod file;
mod filter;
mod formats;
#[cfg(feature = "cli")]
mod graphics;
mod input;
mod limits;
mod load;
mod memory;
mod picture;
#[cfg(feature = "cli")]
mod producer;
mod render;
#[cfg(feature = "cli")]
mod save;
mod scene;
mod sink;
mod space;
mod stage;
mod state;
mod survey;
#[cfg(test)]
mod testing;
mod text;
#[cfg(feature = "cli")]
mod tui;
mod viewer;
mod world;

pub use cells::{Colors, Glyphs};
#[cfg(feature = "cli")]
pub use cli::main;
pub use error::Error;
pub use load::SceneBuilder;
pub use picture::Background;
pub use scene::{Scene, Style};
pub use state::Fill;
pub use viewer::{Camera, Pick, Plane, Viewer};

/// The versions of these that [`Viewer`] is built for.
pub use {crossterm, ratatui};
