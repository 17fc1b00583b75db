//! The sections that hold a field, which Gmsh calls a view.

use super::mesh::{Mesh, View};
use super::names::unquoted;
use super::rounding::Rounding;
use super::sections::{DOUBLE, INT};
use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::input::number::number;
use crate::limits::FIELDS;
use crate::scene::{Field, FieldInfo, Location, Stored, Values};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::text::quoted;
use rustc_hash::FxHashMap;

/// The most components that a field may have. Gmsh has scalars, vectors and tensors of 9. Other
/// programs write a few more.
const MOST_COMPONENTS: usize = 81;
/// No element has so many nodes.
const MOST_NODES: u64 = 1 << 16;
/// The place of the partition among a heading's integers.
const PARTITION_TAG: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    Nodes,
    Elements,
    /// A value at each node of each element, which goes to the node if the elements agree there.
    NodesOfElements,
}

/// The number of a step, and its time. Some programs count only one of them.
pub type Moment = (usize, f64);

/// The start of a section of data, which is text even in a binary file.
pub struct Heading {
    pub name: Vec<u8>,
    step: usize,
    time: f64,
    partition: usize,
    components: usize,
    rows: usize,
}

impl Heading {
    pub fn moment(&self) -> Moment {
        (self.step, self.time)
    }
}

/// The values that one section gives to some of the nodes or the elements.
struct Section {
    location: Location,
    places: Vec<u32>,
    values: Vec<f64>,
}

/// Reads one section of data. Of the sections with one name, those of the latest step up to
/// `until` are kept. Each of them is a partition.
pub fn read(
    rows: Rows,
    until: Option<Moment>,
    cursor: &mut Cursor,
    mesh: &mut Mesh,
    sink: &Sink,
) -> Result<()> {
    let heading = read_heading(cursor)?;
    let name = quoted(&heading.name);
    if mesh.node_tags.len() == 0 {
        let cause = format!("the view {name} has no mesh before it");
        return Err(Error::new(cause).hint("join the two with `cat MESH VIEW | wirefly -`"));
    }
    let section = read_section(rows, &heading, cursor, mesh, sink)?;
    let info = FieldInfo::of_result(&heading.name, section.location, heading.components);
    let is_later = until.is_some_and(|until| heading.moment() > until);
    if is_later && mesh.views.iter().any(|view| view.field.info.matches(&info)) {
        return Ok(());
    }
    if section.places.is_empty() && heading.rows > 0 {
        sink.warn(Error::new(format!("the view {name} has no value on the mesh")));
        return Ok(());
    }
    let numbering =
        if section.location == Location::Points { &mesh.node_tags } else { &mesh.element_tags };
    let length = numbering.len() * heading.components;
    sink.check_bytes(mesh.bytes() + (length + section.values.len()) * size_of::<f64>())?;
    add_section(&section, &heading, length, &mut mesh.views);
    Ok(())
}

fn read_section(
    rows: Rows,
    heading: &Heading,
    cursor: &mut Cursor,
    mesh: &Mesh,
    sink: &Sink,
) -> Result<Section> {
    let components = heading.components;
    let (location, numbering) = match rows {
        Rows::Nodes => (Location::Points, &mesh.node_tags),
        Rows::Elements | Rows::NodesOfElements => (Location::Cells, &mesh.element_tags),
    };
    let mut means = Section { location, places: Vec::new(), values: Vec::new() };
    let mut at_nodes =
        Section { location: Location::Points, places: Vec::new(), values: Vec::new() };
    let mut is_at_every_node = rows == Rows::NodesOfElements;
    let mut row = Vec::new();
    cursor.begin_array();
    for number in 0..heading.rows as u64 {
        if number.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            sink.check_bytes(
                mesh.bytes() + size_of_val(&means.values[..]) + size_of_val(&at_nodes.values[..]),
            )?;
        }
        let tag = cursor.whole(INT)?;
        let tuples = if rows == Rows::NodesOfElements { cursor.whole(INT)? } else { 1 };

        if tuples > MOST_NODES {
            return Err(Error::new(format!("{tuples} is not a number of nodes in an element")));
        }
        row.clear();
        for _ in 0..tuples * components as u64 {
            row.push(cursor.number(DOUBLE)?);
        }
        // Gmsh saves only the mesh's physical groups, but all of a view.
        let Some(place) = numbering.place_of(tag) else { continue };
        let mean = |component: usize| -> f64 {
            row.iter().skip(component).step_by(components).map(|it| it / tuples as f64).sum()
        };
        means.places.push(place);
        means.values.extend((0..components).map(mean));
        if is_at_every_node {
            for (node, tuple) in mesh.nodes_as_stated(place)? {
                let values = row.chunks(components).nth(tuple);
                is_at_every_node &= values.is_some();
                at_nodes.places.push(node);
                at_nodes.values.extend(values.unwrap_or_default());
            }
        }
    }
    Ok(if is_at_every_node && at_nodes.agrees(components) { at_nodes } else { means })
}

