//! Which way is up, which hand the axes follow, and the standard views that come from them.

use crate::space::Vec3;
use crate::text::named;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Handedness {
    #[default]
    Right,
    Left,
}
named!(Handedness { "right" => Right, "left" => Left });

/// A standard direction to look from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
    Iso,
}
named!(View {
    "front" => Front, "back" => Back, "left" => Left, "right" => Right,
    "top" => Top, "bottom" => Bottom, "iso" => Iso,
});

/// One standard direction, or one for each of several panes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Views {
    /// The directions of the panes that keep to them.
    pub fixed: Vec<View>,
    /// The direction that the camera starts from. Its pane is the last.
    pub steered: View,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orientation {
    pub handedness: Handedness,
    /// The unit vector that points up.
    pub up: Vec3,
}

impl Orientation {
    /// Returns the two level directions: towards the `right` view's eye, and towards the `front`
    /// view's.
    pub fn ground(&self) -> (Vec3, Vec3) {
        let hint = if self.up.x.abs() > 0.9 { Vec3::z() } else { Vec3::x() };
        let side = (hint - self.up * hint.dot(&self.up)).normalize();
        (side, side.cross(&self.up))
    }

    /// Returns the unit vector that a standard view looks along.
    pub fn forward(&self, view: View) -> Vec3 {
        let (side, front) = self.ground();
        match view {
            View::Front => -front,
            View::Back => front,
            View::Left => side,
            View::Right => -side,
            View::Top => -self.up,
            View::Bottom => self.up,
            View::Iso => -(side + front + self.up).normalize(),
        }
    }

    /// Returns the direction of the first view. It is off every diagonal, so that the edges of a
    /// box do not line up.
    pub fn three_quarter(&self) -> Vec3 {
        let (side, front) = self.ground();
        -(side * 0.5 + front * 0.87 + self.up * 0.5).normalize()
    }

    /// Returns the first two rows of the pose's matrix, for a camera that looks along the unit
    /// vector `forward`.
    pub(super) fn right_and_up(&self, forward: &Vec3) -> (Vec3, Vec3) {
        // Straight up or down, the hint is the one that pitching from the front view would give.
        let pitched = self.ground().1 * forward.dot(&self.up).signum();
        let across = forward.cross(&self.up).try_normalize(1e-9);
        let across = across.unwrap_or_else(|| forward.cross(&pitched).normalize());
        let up = across.cross(forward);
        match self.handedness {
            Handedness::Right => (across, up),
            Handedness::Left => (-across, up),
        }
    }
}
