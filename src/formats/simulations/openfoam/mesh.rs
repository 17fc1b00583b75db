//! One mesh, from the pieces that processors have of it.

use super::cells::add_cells;
use super::poly_mesh::{Patch, PolyMesh};
use crate::scene::{CellList, Cells, Nodes, Shape, Vertices};
use crate::space::Vec3;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The kind of patch that lies between two processors, inside the mesh.
const SEAM: &str = "processor";

pub struct Mesh {
    pub nodes: Arc<Nodes>,
    pub cells: Arc<Cells>,
    /// The faces of each patch, by its name.
    pub boundaries: IndexMap<String, Arc<Cells>>,
    pub pieces: Vec<Piece>,
}

/// What must be known of one processor's piece to read its fields.
pub struct Piece {
    pub cells: usize,
    /// The node that each of its points has become.
    pub nodes: Vec<u32>,
    /// Its patches, each with the cell behind each face.
    pub patches: Vec<(Patch, Vec<u32>)>,
}

#[derive(Default)]
pub struct Builder {
    vertices: Vertices,
    cells: CellList,
    boundaries: IndexMap<String, CellList>,
    pieces: Vec<Piece>,
    /// The nodes between processors, by the bits of their coordinates.
    on_seams: FxHashMap<[u64; 3], u32>,
}

impl Builder {
    pub fn bytes(&self) -> usize {
        self.vertices.bytes() + self.cells.bytes()
    }

    pub fn add(&mut self, mut mesh: PolyMesh) {
        let nodes = self.add_points(&mesh);
        add_cells(&mesh, &nodes, &mut self.cells);
        let mut patches = Vec::new();
        for patch in mesh.patches.drain(..).filter(|patch| patch.kind != SEAM) {
            let faces = self.boundaries.entry(patch.boundary().into()).or_default();
            for corners in patch.faces.clone().map(|face| mesh.faces.get(face)) {
                faces.push(Shape::Polygon, corners.iter().map(|point| nodes[*point as usize]));
            }
            let behind = mesh.owners[patch.faces.clone()].into();
            patches.push((patch, behind));
        }
        self.pieces.push(Piece { cells: mesh.cells, nodes, patches });
    }

    /// Adds a piece's points, less those on a seam that another has added. Returns their numbers.
    fn add_points(&mut self, mesh: &PolyMesh) -> Vec<u32> {
        let (positions, _) = mesh.points.as_chunks::<3>();
        let mut is_on_a_seam = vec![false; positions.len()];
        let seams = mesh.patches.iter().filter(|patch| patch.kind == SEAM);
        for point in seams.flat_map(|it| it.faces.clone()).flat_map(|face| mesh.faces.get(face)) {
            is_on_a_seam[*point as usize] = true;
        }
        let add = |(position, is_on_a_seam): (&[f64; 3], bool)| {
            let next = self.vertices.len() as u32;
            let key = position.map(|along| (along + 0.0).to_bits());
            let number =
                if is_on_a_seam { *self.on_seams.entry(key).or_insert(next) } else { next };
            if number == next {
                self.vertices.push(Vec3::from(*position), None);
            }
            number
        };
        positions.iter().zip(is_on_a_seam).map(add).collect()
    }

    pub fn finish(self) -> Mesh {
        let listed = |list: CellList| Arc::new(Cells::Listed(list));
        let boundaries = self.boundaries.into_iter().filter(|(_, faces)| faces.len() > 0);
        Mesh {
            nodes: Arc::new(Nodes::Listed(self.vertices)),
            cells: listed(self.cells),
            boundaries: boundaries.map(|(name, faces)| (name, listed(faces))).collect(),
            pieces: self.pieces,
        }
    }
}
