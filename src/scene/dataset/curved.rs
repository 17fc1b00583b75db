//! The facets of a cell that has more nodes than its corners and the middles of its edges.

use super::layout::{Layout, Site};
use super::shape_functions::ShapeFunctions;
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// The side of a quadratic cell's model, in which thirds and quarters are whole numbers.
const QUADRATIC_SIDE: i64 = 12;

/// A part of a face, between neighbouring nodes.
#[derive(Debug)]
pub(super) struct Facet {
    /// The facet's corners, as places in the cell's list of nodes.
    pub places: Vec<usize>,
    /// Bit k is set if the side from corner k to the next is inside the face, and so is no edge.
    pub inner_sides: u8,
}

/// The facets of each face. All the cells of one type and order share one.
#[derive(Debug)]
pub struct CurvedLayout {
    pub(super) faces: Vec<Vec<Facet>>,
    layout: &'static Layout,
    sites: Vec<Site>,
    functions: OnceLock<Option<ShapeFunctions>>,
}

impl CurvedLayout {
    /// The approximate memory for each node on a face, in bytes.
    pub const BYTES_A_NODE: usize = 200;

    /// Makes the layout of a cell whose nodes are at `sites`, corners first. The nodes on each edge
    /// must be evenly spaced.
    pub fn new(layout: &'static Layout, sites: &[Site]) -> Self {
        let model = Model(sites.iter().copied().zip(0..).collect());
        let facets = |face: &&[usize]| {
            model.facets(&face.iter().map(|corner| sites[*corner]).collect::<Vec<_>>())
        };
        let faces = layout.faces.iter().map(facets).collect();
        Self { faces, layout, sites: sites.into(), functions: OnceLock::new() }
    }

    /// Returns the number of nodes that a cell must have.
    pub fn nodes(&self) -> usize {
        self.sites.len()
    }

    pub(super) fn corners(&self) -> usize {
        self.layout.corners.len()
    }

    pub(super) fn shape_functions(&self) -> Option<&ShapeFunctions> {
        self.functions.get_or_init(|| ShapeFunctions::of(self.layout, &self.sites)).as_ref()
    }

    /// Makes the layout of a cell that lists its corners, the middles of these `edges` and of these
    /// `faces`, and then perhaps its own middle.
    pub fn quadratic(
        layout: &'static Layout,
        edges: impl IntoIterator<Item = usize>,
        faces: &[usize],
        has_a_middle: bool,
    ) -> Self {
        let corner = |corner: &usize| Site::from(layout.corners[*corner]) * QUADRATIC_SIDE;
        let middle = |all: &[usize]| all.iter().map(corner).sum::<Site>() / all.len() as i64;
        let mut sites: Vec<Site> = (0..layout.corners.len()).map(|it| corner(&it)).collect();
        sites.extend(edges.into_iter().map(|edge| middle(&layout.edges[edge])));
        sites.extend(faces.iter().map(|face| middle(layout.faces[*face])));
        sites.extend(has_a_middle.then(|| middle(&Vec::from_iter(0..layout.corners.len()))));
        Self::new(layout, &sites)
    }
}

/// The place in the cell's list of the node at each site.
struct Model(FxHashMap<Site, usize>);

impl Model {
    /// Divides a face: about its middle node if that is its only inner one, or else along its rows
    /// of nodes. A face whose rows have gaps is one polygon.
    fn facets(&self, corners: &[Site]) -> Vec<Facet> {
        let next_corners = corners.iter().cycle().skip(1);
        let edges: Vec<Vec<usize>> =
            corners.iter().zip(next_corners).map(|(from, to)| self.along(*from, *to)).collect();
        let mut outline = edges.concat();
        let sum: Site = corners.iter().sum();
        let count = corners.len() as i64;
        let middle = self.0.get(&(sum / count)).filter(|_| sum / count * count == sum);
        if let Some(middle) = middle.filter(|_| edges.iter().all(|edge| edge.len() == 2)) {
            let facet = |(from, to): (&usize, &usize)| Facet {
                places: vec![*from, *to, *middle],
                inner_sides: mask(&[false, true, true]),
            };
            return outline.iter().zip(outline.iter().cycle().skip(1)).map(facet).collect();
        }
        let steps = [edges[0].len(), edges[edges.len() - 1].len()].map(|count| count as i64);
        self.rows(corners, steps).unwrap_or_else(|| {
            // A fan from the middle of an edge has no triangle along an edge.
            outline.rotate_left(1);
            vec![Facet { places: outline, inner_sides: 0 }]
        })
    }

    /// Lists the nodes along an edge, less the last.
    fn along(&self, from: Site, to: Site) -> Vec<usize> {
        let length = (to - from).amax();
        let node = |step: i64| self.0.get(&(from + (to - from) * step / length)).copied();
        (0..length).filter_map(node).collect()
    }

    /// Divides a face that has this many steps along its first edge and along its last. Returns
    /// `None` if a node is missing.
    fn rows(&self, corners: &[Site], [columns, rows]: [i64; 2]) -> Option<Vec<Facet>> {
        let across = (corners[1] - corners[0]) / columns;
        let up = (corners[corners.len() - 1] - corners[0]) / rows;
        let facet = |steps: &[[i64; 2]], are_inner: &[bool]| {
            let place = |[i, j]: &[i64; 2]| self.0.get(&(corners[0] + across * *i + up * *j));
            let places = steps.iter().map(|it| place(it).copied()).collect::<Option<_>>()?;
            Some(Facet { places, inner_sides: mask(are_inner) })
        };
        let is_triangle = corners.len() == 3;
        let mut facets = Vec::new();
        for j in 0..rows {
            let width = if is_triangle { columns - j } else { columns };
            for i in 0..width {
                let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
                let has_next = i + 1 < width;
                if !is_triangle {
                    facets.push(facet(&[a, b, c, d], &[j > 0, has_next, j + 1 < rows, i > 0])?);
                    continue;
                }
                facets.push(facet(&[a, b, d], &[j > 0, has_next, i > 0])?);
                if has_next {
                    facets.push(facet(&[b, c, d], &[true; 3])?);
                }
            }
        }
        Some(facets)
    }
}

fn mask(bits: &[bool]) -> u8 {
    bits.iter().rev().fold(0, |higher, bit| higher << 1 | u8::from(*bit))
}
