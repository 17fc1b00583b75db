//! The tree at one moment, as a flat list of placed leaves, and what can be measured from it.

use super::{Geometry, Group, GroupTransform, Ink, Item, Scene};
use crate::space::{Affine, Bounds, Vec3, widen};
use std::sync::Arc;

/// What to tell the user about [`Parts::overflows`].
pub const OVERFLOW: &str = "left out an object whose transforms go beyond 1e30";

#[derive(Clone, Debug)]
pub struct Part {
    pub geometry: Geometry,
    pub to_world: Affine,
    /// For whatever in it states no colour.
    pub ink: Ink,
    /// An index into [`Parts::objects`].
    pub object: usize,
}

#[derive(Clone, Debug)]
pub struct Object {
    name: Arc<str>,
    parent: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub triangles: u64,
    pub segments: u64,
    pub points: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Parts {
    pub list: Vec<Part>,
    /// The named groups.
    pub objects: Vec<Object>,
    /// In world space. Tight, unless they come from [`Scene::loosely_at`].
    pub bounds: Bounds,
    /// Whether something was left out because its transforms take it out of range.
    pub overflows: bool,
}

impl Scene {
    pub(crate) fn at(&self, seconds: f64) -> Parts {
        let parts = self.loosely_at(seconds);
        Parts { bounds: parts.tight_bounds(), ..parts }
    }

    /// With bounds from the leaves' boxes, so that a turning mesh's vertices are never visited.
    pub(crate) fn loosely_at(&self, seconds: f64) -> Parts {
        let mut parts = Parts::default();
        parts.collect(&self.root, seconds, &Affine::identity(), Ink::NONE, None);
        let around = |part: &Part| {
            let local = part.geometry.bounds();
            let (centre, half) = (
                part.to_world.apply(&local.centre()),
                part.to_world.linear.abs() * local.size() / 2.0,
            );
            Bounds { min: centre - half, max: centre + half }
        };
        parts.bounds = parts.list.iter().map(around).fold(Bounds::default(), Bounds::union);
        parts
    }
}

impl Parts {
    fn collect(
        &mut self,
        group: &Group,
        seconds: f64,
        outer: &Affine,
        ink: Ink,
        mut object: Option<usize>,
    ) {
        let to_world =
            group.transforms.iter().rev().try_fold(*outer, |outer, transform| match transform {
                GroupTransform::Fixed(inner) => Some(outer.after(inner)),
                GroupTransform::Moving(inner) => Some(outer.after(&inner(seconds)?)),
            });
        let Some(to_world) = to_world else { return };
        if !to_world.is_drawable() {
            return self.overflows = true;
        }
        let ink = group.ink.or(ink);
        if let Some(name) = &group.name {
            self.objects.push(Object { name: name.clone(), parent: object });
            object = Some(self.objects.len() - 1);
        }
        for item in &group.items {
            match item {
                Item::Geometry(geometry) => {
                    let (geometry, object) = (geometry.clone(), object.unwrap_or(0));
                    self.list.push(Part { geometry, to_world, ink, object });
                }
                Item::Group(inner) => self.collect(inner, seconds, &to_world, ink, object),
                Item::Animation(inner) => {
                    self.collect(&inner.at(seconds), seconds, &to_world, ink, object)
                }
            }
        }
    }

    /// An object's name, after those of the objects around it: `street.world/car/wheel`.
    pub fn path(&self, object: usize) -> String {
        let outwards = std::iter::successors(self.objects.get(object), |inner| {
            self.objects.get(inner.parent?)
        });
        let mut names: Vec<&str> = outwards.map(|object| &*object.name).collect();
        names.reverse();
        names.join("/")
    }

    pub fn tight_bounds(&self) -> Bounds {
        let reach = |sign: f64| Vec3::from_fn(|axis, _| sign * self.reach(&Vec3::ith(axis, sign)));
        Bounds { min: reach(-1.0), max: reach(1.0) }
    }

    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for part in &self.list {
            match &part.geometry {
                Geometry::Mesh(mesh) => counts.triangles += mesh.stated_triangles as u64,
                Geometry::Cloud(cloud) => counts.points += cloud.count as u64,
                Geometry::Lines(lines) => counts.segments += lines.segments.len() as u64,
                Geometry::Label(_) => {}
            }
        }
        counts
    }

    /// The greatest value of direction·P over everything drawn.
    pub fn reach(&self, direction: &Vec3) -> f64 {
        self.list.iter().fold(f64::NEG_INFINITY, |best, part| {
            let shift = direction.dot(&part.to_world.shift);
            let local = part.to_world.linear.tr_mul(direction);
            match leaf_reach(&part.geometry, &local, best - shift) {
                Some(reach) => best.max(reach + shift),
                None => best,
            }
        })
    }
}

/// How far a leaf reaches, unless its box shows that it cannot pass `to_beat`.
fn leaf_reach(geometry: &Geometry, direction: &Vec3, to_beat: f64) -> Option<f64> {
    let loose = geometry.bounds().reach(direction);
    if loose < to_beat {
        return None;
    }
    // Along an axis the box is exact, and has kept the input's precision.
    if direction.iter().filter(|value| **value != 0.0).count() <= 1 {
        return Some(loose);
    }
    let farthest = |origin: &Vec3, offsets: &[[f32; 3]]| {
        let along = offsets.iter().map(|offset| widen(*offset).dot(direction));
        along.fold(f64::NEG_INFINITY, |best, next| if next > best { next } else { best })
            + origin.dot(direction)
    };
    Some(match geometry {
        Geometry::Mesh(mesh) => farthest(&mesh.vertices.origin, &mesh.vertices.offsets),
        Geometry::Cloud(cloud) => cloud.clusters.iter().fold(to_beat, |best, cluster| {
            if cluster.bounds.reach(direction) > best {
                best.max(farthest(&cluster.origin, &cluster.offsets))
            } else {
                best
            }
        }),
        Geometry::Lines(lines) => {
            let ends = lines.segments.iter().flat_map(|segment| &segment.ends);
            ends.map(|end| end.dot(direction)).fold(f64::NEG_INFINITY, f64::max)
        }
        Geometry::Label(_) => loose,
    })
}
