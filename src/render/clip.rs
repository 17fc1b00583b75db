//! Clipping, in clip space and before any division.
//!
//! The view volume is a list of planes, each of which keeps one side. A point's outcode is the set
//! of planes that it is outside.

use super::RenderRequest;
use super::paint::Paint;
use crate::camera::Projector;
use crate::space::{Affine, Bounds, Clip, Cut, Local, Point, Transform, Vec3, World};

/// The most planes in a volume, which is the number of bits in a [`PlaneSet`].
const MOST_PLANES: usize = 8;
/// Each plane adds at most one corner to a convex polygon.
const MOST_CORNERS: usize = 3 + MOST_PLANES;

/// A point, and the paint that is cut along with it.
#[derive(Clone, Copy, Debug)]
pub struct ClipVertex {
    pub position: Point<Clip>,
    pub paint: Paint,
}

/// A plane that keeps the points P where normal·P + offset is not negative.
#[derive(Clone, Copy)]
pub struct Plane {
    normal: Vec3,
    offset: f64,
}

impl Plane {
    fn of_cut(cut: &Cut, world_to_clip: &Transform<World, Clip>) -> Option<Self> {
        let to_clip = world_to_clip.affine();
        let normal = to_clip.linear.try_inverse()?.tr_mul(&cut.normal);
        Some(Self { normal: -normal, offset: cut.limit + normal.dot(&to_clip.shift) })
    }

    /// Returns the same plane with a unit normal, so that its clearances are distances.
    fn normalized(self) -> Self {
        let length = self.normal.norm();
        Self { normal: self.normal / length, offset: self.offset / length }
    }

    #[inline(always)]
    pub fn clearance(&self, point: Point<Clip>) -> f64 {
        self.normal.x * point.x + self.normal.y * point.y + self.normal.z * point.z + self.offset
    }
}

/// Some of a volume's planes, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlaneSet(pub u8);

impl PlaneSet {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn among(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    fn members(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let lowest = (!self.is_empty()).then(|| self.0.trailing_zeros() as usize);
            self.0 &= self.0.wrapping_sub(1);
            lowest
        })
    }
}

#[derive(Default)]
pub struct ClipVolume {
    /// The near plane is first, so that the others cut only what is in front of the eye.
    planes: Vec<Plane>,
    near: f64,
    /// The planes that cut the scene open. They are no side of the frame, and do not apply to
    /// guides.
    cuts: PlaneSet,
    /// The four planes that are the frame's border.
    border: PlaneSet,
}

impl ClipVolume {
    /// Creates the volume that covers the frame, and `margin` dots beyond each side.
    pub fn new(projector: &Projector, margin: f64) -> Self {
        let Projector { is_perspective, near, far, viewport, .. } = *projector;
        // A side of the frame is where x or y is some number of dots times w.
        let side = |normal: Vec3, dots: f64| match is_perspective {
            true => Plane { normal: normal + Vec3::z() * dots, offset: 0.0 },
            false => Plane { normal, offset: dots },
        };
        let mut planes = vec![
            Plane { normal: Vec3::z(), offset: -near },
            Plane { normal: -Vec3::z(), offset: far },
            side(Vec3::x(), margin),
            side(-Vec3::x(), viewport.width as f64 + margin),
            side(Vec3::y(), margin),
            side(-Vec3::y(), viewport.height as f64 + margin),
        ];
        planes.retain(|plane| plane.offset.is_finite());
        let border = PlaneSet(0b1111 << (planes.len() - 4));
        Self { planes, near, cuts: PlaneSet::default(), border }
    }

    /// Creates the volume of [`Self::new`], less what the request cuts away.
    pub fn of(request: &RenderRequest, margin: f64) -> Self {
        let mut volume = Self::new(&request.projector, margin);
        let world_to_clip = request.world_to_clip();
        for plane in request.cuts().filter_map(|cut| Plane::of_cut(&cut, &world_to_clip)) {
            volume.cuts.0 |= 1 << volume.planes.len();
            volume.planes.push(plane);
        }
        volume
    }

    /// Returns the planes that apply to geometry that is never cut away.
    pub fn sides(&self) -> PlaneSet {
        PlaneSet(self.all_planes().0 & !self.cuts.0)
    }

    pub fn all_but_the_border(&self) -> PlaneSet {
        PlaneSet(self.all_planes().0 & !self.border.0)
    }

    pub fn all_planes(&self) -> PlaneSet {
        PlaneSet(((1u16 << self.planes.len()) - 1) as u8)
    }

    /// Returns each of `planes`, paired with the set that holds only that plane.
    #[inline(always)]
    pub fn planes_among(&self, planes: PlaneSet) -> impl Iterator<Item = (PlaneSet, Plane)> {
        planes.members().map(|plane| (PlaneSet(1 << plane), self.planes[plane]))
    }

    /// Returns the planes in the space that `to_clip` maps from, in their order here.
    #[inline]
    fn planes_in(&self, to_clip: &Affine) -> impl Iterator<Item = Plane> {
        self.planes.iter().map(|plane| Plane {
            normal: to_clip.linear.tr_mul(&plane.normal),
            offset: plane.clearance(Point::new(to_clip.shift)),
        })
    }

