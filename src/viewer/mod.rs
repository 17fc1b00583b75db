//! Everything between a command and a picture. The terminal view, printed frames, exports and the
//! widget are all this one viewer. It holds what is open, and a pane that shows it.

mod axis_box;
mod captions;
mod charts;
mod choosing;
mod clock;
mod commands;
mod control;
mod display;
pub mod facts;
mod first_view;
mod focus;
mod framing;
mod frustums;
mod ground;
mod inside_keys;
mod journal;
mod materials;
mod mouse;
mod navigator;
mod notices;
mod numbers;
mod opening;
mod paging;
mod pane;
mod pointer;
mod probing;
mod readings;
pub mod reports;
#[cfg(test)]
mod route_tests;
mod runner;
mod section;
mod settings;
mod setup;
mod steering;
mod terminal;
#[cfg(test)]
mod tests;
mod this_view;
mod tiling;
mod vantage;
mod widget;

pub use control::{Camera, Pick, Plane};
pub use display::Effort;
pub use materials::{Material, Materials};
pub use navigator::Arrival;
pub use opening::Opening;
pub use section::spelled as spelled_section;
pub use terminal::Terminal;

use crate::camera::{Event, Recording};
use crate::cells::{self, CELL, ShadedCells};
use crate::picture::{Eye, Medium, Picture, Surfaces};
use crate::render::Anchor;
use crate::scene::Style;
use crate::stage::{Content, Derived, History};
use crate::state::{Filters, Names, ViewFile, ViewState};
use clock::Clock;
use navigator::Navigator;
use pane::{Common, Pane};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use setup::Setup;

/// The most cells in a frame. Its dots still fit the renderer's 16 bits an axis, and memory.
pub const LARGEST_FRAME: Size = Size::new(2000, 1000);
/// The frame's size where nothing says how large the terminal is.
pub const USUAL_FRAME: Size = Size::new(80, 24);

/// A view of a [`Scene`](crate::Scene) that takes keys and the mouse, and draws itself as a ratatui
/// widget.
///
/// ```
/// use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
/// use wirefly::crossterm::event::{Event, KeyCode};
/// use wirefly::{Scene, Viewer};
///
/// let mut viewer = Viewer::new(Scene::read("cube", "box 0 0 0 1 1 1".as_bytes())?);
/// let area = Rect::new(0, 0, 40, 12);
/// let mut before = Buffer::empty(area);
/// viewer.render(area, &mut before);
///
/// assert!(viewer.handle_event(&Event::Key(KeyCode::Left.into())));
/// let mut after = Buffer::empty(area);
/// viewer.render(area, &mut after);
/// assert_ne!(before, after);
/// # Ok::<(), wirefly::Error>(())
/// ```
pub struct Viewer {
    common: Common,
    pane: Pane,
    /// Whether the viewer has been given a document.
    has_document: bool,
    /// A saved view whose names have yet to be held against the scene.
    unchecked_view: Option<ViewFile>,
    /// The warnings about the lines of the last saved view that did not apply.
    view_warnings: Vec<String>,
    /// The filters before the last command, which come back if the stage finds that it does not fit.
    before_command: Option<(Filters, &'static str)>,
    /// The medium that the camera was last fitted to.
    medium: Option<Medium>,
    /// The columns that a panel has taken from the picture.
    margin: u16,
    /// The message from the last command.
    message: Option<String>,
}

/// The facts about a picture that has been drawn.
#[derive(Clone, Copy)]
pub struct Drawn {
    pub shows_the_scene: bool,
    /// Whether a picture drawn with full effort would differ.
    pub is_rough: bool,
}

impl Drawn {
    pub(crate) fn of(picture: &Picture) -> Self {
        // A probe's mark covers the point that it is on.
        let has_marks = |eye: &Eye| eye.frame.anchors.iter().any(Anchor::is_of_a_callout);
        Self {
            shows_the_scene: picture
                .eyes
                .iter()
                .any(|eye| eye.frame.shows_the_scene() || has_marks(eye)),
            is_rough: picture.look.saves_bytes
                || picture.medium.coarseness > 1
                || picture.eyes.iter().any(|eye| eye.frame.is_rough),
        }
    }
}

impl Viewer {
    pub(crate) fn state(&self) -> &ViewState {
        &self.pane.state
    }

