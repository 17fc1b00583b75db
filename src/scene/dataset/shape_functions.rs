//! The shape functions of curved cells: the weight of each node at a place in the cell's model.
//!
//! A cell's nodes decide its space of polynomials, with one term for each node. The functions are
//! the combinations of those terms that are 1 at one node and 0 at the others. So one method serves
//! every order, with or without nodes in faces.

use super::layout::{Layout, Site};
use crate::space::Vec3;
use nalgebra::DMatrix;

/// A cell with more nodes keeps only its corners, since solving for its functions takes seconds.
const MOST_NODES: usize = 512;
/// A pyramid's functions divide by the distance from its apex, which is kept at least this.
pub(super) const NEAR_THE_APEX: f64 = 1e-12;
/// A triangle or a tetrahedron of the second order has so many nodes with those in its middles.
const TRIANGLE_WITH_A_MIDDLE: usize = 7;
const TETRAHEDRON_WITH_MIDDLES: usize = 15;

/// A product of powers of x, y and z, and of what they leave: 1 − x − y in a wedge, 1 − x − y − z in
/// a tetrahedron, and 1 − z in a pyramid.
#[derive(Clone, Copy, Debug)]
struct Term {
    powers: [i32; 3],
    rest: i32,
}

impl Term {
    const fn new(powers: [i32; 3], rest: i32) -> Self {
        Self { powers, rest }
    }

    #[inline]
    fn at(self, place: &Vec3, rest: f64) -> f64 {
        // Powers about the middle are much better conditioned, and span the same space.
        let base = |along: f64| if self.rest == 0 { 2.0 * along - 1.0 } else { along };
        let powers = (0..3).map(|axis| base(place[axis]).powi(self.powers[axis]));
        powers.product::<f64>() * rest.powi(self.rest)
    }
}

#[derive(Debug)]
pub struct ShapeFunctions {
    terms: Vec<Term>,
    /// The coordinates that are taken from 1 to leave the rest.
    rest_of: Vec3,
    /// The matrix that turns the terms' values into the nodes' weights.
    to_weights: DMatrix<f64>,
}

impl ShapeFunctions {
    /// Solves for the functions of a cell whose nodes are at `sites`, corners first. A face is taken
    /// for the base of a wedge or a hexahedron.
    pub(super) fn of(layout: &Layout, sites: &[Site]) -> Option<Self> {
        let (terms, rest_of) = match layout.corners.len() {
            _ if sites.len() > MOST_NODES => return None,
            4 if layout.faces.len() > 1 => (tetrahedron_terms(sites.len()), Vec3::repeat(1.0)),
            5 => (pyramid_terms(sites.len()), Vec3::z()),
            3 | 6 => (wedge_terms(sites), Vec3::new(1.0, 1.0, 0.0)),
            _ => (hexahedron_terms(sites), Vec3::zeros()),
        };
        let extent = sites.iter().fold(Site::repeat(1), |extent, site| extent.sup(site));
        let count = terms.len();
        let mut functions = Self { terms, rest_of, to_weights: DMatrix::zeros(count, count) };
        for (node, site) in sites.iter().take(count).enumerate() {
            let place = site.cast::<f64>().component_div(&extent.cast());
            let values: Vec<f64> = functions.term_values(&place).collect();
            functions.to_weights.column_mut(node).copy_from_slice(&values);
        }
        functions.to_weights.try_inverse_mut().then_some(functions)
    }

    /// Replaces `weights` with those of the cell's first nodes. Any later nodes have none.
    pub fn weights(&self, place: &Vec3, weights: &mut Vec<f64>) {
        weights.clear();
        weights.resize(self.terms.len(), 0.0);
        let columns = self.to_weights.as_slice().chunks(self.terms.len());
        for (value, column) in self.term_values(place).zip(columns) {
            for (weight, factor) in weights.iter_mut().zip(column) {
                *weight += value * factor;
            }
        }
    }

    fn term_values(&self, place: &Vec3) -> impl Iterator<Item = f64> {
        let rest = 1.0 - self.rest_of.dot(place);
        let rest = if rest.abs() < NEAR_THE_APEX { NEAR_THE_APEX } else { rest };
        self.terms.iter().map(move |term| term.at(place, rest))
    }
}

/// Lists the monomials in two variables or three, from the lowest degree.
fn monomials(has_z: bool) -> impl Iterator<Item = Term> {
    (0..).flat_map(move |degree: i32| {
        let of_z = 0..=if has_z { degree } else { 0 };
        of_z.flat_map(move |z| (0..=degree - z).map(move |y| Term::new([degree - y - z, y, z], 0)))
    })
}

fn tetrahedron_terms(nodes: usize) -> Vec<Term> {
    /// The bubbles of the four faces, and that of the inside.
    #[rustfmt::skip]
    const BUBBLES: [Term; 5] = [
        Term::new([1, 1, 1], 0), Term::new([1, 1, 0], 1), Term::new([1, 0, 1], 1), Term::new([0, 1, 1], 1),
        Term::new([1, 1, 1], 1),
    ];
    let bubbles = if nodes == TETRAHEDRON_WITH_MIDDLES { &BUBBLES[..] } else { &[] };
    monomials(true).take(nodes - bubbles.len()).chain(bubbles.iter().copied()).collect()
}

/// Returns Bedrosian's terms, which meet a hexahedron's on the base and a tetrahedron's on the
/// sides. Nodes in the middle of the sides have none.
fn pyramid_terms(nodes: usize) -> Vec<Term> {
    const QUADRATIC_TERMS: usize = 10;
    #[rustfmt::skip]
    const RATIONAL: [Term; 4] =
        [Term::new([1, 1, 0], -1), Term::new([2, 1, 0], -1), Term::new([1, 2, 0], -1), Term::new([2, 2, 0], -2)];
    monomials(true).take(QUADRATIC_TERMS).chain(RATIONAL).take(nodes).collect()
}

/// Gives each layer of nodes a triangle's terms, times its own power of z.
fn wedge_terms(sites: &[Site]) -> Vec<Term> {
    let mut terms = Vec::new();
    for (power, layer) in (0..).zip(layers(sites, 2)) {
        let nodes = sites.iter().filter(|site| site.z == layer).count();
        let bubble = (nodes == TRIANGLE_WITH_A_MIDDLE).then_some(Term::new([1, 1, 0], 1));
        let own = monomials(false).take(nodes - usize::from(bubble.is_some())).chain(bubble);
        terms.extend(own.map(|Term { powers: [x, y, _], rest }| Term::new([x, y, power], rest)));
    }
    terms
}

/// Gives each node the powers that are the numbers of its layers.
fn hexahedron_terms(sites: &[Site]) -> Vec<Term> {
    let layers = [0, 1, 2].map(|axis| layers(sites, axis));
    let power =
        |site: &Site, axis: usize| layers[axis].iter().take_while(|it| **it != site[axis]).count();
    sites.iter().map(|site| Term::new([0, 1, 2].map(|axis| power(site, axis) as i32), 0)).collect()
}

/// Lists the coordinates that the sites have along an axis. The corners come first, and so the two
/// ends do.
fn layers(sites: &[Site], axis: usize) -> Vec<i64> {
    let distinct: indexmap::IndexSet<i64> = sites.iter().map(|site| site[axis]).collect();
    distinct.into_iter().collect()
}
