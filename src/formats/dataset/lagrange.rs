//! Lagrange cells, whose nodes lie on a lattice of any order. A cell lists its corners, the nodes
//! on its edges, those on its faces, and then those inside it.

use super::cell_kind::{CellKind, TETRAHEDRON_15, TRIANGLE_7, WEDGE_21};
use crate::error::{Error, Result};
use crate::scene::{CellList, Component, CurvedLayout, Field, Layout, Nodes, Shape, Site};
use crate::sink::Sink;
use crate::text::counted;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The name of the array that states each cell's order along each of its axes.
pub const DEGREES: &str = "HigherOrderDegrees";

/// The order of a cell along each of its axes.
type Orders = [i64; 3];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    Triangle,
    Quadrangle,
    Tetrahedron,
    Wedge,
    Hexahedron,
}

/// The edges of a hexahedron, each in the direction of its nodes. A quadrangle has the first four.
#[rustfmt::skip]
const BOX_EDGES: [[usize; 2]; 12] =
    [[0, 1], [1, 2], [3, 2], [0, 3], [4, 5], [5, 6], [7, 6], [4, 7], [0, 4], [1, 5], [2, 6], [3, 7]];
// Each face is given as the corner that its nodes begin at, the corner that their rows run towards,
// and the corner that later rows are nearer to.
const BOX_FACES: [[usize; 3]; 6] =
    [[0, 3, 4], [1, 2, 5], [0, 1, 4], [3, 2, 7], [0, 1, 3], [4, 5, 7]];
const WEDGE_ENDS: [[usize; 3]; 2] = [[0, 1, 2], [3, 4, 5]];
const WEDGE_SIDES: [[usize; 3]; 3] = [[0, 1, 3], [1, 2, 4], [2, 0, 5]];
const TETRAHEDRON_FACES: [[usize; 3]; 4] = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

impl Family {
    pub fn of_type(cell_type: f64) -> Option<Self> {
        match cell_type {
            69.0 => Some(Self::Triangle),
            70.0 => Some(Self::Quadrangle),
            71.0 => Some(Self::Tetrahedron),
            72.0 => Some(Self::Hexahedron),
            73.0 => Some(Self::Wedge),
            _ => None,
        }
    }

    pub fn kind(self) -> CellKind {
        let shape = match self {
            Self::Triangle | Self::Quadrangle => Shape::Polygon,
            Self::Tetrahedron => Shape::Tetrahedron,
            Self::Wedge => Shape::Wedge,
            Self::Hexahedron => Shape::Hexahedron,
        };
        CellKind::AtLeast(shape, self.layout().corners.len())
    }

