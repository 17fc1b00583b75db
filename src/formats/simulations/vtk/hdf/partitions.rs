//! The points and the cells of the partitions of one step.

use crate::error::{Error, Result};
use crate::formats::containers::Group;
use crate::formats::dataset::cell_types::{
    CellBuilder, POLY_LINE, POLY_VERTEX, POLYGON, POLYHEDRON, TRIANGLE_STRIP,
};
use crate::formats::dataset::draft::{self, Draft};
use crate::scene::{IndexLists, Values};
use crate::sink::Sink;
use std::ops::Range;

/// The groups of polydata's cells, in the order of their data, and the type of each one's cells.
const TOPOLOGIES: [(&str, u8); 4] = [
    ("Vertices", POLY_VERTEX),
    ("Lines", POLY_LINE),
    ("Polygons", POLYGON),
    ("Strips", TRIANGLE_STRIP),
];

/// Where a step begins in the arrays of the mesh.
#[derive(Clone, PartialEq)]
pub struct Start {
    partitions: Range<u64>,
    point: u64,
    /// The first cell and the first entry of the connectivity, in each group of cells.
    cells: Vec<(u64, u64)>,
}

impl Start {
    pub fn of(data: &Group, steps: Option<&Group>, step: u64, is_polydata: bool) -> Result<Self> {
        let groups = if is_polydata { TOPOLOGIES.len() } else { 1 };
        let all = data.array("NumberOfPoints")?.shape().first().copied().unwrap_or(1);
        let Some(steps) = steps else {
            return Ok(Self { partitions: 0..all, point: 0, cells: vec![(0, 0); groups] });
        };
        let row = |name: &str| steps.array(name)?.rows(step..step + 1, None);
        let count = match steps.array("NumberOfParts") {
            Ok(_) => row("NumberOfParts")?.get(0) as u64,
            Err(_) => (all / (steps.array("Values")?.all(None)?.len() as u64).max(1)).max(1),
        };
        let first = row("PartOffsets")?.get(0) as u64;
        let (cells, entries) = (row("CellOffsets")?, row("ConnectivityIdOffsets")?);
        Ok(Self {
            partitions: first..first.saturating_add(count),
            point: row("PointOffsets")?.get(0) as u64,
            cells: (0..groups).map(|it| (cells.get(it) as u64, entries.get(it) as u64)).collect(),
        })
    }
}

/// Returns a partition's rows in an array, when those of partition `first` begin at `start`.
/// `counts` names the array that has the number of rows in each.
fn rows(group: &Group, counts: &str, first: u64, start: u64, partition: u64) -> Result<Range<u64>> {
    let counts = group.array(counts)?.rows(first..partition + 1, None)?;
    let end = counts.iter().fold(start, |end, count| end.saturating_add(count as u64));
    Ok(end - counts.get(counts.len().saturating_sub(1)) as u64..end)
}

/// Reads some lists. Each partition has one offset more than it has lists.
fn lists(
    group: &Group,
    [offsets, entries]: [(&str, Range<u64>); 2],
    partition: u64,
    sink: &Sink,
) -> Result<IndexLists> {
    let [start, end] = [offsets.1.start, offsets.1.end].map(|row| row.saturating_add(partition));
    let ends =
        group.array(offsets.0)?.rows(start.saturating_add(1)..end.saturating_add(1), Some(sink))?;
    let ends = Vec::from_iter(ends.iter().map(|end| end as usize));
    let indices = draft::indices_from(0, group.array(entries.0)?.rows(entries.1, Some(sink))?)?;
    if !ends.is_sorted() || ends.last().is_some_and(|end| *end > indices.len()) {
        return Err(Error::new(format!("`{}` does not fit `{}`", offsets.0, entries.0)));
    }
    Ok(IndexLists::new(ends, indices))
}

pub fn read(group: &Group, start: &Start, sink: &Sink) -> Result<Vec<Draft>> {
    let mut drafts = Vec::new();
    let mut held = 0;
    for partition in start.partitions.clone() {
        let draft = read_one(group, start, partition, sink);
        let draft = draft.map_err(|error| error.within(format_args!("partition {partition}")))?;
        held += draft.dataset.bytes() + size_of::<Draft>();
        sink.check_bytes(held)?;
        drafts.push(draft);
    }
    Ok(drafts)
}

fn read_one(group: &Group, start: &Start, partition: u64, sink: &Sink) -> Result<Draft> {
    let first = start.partitions.start;
    let own = rows(group, "NumberOfPoints", first, start.point, partition)?;
    let points = draft::points(group.array("Points")?.rows(own, Some(sink))?, 3);
    let mut builder = CellBuilder::new(points.len());
    let cells_of = |group: &Group, (cell, entry): (u64, u64)| {
        let cells = rows(group, "NumberOfCells", first, cell, partition)?;
        let entries = rows(group, "NumberOfConnectivityIds", first, entry, partition)?;
        let arrays = [("Offsets", cells.clone()), ("Connectivity", entries)];
        Ok::<_, Error>((cells, lists(group, arrays, partition, sink)?))
    };
    if let [only] = start.cells[..] {
        let (own, cells) = cells_of(group, only)?;
        let types = group.array("Types")?.rows(own.clone(), Some(sink))?;
        if let Some(cells) = builder.take_over(&types, cells) {
            let has_polyhedra = types.iter().any(|it| it == f64::from(POLYHEDRON));
            let faces =
                has_polyhedra.then(|| polyhedra(group, own, partition, sink)).transpose()?;
            add_cells(&types, &cells, faces.as_ref(), &mut builder)?;
        }
    } else {
        for ((name, cell_type), start) in TOPOLOGIES.into_iter().zip(&start.cells) {
            let Some(group) = group.group(name) else { continue };
            let (_, cells) = cells_of(&group, *start)?;
            add_cells(&Values::U8(vec![cell_type; cells.len()]), &cells, None, &mut builder)?;
        }
    }
    Ok(draft::listed(points, builder, sink))
}

/// Returns the faces of each cell, and the points of each face.
fn polyhedra(
    group: &Group,
    cells: Range<u64>,
    partition: u64,
    sink: &Sink,
) -> Result<[IndexLists; 2]> {
    let own = |counts: &str| rows(group, counts, 0, 0, partition);
    let of_cells =
        [("PolyhedronOffsets", cells), ("PolyhedronToFaces", own("NumberOfPolyhedronToFaceIds")?)];
    let of_faces = [
        ("FaceOffsets", own("NumberOfFaces")?),
        ("FaceConnectivity", own("NumberOfFaceConnectivityIds")?),
    ];
    Ok([lists(group, of_cells, partition, sink)?, lists(group, of_faces, partition, sink)?])
}

fn add_cells(
    types: &Values,
    cells: &IndexLists,
    polyhedra: Option<&[IndexLists; 2]>,
    builder: &mut CellBuilder,
) -> Result<()> {
    for (cell, cell_type) in types.iter().take(cells.len()).enumerate() {
        let Some([of_cells, faces]) = polyhedra.filter(|_| cell_type == f64::from(POLYHEDRON))
        else {
            builder.add(cell_type, cells.get(cell))?;
            continue;
        };
        let mut list = vec![of_cells.get(cell).len() as u32];
        for face in of_cells.get(cell).iter().map(|face| *face as usize) {
            if face >= faces.len() {
                return Err(Error::new(format!("cell {cell} has face {face}, which is not there")));
            }
            list.push(faces.get(face).len() as u32);
            list.extend(faces.get(face));
        }
        builder.add(cell_type, &list)?;
    }
    Ok(())
}
