//! A zone's heading, and its values and cells.

use super::words::Words;
use crate::error::{Error, Result};
use crate::formats::dataset::draft;
use crate::input::buffer::split_line;
use crate::input::number::{count, index, numeral};
use crate::limits::check_claim;
use crate::scene::{CellList, Cells, Location, Shape};
use crate::sink::Sink;
use crate::text::{decode, quoted};
use std::sync::Arc;

/// The pairs of a zone's heading. Their names are in upper case.
pub struct Heading(Vec<(String, String)>);

impl Heading {
    pub fn read(words: &mut Words) -> Self {
        let mut pairs = Vec::new();
        loop {
            let mut ahead = words.clone();
            if ahead.word().is_some_and(|word| word.eq_ignore_ascii_case(b"AUXDATA")) {
                *words = ahead;
                words.pair();
            } else if let Some((name, value)) = words.pair() {
                pairs.push((decode(name).to_ascii_uppercase(), decode(value)));
            } else {
                return Self(pairs);
            }
        }
    }

    pub fn get(&self, names: &[&str]) -> Option<&str> {
        self.0.iter().find(|(name, _)| names.contains(&&name[..])).map(|(_, value)| &value[..])
    }

    fn upper(&self, names: &[&str]) -> String {
        self.get(names).unwrap_or_default().to_ascii_uppercase()
    }

    fn count(&self, names: &[&str]) -> Result<Option<usize>> {
        let parse = |text: &str| Ok(check_claim(count(text.as_bytes())?, "node")? as usize);
        self.get(names).map(parse).transpose()
    }

    /// Returns whether the zone is more than a list of points, which is a table.
    pub fn has_cells(&self) -> bool {
        let is_long = |axis: &&str| self.count(&[axis]).is_ok_and(|count| count > Some(1));
        self.get(&["E", "ELEMENTS", "ET"]).is_some()
            || ["FE", "BLOCK"].iter().any(|it| self.upper(&["F", "DATAPACKING"]).starts_with(it))
            || self.upper(&["ZONETYPE"]).starts_with("FE")
            || ["I", "J", "K"].iter().filter(|axis| is_long(axis)).count() > 1
    }

    /// Returns what a list such as `[1-3,5]=2,[4]` says of a variable, which is counted from 1.
    fn said_of(&self, name: &str, variable: usize) -> Option<&str> {
        let covers = |range: &str| {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            let [first, last] = [first, last].map(|end| end.trim().parse().unwrap_or(0));
            (first..=last).contains(&variable)
        };
        let mut entries = self.get(&[name])?.split('[').filter_map(|entry| entry.split_once(']'));
        let (_, said) = entries.find(|(ranges, _)| ranges.split(',').any(covers))?;
        Some(said.trim_matches([' ', '=', ',']))
    }

    fn location_of(&self, variable: usize) -> Location {
        // Before lists had brackets, they had a word for each variable.
        let in_order = || {
            let list = self.get(&["VARLOCATION"]).filter(|list| !list.contains('['))?;
            list.split([' ', ',']).filter(|word| !word.is_empty()).nth(variable - 1)
        };
        match self.said_of("VARLOCATION", variable).or_else(in_order) {
            Some(word) if word.eq_ignore_ascii_case("CELLCENTERED") => Location::Cells,
            _ => Location::Points,
        }
    }

    /// Returns whether the old `D=(1,2,FECONNECT)` takes something from the zone before.
    fn duplicates(&self, what: &str) -> bool {
        self.upper(&["D"]).split([' ', ',']).any(|word| word == what)
    }

    /// Returns the shape of the elements and their number of nodes, or `None` for an ordered zone.
    fn element(&self) -> Result<Option<(Shape, usize)>> {
        let name = self.upper(&["ZONETYPE", "ET"]);
        Ok(Some(match name.trim_start_matches("FE") {
            "LINESEG" => (Shape::Polyline, 2),
            "TRIANGLE" => (Shape::Polygon, 3),
            "QUADRILATERAL" => (Shape::Polygon, 4),
            "" if self.upper(&["F"]).starts_with("FE") => (Shape::Polygon, 4),
            "TETRAHEDRON" => (Shape::Tetrahedron, 4),
            "BRICK" => (Shape::Hexahedron, 8),
            "" | "ORDERED" => return Ok(None),
            _ => {
                return Err(Error::new(format!(
                    "zones of type {} are not read",
                    quoted(name.as_bytes())
                )));
            }
        }))
    }
}

pub struct Zone {
    pub name: Option<String>,
    pub time: Option<f64>,
    pub nodes: usize,
    /// The values of each variable. A passive one has none.
    pub variables: Vec<Option<(Location, Arc<Vec<f64>>)>>,
    pub cells: Arc<Cells>,
}

