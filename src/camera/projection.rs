//! Projections: camera space to positions on a frame of dots, and back.

use super::Viewport;
use crate::space::{
    Affine, Camera, Clip, Mat3, Point, ScreenPoint, Transform, Vec3, sin_cos_degrees,
};
use crate::text::{Named, named};
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Projection {
    #[default]
    Perspective,
    Orthographic,
    /// An orthographic projection. Choosing it also turns the camera to a diagonal of the axes.
    Isometric,
    Cavalier,
    Cabinet,
    Oblique {
        factor: f64,
        degrees: f64,
    },
}
named!(Projection {
    "perspective" => Perspective, "orthographic" => Orthographic, "isometric" => Isometric,
    "cavalier" => Cavalier, "cabinet" => Cabinet,
});

impl Projection {
    /// Returns how far a point slides right and up for each unit of depth, or `None` for
    /// perspective.
    pub fn shear(self) -> Option<[f64; 2]> {
        let (factor, degrees) = match self {
            Self::Perspective => return None,
            Self::Orthographic | Self::Isometric => (0.0, 0.0),
            Self::Cavalier => (1.0, 45.0),
            Self::Cabinet => (0.5, 45.0),
            Self::Oblique { factor, degrees } => (factor, degrees),
        };
        let (sin, cos) = sin_cos_degrees(degrees);
        Some([factor * cos, factor * sin])
    }

    /// Returns the projection's name, which is just "oblique" for a general oblique one.
    pub fn kind(self) -> &'static str {
        if matches!(self, Self::Oblique { .. }) { "oblique" } else { self.name() }
    }

    pub fn is_parallel(self) -> bool {
        self != Self::Perspective
    }

    pub fn is_oblique(self) -> bool {
        self.shear().is_some_and(|shear| shear != [0.0, 0.0])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stereo {
    #[default]
    Off,
    Anaglyph,
    Parallel,
    Cross,
}
named!(Stereo { "off" => Off, "anaglyph" => Anaglyph, "parallel" => Parallel, "cross" => Cross });

/// An explicit window: on the near plane for perspective, else the sides of the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub projection: Projection,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// A window, and the distance of the plane that it lies on.
    pub window: Option<(Window, f64)>,
    pub near: f64,
    pub far: f64,
}

/// One eye's map from camera space to the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projector {
    pub to_clip: Transform<Camera, Clip>,
    pub is_perspective: bool,
    pub near: f64,
    pub far: f64,
    pub viewport: Viewport,
    /// The whole frame, of which the viewport may be a strip. Sizes that are shares of the frame
    /// are shares of this.
    pub whole: Viewport,
    /// The distance from the eye to the pivot, which is D in `docs/geometry.md`.
    distance: f64,
}

/// The scale and the centre with which a lens spreads the view over the frame.
struct Spread {
    /// The dots for each unit of x/z and y/z in perspective, and of x and y otherwise.
    across: f64,
    down: f64,
    /// The place where the camera's axis meets the frame.
    centre: [f64; 2],
}

impl Spread {
    fn of(lens: &Lens, viewport: Viewport, distance: f64) -> Self {
        let width = viewport.width as f64;
        let height = viewport.height as f64;
        let is_parallel = lens.projection.is_parallel();
        if let Some((window, plane)) = lens.window {
            let across = width / (window.right - window.left);
            let down = height / (window.top - window.bottom);
            let plane = if is_parallel { 1.0 } else { plane };
            let centre = [-window.left * across, window.top * down];
            return Self { across: across * plane, down: down * plane, centre };
        }
        // The cotangent of half the angle is written in the form that is exact at 90°.
        let (sin, cos) = sin_cos_degrees(lens.fov);
        let focal_length = height / 2.0 * (1.0 + cos) / sin;
        let down = if is_parallel { focal_length / distance } else { focal_length };
        Self { across: down * viewport.dot_aspect, down, centre: [width / 2.0, height / 2.0] }
    }
}

