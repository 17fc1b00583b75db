//! Everything between a key and a picture. The terminal view, printed frames, exports and the
//! widget are all this one viewer. Its parts each own their state, and it only passes between them.

mod actions;
mod appearance;
mod axis_box;
mod bindings;
mod callouts;
mod choosing;
mod clock;
mod coloring;
mod content;
mod control;
mod display;
pub mod facts;
mod fill;
mod first_view;
mod framing;
mod ground;
mod journal;
mod keyboard;
mod navigator;
mod notices;
mod pointer;
pub mod reports;
mod section;
mod settings;
mod setup;
#[cfg(test)]
mod tests;
mod vantage;
mod widget;

pub use actions::{Action, CameraAction, Direction, Request};
pub use bindings::{BINDINGS, action_for, parse_keys};
pub use coloring::{FieldChoice, FieldSettings};
pub use content::Snapshot;
pub use control::{Camera, Pick, Plane};
pub use display::Effort;
pub use fill::{Fill, Material, Materials};
pub use navigator::Arrival;
pub use section::Section;
pub use settings::{
    CameraSettings, Ceiling, DEFAULT_SPIN_RATE, DEFAULT_TURN, DisplaySettings, Mode, Settings,
};

use crate::camera::{Event, Recording, Viewport};
use crate::cells::{self, ShadedCells};
use crate::error::Result;
use crate::picture::{Medium, Picture, Surfaces};
use crate::scene::{ObjectId, Visibility};
use clock::Clock;
use content::{Content, Restretch};
use crossterm::event::MouseEvent;
use display::Display;
use keyboard::Keyboard;
use navigator::Navigator;
use pointer::{Gesture, Picked, Pointer};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use setup::Setup;

/// In cells. Its dots still fit the renderer's 16 bits an axis, and memory.
pub const LARGEST_FRAME: Size = Size::new(2000, 1000);
/// For where nothing says how large the terminal is.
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
    content: Content,
    clock: Clock,
    navigator: Navigator,
    display: Display,
    keyboard: Keyboard,
    pointer: Pointer,
    /// The object that is shown alone, and what was shown before.
    alone: Option<(ObjectId, Visibility)>,
    /// What the last action has to say.
    message: Option<String>,
}

/// What there is to know about a picture that has been drawn.
#[derive(Clone, Copy)]
pub struct Drawn {
    pub shows_the_scene: bool,
    /// Whether one drawn with full effort would differ.
    pub is_rough: bool,
}

impl Drawn {
    pub(crate) fn of(picture: &Picture) -> Self {
        Self {
            shows_the_scene: picture.eyes.iter().any(|eye| eye.frame.shows_the_scene()),
            is_rough: picture.look.saves_bytes
                || picture.medium.coarseness > 1
                || picture.eyes.iter().any(|eye| eye.frame.is_rough),
        }
    }
}

impl Viewer {
    /// `snapshot` is of the moment that the settings start at.
    pub(crate) fn with(snapshot: Snapshot, settings: Settings, viewport: Viewport) -> Self {
        let mut display = Display::new(&settings);
        let content = Content::new(snapshot, settings.scaling(), settings.visibility.clone());
        let clock = Clock::starting_at(settings.time);
        if content.is_animated() {
            display.section.pin(&content);
        }
        Self {
            navigator: Navigator::new(settings.camera, &content, &clock, viewport),
            content,
            clock,
            display,
            keyboard: Keyboard::default(),
            pointer: Pointer::default(),
            alone: None,
            message: None,
        }
    }

    pub(crate) fn content(&self) -> &Content {
        &self.content
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.clock
    }

    pub(crate) fn navigator(&self) -> &Navigator {
        &self.navigator
    }

    pub(crate) fn display(&self) -> &Display {
        &self.display
    }

    pub(crate) fn display_mut(&mut self) -> &mut Display {
        &mut self.display
    }

