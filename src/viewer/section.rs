//! The keys that move a section's plane, and its spelling on the status bar.

use crate::camera::Pose;
use crate::space::Vec3;
use crate::stage::Content;
use crate::state::{Section, SectionMove, print_section};
use crate::text::{round_number, rounded_number};

/// At least this many steps cross the scene.
const FEWEST_STEPS: f64 = 32.0;
/// The status bar gives a plane to this many digits of the scene's size.
const BRIEF_DIGITS: i32 = 6;
/// A plane that faces the eye has a normal of hundredths, so that it is short to spell.
const FACING_PARTS: f64 = 100.0;

#[derive(Default)]
pub struct SectionKeys {
    /// Whether the key last turned the plane to the eye.
    is_facing: bool,
}

impl SectionKeys {
    /// Moves the plane for a key. Returns what to tell the user, if the plane itself does not say
    /// enough.
    pub fn act(
        &mut self,
        action: SectionMove,
        section: &mut Option<Section>,
        pose: &Pose,
        content: &Content,
    ) -> Option<String> {
        if action == SectionMove::NextAxis {
            *section = self.turned(*section, pose, content);
            return section.is_none().then(|| "section off".into());
        }
        let Some(section) = section else {
            return Some("there is no section: / makes one".into());
        };
        let limit = content.limit_of(section);
        section.limit = Some(match action {
            SectionMove::Raise => slid(limit, section.sign(), content.span_of(section)),
            SectionMove::Lower => slid(limit, -section.sign(), content.span_of(section)),
            SectionMove::Flip | SectionMove::NextAxis => {
                section.direction = -section.direction;
                -limit
            }
        });
        None
    }

    /// Returns the next plane in the cycle x, y, z, facing the eye, and none. Each new plane takes
    /// away the side that the eye is on, or its face would not show.
    fn turned(
        &mut self,
        section: Option<Section>,
        pose: &Pose,
        content: &Content,
    ) -> Option<Section> {
        let to_eye = content.stretch().shown(&-pose.forward()).normalize();
        let across = |axis: usize| Vec3::ith(axis, if to_eye[axis] < 0.0 { -1.0 } else { 1.0 });
        let axis = section.map(|section| section.axis().filter(|_| !self.is_facing));
        self.is_facing = axis == Some(Some(2));
        let direction = match axis {
            None => across(0),
            Some(Some(2)) if content.stretch().is_none() => {
                (to_eye * FACING_PARTS).map(f64::round) / FACING_PARTS
            }
            Some(Some(2)) => to_eye,
            Some(Some(axis)) => across(axis + 1),
            Some(None) => return None,
        };
        Some(Section { direction, limit: None })
    }
}

/// Keeps a plane where it is, however the middle of the scene moves.
pub fn pin(section: &mut Option<Section>, content: &Content) {
    if let Some(section) = section.as_mut().filter(|_| !content.parts().bounds.is_empty()) {
        section.limit = Some(content.limit_of(section));
    }
}

/// Returns the plane with its limit stated, to this many digits of the scene's size.
pub fn with_rounded_limit(section: Section, content: &Content, digits: i32) -> Section {
    let [least, greatest] = content.span_of(&section);
    let size = if greatest > least { greatest - least } else { 1.0 };
    Section { limit: Some(rounded_number(content.limit_of(&section), size, digits)), ..section }
}

/// Spells the plane as `--section` takes it, in few digits.
pub fn spelled(section: Section, content: &Content) -> String {
    let longest = section.direction.amax();
    let direction = section.direction.map(|along| rounded_number(along, longest, 2 * BRIEF_DIGITS));
    print_section(&Section { direction, ..with_rounded_limit(section, content, BRIEF_DIGITS) })
}

/// Returns the next round limit, one way or the other. Something of the scene is always left.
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
