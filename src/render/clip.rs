//! Clipping, in clip space and before any division.
//!
//! The view volume is six half-spaces. A point's outcode has a bit for each that it is outside; the
//! four for the frame's sides tell apart the nine regions around it.

use crate::camera::Projector;
use crate::space::{Affine, Bounds, Vec3};

#[derive(Clone, Copy)]
pub struct Volume {
    perspective: bool,
    near: f64,
    far: f64,
    low: f64,
    right: f64,
    bottom: f64,
}

impl Volume {
    /// The frame, and `margin` dots beyond each side.
    pub fn new(projector: &Projector, margin: f64) -> Self {
        let Projector { perspective, near, far, viewport, .. } = *projector;
        let (right, bottom) = (viewport.width as f64 + margin, viewport.height as f64 + margin);
        Self { perspective, near, far, low: -margin, right, bottom }
    }

    /// How far inside each plane a point is: near, far, left, right, top, bottom.
    #[inline]
    fn clearances(&self, point: &Vec3) -> [f64; 6] {
        let w = if self.perspective { point.z } else { 1.0 };
        let (x, y, z) = (point.x, point.y, point.z);
        [
            z - self.near,
            self.far - z,
            x - self.low * w,
            self.right * w - x,
            y - self.low * w,
            self.bottom * w - y,
        ]
    }

    #[inline]
    pub fn outcode(&self, point: &Vec3) -> u8 {
        let clearances = self.clearances(point);
        (0..6).fold(0, |code, plane| code | u8::from(clearances[plane] < 0.0) << plane)
    }

    /// Whether a box is wholly outside one plane.
    pub fn excludes(&self, bounds: &Bounds, to_clip: &Affine) -> bool {
        corners(bounds).fold(u8::MAX, |code, corner| code & self.outcode(&to_clip.apply(&corner)))
            != 0
    }

    /// Where the segment from `inside` to `outside` meets a plane.
    fn crossing(&self, plane: usize, inside: &Vec3, outside: &Vec3) -> Vec3 {
        let (kept, lost) = (self.clearances(inside)[plane], self.clearances(outside)[plane]);
        // Measured from the end closer to the plane, so that a far end costs no precision.
        let mut point = if kept < -lost {
            inside + (outside - inside) * (kept / (kept - lost))
        } else {
            outside + (inside - outside) * (lost / (lost - kept))
        };
        // Rounding must not leave a point behind the eye, where the division would fail.
        match plane {
            0 => point.z = self.near,
            _ => point.z = point.z.max(self.near),
        }
        point
    }

    /// The visible part of a segment.
    #[inline]
    pub fn clip_segment(&self, mut ends: [Vec3; 2]) -> Option<[Vec3; 2]> {
        let codes = [self.outcode(&ends[0]), self.outcode(&ends[1])];
        if codes[0] & codes[1] != 0 {
            return None;
        }
        if codes[0] | codes[1] == 0 {
            return Some(ends);
        }
        for plane in 0..6 {
            match [0, 1].map(|end| self.clearances(&ends[end])[plane] < 0.0) {
                [true, true] => return None,
                [true, false] => ends[0] = self.crossing(plane, &ends[1], &ends[0]),
                [false, true] => ends[1] = self.crossing(plane, &ends[0], &ends[1]),
                [false, false] => {}
            }
        }
        Some(ends)
    }

    /// The visible part of a triangle, by Sutherland and Hodgman's method: the corners of a convex
    /// polygon, and how many there are.
    pub fn clip_triangle(&self, triangle: &[Vec3; 3]) -> ([Vec3; 12], usize) {
        let (mut polygon, mut count) = ([Vec3::zeros(); 12], 3);
        polygon[..3].copy_from_slice(triangle);
        for plane in 0..6 {
            let (before, before_count) = (polygon, std::mem::take(&mut count));
            // Each plane adds at most one corner, unless rounding has bent the polygon.
            let mut keep = |corner| {
                if count < polygon.len() {
                    polygon[count] = corner;
                    count += 1;
                }
            };
            for place in 0..before_count {
                let (from, to) = (&before[place], &before[(place + 1) % before_count]);
                match [from, to].map(|corner| self.clearances(corner)[plane] >= 0.0) {
                    [true, true] => keep(*from),
                    [true, false] => {
                        [*from, self.crossing(plane, from, to)].into_iter().for_each(&mut keep)
                    }
                    [false, true] => keep(self.crossing(plane, to, from)),
                    [false, false] => {}
                }
            }
        }
        (polygon, count)
    }
}

pub fn corners(bounds: &Bounds) -> impl Iterator<Item = Vec3> {
    (0..8).map(|bits: usize| {
        Vec3::from_fn(
            |axis, _| if bits >> axis & 1 == 0 { bounds.min[axis] } else { bounds.max[axis] },
        )
    })
}