    /// Returns the set of `planes` that a point is outside.
    #[inline(always)]
    pub fn outcode(&self, point: Point<Clip>, planes: PlaneSet) -> PlaneSet {
        let mut code = 0;
        for plane in planes.members() {
            code |= u8::from(self.planes[plane].clearance(point) < 0.0) << plane;
        }
        PlaneSet(code)
    }

    /// Returns the planes that cut a box, or `None` if the box is wholly outside a plane. The box's
    /// contents need be tested against no others.
    pub fn planes_cutting(
        &self,
        bounds: &Bounds,
        to_clip: &Transform<Local, Clip>,
    ) -> Option<PlaneSet> {
        let mut cutting = 0;
        // The box's reach is quick to find in its own space.
        for (number, Plane { normal, offset }) in self.planes_in(to_clip.affine()).enumerate() {
            if offset + bounds.reach(&normal) < 0.0 {
                return None;
            }
            cutting |= u8::from(offset - bounds.reach(&-normal) < 0.0) << number;
        }
        Some(PlaneSet(cutting))
    }

    /// Returns the visible part of a segment, if it has one.
    #[inline]
    pub fn clip_segment(
        &self,
        mut ends: [ClipVertex; 2],
        planes: PlaneSet,
    ) -> Option<[ClipVertex; 2]> {
        let first = self.outcode(ends[0].position, planes);
        let second = self.outcode(ends[1].position, planes);
        if first.0 & second.0 != 0 {
            return None;
        }
        if first.is_empty() && second.is_empty() {
            return Some(ends);
        }
        for plane in planes.members().map(|plane| &self.planes[plane]) {
            match ends.map(|end| plane.clearance(end.position) < 0.0) {
                [true, true] => return None,
                [true, false] => ends[0] = self.crossing(plane, ends[1], ends[0]),
                [false, true] => ends[1] = self.crossing(plane, ends[0], ends[1]),
                [false, false] => {}
            }
        }
        Some(ends)
    }

    /// Returns the visible part of a triangle, by Sutherland and Hodgman's method.
    pub fn clip_triangle(&self, triangle: [ClipVertex; 3], planes: PlaneSet) -> Polygon {
        let mut polygon = Polygon { corners: [triangle[0]; MOST_CORNERS], count: 0 };
        for corner in triangle {
            polygon.push(corner);
        }
        for plane in planes.members().map(|plane| &self.planes[plane]) {
            let before = polygon;
            polygon.count = 0;
            for (place, &from) in before.corners().iter().enumerate() {
                let to = before.corners[(place + 1) % before.count];
                match [from, to].map(|corner| plane.clearance(corner.position) >= 0.0) {
                    [true, true] => polygon.push(from),
                    [true, false] => {
                        polygon.push(from);
                        polygon.push(self.crossing(plane, from, to));
                    }
                    [false, true] => polygon.push(self.crossing(plane, to, from)),
                    [false, false] => {}
                }
            }
        }
        polygon
    }

    /// Returns where the segment from `inside` to `outside` meets a plane.
    fn crossing(&self, plane: &Plane, inside: ClipVertex, outside: ClipVertex) -> ClipVertex {
        // The crossing is measured from the end closer to the plane, so that a far end costs no
        // precision.
        let is_inside_closer =
            plane.clearance(inside.position) < -plane.clearance(outside.position);
        let [from, to] = if is_inside_closer { [inside, outside] } else { [outside, inside] };
        let start = plane.clearance(from.position);
        let share = start / (start - plane.clearance(to.position));
        let mut position = from.position.towards(to.position, share).coordinates();
        // Rounding must not leave a point behind the eye, where the division would fail.
        position.z = position.z.max(self.near);
        ClipVertex {
            position: Point::new(position),
            paint: from.paint.mixed(to.paint, share as f32),
        }
    }
}

/// A volume's planes in another space, where their clearances are distances.
pub struct BallTest {
    planes: Vec<Plane>,
}

impl BallTest {
    pub fn new(volume: &ClipVolume, to_clip: &Affine) -> Self {
        Self { planes: volume.planes_in(to_clip).map(Plane::normalized).collect() }
    }

    /// Returns false if a ball is wholly outside one of `planes`.
    #[inline]
    pub fn may_show(&self, centre: &Vec3, radius: f32, planes: PlaneSet) -> bool {
        let mut planes = planes.members().map(|plane| &self.planes[plane]);
        !planes.any(|plane| plane.normal.dot(centre) + plane.offset < -f64::from(radius))
    }
}

/// A convex polygon, which is kept off the heap.
#[derive(Clone, Copy)]
pub struct Polygon {
    corners: [ClipVertex; MOST_CORNERS],
    count: usize,
}

impl Polygon {
    pub fn corners(&self) -> &[ClipVertex] {
        &self.corners[..self.count]
    }

    fn push(&mut self, corner: ClipVertex) {
        // There is room, unless rounding has bent the polygon.
        if self.count < MOST_CORNERS {
            self.corners[self.count] = corner;
            self.count += 1;
        }
    }
}
