//! The place of a section's plane in the content, and the geometry that it lays open.

use super::content::Content;
use crate::filter::{Cargo, Job, Outcome, Slicer, add_distances};
use crate::scene::{Part, Parts, Selection, VectorField};
use crate::space::{Cut, Vec3};
use crate::state::Section;
use crate::survey::Tally;

/// Anything beyond the plane by no more than this share of the scene's radius is on it, and stays.
const SLACK: f64 = 1e-6;

impl Content {
    /// Returns the section's normal for shown positions. Its product with a shown position equals
    /// the unit normal's product with the stated position.
    pub fn normal_of(&self, section: &Section) -> Vec3 {
        self.stretch().stated(&section.direction.normalize())
    }

    /// Returns the section's limit. A plane through the middle stays where an animation began.
    pub fn limit_of(&self, section: &Section) -> f64 {
        section.limit.unwrap_or_else(|| self.normal_of(section).dot(&self.first_centre()))
    }

    /// Returns the limits at which the plane would just touch the scene's box.
    pub fn span_of(&self, section: &Section) -> [f64; 2] {
        let normal = self.normal_of(section);
        [-self.bulk_bounds().reach(&-normal), self.bulk_bounds().reach(&normal)]
    }
}

/// The fields that new geometry must have.
#[derive(Clone, PartialEq)]
pub struct Carried {
    /// The field that colours the picture.
    pub shown: Option<Selection>,
    pub is_of_classes: bool,
    pub arrows: Option<VectorField>,
}

impl Carried {
    pub fn shown_cargo(&self) -> Option<Cargo> {
        self.shown.as_ref().map(|shown| Cargo::shown(shown, self.is_of_classes))
    }

    pub fn cargo(&self) -> Vec<Cargo> {
        let components = self.arrows.iter().flat_map(|vector| &vector.components);
        let mut all: Vec<Cargo> = Vec::new();
        for cargo in components.map(|it| Cargo::whole(&it.info)).chain(self.shown_cargo()) {
            if !all.iter().any(|own| own.info.matches(&cargo.info)) {
                all.push(cargo);
            }
        }
        all
    }
}

/// A section, with the faces and outlines that lie in its plane.
pub struct CutOpen {
    pub section: Section,
    /// The cut that the renderer clips by.
    pub removed: Cut,
    pub parts: Vec<Part>,
    /// The least and the greatest value on the parts.
    pub values: Option<[f64; 2]>,
}

impl CutOpen {
    pub(super) fn of(
        content: &Content,
        section: Section,
        carried: &Carried,
        slicer: &mut Slicer,
        job: &Job,
    ) -> Outcome<Self> {
        let cut = Cut { normal: content.normal_of(&section), limit: content.limit_of(&section) };
        let slack = SLACK * content.bulk_bounds().radius() * cut.normal.norm();
        let slack = if slack.is_finite() { slack } else { 0.0 };
        let mut parts = slicer.slice(content.parts(), &cut, slack, &carried.cargo(), job)?;
        if let Some(reference) = &content.document().reference
            && carried.shown.as_ref().is_some_and(|shown| shown.info.is_distance())
        {
            add_distances(&mut parts, &content.stretch().factors(), reference, job)?;
        }
        let made = Parts::of(parts);
        let amounts = carried.shown.as_ref().filter(|_| !carried.is_of_classes);
        Ok(Self {
            section,
            removed: Cut { limit: cut.limit + slack, ..cut },
            values: amounts.and_then(|shown| Tally::of(&made, shown).extremes()),
            parts: made.list,
        })
    }
}
