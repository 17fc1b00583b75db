//! The distance from a point to the nearest place on some geometry.

use crate::scene::{Geometry, Part, Parts};
use crate::space::{Bounds, Vec3};
use rstar::{AABB, ParentNode, RTree, RTreeNode, RTreeObject};

/// `rstar` builds a tree on one core, so more shapes than this are shared out among several trees.
const SHAPES_A_TREE: usize = 1 << 16;
const TREES_A_THREAD: usize = 2;
/// This many shapes are enough to find which side of a set is the longest.
const SIDE_SAMPLE: usize = 256;
/// A triangle whose corner has a smaller squared sine than this has no reliable plane, so only its
/// sides are measured to.
const SLIVER: f64 = 1e-20;

/// A triangle. A segment repeats one end, and a point is there three times.
#[derive(Clone, Copy)]
struct Shape([Vec3; 3]);

impl RTreeObject for Shape {
    type Envelope = AABB<[f64; 3]>;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        let Bounds { min, max } = self.0.into_iter().collect();
        AABB::from_corners(min.into(), max.into())
    }
}

impl Shape {
    #[inline]
    fn squared_distance(&self, point: &Vec3) -> f64 {
        let [a, b, c] = self.0;
        let sides = [b - a, c - b, a - c];
        let reaches = [point - a, point - b, point - c];
        let normal = sides[0].cross(&sides[1]);
        let has_a_plane =
            normal.norm_squared() > SLIVER * sides[0].norm_squared() * sides[1].norm_squared();
        // The test is strict, so that a corner is measured along a side, which gives exactly zero.
        let is_within = |side: usize| sides[side].cross(&reaches[side]).dot(&normal) > 0.0;
        if has_a_plane && (0..3).all(is_within) {
            return reaches[0].dot(&normal).powi(2) / normal.norm_squared();
        }
        let from_side = |side: usize| {
            let length = sides[side].norm_squared().max(f64::MIN_POSITIVE);
            let share = (reaches[side].dot(&sides[side]) / length).clamp(0.0, 1.0);
            (reaches[side] - sides[side] * share).norm_squared()
        };
        from_side(0).min(from_side(1)).min(from_side(2))
    }
}

/// Faces, lines and points, indexed by where they are.
pub struct SpatialIndex {
    trees: Vec<RTree<Shape>>,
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
        let most_trees = rayon::current_num_threads() * TREES_A_THREAD;
        (!shapes.is_empty()).then(|| Self { trees: trees(&mut shapes, most_trees) })
    }

    pub(super) fn search(&self) -> Search<'_> {
        Search { index: self, latest: None, waiting: Vec::new() }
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

/// Builds at most `most` trees, by halving the shapes along their longest side.
fn trees(shapes: &mut [Shape], most: usize) -> Vec<RTree<Shape>> {
    if most < 2 || shapes.len() <= SHAPES_A_TREE {
        return vec![RTree::bulk_load(shapes.to_vec())];
    }
    let sample = shapes.iter().step_by(shapes.len() / SIDE_SAMPLE);
    let axis = sample.map(|shape| shape.0[0]).collect::<Bounds>().size().imax();
    let middle = shapes.len() / 2;
    shapes.select_nth_unstable_by(middle, |a, b| a.0[0][axis].total_cmp(&b.0[0][axis]));
    let (low, high) = shapes.split_at_mut(middle);
    let (mut all, rest) = rayon::join(|| trees(low, most / 2), || trees(high, most / 2));
    all.extend(rest);
    all
}

/// A run of queries. Each starts from the shape that was nearest in the one before, which rules out
/// most of every tree at once. `rstar`'s own search cannot be given such a start.
pub(super) struct Search<'a> {
    index: &'a SpatialIndex,
    latest: Option<&'a Shape>,
    /// The nodes still to search, each with the squared distance to its box. The last is tried
    /// next.
    waiting: Vec<(f64, &'a ParentNode<Shape>)>,
}

impl Search<'_> {
    pub fn distance(&mut self, point: &Vec3) -> f64 {
        let mut least = self.latest.map_or(f64::INFINITY, |shape| shape.squared_distance(point));
        let to_box = |envelope: AABB<[f64; 3]>| envelope.distance_2(&(*point).into());
        let roots = self.index.trees.iter().map(RTree::root);
        self.waiting.extend(roots.map(|root| (to_box(root.envelope()), root)));
        let mut sorted = 0;
        loop {
            self.waiting[sorted..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let Some((to_parent, parent)) = self.waiting.pop() else { return least.sqrt() };
            sorted = self.waiting.len();
            if to_parent >= least {
                continue;
            }
            for child in parent.children() {
                let to_child = to_box(child.envelope());
                match child {
                    _ if to_child >= least => {}
                    RTreeNode::Parent(inner) => self.waiting.push((to_child, inner)),
                    RTreeNode::Leaf(shape) => {
                        let squared = shape.squared_distance(point);
                        if squared < least {
                            least = squared;
                            self.latest = Some(shape);
                        }
                    }
                }
            }
        }
    }
}
