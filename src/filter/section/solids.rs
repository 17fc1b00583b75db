//! The face that a plane cuts through a data set's solid cells, with a field on it.

use crate::filter::job::{Job, Outcome};
use crate::filter::planar::{Crossings, Loop, Plane, Region, loops};
use crate::scene::{Cell, Dataset, Faces, Field, Fields, Mesh, Selection, Shape};
use crate::space::{Vec3, is_drawable};
use rayon::prelude::*;
use std::ops::Range;

/// Nodes and cells are taken in chunks of this many. Fewer are done sooner on one thread than
/// another could be woken.
const ROWS_A_CHUNK: usize = 1 << 14;

/// The one field that a cut face is given.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub selection: &'a Selection,
    /// Whether the field holds classes, which cannot be interpolated.
    pub is_of_classes: bool,
}

/// Returns the face that the plane cuts, or `None` if it passes through no solid.
pub fn cut_face(
    dataset: &Dataset,
    plane: &Plane,
    shown: Option<Shown>,
    job: &Job,
) -> Outcome<Option<Mesh>> {
    if !dataset.cells.has_solids() {
        return Ok(None);
    }
    let mut is_beyond = vec![false; dataset.nodes.len()];
    is_beyond.par_chunks_mut(ROWS_A_CHUNK).enumerate().try_for_each(|(chunk, sides)| {
        for (side, node) in sides.iter_mut().zip(chunk * ROWS_A_CHUNK..) {
            *side = plane.is_beyond(&dataset.nodes.position(node as u32));
        }
        job.advance(sides.len())
    })?;
    let is_cut = |index: &usize| {
        dataset.cells.with_cell(*index, |cell| straddles(cell, &is_beyond))
            && !dataset.hides(*index)
    };
    let cut_in_chunk = |start: usize| -> Outcome<Vec<usize>> {
        let chunk = start..dataset.cells.len().min(start + ROWS_A_CHUNK);
        job.advance(chunk.len())?;
        Ok(chunk.filter(is_cut).collect())
    };
    let starts = (0..dataset.cells.len()).into_par_iter().step_by(ROWS_A_CHUNK);
    let cut_cells: Vec<Vec<usize>> = starts.map(cut_in_chunk).collect::<Outcome<_>>()?;

    let mut face =
        CutFace { dataset, plane, corners: Corners::default(), pieces: Pieces::default() };
    let mut crossings = Crossings::default();
    let mut segments = Vec::new();
    let mut outline = Vec::new();
    for index in cut_cells.into_iter().flatten() {
        job.check()?;
        segments.clear();
        let may_be_concave = dataset.cells.with_cell(index, |cell| {
            for side in 0..cell.faces() {
                cell.for_each_facet(side, &mut outline, |ring, _| {
                    crossings.cross(ring, &is_beyond, &mut segments);
                });
            }
            cell.shape == Shape::Polyhedron || cell.curved.is_some()
        });
        face.add_crossings(&crossings);
        face.add_cell(index, may_be_concave, &segments);
    }
    Ok(face.finish(shown))
}

#[inline]
fn straddles(cell: Cell, is_beyond: &[bool]) -> bool {
    let mut beyond = 0;
    let mut all = 0;
    cell.for_nodes(|nodes| {
        beyond += nodes.iter().filter(|node| is_beyond[**node as usize]).count();
        all += nodes.len();
    });
    beyond > 0 && beyond < all && cell.shape.is_solid()
}

/// A place on an edge of a cell.
#[derive(Clone, Copy)]
struct Crossing {
    nodes: [u32; 2],
    share: f64,
}

impl Crossing {
    fn nearer_node(self) -> usize {
        self.nodes[usize::from(self.share > 0.5)] as usize
    }
}

#[derive(Default)]
struct Corners {
    crossings: Vec<Crossing>,
    positions: Vec<Vec3>,
}

#[derive(Default)]
struct Pieces {
    /// The convex loops, and the cell of each.
    rings: Vec<(Range<usize>, usize)>,
    ring_corners: Vec<u32>,
    /// The triangles so far, and the cell of each.
    faces: Faces,
    cells: Vec<usize>,
}

struct CutFace<'a> {
    dataset: &'a Dataset,
    plane: &'a Plane,
    corners: Corners,
    pieces: Pieces,
}

