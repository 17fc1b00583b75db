//! The viewer as another program uses it.

use super::{Action, Arrival, Effort, Fill, Settings, Snapshot, USUAL_FRAME, Viewer, action_for};
use crate::cells::{Colors, Glyphs, ShadedCells};
use crate::picture::Background;
use crate::scene::{Scene, Style};
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use std::time::Duration;

impl Viewer {
    /// Shows a scene from where it says, or else framed whole: in braille and truecolor, for a dark
    /// background.
    pub fn new(scene: Scene) -> Self {
        let settings = Settings::default();
        let viewport = settings.display.cells.medium(USUAL_FRAME.into()).viewport;
        Self::with(Snapshot::new(scene, settings.time), settings, viewport)
    }

    /// Shows another scene. Until the user moves, the camera keeps it in frame.
    pub fn set_scene(&mut self, scene: Scene) {
        self.change_scene(Snapshot::new(scene, self.clock.start()), Arrival::Growing);
    }

    /// Overrides the scene's own style.
    pub fn set_style(&mut self, style: Style) {
        self.display.settings.style = Some(style);
    }

    /// Chooses the characters to draw with.
    pub fn set_glyphs(&mut self, glyphs: Glyphs) {
        self.display.settings.cells.glyphs = glyphs;
        self.display.settings.has_stated_glyphs = true;
    }

    /// Chooses how tone and colour are shown. Until this is called it is [`Fill::Dots`].
    pub fn set_fill(&mut self, fill: Fill) {
        self.display.settings.fill = fill;
    }

    /// Says how many colours the terminal has, and what they must stand out from.
    pub fn set_colors(&mut self, colors: Colors, background: Background) {
        self.display.settings.cells.colors = colors;
        self.display.settings.background = background;
    }

    /// Acts on a key or the mouse as the `wirefly` program does, and says whether it did. Esc and
    /// the keys for panels, for steps and for saving are left to the caller.
    pub fn handle_event(&mut self, event: &Event) -> bool {
        match event {
            Event::Key(key) => match action_for(key) {
                None | Some(Action::Ask(_)) => false,
                Some(action) => {
                    self.act(action);
                    true
                }
            },
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => false,
        }
    }

    /// What the last event has to tell the user, such as the position that was clicked, or why an
    /// animation is left out.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// Whether the picture changes with time alone, so that the program should keep calling
    /// [`Self::advance`] and drawing. Otherwise it can wait for the next event.
    pub fn is_animating(&self) -> bool {
        !self.clock.is_paused()
            && (self.content.is_animated() || self.navigator.is_moving(&self.content))
    }

    /// Moves the clock on, for animations, tours and spins.
    pub fn advance(&mut self, elapsed: Duration) {
        self.clock.advance(elapsed.as_secs_f64());
        self.navigator.advance(&self.content, &self.clock, elapsed.as_secs_f64());
    }
}

/// Draws the exact picture. Where there is no surface, the cells' background colour is left as it is.
impl Widget for &mut Viewer {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let area = area.intersection(buffer.area);
        for position in area.positions() {
            buffer[position].set_char(' ');
        }
        self.draw(area, buffer, &mut ShadedCells::default(), self.materials().text, Effort::FULL);
        if let Some(failure) = &self.content.parts().failure {
            self.message = Some(failure.summary());
        }
    }
}
