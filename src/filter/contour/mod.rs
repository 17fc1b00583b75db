//! The surface on which a function of a solid's nodes is zero. A cut and an isosurface are this one
//! operation, on the height above a plane and on a field less its level.
//!
//! On each face of a cell, every stretch of the outline that lies beyond is cut off by a segment of
//! its own. Two cells agree on that whatever their kinds, so there are no cracks.

mod cases;
mod crossed;
mod function;
mod patch;
mod refine;
mod subcells;
#[cfg(test)]
mod tests;

pub use function::Function;

use super::average::AtNodes;
use super::cargo::Cargo;
use super::job::{Job, Outcome};
use crate::scene::{Dataset, Faces, Fields, Mesh};
use patch::Patch;
use rayon::prelude::*;

/// Crossed cells are shared among the cores in chunks of this many.
const CELLS_A_CHUNK: usize = 1 << 13;
/// The approximate peak memory for each crossed cell, in bytes.
const BYTES_A_CELL: usize = 250;
/// With more cut cells than this, each is too small to show how it is divided into triangles.
const MOST_WITH_MIDDLES: usize = 40_000;

/// Returns the surface through the linear cells, and that through the curved ones.
pub fn contour(
    dataset: &Dataset,
    function: Function,
    cargo: &[Cargo],
    job: &Job,
) -> Outcome<Vec<Mesh>> {
    if !dataset.cells.has_solids() {
        return Ok(Vec::new());
    }
    let crossed = crossed::cells(dataset, function, job)?;
    let mut meshes = Vec::from_iter(surface(dataset, &crossed.linear, function, cargo, job)?);
    if !crossed.curved.is_empty() {
        let (fine, selection) = refine::refined(dataset, &crossed.curved, function, cargo, job)?;
        let heights = fine.nodes.fields().find(&selection.info).expect("the heights were added");
        let heights = AtNodes::stated(heights, selection.component);
        let function = function.on_refined(&heights);
        let all = Vec::from_iter(0..fine.cells.len() as u32);
        meshes.extend(surface(&fine, &all, function, cargo, job)?);
    }
    Ok(meshes)
}

fn surface(
    dataset: &Dataset,
    cells: &[u32],
    function: Function,
    cargo: &[Cargo],
    job: &Job,
) -> Outcome<Option<Mesh>> {
    job.check_bytes(cells.len() * BYTES_A_CELL)?;
    // On a cut, a diagonal would favour two of a loop's corners, and leave a ridge in the colours.
    let has_middles = function.plane().is_some() && cells.len() <= MOST_WITH_MIDDLES;
    let of_chunk = |cells: &[u32]| {
        job.check()?;
        let patch = Patch::of(dataset, function, has_middles, cells);
        let fields = patch.fields(cargo);
        Ok((patch, fields))
    };
    let patches: Vec<(Patch, [Fields; 2])> =
        cells.par_chunks(CELLS_A_CHUNK).map(of_chunk).collect::<Outcome<_>>()?;

    let mut positions = Vec::with_capacity(patches.iter().map(|it| it.0.positions.len()).sum());
    let mut vertex_fields = Fields::default();
    let mut faces = Faces::default();
    for (patch, [on_vertices, on_faces]) in patches {
        vertex_fields.append(positions.len(), &on_vertices, 0..patch.positions.len());
        faces.fields.append(faces.len(), &on_faces, 0..patch.faces.len());
        faces.append_shifted(&patch.faces, positions.len() as u32);
        positions.extend(patch.positions);
    }
    Ok(Mesh::of_pieces(faces, &positions, &vertex_fields))
}
