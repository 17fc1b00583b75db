//! One picture of what is open: a state, a camera, what the stage has derived, and a renderer.

use super::charts::charts;
use super::clock::Clock;
use super::display::{Display, Effort};
use super::materials::Styling;
use super::navigator::{Arrival, Navigator};
use super::pointer::{Picked, Pointer};
use super::runner::Runner;
use super::section::{self, SectionKeys};
use super::setup::{Setup, Viewed};
use super::steering::{Steered, Steering};
use super::terminal::Terminal;
use crate::camera::Viewport;
use crate::cells::Colors;
use crate::load::{Inputs, Step};
use crate::picture::{ColorMap, Medium, Picture};
use crate::scene::{ObjectId, Visibility};
use crate::stage::{
    ColorOrder, Content, Derived, Document, Held, Historian, History, HistoryOrder, Inside, Order,
    Question, Restretch, Shared, Subject,
};
use crate::state::{Filters, Move, ViewState};
use std::sync::Arc;

/// The state that all the panes of a viewer share.
#[derive(Clone)]
pub struct Common {
    /// The newest document. A pane shows it once the stage has caught up.
    pub document: Shared<Document>,
    pub arrival: Arrival,
    /// The steps of the series. The list is empty if there is none.
    pub steps: Arc<[Step]>,
    /// Whether more steps may come.
    pub is_watched: bool,
    pub inputs: Option<Shared<Inputs>>,
    pub terminal: Terminal,
    pub clock: Clock,
}

/// The move that the camera is to make once the stage has made the content that it needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// The camera is placed as the settings say.
    Place,
    /// The camera is placed as the settings say, unless the user has steered it meanwhile.
    PlaceIfFollowing,
    FrameAll,
}

pub struct Pane {
    pub state: ViewState,
    /// The stage's result that is drawn. It lags behind the state while a worker is busy.
    pub derived: Derived,
    pub runner: Runner,
    pub historian: Historian,
    /// The history as far as it has been read, if one is asked for.
    pub history: Option<Arc<History>>,
    pub navigator: Navigator,
    pub steering: Steering,
    pub pointer: Pointer,
    pub section_keys: SectionKeys,
    pub display: Display,
    pub held: Option<Held>,
    /// The way of showing a solid that an earlier step has chosen.
    pub kept_inside: Option<Inside>,
    /// Whether a key chose the field, which leaves the view free to open a solid.
    pub is_field_by_key: bool,
    pub restretch: Restretch,
    pub due: Option<Due>,
    pub wants_statistics: bool,
    /// The object that is shown alone, and what was shown before.
    pub alone: Option<(ObjectId, Visibility)>,
}

impl Pane {
    /// Creates a pane. The document should be empty, since the stage runs on it at once.
    pub fn new(state: ViewState, viewport: Viewport, common: &Common) -> Self {
        let mut runner = Runner::default();
        let derived = runner.run(&first_order(&state, common));
        let mut navigator = Navigator::new(viewport);
        navigator.restart_at(common.clock.start());
        navigator.set_spinning(state.camera.spins);
        Self::with(state, derived, runner, navigator)
    }

    /// Returns a pane that shows the same, and that runs its stage directly.
    pub fn fork(&self) -> Self {
        let Self { state, derived, runner, navigator, held, restretch, due, .. } = self;
        let fork = Self::with(state.clone(), derived.clone(), runner.fork(), navigator.clone());
        Self {
            historian: self.historian.fork(),
            held: held.clone(),
            kept_inside: self.kept_inside.clone(),
            is_field_by_key: self.is_field_by_key,
            restretch: *restretch,
            due: *due,
            ..fork
        }
    }

    fn with(state: ViewState, derived: Derived, runner: Runner, navigator: Navigator) -> Self {
        Self {
            state,
            derived,
            runner,
            historian: Historian::default(),
            history: None,
            navigator,
            steering: Steering::default(),
            pointer: Pointer::default(),
            section_keys: SectionKeys::default(),
            display: Display::default(),
            held: None,
            kept_inside: None,
            is_field_by_key: false,
            restretch: Restretch::Always,
            due: None,
            wants_statistics: false,
            alone: None,
        }
    }

    pub fn content(&self) -> &Content {
        &self.derived.content
    }

