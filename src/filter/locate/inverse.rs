//! From a position to the weights of one cell's nodes.

use super::spot::Spot;
use crate::scene::{Cell, Dataset, Shape};
use crate::space::{Bounds, Mat3, Vec3};

/// A place may be this share of its cell outside it, since files round their coordinates.
pub const SLACK: f64 = 1e-4;
/// A position is on a face if it is within this share of the face's size from it.
pub const FACE_REACH: f64 = 0.2;
/// Newton's method has found its place when a step is this short, in the cell's model.
const SETTLED: f64 = 1e-10;
const MOST_STEPS: usize = 24;
/// A place this far from the model is taken to be outside, whether or not it has settled.
const FAR_OUTSIDE: f64 = 3.0;
/// The last derivatives serve for as long as each step is this much shorter than the one before.
const FAST_ENOUGH: f64 = 0.03;
const DIFFERENCE: f64 = 1e-6;
/// This place is well inside the model of every shape.
const START: Vec3 = Vec3::new(0.3, 0.3, 0.25);

/// The cell that was last tried, and how far Newton's method got in it.
#[derive(Default)]
pub struct Inverter {
    /// Whether the last step is taken too, which is too short to matter to a picture.
    pub is_exact: bool,
    /// The data set's address, and the cell's index.
    loaded: Option<(usize, usize)>,
    /// The cell's nodes, and their offsets from the `origin`.
    nodes: Vec<u32>,
    offsets: Vec<Vec3>,
    origin: Vec3,
    size: Vec3,
    /// A face's normal, which is as long as the face is large. It is zero for a solid.
    normal: Vec3,
    place: Vec3,
    /// The inverse of the derivatives of the position by the place.
    to_place: Option<Mat3>,
    weights: Vec<f64>,
}

impl Inverter {
    pub fn last_cell_of(&self, dataset: &Dataset) -> Option<usize> {
        let (address, cell) = self.loaded?;
        (address == std::ptr::from_ref(dataset).addr()).then_some(cell)
    }

    /// Fills in the spot, if the position is in the cell.
    pub fn find(
        &mut self,
        dataset: &Dataset,
        index: usize,
        position: &Vec3,
        spot: &mut Spot,
    ) -> bool {
        dataset.cells.with_cell(index, |cell| {
            if self.last_cell_of(dataset) != Some(index) {
                self.load(dataset, index, cell);
            }
            let target = position - self.origin;
            let is_inside = match (cell.shape, cell.corners().len()) {
                (Shape::Polyhedron, _) => self.in_polyhedron(cell, &target),
                (Shape::Polygon, 3) => self.solve(cell, Shape::Tetrahedron, &target),
                (Shape::Polygon, 4) => self.solve(cell, Shape::Hexahedron, &target),
                (Shape::Polygon | Shape::Strip, _) => self.on_triangles(cell, &target),
                (shape, _) => self.solve(cell, shape, &target),
            };
            if is_inside {
                spot.cell = index;
                spot.weights.clear();
                spot.weights.extend(self.nodes.iter().copied().zip(self.weights.iter().copied()));
                spot.size = self.size;
                spot.normal = self.normal.try_normalize(0.0).unwrap_or_default();
                spot.position =
                    if cell.shape.is_solid() { *position } else { self.origin + self.weighted() };
            }
            is_inside
        })
    }

    fn load(&mut self, dataset: &Dataset, index: usize, cell: Cell) {
        self.loaded = Some((std::ptr::from_ref(dataset).addr(), index));
        if cell.shape == Shape::Polyhedron {
            cell.distinct_nodes(&mut self.nodes);
        } else {
            cell.nodes.clone_into(&mut self.nodes);
        }
        self.origin = dataset.nodes.position(self.nodes[0]);
        self.offsets.clear();
        self.offsets
            .extend(self.nodes.iter().map(|node| dataset.nodes.position(*node) - self.origin));
        self.size = self.offsets.iter().copied().collect::<Bounds>().size();
        self.normal = Vec3::zeros();
        if !cell.shape.is_solid() {
            let corners = &self.offsets[..cell.corners().len()];
            let twice_area: Vec3 = corners.array_windows().map(|[a, b]| a.cross(b)).sum();
            self.normal = twice_area.normalize() * self.size.max();
        }
        self.place = START;
        self.to_place = None;
    }

    #[inline]
    fn weighted(&self) -> Vec3 {
        self.offsets.iter().zip(&self.weights).map(|(offset, weight)| offset * *weight).sum()
    }

