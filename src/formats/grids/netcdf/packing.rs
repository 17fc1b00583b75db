//! Turning a variable's stored numbers into its values: fill values, and then scale and offset.

use crate::formats::containers::Variable;
use crate::scene::Values;

/// NetCDF puts these where nothing was written, unless the variable names another.
const USUAL_REAL_FILL: f64 = 9.969_209_968_386_869e36;
const USUAL_SHORT_FILL: f64 = -32767.0;
const USUAL_INT_FILL: f64 = -2_147_483_647.0;

pub fn unpacked(variable: Variable, stored: Values) -> Values {
    let first = |attribute: &str| variable.numbers(attribute).first().copied();
    let is_unsigned = variable.text("_Unsigned").is_some_and(|it| it == "true");
    let (usual_fill, wrap) = match stored {
        Values::F32(_) | Values::F64(_) => (Some(USUAL_REAL_FILL), 0.0),
        Values::I8(_) => (None, 2f64.powi(8)),
        Values::I16(_) => (Some(USUAL_SHORT_FILL), 2f64.powi(16)),
        Values::I32(_) => (Some(USUAL_INT_FILL), 2f64.powi(32)),
        _ => (None, 0.0),
    };
    let is_single = matches!(stored, Values::F32(_));
    // An attribute in double precision may describe a variable in single.
    let as_stored = |number: f64| if is_single { f64::from(number as f32) } else { number };
    let fill = first("_FillValue").or(usual_fill.filter(|_| !is_unsigned));
    let missing = Vec::from_iter(variable.numbers("missing_value").into_iter().chain(fill));
    let missing = Vec::from_iter(missing.into_iter().map(as_stored));
    let unsigned = |number: f64| if is_unsigned && number < 0.0 { number + wrap } else { number };
    let (scale, offset) = (first("scale_factor"), first("add_offset"));
    let is_packed = scale.is_some() || offset.is_some();
    let [least, most] = match variable.numbers("valid_range")[..] {
        [least, most] => [Some(least), Some(most)],
        _ => [first("valid_min"), first("valid_max")],
    };
    // Files disagree on whether the range of a packed variable is packed.
    let is_valid = |number: f64| {
        is_packed
            || least.is_none_or(|least| number >= unsigned(as_stored(least)))
                && most.is_none_or(|most| number <= unsigned(as_stored(most)))
    };
    let value = |number: f64| match missing.contains(&number) || !is_valid(unsigned(number)) {
        true => f64::NAN,
        false => unsigned(number) * scale.unwrap_or(1.0) + offset.unwrap_or(0.0),
    };
    match &stored {
        _ if stored.iter().all(|number| value(number) == number) => stored,
        Values::F32(list) => {
            Values::F32(list.iter().map(|it| value((*it).into()) as f32).collect())
        }
        _ => Values::F64(stored.iter().map(value).collect()),
    }
}
