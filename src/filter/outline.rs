//! The few faint lines that show the shape of what a filter has taken away or moved.

use super::job::{Job, Outcome};
use super::level_lines::trace;
use crate::scene::{Cells, Dataset, Fields, Geometry, Lines, Mesh, Origin, Part, Parts, Rgb};
use crate::space::{Bounds, Point, Vec3};

const FAINT: Rgb = [130; 3];
/// A curve that is shorter than this share of the diagonal is left out.
const SHORTEST_CURVE: f64 = 0.06;
/// An outline is no longer than this many diagonals. A cube's edges are seven.
const LONGEST: f64 = 20.0;
/// A shape whose corners are shorter than this many diagonals in all is round.
const LEAST_OF_CORNERS: f64 = 1.0;
/// Finding the corners of more triangles would take longer than the filter.
const MOST_TRIANGLES: usize = 1_500_000;

type Segment = [Vec3; 2];

/// Returns the outline of some parts, in world space. `bulk` is their box, less any outliers.
pub fn outline(parts: &Parts, bulk: &Bounds, job: &Job) -> Outcome<Option<Part>> {
    job.begin("finding the outline", 0);
    let is_data = |part: &&Part| part.origin != Origin::Mark;
    let meshes = parts.list.iter().filter(is_data).filter_map(|part| match &part.geometry {
        Geometry::Mesh(mesh) => Some((part, &**mesh)),
        _ => None,
    });
    let meshes: Vec<(&Part, &Mesh)> = meshes.collect();
    let triangles: usize = meshes.iter().map(|(_, mesh)| mesh.faces.len()).sum();
    let diagonal = 2.0 * bulk.radius();
    let mut segments = match &parts.datasets[..] {
        [only] if let Some(edges) = edges_of_a_grid(&only.dataset) => {
            edges.iter().map(|ends| ends.map(|end| *only.to_world.apply(Point::new(end)))).collect()
        }
        _ if triangles <= MOST_TRIANGLES => corners(&meshes, diagonal),
        _ => Vec::new(),
    };
    if length(&segments) < LEAST_OF_CORNERS * diagonal {
        segments.extend(girths(&meshes, bulk, job)?);
    }
    if segments.is_empty() || length(&segments) > LONGEST * diagonal {
        segments = bulk.edges();
    }
    Ok((!segments.is_empty()).then(|| Part {
        geometry: Geometry::Lines(Lines::new(segments, Fields::default()).into()),
        to_world: Default::default(),
        color: Some(FAINT.into()),
        color_range: Default::default(),
        object: None,
        origin: Origin::Outline,
    }))
}

fn length(segments: &[Segment]) -> f64 {
    segments.iter().map(|[from, to]| (to - from).norm()).sum()
}

/// Returns the twelve edges of a whole grid, which may be curved.
fn edges_of_a_grid(dataset: &Dataset) -> Option<Vec<Segment>> {
    let Cells::Grid(grid) = &*dataset.cells else { return None };
    if !grid.is_solid() || dataset.hidden_cells.contains(&true) {
        return None;
    }
    let strides = [1, grid.nodes[0], grid.nodes[0] * grid.nodes[1]];
    let far = |axis: usize| (grid.nodes[axis % 3] - 1) * strides[axis % 3];
    let mut segments = Vec::new();
    for (axis, stride) in strides.iter().enumerate() {
        for first in [0, far(axis + 1), far(axis + 2), far(axis + 1) + far(axis + 2)] {
            let at = |step: usize| dataset.nodes.position((first + step * stride) as u32);
            segments.extend((1..grid.nodes[axis]).map(|step| [at(step - 1), at(step)]));
        }
    }
    segments.retain(|ends| ends.iter().all(crate::space::is_drawable));
    Some(segments)
}

/// Returns the longest of the borders and sharp folds.
fn corners(meshes: &[(&Part, &Mesh)], diagonal: f64) -> Vec<Segment> {
    let mut all: Vec<(f64, Segment)> = Vec::new();
    for (part, mesh) in meshes {
        let growth = part.to_world.affine().typical_scale();
        let in_world = |vertex: u32| *part.to_world.apply(mesh.positions.get(vertex as usize));
        let weighed = mesh.creases().iter().map(|it| (growth * f64::from(it.prominence), it.ends));
        let long = weighed.filter(|(prominence, _)| *prominence >= SHORTEST_CURVE * diagonal);
        all.extend(long.map(|(prominence, ends)| (prominence, ends.map(in_world))));
    }
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut room = LONGEST * diagonal;
    let mut segments = Vec::new();
    // The creases of one curve have one prominence, so a curve is taken whole or not at all.
    for curves in all.chunk_by(|a, b| a.0 == b.0) {
        let curves: Vec<Segment> = curves.iter().map(|(_, segment)| *segment).collect();
        room -= length(&curves);
        if room < 0.0 {
            break;
        }
        segments.extend(curves);
    }
    segments
}

/// Returns the curves in which the three planes through the middle meet the meshes.
fn girths(meshes: &[(&Part, &Mesh)], bulk: &Bounds, job: &Job) -> Outcome<Vec<Segment>> {
    let mut segments = Vec::new();
    for (part, mesh) in meshes {
        let position = |vertex: usize| *part.to_world.apply(mesh.positions.get(vertex));
        for axis in 0..3 {
            let values = Vec::from_iter((0..mesh.positions.len()).map(|it| position(it)[axis]));
            let middle = [bulk.centre()[axis]];
            segments
                .extend(trace(mesh.faces.triangles(), position, &values, &middle, job)?.concat());
        }
    }
    Ok(segments)
}
