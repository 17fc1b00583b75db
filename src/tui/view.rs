//! The interactive view's state, and how it is drawn. It touches no terminal.

use super::config::Config;
use super::exports::Exports;
use super::layer::Layer;
use super::panel::Panel;
use super::prompt_line;
use super::schedule::Activity;
use super::status_bar::{self, FeedState};
use super::supply::Supply;
use crate::error::Result;
use crate::graphics::Graphics;
use crate::load::Log;
use crate::scene::Rgb;
use crate::state::{Command, Prompt};
use crate::viewer::{Effort, Material, Materials, Viewer};
use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::collections::VecDeque;
use std::io;

pub struct View {
    pub config: Config,
    pub viewer: Viewer,
    pub supply: Supply,
    pub exports: Exports,
    pub area: Rect,
    /// The progress of the load, in words, until it is whole.
    pub progress: String,
    pub log: Log,
    /// Whether output keeps to a careful rate, since the link cannot be measured.
    pub is_link_guessed: bool,
    pub panel: Option<Panel>,
    pub prompt: Prompt,
    /// The keys of `--keys` that are still to come. Each waits for the filters of the one before.
    pub script: VecDeque<KeyEvent>,
    /// The commands that were given before there was a picture.
    pub queued: VecDeque<Command>,
    /// Whether the status bar has said that `q` does not quit.
    pub has_explained_q: bool,
    graphics: Option<Graphics>,
}

impl View {
    pub fn new(
        mut config: Config,
        viewer: Viewer,
        supply: Supply,
        exports: Exports,
        log: Log,
    ) -> Self {
        Self {
            script: std::mem::take(&mut config.keys).into(),
            config,
            viewer,
            supply,
            exports,
            area: Rect::ZERO,
            progress: String::new(),
            log,
            is_link_guessed: false,
            panel: None,
            prompt: Prompt::default(),
            queued: VecDeque::new(),
            has_explained_q: false,
            graphics: None,
        }
    }

    /// Returns all but the last row, which is the status bar's.
    fn main_area(&self) -> Rect {
        Rect { height: self.area.height.saturating_sub(1), ..self.area }
    }

    /// Returns what a panel leaves of the main area.
    pub fn picture_area(&self) -> Rect {
        let taken = self.panel.as_ref().map_or(0, |panel| panel.columns_beside(self.area));
        Rect { width: self.area.width - taken, ..self.main_area() }
    }

    /// Tells the viewer which part of the window is its own.
    pub fn lay_out(&mut self) {
        let area = self.picture_area();
        self.viewer.set_margin(self.area.width - area.width);
        self.viewer.occupy(area);
    }

    /// Returns whether there is a picture. The picture waits for `--keys`, so that it does not open
    /// somewhere else first.
    pub fn has_picture(&self) -> bool {
        self.supply.is_open && self.script.is_empty()
    }

    /// Returns whether there is progress to tell beside a picture.
    pub fn is_busy(&self) -> bool {
        let is_behind = self.supply.status.preview.is_some() || !self.viewer.is_settled();
        self.has_picture() && (is_behind || self.exports.is_busy())
    }

    /// Writes the movements since the last call, if they are being recorded.
    pub fn record(&mut self) -> Result<()> {
        let Some(recorder) = &mut self.config.recorder else { return Ok(()) };
        recorder.write(&self.viewer.take_events(), self.viewer.content().stretch())
    }

    /// Sets the terminal's background colour, and returns whether the picture must be drawn again.
    pub fn set_paper(&mut self, paper: Rgb) -> bool {
        let is_news = self.viewer.terminal().detected_paper != Some(paper);
        self.viewer.terminal_mut().set_paper(paper);
        is_news
    }

