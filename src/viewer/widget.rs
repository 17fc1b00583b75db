//! The viewer as another program uses it.

use super::{Action, Arrival, Settings, Viewer, action_for};
use crate::cells::{Background, Colors, Glyphs};
use crate::render::Quality;
use crate::scene::{Scene, Style};
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

impl Viewer {
    /// Shows a scene from where it says, or else framed whole: in braille and truecolor, for a dark
    /// background.
    pub fn new(scene: Scene) -> Self {
        let (settings, parts) = (Settings::default(), scene.at(0.0));
        let viewport = settings.viewport(Rect::new(0, 0, 80, 24));
        Self::with(scene, parts, settings, viewport)
    }

    /// Shows another scene. Until the user moves, the camera keeps it in frame.
    pub fn set_scene(&mut self, scene: Scene) {
        let parts = scene.at(self.settings.time);
        self.change_scene(scene, parts, Arrival::Growing);
    }

    /// Overrides the scene's own style.
    pub fn set_style(&mut self, style: Style) {
        self.settings.style = Some(style);
    }

    /// Chooses the characters to draw with.
    pub fn set_glyphs(&mut self, glyphs: Glyphs) {
        self.settings.look.glyphs = glyphs;
    }

    /// Says how many colours the terminal has, and what they must stand out from.
    pub fn set_colors(&mut self, colors: Colors, background: Background) {
        (self.settings.look.colors, self.settings.look.background) = (colors, background);
    }

    /// Acts on a key or the mouse as the `wirefly` program does, and says whether it did. Esc and
    /// the keys for panels and for saving are left to the caller.
    pub fn handle_event(&mut self, event: &Event) -> bool {
        match event {
            Event::Key(key) => action_for(key).is_some_and(|action| {
                !matches!(action, Action::Ask(_)) && self.act(action).is_none()
            }),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => false,
        }
    }

    /// What the last event has to tell the user, such as the position that was clicked.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }
}

/// Draws the exact picture. The cells' background colour is left as it is.
impl Widget for &mut Viewer {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let area = area.intersection(buffer.area);
        area.positions().for_each(|position| _ = buffer[position].set_char(' '));
        self.draw(area, buffer, Quality::Exact, false);
    }
}