    /// Sets the weights for a place, and returns its offset. A face is the base of its `model`, and
    /// the third coordinate is along its normal.
    #[inline]
    fn at(&mut self, cell: Cell, model: Shape, place: &Vec3) -> Vec3 {
        let in_model = if cell.shape == model { *place } else { Vec3::new(place.x, place.y, 0.0) };
        if let Some(functions) = cell.shape_functions().or(cell.face_functions()) {
            functions.weights(&in_model, &mut self.weights);
        } else {
            self.weights.clear();
            self.weights.extend(model.corner_weights(&in_model));
        }
        self.weighted() + self.normal * place.z
    }

    fn solve(&mut self, cell: Cell, model: Shape, target: &Vec3) -> bool {
        let mut place = std::mem::replace(&mut self.place, START);
        let mut last_step = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let here = self.at(cell, model, &place);
            let known = self.to_place.map(|to_place| to_place * (target - here));
            if let Some(step) = known.filter(|step| step.amax() < SETTLED) {
                if self.is_exact {
                    self.at(cell, model, &(place + step));
                }
                self.place = place;
                return is_within(cell.shape, model, &place);
            }
            let step = known.filter(|step| step.amax() < FAST_ENOUGH * last_step).or_else(|| {
                let ahead = |axis: usize| place + Vec3::ith(axis, DIFFERENCE);
                let rises = [0, 1, 2].map(|axis| self.at(cell, model, &ahead(axis)) - here);
                self.to_place = (Mat3::from_columns(&rises) / DIFFERENCE).try_inverse();
                Some(self.to_place? * (target - here))
            });
            let Some(step) = step.filter(|step| (place + step).amax() < FAR_OUTSIDE) else { break };
            place += step;
            last_step = step.amax();
        }
        self.to_place = None;
        false
    }

    /// A polyhedron is taken as tetrahedra from its middle to a fan about the middle of each face.
    /// So two that share a face agree on it, and a linear field is exact.
    fn in_polyhedron(&mut self, cell: Cell, target: &Vec3) -> bool {
        let count = self.offsets.len() as f64;
        let middle = self.offsets.iter().sum::<Vec3>() / count;
        let mut found = None;
        let mut face = Vec::new();
        cell.for_each_face(|corners| {
            if found.is_some() {
                return;
            }
            face.clear();
            face.extend(corners.iter().map(|node| self.nodes.partition_point(|own| own < node)));
            let arm = |corner: &usize| self.offsets[*corner] - middle;
            let to_face = face.iter().map(arm).sum::<Vec3>() / face.len() as f64;
            found = face.iter().zip(face.iter().cycle().skip(1)).find_map(|(from, to)| {
                let place = coordinates([arm(from), arm(to), to_face], target - middle)?;
                (Shape::Tetrahedron.clearance(&place) >= -SLACK).then_some((*from, *to, place))
            });
        });
        let Some((from, to, place)) = found else { return false };
        self.weights = vec![(1.0 - place.sum()) / count; self.offsets.len()];
        self.weights[from] += place.x;
        self.weights[to] += place.y;
        face.iter().for_each(|corner| self.weights[*corner] += place.z / face.len() as f64);
        true
    }

    /// A polygon is taken as a fan about its middle.
    fn on_triangles(&mut self, cell: Cell, target: &Vec3) -> bool {
        let count = self.offsets.len();
        let middle = self.offsets.iter().sum::<Vec3>() / count as f64;
        let is_a_strip = cell.shape == Shape::Strip;
        for from in usize::from(is_a_strip)..count - usize::from(is_a_strip) {
            let to = (from + 1) % count;
            let apex = if is_a_strip { self.offsets[from - 1] } else { middle };
            let [a, b] = [from, to].map(|corner| self.offsets[corner] - apex);
            let normal = a.cross(&b).normalize() * a.norm().max(b.norm());
            let place = coordinates([a, b, normal], target - apex);
            let Some(place) = place.filter(|it| is_within(cell.shape, Shape::Tetrahedron, it))
            else {
                continue;
            };
            let rest = 1.0 - place.x - place.y;
            self.weights = vec![if is_a_strip { 0.0 } else { rest / count as f64 }; count];
            if is_a_strip {
                self.weights[from - 1] = rest;
            }
            self.weights[from] += place.x;
            self.weights[to] += place.y;
            self.normal = normal;
            return true;
        }
        false
    }
}

fn is_within(shape: Shape, model: Shape, place: &Vec3) -> bool {
    if shape.is_solid() {
        return model.clearance(place) >= -SLACK;
    }
    // Above a fold, a position is over neither of the two faces.
    let height = place.z.abs();
    height <= FACE_REACH && model.clearance(&Vec3::new(place.x, place.y, 0.0)) >= -SLACK - height
}

/// Returns the multiples of three arms that add up to `offset`.
fn coordinates(arms: [Vec3; 3], offset: Vec3) -> Option<Vec3> {
    Some(Mat3::from_columns(&arms).try_inverse()? * offset)
}
