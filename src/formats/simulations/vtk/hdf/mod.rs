//! VTKHDF. Each array of a data set holds all its partitions and all its steps, end to end.

mod partitions;

use crate::error::{Error, Result};
use crate::formats::containers::{self, Group, Hdf5, Store};
use crate::formats::dataset::coarse;
use crate::formats::dataset::draft::{self, Array, ArrayRole, Draft};
use crate::formats::steps::{Last, StepReader, rising};
use crate::limits::FIELDS;
use crate::scene::{self, Location};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{Named, printable, quoted};
use partitions::Start;
use std::ops::Range;

pub const ROOT: &str = "VTKHDF";
const COLLECTIONS: [&str; 2] = ["MultiBlockDataSet", "PartitionedDataSetCollection"];
const LOCATIONS: [(Location, &str); 2] =
    [(Location::Points, "PointData"), (Location::Cells, "CellData")];

struct File {
    store: Store,
    blocks: Vec<Block>,
    times: Vec<f64>,
}

struct Block {
    /// The name of a block of a collection.
    name: Option<String>,
    group: Group,
    /// The partitions of the last step, which the next shares if it starts at the same places.
    mesh: Last<Start, Vec<Draft>>,
}

pub fn open(file: Hdf5, store: Store) -> Result<Box<dyn StepReader>> {
    let root = file.group(ROOT).ok_or_else(|| Error::new("it has no group `VTKHDF`"))?;
    let block = |name, group| Block { name, group, mesh: Last::new() };
    let blocks = match root.text("Type") {
        Some(kind) if COLLECTIONS.contains(&&*kind) => (root.members()?.0.into_iter())
            .filter(|group| group.name() != "Assembly" && group.has_attribute("Type"))
            .map(|group| block(Some(printable(group.name())), group))
            .collect(),
        _ => vec![block(None, root)],
    };
    let steps = blocks.iter().find_map(|block| block.group.group("Steps"));
    let mut times = Vec::new();
    if let Some(steps) = steps {
        times = draft::times(&steps.array("Values")?.all(None)?);
        times.truncate(steps.numbers("NSteps").map_or(times.len(), |[count]| count as usize));
    }
    Ok(Box::new(File { store, blocks, times: rising(times) }))
}

impl StepReader for File {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        self.store.note_read(sink);
        for block in &self.blocks {
            match &block.name {
                Some(name) => {
                    sink.object(name.as_str().into(), |sink| block.read(step as u64, sink))
                }
                None => block.read(step as u64, sink),
            }?;
        }
        Ok(())
    }
}

impl Block {
    fn read(&self, step: u64, sink: &mut Sink) -> Result<()> {
        let steps = self.group.group("Steps");
        // The first version has no type.
        let usual =
            if self.group.has_attribute("WholeExtent") { "ImageData" } else { "UnstructuredGrid" };
        let is_polydata = match self.group.text("Type").as_deref().unwrap_or(usual) {
            "ImageData" => return self.read_image(steps.map(|_| step), sink),
            "UnstructuredGrid" => false,
            "PolyData" => true,
            other => {
                let cause = format!("VTKHDF's {} is not read", quoted(other.as_bytes()));
                return Err(Error::new(cause).hint("save it in one of VTK's XML formats"));
            }
        };
        let start = Start::of(&self.group, steps.as_ref(), step, is_polydata)?;
        let drafts = self.mesh.of(start.clone(), || partitions::read(&self.group, &start, sink))?;
        let mut drafts = drafts.to_vec();
        for (location, name) in LOCATIONS {
            let counts =
                Vec::from_iter(drafts.iter().map(|it| draft::count(&it.dataset, location) as u64));
            let offsets = steps.as_ref().and_then(|steps| steps.group(&format!("{name}Offsets")));
            for (array, usage) in self.arrays(name, sink)? {
                let stated = offsets.as_ref().and_then(|offsets| offsets.array(array.name()).ok());
                let mut first = match stated {
                    Some(stated) => stated.rows(step..step + 1, None)?.get(0) as u64,
                    None if steps.is_some() => step * counts.iter().sum::<u64>(),
                    None => 0,
                };
                for (draft, count) in drafts.iter_mut().zip(&counts) {
                    let end = first.saturating_add(*count);
                    add_array(draft, location, (&array, usage), first..end, sink)?;
                    first = end;
                }
                sink.check_bytes(drafts.iter().map(|it| it.dataset.bytes()).sum())?;
            }
        }
        let datasets = drafts.into_iter().map(|draft| Ok(draft::finish(draft, sink)?.into()));
        let partitions = scene::Group::of(datasets.collect::<Result<Vec<_>>>()?);
        sink.geometry.add(partitions.into_one_mesh());
        sink.check_bytes(0)
    }

