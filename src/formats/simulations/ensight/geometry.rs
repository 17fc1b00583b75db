//! The parts of a geometry's file. Each has nodes of its own, and elements or a block.

use super::records::Records;
use crate::error::{Error, Result};
use crate::formats::dataset::cell_types::{CellBuilder, POLYGON, POLYHEDRON};
use crate::formats::dataset::draft::{self, Draft};
use crate::scene::Vertices;
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{printable, quoted};
use std::ops::Range;

/// Each type of element, with its number in VTK, which orders nodes in the same way, and its nodes.
#[rustfmt::skip]
const TYPES: [(&str, u8, usize); 15] = [
    ("point", 1, 1), ("bar2", 3, 2), ("bar3", 4, 3), ("tria3", 5, 3), ("tria6", 22, 6),
    ("quad4", 9, 4), ("quad8", 23, 8), ("tetra4", 10, 4), ("tetra10", 24, 10),
    ("pyramid5", 14, 5), ("pyramid13", 27, 13), ("penta6", 13, 6), ("penta15", 26, 15),
    ("hexa8", 12, 8), ("hexa20", 25, 20),
];
/// The start of the name of a type whose elements are another part's, and are not drawn.
const GHOST: &str = "g_";

#[derive(Clone)]
pub struct Part {
    pub number: usize,
    pub name: String,
    pub draft: Draft,
    /// The cells of each type, in the order of the file.
    pub sections: Vec<(String, Range<usize>)>,
}

struct Reader<'a, 'b> {
    records: &'a mut Records<'b>,
    has_node_ids: bool,
    has_element_ids: bool,
    /// The line that has been read, and is next to be understood.
    next: Option<String>,
}

fn unexpected(line: Option<&str>, expected: &str) -> Error {
    match line {
        Some(line) => {
            Error::new(format!("expected {expected}, and not {}", quoted(line.as_bytes())))
        }
        None => Error::new(format!("it ends before {expected}")).unfinished(),
    }
}

pub fn read(records: &mut Records, sink: &Sink) -> Result<Vec<Part>> {
    // The first two lines describe the file.
    records.line()?;
    records.line()?;
    let mut has_ids = |what: &str| match records.keywords()? {
        Some(line) if line.starts_with(what) => {
            Ok(line.contains("given") || line.contains("ignore"))
        }
        line => Err(unexpected(line.as_deref(), &format!("`{what}`"))),
    };
    let (has_node_ids, has_element_ids) = (has_ids("node id")?, has_ids("element id")?);
    let mut reader = Reader { records, has_node_ids, has_element_ids, next: None };
    if reader.advance()?.is_some_and(|line| line.starts_with("extents")) {
        reader.records.skip_extents()?;
        reader.advance()?;
    }
    let mut parts: Vec<Part> = Vec::new();
    let mut held = 0;
    while let Some(line) = &reader.next {
        if !line.starts_with("part") {
            return Err(unexpected(Some(line), "`part` or a type of element"));
        }
        let part = reader.part(sink)?;
        held += part.draft.dataset.bytes() + size_of::<Part>();
        sink.check_bytes(held)?;
        parts.push(part);
    }
    Ok(parts)
}

impl Reader<'_, '_> {
    fn advance(&mut self) -> Result<Option<&str>> {
        self.next = self.records.keywords()?;
        Ok(self.next.as_deref())
    }

    fn part(&mut self, sink: &Sink) -> Result<Part> {
        let number = self.records.part_number()?;
        let name = self.records.line()?.filter(|name| !name.is_empty());
        let name = name.map_or(format!("part_{number}"), |name| printable(&name));
        let mut sections = Vec::new();
        let draft = match self.advance()?.map(String::from) {
            Some(line) if line.starts_with("coordinates") => self.elements(&mut sections, sink)?,
            Some(line) if line.starts_with("block") => self.block(&line, sink)?,
            line => return Err(unexpected(line.as_deref(), "`coordinates` or `block`")),
        };
        Ok(Part { number, name, draft, sections })
    }

    fn points(&mut self, count: usize) -> Result<Vertices> {
        let axes = (0..3).map(|_| self.records.reals(count).map(Some)).collect::<Result<_>>()?;
        Ok(draft::points(draft::interleaved(axes, count), 3))
    }