    pub(crate) fn derived(&self) -> &Derived {
        &self.pane.derived
    }

    pub(crate) fn content(&self) -> &Content {
        self.pane.content()
    }

    pub(crate) fn history(&self) -> Option<&History> {
        self.pane.history.as_deref()
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.common.clock
    }

    pub(crate) fn terminal(&self) -> &Terminal {
        &self.common.terminal
    }

    pub(crate) fn terminal_mut(&mut self) -> &mut Terminal {
        &mut self.common.terminal
    }

    pub(crate) fn navigator(&self) -> &Navigator {
        &self.pane.navigator
    }

    pub(crate) fn setup(&self) -> Setup<'_> {
        self.pane.setup()
    }

    pub(crate) fn names(&self) -> Names<'_> {
        let content = self.content();
        let steps = self.steps();
        Names {
            fields: content.file().all_field_infos(),
            definitions: &self.state().filters.definitions.0,
            objects: &content.parts().objects,
            steps,
            is_watched: self.common.is_watched,
            has_quality: content.file().may_have_quality(),
        }
    }

    pub(crate) fn style(&self) -> Style {
        self.pane.styling(self.terminal()).style()
    }

    /// Returns the materials that the fill resolves to.
    pub(crate) fn materials(&self) -> Materials {
        self.pane.styling(self.terminal()).materials()
    }

    pub(crate) fn is_ceiling_cut(&self) -> bool {
        self.setup().cut_seen_from(self.navigator().pose()).is_some()
    }

    pub(crate) fn set_message(&mut self, message: impl Into<Option<String>>) {
        self.message = message.into();
    }

    pub(crate) fn start_recording(&mut self) {
        self.pane.navigator.journal.start_recording();
    }

    /// Returns the movements since the last call, each after its time.
    pub(crate) fn take_events(&mut self) -> Vec<(f64, Event)> {
        self.pane.navigator.journal.take_events()
    }

    pub(crate) fn replay(&mut self, recording: Recording) {
        let (navigator, viewed) = self.pane.camera_mut();
        navigator.replay(viewed, recording);
    }

    /// Returns the present pose's picture, in a medium of any size.
    pub(crate) fn picture<'a>(&'a mut self, medium: Medium, effort: Effort<'a>) -> Picture<'a> {
        // A view with a worker is brought up to date before its frame is planned.
        if !self.pane.runner.has_worker() {
            self.refresh();
        }
        self.pane.picture(&self.common.terminal, medium, effort)
    }

    /// Makes the camera frame this area, and the mouse act in it. Returns the area's medium for
    /// dots.
    pub(crate) fn occupy(&mut self, area: Rect) -> Medium {
        let medium = self.terminal().cells().medium(area);
        let rows = self.pane.scene_medium(medium).viewport.height / CELL[1];
        self.pane.pointer.area = Rect { height: rows as u16, ..area };
        self.fit_to(medium);
        medium
    }

    /// Makes the camera frame this medium.
    pub(crate) fn fit_to(&mut self, medium: Medium) {
        self.medium = Some(medium);
        let medium = self.pane.scene_medium(medium);
        let (navigator, viewed) = self.pane.camera_mut();
        navigator.resize(viewed, medium);
    }

    /// Says how many columns a panel has taken, which "this view" gives back to the picture.
    pub(crate) fn set_margin(&mut self, columns: u16) {
        self.margin = columns;
    }

    /// Occupies an area whose cells are blank, and draws in it.
    pub(crate) fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        shaded_cells: &mut ShadedCells,
        material: Material,
        effort: Effort,
    ) -> Drawn {
        let format = self.terminal().cells();
        let surfaces =
            if material == Material::Dots { Surfaces::Stippled } else { Surfaces::InCells };
        let medium = Medium { surfaces, ..self.occupy(area) };
        let picture = self.picture(medium, effort);
        cells::draw(&picture, format, area, buffer, shaded_cells);
        Drawn::of(&picture)
    }
}

impl std::fmt::Debug for Viewer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Viewer")
            .field("scene", self.content().scene())
            .finish_non_exhaustive()
    }
}
