//! The options and the environment of the interactive view, apart from its settings.

use super::link::Link;
use crate::camera::Recording;
use crate::export::Recorder;
use crate::filter::Reference;
use crate::graphics::GraphicsChoice;
use crate::save::SaveOptions;
use crossterm::event::KeyEvent;
use ratatui::layout::Size;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Config {
    pub name: String,
    pub reference: Option<Arc<Reference>>,
    pub saving: SaveOptions,
    /// The file that the view is saved to on quitting.
    pub save_view: Option<PathBuf>,
    /// The keys to act on as soon as there is a scene.
    pub keys: Vec<KeyEvent>,
    pub replay: Option<Recording>,
    pub recorder: Option<Recorder>,
    /// The largest area of the terminal to use, in cells.
    pub size: Option<Size>,
    pub frames_a_second: u32,
    pub link: Link,
    pub uses_mouse: bool,
    pub asks_background: bool,
    pub graphics: GraphicsChoice,
    pub has_stated_aspect: bool,
    pub watches: bool,
    /// The files that run the producer again when they are saved.
    pub dependencies: Vec<PathBuf>,
}
