//! An archive of named arrays: points, perhaps cells and edges, and values on them.

mod cells;
mod members;
mod positions;
mod stated;
mod values;

use super::names::Claim;
use super::{grid, poses};
use crate::error::{Error, Result};
use crate::formats::archive;
use crate::formats::cameras::CameraAxes;
use crate::formats::dataset::draft;
use crate::formats::frames::{Frames, read_frames};
use crate::formats::grids::bare;
use crate::formats::model::add_model;
use crate::input::buffer::Input;
use crate::limits::FIELDS;
use crate::scene::{
    CellList, Cells, Dataset, Fields, Group, IndexLists, Location, Nodes, Piece, Shape, Units,
    Vertices,
};
use crate::sink::Sink;
use crate::text::quoted;
use cells::Indices;
use members::{EXTENSION, Member, Store};
use positions::{Positions, batches};
use stated::Stated;
use std::cell::RefCell;
use std::sync::Arc;
use values::ValueReader;

const POSE_NAMES: [&str; 4] = ["poses", "cameras", "c2w", "cam2world"];

pub fn is_member(name: &[u8]) -> bool {
    name.ends_with(EXTENSION)
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    match sink.seekable(input) {
        Some(file) => read_archive(&Store::File(RefCell::new(file)), sink),
        None => read_frames(Piped, input, sink),
    }
}

/// Archives that cannot be read where they lie.
struct Piped;

impl Frames for Piped {
    const PLURAL: &str = "archives";
    const MAGIC: &[u8] = archive::MAGIC;

    fn read_one(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool> {
        let length = archive::wait_for_end(input, sink)?;
        read_archive(&Store::Held(&input.buffered()[..length]), sink)?;
        input.consume(length);
        Ok(true)
    }
}

fn read_archive(store: &Store, sink: &mut Sink) -> Result<()> {
    let (mut members, faults) = members::list(store, sink)?;
    members.retain(|member| !member.array.shape.is_empty());
    if take_poses(&mut members, sink)? && members.is_empty() {
        return Ok(());
    }
    let stated = Stated::take(&mut members);
    if stated.is_a_data_set(&members) {
        faults.into_iter().for_each(|fault| sink.warn(fault.hint("it is left out")));
        return stated.read_data_set(members, sink);
    }
    let mut cells = Indices::take_cells(&mut members);
    let mut edges = Indices::take_edges(&mut members);
    let is_indexed = !cells.is_empty() || edges.is_some();
    if let Some(shape) = shape_of_grid(&members, sink).filter(|_| !is_indexed) {
        faults.into_iter().for_each(|fault| sink.warn(fault.hint("it is left out")));
        return read_grid(members, &shape, sink);
    }
    let Some(mut positions) = Positions::take(&mut members, is_indexed, sink)? else {
        return Err(faults.into_iter().next().unwrap_or_else(no_points));
    };
    for fault in faults {
        sink.warn(fault.hint("it is left out"));
    }

    let count = positions.count();
    let cell_lists: Vec<IndexLists> =
        cells.iter_mut().map(|it| it.read(count, sink)).collect::<Result<_>>()?;
    let edge_lists = edges.as_mut().map(|it| it.read(count, sink)).transpose()?.unwrap_or_default();
    let cell_count = cell_lists.iter().map(IndexLists::len).sum();
    let (mut on_points, mut on_cells) = stated.fitted(&positions.shape, cell_count)?;
    let (more_on_points, more_on_cells) = sort_values(members, &positions.shape, cell_count, sink);
    on_points.extend(more_on_points);
    on_cells.extend(more_on_cells);
    if cell_count + edge_lists.len() == 0 {
        return read_cloud(&mut positions, &mut on_points, sink);
    }

    let mut vertices = positions.read_all(sink)?;
    ValueReader::read_all(&mut on_points, Location::Points, &mut vertices.fields, sink)?;
    let mut cell_fields = Fields::default();
    ValueReader::read_all(&mut on_cells, Location::Cells, &mut cell_fields, sink)?;
    if !cells.is_empty() {
        sink.hints.axes.units = Units::Lengths;
    }
    let shaped = |(indices, lists): (&Indices, IndexLists)| {
        (indices.solid_shape(&lists, &vertices).unwrap_or(Shape::Polygon), lists)
    };
    let cells: Vec<_> = cells.iter().zip(cell_lists).map(shaped).collect();
    let has_solids = cells.iter().any(|(shape, _)| shape.is_solid());
    let mesh = Mesh { vertices, cells, edges: edge_lists, cell_fields };
    if has_solids { mesh.add_as_solids(sink) } else { mesh.add_as_faces(sink) }
}

/// Adds the cameras, and returns whether an array holds any.
fn take_poses(members: &mut Vec<Member>, sink: &mut Sink) -> Result<bool> {
    let is_named_so = |member: &Member| POSE_NAMES.iter().any(|name| member.is_named(name));
    let Some(place) =
        members.iter().position(|it| is_named_so(it) && poses::count(&it.array).is_some())
    else {
        return Ok(false);
    };
    let data = members[place].unpack(sink)?;
    let are_poses = poses::begins_with_rotations(&members[place].array, &data);
    if are_poses {
        poses::add(&members.remove(place).array, &data, CameraAxes::OpenCv, sink)?;
    }
    Ok(are_poses)
}

/// Returns the shape of the largest array, if that is a grid and no array holds positions.
fn shape_of_grid(members: &[Member], sink: &Sink) -> Option<Vec<usize>> {
    let largest = &members.iter().rev().max_by_key(|member| member.array.count())?.array;
    let holds_positions = |member: &Member| {
        let is_of_vectors = member.array.is_a_table() && member.array.shape.last() == Some(&3);
        is_of_vectors || member.is_named("x") || Claim::of(&member.name) >= Claim::Word
    };
    (!members.iter().any(holds_positions) && grid::is_one(largest, sink))
        .then(|| largest.shape.clone())
}

fn read_grid(members: Vec<Member>, shape: &[usize], sink: &mut Sink) -> Result<()> {
    let mut wanted = Vec::new();
    for (count, member) in members.into_iter().enumerate() {
        if member.array.shape != shape || !member.array.is_plain() || count >= FIELDS {
            let cause = format!("{} is not on the grid", quoted(member.name.as_bytes()));
            sink.warn(Error::new(cause).hint("it is left out"));
        } else if sink.options.wants_field(member.name.as_bytes()) {
            wanted.push(member);
        }
    }
    let bytes_a_node = wanted.iter().map(|member| grid::bytes_a_node(&member.array)).sum();
    let mut draft = bare::grid(shape, bytes_a_node, sink)?;
    for mut member in wanted {
        let values = match &draft.planes {
            Some(planes) => {
                member.read(|array, input| grid::kept_values(array, planes, input, sink))?
            }
            None => {
                let bytes = member.unpack(sink)?;
                grid::values(&member.array, &bytes)?
            }
        };
        bare::add_field(&mut draft, &member.name, values)?;
        sink.check_bytes(draft.dataset.bytes())?;
    }
    draft::add_to(draft, sink)
}

fn no_points() -> Error {
    Error::new("no array in the archive holds points")
        .hint("save one of N×3 as `points`, or three as `x`, `y` and `z`")
}

/// Returns the arrays that fit the points, and those that fit the cells. It warns of the rest.
fn sort_values<'a>(
    members: Vec<Member<'a>>,
    shape: &[usize],
    cells: usize,
    sink: &Sink,
) -> (Vec<Member<'a>>, Vec<Member<'a>>) {
    let mut on_points = Vec::new();
    let mut on_cells = Vec::new();
    for mut member in members {
        let name = quoted(member.name.as_bytes());
        // A tetrahedron has as many faces as points, and then only the name tells.
        let is_of_cells = ["face_", "cell_"].iter().any(|start| member.name.starts_with(start));
        let fits_cells =
            |member: &mut Member| cells > 0 && values::fit(&mut member.array, &[cells]);
        if on_points.len() + on_cells.len() == FIELDS {
            let cause = format!("the arrays from {name} on are over the limit of {FIELDS} fields");
            sink.warn(Error::new(cause).hint("they are left out"));
            break;
        } else if is_of_cells && fits_cells(&mut member) {
            on_cells.push(member);
        } else if values::fit(&mut member.array, shape) {
            on_points.push(member);
        } else if fits_cells(&mut member) {
            on_cells.push(member);
        } else {
            let cause = format!("{name} has no number for each point or face");
            sink.warn(Error::new(cause).hint("it is left out"));
        }
    }
    (on_points, on_cells)
}

