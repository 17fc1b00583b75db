//! The filter that keeps the cells, faces and points at all of whose nodes a condition is true.

use super::evaluator::{Evaluator, Formula};
use super::job::{Job, Outcome};
use super::pieces::Pieces;
use crate::scene::{
    Cell, Cloud, Cluster, Dataset, Geometry, Lines, LoosePoint, Mesh, Part, PlacedDataset, Shape,
};
use crate::space::Vec3;
use crate::world::is_true;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub fn select(pieces: &Pieces, condition: Formula, job: &Job) -> Outcome<Pieces> {
    job.begin("selecting", 0);
    let of_leaf = |part: &Part| {
        job.check_bytes(part.geometry.weight().bytes as usize)?;
        Ok(match &part.geometry {
            Geometry::Mesh(mesh) => of_mesh(part, mesh, condition, job)?,
            Geometry::Cloud(cloud) => of_cloud(part, cloud, condition, job)?,
            Geometry::Lines(lines) => of_lines(part, lines, condition),
            Geometry::Label(_) => Some(part.geometry.clone()),
        })
    };
    pieces.map(|alike| of_datasets(alike, condition, job), of_leaf)
}

/// Hides the cells that fail, and the nodes that no other cell has.
fn of_datasets(
    alike: &[PlacedDataset],
    condition: Formula,
    job: &Job,
) -> Outcome<Vec<PlacedDataset>> {
    let nodes = &alike[0].dataset.nodes;
    let position = |node: usize| nodes.position(node as u32);
    let is_used: Vec<AtomicBool> = (0..nodes.len()).map(|_| AtomicBool::new(false)).collect();
    let mark = |node: &u32| is_used[*node as usize].store(true, Relaxed);
    let mut at_nodes: Option<Vec<bool>> = None;
    let mut selected = Vec::new();
    for PlacedDataset { dataset, to_world, .. } in alike {
        let on_cells = Some(&dataset.cell_fields);
        let evaluator = Evaluator::new(condition, to_world, nodes.fields(), on_cells);
        let reads_cells = evaluator.reads_cells();
        let reads_points = evaluator.reads_points();
        if !reads_cells && at_nodes.is_none() {
            let holds = |evaluator: &mut Evaluator, node| is_true(evaluator.at(node, 0, position));
            at_nodes = Some(evaluator.for_each_row(nodes.len(), job, holds)?);
        }
        let is_hidden = |evaluator: &mut Evaluator, index: usize, cell: Cell| {
            let mut holds = |node: &u32| match at_nodes.as_ref().filter(|_| !reads_cells) {
                Some(at_nodes) => at_nodes[*node as usize],
                None => is_true(evaluator.at(*node as usize, index, position)),
            };
            // A cell of separate points may be a whole cloud, so each is judged alone.
            if cell.shape == Shape::Points {
                return cell.nodes.iter().filter(|node| holds(node)).map(mark).count() == 0;
            }
            let mut is_kept = reads_points || holds(&0);
            if reads_points {
                cell.for_nodes(|nodes| is_kept = is_kept && nodes.iter().all(&mut holds));
            }
            if is_kept {
                cell.for_nodes(|nodes| nodes.iter().for_each(mark));
            }
            !is_kept
        };
        let hidden_cells =
            evaluator.for_each_row(dataset.cells.len(), job, |evaluator, index| {
                dataset.hides(index)
                    || dataset.cells.with_cell(index, |cell| is_hidden(evaluator, index, cell))
            })?;
        if let Some(at_nodes) = at_nodes.as_ref().filter(|_| dataset.cells.len() == 0) {
            let is_kept = |node: &u32| at_nodes[*node as usize] && !dataset.hides_node(*node);
            (0..nodes.len() as u32).filter(is_kept).for_each(|node| mark(&node));
        }
        let kept = hidden_cells.iter().filter(|is_hidden| !**is_hidden).count();
        let stated_cells = kept.min(dataset.stated_cells);
        selected.push(Dataset { hidden_cells, stated_cells, ..(**dataset).clone() });
    }
    let hidden_nodes: Arc<[bool]> = is_used.into_iter().map(|it| !it.into_inner()).collect();
    let placed = |(placed, dataset): (&PlacedDataset, Dataset)| {
        placed.with(Dataset { hidden_nodes: hidden_nodes.clone(), ..dataset })
    };
    Ok(alike.iter().zip(selected).map(placed).collect())
}

fn of_mesh(part: &Part, mesh: &Mesh, condition: Formula, job: &Job) -> Outcome<Option<Geometry>> {
    let on_faces = Some(&mesh.faces.fields);
    let evaluator = Evaluator::new(condition, &part.to_world, &mesh.vertex_fields, on_faces);
    let position = |vertex: usize| *mesh.positions.stated(vertex);
    let is_kept = evaluator.for_each_row(mesh.faces.len(), job, |evaluator, row| {
        let holds = |vertex: &u32| is_true(evaluator.at(*vertex as usize, row, position));
        mesh.faces.triangles()[row].iter().all(holds)
    })?;
    if !is_kept.contains(&false) {
        return Ok(Some(part.geometry.clone()));
    }
    let faces = mesh.faces.filter(|_, row| is_kept[row]);
    let positions: Vec<Vec3> = (0..mesh.positions.len()).map(position).collect();
    Ok(Mesh::of_pieces(faces, &positions, &mesh.vertex_fields).map(|it| Geometry::Mesh(it.into())))
}

fn of_cloud(
    part: &Part,
    cloud: &Cloud,
    condition: Formula,
    job: &Job,
) -> Outcome<Option<Geometry>> {
    let of_cluster = |Cluster { positions, fields, .. }: &Cluster| {
        job.check()?;
        let mut evaluator = Evaluator::new(condition, &part.to_world, fields, None);
        let position = |row: usize| *positions.stated(row);
        let kept = (0..positions.len()).filter(|row| is_true(evaluator.at(*row, 0, position)));
        let mut points =
            Vec::from_iter(kept.map(|row| LoosePoint { position: position(row), row }));
        Ok((!points.is_empty()).then(|| Cluster::new(&mut points, fields)))
    };
    let clusters: Vec<Option<Cluster>> =
        cloud.clusters.par_iter().map(of_cluster).collect::<Outcome<_>>()?;
    let clusters: Vec<Cluster> = clusters.into_iter().flatten().collect();
    Ok((!clusters.is_empty()).then(|| Geometry::Cloud(Cloud::of_clusters(clusters).into())))
}

fn of_lines(part: &Part, lines: &Lines, condition: Formula) -> Option<Geometry> {
    let mut evaluator = Evaluator::new(condition, &part.to_world, &lines.fields, None);
    let mut holds = |row: &usize| is_true(evaluator.at(*row, 0, |row| *lines.end(row)));
    let mut kept = Vec::from_iter((0..lines.len()).map(|segment| [2 * segment, 2 * segment + 1]));
    kept.retain(|ends| ends.iter().all(&mut holds));
    let segments = kept.iter().map(|ends| ends.map(|row| *lines.end(row))).collect();
    let fields = lines.fields.select(kept.as_flattened().iter().copied());
    (!kept.is_empty()).then(|| Geometry::Lines(Lines::new(segments, fields).into()))
}
