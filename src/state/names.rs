//! The fields, objects and steps of what is open, which settings refer to by name.

use super::change::Change;
use super::syntax::ValueKind;
use crate::error::{Error, Result};
use crate::scene::{FieldInfo, Object, Pattern, select_field};
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    pub fields: &'a [Arc<FieldInfo>],
    pub objects: &'a [Object],
    /// The number of steps, or zero if there is no series.
    pub steps: usize,
}

impl Names<'_> {
    /// Fails if the change names something that is not there.
    pub fn check(&self, change: &Change) -> Result<()> {
        let Some(value) = &change.value else { return Ok(()) };
        match change.setting.kind {
            ValueKind::Field => select_field(value, self.fields).map(drop),
            ValueKind::Object => Pattern::new(value).check(self.objects),
            ValueKind::Step => {
                value.parse().map_or(Ok(()), |number| check_step(number, self.steps))
            }
            ValueKind::Flag | ValueKind::Choice | ValueKind::Numbers => Ok(()),
        }
    }
}

/// Fails unless there is a step of this number, counted from 1.
pub fn check_step(number: usize, steps: usize) -> Result<()> {
    match steps {
        0 => Err(Error::new("there are no steps").hint("see --each")),
        _ if number > steps => {
            Err(Error::new(format!("there is no step {number}; the last is {steps}")))
        }
        _ => Ok(()),
    }
}
