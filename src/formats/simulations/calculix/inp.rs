//! The mesh in an input deck of CalculiX or Abaqus: flat, or as parts and their instances.

use super::deck::{self, Keyword, Reader};
use super::elements::kind_of;
use super::sets::grouped;
use crate::error::{Error, Result};
use crate::formats::dataset::cell_kind::CellKind;
use crate::formats::simulations::numbering::Numbering;
use crate::input::buffer::{Input, lines};
use crate::input::number::{count, not_a_number, numeral};
use crate::scene::{CellList, Group, Nodes, Vertices};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::{Affine, Vec3};
use crate::text::{decode, printable, quoted};
use indexmap::IndexMap;
use nalgebra::{Rotation3, Unit};
use std::sync::Arc;

/// These keywords make or move nodes and elements, and are not carried out.
const GENERATORS: [&str; 7] = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM"];

pub fn is_head(head: &[u8]) -> bool {
    const FIRST_KEYWORDS: [&[u8]; 5] = [b"*HEADING", b"*NODE", b"*PART", b"*INCLUDE", b"*PREPRINT"];
    let mut lines = lines(head).map(<[u8]>::trim_ascii);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with(b"**")).unwrap_or_default();
    let keyword = first.split(|byte| *byte == b',').next().unwrap_or_default().trim_ascii();
    FIRST_KEYWORDS.iter().any(|known| known.eq_ignore_ascii_case(keyword))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut model = Model::new(sink);
    deck::read(input, &mut model, sink)?;
    model.end_element()?;
    for group in model.finish()? {
        sink.geometry.add(group);
    }
    Ok(())
}

/// Nodes and elements that have a numbering of their own. Elements may come before their nodes.
#[derive(Clone, Default)]
struct Part {
    nodes: Vec<(u64, Vec3)>,
    /// Each element's tag and kind, and where the tags of its nodes end.
    elements: Vec<(u64, CellKind, usize)>,
    node_tags: Vec<u64>,
    /// Each set's name as it was first spelled, and the tags of its elements, by its name in upper case.
    sets: IndexMap<String, (Arc<str>, Vec<u64>)>,
}

impl Part {
    fn bytes(&self) -> usize {
        let of_sets: usize = self.sets.values().map(|(_, tags)| size_of_val(&tags[..])).sum();
        size_of_val(&self.nodes[..])
            + size_of_val(&self.elements[..])
            + size_of_val(&self.node_tags[..])
            + of_sets
    }

    /// Returns the index of a set, which is begun if it is new.
    fn set(&mut self, name: &str) -> usize {
        let entry = self.sets.entry(name.to_ascii_uppercase());
        let index = entry.index();
        entry.or_insert_with(|| (printable(name).into(), Vec::new()));
        index
    }

    fn group(&self, placing: &Affine) -> Result<Group> {
        let mut vertices = Vertices::default();
        let mut node_tags = Numbering::default();
        for (tag, position) in &self.nodes {
            node_tags.add(*tag);
            vertices.push(placing.apply(position), None);
        }
        let mut cells = CellList::default();
        let mut element_tags = Numbering::default();
        let mut start = 0;
        for &(tag, kind, end) in &self.elements {
            let place = |node: &u64| {
                let lacking =
                    || Error::new(format!("element {tag} has node {node}, which is not there"));
                node_tags.place_of(*node).ok_or_else(lacking)
            };
            let nodes: Vec<u32> =
                self.node_tags[start..end].iter().map(place).collect::<Result<_>>()?;
            kind.add(&nodes, &mut cells)?;
            element_tags.add(tag);
            start = end;
        }
        let members = |(name, tags): &(Arc<str>, Vec<u64>)| {
            (name.clone(), tags.iter().filter_map(|tag| element_tags.place_of(*tag)).collect())
        };
        // Abaqus begins the name of a set that it makes for itself with an underscore.
        let sets = self.sets.values().filter(|(name, _)| !name.starts_with('_')).map(members);
        Ok(grouped(Nodes::Listed(vertices).into(), &cells, sets.collect()))
    }
}

struct Instance {
    name: String,
    part: Part,
    placing: Affine,
}

