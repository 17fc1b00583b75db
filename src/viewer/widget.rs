//! The viewer as another program uses it.

use super::{Arrival, Effort, Opening, USUAL_FRAME, Viewer};
use crate::cells::{Colors, Glyphs, ShadedCells};
use crate::picture::Background;
use crate::scene::{Scene, Style};
use crate::state::{ColorChoice, Command, Fill, command_for};
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use std::time::Duration;

impl Viewer {
    /// Creates a viewer that shows a scene from the scene's own camera, or else framed whole. It
    /// draws in braille and truecolor, for a dark background.
    pub fn new(scene: Scene) -> Self {
        let mut opening = Opening::default();
        opening.state.look.fill = Fill::Dots;
        let viewport = opening.terminal.cells().medium(USUAL_FRAME.into()).viewport;
        let mut viewer = Self::with(opening, viewport);
        viewer.set_scene(scene);
        viewer
    }

    /// Shows another scene. Until the user moves, the camera keeps it in frame.
    pub fn set_scene(&mut self, scene: Scene) {
        self.set_document(scene.into(), Arrival::Growing);
        self.refresh();
    }

    /// Overrides the scene's own style.
    pub fn set_style(&mut self, style: Style) {
        self.pane.state.look.style = Some(style);
    }

    /// Chooses the characters to draw with.
    pub fn set_glyphs(&mut self, glyphs: Glyphs) {
        self.terminal_mut().choices.glyphs = Some(glyphs);
    }

    /// Chooses how tone and colour are shown. Until this is called it is [`Fill::Dots`].
    pub fn set_fill(&mut self, fill: Fill) {
        self.pane.state.look.fill = fill;
    }

    /// Says how many colours the terminal has, and what they must stand out from.
    pub fn set_colors(&mut self, colors: Colors, background: Background) {
        self.terminal_mut().choices.colors = Some(ColorChoice::Exactly(colors));
        self.terminal_mut().choices.background = Some(background);
    }

    /// Acts on a key or the mouse as the `wirefly` program does, and says whether it did. Esc and
    /// the keys for the prompt, for panels, for steps and for saving are left to the caller.
    pub fn handle_event(&mut self, event: &Event) -> bool {
        match event {
            Event::Key(key) => match command_for(key) {
                None | Some(Command::Ask(_) | Command::TurnStep(_)) => false,
                Some(command) => self.apply(command).is_ok(),
            },
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => false,
        }
    }

    /// Returns what the last event or command has to tell the user, such as the position that was
    /// clicked, or why an animation is left out.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// Returns whether the picture changes with time alone, so that the program should keep calling
    /// [`Self::advance`] and drawing. Otherwise it can wait for the next event.
    pub fn is_animating(&self) -> bool {
        !self.clock().is_paused()
            && (self.content().is_animated() || self.navigator().is_moving(self.pane.viewed()))
    }

    /// Moves the clock on, for animations, tours and spins.
    pub fn advance(&mut self, elapsed: Duration) {
        self.common.clock.advance(elapsed.as_secs_f64());
        let (navigator, viewed) = self.pane.camera_mut();
        navigator.advance(viewed, &self.common.clock, elapsed.as_secs_f64());
    }
}

/// Draws the exact picture. Where there is no surface, the cells' background colour is left as it
/// is.
impl Widget for &mut Viewer {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let area = area.intersection(buffer.area);
        for position in area.positions() {
            buffer[position].set_char(' ');
        }
        self.refresh();
        self.draw(area, buffer, &mut ShadedCells::default(), self.materials().text, Effort::FULL);
        if let Some(failure) = &self.derived().failure {
            self.message = Some(failure.summary());
        }
    }
}
