//! XDMF 2 and 3: a tree of grids in XML, whose arrays are most often in HDF5.

mod document;
mod items;
mod mesh;
mod path;
mod tree;

use crate::error::{Error, Result};
use crate::formats::dataset::draft::{self, Array, Draft};
use crate::formats::steps::{Last, StepReader, merged, read_last_time};
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::decode::read_text;
use crate::input::number::{not_a_number, numeral};
use crate::input::source::Source;
use crate::limits::{FIELDS, check_nesting};
use crate::scene::{Group, Location};
use crate::sink::Sink;
use crate::text::{printable, quoted};
use document::Place;
use indexmap::IndexMap;
use items::Items;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

/// The places of xx, yy, zz, xy, yz and xz in a symmetric tensor, which the file has row by row.
const SYMMETRIC_ORDER: [usize; 6] = [0, 3, 5, 1, 4, 2];

struct Xdmf {
    root: Place,
    grids: Vec<Grid>,
    times: Vec<f64>,
    /// The meshes of the last step, by what their elements say.
    meshes: Last<Vec<u64>, Vec<Draft>>,
}

enum Grid {
    Uniform(Place),
    /// Grids at their times, which rise.
    InTime(Vec<(f64, Grid)>),
    InSpace(Vec<Grid>),
}

/// A mesh at one time. Some programs write each of its fields as a grid of its own.
struct Piece {
    name: Option<String>,
    topology: Place,
    geometry: Place,
    attributes: Vec<Place>,
}

pub fn is_head(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"<") && memchr::memmem::find(head, b"<Xdmf").is_some()
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let root = Place::root(read_to_end(input, sink)?, sink.source().clone())?;
    read_last_time(&Xdmf::of(root)?, sink)
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    let source = Source::File(path.into());
    let root = Place::root(read_text(&source)?.as_bytes(), source)?;
    Ok(Box::new(Xdmf::of(root)?))
}

impl Xdmf {
    fn of(root: Place) -> Result<Self> {
        let items = Items::new(None);
        let grids = Grid::all_in(&root.needed("Domain")?, &items, 0)?;
        let mut times = Vec::new();
        grids.iter().for_each(|grid| grid.add_times(&mut times));
        Ok(Self { root, grids, times: merged(times), meshes: Last::new() })
    }
}

/// Returns the time that a grid states for itself, or that the first grid inside it does.
fn time_of(grid: &Place) -> Result<Option<f64>> {
    let time = match grid.first("Time")? {
        Some(time) => Some(time),
        None => grid.first("Grid")?.map(|inner| inner.first("Time")).transpose()?.flatten(),
    };
    let Some((time, value)) = time.as_ref().and_then(|it| Some((it, it.node.attribute("Value")?)))
    else {
        return Ok(None);
    };
    let number = numeral(value.as_bytes()).filter(|number| number.is_finite());
    number.map(Some).ok_or_else(|| time.place(not_a_number(value.as_bytes())))
}

impl Grid {
    fn all_in(parent: &Place, items: &Items, depth: usize) -> Result<Vec<Self>> {
        parent.all("Grid")?.into_iter().map(|grid| Self::of(grid, items, depth)).collect()
    }

    fn of(grid: Place, items: &Items, depth: usize) -> Result<Self> {
        check_nesting(depth).map_err(|error| grid.place(error))?;
        if !matches!(&*grid.node.kind("GridType", "Uniform"), "COLLECTION" | "TREE") {
            return Ok(Self::Uniform(grid));
        }
        if !grid.node.is("CollectionType", "Temporal") {
            return Self::all_in(&grid, items, depth + 1).map(Self::InSpace);
        }
        let mut listed = Vec::new();
        let mut is_a_slab = false;
        if let Some(time) = grid.first("Time")?.filter(|it| !it.node.children.is_empty()) {
            listed = draft::times(&items.first_inside(&time)?.values);
            is_a_slab = time.node.kind("TimeType", "List") == "HYPERSLAB";
        }
        let mut steps = Vec::new();
        for (place, step) in grid.all("Grid")?.into_iter().enumerate() {
            let time = match listed[..] {
                [start, stride, ..] if is_a_slab => Some(start + stride * place as f64),
                [_, ..] => listed.get(place).copied(),
                [] => time_of(&step)?,
            };
            let time = time.filter(|time| time.is_finite()).unwrap_or(place as f64);
            steps.push((time, Self::of(step, items, depth + 1)?));
        }
        steps.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        Ok(Self::InTime(steps))
    }

    fn add_times(&self, times: &mut Vec<f64>) {
        match self {
            Self::Uniform(_) => {}
            Self::InTime(steps) => times.extend(steps.iter().map(|(time, _)| time)),
            Self::InSpace(grids) => grids.iter().for_each(|grid| grid.add_times(times)),
        }
    }