impl Zone {
    pub fn read(words: &mut Words, variables: usize, before: &[Self], sink: &Sink) -> Result<Self> {
        let heading = Heading::read(words);
        let element = heading.element()?;
        let size = ["I", "J", "K"].map(|axis| heading.count(&[axis]));
        let size =
            size.into_iter().map(|it| Ok(it?.unwrap_or(1) as f64)).collect::<Result<Vec<_>>>()?;
        let mut cells = Arc::new(Cells::default());
        let needed = |names: &[&str]| {
            heading.count(names)?.ok_or_else(|| Error::new(format!("the zone has no {}", names[0])))
        };
        let (nodes, cell_count) = if element.is_some() {
            (needed(&["NODES", "N", "I"])?, needed(&["ELEMENTS", "E", "J"])?)
        } else {
            needed(&["I", "J", "K"])?;
            let grid = draft::grid([size[0], size[1], size[2]], sink)?;
            cells = Cells::Grid(grid).into();
            (grid.nodes.iter().product(), cells.len())
        };
        let earlier = |number: &str| {
            let zone = if number.is_empty() {
                before.last()
            } else {
                number.parse().ok().and_then(|it: usize| before.get(it.wrapping_sub(1)))
            };
            zone.filter(|zone| zone.nodes == nodes).ok_or_else(|| {
                Error::new("the zone shares with one that is not before it, or is of another size")
            })
        };
        // A zone of strand 0 is there at every time.
        let time =
            heading.get(&["SOLUTIONTIME"]).filter(|_| heading.get(&["STRANDID"]) != Some("0"));
        let mut zone = Self {
            name: heading.get(&["T"]).map(|name| name.trim().into()),
            time: time.and_then(|time| numeral(time.as_bytes())),
            nodes,
            variables: vec![None; variables],
            cells: cells.clone(),
        };
        let mut stated = Vec::new();
        for number in 1..=variables {
            let is_duplicated = heading.duplicates(&number.to_string()).then_some("");
            match heading.said_of("VARSHARELIST", number).or(is_duplicated) {
                Some(other) => {
                    zone.variables[number - 1] =
                        earlier(other)?.variables.get(number - 1).cloned().flatten();
                }
                None if heading.said_of("PASSIVEVARLIST", number).is_some() => {}
                None => stated.push((number - 1, heading.location_of(number))),
            }
        }
        let rows = |location| if location == Location::Points { nodes } else { cell_count };
        let lengths = Vec::from_iter(stated.iter().map(|(_, location)| rows(*location)));
        let held: usize = before.iter().map(Self::bytes).sum();
        sink.check_bytes(held + lengths.iter().sum::<usize>() * size_of::<f64>())?;
        for ((variable, location), values) in
            stated.iter().zip(read_values(words, &heading, &lengths)?)
        {
            zone.variables[*variable] = Some((*location, values.into()));
        }
        let shared = heading
            .get(&["CONNECTIVITYSHAREZONE"])
            .or(heading.duplicates("FECONNECT").then_some(""));
        zone.cells = match (element, shared) {
            (None, _) => cells,
            (Some(_), Some(other)) => earlier(other)?.cells.clone(),
            (Some(element), None) => {
                sink.check_bytes(held + cell_count * element.1 * size_of::<u64>())?;
                read_cells(words, element, cell_count, nodes)?.into()
            }
        };
        Ok(zone)
    }

    fn bytes(&self) -> usize {
        let own = self
            .variables
            .iter()
            .flatten()
            .map(|(_, it)| size_of_val(&it[..]) / Arc::strong_count(it));
        own.sum::<usize>() + self.cells.bytes() / Arc::strong_count(&self.cells)
    }
}

/// Reads lists of these lengths: one after another, or a row of all at a time.
fn read_values(words: &mut Words, heading: &Heading, lengths: &[usize]) -> Result<Vec<Vec<f64>>> {
    let is_by_rows = match &heading.upper(&["DATAPACKING", "F"])[..] {
        "POINT" | "FEPOINT" => true,
        "BLOCK" | "FEBLOCK" => false,
        // The default was once the one and is now the other, so the first line must tell.
        _ => {
            let mut first_line = Words::new(split_line(words.rest()).0);
            std::iter::from_fn(|| first_line.word()).count() == lengths.len()
        }
    };
    let mut lists = vec![Vec::new(); lengths.len()];
    if is_by_rows && lengths.iter().all(|length| *length == lengths[0]) {
        for _ in 0..lengths.first().copied().unwrap_or(0) {
            lists.iter_mut().try_for_each(|list| words.number().map(|it| list.push(it)))?;
        }
    } else {
        for (list, length) in lists.iter_mut().zip(lengths) {
            (0..*length).try_for_each(|_| words.number().map(|it| list.push(it)))?;
        }
    }
    Ok(lists)
}

fn read_cells(
    words: &mut Words,
    (shape, each): (Shape, usize),
    count: usize,
    nodes: usize,
) -> Result<Cells> {
    let mut cells = CellList::default();
    let mut corners = Vec::new();
    for _ in 0..count {
        corners.clear();
        for _ in 0..each {
            let number = words.number()?;
            let outside =
                |_| Error::new(format!("there is no node {number}; they are 1 to {nodes}"));
            corners.push(index(number - 1.0, nodes as u64).map_err(outside)?);
        }
        // A triangle among quadrilaterals repeats a node.
        if shape == Shape::Polygon {
            corners.dedup();
        }
        cells.push(shape, corners.iter().copied());
    }
    Ok(Cells::Listed(cells))
}