impl CutFace<'_> {
    /// Adds the crossings that the face does not have yet.
    fn add_crossings(&mut self, all: &Crossings) {
        for &nodes in &all.0[self.corners.crossings.len()..] {
            let ends @ [kept, removed] = nodes.map(|node| self.dataset.nodes.position(node));
            let share = self.plane.share(&ends);
            self.corners.crossings.push(Crossing { nodes, share });
            self.corners.positions.push(kept + (removed - kept) * share);
        }
    }

    fn add_cell(&mut self, cell: usize, may_be_concave: bool, segments: &[[u32; 2]]) {
        let positions = &self.corners.positions;
        if !segments.as_flattened().iter().all(|it| is_drawable(&positions[*it as usize])) {
            return;
        }
        let loops = loops(segments);
        let pieces = &mut self.pieces;
        if may_be_concave {
            for region in Region::all(&loops, positions, self.plane) {
                region.fill(None, &mut pieces.faces);
            }
            pieces.cells.resize(pieces.faces.len(), cell);
            return;
        }
        for Loop { corners, .. } in loops {
            let start = pieces.ring_corners.len();
            pieces.ring_corners.extend(corners);
            pieces.rings.push((start..pieces.ring_corners.len(), cell));
        }
    }

    /// Builds the mesh. A loop of more than three corners becomes a fan about its middle, since a
    /// diagonal would favour two of its corners, and leave a ridge in the colours.
    fn finish(self, shown: Option<Shown>) -> Option<Mesh> {
        let Corners { crossings, mut positions } = self.corners;
        let Pieces { rings, ring_corners, mut faces, mut cells } = self.pieces;
        let mut fans: Vec<&[u32]> = Vec::new();
        for (places, cell) in rings {
            let ring = &ring_corners[places];
            if let Ok(triangle) = ring.try_into() {
                faces.push_triangle(triangle);
            } else {
                let middle = positions.len() as u32;
                let sum: Vec3 = ring.iter().map(|corner| positions[*corner as usize]).sum();
                positions.push(sum / ring.len() as f64);
                fans.push(ring);
                for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    faces.push_piece([*from, *to, middle], [true, false, false], None);
                }
            }
            cells.resize(faces.len(), cell);
        }

        let middles = fans.iter().map(|ring| crossings[ring[0] as usize]);
        let nearest: Vec<usize> =
            crossings.iter().copied().chain(middles).map(Crossing::nearer_node).collect();
        let on_nodes = self.dataset.nodes.fields();
        let mut on_corners = picked(on_nodes, shown.filter(|it| it.is_of_classes), &nearest);
        let amounts = shown.filter(|shown| !shown.is_of_classes);
        let amounts = amounts.and_then(|shown| on_nodes.find(&shown.selection.info));
        on_corners.list.extend(amounts.map(|field| interpolated(field, &crossings, &fans)));
        faces.fields = picked(&self.dataset.cell_fields, shown, &cells);
        let mut mesh = Mesh::of_pieces(faces, &positions, &on_corners)?;
        mesh.is_skin = true;
        Some(mesh)
    }
}

/// Returns the colours and the one field, for these rows.
fn picked(fields: &Fields, shown: Option<Shown>, rows: &[usize]) -> Fields {
    let field = shown.and_then(|shown| fields.find(&shown.selection.info));
    let field = field.map(|field| field.select(rows.iter().copied()));
    Fields::from(Vec::from_iter(field)).colored(rows.iter().map(|row| fields.colors().get(*row)))
}

/// Returns the field's values at each crossing, and then in the middle of each fan.
fn interpolated(field: &Field, crossings: &[Crossing], fans: &[&[u32]]) -> Field {
    let width = field.info.components;
    let mut values: Vec<f64> = Vec::with_capacity((crossings.len() + fans.len()) * width);
    for Crossing { nodes, share } in crossings {
        for component in 0..width {
            let [from, to] = nodes.map(|node| field.values.get(node as usize * width + component));
            values.push(from * (1.0 - share) + to * share);
        }
    }
    for ring in fans {
        for component in 0..width {
            let around = ring.iter().map(|corner| values[*corner as usize * width + component]);
            values.push(around.map(|value| value / ring.len() as f64).sum());
        }
    }
    Field { info: field.info.clone(), values: values.into() }
}
