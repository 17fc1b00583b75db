//! A mesh's faults, and the marks that point them out.

use super::content::Content;
use crate::filter::{FaultKind, Job, MeshCheck, Outcome};
use crate::render::Callout;
use crate::scene::Rgb;
use crate::space::{Point, Vec3};

pub struct Faults {
    pub check: MeshCheck,
    pub callouts: Vec<Callout>,
}

impl Faults {
    pub(super) fn of(content: &Content, job: &Job) -> Outcome<Self> {
        let check = MeshCheck::of(content.stated_parts(), job)?;
        let shown = |ends: &[Vec3; 2]| ends.map(|end| Point::new(content.stretch().shown(&end)));
        let callouts = check.faults.iter().map(|fault| Callout {
            segments: fault.edges.iter().map(shown).collect(),
            color: color_of(fault.kind),
            name: Some(fault.kind.name().into()),
        });
        Ok(Self { callouts: callouts.collect(), check })
    }
}

fn color_of(kind: FaultKind) -> Rgb {
    match kind {
        FaultKind::Hole => [255, 60, 50],
        FaultKind::NonManifold => [255, 70, 255],
        FaultKind::Flipped => [255, 210, 0],
        FaultKind::Degenerate => [0, 210, 255],
        FaultKind::Inverted => [255, 130, 30],
    }
}
