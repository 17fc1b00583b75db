//! The interactive view's state: what keys and updates do to it, and how it is drawn. It touches
//! no terminal.

use super::Config;
use super::feed::{Status, Update};
use super::layer::Layer;
use super::object_list::ObjectList;
use super::pager::Pager;
use super::panels::{OpenPanel, Panel};
use super::schedule::Activity;
use super::status_bar;
use crate::error::{Error, Result};
use crate::export;
use crate::graphics::Graphics;
use crate::scene::Rgb;
use crate::viewer::{
    Action, Arrival, DisplaySettings, Effort, Material, Materials, Request, Snapshot, Viewer,
    action_for,
};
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
    /// Only a panel or the status bar has changed.
    Retouched,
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
    graphics: Option<Graphics>,
    panel: Option<OpenPanel>,
    list: Option<ObjectList>,
    pager: Option<Pager>,
}

impl View {
    pub fn new(config: Config, pager: Option<Pager>) -> Self {
        Self {
            config,
            viewer: None,
            status: Status::default(),
            area: Rect::ZERO,
            progress: String::new(),
            graphics: None,
            panel: None,
            list: None,
            pager,
        }
    }

    /// All but the last row, which is the status bar's.
    fn main_area(&self) -> Rect {
        Rect { height: self.area.height.saturating_sub(1), ..self.area }
    }

