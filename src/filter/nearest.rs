//! The distance from a point to the nearest place on some geometry.

use super::box_tree::{BoxTree, Node};
use crate::scene::{Geometry, Part, Parts};
use crate::space::Vec3;

/// A triangle whose corner has a smaller squared sine than this has no reliable plane, so only its
/// sides are measured to.
const SLIVER: f64 = 1e-20;

/// A triangle. A segment repeats one end, and a point is there three times.
#[derive(Clone, Copy)]
struct Shape([Vec3; 3]);

impl AsRef<[Vec3]> for Shape {
    #[inline]
    fn as_ref(&self) -> &[Vec3] {
        &self.0
    }
}

impl Shape {
    #[inline]
    fn squared_distance(&self, point: &Vec3) -> f64 {
        nearest_on(self.0, point).0
    }
}

/// Returns the squared distance from a point to a triangle, and the weight of each corner at the
/// nearest place.
#[inline(always)]
pub(super) fn nearest_on([a, b, c]: [Vec3; 3], point: &Vec3) -> (f64, [f64; 3]) {
    let sides = [b - a, c - b, a - c];
    let reaches = [point - a, point - b, point - c];
    let normal = sides[0].cross(&sides[1]);
    let has_a_plane =
        normal.norm_squared() > SLIVER * sides[0].norm_squared() * sides[1].norm_squared();
    let area_on = |side: usize| sides[side].cross(&reaches[side]).dot(&normal);
    // The test is strict, so that a corner is measured along a side, which gives exactly zero.
    if has_a_plane && (0..3).all(|side| area_on(side) > 0.0) {
        let weights = [1, 2, 0].map(|side| area_on(side) / normal.norm_squared());
        return (reaches[0].dot(&normal).powi(2) / normal.norm_squared(), weights);
    }
    let from_side = |side: usize| {
        let length = sides[side].norm_squared().max(f64::MIN_POSITIVE);
        let share = (reaches[side].dot(&sides[side]) / length).clamp(0.0, 1.0);
        let mut weights = [0.0; 3];
        weights[side] = 1.0 - share;
        weights[(side + 1) % 3] = share;
        ((reaches[side] - sides[side] * share).norm_squared(), weights)
    };
    let nearer =
        |one: (f64, [f64; 3]), other: (f64, [f64; 3])| if other.0 < one.0 { other } else { one };
    nearer(nearer(from_side(0), from_side(1)), from_side(2))
}

/// Faces, lines and points, indexed by where they are.
pub struct SpatialIndex {
    tree: BoxTree<Shape>,
}

impl SpatialIndex {
    /// The approximate peak memory for each face, segment and point, in bytes.
    pub const BYTES_A_SHAPE: u64 = 200;

    /// Builds the index, or returns `None` if there is nothing to measure to.
    pub fn of(parts: &Parts) -> Option<Self> {
        let mut shapes = Vec::new();
        for part in &parts.list {
            add_shapes(part, &mut shapes);
        }
        (!shapes.is_empty()).then(|| Self { tree: BoxTree::of(shapes) })
    }

    pub(super) fn search(&self) -> Search<'_> {
        Search { tree: &self.tree, latest: None, waiting: Vec::new() }
    }
}

fn add_shapes(part: &Part, shapes: &mut Vec<Shape>) {
    for points in part.geometry.point_sets() {
        let at = |row: usize| *part.to_world.apply(points.position(row));
        match &part.geometry {
            Geometry::Mesh(mesh) => {
                let triangles = mesh.faces.triangles().iter();
                shapes.extend(triangles.map(|corners| Shape(corners.map(|it| at(it as usize)))));
            }
            Geometry::Lines(_) => {
                let starts = (0..points.len()).step_by(2);
                shapes.extend(starts.map(|row| Shape([row, row + 1, row + 1].map(at))));
            }
            _ => shapes.extend((0..points.len()).map(|row| Shape([at(row); 3]))),
        }
    }
}

/// A run of queries. Each starts from the shape that was nearest in the one before, which rules out
/// most of the tree at once.
pub(super) struct Search<'a> {
    tree: &'a BoxTree<Shape>,
    latest: Option<&'a Shape>,
    /// The nodes still to search, each with the squared distance to its box. The last is tried
    /// next.
    waiting: Vec<(f64, Node<'a, Shape>)>,
}

impl Search<'_> {
    pub fn distance(&mut self, point: &Vec3) -> f64 {
        let mut least = self.latest.map_or(f64::INFINITY, |shape| shape.squared_distance(point));
        self.waiting.push((0.0, self.tree.root()));
        while let Some((to_box, node)) = self.waiting.pop() {
            if to_box >= least {
                continue;
            }
            if let Some(halves) = node.halves() {
                let [low, high] = halves.map(|half| (half.squared_distance(point), half));
                self.waiting.extend(if low.0 < high.0 { [high, low] } else { [low, high] });
                continue;
            }
            for shape in node.shapes {
                let squared = shape.squared_distance(point);
                if squared < least {
                    least = squared;
                    self.latest = Some(shape);
                }
            }
        }
        least.sqrt()
    }
}
