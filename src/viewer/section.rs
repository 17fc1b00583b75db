//! The section: where its plane is, what keys do to it, and what it lays open.

use super::actions::SectionAction;
use super::content::{Content, Moment};
use crate::camera::Pose;
use crate::filter::{Shown, Slicer};
use crate::render::ValueScale;
use crate::scene::{Part, Parts, Quantity, Selection};
use crate::space::{AXIS_NAMES, Cut, Vec3};
use crate::survey::Tally;
use crate::text::{round_number, rounded, rounded_vector};

/// At least this many steps cross the scene.
const FEWEST_STEPS: f64 = 32.0;
/// What is beyond the plane by no more than this share of the scene's radius is on it, and stays.
const SLACK: f64 = 1e-6;
/// A plane is spelled to this many digits of the scene's size.
const DIGITS: i32 = 6;
/// A plane that faces the eye has a normal of hundredths, so that it is short to spell.
const FACING_PARTS: f64 = 100.0;

/// As `--section` states it, in the file's own numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// Towards what is removed. It need not be a unit long.
    pub direction: Vec3,
    /// For the unit normal. `None` is through the middle.
    pub limit: Option<f64>,
}

impl Section {
    /// The axis that it is across, if there is one.
    fn axis(&self) -> Option<usize> {
        let is_across_one = self.direction.iter().filter(|along| **along != 0.0).count() == 1;
        is_across_one.then(|| self.direction.iamax())
    }

    /// From the limit to the number that is spelled: `-x=2` has the limit −2.
    fn sign(&self) -> f64 {
        self.axis().map_or(1.0, |axis| self.direction[axis].signum())
    }

    /// Its product with a shown position is the unit normal's with the stated one.
    pub fn shown_normal(&self, content: &Content) -> Vec3 {
        content.stretch().stated(&self.direction.normalize())
    }

    fn cut(&self, content: &Content) -> Cut {
        let normal = self.shown_normal(content);
        Cut { normal, limit: self.limit.unwrap_or_else(|| normal.dot(&content.centre())) }
    }

    /// The limits at which it would just touch the scene's box.
    fn span(&self, content: &Content) -> [f64; 2] {
        let normal = self.shown_normal(content);
        [-content.bulk_bounds().reach(&-normal), content.bulk_bounds().reach(&normal)]
    }

    fn slack(&self, content: &Content) -> f64 {
        let slack = SLACK * content.bulk_bounds().radius() * self.shown_normal(content).norm();
        if slack.is_finite() { slack } else { 0.0 }
    }
}

#[derive(Default)]
pub struct Sectioning {
    section: Option<Section>,
    /// Whether the key last turned it to the eye.
    is_facing: bool,
    slicer: Slicer,
    parts: Vec<Part>,
    /// The least and the greatest value on them.
    values: Option<[f64; 2]>,
    made_for: Option<(Moment, Cut, Option<Selection>)>,
}

impl Sectioning {
    pub fn new(section: Option<Section>) -> Self {
        Self { section, ..Self::default() }
    }

    /// What the renderer takes away.
    pub fn cut(&self, content: &Content) -> Option<Cut> {
        let section = self.section?;
        let cut = section.cut(content);
        Some(Cut { limit: cut.limit + section.slack(content), ..cut })
    }

    /// As of the last [`Self::prepare`].
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn values(&self) -> Option<[f64; 2]> {
        self.values
    }

    /// Keeps it where it is, however the middle of the scene moves.
    pub fn pin(&mut self, content: &Content) {
        if let Some(section) = self.section.as_mut().filter(|_| !content.parts().bounds.is_empty())
        {
            section.limit = Some(section.cut(content).limit);
        }
    }

