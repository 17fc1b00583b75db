//! The step of a series that the state names. The program reads that step, and gives it to the viewer.

use super::Viewer;
use crate::error::Result;
use crate::load::{Step, nearest_in_time, usual_step};
use crate::state::{At, ValueKind, check_step};
use std::sync::Arc;

impl Viewer {
    /// Returns the number of steps, or zero if there is no series.
    pub(crate) fn steps(&self) -> usize {
        self.common.steps.len()
    }

    pub(crate) fn series(&self) -> Arc<[Step]> {
        self.common.steps.clone()
    }

    /// Says which steps there are at first. Fails if an option names one that is not there.
    pub(crate) fn open_steps(&mut self, steps: Arc<[Step]>) -> Result<()> {
        self.common.steps = steps;
        self.withdraw_misfits(|kind| kind == ValueKind::Step);
        // A folder that is watched may have no step yet, and then opens on its newest.
        self.pane.state.step.take_if(|at| *at == At::Last && self.common.steps.is_empty());
        self.pane.state.step = self.numbered(self.pane.state.step)?;
        Ok(())
    }

    /// Says that more steps may come.
    pub(crate) fn watch_steps(&mut self) {
        self.common.is_watched = true;
    }

    /// Follows a series that plays or grows by itself. `wanted` is counted from 1.
    pub(crate) fn follow_steps(&mut self, wanted: usize, steps: Arc<[Step]>) {
        self.pane.state.step = (!steps.is_empty()).then_some(At::Number(wanted));
        self.common.steps = steps;
    }

    /// Returns a step by its number. With none named, it is the one that the series opens on.
    pub(super) fn numbered(&self, at: Option<At>) -> Result<Option<At>> {
        let steps = &self.common.steps;
        let number = match (at, &self.common.inputs) {
            (None, _) if steps.is_empty() => return Ok(None),
            (Some(At::Number(number)), _) => number,
            (Some(At::Last), _) => steps.len(),
            (Some(At::Time(time)), Some(inputs)) if !steps.is_empty() => {
                nearest_in_time(steps, time, &inputs.options)? + 1
            }
            _ => usual_step(steps),
        };
        check_step(number, steps.len())?;
        Ok(Some(At::Number(number)))
    }

    /// Moves `by` steps on, or as far as there are.
    pub(super) fn turn_step(&mut self, by: isize) -> Option<String> {
        let Some(step) = self.state().step_number().filter(|_| self.steps() > 0) else {
            return check_step(1, 0).err().map(|error| error.brief());
        };
        let wanted = step.saturating_add_signed(by).clamp(1, self.steps());
        self.pane.state.step = Some(At::Number(wanted));
        (wanted == step).then(|| if by > 0 { "the last step" } else { "the first step" }.into())
    }
}