    /// What the list of objects leaves of that.
    fn picture_area(&self) -> Rect {
        let taken = if self.list.is_some() { ObjectList::width(self.area) } else { 0 };
        Rect { width: self.area.width - taken, ..self.main_area() }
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
            self.open(snapshot, arrival)?;
        }
        Ok(())
    }

    fn open(&mut self, snapshot: Snapshot, arrival: Arrival) -> Result<()> {
        let settings = self.config.settings.clone();
        let viewport = settings.display.cells.medium(self.picture_area()).viewport;
        let viewer = self.viewer.insert(Viewer::with(snapshot, settings, viewport));
        // A broken step has nothing to check the names against.
        if self.status.page.as_ref().is_none_or(|page| page.error.is_none()) {
            viewer.check(arrival).map_err(|error| error.in_source(&self.config.name))?;
        }
        if self.config.recorder.is_some() {
            viewer.start_recording();
        }
        if let Some(recording) = self.config.replay.take() {
            viewer.replay(recording);
        }
        for action in std::mem::take(&mut self.config.keys) {
            self.act(action);
        }
        Ok(())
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
                let Some(viewer) = &mut self.viewer else { return Response::Unchanged };
                if self.list.as_ref().is_some_and(|list| list.mouse(mouse, viewer)) {
                    return Response::Changed;
                }
                let looks = |viewer: &Viewer| (*viewer.navigator().pose(), viewer.display().chosen);
                let before = looks(viewer);
                match viewer.mouse(mouse) {
                    false => Response::Unchanged,
                    true if looks(viewer) == before => Response::Retouched,
                    true => Response::Changed,
                }
            }
            _ => Response::Unchanged,
        }
    }

    fn act(&mut self, mut action: Action) -> Response {
        if action == Action::Ask(Request::Leave) {
            match (self.panel.take(), &self.list) {
                (Some(_), _) => return Response::Retouched,
                (None, Some(_)) => action = Action::Ask(Request::Objects),
                (None, None) => return Response::Quit,
            }
        }
        let Some(viewer) = &mut self.viewer else {
            // Typed during the load, and kept for when it ends.
            self.config.keys.push(action);
            return Response::Changed;
        };
        if self.list.as_ref().is_some_and(|list| list.act(action, viewer)) {
            return Response::Changed;
        }
        if let (Action::Pause, Some(pager)) = (action, &self.pager) {
            pager.play_or_stop();
            return Response::Retouched;
        }
        viewer.act(action);
        match action {
            Action::Ask(Request::Objects) => {
                viewer.choose(None);
                self.panel = None;
                self.list = self.list.is_none().then(|| ObjectList::open(viewer));
                return Response::Changed;
            }
            Action::Ask(request @ (Request::NextStep | Request::PreviousStep)) => {
                let is_forward = request == Request::NextStep;
                match &self.pager {
                    Some(pager) if pager.turn(if is_forward { 1 } else { -1 }) => {}
                    Some(_) if is_forward => viewer.set_message("the last step".into()),
                    Some(_) => viewer.set_message("the first step".into()),
                    None => viewer.set_message("there are no steps: see --each".into()),
                }
            }
            Action::Ask(Request::ShowAlone) => {}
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
            _ => return Response::Changed,
        }
        Response::Retouched
    }

    /// Says whether the picture must be drawn again.
    pub fn set_paper(&mut self, paper: Rgb) -> bool {
        let is_news = self.config.settings.display.paper != Some(paper);
        self.adjust_display(|settings| settings.set_paper(paper));
        is_news
    }

    /// Says whether the picture must be drawn again. The window must have its new size.
    pub fn set_graphics(&mut self, graphics: Option<Graphics>) -> bool {
        let cells = self.main_area().as_size();
        let graphics = graphics.filter(|graphics| graphics.picture_size(cells).is_some());
        let aspect = graphics.filter(|_| !self.config.has_stated_aspect).map(|it| it.cell_aspect());
        self.adjust_display(|settings| {
            settings.has_graphics = graphics.is_some();
            settings.cells.aspect = aspect.unwrap_or(settings.cells.aspect);
        });
        std::mem::replace(&mut self.graphics, graphics) != graphics
    }

    /// Of the viewer, and of the one that has yet to open.
    fn adjust_display(&mut self, adjust: impl Fn(&mut DisplaySettings)) {
        adjust(&mut self.config.settings.display);
        if let Some(viewer) = &mut self.viewer {
            adjust(&mut viewer.display_mut().settings);
        }
    }

    pub fn materials(&self) -> Materials {
        self.viewer.as_ref().map_or(Materials::DOTS, Viewer::materials)
    }

    pub fn activity(&self) -> Activity {
        match &self.viewer {
            None => Activity::Loading,
            Some(viewer) if viewer.is_animating() => Activity::Animating,
            Some(_) => Activity::Still,
        }
    }

    pub fn draw(&mut self, material: Material, effort: Effort) -> io::Result<Layer> {
        let mut layer = Layer::blank(self.area);
        let area = self.picture_area();
        match (&mut self.viewer, self.graphics) {
            (Some(viewer), Some(graphics)) if material == Material::Pixels => {
                layer.draw_pixels(viewer, area, graphics, effort)?;
            }
            (Some(viewer), _) => layer.draw_text(viewer, area, material, effort),
            (None, _) => {}
        }
        Ok(layer)
    }

    /// The layer's cells, with the open panel and the status bar over them.
    pub fn overlaid(&mut self, layer: &Layer) -> Buffer {
        let mut buffer = layer.cells.clone();
        let picture = self.picture_area();
        let main = self.main_area();
        let bar = Rect { y: picture.height, height: 1, ..self.area };
        let Some(viewer) = &mut self.viewer else {
            let text = format!("loading {}: {}", self.config.name, self.progress);
            status_bar::draw(&text, self.config.settings.display.cells.glyphs, bar, &mut buffer);
            return buffer;
        };
        if let Some(list) = &mut self.list {
            let beside = Rect { x: picture.width, width: main.width - picture.width, ..main };
            list.draw(viewer, beside, &mut buffer);
        }
        if let Some(panel) = &mut self.panel {
            panel.draw(viewer, main, &mut buffer);
        }
        let shows_the_scene = layer.drawn.shows_the_scene || picture.is_empty();
        let wanted = self.pager.as_ref().map(Pager::wanted);
        let text =
            status_bar::text(viewer, &self.config.name, &self.status, wanted, shows_the_scene);
        let is_broken = self.status.page.as_ref().is_some_and(|page| page.error.is_some());
        let glyphs = viewer.display().settings.cells.glyphs;
        if is_broken || viewer.message().is_some() {
            status_bar::draw_whole(&text, glyphs, bar, &mut buffer);
        } else {
            status_bar::draw(&text, glyphs, bar, &mut buffer);
        }
        buffer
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