    /// As `--section` takes it.
    pub fn spelled(&self, content: &Content) -> Option<String> {
        let section = self.section?;
        let [least, greatest] = section.span(content);
        let size = if greatest > least { greatest - least } else { 1.0 };
        let value = rounded(section.cut(content).limit * section.sign(), size, DIGITS);
        let direction = match section.axis() {
            Some(axis) if section.sign() < 0.0 => format!("-{}", AXIS_NAMES[axis]),
            Some(axis) => AXIS_NAMES[axis].into(),
            None => rounded_vector(&section.direction, section.direction.amax(), 2 * DIGITS, ","),
        };
        Some(format!("{direction}={value}"))
    }

    /// Returns what to tell the user, if the plane itself does not say enough.
    pub fn act(&mut self, action: SectionAction, pose: &Pose, content: &Content) -> Option<String> {
        if action == SectionAction::Next {
            self.turn(pose, content);
            if content.is_animated() {
                self.pin(content);
            }
            return self.section.is_none().then(|| "section off".into());
        }
        let Some(section) = &mut self.section else {
            return Some("there is no section: / makes one".into());
        };
        let limit = section.cut(content).limit;
        section.limit = Some(match action {
            SectionAction::Raise => slid(limit, section.sign(), section.span(content)),
            SectionAction::Lower => slid(limit, -section.sign(), section.span(content)),
            SectionAction::Flip | SectionAction::Next => {
                section.direction = -section.direction;
                -limit
            }
        });
        None
    }

    /// Each new plane takes away the side that the eye is on, or its face would not show.
    fn turn(&mut self, pose: &Pose, content: &Content) {
        let to_eye = content.stretch().shown(&-pose.forward()).normalize();
        let across = |axis: usize| Vec3::ith(axis, if to_eye[axis] < 0.0 { -1.0 } else { 1.0 });
        let axis = self.section.map(|section| section.axis().filter(|_| !self.is_facing));
        self.is_facing = axis == Some(Some(2));
        let direction = match axis {
            None => Some(across(0)),
            Some(Some(2)) if content.stretch().is_none() => {
                Some((to_eye * FACING_PARTS).map(f64::round) / FACING_PARTS)
            }
            Some(Some(2)) => Some(to_eye),
            Some(Some(axis)) => Some(across(axis + 1)),
            Some(None) => None,
        };
        self.section = direction.map(|direction| Section { direction, limit: None });
    }

    /// Brings the parts up to date, with the field that the scale is of.
    pub fn prepare(&mut self, content: &Content, scale: Option<&ValueScale>) {
        let Some(section) = self.section else {
            *self = Self::default();
            return;
        };
        let shown = scale.and_then(|scale| match &scale.quantity {
            Quantity::Stored(selection) => {
                Some(Shown { selection, is_of_classes: !scale.classes().is_empty() })
            }
            Quantity::Height(_) => None,
        });
        let cut = section.cut(content);
        let subject = Some((content.moment(), cut, shown.map(|shown| shown.selection.clone())));
        if subject == self.made_for {
            return;
        }
        let list = self
            .slicer
            .slice(content.parts(), &cut, section.slack(content), shown, &Default::default())
            .unwrap_or_default();
        let made = Parts::of(list);
        let amounts = shown.filter(|shown| !shown.is_of_classes);
        self.values = amounts.and_then(|shown| Tally::of(&made, shown.selection).extremes());
        self.parts = made.list;
        self.made_for = subject;
    }
}

/// The next round limit, one way or the other. Something of the scene is always left.
fn slid(limit: f64, way: f64, [least, greatest]: [f64; 2]) -> f64 {
    /// A limit within this many steps of a round one is that one.
    const ROUNDING: f64 = 1e-3;
    let step = round_number((greatest - least) / FEWEST_STEPS);
    if !step.is_normal() || greatest < least {
        return limit;
    }
    let steps = ((limit / step * way + ROUNDING).floor() + 1.0) * way;
    let fewest = (least / step + ROUNDING).floor() + 1.0;
    (steps.max(fewest) * step).min(greatest)
}
