//! The quality of cells: as a field, and as a count of those that are inverted.

mod jacobian;

use super::job::{Job, Outcome};
use super::pieces::Pieces;
use crate::scene::{
    Dataset, Field, FieldInfo, Geometry, Mesh, Nodes, Origin, Part, Parts, PlacedDataset, Shape,
};
use crate::space::{Vec3, is_drawable};
use jacobian::Jacobian;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const CELLS_A_CHUNK: usize = 1 << 14;
/// A mesh follows the other convention if more than this share of its solids are wound that way.
const NEARLY_ALL: f64 = 0.9;
/// A flat cell is not inverted by the rounding of its volume.
const ROUNDING: f64 = 1e-9;
/// More inverted cells are counted, and not marked.
const MOST_MARKED: usize = 10_000;

/// The way that one mesh's solids are wound. Programs disagree on wedges even where they agree on
/// the rest, and so do VTK's own releases.
#[derive(Clone, Copy, Default)]
struct Convention {
    reverses_wedges: bool,
    reverses_others: bool,
}

impl Convention {
    /// Returns the convention of each mesh, by [`PlacedDataset::whole`].
    fn of_each(datasets: &[PlacedDataset], job: &Job) -> Outcome<FxHashMap<usize, Self>> {
        // There is a count for wedges and for others, and in each for both windings.
        let mut counts: FxHashMap<usize, [[usize; 2]; 2]> = FxHashMap::default();
        for placed in datasets {
            let count = |counts: &mut [[usize; 2]; 2], _, shape: Shape, jacobian: Jacobian| {
                let kind = &mut counts[usize::from(shape != Shape::Wedge)];
                kind[usize::from(jacobian.is_reversed())] += usize::from(shape.is_solid());
            };
            let all = counts.entry(placed.whole).or_default().as_flattened_mut();
            for more in in_chunks(placed, telling_cells(&placed.dataset), job, count)? {
                all.iter_mut().zip(more.as_flattened()).for_each(|(sum, more)| *sum += more);
            }
        }
        let judge = |[wedges, [plain, reversed]]: [[usize; 2]; 2]| Self {
            reverses_wedges: wedges[1] > wedges[0],
            reverses_others: reversed as f64 > NEARLY_ALL * (plain + reversed) as f64,
        };
        Ok(counts.into_iter().map(|(whole, counts)| (whole, judge(counts))).collect())
    }

    fn reverses(self, shape: Shape) -> bool {
        if shape == Shape::Wedge { self.reverses_wedges } else { self.reverses_others }
    }
}

/// Returns how many cells must be looked at to know the shapes of all. A lattice's are alike.
fn telling_cells(dataset: &Dataset) -> usize {
    let is_regular = matches!(&*dataset.nodes, Nodes::Lattice(lattice) if lattice.is_ordered());
    let count = dataset.cells.len();
    if is_regular && !dataset.hides(0) { count.min(1) } else { count }
}

/// Visits each of the first `count` cells that is shown and has a measure. Returns what `add` has
/// made of each chunk, in order.
fn in_chunks<T: Default + Send>(
    placed: &PlacedDataset,
    count: usize,
    job: &Job,
    add: impl Fn(&mut T, usize, Shape, Jacobian) + Sync,
) -> Outcome<Vec<T>> {
    let dataset = &placed.dataset;
    let of_chunk = |start: usize| {
        job.check()?;
        let mut made = T::default();
        let mut corners = Vec::new();
        for index in (start..count.min(start + CELLS_A_CHUNK)).filter(|it| !dataset.hides(*it)) {
            let shape = corners_of(placed, index, &mut corners);
            if let Some(jacobian) = Jacobian::of(shape, &corners) {
                add(&mut made, index, shape, jacobian);
            }
        }
        Ok(made)
    };
    (0..count).into_par_iter().step_by(CELLS_A_CHUNK).map(of_chunk).collect()
}

/// Lists a cell's corners in world space, and returns its shape. A cell that cannot be drawn, or that
/// is a polyhedron, is taken for no points.
fn corners_of(placed: &PlacedDataset, index: usize, corners: &mut Vec<Vec3>) -> Shape {
    let Dataset { nodes, cells, .. } = &*placed.dataset;
    corners.clear();
    cells.with_cell(index, |cell| {
        let own = if cell.shape == Shape::Polyhedron { &[] } else { cell.corners() };
        corners.extend(own.iter().map(|it| placed.to_world.affine().apply(&nodes.position(*it))));
        if corners.iter().all(is_drawable) { cell.shape } else { Shape::Points }
    })
}

