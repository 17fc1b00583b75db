//! The settings of derived geometry, which the stage reads.

use super::section::Section;
use crate::space::Vec3;
use crate::world::{Definition, FieldExpression};

/// The members are in the order in which they apply. Fields and vectors are as their options spell
/// them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filters {
    pub definitions: Definitions,
    pub condition: Option<FieldExpression>,
    pub iso: Option<Iso>,
    pub arrows: Option<String>,
    pub streamlines: Option<String>,
    pub seeds: Vec<Vec3>,
    pub warp: Option<Warp>,
    pub section: Option<Section>,
    pub contours: Option<usize>,
    /// Whether a solid is shown by its skin, even where that says nothing about the field.
    pub keeps_skin: bool,
    pub marks_faults: bool,
}

/// New fields, each of which may use those before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Definitions(pub Vec<Definition>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Iso {
    /// The field, or `None` for the one that is shown.
    pub field: Option<String>,
    /// The values, in rising order. With none, the stage chooses them.
    pub levels: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Warp {
    pub field: String,
    /// The factor, or `None` for the stage to choose.
    pub factor: Option<f64>,
}