    /// Returns the arrays of `PointData` or `CellData` that are needed.
    fn arrays(&self, name: &str, sink: &Sink) -> Result<Vec<(containers::Array, ArrayRole)>> {
        let Some(group) = self.group.group(name) else { return Ok(Vec::new()) };
        let active = group.text("Scalars");
        let with_role = |array: containers::Array| match active.as_deref() == Some(array.name()) {
            true => (array, ArrayRole::Active),
            false => (array, ArrayRole::Unstated),
        };
        let arrays = group.members()?.1.into_iter();
        let needed = arrays.filter(|it| it.is_of_numbers() && draft::is_needed(it.name(), sink));
        Ok(needed.take(FIELDS).map(with_role).collect())
    }

    /// In a file with steps, the first axis of each array is the step.
    fn read_image(&self, step: Option<u64>, sink: &mut Sink) -> Result<()> {
        let extent: [f64; 6] = (self.group.numbers("WholeExtent"))
            .ok_or_else(|| Error::new("the image has no `WholeExtent`"))?;
        let size = [0, 2, 4].map(|low| extent[low + 1] - extent[low] + 1.0);
        let spacing = Vec3::from(self.group.numbers("Spacing").unwrap_or([1.0; 3]));
        let direction = self.group.numbers::<9>("Direction");
        let direction = direction.map_or(Mat3::identity(), |rows| Mat3::from_row_slice(&rows));
        let placing = Affine {
            linear: direction * Mat3::from_diagonal(&spacing),
            shift: self.group.numbers("Origin").unwrap_or([0.0; 3]).into(),
        };
        let first = Vec3::new(extent[0], extent[2], extent[4]);
        let whole = draft::image(first, placing, coarse::unfitted_grid(size, sink)?);
        let [on_points, on_cells] = LOCATIONS.map(|(_, name)| self.arrays(name, sink));
        let arrays = [on_points?, on_cells?];
        let bytes = |(array, _): &(containers::Array, _)| {
            array.count(step.is_some()) as f64 * array.value_bytes() as f64
        };
        let bytes: f64 = arrays.iter().flatten().map(bytes).sum();
        let mut draft = coarse::fit(whole, bytes / size.iter().product::<f64>(), sink)?;
        for ((location, _), arrays) in LOCATIONS.into_iter().zip(arrays) {
            for (array, usage) in arrays {
                let array = array_on_grid(&array, step, &draft, location, sink)?;
                draft::add_array(&mut draft.dataset, location, Array { usage, ..array })?;
                sink.check_bytes(draft.dataset.bytes())?;
            }
        }
        draft::add_to(draft, sink)
    }
}

/// Reads the values that a grid keeps of an array, or of one step of it.
pub fn array_on_grid(
    array: &containers::Array,
    step: Option<u64>,
    draft: &Draft,
    location: Location,
    sink: &Sink,
) -> Result<Array> {
    let count = array.count(step.is_some()) as usize;
    let rows = draft.stated_rows(location);
    let picker = draft.picker(location).for_components(count / rows.max(1));
    if !picker.keeps_all() && !count.is_multiple_of(rows) {
        let name = quoted(array.name().as_bytes());
        return Err(Error::new(format!(
            "{name} has {count} values, for {rows} {}",
            location.name()
        )));
    }
    let outer = Vec::from_iter(step.map(|step| step..step + 1));
    let read = |layers| array.block(&[&outer[..], &[layers]].concat(), Some(sink));
    let values =
        picker.read_layers(array.shape().get(outer.len()).copied().unwrap_or(1), sink, &read)?;
    Ok(Array::for_rows(array.name(), values, draft::count(&draft.dataset, location)))
}

fn add_array(
    draft: &mut Draft,
    location: Location,
    (array, usage): (&containers::Array, ArrayRole),
    rows: Range<u64>,
    sink: &Sink,
) -> Result<()> {
    let count = draft::count(&draft.dataset, location);
    let array = Array::for_rows(array.name(), array.rows(rows, Some(sink))?, count);
    draft::add_array(&mut draft.dataset, location, Array { usage, ..array })
}
