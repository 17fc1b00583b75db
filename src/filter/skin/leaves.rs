//! The leaves that a data set is drawn with: the skin of its solids, and its other cells as they
//! are.

use super::boundary::{self, Side, Winding};
use super::{lattice, seams};
use crate::filter::job::{Job, Outcome};
use crate::scene::{Cell, Dataset, Geometry, GroupBuilder, Item, Nodes, Piece, Shape, Vertices};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// The leaves of one piece of a mesh.
pub struct Leaves {
    pub drawn: Vec<Geometry>,
    /// The faces that lie against other pieces, each with the index of that piece.
    pub walls: Vec<(usize, Geometry)>,
}

/// Returns the leaves of each piece of one mesh. Walls are made only if a piece `may_be_hidden`.
pub fn of(pieces: &[&Dataset], may_be_hidden: bool, job: &Job) -> Outcome<Vec<Leaves>> {
    let boundary = |dataset: &&Dataset| job.check().map(|()| boundary::find(dataset));
    let sides: Vec<Vec<Side>> = pieces.iter().map(boundary).collect::<Outcome<_>>()?;
    let behind = seams::find(pieces, &sides);
    let mut all = Vec::new();
    for (own, (sides, behind)) in sides.into_iter().zip(behind).enumerate() {
        job.check()?;
        let dataset = pieces[own];
        let mut outside = Vec::new();
        let mut against: BTreeMap<usize, Vec<Side>> = BTreeMap::new();
        for (side, behind) in sides.into_iter().zip(behind) {
            match behind.map(|piece| piece as usize) {
                None => outside.push(side),
                Some(other) if may_be_hidden && other != own => {
                    against.entry(other).or_default().push(side)
                }
                Some(_) => {}
            }
        }
        let mut group = skin(dataset, &outside);
        job.check()?;
        add_other_cells(dataset, &mut group);
        let walls = against.into_iter().flat_map(|(other, sides)| {
            leaves_of(skin(dataset, &sides)).map(move |leaf| (other, leaf))
        });
        all.push(Leaves { drawn: leaves_of(group).collect(), walls: walls.collect() });
    }
    Ok(all)
}

fn leaves_of(group: GroupBuilder) -> impl Iterator<Item = Geometry> {
    group.finish().children.into_iter().filter_map(|child| match child.item {
        Item::Geometry(leaf) => Some(leaf),
        _ => None,
    })
}

fn skin(dataset: &Dataset, sides: &[Side]) -> GroupBuilder {
    if let Some(group) = lattice::skin(dataset, sides) {
        return group;
    }
    let mut skin = CellPiece::of(dataset);
    skin.piece.is_skin = true;
    let mut ring = Vec::new();
    for side in sides {
        let is_reversed = side.winding == Winding::Inward;
        dataset.cells.with_cell(side.cell as usize, |cell| {
            skin.add_face(side.cell, cell, side.face as usize, is_reversed, &mut ring);
        });
    }
    let mut group = GroupBuilder::default();
    skin.finish(&mut group);
    group
}

fn add_other_cells(dataset: &Dataset, group: &mut GroupBuilder) {
    let mut others = CellPiece::of(dataset);
    if dataset.cells.len() == 0 {
        others.add_points(0, 0..dataset.nodes.len() as u32);
    } else if !dataset.is_a_solid_grid() {
        let is_drawn = |index: &usize| {
            !dataset.hides(*index) && !dataset.cells.with_cell(*index, |cell| cell.shape.is_solid())
        };
        let mut ring = Vec::new();
        for index in (0..dataset.cells.len()).filter(is_drawn) {
            dataset.cells.with_cell(index, |cell| match cell.curved {
                Some(_) => others.add_face(index as u32, cell, 0, false, &mut ring),
                None if cell.shape == Shape::Points => {
                    others.add_points(index as u32, cell.nodes.iter().copied());
                }
                None => others.add(index as u32, cell),
            });
        }
    }
    others.finish(group);
}

/// A piece, and the cell that each of its triangles, segments and points is of.
struct CellPiece<'a> {
    dataset: &'a Dataset,
    piece: Piece,
    of_triangles: Vec<u32>,
    of_segments: Vec<u32>,
    of_points: Vec<u32>,
    /// The nodes of a lattice that are in use. No others are ever listed.
    lattice_nodes: IndexSet<u32, FxBuildHasher>,
    /// A scratch buffer for one cell's node numbers.
    renumbered: Vec<u32>,
}