    /// Adds the pieces that hold at a time, by what the elements of their meshes say.
    fn add_pieces(&self, time: f64, pieces: &mut IndexMap<u64, Piece>) -> Result<()> {
        match self {
            Self::InSpace(grids) => grids.iter().try_for_each(|it| it.add_pieces(time, pieces)),
            Self::InTime(steps) => {
                let reached = steps.partition_point(|(own, _)| *own <= time);
                let latest = steps.get(reached.saturating_sub(1)).map(|(latest, _)| *latest);
                let mut current = steps.iter().filter(|(own, _)| Some(*own) == latest);
                current.try_for_each(|(_, grid)| grid.add_pieces(time, pieces))
            }
            Self::Uniform(grid) => {
                let (topology, geometry) = (grid.needed("Topology")?, grid.needed("Geometry")?);
                let mut hasher = DefaultHasher::new();
                describe(&topology, &mut hasher, 0)?;
                describe(&geometry, &mut hasher, 0)?;
                let name = grid.node.attribute("Name").map(printable);
                let new = Piece { name, topology, geometry, attributes: Vec::new() };
                let piece = pieces.entry(hasher.finish()).or_insert(new);
                piece.attributes.extend(grid.all("Attribute")?);
                Ok(())
            }
        }
    }
}

/// Hashes what an element says, with what it refers to.
fn describe(place: &Place, hasher: &mut DefaultHasher, depth: usize) -> Result<()> {
    check_nesting(depth).map_err(|error| place.place(error))?;
    (&place.node.attributes, place.node.text.trim(), place.neighbour("")).hash(hasher);
    place.all("DataItem")?.iter().try_for_each(|item| describe(item, hasher, depth + 1))
}

impl StepReader for Xdmf {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        self.root.begin_step();
        let time = self.times.get(step).copied().unwrap_or(0.0);
        let mut pieces = IndexMap::new();
        self.grids.iter().try_for_each(|grid| grid.add_pieces(time, &mut pieces))?;
        if let ([], [Grid::Uniform(only)]) = (&self.times[..], &self.grids[..]) {
            sink.note_time(time_of(only)?.unwrap_or(f64::NAN));
        }
        self.root.included().iter().for_each(|file| sink.watch(file));
        let items = Items::new(Some(sink));
        let read_meshes = || {
            let mut held = 0;
            let read = |piece: &Piece| {
                let draft = mesh::read(&piece.topology, &piece.geometry, &items, sink)?;
                held += draft.dataset.bytes();
                sink.check_bytes(held).map(|()| draft)
            };
            pieces.values().map(read).collect()
        };
        let meshes = self.meshes.of(pieces.keys().copied().collect(), read_meshes)?;
        let mut drafts = Vec::new();
        let mut held = 0;
        for (piece, mesh) in pieces.values().zip(meshes.iter()) {
            let mut draft = mesh.clone();
            for attribute in piece.attributes.iter().take(FIELDS) {
                add_attribute(attribute, &mut draft, &items, sink)
                    .map_err(|it| attribute.place(it))?;
                sink.check_bytes(held + draft.dataset.bytes())?;
            }
            held += draft.dataset.bytes();
            drafts.push(draft);
        }
        let mut objects = Vec::new();
        for (piece, draft) in pieces.values().zip(drafts) {
            let group = Group::of([draft::finish(draft, sink)?.into()]);
            objects.push(match piece.name.as_deref().filter(|_| pieces.len() > 1) {
                Some(name) => group.named(name.into()).into(),
                None => group.into(),
            });
        }
        sink.geometry.add(Group::of(objects).into_one_mesh());
        sink.check_bytes(0)
    }
}

fn add_attribute(attribute: &Place, draft: &mut Draft, items: &Items, sink: &Sink) -> Result<()> {
    let name = attribute.node.attribute("Name").unwrap_or_default();
    let location = match &*attribute.node.attribute("Center").unwrap_or("Node").to_ascii_lowercase()
    {
        _ if !draft::is_needed(name, sink) => return Ok(()),
        "node" => Location::Points,
        "cell" => Location::Cells,
        "grid" => return Ok(()),
        _ => {
            let cause = format!("{} is on neither nodes nor cells", quoted(name.as_bytes()));
            sink.warn(attribute.place(Error::new(cause).hint("it is left out")));
            return Ok(());
        }
    };
    let rows = draft::count(&draft.dataset, location);
    let mut array = Array::for_rows(name, items.first_inside(attribute)?.values, rows);
    let is_whole = array.values.len() == rows * array.components;
    let order: &[usize] = match (&*attribute.node.kind("AttributeType", "Scalar"), array.components)
    {
        ("TENSOR6", 6) if is_whole => &SYMMETRIC_ORDER,
        ("VECTOR", 2) if is_whole => &[0, 1, 2],
        _ => &[],
    };
    if !order.is_empty() {
        let component = |place: &usize| {
            let places = (*place..array.values.len()).step_by(array.components);
            (*place < array.components).then(|| array.values.select(places))
        };
        array.values = draft::interleaved(order.iter().map(component).collect(), rows);
        array.components = order.len();
    }
    draft::add_array(&mut draft.dataset, location, array)
}
