//! Coarser copies of a large mesh, by vertex clustering: the vertices in each cell of a grid become
//! their mean, and triangles that collapse are dropped.

use super::{Coarsening, Faces, Level, Mesh};
use crate::scene::{Color, Positions, Rgb};
use crate::space::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

/// A mesh this small is drawn as it is.
const SMALL: usize = 20_000;
/// The width of the first level's cells, in edge spacings. It is about three edges.
const FIRST_CELL_SPACINGS: f64 = 8.0;
/// The fewest and the most cells across the first level. A finer grid would serve only close views,
/// where most of the mesh is culled anyway.
const FIRST_CELLS_ACROSS: [f64; 2] = [64.0, 500.0];
/// With fewer cells across than this, the shape is lost.
const FEWEST_CELLS_ACROSS: f64 = 8.0;
/// Each level has about two fifths of the triangles of the one before.
const CELL_GROWTH: f64 = 1.6;
/// A level that keeps more than this share of the triangles is not worth its memory.
const MOST_KEPT: f64 = 0.75;
/// The most triangles in a mesh whose copy has its duplicate triangles dropped. Finding them takes
/// memory.
const MOST_DEDUPLICATED: usize = 250_000;
/// A cell's place on each axis takes a third of a 32-bit key, which is room for the most cells across.
const KEY_BITS: u32 = 10;

impl Mesh {
    /// Builds the runs and the coarser copies. It is slow, so call it off the main thread.
    pub fn prepare_for_motion(&self) {
        // The copies take their colours from the images, so those must have been read.
        let has_its_images = self.faces.textures().iter().all(|texture| texture.image.is_settled());
        if self.faces.len() > SMALL && has_its_images {
            self.prepare_runs();
            self.levels.get_or_init(|| levels(self));
        }
    }

    /// Returns the mean colour of a triangle's texture, over `reach` times its width.
    pub fn textured_color(
        &self,
        triangle: usize,
        stated: Option<Color>,
        reach: f32,
    ) -> Option<Rgb> {
        let mapping = self.faces.mapping(triangle)?;
        let middle =
            [0, 1].map(|axis| mapping.corners.iter().map(|it| it[axis]).sum::<f32>() / 3.0);
        let stated = stated.map(|color| color.within(color.range()));
        Some(mapping.texture.color(mapping.sample_around(middle, reach)?, stated))
    }

    pub fn awaits_preparation(&self) -> bool {
        self.faces.len() > SMALL && self.levels.get().is_none()
    }
}

fn levels(mesh: &Mesh) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    let longest = mesh.positions.bounds().size().max();
    let [largest, smallest] = FIRST_CELLS_ACROSS.map(|count| longest / count);
    let mut cell = (mesh.edge_spacing() * FIRST_CELL_SPACINGS).min(largest).max(smallest);
    while cell > 0.0 && cell < longest / FEWEST_CELLS_ACROSS {
        let finer = levels.last().map_or(mesh, |level| &level.mesh);
        if finer.faces.len() <= SMALL {
            break;
        }
        let most_triangles = (finer.faces.len() as f64 * MOST_KEPT) as usize;
        if let Some(coarser) =
            cluster(finer, cell).filter(|coarser| coarser.faces.len() < most_triangles)
        {
            coarser.prepare_runs();
            levels.push(Level { cell, mesh: coarser, coarsening: Coarsening::Clustered });
        }
        cell *= CELL_GROWTH;
    }
    levels
}

/// Returns a colour for each cell, from the textures where there are any. Places on an image could
/// not be merged, since those on either side of a seam lie far apart.
fn baked_colors(mesh: &Mesh, cell_of: &[u32], cells: usize) -> Vec<Option<Color>> {
    /// A cell is about this many triangles wide.
    const REACH: f32 = 2.0;

    let mut colors = vec![None; cells];
    for (triangle, corners) in mesh.faces.triangles.iter().enumerate() {
        for vertex in corners.map(|vertex| vertex as usize) {
            let color = &mut colors[cell_of[vertex] as usize];
            if color.is_none() {
                let stated = mesh.vertex_fields.colors().get(vertex).or(mesh
                    .faces
                    .fields
                    .colors()
                    .get(triangle));
                *color = mesh.textured_color(triangle, stated, REACH).map(Color::from).or(stated);
            }
        }
    }
    colors
}

/// The vertices in one cell of the grid.
struct Cell {
    /// The sum of the vertices' offsets from the grid's corner.
    sum: Vec3,
    count: u32,
    /// The vertex whose fields stand for all in the cell.
    first_vertex: u32,
}

/// Returns a copy of a mesh on a grid whose cells have this `side`, or `None` if every triangle
/// collapses.
fn cluster(mesh: &Mesh, side: f64) -> Option<Mesh> {
    const UNSEEN: u32 = u32::MAX;
    let corner = mesh.positions.bounds().min;
    let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
    let mut cells: Vec<Cell> = Vec::new();
    let mut cell_of = vec![UNSEEN; mesh.positions.len()];
    // Cells are numbered as triangles first use them, which keeps each run's vertices together.
    let mut merge = |vertex: u32| {
        let number = &mut cell_of[vertex as usize];
        if *number == UNSEEN {
            let from_corner = *mesh.positions.get(vertex as usize) - corner;
            let place = from_corner / side;
            let key =
                (place.x as u32) << (2 * KEY_BITS) | (place.y as u32) << KEY_BITS | place.z as u32;
            *number = *numbers.entry(key).or_insert_with(|| {
                cells.push(Cell { sum: Vec3::zeros(), count: 0, first_vertex: vertex });
                cells.len() as u32 - 1
            });
            let cell = &mut cells[*number as usize];
            cell.sum += from_corner;
            cell.count += 1;
        }
        *number
    };

    let mut faces = Faces::default();
    let mut face_rows: Vec<u32> = Vec::new();
    let mut kept = FxHashSet::default();
    // Where the surface folds within a cell, two triangles become the same.
    let mut is_new = |mut corners: [u32; 3]| {
        corners.sort_unstable();
        mesh.faces.len() > MOST_DEDUPLICATED || kept.insert(corners)
    };
    for (corners, row) in mesh.faces.triangles.iter().zip(0..) {
        let [a, b, c] = corners.map(&mut merge);
        if a != b && b != c && c != a && is_new([a, b, c]) {
            faces.push_triangle([a, b, c]);
            if !mesh.faces.fields.is_empty() {
                face_rows.push(row);
            }
        }
    }
    drop((numbers, kept));
    if faces.is_empty() {
        return None;
    }
    faces.fields = mesh.faces.fields.select(face_rows.iter().map(|row| *row as usize));
    let mut fields = mesh.vertex_fields.select(cells.iter().map(|cell| cell.first_vertex as usize));
    if mesh.faces.is_textured() {
        fields = fields.colored(baked_colors(mesh, &cell_of, cells.len()).into_iter());
    }
    let mean = |index: usize| corner + cells[index].sum / f64::from(cells[index].count);
    Some(Mesh::new(Positions::new(cells.len(), mean), fields, faces))
}
