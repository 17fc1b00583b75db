//! The interactive view's state: what keys and updates do to it, and how it is drawn. It touches
//! no terminal.

use super::Config;
use super::feed::{Status, Update};
use super::layer::Layer;
use super::log_panel::LogPanel;
use super::object_list::ObjectList;
use super::pager::Pager;
use super::panels::{OpenPanel, Panel};
use super::prompt::{Answer, Prompt};
use super::schedule::Activity;
use super::status_bar::{self, FeedState};
use crate::cells::Glyphs;
use crate::error::{Error, Result};
use crate::export;
use crate::graphics::Graphics;
use crate::load::Log;
use crate::scene::Rgb;
use crate::viewer::{
    Action, Arrival, DisplaySettings, Effort, Material, Materials, Request, Snapshot, Viewer,
    action_for,
};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind};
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
    /// So has the object that is marked.
    Chosen,
    Changed,
    Quit,
}

pub struct View {
    pub config: Config,
    /// `None` until there is something to see.
    pub viewer: Option<Viewer>,
    pub status: Status,
    pub area: Rect,
    /// How far the load has got, until it is whole.
    pub progress: String,
    pub log: Log,
    /// Whether a stream's updates are kept from the picture.
    pub is_frozen: bool,
    /// Whether output keeps to a careful rate, since the link cannot be measured.
    pub is_link_guessed: bool,
    /// The one that came meanwhile. The feed sends no other until it is taken, and loses nothing.
    held: Option<Update>,
    graphics: Option<Graphics>,
    log_panel: Option<LogPanel>,
    panel: Option<OpenPanel>,
    list: Option<ObjectList>,
    prompt: Option<Prompt>,
    pager: Option<Pager>,
}

