//! Giving a viewer its documents, and keeping what it draws up to date with them.

use super::Viewer;
use super::clock::Clock;
use super::navigator::Arrival;
use super::pane::{Common, Due, Pane};
use super::terminal::Terminal;
use crate::camera::Viewport;
use crate::error::Result;
use crate::filter::Job;
use crate::load::Inputs;
use crate::stage::{Document, Faults, Held, Restretch, Shared};
use crate::state::{At, Change, Settings, ValueKind, ViewFile, ViewState};
use std::sync::Arc;

/// The state that a viewer starts with.
#[derive(Clone, Default)]
pub struct Opening {
    pub state: ViewState,
    pub terminal: Terminal,
    /// The saved view that some of the state is from. Its lines need not fit the scene.
    pub view_file: Option<ViewFile>,
    pub inputs: Option<Arc<Inputs>>,
}

impl Viewer {
    /// Returns a viewer that has no document yet.
    pub(crate) fn with(
        Opening { state, terminal, view_file, inputs }: Opening,
        viewport: Viewport,
    ) -> Self {
        let common = Common {
            document: Shared::default(),
            arrival: Arrival::Complete,
            steps: Arc::default(),
            is_watched: false,
            inputs: inputs.map(Shared::from),
            terminal,
            clock: Clock::starting_at(state.time.unwrap_or(0.0)),
        };
        Self::of_parts(Pane::new(state, viewport, &common), common, view_file)
    }

    /// Returns a viewer that shows the same, for an export to take to another thread.
    pub(crate) fn fork(&self) -> Self {
        Self { has_document: true, ..Self::of_parts(self.pane.fork(), self.common.clone(), None) }
    }

    fn of_parts(pane: Pane, common: Common, unchecked_view: Option<ViewFile>) -> Self {
        Self {
            common,
            pane,
            has_document: false,
            unchecked_view,
            view_warnings: Vec::new(),
            before_command: None,
            medium: None,
            margin: 0,
            message: None,
        }
    }

    /// Moves the filters to another thread, which calls `announce` when it has a result.
    pub(crate) fn start_worker(&mut self, announce: impl Fn() + Clone + Send + 'static) {
        self.pane.historian.start_thread(announce.clone());
        self.pane.runner.start_worker(announce);
    }

    /// Returns the job that reports the progress of filters that are run directly.
    pub(crate) fn job(&self) -> Arc<Job> {
        self.pane.runner.job()
    }

    /// Says what the worker is busy with.
    pub(crate) fn progress(&self) -> Option<String> {
        self.pane.runner.progress()
    }

    /// Replaces the document. It is drawn after the next [`Self::refresh`] that the stage can keep
    /// up with.
    pub(crate) fn set_document(&mut self, document: Document, arrival: Arrival) {
        if !std::mem::replace(&mut self.has_document, true) {
            self.pane.due = Some(Due::Place);
        } else if arrival == Arrival::Step && document.is_same_as(&self.common.document) {
            return;
        }
        self.common.arrival = self.pane.expect(arrival);
        self.common.document = Shared::new(document);
    }

    /// Returns whether the last document is the one that is drawn.
    pub(crate) fn shows_the_document(&self) -> bool {
        self.has_document && self.content().subject().document == self.common.document
    }

    /// Returns whether what is drawn is what the state asks for.
    pub(crate) fn is_settled(&self) -> bool {
        self.has_document && self.pane.is_settled(&self.common)
    }

    /// Asks the stage for the next frame's geometry. A worker is waited for only briefly.
    pub(crate) fn refresh(&mut self) -> bool {
        self.update(true)
    }

    /// Gives the worker any new order, and takes any result. Says whether the picture has changed.
    pub(crate) fn poll(&mut self) -> bool {
        self.update(false)
    }

    fn update(&mut self, for_a_frame: bool) -> bool {
        let mut has_changed = self.has_document && self.pane.refresh(&self.common, for_a_frame);
        if let Err(error) = self.take_back_a_misfit() {
            self.message = Some(error.brief());
            self.pane.refresh(&self.common, for_a_frame);
        }
        has_changed |= self.pane.refresh_history(&self.common);
        has_changed
    }

    /// Undoes the last command and fails, once the stage has found that it does not fit the data.
    pub(super) fn take_back_a_misfit(&mut self) -> Result<()> {
        let is_answered = self.derived().order.filters == self.state().filters;
        let Some((before, setting)) = self.before_command.take_if(|_| is_answered) else {
            return Ok(());
        };
        self.check_fit(setting).inspect_err(|_| self.pane.state.filters = before)
    }