    fn layout(self) -> &'static Layout {
        match self {
            Self::Triangle => &Layout::TRIANGLE,
            Self::Quadrangle => &Layout::QUADRANGLE,
            Self::Tetrahedron => &Layout::TETRAHEDRON,
            Self::Wedge => &Layout::WEDGE,
            Self::Hexahedron => &Layout::HEXAHEDRON,
        }
    }

    /// Returns the number of nodes, as a float so that no stated order overflows.
    fn nodes(self, orders: Orders) -> f64 {
        let [i, j, k] = orders.map(|order| order as f64 + 1.0);
        match self {
            Self::Triangle => i * (i + 1.0) / 2.0,
            Self::Quadrangle => i * j,
            Self::Tetrahedron => i * (i + 1.0) * (i + 2.0) / 6.0,
            Self::Wedge => i * (i + 1.0) / 2.0 * k,
            Self::Hexahedron => i * j * k,
        }
    }

    /// Returns the stated orders if they give this many nodes, or else the one order that does.
    fn orders(self, nodes: usize, stated: Option<Orders>) -> Option<Orders> {
        let stated = stated.map(|[i, j, k]| match self {
            Self::Triangle | Self::Tetrahedron => [i; 3],
            Self::Quadrangle => [i, j, 1],
            Self::Wedge => [i, i, k],
            Self::Hexahedron => [i, j, k],
        });
        let fits = |orders: &Orders| {
            orders.iter().all(|order| *order > 0) && self.nodes(*orders) == nodes as f64
        };
        let mut uniform = (1..).map(|order| [order; 3]);
        stated
            .filter(fits)
            .or_else(|| uniform.find(|it| self.nodes(*it) >= nodes as f64).filter(fits))
    }

    /// Returns the layout of a cell of the second order with a node in the middle of every face,
    /// which is no lattice.
    fn with_middles(self, nodes: usize) -> Option<Arc<CurvedLayout>> {
        match (self, nodes) {
            (Self::Triangle, 7) => Some(TRIANGLE_7.layout()),
            (Self::Tetrahedron, 15) => Some(TETRAHEDRON_15.layout()),
            (Self::Wedge, 21) => Some(WEDGE_21.layout()),
            _ => None,
        }
    }

    /// Lists the sites of the cell's nodes.
    fn sites(self, orders: Orders, has_old_numbering: bool) -> Vec<Site> {
        let layout = self.layout();
        let corner =
            |corner: usize| Site::from(layout.corners[corner]).component_mul(&Site::from(orders));
        let mut edges = match self {
            Self::Quadrangle | Self::Hexahedron => BOX_EDGES[..layout.edges.len()].to_vec(),
            _ => layout.edges.to_vec(),
        };
        if has_old_numbering {
            edges.swap(BOX_EDGES.len() - 2, BOX_EDGES.len() - 1);
        }
        let mut sites: Vec<Site> = (0..layout.corners.len()).map(corner).collect();
        sites.extend(edges.into_iter().flat_map(|ends| between(ends.map(corner))));
        let mut add = |faces: &[[usize; 3]], inside: fn([Site; 3]) -> Vec<Site>| {
            sites.extend(faces.iter().flat_map(|face| inside(face.map(corner))));
        };
        match self {
            Self::Triangle => add(&[[0, 1, 2]], rings_in_triangle),
            Self::Quadrangle => add(&[[0, 1, 3]], rows_in_quadrangle),
            Self::Tetrahedron => add(&TETRAHEDRON_FACES, rings_in_triangle),
            Self::Hexahedron => add(&BOX_FACES, rows_in_quadrangle),
            Self::Wedge => {
                add(&WEDGE_ENDS, rows_in_triangle);
                add(&WEDGE_SIDES, rows_in_quadrangle);
            }
        }
        sites.extend(self.inner_sites(orders));
        sites
    }

    /// Lists the sites inside a solid: layer by layer, or in a tetrahedron as a smaller one.
    fn inner_sites(self, [i, j, k]: Orders) -> Vec<Site> {
        /// The order that a tetrahedron loses with its outer nodes.
        const OUTER_ORDER: i64 = 4;
        let layer = |z: i64| [[0, 0, z], [i, 0, z], [0, j, z]].map(Site::from);
        match self {
            Self::Hexahedron => (1..k).map(layer).flat_map(rows_in_quadrangle).collect(),
            Self::Wedge => (1..k).map(layer).flat_map(rows_in_triangle).collect(),
            Self::Tetrahedron if i == OUTER_ORDER => vec![Site::repeat(1)],
            Self::Tetrahedron if i > OUTER_ORDER => {
                let inner = self.sites([i - OUTER_ORDER; 3], false);
                inner.into_iter().map(|site| site.add_scalar(1)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Returns the step from one site towards another, and the number of such steps between them.
fn steps(from: Site, to: Site) -> (Site, i64) {
    let count = (to - from).amax();
    ((to - from) / count.max(1), count)
}

fn between([from, to]: [Site; 2]) -> impl Iterator<Item = Site> {
    let (step, count) = steps(from, to);
    (1..count).map(move |taken| from + step * taken)
}

fn rows_in_quadrangle([first, across, up]: [Site; 3]) -> Vec<Site> {
    between([first, up]).flat_map(|start| between([start, start + across - first])).collect()
}

fn rows_in_triangle([first, across, up]: [Site; 3]) -> Vec<Site> {
    let rows = between([first, up]).zip(between([across, up]));
    rows.flat_map(|(start, end)| between([start, end])).collect()
}

/// Lists the sites inside a triangle as ever smaller triangles, each by its corners and its edges.
fn rings_in_triangle([mut first, across, up]: [Site; 3]) -> Vec<Site> {
    let (across, order) = steps(first, across);
    let (up, _) = steps(first, up);
    let mut sites = Vec::new();
    for order in (0..=order - 3).rev().step_by(3) {
        first += across + up;
        let corners = [first, first + across * order, first + up * order];
        sites.extend(&corners[..if order == 0 { 1 } else { 3 }]);
        sites.extend(
            Layout::TRIANGLE.edges.iter().flat_map(|it| between(it.map(|end| corners[end]))),
        );
    }
    sites
}

/// Returns whether a hexahedron's last two edges are swapped, as they were before VTK 9. The
/// positions tell, because writers, and VTK among them, do not keep to the version that they state.
fn has_old_numbering(nodes: &[u32], [i, j, k]: Orders, positions: &Nodes) -> bool {
    let position = |place: usize| positions.position(nodes[place]);
    let [.., [one_corner, _], [other_corner, _]] = BOX_EDGES;
    let one = Layout::HEXAHEDRON.corners.len() + (4 * (i - 1) + 4 * (j - 1) + 2 * (k - 1)) as usize;
    let other = one + (k - 1) as usize;
    k > 1
        && (position(one) - position(other)).dot(&(position(one_corner) - position(other_corner)))
            < 0.0
}

/// The Lagrange cells of a mesh. They wait for their layouts until its arrays have been read, since
/// one of those may state their orders.
#[derive(Clone, Default)]
pub struct LagrangeCells {
    /// The index and the family of each cell.
    pub list: Vec<(usize, Family)>,
}

impl LagrangeCells {
    /// Gives each cell its layout. One whose nodes fit no order keeps only its corners.
    pub fn lay_out(
        &self,
        cells: &mut CellList,
        positions: &Nodes,
        degrees: Option<&Field>,
        sink: &Sink,
    ) -> Result<()> {
        let mut layouts: FxHashMap<(Family, Orders, bool), Arc<CurvedLayout>> =
            FxHashMap::default();
        let mut bytes = cells.bytes();
        let mut misfits = 0;
        for &(cell, family) in &self.list {
            let nodes = cells.get(cell).nodes.len();
            let stated = degrees
                .map(|it| [0, 1, 2].map(|axis| it.number(cell, Component::Only(axis)) as i64));
            let orders = family.orders(nodes, stated);
            if let Some(layout) = family.with_middles(nodes).filter(|_| orders.is_none()) {
                cells.set_curved(cell, layout);
                continue;
            }
            misfits += u64::from(orders.is_none());
            let orders = orders.unwrap_or([1; 3]);
            let is_old = family == Family::Hexahedron
                && has_old_numbering(cells.get(cell).nodes, orders, positions);
            let key = (family, orders, is_old);
            if !layouts.contains_key(&key) {
                bytes += nodes * CurvedLayout::BYTES_A_NODE;
                sink.check_bytes(bytes)?;
            }
            let layout = layouts.entry(key).or_insert_with(|| {
                let sites = family.sites(orders, is_old);
                CurvedLayout::new(family.layout(), &sites).into()
            });
            cells.set_curved(cell, layout.clone());
        }
        if misfits > 0 {
            let cause = format!("the nodes of {} fit no order", counted(misfits, "Lagrange cell"));
            sink.warn(Error::new(cause).hint("showing only their corners"));
        }
        Ok(())
    }
}
