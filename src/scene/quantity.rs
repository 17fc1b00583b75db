//! Reading one number off any geometry, whether it is stored in a field or worked out.

use super::{Component, Field, FieldInfo, Fields, tensor};
use crate::space::{AXIS_NAMES, Local, Point, Transform, Vec3, World};
use std::sync::Arc;

/// A number that geometry can be coloured by.
#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    /// The product of the position and this vector. It follows from the positions, and so takes no
    /// memory.
    Height(Vec3),
    Stored(Selection),
}

/// One number from each row of a field.
#[derive(Clone, Debug)]
pub struct Selection {
    pub info: Arc<FieldInfo>,
    pub component: Component,
}

impl PartialEq for Selection {
    fn eq(&self, other: &Self) -> bool {
        self.info.matches(&other.info) && self.component == other.component
    }
}

impl Selection {
    /// Selects what a field's name alone stands for: its number, a vector's length, or a tensor's
    /// von Mises value.
    pub fn whole(info: &Arc<FieldInfo>) -> Self {
        let component = if info.is_a_tensor() { Component::Mises } else { Component::Whole };
        Self { info: info.clone(), component }
    }

    /// Returns everything that can follow a field's name and a colon.
    pub fn components(info: &Arc<FieldInfo>) -> impl Iterator<Item = Self> {
        let derived = [Component::Mises].into_iter().chain((0..3).map(Component::Principal));
        let all =
            (0..info.components).map(Component::Only).chain(derived.filter(|_| info.is_a_tensor()));
        all.map(|component| Self { info: info.clone(), component })
    }

    /// Returns `None` unless the field is among these.
    pub fn sampler<'a>(
        &self,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Option<Sampler<'a>> {
        let at_points = on_points.find(&self.info).map(|it| Sampler::OnPoints(it, self.component));
        at_points.or_else(|| Some(Sampler::OnCells(on_cells?.find(&self.info)?, self.component)))
    }

    /// Returns the selection's name, as `--field` takes it.
    pub fn name(&self) -> String {
        let FieldInfo { name, components, .. } = &*self.info;
        let of_a_vector = (*components <= AXIS_NAMES.len()).then_some(&AXIS_NAMES[..]);
        match (self.component, of_a_vector.or(tensor::component_names(*components))) {
            (Component::Whole, _) => name.to_string(),
            (Component::Only(place), Some(names)) => format!("{name}:{}", names[place]),
            (Component::Only(place), None) => format!("{name}:{}", place + 1),
            (Component::Mises, _) => format!("{name}:mises"),
            (Component::Principal(rank), _) => format!("{name}:p{}", rank + 1),
        }
    }
}

/// A quantity on one mesh, cluster or set of lines.
#[derive(Clone, Copy)]
pub enum Sampler<'a> {
    /// The value gradient·P + constant, for P in local space.
    Linear {
        gradient: Vec3,
        constant: f64,
    },
    OnPoints(&'a Field, Component),
    OnCells(&'a Field, Component),
    Absent,
}

impl Quantity {
    /// Returns a sampler for some geometry, whose fields are `on_points` and `on_cells`.
    pub fn sampler<'a>(
        &self,
        to_world: &Transform<Local, World>,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Sampler<'a> {
        match self {
            Self::Height(up) => {
                let to_world = to_world.affine();
                Sampler::Linear {
                    gradient: to_world.linear.tr_mul(up),
                    constant: to_world.shift.dot(up),
                }
            }
            Self::Stored(selection) => {
                selection.sampler(on_points, on_cells).unwrap_or(Sampler::Absent)
            }
        }
    }

    pub fn field(&self) -> Option<&Selection> {
        match self {
            Self::Stored(selection) => Some(selection),
            Self::Height(_) => None,
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Height(_) => "height".into(),
            Self::Stored(selection) => selection.name(),
        }
    }
}

impl Sampler<'_> {
    /// Returns the value at a point, as a corner of one cell, or NaN where there is none.
    #[inline]
    pub fn value(&self, point: usize, cell: usize, position: impl FnOnce() -> Point<Local>) -> f64 {
        match self {
            Self::Linear { gradient, constant } => gradient.dot(&position()) + constant,
            Self::OnPoints(field, component) => field.number(point, *component),
            Self::OnCells(field, component) => field.number(cell, *component),
            Self::Absent => f64::NAN,
        }
    }
}