    /// Fails if the stage has found that a setting does not fit the data. What does not fit one step
    /// of a series may fit another.
    fn check_fit(&self, setting: &str) -> Result<()> {
        let misfits = self.derived().misfits.iter().filter(|_| self.steps() <= 1);
        // Each definition is checked by its names, which tells it from the others.
        let mut of_data = misfits.filter(|misfit| misfit.setting != "let");
        of_data.find(|it| it.setting == setting).map_or(Ok(()), |it| Err(it.error.clone()))
    }

    /// Returns the mesh's faults, whether or not they are marked. It runs the stage directly.
    pub(crate) fn faults(&mut self) -> Arc<Faults> {
        let mut order = self.pane.order(&self.common);
        order.filters.marks_faults = true;
        self.pane.runner.run(&order).faults.expect("the order asks for them")
    }

    pub(crate) fn set_wants_statistics(&mut self, wants_statistics: bool) {
        self.pane.wants_statistics = wants_statistics;
    }

    /// Fails if an option names something that the scene does not have. A stream may yet bring an
    /// object.
    pub(crate) fn check(&mut self, arrival: Arrival) -> Result<()> {
        self.check_loaded_view(arrival);
        let names = self.names();
        let may_lack = |change: &Change| match change.setting.kind {
            ValueKind::Object => arrival == Arrival::Growing,
            kind => kind == ValueKind::Step,
        };
        let changes = Change::all_of(&self.settings());
        changes.iter().filter(|it| !may_lack(it)).try_for_each(|change| names.check(change))?;
        let mut complete = changes.iter().filter(|_| arrival != Arrival::Growing);
        complete.try_for_each(|change| self.check_fit(change.setting.name))
    }

    /// Takes back the lines of a saved view that do not fit the scene, once the view's step is
    /// shown.
    pub(crate) fn check_loaded_view(&mut self, arrival: Arrival) {
        if self.unchecked_view.is_none() || !self.pane.has_its_content(&self.common) {
            return;
        }
        self.withdraw_misfits(|kind| kind != ValueKind::Object || arrival != Arrival::Growing);
        self.unchecked_view = None;
        self.poll();
    }

    /// Checks the lines of the saved view that are of these kinds.
    pub(super) fn withdraw_misfits(&mut self, is_checked: impl Fn(ValueKind) -> bool) {
        let Some(mut file) = self.unchecked_view.take() else { return };
        let mut settings: Settings = self.settings();
        let names = self.names();
        let check = |it: &Change| match is_checked(it.setting.kind) {
            true => names.check(it).and_then(|()| self.check_fit(it.setting.name)),
            false => Ok(()),
        };
        let warnings = file.withdraw_misfits(&mut settings, check);
        self.unchecked_view = Some(file);
        if let Some(first) = warnings.first() {
            self.message = Some(first.clone());
            self.view_warnings.extend(warnings);
            self.pane.state = settings.view;
            self.pane.due = self.pane.due.or(Some(Due::PlaceIfFollowing));
        }
    }

    /// Readies the camera for a film of this many seconds, in which it may spin.
    pub(crate) fn prepare_film(&mut self, seconds: f64, spins: bool) {
        self.pane.navigator.framed_for = seconds;
        if spins && self.pane.navigator.spin.is_none() {
            self.pane.state.camera.spins = true;
            self.pane.navigator.set_spinning(true);
        }
        self.common.clock.set_paused(false);
        self.pane.due = self.pane.due.or(Some(Due::PlaceIfFollowing));
        self.refresh();
    }

    /// Shows a step of a series, and leaves room for it in the frame and in the range of colours.
    pub(crate) fn make_room_for(&mut self, document: Document) {
        self.pane.hold();
        self.pane.pin_section();
        self.pane.keep_inside();
        let before = self.pane.held.clone();
        self.pane.held = before.clone().map(|held| Held { ends: None, ..held });
        self.pane.state.step = document.step.map(At::Number);
        self.pane.restretch = Restretch::Never;
        self.common.arrival = Arrival::Widening;
        self.common.document = Shared::new(document);
        self.refresh();
        self.pane.hold();
        match (before, &mut self.pane.held) {
            (Some(before), Some(now)) if before.quantity == now.quantity => {
                let all = before.ends.into_iter().chain(now.ends);
                now.ends = all.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            }
            (Some(before), now) => *now = Some(before),
            (None, _) => {}
        }
    }
}