    /// Sets the terminal's graphics, and returns whether the picture must be drawn again. The
    /// window must have its new size.
    pub fn set_graphics(&mut self, graphics: Option<Graphics>) -> bool {
        let cells = self.main_area().as_size();
        let graphics = graphics.filter(|graphics| graphics.picture_size(cells).is_some());
        let aspect = graphics.filter(|_| !self.config.has_stated_aspect).map(|it| it.cell_aspect());
        let terminal = self.viewer.terminal_mut();
        terminal.has_graphics = graphics.is_some();
        terminal.detected.aspect = aspect.unwrap_or(terminal.detected.aspect);
        std::mem::replace(&mut self.graphics, graphics) != graphics
    }

    pub fn materials(&self) -> Materials {
        if self.has_picture() { self.viewer.materials() } else { Materials::DOTS }
    }

    /// Returns whether any input is mostly points.
    pub fn shows_a_cloud(&self) -> bool {
        let objects = self.viewer.content().parts().objects.iter();
        let mut inputs = objects.filter(|object| object.parent.is_none()).map(|input| input.counts);
        inputs.any(|counts| counts.points > counts.triangles + counts.segments)
    }

    pub fn activity(&self) -> Activity {
        match self.has_picture() {
            false if self.supply.status.stale.is_some() => Activity::Still,
            false => Activity::Loading,
            true if self.viewer.is_animating() => Activity::Animating,
            true => Activity::Still,
        }
    }

    pub fn draw(&mut self, material: Material, effort: Effort) -> io::Result<Layer> {
        let mut layer = Layer::blank(self.area);
        let area = self.picture_area();
        self.lay_out();
        match self.graphics {
            _ if !self.has_picture() => {}
            Some(graphics) if material == Material::Pixels => {
                layer.draw_pixels(&mut self.viewer, area, graphics, effort)?;
            }
            _ => layer.draw_text(&mut self.viewer, area, material, effort),
        }
        Ok(layer)
    }

    /// Returns the layer's cells, with the open panel and the status bar over them.
    pub fn overlaid(&mut self, layer: &Layer) -> Buffer {
        let mut buffer = layer.cells.clone();
        let main = self.main_area();
        if let Some(panel) = &mut self.panel {
            panel.draw(&self.viewer, &self.log, main, &mut buffer);
        }
        let bar = Rect { y: main.height, height: 1, ..self.area }.intersection(buffer.area);
        if self.prompt.is_open() && !bar.is_empty() {
            prompt_line::draw(
                &self.prompt,
                self.viewer.terminal().cells().glyphs,
                bar,
                &mut buffer,
            );
        } else if !bar.is_empty() {
            let shows_the_scene = layer.drawn.shows_the_scene || self.picture_area().is_empty();
            self.draw_status_bar(shows_the_scene, bar, &mut buffer);
        }
        buffer
    }

    fn draw_status_bar(&self, shows_the_scene: bool, bar: Rect, buffer: &mut Buffer) {
        let name = &self.config.name;
        let work = self.exports.progress().or_else(|| self.viewer.progress());
        let has_failed = self.supply.status.exit.is_some_and(|exit| !exit.is_success());
        let last_said = has_failed.then(|| self.log.entries().last_words()).flatten();
        let feed = FeedState {
            status: &self.supply.status,
            progress: &self.progress,
            work: work.as_deref(),
            said: self.log.entries().said,
            last_said: last_said.as_deref(),
            is_frozen: self.supply.is_frozen,
            is_link_guessed: self.is_link_guessed,
        };
        let text = match self.has_picture() {
            true => status_bar::text(&self.viewer, name, feed, shows_the_scene),
            false => status_bar::text_without_a_scene(self.viewer.message(), name, feed),
        };
        let glyphs = self.viewer.terminal().cells().glyphs;
        let is_broken = self.supply.status.broken_step().is_some() || last_said.is_some();
        if is_broken || self.viewer.message().is_some() {
            status_bar::draw_whole(&text, glyphs, bar, buffer);
        } else {
            status_bar::draw(&text, glyphs, bar, buffer);
        }
    }
}