impl Projector {
    /// Creates the projector for an eye that stands `eye_shift` to the right. Both eyes agree at
    /// `distance`. `docs/geometry.md` has the formulas.
    pub fn new(lens: &Lens, viewport: Viewport, distance: f64, eye_shift: f64) -> Self {
        let Spread { across, down, centre } = Spread::of(lens, viewport, distance);
        let parallax = eye_shift / distance;
        let (per_z, shift) = match lens.projection.shear() {
            None => ([centre[0] + across * parallax, centre[1]], [-across * eye_shift, 0.0]),
            Some([right, up]) => {
                let per_z = [across * (right + parallax), -down * up];
                (per_z, [centre[0] - per_z[0] * distance, centre[1] - per_z[1] * distance])
            }
        };
        let linear = Mat3::new(across, 0.0, per_z[0], 0.0, -down, per_z[1], 0.0, 0.0, 1.0);
        Self {
            to_clip: Transform::new(Affine { linear, shift: Vec3::new(shift[0], shift[1], 0.0) }),
            is_perspective: !lens.projection.is_parallel(),
            near: lens.near,
            far: lens.far,
            viewport,
            whole: viewport,
            distance,
        }
    }

    /// Returns the same view, with each dot split in `factor` on both axes. Nearness is the same in
    /// both.
    pub fn magnified(&self, factor: usize) -> Self {
        self.resized(factor as f64)
    }

    /// Returns the same view, with `factor` dots joined into one on both axes. Any dots that are
    /// left over at the right and at the bottom are lost.
    pub fn reduced(&self, factor: usize) -> Self {
        self.resized((factor as f64).recip())
    }

    fn resized(&self, factor: f64) -> Self {
        let resize =
            Affine::about(Mat3::from_diagonal(&Vec3::new(factor, factor, 1.0)), Vec3::zeros());
        let Viewport { width, height, dot_aspect } = self.viewport;
        let [width, height] = [width, height].map(|side| (side as f64 * factor) as usize);
        let viewport = Viewport { width, height, dot_aspect };
        let to_clip = Transform::new(resize.after(self.to_clip.affine()));
        Self { to_clip, viewport, whole: viewport, ..*self }
    }

    /// Returns the same view, cut down to some of the frame's rows.
    pub fn strip(&self, rows: Range<usize>) -> Self {
        let mut to_clip = *self.to_clip.affine();
        if self.is_perspective {
            to_clip.linear.m23 -= rows.start as f64;
        } else {
            to_clip.shift.y -= rows.start as f64;
        }
        let viewport = Viewport { height: rows.len(), ..self.viewport };
        Self { to_clip: Transform::new(to_clip), viewport, ..*self }
    }

    /// Returns a point's position on the frame. In perspective the point must be in front of the
    /// eye.
    #[inline(always)]
    pub fn divide(&self, point: Point<Clip>) -> ScreenPoint {
        if self.is_perspective {
            ScreenPoint { x: point.x / point.z, y: point.y / point.z, nearness: point.z.recip() }
        } else {
            ScreenPoint { x: point.x, y: point.y, nearness: 1.0 - point.z / self.distance }
        }
    }

    /// Returns the z that has this nearness.
    #[inline]
    pub fn depth(&self, nearness: f64) -> f64 {
        if self.is_perspective { 1.0 / nearness } else { (1.0 - nearness) * self.distance }
    }

    #[inline]
    pub fn unproject(&self, point: ScreenPoint) -> Point<Camera> {
        let z = self.depth(point.nearness);
        let w = if self.is_perspective { z } else { 1.0 };
        let Affine { linear, shift } = self.to_clip.affine();
        let x = (point.x * w - linear.m13 * z - shift.x) / linear.m11;
        let y = (point.y * w - linear.m23 * z - shift.y) / linear.m22;
        Point::new(Vec3::new(x, y, z))
    }

    /// Returns the focal length in dots. In a parallel projection, it is divided by the distance to
    /// the pivot.
    #[inline]
    pub fn focal_length(&self) -> f64 {
        -self.to_clip.affine().linear.m22
    }

