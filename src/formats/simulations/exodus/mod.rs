//! Exodus II: blocks of elements on one list of nodes, and variables at each time, in NetCDF.

mod elements;
mod variables;

use crate::error::{Error, Result};
use crate::formats::containers::{NetCdf, Variable};
use crate::formats::dataset::cell_kind::CellKind;
use crate::formats::dataset::draft;
use crate::formats::steps::{Last, StepReader, rising};
use crate::limits::{FIELDS, NODES};
use crate::scene::{
    CellList, Cells, Dataset, Field, FieldInfo, Fields, Group, Location, Nodes, Values, Vertices,
};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{counted, printable, quoted};
use std::sync::Arc;
use variables::{Joined, join};

/// A time beyond this is NetCDF's fill value, and so has not been written.
const LATEST_TIME: f64 = 1e36;

struct Exodus {
    file: NetCdf,
    times: Vec<f64>,
    mesh: Last<(), Mesh>,
}

struct Mesh {
    nodes: Arc<Nodes>,
    blocks: Vec<Block>,
    warnings: Vec<Error>,
}

struct Block {
    /// The block's place in the file, counted from 1.
    number: usize,
    name: Arc<str>,
    cells: Arc<Cells>,
}

pub fn is_one(file: &NetCdf) -> bool {
    file.dimension("num_dim").is_some() && file.dimension("num_nodes").is_some()
}

pub fn open(file: NetCdf) -> Result<Box<dyn StepReader>> {
    let stated = file.variable("time_whole").map(|it| it.all(None)).transpose()?;
    let mut times = stated.map_or(Vec::new(), |stated| draft::times(&stated));
    // The time of a step is written before its values.
    let is_whole = |step: usize| {
        let last = file.variables().filter(|it| it.name().starts_with("vals_")).last();
        last.is_none_or(|last| last.end_of(step).is_ok_and(|end| end.is_nan() || end < LATEST_TIME))
    };
    if times.last().is_some_and(|time| *time > LATEST_TIME || !is_whole(times.len() - 1)) {
        times.pop();
    }
    Ok(Box::new(Exodus { file, times: rising(times), mesh: Last::new() }))
}

impl StepReader for Exodus {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        self.file.store.note_read(sink);
        let mesh = self.mesh.of((), || self.read_mesh(sink))?;
        mesh.warnings.iter().for_each(|warning| sink.warn(warning.clone()));
        let step = Some(step as u64);
        let mut nodes = mesh.nodes.clone();
        let joined = self.variables("name_nod_var", sink)?;
        let read = |number: usize| match self.file.variable("vals_nod_var") {
            Some(all) => Some(all.at(&[step, Some(number as u64 - 1)], Some(sink))),
            None => {
                Some(self.file.variable(&format!("vals_nod_var{number}"))?.at(&[step], Some(sink)))
            }
        };
        let mut on_nodes = fields(&joined, Location::Points, nodes.len(), read, sink)?;
        if !on_nodes.is_empty() {
            on_nodes.share();
            *Arc::make_mut(&mut nodes).fields_mut() = on_nodes;
        }
        if let Nodes::Listed(vertices) = &*nodes {
            sink.count_undrawable(vertices.undrawable());
        }
        let joined = self.variables("name_elem_var", sink)?;
        let mut objects = Vec::new();
        let mut held = 0;
        for block in &mesh.blocks {
            let read = |number: usize| {
                let name = format!("vals_elem_var{number}eb{}", block.number);
                Some(self.file.variable(&name)?.at(&[step], Some(sink)))
            };
            let on_cells = fields(&joined, Location::Cells, block.cells.len(), read, sink)?;
            held += on_cells.bytes();
            sink.check_bytes(held)?;
            let dataset = Dataset {
                cells: block.cells.clone(),
                stated_cells: block.cells.len(),
                owns_nodes: objects.is_empty(),
                ..Dataset::new(nodes.clone(), Cells::default(), on_cells)
            };
            objects.push(Group::of([dataset.into()]).named(block.name.clone()).into());
        }
        if objects.is_empty() {
            objects.push(Dataset::new(nodes, Cells::default(), Fields::default()).into());
        }
        sink.geometry.add(Group::of(objects).into_one_mesh());
        sink.check_bytes(0)
    }
}