    fn elements(
        &mut self,
        sections: &mut Vec<(String, Range<usize>)>,
        sink: &Sink,
    ) -> Result<Draft> {
        let count = self.records.count()?;
        if self.has_node_ids {
            self.records.integers(count)?;
        }
        let points = self.points(count)?;
        let mut builder = CellBuilder::new(count);
        let mut hidden = Vec::new();
        while let Some(line) = self.advance()?.filter(|line| !line.starts_with("part")) {
            let name = String::from(line.split_whitespace().next().unwrap_or_default());
            let first = builder.list.len();
            self.section(name.trim_start_matches(GHOST), &mut builder)?;
            sink.check_bytes(points.bytes() + builder.list.bytes())?;
            hidden.resize(builder.list.len(), name.starts_with(GHOST));
            sections.push((name, first..builder.list.len()));
        }
        let mut draft = draft::listed(points, builder, sink);
        if hidden.contains(&true) {
            draft.dataset.hidden_cells = hidden;
        }
        Ok(draft)
    }

    fn counts(&mut self, count: usize) -> Result<Vec<u32>> {
        draft::indices_from(0, self.records.integers(count)?)
    }

    fn section(&mut self, name: &str, builder: &mut CellBuilder) -> Result<()> {
        let known = TYPES.iter().find(|(own, ..)| *own == name);
        if known.is_none() && !matches!(name, "nsided" | "nfaced") {
            return Err(unexpected(Some(name), "`part` or a type of element"));
        }
        let count = self.records.count()?;
        if self.has_element_ids {
            self.records.integers(count)?;
        }
        if let Some((_, cell_type, width)) = known {
            let nodes = draft::indices_from(1, self.records.integers(count * width)?)?;
            return nodes.chunks(*width).try_for_each(|it| builder.add(f64::from(*cell_type), it));
        }
        let total = |counts: &[u32]| counts.iter().map(|count| *count as usize).sum();
        let faces = (name == "nfaced").then(|| self.counts(count)).transpose()?;
        let lengths = self.counts(faces.as_deref().map_or(count, total))?;
        let nodes = draft::indices_from(1, self.records.integers(total(&lengths))?)?;
        let mut rest = &nodes[..];
        let mut polygons = lengths.iter().filter_map(|length| rest.split_off(..*length as usize));
        let Some(faces) = faces else {
            return polygons.try_for_each(|polygon| builder.add(f64::from(POLYGON), polygon));
        };
        for count in faces {
            let mut list = vec![count];
            for face in polygons.by_ref().take(count as usize) {
                list.push(face.len() as u32);
                list.extend(face);
            }
            builder.add(f64::from(POLYHEDRON), &list)?;
        }
        Ok(())
    }

    fn block(&mut self, line: &str, sink: &Sink) -> Result<Draft> {
        let stated = self.records.integers(3)?;
        let mut size = [0, 1, 2].map(|axis| stated.get(axis));
        if line.contains("range") {
            let range = self.records.integers(6)?;
            size = [0, 2, 4].map(|low| range.get(low + 1) - range.get(low) + 1.0);
        }
        let grid = draft::grid(size, sink)?;
        let nodes = grid.nodes.iter().product();
        let mut draft = if line.contains("uniform") {
            let mut vector = || self.records.reals(3).map(|it| Vec3::from_iterator(it.iter()));
            let (shift, spacing) = (vector()?, vector()?);
            let spacing = spacing.map(|it| if it == 0.0 { 1.0 } else { it });
            draft::image(
                Vec3::zeros(),
                Affine { linear: Mat3::from_diagonal(&spacing), shift },
                grid,
            )
        } else if line.contains("rectilinear") {
            let [across, along, deep] = grid.nodes.map(|count| self.records.reals(count));
            draft::rectilinear([across?, along?, deep?], grid)?
        } else {
            draft::structured(self.points(nodes)?, grid)?
        };
        if line.contains("iblanked") {
            draft::set_visibility(&mut draft.dataset, &self.records.integers(nodes)?);
        }
        let cells = draft.dataset.cells.len();
        loop {
            match self.advance()? {
                Some("ghost_flags") => {
                    let flags = self.records.integers(cells)?;
                    draft.dataset.hidden_cells = flags.iter().map(|flag| flag != 0.0).collect();
                }
                Some("node_ids") => drop(self.records.integers(nodes)?),
                Some("element_ids") => drop(self.records.integers(cells)?),
                _ => return Ok(draft),
            }
        }
    }
}