    /// Returns how many dots tall a unit length is at depth `z`.
    #[inline]
    pub fn dots_per_unit(&self, z: f64) -> f64 {
        self.focal_length() / if self.is_perspective { z.max(self.near) } else { 1.0 }
    }

    /// Returns the change in nearness over a depth of one dot's height.
    #[inline]
    pub fn nearness_per_dot(&self, nearness: f32) -> f32 {
        let scale = self.focal_length();
        if self.is_perspective {
            nearness / scale as f32
        } else {
            1.0 / (scale * self.distance) as f32
        }
    }

    /// Returns where lines along a camera-space direction meet on the frame, if they do.
    pub fn vanishing_point(&self, direction: &Vec3) -> Option<[f64; 2]> {
        let clip = self.to_clip.affine().linear * direction;
        (self.is_perspective && clip.z.abs() > 1e-9).then(|| [clip.x / clip.z, clip.y / clip.z])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{direction, position, seeded};
    use proptest::prelude::*;

    const VIEWPORT: Viewport = Viewport { width: 80, height: 40, dot_aspect: 1.0 };

    fn lens(projection: Projection) -> Lens {
        Lens { projection, fov: 90.0, window: None, near: 1.0, far: f64::INFINITY }
    }

    fn project(projector: &Projector, camera: &Vec3) -> ScreenPoint {
        projector.divide(projector.to_clip.apply(Point::new(*camera)))
    }

    fn projections() -> impl Strategy<Value = Projection> {
        let oblique = (0.0..2.0, 0.0..360.0);
        let oblique = oblique.prop_map(|(factor, degrees)| Projection::Oblique { factor, degrees });
        prop_oneof![Just(Projection::Perspective), Just(Projection::Orthographic), oblique]
    }

    #[test]
    fn a_window_fills_the_frame() {
        let window = Some((Window { left: -1.0, right: 3.0, bottom: 0.5, top: 1.5 }, 2.0));
        for (projection, expected) in
            [(Projection::Perspective, [40.0, 35.0]), (Projection::Orthographic, [60.0, 10.0])]
        {
            let projector =
                Projector::new(&Lens { window, ..lens(projection) }, VIEWPORT, 9.0, 0.0);
            let found = project(&projector, &Vec3::new(2.0, 1.25, 4.0));
            assert_eq!([found.x, found.y], expected);
        }
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn unprojecting_inverts_every_projection(
            projection in projections(), offset in position(4.0),
            dot_aspect in 0.5..2.0, eye_shift in -1.0..1.0,
        ) {
            let viewport = Viewport { dot_aspect, ..VIEWPORT };
            let projector = Projector::new(&lens(projection), viewport, 10.0, eye_shift);
            let camera = offset + Vec3::z() * 6.0;
            let seen = project(&projector, &camera);
            prop_assert!((*projector.unproject(seen) - camera).norm() < 1e-9);
        }

        #[test]
        fn the_pivots_depth_has_no_parallax(projection in projections(), at in position(4.0)) {
            let seen_by = |shift| {
                let projector = Projector::new(&lens(projection), VIEWPORT, 10.0, shift);
                project(&projector, &Vec3::new(at.x, at.y, 10.0))
            };
            let [left, right] = [-0.7, 0.7].map(seen_by);
            prop_assert!((left.x - right.x).hypot(left.y - right.y) < 1e-9);
        }

        #[test]
        fn parallel_lines_meet_at_the_vanishing_point(along in direction(), from in position(9.0)) {
            prop_assume!(along.z > 0.1);
            let projector = Projector::new(&lens(Projection::Perspective), VIEWPORT, 10.0, 0.0);
            let [x, y] = projector.vanishing_point(&along).unwrap();
            prop_assert!((x - 40.0 - 20.0 * along.x / along.z).abs() < 1e-9);
            let distant = project(&projector, &(from + along * 1e12));
            prop_assert!((distant.x - x).hypot(distant.y - y) < 1e-6);
        }
    }
}
