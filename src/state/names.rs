//! The fields, objects and steps of what is open, which settings refer to by name.

use super::change::Change;
use super::syntax::ValueKind;
use super::view_state::Settings;
use crate::error::{Error, Result};
use crate::scene::{FieldInfo, Object, Pattern, VectorField, select_field};
use crate::world::Definition;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    /// The fields of the file.
    pub fields: &'a [Arc<FieldInfo>],
    pub definitions: &'a [Definition],
    pub objects: &'a [Object],
    /// The number of steps, or zero if there is no series.
    pub steps: usize,
    /// Whether more steps may come.
    pub is_watched: bool,
    /// Whether there is a field `quality` to be had, beside the file's own.
    pub has_quality: bool,
}

impl Names<'_> {
    /// Returns the file's fields and those that are defined.
    pub fn all_fields(&self) -> Vec<Arc<FieldInfo>> {
        let mut fields = self.fields.to_vec();
        fields.extend(self.has_quality.then(FieldInfo::quality));
        for definition in self.definitions {
            // One that does not fit the file is left out.
            let _ = definition.declare(&mut fields, 0.0);
        }
        fields
    }

    /// Fails if the change names something that is not there.
    pub fn check(&self, change: &Change) -> Result<()> {
        let Some(value) = &change.value else { return Ok(()) };
        let mut settings = Settings::default();
        change.apply_alone(&mut settings)?;
        let step = settings.view.step_number();
        if settings.view.numbers.has_history {
            self.check_history()?;
        }
        let filters = settings.view.filters;
        let is_a_field = |name: &String| select_field(name, &self.all_fields()).map(drop);
        let is_a_vector = |name: &String| VectorField::select(name, &self.all_fields()).map(drop);
        match change.setting.kind {
            ValueKind::Field => is_a_field(value),
            ValueKind::Vector => {
                filters.arrows.iter().chain(&filters.streamlines).try_for_each(is_a_vector)
            }
            ValueKind::Levels => {
                filters.iso.iter().flat_map(|iso| &iso.field).try_for_each(is_a_field)
            }
            // Only the stage knows whether the model is flat, and so can be raised by a scalar.
            ValueKind::Displacement => filters.warp.map_or(Ok(()), |warp| {
                is_a_field(&warp.field).or_else(|_| is_a_vector(&warp.field))
            }),
            ValueKind::Expression => filters
                .condition
                .map_or(Ok(()), |condition| condition.operands(&self.all_fields(), 0.0).map(drop)),
            ValueKind::Definition => filters.definitions.0.iter().try_for_each(|new| {
                let before = self.definitions.iter().take_while(|own| own.name != new.name).count();
                let known = Names { definitions: &self.definitions[..before], ..*self };
                new.declare(&mut known.all_fields(), 0.0).map(drop)
            }),
            ValueKind::Object => Pattern::new(value).check(self.objects),
            ValueKind::Step => check_step(step.unwrap_or(1), self.steps),
            ValueKind::Flag
            | ValueKind::Choice
            | ValueKind::Choices
            | ValueKind::Numbers
            | ValueKind::Text => Ok(()),
        }
    }

    fn check_history(&self) -> Result<()> {
        let hint = match self.steps {
            0 => "name a folder or a .pvd, or several files with --each",
            1 if !self.is_watched => "--watch waits for more",
            _ => return Ok(()),
        };
        Err(Error::new("a history needs several steps, and there is only one").hint(hint))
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