impl<'a> CellPiece<'a> {
    fn of(dataset: &'a Dataset) -> Self {
        Self {
            dataset,
            piece: Piece::default(),
            of_triangles: Vec::new(),
            of_segments: Vec::new(),
            of_points: Vec::new(),
            lattice_nodes: IndexSet::default(),
            renumbered: Vec::new(),
        }
    }

    /// Adds one face of a cell, wound the other way if `is_reversed`. `ring` is a scratch buffer.
    #[inline]
    fn add_face(
        &mut self,
        index: u32,
        cell: Cell,
        face: usize,
        is_reversed: bool,
        ring: &mut Vec<u32>,
    ) {
        cell.for_each_facet(face, ring, |ring, inner_sides| {
            if inner_sides != 0 {
                self.add_facet(index, ring, inner_sides, is_reversed);
            } else if ring.len() >= 3 {
                if is_reversed {
                    ring[1..].reverse();
                }
                self.add(index, Cell::new(Shape::Polygon, ring));
            }
        });
    }

    /// Adds a part of a curved face, whose nodes are never those of a lattice.
    fn add_facet(&mut self, index: u32, ring: &[u32], inner_sides: u8, is_reversed: bool) {
        let color = self.dataset.cell_fields.colors().get(index as usize);
        let is_edge = |side: usize| inner_sides >> side & 1 == 0;
        for next in 2..ring.len() {
            let mut corners = [ring[0], ring[next - 1], ring[next]];
            let is_last = next + 1 == ring.len();
            let mut are_edges =
                [next == 2 && is_edge(0), is_edge(next - 1), is_last && is_edge(next)];
            if is_reversed {
                corners.swap(1, 2);
                are_edges.reverse();
            }
            self.piece.faces.push_facet(corners, are_edges, color);
        }
        self.of_triangles.resize(self.piece.faces.len(), index);
    }

    /// Adds the points of one cell. They are separate, and so some may be hidden.
    fn add_points(&mut self, index: u32, nodes: impl Iterator<Item = u32>) {
        for node in nodes.filter(|node| !self.dataset.hides_node(*node)) {
            self.add(index, Cell::new(Shape::Points, &[node]));
        }
    }

    /// Adds a cell's faces, segments or points. A solid adds nothing.
    #[inline]
    fn add(&mut self, index: u32, Cell { shape, mut nodes, .. }: Cell) {
        if let Nodes::Lattice(_) = *self.dataset.nodes {
            self.renumbered.clear();
            let numbers = nodes.iter().map(|node| self.lattice_nodes.insert_full(*node).0 as u32);
            self.renumbered.extend(numbers);
            nodes = &self.renumbered;
        }
        let color = self.dataset.cell_fields.colors().get(index as usize);
        let piece = &mut self.piece;
        match shape {
            Shape::Points => nodes.chunks(1).for_each(|point| piece.polygon(point, color)),
            Shape::Polyline => piece.polyline(nodes, color),
            Shape::Polygon => piece.polygon(nodes, color),
            Shape::Strip => piece.faces.push_strip(nodes, color),
            _ => return,
        }
        self.of_triangles.resize(piece.faces.len(), index);
        self.of_segments.resize(piece.segments.len(), index);
        self.of_points.resize(piece.points.len(), index);
    }

    fn finish(mut self, group: &mut GroupBuilder) {
        let of_cells =
            |cells: &[u32]| self.dataset.cell_fields.select(cells.iter().map(|it| *it as usize));
        self.piece.faces.fields = of_cells(&self.of_triangles);
        self.piece.segment_fields = of_cells(&self.of_segments);
        self.piece.point_fields = of_cells(&self.of_points);
        let vertices = match &*self.dataset.nodes {
            Nodes::Listed(vertices) => Cow::Borrowed(vertices),
            lattice => {
                let mut vertices = Vertices::default();
                for node in &self.lattice_nodes {
                    vertices.push(lattice.position(*node), None);
                }
                vertices.fields =
                    lattice.fields().select(self.lattice_nodes.iter().map(|it| *it as usize));
                Cow::Owned(vertices)
            }
        };
        self.piece.add_to(vertices, group);
    }
}
