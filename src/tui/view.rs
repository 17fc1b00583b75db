//! The interactive view's state: what keys and updates do to it, and how it is drawn. It touches
//! no terminal.

use super::Config;
use super::feed::{Status, Update};
use super::panels::{self, Panel};
use crate::cells::Background;
use crate::error::Error;
use crate::export;
use crate::render::Quality;
use crate::viewer::{Action, Arrival, Request, Viewer, action_for};
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub struct View {
    pub config: Config,
    /// `None` until there is something to see.
    pub viewer: Option<Viewer>,
    pub status: Status,
    pub area: Rect,
    /// How far the load has got, until there is a viewer.
    pub progress: String,
    /// The open panel, its page, and whether it has another.
    panel: Option<(Panel, usize, bool)>,
}

impl View {
    pub fn new(config: Config) -> Self {
        Self {
            config,
            viewer: None,
            status: Status::default(),
            area: Rect::ZERO,
            progress: String::new(),
            panel: None,
        }
    }

    /// All but the last row, which is the status bar's.
    fn picture_area(&self) -> Rect {
        Rect { height: self.area.height.saturating_sub(1), ..self.area }
    }

    /// Fails if the input turns out bad before any of it has been seen.
    pub fn update(&mut self, update: Update) -> Result<(), Error> {
        let Update { scene, parts, arrival, status, done } = update;
        self.status = status;
        if let Some(viewer) = &mut self.viewer {
            let _ = done.send(Some(viewer.change_scene(scene, parts, arrival)));
            return Ok(());
        }
        if let Some(failure) = self.status.failure.take() {
            return Err(failure);
        }
        if scene.root.weight.elements > 0 || arrival != Arrival::Growing {
            let settings = self.config.settings.clone();
            let viewport = settings.viewport(self.picture_area());
            let viewer = self.viewer.insert(Viewer::with(scene, parts, settings, viewport));
            if self.config.recorder.is_some() {
                viewer.start_recording();
            }
            self.config.replay.take().into_iter().for_each(|recording| viewer.replay(recording));
            for action in std::mem::take(&mut self.config.keys) {
                self.act(action);
            }
        }
        Ok(())
    }

    /// Says whether anything changed, or `None` to quit.
    pub fn handle(&mut self, event: &Event) -> Option<bool> {
        match event {
            Event::Key(key) => {
                action_for(key).map_or(Some(false), |action| self.act(action).then_some(true))
            }
            Event::Mouse(mouse) => {
                Some(self.viewer.as_mut().is_some_and(|viewer| viewer.mouse(mouse)))
            }
            _ => Some(false),
        }
    }

    /// False to quit.
    fn act(&mut self, action: Action) -> bool {
        if action == Action::Ask(Request::Leave) {
            return self.panel.take().is_some();
        }
        let Some(viewer) = &mut self.viewer else {
            // Typed during the load, and kept for when it ends.
            self.config.keys.push(action);
            return true;
        };
        match viewer.act(action) {
            Some(Request::Help) => self.turn_page(Panel::Help),
            Some(Request::Facts) => self.turn_page(Panel::Facts),
            Some(Request::Save) => {
                viewer.message = Some(match export::save_view(viewer) {
                    Ok(path) => format!("saved {}", path.display()),
                    Err(error) => {
                        Error::from(error).in_source("cannot save the view here").summary()
                    }
                });
            }
            Some(Request::Leave) | None => {}
        }
        true
    }

    fn turn_page(&mut self, wanted: Panel) {
        self.panel = match self.panel {
            Some((panel, page, has_more)) if panel == wanted => {
                has_more.then_some((panel, page + 1, false))
            }
            _ => Some((wanted, 0, false)),
        };
    }

    pub fn set_background(&mut self, background: Background) {
        self.config.settings.look.background = background;
        self.viewer.iter_mut().for_each(|viewer| viewer.settings.look.background = background);
    }

    /// Draws everything, and says whether an exact frame would differ.
    pub fn draw(&mut self, buffer: &mut Buffer, quality: Quality, thrifty: bool) -> bool {
        buffer.resize(self.area);
        buffer.reset();
        let picture = self.picture_area();
        let bar = Rect { y: picture.height, height: 1, ..self.area };
        let Some(viewer) = &mut self.viewer else {
            let text = format!("loading {}: {}", self.config.name, self.progress);
            panels::draw_status(&text, self.config.settings.look.glyphs, bar, buffer);
            return false;
        };
        let drawn = viewer.draw(picture, buffer, quality, thrifty);
        if let Some((panel, page, has_more)) = &mut self.panel {
            *has_more = panel.draw(*page, viewer, picture, buffer);
        }
        let text = panels::status_text(
            viewer,
            &self.config.name,
            &self.status,
            drawn.shows_the_scene || picture.is_empty(),
        );
        panels::draw_status(&text, viewer.settings.look.glyphs, bar, buffer);
        drawn.is_rough
    }
}
