//! The one function that applies commands.

use super::Viewer;
use super::navigator::Arrival;
use crate::error::{Error, Result};
use crate::scene::{Selection, spell_field};
use crate::state::{Change, Command, Move, Request, Topic, save_view};
use crate::text::{Named, printable};

impl Viewer {
    /// Applies a command, and leaves what it has to say as the message. A command that fails
    /// changes nothing. A request is handed back for the program to meet.
    pub(crate) fn apply(&mut self, command: Command) -> Result<Option<Request>> {
        let had_charts = self.state().numbers.has_charts();
        self.message = match command {
            Command::Set(change) if self.is_meant_for_a_step(&change) => {
                self.set(&change)?;
                Some("time is an animation's clock; `at t=TIME` goes to a step".into())
            }
            Command::Set(change) => {
                self.set(&change)?;
                // The status bar has notes of its own on sections, steps, faults and what is
                // hidden.
                (change.setting.topic != Topic::LookingCloser).then(|| printable(&change.line()))
            }
            Command::Show(setting) => Some(self.describe(setting)),
            Command::Cycle(name) => Some(self.cycle(name)?),
            Command::Toggle(names) => self.toggle(names)?,
            Command::TurnField(by) => Some(self.turn_field(by)),
            Command::TurnStep(by) => self.turn_step(by),
            Command::Move(action) => self.steer(action),
            Command::Inquire(inquiry) => self.inquire(inquiry),
            Command::DropProbe => Some(self.drop_probe()),
            Command::Profile => self.toggle_profile(),
            Command::Section(action) => {
                if self.content().chosen_cut().is_some() {
                    self.adopt_the_inside();
                }
                let pane = &mut self.pane;
                let section = &mut pane.state.filters.section;
                pane.section_keys.act(action, section, pane.navigator.pose(), &pane.derived.content)
            }
            Command::Pause => {
                self.common.clock.set_paused(!self.clock().is_paused());
                None
            }
            Command::Explain(text) => Some(text),
            Command::LoadView(path) => self.load_view(&path).map(|()| self.message.take())?,
            Command::SaveView(path) => {
                save_view(&self.this_view().view, &path)?;
                Some(printable(&format!("saved {}", path.display())))
            }
            Command::Ask(request) => {
                self.message = None;
                return Ok(Some(request));
            }
        };
        if let Some(medium) =
            self.medium.filter(|_| self.state().numbers.has_charts() != had_charts)
        {
            self.fit_to(medium);
        }
        // The next command may depend on where this one has put the camera.
        if self.pane.due.is_some() {
            self.poll();
            self.check_loaded_view(Arrival::Complete);
        }
        Ok(None)
    }

    /// Runs a line as the prompt would: `section z=0.2`, `field T`, `axes off` or
    /// `load-view a.view`. Every option of the program that is about the view has a command of the
    /// same name.
    ///
    /// ```
    /// let mut viewer = wirefly::Viewer::new(wirefly::Scene::read("cube", &b"box 0 0 0 1 1 1"[..])?);
    /// viewer.command("section z=0.2")?;
    /// viewer.command("section")?;
    /// assert_eq!(viewer.message(), Some("section z=0.2"));
    /// assert!(viewer.command("sectoin off").unwrap_err().to_string().contains("`section`"));
    /// # Ok::<(), wirefly::Error>(())
    /// ```
    ///
    /// A line that fails changes nothing. So does one that only a program can carry out, such as
    /// `q` or `w FILE`, which is an error too.
    pub fn command(&mut self, line: &str) -> Result<()> {
        let applied = Command::parse(line).and_then(|command| match command {
            Command::Ask(_) => Err(Error::new("the widget leaves this command to its program")),
            command => self.apply(command).map(drop),
        });
        applied.map_err(|error| error.in_command(line))
    }

    fn is_meant_for_a_step(&self, change: &Change) -> bool {
        change.setting.name == "time" && self.steps() > 0 && !self.content().is_animated()
    }

    pub(super) fn steer(&mut self, action: Move) -> Option<String> {
        // These moves need the scene as it is at this very moment.
        if matches!(action, Move::FrameAll | Move::OpeningView | Move::Look(_) | Move::NextUpAxis) {
            self.poll();
        }
        if action == Move::Spin && self.navigator().spin.is_none() {
            self.common.clock.set_paused(false);
        }
        self.pane.steer(action)
    }

    /// Returns the field that the state asks for, which a busy worker may not have come to yet.
    pub(super) fn wanted_field(&self) -> Option<Selection> {
        self.pane.order(&self.common).colors.field(self.content(), &self.pane.filters())
    }

    /// Moves `by` fields on, and says which field it has come to. The usual colours have a turn
    /// too, if they are not a field.
    fn turn_field(&mut self, by: isize) -> String {
        self.poll();
        let fields = self.content().field_infos();
        if fields.is_empty() {
            return "there are no fields".into();
        }
        let turns = fields.len() + usize::from(self.content().usual_field().is_none());
        let shown = self.wanted_field();
        let next = match shown.and_then(|it| fields.iter().position(|info| info.matches(&it.info)))
        {
            Some(place) => (place as isize + by).rem_euclid(turns as isize) as usize,
            None if by > 0 => 0,
            None => fields.len() - 1,
        };
        let info = fields.get(next);
        let message = info.map_or("field: none".into(), |info| {
            format!(
                "field {} of {}: {}, on {}",
                next + 1,
                fields.len(),
                info.name,
                info.location.name()
            )
        });
        let name =
            info.map(|it| spell_field(&Selection::whole(it), self.content().all_field_infos()));
        self.pane.is_field_by_key |= self.state().coloring.field.is_none();
        self.choose_field(name);
        message
    }
}
