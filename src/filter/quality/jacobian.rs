//! The scaled Jacobian of one cell, as Verdict defines it. It is 1 for a regular cell, and negative
//! for one that is inside out.

use crate::scene::Shape;
use crate::space::Vec3;
use std::f64::consts::SQRT_2;

/// One over the sine of an equilateral triangle's angle.
const OVER_SINE_60: f64 = 1.154_700_538_379_251_7;
// Each corner is listed with its three neighbours, in an order that is right-handed.
#[rustfmt::skip]
const HEXAHEDRON: [[usize; 4]; 8] =
    [[0, 1, 3, 4], [1, 2, 0, 5], [2, 3, 1, 6], [3, 0, 2, 7], [4, 7, 5, 0], [5, 4, 6, 1], [6, 5, 7, 2], [7, 6, 4, 3]];
const WEDGE: [[usize; 4]; 6] =
    [[0, 1, 2, 3], [1, 2, 0, 4], [2, 0, 1, 5], [3, 5, 4, 0], [4, 3, 5, 1], [5, 4, 3, 2]];
const PYRAMID: [[usize; 4]; 4] = [[0, 1, 3, 4], [1, 2, 0, 4], [2, 3, 1, 4], [3, 0, 2, 4]];

/// The least and the greatest value among a cell's corners.
#[derive(Clone, Copy)]
pub struct Jacobian {
    least: f64,
    greatest: f64,
    shape: Shape,
}

impl Jacobian {
    /// Returns `None` for a kind of cell that has no such measure.
    pub fn of(shape: Shape, corners: &[Vec3]) -> Option<Self> {
        let at =
            |[own, others @ ..]: [usize; 4]| of_axes(others.map(|it| corners[it] - corners[own]));
        let of_four = |places: [usize; 4]| tetrahedron(places.map(|place| corners[place]));
        let [least, greatest] = match (shape, corners) {
            (Shape::Polygon, &[a, b, c]) => [triangle([a, b, c]); 2],
            (Shape::Polygon, &[a, b, c, d]) => [quadrilateral([a, b, c, d]); 2],
            (Shape::Tetrahedron, _) => [of_four([0, 1, 2, 3]); 2],
            (Shape::Pyramid, _) => extent(PYRAMID.map(|it| SQRT_2 * of_four(it))),
            (Shape::Wedge, _) => extent(WEDGE.map(|it| OVER_SINE_60 * at(it))),
            (Shape::Hexahedron, _) => {
                extent(HEXAHEDRON.into_iter().map(at).chain([of_axes(principal_axes(corners))]))
            }
            _ => return None,
        };
        Some(Self { least, greatest, shape })
    }

    /// Returns whether the cell is sound but for being wound the other way.
    pub fn is_reversed(self) -> bool {
        self.greatest < 0.0
    }

    /// Returns the value at the worst corner, in a mesh that may be wound the other way.
    pub fn worst(self, is_reversed: bool) -> f64 {
        if is_reversed && self.shape.is_solid() { -self.greatest } else { self.least }
    }

    /// Returns Verdict's number. A pyramid's is never negative, and turns back at 1.
    pub fn quality(self, is_reversed: bool) -> f64 {
        match self.worst(is_reversed) {
            worst if self.shape == Shape::Pyramid => worst.min(2.0 - worst).max(0.0),
            worst => worst + 0.0,
        }
    }
}

/// A corner with an edge of no length has no value. Solvers make other shapes of a hexahedron so.
fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widened = |[least, greatest]: [f64; 2], value: f64| [least.min(value), greatest.max(value)];
    values.into_iter().fold([f64::NAN; 2], widened).map(or_zero)
}

fn or_zero(value: f64) -> f64 {
    if value.is_finite() { value } else { 0.0 }
}

#[inline]
fn of_axes([a, b, c]: [Vec3; 3]) -> f64 {
    a.cross(&b).dot(&c) / (a.norm_squared() * b.norm_squared() * c.norm_squared()).sqrt()
}

fn principal_axes(corners: &[Vec3]) -> [Vec3; 3] {
    let edges = [
        [[0, 1], [3, 2], [4, 5], [7, 6]],
        [[0, 3], [1, 2], [4, 7], [5, 6]],
        [[0, 4], [1, 5], [2, 6], [3, 7]],
    ];
    edges.map(|parallel| parallel.iter().map(|[from, to]| corners[*to] - corners[*from]).sum())
}

fn triangle([a, b, c]: [Vec3; 3]) -> f64 {
    let [ab, bc, ca] = [b - a, c - b, a - c].map(|side| side.norm());
    or_zero(OVER_SINE_60 * (b - a).cross(&(c - a)).norm() / (ab * bc).max(bc * ca).max(ca * ab))
}

fn quadrilateral([a, b, c, d]: [Vec3; 4]) -> f64 {
    if c == d {
        return triangle([a, b, c]);
    }
    let sides = [b - a, c - b, d - c, a - d];
    let normal = (sides[0] - sides[2]).cross(&(sides[1] - sides[3]));
    let at = |corner: usize| or_zero(of_axes([sides[(corner + 3) % 4], sides[corner], normal]));
    (0..4).map(at).fold(f64::INFINITY, f64::min)
}

fn tetrahedron([a, b, c, d]: [Vec3; 4]) -> f64 {
    let [ab, ac, ad, bc, bd, cd] =
        [b - a, c - a, d - a, c - b, d - b, d - c].map(|edge| edge.norm_squared());
    let longest = (ab * ac * ad).max(ab * bc * bd).max(ac * bc * cd).max(ad * bd * cd).sqrt();
    or_zero(SQRT_2 * (b - a).cross(&(c - a)).dot(&(d - a)) / longest)
}
