//! Coarser copies of a large mesh, by vertex clustering: the vertices in each cell of a grid become
//! their mean, and triangles that collapse are dropped.

use super::{Faces, Mesh};
use crate::scene::Inks;
use crate::space::{Vec3, narrow, widen};
use rustc_hash::FxHashMap;

/// A mesh this small is drawn as it is.
pub const SMALL: usize = 20_000;

#[derive(Debug)]
pub struct Level {
    /// The side of the grid's cells, about the size of the detail that is lost.
    pub cell: f64,
    pub mesh: Mesh,
}

pub fn levels(mesh: &Mesh) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    let longest = mesh.vertices.bounds.size().max();
    // Cells of about three edges. A finer grid than 500 across would serve only close views, where
    // most of the mesh is culled anyway.
    let mut cell = (mesh.edge_spacing() * 8.0).min(longest / 64.0).max(longest / 500.0);
    while cell > 0.0 && cell < longest / 8.0 {
        let finer = levels.last().map_or(mesh, |level| &level.mesh);
        if finer.faces.len() <= SMALL {
            break;
        }
        let coarser = cluster(finer, cell);
        if coarser.faces.len() > 0 && coarser.faces.len() < finer.faces.len() * 3 / 4 {
            coarser.prepare_runs();
            levels.push(Level { cell, mesh: coarser });
        }
        cell *= 1.6;
    }
    levels
}

fn cluster(mesh: &Mesh, cell: f64) -> Mesh {
    let corner = mesh.vertices.bounds.min - mesh.vertices.origin;
    let mut cells: FxHashMap<u64, u32> = FxHashMap::default();
    let mut sums: Vec<(Vec3, f64)> = Vec::new();
    let (mut inks, mut faces) = (Inks::default(), Faces::default());
    // Cells are numbered as triangles first use them, which keeps each run's vertices together.
    let mut merged = vec![u32::MAX; mesh.vertices.len()];
    for (triangle, corners) in mesh.faces.triangles.iter().enumerate() {
        let [a, b, c] = corners.map(|vertex| {
            let vertex = vertex as usize;
            if merged[vertex] == u32::MAX {
                let offset = widen(mesh.vertices.offsets[vertex]);
                let place = (offset - corner) / cell;
                let key = (place.x as u64) << 42 | (place.y as u64) << 21 | place.z as u64;
                merged[vertex] = *cells.entry(key).or_insert_with(|| {
                    inks.set(sums.len(), mesh.vertices.inks.get(vertex));
                    sums.push((Vec3::zeros(), 0.0));
                    sums.len() as u32 - 1
                });
                let (sum, count) = &mut sums[merged[vertex] as usize];
                (*sum, *count) = (*sum + offset, *count + 1.0);
            }
            merged[vertex]
        });
        if a != b && b != c && c != a {
            faces.push(&[a, b, c], mesh.faces.inks.get(triangle));
        }
    }
    let offsets = sums.iter().map(|(sum, count)| narrow(sum / *count)).collect();
    let count = faces.len();
    Mesh::new(mesh.vertices.with(offsets, inks), faces, count)
}
