//! A tree of boxes, each turned to fit its shapes. An upright box around a slanted sliver is nearly
//! empty, so a tree of those is searched almost whole. The crates for spatial search have only
//! upright boxes.

use crate::space::{Bounds, Mat3, Vec3};
use nalgebra::SymmetricEigen;

const SHAPES_A_LEAF: usize = 8;
/// This many shapes are enough to find which way a set lies.
const SAMPLED_SHAPES: usize = 16;
/// Fewer shapes are sorted sooner than another thread could be woken.
const WORTH_SHARING: usize = 1 << 12;
/// The principal axes need not be exact, since a box is measured along whatever they are.
const AXIS_TOLERANCE: f64 = 1e-12;
const MOST_AXIS_STEPS: usize = 30;

/// A shape is anything that lies within the hull of some corners.
pub struct BoxTree<S> {
    shapes: Vec<S>,
    /// Each node's box comes before those of its first half, and then of its second.
    boxes: Vec<TurnedBox>,
}

impl<S: AsRef<[Vec3]> + Send> BoxTree<S> {
    /// Builds the tree. There must be at least one shape.
    pub fn of(mut shapes: Vec<S>) -> Self {
        let leaves = shapes.len().div_ceil(SHAPES_A_LEAF).next_power_of_two();
        let mut boxes = vec![TurnedBox::default(); 2 * leaves - 1];
        build(&mut shapes, &mut boxes);
        Self { shapes, boxes }
    }

    pub fn root(&self) -> Node<'_, S> {
        Node { shapes: &self.shapes, boxes: &self.boxes }
    }
}

fn build<S: AsRef<[Vec3]> + Send>(shapes: &mut [S], boxes: &mut [TurnedBox]) {
    let (own, inner) = boxes.split_first_mut().expect("each node has a box");
    let origin = shapes[0].as_ref()[0];
    let to_box = principal_axes(shapes, &origin);
    let in_box = |shape: &S| shape.as_ref().iter().map(|at| to_box * (at - origin)).collect();
    let mut bounds = Bounds::default();
    let mut middles = Bounds::default();
    for shape in shapes.iter() {
        let own: Bounds = in_box(shape);
        bounds = bounds.union(own);
        middles.include(&own.centre());
    }
    let centre = origin + to_box.tr_mul(&bounds.centre());
    *own = TurnedBox { to_box, centre, half_size: bounds.size() / 2.0 };
    if inner.is_empty() {
        return;
    }

    let along = to_box.row(middles.size().imax()).transpose();
    let middle_of = |shape: &S| {
        let places = shape.as_ref().iter().map(|at| along.dot(at));
        let widened = |[low, high]: [f64; 2], place: f64| [low.min(place), high.max(place)];
        let [low, high] = places.fold([f64::INFINITY, f64::NEG_INFINITY], widened);
        low + high
    };
    let half = shapes.len() / 2;
    shapes.select_nth_unstable_by(half, |a, b| middle_of(a).total_cmp(&middle_of(b)));
    let (low, high) = shapes.split_at_mut(half);
    let (low_boxes, high_boxes) = inner.split_at_mut(inner.len() / 2);
    if half < WORTH_SHARING {
        build(low, low_boxes);
        build(high, high_boxes);
    } else {
        rayon::join(|| build(low, low_boxes), || build(high, high_boxes));
    }
}

/// Returns the matrix whose rows are the principal axes of the shapes' corners. `origin` is near
/// them, so that map coordinates keep their precision.
fn principal_axes<S: AsRef<[Vec3]>>(shapes: &[S], origin: &Vec3) -> Mat3 {
    let mut count = 0.0;
    let mut sum = Vec3::zeros();
    let mut products = Mat3::zeros();
    for shape in shapes.iter().step_by(shapes.len().div_ceil(SAMPLED_SHAPES)) {
        for offset in shape.as_ref().iter().map(|corner| corner - origin) {
            count += 1.0;
            sum += offset;
            products += offset * offset.transpose();
        }
    }
    let covariance = products - sum * sum.transpose() / count;
    SymmetricEigen::try_new(covariance, AXIS_TOLERANCE, MOST_AXIS_STEPS)
        .map(|eigen| eigen.eigenvectors.transpose())
        .filter(|axes| axes.is_orthogonal(AXIS_TOLERANCE))
        .unwrap_or_else(Mat3::identity)
}

#[derive(Clone, Copy, Default)]
struct TurnedBox {
    /// The matrix whose rows are the box's axes.
    to_box: Mat3,
    centre: Vec3,
    half_size: Vec3,
}

/// Some of a tree's shapes, and the box around them.
pub struct Node<'a, S> {
    pub shapes: &'a [S],
    boxes: &'a [TurnedBox],
}

impl<S> Node<'_, S> {
    /// Returns the two nodes inside this one, or `None` for a leaf.
    #[inline]
    pub fn halves(&self) -> Option<[Self; 2]> {
        let inner = Some(&self.boxes[1..]).filter(|inner| !inner.is_empty())?;
        let (low, high) = self.shapes.split_at(self.shapes.len() / 2);
        let (low_boxes, high_boxes) = inner.split_at(inner.len() / 2);
        Some([Self { shapes: low, boxes: low_boxes }, Self { shapes: high, boxes: high_boxes }])
    }

    /// Returns the squared distance from a point to the box, which is zero inside it.
    #[inline]
    pub fn squared_distance(&self, point: &Vec3) -> f64 {
        let TurnedBox { to_box, centre, half_size } = &self.boxes[0];
        let beyond = (to_box * (point - centre)).abs() - half_size;
        beyond.sup(&Vec3::zeros()).norm_squared()
    }
}