/// What the lines of data are of.
#[derive(Clone, Copy)]
enum Data {
    Ignored,
    Nodes,
    Elements { kind: CellKind, nodes: usize, set: Option<usize> },
    Set { set: usize, is_generated: bool },
    Placing,
}

/// The part that is being filled.
#[derive(Clone, Copy)]
enum Scope {
    Model,
    Part(usize),
    Instance(usize),
}

struct Model<'a> {
    sink: &'a Sink<'a>,
    own: Part,
    parts: IndexMap<String, Part>,
    instances: Vec<Instance>,
    scope: Scope,
    data: Data,
    /// The tag and the nodes so far of an element that takes several lines.
    element: Vec<u64>,
    /// The memory that has been taken, and the lines that have been read.
    bytes: usize,
    lines: u64,
}

impl<'a> Model<'a> {
    fn new(sink: &'a Sink<'a>) -> Self {
        Self {
            sink,
            own: Part::default(),
            parts: IndexMap::new(),
            instances: Vec::new(),
            scope: Scope::Model,
            data: Data::Ignored,
            element: Vec::new(),
            bytes: 0,
            lines: 0,
        }
    }

    fn part(&mut self) -> &mut Part {
        match self.scope {
            Scope::Model => &mut self.own,
            Scope::Part(index) => &mut self.parts[index],
            Scope::Instance(index) => &mut self.instances[index].part,
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.sink.check_bytes(self.bytes)
    }

    fn end_element(&mut self) -> Result<()> {
        let Some(tag) = self.element.first() else { return Ok(()) };
        Err(Error::new(format!("element {tag} lacks some of its nodes")))
    }

    fn begin_elements(&mut self, keyword: &Keyword) -> Data {
        let name = keyword.get("TYPE").unwrap_or_default().to_ascii_uppercase();
        let Some((kind, nodes)) = kind_of(&name) else {
            let cause = format!("elements of type {} are not read", quoted(name.as_bytes()));
            self.sink.warn(Error::new(cause).hint("they are left out"));
            return Data::Ignored;
        };
        Data::Elements { kind, nodes, set: keyword.get("ELSET").map(|name| self.part().set(name)) }
    }

    fn begin_instance(&mut self, keyword: &Keyword) -> Result<()> {
        let name = keyword.get("PART").unwrap_or_default();
        let unknown = || Error::new(format!("there is no part {}", quoted(name.as_bytes())));
        self.spend(self.parts.get(&name.to_ascii_uppercase()).ok_or_else(unknown)?.bytes())?;
        self.scope = Scope::Instance(self.instances.len());
        self.instances.push(Instance {
            name: keyword.get("NAME").unwrap_or(name).into(),
            part: self.parts[&name.to_ascii_uppercase()].clone(),
            placing: Affine::identity(),
        });
        Ok(())
    }

    /// Adds to an instance's placing: a shift, or a turn about the line through two points.
    fn place(&mut self, numbers: &[f64]) -> Result<()> {
        let more = match *numbers {
            [x, y, z] => Affine::translation(Vec3::new(x, y, z)),
            [ax, ay, az, bx, by, bz, degrees] => {
                let from = Vec3::new(ax, ay, az);
                let axis = Unit::try_new(Vec3::new(bx, by, bz) - from, 0.0);
                let turn = axis.map(|axis| Rotation3::from_axis_angle(&axis, degrees.to_radians()));
                Affine::about(turn.unwrap_or_default().into_inner(), from)
            }
            _ => return Err(Error::new("an instance is placed by three numbers, or by seven")),
        };
        if let Some(instance) = self.instances.last_mut() {
            instance.placing = more.after(&instance.placing);
        }
        Ok(())
    }

    fn add_to_set(&mut self, set: usize, is_generated: bool, cells: &[&[u8]]) -> Result<()> {
        if is_generated {
            let number =
                |place: usize| cells.get(place).filter(|it| !it.is_empty()).map(|it| count(it));
            let [first, last, step] = [0, 1, 2].map(|place| number(place).unwrap_or(Ok(1)));
            let tags = (first?..=last?).step_by(step?.max(1) as usize);
            self.spend(tags.size_hint().0.saturating_mul(size_of::<u64>()))?;
            self.part().sets[set].1.extend(tags);
            return Ok(());
        }
        for cell in cells.iter().filter(|cell| !cell.is_empty()) {
            if let Ok(tag) = count(cell) {
                self.part().sets[set].1.push(tag);
                continue;
            }
            let name = decode(cell).trim_matches('"').to_ascii_uppercase();
            let tags =
                self.part().sets.get(&name).map(|(_, tags)| tags.clone()).unwrap_or_default();
            self.spend(size_of_val(&tags[..]))?;
            self.part().sets[set].1.extend(tags);
        }
        Ok(())
    }

    /// Returns the instances and the model's own elements. A part that has no instance is shown only
    /// if none has.
    fn finish(self) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for Instance { name, part, placing } in &self.instances {
            groups.push(part.group(placing)?.named(printable(name).into()));
        }
        for (name, part) in self.parts.iter().filter(|_| self.instances.is_empty()) {
            groups.push(part.group(&Affine::identity())?.named(printable(name).into()));
        }
        // Beside instances, nodes alone are only points of reference.
        if !self.own.elements.is_empty() || groups.is_empty() && !self.own.nodes.is_empty() {
            groups.push(self.own.group(&Affine::identity())?);
        }
        Ok(groups)
    }
}