/// Reads the arrays side by side, a batch of points at a time.
fn read_cloud(positions: &mut Positions, members: &mut [Member], sink: &mut Sink) -> Result<()> {
    let count = positions.count();
    let mut positions = positions.open()?;
    let readers = members.iter_mut().map(|member| ValueReader::new(member, Location::Points));
    let mut readers: Vec<ValueReader> = readers.collect::<Result<_>>()?;
    for batch in batches(count) {
        let mut vertices = Vertices::default();
        positions.read(batch.clone(), &mut vertices, sink)?;
        for reader in &mut readers {
            reader.read(batch.clone(), &mut vertices.fields, sink)?;
        }
        add_model(vertices, Vec::new(), sink)?;
        sink.note_share_done(batch.end as f64 / count as f64);
        sink.show();
    }
    Ok(())
}

struct Mesh {
    vertices: Vertices,
    cells: Vec<(Shape, IndexLists)>,
    edges: IndexLists,
    cell_fields: Fields,
}

impl Mesh {
    fn add_as_faces(self, sink: &mut Sink) -> Result<()> {
        let mut piece = Piece::default();
        let mut cells_of_triangles = Vec::new();
        let all = self.cells.iter().flat_map(|(_, lists)| (0..lists.len()).map(|it| lists.get(it)));
        for (cell, corners) in all.enumerate() {
            piece.faces.push(corners, None);
            cells_of_triangles.resize(piece.faces.len(), cell);
        }
        for edge in 0..self.edges.len() {
            piece.polyline(self.edges.get(edge), None);
        }
        piece.faces.fields = self.cell_fields.select(cells_of_triangles.iter().copied());
        drop((self.cells, self.edges, cells_of_triangles));
        add_model(self.vertices, vec![piece], sink)
    }

    fn add_as_solids(self, sink: &mut Sink) -> Result<()> {
        let mut cells = CellList::default();
        for (shape, lists) in self.cells {
            for cell in 0..lists.len() {
                cells.push(shape, lists.get(cell).iter().copied());
            }
        }
        for edge in 0..self.edges.len() {
            cells.push(Shape::Polyline, self.edges.get(edge).iter().copied());
        }
        sink.count_undrawable(self.vertices.undrawable());
        let nodes = Arc::new(Nodes::Listed(self.vertices));
        let dataset = Dataset::new(nodes, Cells::Listed(cells), self.cell_fields);
        sink.geometry.add(Group::of([dataset.into()]));
        sink.check_bytes(0)
    }
}