impl Section {
    fn rows(&self, components: usize) -> impl Iterator<Item = (usize, &[f64])> {
        self.places.iter().map(|place| *place as usize).zip(self.values.chunks(components))
    }

    /// Returns whether each place has one value, however often that is stated.
    fn agrees(&self, components: usize) -> bool {
        let rounding = Rounding::of(&self.values);
        let mut firsts = FxHashMap::default();
        self.rows(components)
            .all(|(place, own)| rounding.explains(firsts.entry(place).or_insert(own), own))
    }

    /// Returns whether the section gives any place another value than a view has there.
    fn contradicts(&self, view: &Field) -> bool {
        let components = view.info.components;
        let differs = |(place, own): (usize, &[f64])| {
            let held = (place < view.rows()).then(|| view.values.get(place * components));
            held.is_some_and(|held| !held.is_nan() && held != own[0])
        };
        self.rows(components).any(differs)
    }
}

/// Adds a section to the view of its name. A second view of that name becomes `NAME_2`.
fn add_section(section: &Section, heading: &Heading, length: usize, views: &mut Vec<View>) {
    let Heading { ref name, step, time, partition, components, .. } = *heading;
    let mut info = FieldInfo::of_result(name, section.location, components);
    let find = |info: &FieldInfo| views.iter().position(|view| view.field.info.matches(info));
    let is_another = |view: &View| {
        let is_alike = view.step == step && view.field.info.components == components;
        // Some programs leave every step at zero, and count only the time.
        is_alike
            && view.partition == partition
            && view.time >= time
            && section.contradicts(&view.field)
    };
    for number in 2..FIELDS {
        if !find(&info).is_some_and(|place| is_another(&views[place])) {
            break;
        }
        let numbered = [name, format!("_{number}").as_bytes()].concat();
        info = FieldInfo::of_result(&numbered, section.location, components);
    }
    let earlier = find(&info);
    if earlier.is_some_and(|place| views[place].step > step) {
        return;
    }
    let partitions = earlier
        .map(|place| views.remove(place))
        .filter(|view| view.step == step && view.field.info.components == components);
    let mut values = match partitions.map(|view| view.field.values) {
        Some(Stored::Own(Values::F64(values))) => values,
        _ => Vec::new(),
    };
    values.resize(length, f64::NAN);
    for (place, own) in section.rows(components) {
        values[place * components..][..components].copy_from_slice(own);
    }
    let view = View { step, time, partition, field: Field::new(info, values) };
    views.insert(earlier.unwrap_or(views.len()), view);
}

pub fn read_heading(cursor: &mut Cursor) -> Result<Heading> {
    let mut name = None;
    for _ in 0..cursor.count("string")? {
        cursor.needed_word("a name")?;
        name.get_or_insert(unquoted(cursor.line_from_word()).to_vec());
    }
    let mut time = None;
    for _ in 0..cursor.count("time")? {
        time = time.or(number(cursor.needed_word("a time")?));
    }
    let integers: Vec<usize> =
        (0..cursor.count("tag")?).map(|_| cursor.count("row")).collect::<Result<_>>()?;
    match integers[..] {
        [step, components @ 1..=MOST_COMPONENTS, rows, ..] => {
            let name = name.filter(|name| !name.is_empty()).unwrap_or_else(|| b"unnamed".into());
            let partition = integers.get(PARTITION_TAG).copied().unwrap_or(0);
            Ok(Heading { name, step, time: time.unwrap_or(0.0), partition, components, rows })
        }
        _ => Err(Error::new(
            "the data does not give its step, a usable number of components, and its rows",
        )),
    }
}
