//! The open document, and the order in which a pane asks the stage to make something of it.

use super::shared::Shared;
use crate::filter::Reference;
use crate::load::Inputs;
use crate::scene::{FieldInfo, Quantity, Scene, Visibility};
use crate::space::Vec3;
use crate::state::{Ceiling, Coloring, Filters, Iso, Numbers, Section};
use crate::survey::Scaling;
use crate::world::FieldExpression;
use std::sync::Arc;

/// The scene that is open. Every pane shares it, and none changes it.
#[derive(Default)]
pub struct Document {
    pub scene: Scene,
    /// The geometry that the scene is compared with.
    pub reference: Option<Arc<Reference>>,
    /// The scene's step in a series, counted from 1.
    pub step: Option<usize>,
}

impl Document {
    /// Returns whether the scene moves with the time. A comparison is of one moment, so it holds an
    /// animation still.
    pub fn is_animated(&self) -> bool {
        self.scene.root.is_animated && self.reference.is_none()
    }

    /// Returns whether the two share all their memory, so that nothing would be gained by showing
    /// the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let references = [self, other].map(|it| it.reference.as_ref().map(Arc::as_ptr));
        Arc::ptr_eq(&self.scene.root, &other.scene.root)
            && references[0] == references[1]
            && self.step == other.step
    }
}

impl From<Scene> for Document {
    fn from(scene: Scene) -> Self {
        Self { scene, ..Self::default() }
    }
}

/// Everything that the stage's result depends on. A pane asks again whenever this changes.
#[derive(Clone, PartialEq)]
pub struct Order {
    pub subject: Subject,
    pub restretch: Restretch,
    /// The moment of an animation.
    pub seconds: f64,
    pub filters: Filters,
    pub numbers: Numbers,
    /// The way to show a solid, or `None` for the stage to choose.
    pub inside: Option<Inside>,
    /// The files, for their budget and their other steps. The library has none.
    pub inputs: Option<Shared<Inputs>>,
    pub colors: ColorOrder,
    pub wants_statistics: bool,
    /// Whether each input is to have a result of its own too.
    pub is_split: bool,
}

impl Order {
    /// Returns whether any setting may name the field `quality`.
    pub fn mentions_quality(&self) -> bool {
        let Filters { definitions, condition, iso, .. } = &self.filters;
        let expressions = definitions.0.iter().map(|it| &it.value).chain(condition);
        let names = self.colors.coloring.field.iter().chain(iso.iter().flat_map(|it| &it.field));
        let mut texts = expressions.map(FieldExpression::text).chain(names.map(String::as_str));
        texts.any(|text| text.to_ascii_lowercase().contains(&*FieldInfo::quality().name))
    }
}

/// The inputs that decide which parts there are, and where.
#[derive(Clone, PartialEq)]
pub struct Subject {
    pub document: Shared<Document>,
    pub visibility: Visibility,
    pub scaling: Scaling,
    /// The moment at which an animation is surveyed.
    pub start: f64,
}

/// Whether a new subject may be stretched differently from the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restretch {
    Never,
    IfFarOut,
    Always,
}

/// The inputs that decide the quantity that is shown as colour, and its range.
#[derive(Clone, PartialEq)]
pub struct ColorOrder {
    pub coloring: Coloring,
    pub held: Option<Held>,
    /// The up axis that the user has stated, along which heights are measured.
    pub up: Option<Vec3>,
    pub ceiling: Ceiling,
    /// Whether the output has any colour.
    pub has_colors: bool,
    /// Whether the colour map has a middle that stands for zero.
    pub is_diverging: bool,
}

/// The quantity and range that an earlier step of a series showed, and that later steps keep to.
#[derive(Clone, PartialEq)]
pub struct Held {
    pub quantity: Quantity,
    /// The ends of the range. They are `None` for classes, and for a field with one value
    /// throughout, as a run often starts with.
    pub ends: Option<[f64; 2]>,
}

/// The way that a solid is shown where no setting says.
#[derive(Clone, Debug, PartialEq)]
pub enum Inside {
    Skin,
    Iso,
    Cut(Section),
    /// The streamlines of the vector that is spelled so.
    Streamlines(String),
}

impl Inside {
    /// Returns the filters with this choice stated in them.
    pub fn stated_in(&self, mut filters: Filters) -> Filters {
        match self {
            Self::Skin => {}
            Self::Iso => filters.iso = Some(Iso::default()),
            Self::Cut(section) => filters.section = Some(*section),
            Self::Streamlines(vector) => filters.streamlines = Some(vector.clone()),
        }
        filters
    }
}
