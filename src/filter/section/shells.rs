//! Finding the triangles that belong to a closed shell, and so have an inside to cap.

use crate::filter::edges::{self, Side};
use crate::filter::welded::Welded;
use crate::scene::Mesh;
use crate::space::Affine;
use std::sync::Arc;

pub struct Shells {
    pub welded: Welded,
    /// Whether each triangle is in an open shell. The list is empty if none is.
    is_open: Vec<bool>,
    /// The index of each mesh's first triangle.
    starts: Vec<usize>,
    /// The meshes, which are kept so that no other mesh can get one of their addresses.
    _meshes: Vec<Arc<Mesh>>,
}

impl Shells {
    pub fn of(meshes: Vec<Arc<Mesh>>) -> Self {
        let placed: Vec<_> = meshes.iter().map(|mesh| (&**mesh, Affine::identity())).collect();
        let welded = Welded::of(&placed);
        let mut at_a_rim = Vec::new();
        // Two solids that touch along an edge are still closed.
        let note = |_, sides: &[Side]| {
            if let [only] = sides {
                at_a_rim.push(only.triangle as usize);
            }
        };
        let mut shells = edges::walk(&welded, |triangle| !welded.repeats_a_vertex(triangle), note);
        let mut is_open = vec![false; if at_a_rim.is_empty() { 0 } else { welded.triangles.len() }];
        for triangle in at_a_rim {
            is_open[shells.root(triangle)] = true;
        }
        for triangle in 0..is_open.len() {
            is_open[triangle] = is_open[shells.root(triangle)];
        }
        let mut starts = vec![0];
        for mesh in &meshes {
            starts.push(starts[starts.len() - 1] + mesh.faces.len());
        }
        Self { welded, is_open, starts, _meshes: meshes }
    }

    pub fn are_all_closed(&self) -> bool {
        self.is_open.is_empty()
    }

    #[inline]
    pub fn is_closed(&self, triangle: usize) -> bool {
        self.is_open.get(triangle) != Some(&true)
    }

    /// Returns the index of a triangle's mesh, and the triangle's index within that mesh.
    pub fn source_of(&self, triangle: usize) -> (usize, usize) {
        let mesh = self.starts.partition_point(|start| *start <= triangle) - 1;
        (mesh, triangle - self.starts[mesh])
    }
}
