//! A step that is read for its numbers, and is not shown.

use crate::filter::{Formula, Job, Outcome, Pieces, define, with_quality};
use crate::scene::{FieldInfo, Parts};
use crate::state::Definitions;
use crate::survey::field_infos;
use std::sync::Arc;

/// Returns a step's pieces with their new fields, and all the fields. A definition that does not fit
/// the step is left out.
pub fn with_new_fields(
    parts: &Parts,
    has_quality: bool,
    definitions: &Definitions,
    job: &Job,
) -> Outcome<(Pieces, Vec<Arc<FieldInfo>>)> {
    let mut fields = field_infos(parts);
    let mut pieces = Pieces::of(parts);
    if has_quality {
        fields.push(FieldInfo::quality());
        pieces = with_quality(&pieces, job)?;
    }
    for definition in &definitions.0 {
        let Ok((info, operands)) = definition.declare(&mut fields, 0.0) else { continue };
        let formula = Formula { expression: &definition.value, operands: &operands };
        pieces = define(&pieces, &info, formula, job)?;
    }
    Ok((pieces, fields))
}