    pub(crate) fn setup(&self) -> Setup<'_> {
        self.navigator.setup(&self.content)
    }

    /// Fails if the settings name something that the scene does not have. A stream may yet bring an object.
    pub(crate) fn check(&self, arrival: Arrival) -> Result<()> {
        if arrival != Arrival::Growing {
            self.content.visibility().check(&self.content.parts().objects)?;
        }
        if self.content.parts().list.is_empty() && self.content.visibility().can_hide() {
            return Ok(());
        }
        self.display.coloring.check(&self.content)
    }

    /// What the fill comes to.
    pub(crate) fn materials(&self) -> Materials {
        self.display.materials(&self.setup())
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        notices::warnings(self)
    }

    pub(crate) fn is_ceiling_cut(&self) -> bool {
        self.setup().cut_seen_from(self.navigator.pose()).is_some()
    }

    pub(crate) fn set_message(&mut self, message: String) {
        self.message = Some(message);
    }

    /// Returns the old scene, which may be slow to free.
    pub(crate) fn change_scene(&mut self, snapshot: Snapshot, mut arrival: Arrival) -> Snapshot {
        let seen = self.content.seen();
        let had_size = !seen.is_empty() && seen.radius() > 0.0;
        match arrival {
            // The steps so far have been broken or empty.
            Arrival::Step if !had_size => arrival = Arrival::Complete,
            Arrival::Step => self.display.hold(&self.navigator.setup(&self.content)),
            Arrival::Reloaded => self.display.section.pin(&self.content),
            Arrival::Growing | Arrival::Complete => {}
        }
        let stretch = self.content.stretch();
        let restretch = match arrival {
            _ if !self.navigator.follows_the_scene() => Restretch::Never,
            Arrival::Reloaded | Arrival::Step => Restretch::Never,
            Arrival::Growing => Restretch::IfFarOut,
            Arrival::Complete => Restretch::Always,
        };
        let old = self.content.replace(snapshot, restretch);
        let is_fresh = !had_size
            || old.scene.hints != *self.content.hints()
            || stretch != self.content.stretch();
        self.navigator.follow_scene(&self.content, arrival, is_fresh);
        old
    }

    /// Shows a step of a series, and leaves room for it in the frame and in the range of colours.
    pub(crate) fn make_room_for(&mut self, snapshot: Snapshot) {
        self.display.hold(&self.navigator.setup(&self.content));
        self.content.replace(snapshot, Restretch::Never);
        self.navigator.follow_scene(&self.content, Arrival::Growing, false);
        self.display.widen_range(&self.navigator.setup(&self.content));
    }

    pub(crate) fn start_recording(&mut self) {
        self.navigator.journal.start_recording();
    }

    /// The movements since the last call, each after its time.
    pub(crate) fn take_events(&mut self) -> Vec<(f64, Event)> {
        self.navigator.journal.take_events()
    }

    pub(crate) fn replay(&mut self, recording: Recording) {
        self.navigator.replay(&self.content, recording);
    }

    /// A [`Request`] is the caller's to meet, and here only clears the message.
    pub(crate) fn act(&mut self, action: Action) {
        self.message = match action {
            Action::Camera(action) => self.steer(action),
            Action::Display(action) => self.display.act(action, &self.content),
            Action::Section(action) => {
                self.display.section.act(action, self.navigator.pose(), &self.content)
            }
            Action::Pause => {
                self.clock.set_paused(!self.clock.is_paused());
                None
            }
            Action::Ask(_) => None,
        };
    }

    fn steer(&mut self, action: CameraAction) -> Option<String> {
        if action.frames_the_scene() {
            self.content.bring_to(self.clock.time());
        }
        if action == CameraAction::FrameAll {
            self.display.coloring.release();
        }
        if action == CameraAction::Spin && self.navigator.spin.is_none() {
            self.clock.set_paused(false);
        }
        self.keyboard.act(action, &mut self.navigator, &self.content)
    }

    /// Says whether the event was the viewer's.
    pub(crate) fn mouse(&mut self, event: &MouseEvent) -> bool {
        match self.pointer.handle(event, self.clock.uptime(), &mut self.navigator, &self.content) {
            Gesture::Ignored => return false,
            Gesture::Handled => {}
            Gesture::Zoom(direction) => self.act(Action::Camera(CameraAction::Zoom(direction))),
            Gesture::Click { dot, is_double } => self.message = Some(self.click(dot, is_double)),
        }
        true
    }

    /// What is in the cell whose top left dot this is.
    fn pick_at(&mut self, dot: [usize; 2]) -> Option<Picked> {
        self.content.bring_to(self.clock.time());
        self.display.pick(&self.navigator.setup(&self.content), self.navigator.pose(), dot)
    }

    fn click(&mut self, dot: [usize; 2], is_double: bool) -> String {
        match self.pick_at(dot) {
            Some(picked) if is_double => {
                self.pointer.centre_on(picked.position, &mut self.navigator, &self.content)
            }
            Some(picked) => {
                if self.display.chosen.is_some() && picked.object.is_some() {
                    self.choose(picked.object);
                }
                self.pointer.measure(&picked, self.navigator.pose(), &self.content)
            }
            None => "nothing there".into(),
        }
    }

    /// The present pose's picture, in a medium of any size.
    pub(crate) fn picture<'a>(&'a mut self, medium: Medium, effort: Effort<'a>) -> Picture<'a> {
        self.content.bring_to(self.clock.time());
        let setup = Setup { viewport: medium.viewport, ..self.navigator.setup(&self.content) };
        self.display.picture(&setup, self.navigator.pose(), medium, effort)
    }

    /// From now on the camera frames this area, and the mouse is in it. Returns its medium for dots.
    pub(crate) fn occupy(&mut self, area: Rect) -> Medium {
        let medium = self.display.settings.cells.medium(area);
        self.pointer.area = area;
        self.navigator.resize(&self.content, medium.viewport);
        medium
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
        let format = self.display.settings.cells;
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
            .field("scene", self.content.scene())
            .finish_non_exhaustive()
    }
}
