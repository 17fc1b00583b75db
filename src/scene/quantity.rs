//! Reading one number off any geometry, whether it is stored in a field or worked out.

use super::{Field, Fields, Part, Parts};
use crate::space::{Local, Point, Vec3};
use std::sync::Arc;

/// A field of numbers, as the user chooses it.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    /// The product of the position and this vector. It follows from the positions, and so takes no
    /// memory.
    Height(Vec3),
    #[cfg_attr(not(test), expect(dead_code, reason = "no reader keeps numbers yet"))]
    Stored(Arc<str>),
}

/// A quantity on one mesh, cluster or set of lines.
#[derive(Clone, Copy)]
pub enum Sampler<'a> {
    /// gradient·P + constant, for P in local space.
    Linear {
        gradient: Vec3,
        constant: f64,
    },
    OnPoints(&'a Field),
    OnCells(&'a Field),
    Absent,
}

impl Quantity {
    /// `on_points` and `on_cells` are the fields of some of `part`'s geometry.
    pub fn sampler<'a>(
        &self,
        part: &Part,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Sampler<'a> {
        match self {
            Self::Height(up) => {
                let to_world = part.to_world.affine();
                Sampler::Linear {
                    gradient: to_world.linear.tr_mul(up),
                    constant: to_world.shift.dot(up),
                }
            }
            Self::Stored(name) => {
                let at_points = on_points.numbers(name).map(Sampler::OnPoints);
                let at_cells = || on_cells?.numbers(name).map(Sampler::OnCells);
                at_points.or_else(at_cells).unwrap_or(Sampler::Absent)
            }
        }
    }

    /// Its least and greatest finite values, if it has any.
    pub fn range(&self, parts: &Parts) -> Option<[f64; 2]> {
        let [least, greatest] = match self {
            Self::Height(up) => [-parts.reach(&-up), parts.reach(up)],
            Self::Stored(name) => {
                let all_fields = parts.list.iter().flat_map(|part| part.geometry.fields());
                let numbers =
                    all_fields.filter_map(|fields| fields.numbers(name)).flat_map(Field::numbers);
                let widen = |[least, greatest]: [f64; 2], number: f64| {
                    [least.min(number), greatest.max(number)]
                };
                numbers
                    .filter(|number| number.is_finite())
                    .fold([f64::INFINITY, f64::NEG_INFINITY], widen)
            }
        };
        (least <= greatest).then_some([least, greatest])
    }
}

impl Sampler<'_> {
    /// The value at a point, as a corner of one cell. NaN where there is none.
    #[inline]
    pub fn value(&self, point: usize, cell: usize, position: impl FnOnce() -> Point<Local>) -> f64 {
        match self {
            Self::Linear { gradient, constant } => gradient.dot(&position()) + constant,
            Self::OnPoints(field) => field.number(point),
            Self::OnCells(field) => field.number(cell),
            Self::Absent => f64::NAN,
        }
    }
}
