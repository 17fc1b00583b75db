//! The interactive view's state: what keys and updates do to it, and how it is drawn. It touches
//! no terminal.

use super::Config;
use super::feed::{Status, Update};
use super::panels::{OpenPanel, Panel};
use super::status_bar;
use crate::cells::ShadedCells;
use crate::error::{Error, Result};
use crate::export;
use crate::picture::Background;
use crate::viewer::{Action, Arrival, Effort, Request, Snapshot, Viewer, action_for};
use crossterm::event::Event;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::io;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// In pixels. A saved view is as tall as an exported picture, and has the terminal's shape.
const SAVED_HEIGHT: usize = 960;
const SAVED_WIDTHS: RangeInclusive<usize> = 16..=4 * SAVED_HEIGHT;

/// What came of an event.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Response {
    Unchanged,
    Changed,
    Quit,
}

pub struct View {
    pub config: Config,
    /// `None` until there is something to see.
    pub viewer: Option<Viewer>,
    pub status: Status,
    pub area: Rect,
    /// How far the load has got, until there is a viewer.
    pub progress: String,
    panel: Option<OpenPanel>,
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
    pub fn update(&mut self, update: Update) -> Result<()> {
        let Update { snapshot, arrival, status, done } = update;
        self.status = status;
        if let Some(viewer) = &mut self.viewer {
            // Nobody is listening once the feed has ended.
            let _ = done.send(viewer.change_scene(snapshot, arrival));
            return Ok(());
        }
        if let Some(failure) = self.status.failure.take().or(snapshot.parts.failure.clone()) {
            return Err(failure);
        }
        if snapshot.scene.root.weight.elements > 0 || arrival != Arrival::Growing {
            self.open(snapshot);
        }
        Ok(())
    }

    fn open(&mut self, snapshot: Snapshot) {
        let settings = self.config.settings.clone();
        let viewport = settings.display.cells.medium(self.picture_area()).viewport;
        let viewer = self.viewer.insert(Viewer::with(snapshot, settings, viewport));
        if self.config.recorder.is_some() {
            viewer.start_recording();
        }
        if let Some(recording) = self.config.replay.take() {
            viewer.replay(recording);
        }
        for action in std::mem::take(&mut self.config.keys) {
            self.act(action);
        }
    }

    /// Writes the movements since the last call, if they are being recorded.
    pub fn record(&mut self) -> Result<()> {
        match (&mut self.config.recorder, &mut self.viewer) {
            (Some(recorder), Some(viewer)) => {
                recorder.write(&viewer.take_events(), viewer.content().stretch())
            }
            _ => Ok(()),
        }
    }

    pub fn handle(&mut self, event: &Event) -> Response {
        match event {
            Event::Key(key) => {
                action_for(key).map_or(Response::Unchanged, |action| self.act(action))
            }
            Event::Mouse(mouse) => {
                match self.viewer.as_mut().is_some_and(|viewer| viewer.mouse(mouse)) {
                    true => Response::Changed,
                    false => Response::Unchanged,
                }
            }
            _ => Response::Unchanged,
        }
    }

    fn act(&mut self, action: Action) -> Response {
        if action == Action::Ask(Request::Leave) {
            return if self.panel.take().is_some() { Response::Changed } else { Response::Quit };
        }
        let Some(viewer) = &mut self.viewer else {
            // Typed during the load, and kept for when it ends.
            self.config.keys.push(action);
            return Response::Changed;
        };
        viewer.act(action);
        match action {
            Action::Ask(Request::Help) => self.panel = Panel::Help.after(self.panel),
            Action::Ask(Request::Facts) => self.panel = Panel::Facts.after(self.panel),
            Action::Ask(Request::Save) => {
                let message = match save_view(viewer) {
                    Ok(path) => format!("saved {}", path.display()),
                    Err(error) => {
                        Error::from(error).in_source("cannot save the view here").summary()
                    }
                };
                viewer.set_message(message);
            }
            _ => {}
        }
        Response::Changed
    }

    pub fn set_background(&mut self, background: Background) {
        self.config.settings.display.background = background;
        if let Some(viewer) = &mut self.viewer {
            viewer.display_mut().settings.background = background;
        }
    }

    /// Draws everything, and says whether a frame drawn with full effort would differ.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        shaded_cells: &mut ShadedCells,
        effort: Effort,
    ) -> bool {
        buffer.resize(self.area);
        buffer.reset();
        let picture = self.picture_area();
        let bar = Rect { y: picture.height, height: 1, ..self.area };
        let Some(viewer) = &mut self.viewer else {
            let text = format!("loading {}: {}", self.config.name, self.progress);
            status_bar::draw(&text, self.config.settings.display.cells.glyphs, bar, buffer);
            return false;
        };
        let drawn = viewer.draw(picture, buffer, shaded_cells, viewer.materials().text, effort);
        if let Some(panel) = &mut self.panel {
            panel.draw(viewer, picture, buffer);
        }
        let shows_the_scene = drawn.shows_the_scene || picture.is_empty();
        let text = status_bar::text(viewer, &self.config.name, &self.status, shows_the_scene);
        status_bar::draw(&text, viewer.display().settings.cells.glyphs, bar, buffer);
        drawn.is_rough
    }
}

/// Saves what the terminal shows, in finer dots.
fn save_view(viewer: &mut Viewer) -> io::Result<PathBuf> {
    let shape = viewer.navigator().viewport().shape();
    let width =
        ((shape * SAVED_HEIGHT as f64) as usize).clamp(*SAVED_WIDTHS.start(), *SAVED_WIDTHS.end());
    let bytes = export::png(&viewer.picture(export::medium(width, SAVED_HEIGHT), Effort::FULL));
    viewer.display_mut().free_buffers();
    export::write_numbered_png(&bytes?)
}
