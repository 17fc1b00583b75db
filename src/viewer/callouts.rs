//! What is pointed out over the picture: a mesh's faults, and the box of the chosen object.

use super::content::{Content, Moment};
use crate::filter::{FaultKind, MeshCheck};
use crate::picture::CHOSEN;
use crate::render::Callout;
use crate::scene::Rgb;
use crate::space::{Bounds, Point, Vec3};

#[derive(Default)]
pub struct FaultMarks {
    pub are_shown: bool,
    callouts: Vec<Callout>,
    found: Option<(Moment, MeshCheck)>,
}

impl FaultMarks {
    pub fn new(are_shown: bool) -> Self {
        Self { are_shown, ..Self::default() }
    }

    /// As of the last [`Self::prepare`], and only while they are shown.
    pub fn mesh_check(&self) -> Option<&MeshCheck> {
        self.found.as_ref().filter(|_| self.are_shown).map(|(_, mesh_check)| mesh_check)
    }

    pub fn callouts(&self) -> &[Callout] {
        if self.are_shown { &self.callouts } else { &[] }
    }

    pub fn prepare(&mut self, content: &Content) {
        let is_known = self.found.as_ref().is_some_and(|(moment, _)| *moment == content.moment());
        if !self.are_shown || is_known {
            return;
        }
        let Ok(mesh_check) = MeshCheck::of(&content.stated_parts(), &Default::default()) else {
            return;
        };
        let shown = |ends: &[Vec3; 2]| ends.map(|end| Point::new(content.stretch().shown(&end)));
        self.callouts.clear();
        for fault in &mesh_check.faults {
            let segments = fault.edges.iter().map(shown).collect();
            self.callouts.push(Callout {
                segments,
                color: color_of(fault.kind),
                name: Some(fault.kind.name()),
            });
        }
        self.found = Some((content.moment(), mesh_check));
    }
}

fn color_of(kind: FaultKind) -> Rgb {
    match kind {
        FaultKind::Hole => [255, 60, 50],
        FaultKind::NonManifold => [255, 70, 255],
        FaultKind::Flipped => [255, 210, 0],
        FaultKind::Degenerate => [0, 210, 255],
    }
}

/// The edges of a box. It shows where an object is, even inside another or in a terminal without colour.
pub fn boxed(bounds: &Bounds) -> Option<Callout> {
    let corners: Vec<Vec3> = bounds.corners().collect();
    let mut segments = Vec::new();
    // Each bit of a corner's number is its side on one axis.
    for corner in 0..corners.len() {
        let others = (0..3).map(|axis| corner | 1 << axis).filter(|other| *other != corner);
        segments.extend(others.map(|other| [corner, other].map(|it| Point::new(corners[it]))));
    }
    (!bounds.is_empty()).then_some(Callout { segments, color: CHOSEN, name: None })
}