impl View {
    pub fn new(config: Config, pager: Option<Pager>, log: Log) -> Self {
        Self {
            config,
            viewer: None,
            status: Status::default(),
            area: Rect::ZERO,
            progress: String::new(),
            log,
            is_frozen: false,
            is_link_guessed: false,
            held: None,
            graphics: None,
            log_panel: None,
            panel: None,
            list: None,
            prompt: None,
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

    /// Fails if the input turns out bad before any of it has been seen, a preview aside.
    pub fn update(&mut self, update: Update) -> Result<()> {
        if self.is_frozen {
            self.held = Some(update);
            return Ok(());
        }
        let Update { snapshot, arrival, status, done } = update;
        let was_a_preview = std::mem::replace(&mut self.status, status).preview.is_some();
        if self.viewer.is_none() || was_a_preview {
            let failure = self.status.failure.take().or(snapshot.parts.failure.clone());
            failure.map_or(Ok(()), Err)?;
        }
        let is_a_preview = self.status.preview.is_some();
        if let Some(viewer) = &mut self.viewer {
            // Nobody is listening once the feed has ended.
            let _ = done.send(viewer.change_scene(snapshot, arrival));
            if was_a_preview && !is_a_preview {
                viewer.check(arrival).map_err(|error| error.in_source(&self.config.name))?;
            }
        } else if snapshot.scene.root.weight.elements > 0 || arrival != Arrival::Growing {
            self.open(snapshot, arrival)?;
        }
        Ok(())
    }

    /// Whether there is progress to tell beside a picture.
    pub fn shows_a_preview(&self) -> bool {
        self.viewer.is_some() && self.status.preview.is_some()
    }

    fn open(&mut self, snapshot: Snapshot, arrival: Arrival) -> Result<()> {
        let settings = self.config.settings.clone();
        let viewport = settings.display.cells.medium(self.picture_area()).viewport;
        let viewer = self.viewer.insert(Viewer::with(snapshot, settings, viewport));
        // A broken step has nothing to check the names against, and a preview may lack some.
        let is_broken = self.status.page.as_ref().is_some_and(|page| page.error.is_some());
        if !is_broken && self.status.preview.is_none() {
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
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key),
            Event::Paste(_) => self.tell("pasted text is ignored"),
            Event::Mouse(mouse) => {
                if self.log_panel.as_mut().is_some_and(|panel| panel.mouse(mouse)) {
                    return Response::Retouched;
                }
                let Some(viewer) = &mut self.viewer else { return Response::Unchanged };
                if self.list.as_ref().is_some_and(|list| list.mouse(mouse, viewer)) {
                    return Response::Chosen;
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

    fn press(&mut self, key: &KeyEvent) -> Response {
        if let Some(mut prompt) = self.prompt.take() {
            match prompt.press(key.code) {
                Answer::Unfinished => self.prompt = Some(prompt),
                Answer::Withdrawn => {}
                Answer::Unknown => return self.tell(":q is the only command"),
                Answer::Quit => return Response::Quit,
            }
            return Response::Retouched;
        }
        match key.code {
            KeyCode::Char(':') => {
                self.prompt = Some(Prompt::default());
                Response::Retouched
            }
            KeyCode::Char('q') if self.has_panel() || self.list.is_some() => {
                self.act(Action::Ask(Request::Leave))
            }
            _ => {
                let was_paused = self.is_paused();
                let response = action_for(key).map_or(Response::Unchanged, |it| self.act(it));
                if self.is_paused() != was_paused {
                    self.set_frozen(!was_paused && self.status.is_streaming);
                }
                response
            }
        }
    }

    fn has_panel(&self) -> bool {
        self.panel.is_some() || self.log_panel.is_some()
    }

    fn is_paused(&self) -> bool {
        self.viewer.as_ref().is_some_and(|viewer| viewer.clock().is_paused())
    }

    fn set_frozen(&mut self, is_frozen: bool) {
        self.is_frozen = is_frozen;
        if let Some(Err(error)) = self.held.take().map(|update| self.update(update)) {
            self.status.failure = Some(error);
        }
    }

    fn tell(&mut self, message: &str) -> Response {
        if let Some(viewer) = &mut self.viewer {
            viewer.set_message(message.into());
        }
        Response::Retouched
    }

    fn act(&mut self, mut action: Action) -> Response {
        match action {
            Action::Ask(Request::Leave) if self.has_panel() => {
                self.panel = None;
                self.log_panel = None;
                return Response::Retouched;
            }
            Action::Ask(Request::Leave) if self.list.is_none() => return Response::Quit,
            Action::Ask(Request::Leave) => action = Action::Ask(Request::Objects),
            Action::Ask(Request::Log) => {
                self.panel = None;
                self.log_panel = self.log_panel.is_none().then(LogPanel::default);
                return Response::Retouched;
            }
            Action::Ask(Request::Help | Request::Facts | Request::Objects) => self.log_panel = None,
            _ if self.log_panel.as_mut().is_some_and(|panel| panel.act(action)) => {
                return Response::Retouched;
            }
            _ => {}
        }
        let Some(viewer) = &mut self.viewer else {
            // Typed during the load, and kept for when it ends.
            self.config.keys.push(action);
            return Response::Changed;
        };
        if self.list.as_ref().is_some_and(|list| list.act(action, viewer)) {
            let hides = matches!(action, Action::Pause | Action::Ask(Request::ShowAlone));
            return if hides { Response::Changed } else { Response::Chosen };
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

    /// Whether any input is mostly points.
    pub fn shows_a_cloud(&self) -> bool {
        let objects = self.viewer.iter().flat_map(|viewer| &viewer.content().parts().objects);
        let mut inputs = objects.filter(|object| object.parent.is_none()).map(|input| input.counts);
        inputs.any(|counts| counts.points > counts.triangles + counts.segments)
    }

    pub fn activity(&self) -> Activity {
        match &self.viewer {
            None if self.status.stale.is_some() => Activity::Still,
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
        if let (Some(list), Some(viewer)) = (&mut self.list, &self.viewer) {
            let beside = Rect { x: picture.width, width: main.width - picture.width, ..main };
            list.draw(viewer, beside, &mut buffer);
        }
        if let (Some(panel), Some(viewer)) = (&mut self.panel, &self.viewer) {
            panel.draw(viewer, main, &mut buffer);
        }
        let glyphs = self.glyphs();
        if let Some(panel) = &mut self.log_panel {
            let warnings = self.viewer.iter().flat_map(Viewer::warnings).collect();
            panel.draw(&self.log, warnings, glyphs, main, &mut buffer);
        }
        self.draw_status_bar(layer.drawn.shows_the_scene || picture.is_empty(), &mut buffer);
        buffer
    }

    fn glyphs(&self) -> Glyphs {
        let of_viewer = self.viewer.as_ref().map(|viewer| &viewer.display().settings);
        of_viewer.unwrap_or(&self.config.settings.display).cells.glyphs
    }

    fn draw_status_bar(&self, shows_the_scene: bool, buffer: &mut Buffer) {
        let bar = Rect { y: self.main_area().height, height: 1, ..self.area };
        let name = &self.config.name;
        let feed = FeedState {
            status: &self.status,
            progress: &self.progress,
            wanted: self.pager.as_ref().map(Pager::wanted),
            said: self.log.entries().said,
            is_frozen: self.is_frozen,
            is_link_guessed: self.is_link_guessed,
        };
        let text = match (&self.prompt, &self.viewer) {
            (Some(prompt), _) => prompt.text(),
            (None, None) => status_bar::text_without_a_scene(name, feed),
            (None, Some(viewer)) => status_bar::text(viewer, name, feed, shows_the_scene),
        };
        let is_broken = self.status.page.as_ref().is_some_and(|page| page.error.is_some());
        if is_broken || self.viewer.as_ref().is_some_and(|viewer| viewer.message().is_some()) {
            status_bar::draw_whole(&text, self.glyphs(), bar, buffer);
        } else {
            status_bar::draw(&text, self.glyphs(), bar, buffer);
        }
    }
}

/// Saves what the terminal shows, in finer dots.
fn save_view(viewer: &mut Viewer) -> io::Result<PathBuf> {
    let shape = viewer.navigator().viewport().shape();
    let width =
        ((shape * SAVED_HEIGHT as f64) as usize).clamp(*SAVED_WIDTHS.start(), *SAVED_WIDTHS.end());
    let bytes = export::png(&viewer.picture(export::medium(width, SAVED_HEIGHT), Effort::FULL));
    viewer.display_mut().free_buffers();
    crate::file::write_numbered_png(&bytes?)
}