/// Makes the fields whose variables `read` finds, by their numbers from 1.
fn fields(
    joined: &[Joined],
    location: Location,
    rows: usize,
    read: impl Fn(usize) -> Option<Result<Values>>,
    sink: &Sink,
) -> Result<Fields> {
    let mut fields = Fields::default();
    for Joined { name, components } in joined {
        let parts = components.iter().map(|place| read((*place)? + 1)).map(Option::transpose);
        let parts: Vec<Option<Values>> = parts.collect::<Result<_>>()?;
        if parts.iter().flatten().any(|part| part.len() != rows) {
            let cause =
                format!("{} is not of {}", quoted(name.as_bytes()), counted(rows as u64, "value"));
            return Err(Error::new(cause));
        }
        if parts.iter().any(Option::is_some) {
            let info = FieldInfo::of_result(name.as_bytes(), location, parts.len());
            fields.list.push(Field::new(info, draft::interleaved(parts, rows)));
            sink.check_bytes(fields.bytes())?;
        }
    }
    Ok(fields)
}

impl Exodus {
    fn names(&self, list: &str) -> Result<Vec<String>> {
        self.file.variable(list).map_or(Ok(Vec::new()), |names| names.strings())
    }

    /// Returns the fields in a list of variables that are needed.
    fn variables(&self, list: &str, sink: &Sink) -> Result<Vec<Joined>> {
        let mut names = if self.times.is_empty() { Vec::new() } else { self.names(list)? };
        if names.len() > FIELDS {
            names.truncate(FIELDS);
            sink.warn(Error::new(format!("only the first {FIELDS} variables are read")));
        }
        let mut joined = join(&names);
        joined.retain(|field| sink.options.wants_field(field.name.as_bytes()));
        Ok(joined)
    }

    fn read_nodes(&self, sink: &Sink) -> Result<Vertices> {
        let axes = self.file.dimension("num_dim").unwrap_or(0).min(3);
        let along = |axis: u64| match self.file.variable("coord") {
            Some(all) => all.at(&[Some(axis)], Some(sink)),
            None => {
                self.file.needed(["coordx", "coordy", "coordz"][axis as usize])?.all(Some(sink))
            }
        };
        let coordinates: Vec<Values> = (0..axes).map(along).collect::<Result<_>>()?;
        let mut vertices = Vertices::default();
        for node in 0..coordinates.first().map_or(0, Values::len) {
            let along = |axis: usize, _| coordinates.get(axis).map_or(0.0, |it| it.get(node));
            vertices.push(Vec3::from_fn(along), None);
        }
        Ok(vertices)
    }

    fn read_mesh(&self, sink: &Sink) -> Result<Mesh> {
        let vertices = self.read_nodes(sink)?;
        let names = self.names("eb_names")?;
        let ids = self.file.variable("eb_prop1").map(|it| it.all(None)).transpose()?;
        let mut blocks = Vec::new();
        let mut warnings = Vec::new();
        let mut held = vertices.bytes();
        for number in 1..=self.file.dimension("num_el_blk").unwrap_or(0).min(NODES) as usize {
            let id = ids.as_ref().map_or(number as f64, |ids| ids.get(number - 1));
            let name = match names.get(number - 1) {
                Some(name) if !name.is_empty() => printable(name),
                _ => format!("block_{id}"),
            };
            let lists =
                ["connect", "facconn"].map(|it| self.file.variable(&format!("{it}{number}")));
            let Some(list) = lists.into_iter().flatten().next() else { continue };
            let stated = list.text("elem_type").unwrap_or_default();
            let width = list.dimensions().last().map_or(0, |it| it.size as usize);
            let within = |error: Error| error.within(format_args!("the block `{name}`"));
            let Some(kind) = elements::kind_of(&stated, width) else {
                let cause = format!("elements of type {} are not read", quoted(stated.as_bytes()));
                warnings.push(within(Error::new(cause)).hint("the block is left out"));
                continue;
            };
            let cells =
                self.read_cells(number, list, kind, vertices.len(), sink).map_err(within)?;
            held += cells.bytes();
            sink.check_bytes(held)?;
            blocks.push(Block { number, name: name.into(), cells: Cells::Listed(cells).into() });
        }
        Ok(Mesh { nodes: Nodes::Listed(vertices).into(), blocks, warnings })
    }

    fn read_cells(
        &self,
        number: usize,
        list: Variable,
        kind: CellKind,
        node_count: usize,
        sink: &Sink,
    ) -> Result<CellList> {
        let nodes = draft::indices_from(1, list.all(Some(sink))?)?;
        let mut cells = CellList::default();
        if let [_, width] = list.dimensions() {
            for element in nodes.chunks((width.size as usize).max(1)) {
                kind.add_checked(element, node_count, &mut cells)?;
            }
            return Ok(cells);
        }
        let mut rest = &nodes[..];
        for length in self.file.needed(&format!("ebepecnt{number}"))?.all(Some(sink))?.iter() {
            let element = rest.split_off(..length as usize);
            let element = element.ok_or_else(|| Error::new("its list of nodes ends too soon"))?;
            kind.add_checked(element, node_count, &mut cells)?;
        }
        Ok(cells)
    }
}