/// Adds the field `quality` to the cells of data sets, and to the faces of meshes.
pub fn with_quality(pieces: &Pieces, job: &Job) -> Outcome<Pieces> {
    job.begin("measuring the cells", 0);
    let conventions = Convention::of_each(&pieces.datasets, job)?;
    let field = |values: Vec<f64>| Field { info: FieldInfo::quality(), values: values.into() };
    let of_dataset = |placed: &PlacedDataset| {
        let count = placed.dataset.cells.len();
        job.spend(count * size_of::<f64>())?;
        let convention = conventions[&placed.whole];
        let add = |values: &mut Vec<f64>, index: usize, shape, jacobian: Jacobian| {
            values.resize(index % CELLS_A_CHUNK, f64::NAN);
            values.push(jacobian.quality(convention.reverses(shape)));
        };
        let mut values = Vec::with_capacity(count);
        for (chunk, more) in in_chunks(placed, count, job, add)?.into_iter().enumerate() {
            values.extend(more);
            values.resize(count.min((chunk + 1) * CELLS_A_CHUNK), f64::NAN);
        }
        let mut cell_fields = placed.dataset.cell_fields.clone().with(field(values));
        cell_fields.share();
        Ok(placed.with(Dataset { cell_fields, ..(*placed.dataset).clone() }))
    };
    let of_leaf = |part: &Part| {
        let Geometry::Mesh(mesh) = &part.geometry else { return Ok(Some(part.geometry.clone())) };
        job.check_bytes(mesh.bytes())?;
        let mut faces = mesh.faces.clone();
        faces.fields = faces.fields.with(field(of_faces(part, mesh).collect()));
        let remade = mesh.remade(mesh.positions.clone(), mesh.vertex_fields.clone(), faces);
        Ok(Some(Geometry::Mesh(Arc::new(remade))))
    };
    pieces.map(|alike| alike.iter().map(of_dataset).collect(), of_leaf)
}

/// Returns the quality of the face that each triangle is of.
fn of_faces<'a>(part: &'a Part, mesh: &'a Mesh) -> impl IndexedParallelIterator<Item = f64> + 'a {
    let faces = &mesh.faces;
    // Half of a quadrilateral begins at the far end of its diagonal, and ends at the near end.
    let as_a_half = |row: usize| {
        let corners = faces.triangles().get(row).filter(|_| faces.sides(row).count() == 2)?;
        let diagonal = (0..3).find(|side| faces.sides(row).all(|own| own != *side))?;
        Some([1, 2, 3].map(|step| corners[(diagonal + step) % 3]))
    };
    let rows = (0..faces.len()).into_par_iter().with_min_len(CELLS_A_CHUNK);
    rows.map(move |row| {
        let measure =
            |corners: &[Vec3]| Some(Jacobian::of(Shape::Polygon, corners)?.quality(false));
        let position = |vertex: u32| *part.to_world.apply(mesh.positions.stated(vertex as usize));
        let of_a_quadrilateral = || {
            let [a, b, c] = as_a_half(row)?;
            let mut beside = [row + 1, row.wrapping_sub(1)].into_iter().filter_map(as_a_half);
            let [_, d, _] = beside.find(|[from, _, to]| [*from, *to] == [c, a])?;
            measure(&[a, b, c, d].map(position))
        };
        let quality = match faces.sides(row).count() {
            3 => measure(&faces.triangles()[row].map(position)),
            _ => of_a_quadrilateral(),
        };
        quality.unwrap_or(f64::NAN)
    })
}

#[derive(Default)]
pub struct CellCheck {
    pub inverted: u64,
    /// The edges of each of the first inverted cells.
    pub marked: Vec<Vec<[Vec3; 2]>>,
    /// The lowest quality of the solids, or of the faces if there are none.
    pub worst_quality: Option<f64>,
    /// Whether a mesh that is no grid is wound the other way.
    pub has_reversed_mesh: bool,
}

impl CellCheck {
    pub fn of(parts: &Parts, job: &Job) -> Outcome<Self> {
        job.begin("checking the cells", 0);
        let conventions = Convention::of_each(&parts.datasets, job)?;
        let has_solids = parts.has_solids();
        let mut check = Self::default();
        for placed in &parts.datasets {
            let convention = conventions[&placed.whole];
            check.has_reversed_mesh |=
                convention.reverses_others && !placed.dataset.is_a_solid_grid();
            let add = |chunk: &mut (Self, Vec<usize>), index, shape: Shape, jacobian: Jacobian| {
                let (check, inverted) = chunk;
                let is_reversed = convention.reverses(shape);
                if shape.is_solid() == has_solids {
                    check.note(jacobian.quality(is_reversed));
                }
                if shape.is_solid() && jacobian.worst(is_reversed) < -ROUNDING {
                    inverted.push(index);
                }
            };
            for (more, inverted) in in_chunks(placed, telling_cells(&placed.dataset), job, add)? {
                check.inverted += inverted.len() as u64;
                let marked = inverted.iter().take(MOST_MARKED - check.marked.len());
                check.marked.extend(marked.map(|index| edges_of(placed, *index)));
                more.worst_quality.into_iter().for_each(|quality| check.note(quality));
            }
        }
        for part in parts.list.iter().filter(|it| !has_solids && it.origin == Origin::Stated) {
            if let Geometry::Mesh(mesh) = &part.geometry {
                check.note(of_faces(part, mesh).reduce(|| f64::NAN, f64::min));
            }
        }
        Ok(check)
    }

    fn note(&mut self, quality: f64) {
        let worst = self.worst_quality.unwrap_or(f64::NAN).min(quality);
        self.worst_quality = Some(worst).filter(|worst| worst.is_finite());
    }
}

fn edges_of(placed: &PlacedDataset, index: usize) -> Vec<[Vec3; 2]> {
    let mut corners = Vec::new();
    let edges = corners_of(placed, index, &mut corners).layout().map_or(&[][..], |it| it.edges);
    edges.iter().map(|ends| ends.map(|end| corners[end])).collect()
}