impl Reader for Model<'_> {
    fn keyword(&mut self, keyword: &Keyword) -> Result<()> {
        self.end_element()?;
        self.data = Data::Ignored;
        match &keyword.name[..] {
            "NODE" if keyword.get("SYSTEM").is_some_and(|it| !it.eq_ignore_ascii_case("R")) => {
                return Err(Error::new(
                    "nodes in cylindrical or spherical coordinates are not read",
                ));
            }
            "NODE" => self.data = Data::Nodes,
            "ELEMENT" => self.data = self.begin_elements(keyword),
            "ELSET" if keyword.get("INSTANCE").is_none() => {
                let set = self.part().set(keyword.get("ELSET").unwrap_or_default());
                self.data = Data::Set { set, is_generated: keyword.get("GENERATE").is_some() };
            }
            "PART" => {
                let name = keyword.get("NAME").unwrap_or_default().to_ascii_uppercase();
                self.scope = Scope::Part(self.parts.insert_full(name, Part::default()).0);
            }
            "INSTANCE" => {
                self.begin_instance(keyword)?;
                self.data = Data::Placing;
            }
            "ENDPART" | "ENDINSTANCE" => self.scope = Scope::Model,
            name if GENERATORS.contains(&name) => {
                let warning = Error::new(format!("*{name} is not carried out"));
                self.sink.warn(warning.hint("the mesh may lack what it makes, or be misplaced"));
            }
            _ => {}
        }
        Ok(())
    }

    fn data(&mut self, cells: &[&[u8]]) -> Result<()> {
        let numbers = |cells: &[&[u8]]| -> Result<Vec<f64>> {
            let parse = |cell: &&[u8]| numeral(cell).or(cell.is_empty().then_some(0.0));
            cells.iter().map(|cell| parse(cell).ok_or_else(|| not_a_number(cell))).collect()
        };
        match self.data {
            Data::Ignored => return Ok(()),
            Data::Nodes => {
                let tag = count(cells[0])?;
                let stated = numbers(&cells[1..])?;
                let position = Vec3::from_fn(|axis, _| stated.get(axis).copied().unwrap_or(0.0));
                self.part().nodes.push((tag, position));
            }
            Data::Elements { kind, nodes, set } => {
                for cell in cells.iter().filter(|cell| !cell.is_empty()) {
                    self.element.push(count(cell)?);
                }
                if self.element.len() > nodes {
                    let element = std::mem::take(&mut self.element);
                    let part = self.part();
                    part.node_tags.extend(&element[1..=nodes]);
                    part.elements.push((element[0], kind, part.node_tags.len()));
                    set.into_iter().for_each(|set| part.sets[set].1.push(element[0]));
                }
            }
            Data::Set { set, is_generated } => self.add_to_set(set, is_generated, cells)?,
            Data::Placing => self.place(&numbers(cells)?)?,
        }
        self.bytes += (cells.len() + 2) * size_of::<u64>();
        self.lines += 1;
        if self.lines.is_multiple_of(ROWS_BETWEEN_CHECKS) { self.spend(0) } else { Ok(()) }
    }
}