    pub fn viewed(&self) -> Viewed<'_> {
        Viewed { state: &self.state, content: self.content() }
    }

    pub fn setup(&self) -> Setup<'_> {
        self.navigator.setup(self.viewed())
    }

    /// Returns the camera, beside what it needs in order to move.
    pub fn camera_mut(&mut self) -> (&mut Navigator, Viewed<'_>) {
        (&mut self.navigator, Viewed { state: &self.state, content: &self.derived.content })
    }

    pub fn styling<'a>(&'a self, terminal: &'a Terminal) -> Styling<'a> {
        Styling { state: &self.state, derived: &self.derived, terminal }
    }

    /// Returns what the stage must make for the state as it is now.
    pub fn order(&self, common: &Common) -> Order {
        let mut order = first_order(&self.state, common);
        order.restretch = self.restretch;
        order.colors.held.clone_from(&self.held);
        order.wants_statistics = self.wants_statistics;
        if self.may_open_inside() {
            order.inside.clone_from(&self.kept_inside);
        }
        order
    }

    /// Returns whether no setting says how to show a solid. Whoever names a field gets it on the skin.
    pub fn may_open_inside(&self) -> bool {
        self.state.leaves_the_inside_open()
            && (self.state.coloring.field.is_none() || self.is_field_by_key)
    }

    /// Returns the filters in force, with any way of opening a solid stated in them.
    pub fn filters(&self) -> Filters {
        let inside = if self.may_open_inside() { &self.derived.inside } else { &Inside::Skin };
        inside.stated_in(self.state.filters.clone())
    }

    /// Returns whether what is drawn is what the state asks for. An animation may still be at an
    /// earlier moment.
    pub fn is_settled(&self, common: &Common) -> bool {
        let order = Order { seconds: self.derived.order.seconds, ..self.order(common) };
        order == self.derived.order && self.has_its_content(common)
    }

    /// Returns whether the content is of the step, the objects, the stretch and the filters that the
    /// state asks for.
    pub fn has_its_content(&self, common: &Common) -> bool {
        let is_at_its_step =
            common.steps.is_empty() || common.document.step == self.state.step_number();
        is_at_its_step
            && self.derived.order.filters == self.state.filters
            && *self.content().subject() == subject(&self.state, common)
    }

    /// Asks the stage for what the state needs, and takes what is ready. Says whether anything has
    /// changed.
    pub fn refresh(&mut self, common: &Common, for_a_frame: bool) -> bool {
        let order = self.order(common);
        let old = self.runner.update(&mut self.derived, order, for_a_frame);
        let has_changed = old.is_some();
        let scale = self.derived.scale.as_ref();
        self.navigator.has_color_bar = scale.is_some_and(|scale| scale.classes().is_empty());
        if let Some(old) = old {
            if old.order.subject.document != self.derived.order.subject.document
                && !self.is_to_be_placed()
            {
                self.follow_document(&old.content, common.arrival);
            }
            self.runner.discard(old);
        }
        let Some(due) = self.due.filter(|_| self.has_its_content(common)) else {
            return has_changed;
        };
        if self.is_to_be_placed() {
            let (navigator, viewed) = self.camera_mut();
            navigator.place(viewed);
        } else if due == Due::FrameAll {
            self.steering.forget_framing();
            self.steer(Move::FrameAll);
            self.steering.forget_framing();
        }
        self.due = None;
        true
    }

    /// Asks for the history that the stage's last result needs. Says whether it has changed.
    pub fn refresh_history(&mut self, common: &Common) -> bool {
        let is_wanted = self.derived.order.numbers.has_history && !common.steps.is_empty();
        // A broken step has no field, and must not end the history of the others.
        let before = || Some(self.history.as_ref()?.question.clone());
        let question = is_wanted.then(|| Question::of(&self.derived).or_else(before)).flatten();
        let order = question.zip(common.inputs.clone()).map(|(question, inputs)| {
            let document = self.content().subject().document.clone();
            HistoryOrder { question, steps: common.steps.clone(), inputs, document }
        });
        let history = self.historian.update(order, &self.runner.job());
        let before = std::mem::replace(&mut self.history, history);
        before.as_ref().map(Arc::as_ptr) != self.history.as_ref().map(Arc::as_ptr)
    }

    /// Returns the part of a medium that is left for the scene.
    pub fn scene_medium(&self, medium: Medium) -> Medium {
        if self.state.numbers.has_charts() { medium.above_charts() } else { medium }
    }

    /// Gets ready for another document. Returns how that is to be taken, given what has been shown
    /// so far.
    pub fn expect(&mut self, arrival: Arrival) -> Arrival {
        let arrival = match arrival {
            // The steps so far have been broken or empty, or the user has asked to start afresh.
            Arrival::Step if !has_had_size(self.content()) || self.is_to_be_placed() => {
                Arrival::Complete
            }
            arrival => arrival,
        };
        if arrival == Arrival::Step {
            self.hold();
        }
        if matches!(arrival, Arrival::Step | Arrival::Reloaded) {
            self.pin_section();
            self.keep_inside();
        }
        self.restretch = match arrival {
            _ if self.is_to_be_placed() => Restretch::Always,
            _ if !self.navigator.follows_the_scene() => Restretch::Never,
            Arrival::Reloaded | Arrival::Step | Arrival::Widening => Restretch::Never,
            Arrival::Growing => Restretch::IfFarOut,
            Arrival::Complete => Restretch::Always,
        };
        arrival
    }

    /// Keeps the field and its range as they are shown now, for the steps to come. A range that is
    /// about to be replaced, or one that a setting states, is not kept.
    pub fn hold(&mut self) {
        let colors = &self.derived.order.colors;
        let is_current = colors.coloring == self.state.coloring && colors.held == self.held;
        if let Some(scale) = self.derived.scale.as_ref().filter(|_| is_current) {
            let held = Held::of(scale);
            self.held =
                Some(Held { ends: held.ends.filter(|_| colors.coloring.range.is_none()), ..held });
        }
    }

    /// Keeps to the present way of showing a solid, unless there has been no field to judge by.
    pub fn keep_inside(&mut self) {
        if self.derived.order.inside.is_none() && self.derived.field().is_some() {
            self.kept_inside = Some(self.derived.inside.clone());
        }
    }

    pub fn pin_section(&mut self) {
        section::pin(&mut self.state.filters.section, &self.derived.content);
    }

    /// Moves the camera for a key, and returns what to tell the user.
    pub fn steer(&mut self, action: Move) -> Option<String> {
        if action == Move::FrameAll {
            self.held = None;
        }
        let Self { navigator, state, derived, .. } = self;
        self.steering.act(action, Steered { navigator, state, content: &derived.content })
    }

    pub fn picture<'a>(
        &'a mut self,
        terminal: &'a Terminal,
        medium: Medium,
        effort: Effort<'a>,
    ) -> Picture<'a> {
        let viewport = self.scene_medium(medium).viewport;
        let Self { state, derived, navigator, display, history, .. } = self;
        let setup = navigator.setup(Viewed { state, content: &derived.content });
        let setup = Setup { viewport, lettering: medium.lettering, ..setup };
        display.charts = charts(state, derived, history.as_deref());
        display.picture(
            &setup,
            Styling { state, derived, terminal },
            navigator.pose(),
            medium,
            effort,
        )
    }

    /// Returns what is in the cell whose top left dot this is.
    pub fn pick(&mut self, terminal: &Terminal, dot: [usize; 2]) -> Option<Picked> {
        let Self { state, derived, navigator, display, .. } = self;
        let setup = navigator.setup(Viewed { state, content: &derived.content });
        display.pick(&setup, Styling { state, derived, terminal }, navigator.pose(), dot)
    }

    fn is_to_be_placed(&self) -> bool {
        match self.due {
            Some(Due::Place) => true,
            Some(Due::PlaceIfFollowing) => self.navigator.follows_the_scene(),
            Some(Due::FrameAll) | None => false,
        }
    }

    fn follow_document(&mut self, old: &Content, arrival: Arrival) {
        let is_fresh = !has_had_size(old)
            || old.hints() != self.content().hints()
            || old.stretch() != self.content().stretch();
        let (navigator, viewed) = self.camera_mut();
        navigator.follow_scene(viewed, arrival, is_fresh);
    }
}

fn has_had_size(content: &Content) -> bool {
    !content.seen().is_empty() && content.seen().radius() > 0.0
}

fn subject(state: &ViewState, common: &Common) -> Subject {
    Subject {
        document: common.document.clone(),
        visibility: state.visibility.clone(),
        scaling: state.camera.scaling(),
        start: common.clock.start(),
    }
}

/// Returns the order of a pane that remembers nothing.
fn first_order(state: &ViewState, common: &Common) -> Order {
    let Common { document, terminal, clock, .. } = common;
    Order {
        subject: subject(state, common),
        restretch: Restretch::Always,
        seconds: if document.is_animated() { clock.time() } else { clock.start() },
        filters: state.filters.clone(),
        numbers: state.numbers.clone(),
        inside: Some(Inside::Skin),
        inputs: common.inputs.clone(),
        colors: ColorOrder {
            coloring: state.coloring.clone(),
            held: None,
            up: state.camera.up,
            ceiling: state.camera.ceiling(),
            has_colors: terminal.cells().colors != Colors::Never,
            is_diverging: state.look.color_map == ColorMap::Coolwarm,
        },
        wants_statistics: false,
        is_split: state.camera.is_split,
    }
}
