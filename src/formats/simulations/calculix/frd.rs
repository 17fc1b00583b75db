//! CalculiX's `.frd`: the nodes, the elements, and then blocks of results, in fixed columns.

use crate::error::{Error, Result};
use crate::formats::dataset::cell_kind::{
    CellKind, QUADRANGLE_8, TRIANGLE_6, UPRIGHTS_FIRST_HEXAHEDRON, UPRIGHTS_FIRST_WEDGE,
};
use crate::formats::simulations::numbering::Numbering;
use crate::formats::steps::{Kept, StepReader, rising, warn_of_earlier_steps};
use crate::input::buffer::{Input, Line, lines};
use crate::input::number::{count, not_a_number, numeral};
use crate::input::source::Source;
use crate::scene::{
    CellList, Cells, Dataset, Field, FieldInfo, Fields, Location, Nodes, Prominence, Shape,
    Vertices,
};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink, cut_short};
use crate::space::Vec3;
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

// A block begins with one of these keys, and each of its lines with one of the next.
const NODES: &[u8] = b"    2C";
const ELEMENTS: &[u8] = b"    3C";
const RESULT: &[u8] = b"  100C";
const END_OF_FILE: &[u8] = b" 9999";
const ROW: &[u8] = b" -1";
const MORE: &[u8] = b" -2";
const END_OF_BLOCK: &[u8] = b" -3";
const NAME: &[u8] = b" -4";
const COMPONENT: &[u8] = b" -5";

// These are the columns of a block's first line, and of a result's name and its components.
const TIME: Range<usize> = 12..24;
const STEP: Range<usize> = 58..63;
const FORMAT: Range<usize> = 73..75;
const WORD: Range<usize> = 5..13;
const IS_DERIVED: Range<usize> = 33..38;

static INDEX: Kept<Index> = Kept::new();

pub fn is_head(head: &[u8]) -> bool {
    let mut lines = lines(head);
    lines.next().is_some_and(|line| line.starts_with(b"    1C"))
        && lines.any(|line| line.starts_with(b"    1U") || line.starts_with(NODES))
}

/// Reads a file that is not paged through, and shows its last step.
pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut mesh = Mesh::read(input, sink)?;
    let mut results = Results::default();
    results.read(input, &mesh, false, sink)?;
    warn_of_earlier_steps(results.steps, sink);
    mesh.vertices.fields = results.fields;
    mesh.add_to(sink)
}

/// A compressed file cannot be paged through, and is read whole.
pub fn claims(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("frd"))
        && path.is_file()
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    let index = INDEX.of_files(&[path.into()], || Index::of(path))?;
    Ok(Box::new(Steps { path: path.into(), index }))
}

fn columns(line: &[u8], range: Range<usize>) -> &[u8] {
    line.get(range.start..range.end.min(line.len())).unwrap_or_default().trim_ascii()
}

/// Returns the width of the tags in a block, from its first line.
fn tag_width(heading: &[u8]) -> Result<usize> {
    match columns(heading, FORMAT) {
        b"" | b"0" => Ok(5),
        b"1" => Ok(10),
        _ => Err(Error::new("this .frd is binary, which is not read")
            .hint("ask for *NODE FILE and *EL FILE in place of *NODE OUTPUT and *ELEMENT OUTPUT")),
    }
}

/// Adds the numbers in a text. They may touch, and some systems write three digits of exponent.
fn add_numbers(mut text: &[u8], numbers: &mut Vec<f64>) -> Result<()> {
    while let rest @ [_, ..] = text.trim_ascii_start() {
        let point = rest.iter().position(|byte| *byte == b'.');
        let ends_it = |at: &usize| match rest[*at] {
            b' ' => true,
            b'-' => !rest[at - 1].eq_ignore_ascii_case(&b'e'),
            _ => rest.get(at + 1) == Some(&b'.') && point != Some(at + 1),
        };
        let word;
        (word, text) = rest.split_at((1..rest.len()).find(ends_it).unwrap_or(rest.len()));
        numbers.push(numeral(word).ok_or_else(|| not_a_number(word))?);
    }
    Ok(())
}

/// Visits the lines of a block. Returns whether it came to its end.
fn read_block(
    input: &mut Input,
    mut visit: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<bool> {
    while let Some(line) = input.line()? {
        if line.text.starts_with(END_OF_BLOCK) {
            return Ok(true);
        }
        if line.is_ended {
            let (key, rest) = line.text.split_at(ROW.len().min(line.text.len()));
            visit(key, rest).map_err(|error| line.place(error))?;
        }
    }
    Ok(false)
}

#[derive(Default)]
struct Mesh {
    vertices: Vertices,
    tags: Arc<Numbering>,
    cells: Arc<Cells>,
}

impl Mesh {
    fn read(input: &mut Input, sink: &Sink) -> Result<Self> {
        let mut mesh = Self::default();
        while let Some(line) = input.line()? {
            let is_of_nodes = line.text.starts_with(NODES);
            if !is_of_nodes && !line.text.starts_with(ELEMENTS) {
                continue;
            }
            let width = tag_width(line.text).map_err(|error| line.place(error))?;
            if is_of_nodes {
                mesh.read_nodes(input, width, sink)?;
            } else if mesh.read_elements(input, width, sink)? {
                return Ok(mesh);
            }
        }
        Err(Error::new("it ends before its mesh does").unfinished())
    }

    fn read_nodes(&mut self, input: &mut Input, width: usize, sink: &Sink) -> Result<bool> {
        let mut tags = Numbering::default();
        let mut numbers = Vec::new();
        self.vertices = Vertices::default();
        let is_whole = read_block(input, |_, rest| {
            numbers.clear();
            add_numbers(rest.get(width..).unwrap_or_default(), &mut numbers)?;
            let [x, y, z] = numbers[..] else { return Err(Error::new("a node needs x, y and z")) };
            tags.add(count(columns(rest, 0..width))?);
            self.vertices.push(Vec3::new(x, y, z), None);
            if (tags.len() as u64).is_multiple_of(ROWS_BETWEEN_CHECKS) {
                sink.check_bytes(self.vertices.bytes())?;
            }
            Ok(())
        });
        self.tags = tags.into();
        is_whole
    }

    fn read_elements(&mut self, input: &mut Input, width: usize, sink: &Sink) -> Result<bool> {
        const TYPE_WIDTH: usize = 5;
        let mut cells = CellList::default();
        let mut element: Option<(CellKind, usize)> = None;
        let mut nodes = Vec::new();
        let is_whole = read_block(input, |key, rest| {
            if key == ROW {
                let lacking =
                    element.replace(kind_of(count(columns(rest, width..width + TYPE_WIDTH))?)?);
                return lacking
                    .map_or(Ok(()), |_| Err(Error::new("the element before lacks nodes")));
            }
            for tag in rest.trim_ascii_end().chunks(width) {
                nodes.push(self.place_of(count(tag.trim_ascii())?)?);
            }
            if let Some((kind, _)) = element.take_if(|(_, count)| nodes.len() >= *count) {
                kind.add(&nodes, &mut cells)?;
                nodes.clear();
            }
            if (cells.len() as u64).is_multiple_of(ROWS_BETWEEN_CHECKS) {
                sink.check_bytes(self.vertices.bytes() + cells.bytes() + size_of_val(&nodes[..]))?;
            }
            Ok(())
        });
        self.cells = Cells::Listed(cells).into();
        is_whole
    }

    fn place_of(&self, tag: u64) -> Result<u32> {
        self.tags.place_of(tag).ok_or_else(|| Error::new(format!("there is no node {tag}")))
    }

    fn add_to(self, sink: &mut Sink) -> Result<()> {
        sink.count_undrawable(self.vertices.undrawable());
        sink.geometry.add(Dataset::sharing(
            Nodes::Listed(self.vertices).into(),
            self.cells,
            Fields::default(),
        ));
        Ok(())
    }
}

/// Returns the kind of a type of element, and its number of nodes.
fn kind_of(element_type: u64) -> Result<(CellKind, usize)> {
    let first = |shape, count| (CellKind::First(shape, count), count);
    Ok(match element_type {
        1 => first(Shape::Hexahedron, 8),
        2 => first(Shape::Wedge, 6),
        3 => first(Shape::Tetrahedron, 4),
        4 => (CellKind::Reordered(Shape::Hexahedron, &UPRIGHTS_FIRST_HEXAHEDRON), 20),
        5 => (CellKind::Reordered(Shape::Wedge, &UPRIGHTS_FIRST_WEDGE), 15),
        6 => first(Shape::Tetrahedron, 10),
        7 => first(Shape::Polygon, 3),
        8 => (CellKind::Quadratic(&TRIANGLE_6, None), 6),
        9 => first(Shape::Polygon, 4),
        10 => (CellKind::Quadratic(&QUADRANGLE_8, None), 8),
        11 => first(Shape::Polyline, 2),
        12 => (CellKind::Curve, 3),
        _ => return Err(Error::new(format!("elements of type {element_type} are not read"))),
    })
}

/// The fields of the last step that has been read.
#[derive(Default)]
struct Results {
    fields: Fields,
    /// The number that the file gives that step.
    number: Vec<u8>,
    steps: u64,
}

impl Results {
    fn read(
        &mut self,
        input: &mut Input,
        mesh: &Mesh,
        is_one_step: bool,
        sink: &Sink,
    ) -> Result<()> {
        while let Some(line) = input.line()? {
            if !line.text.starts_with(RESULT) || !line.is_ended {
                continue;
            }
            let width = tag_width(line.text).map_err(|error| line.place(error))?;
            if self.steps == 0 || self.number != columns(line.text, STEP) {
                if is_one_step && self.steps > 0 {
                    break;
                }
                let number = columns(line.text, STEP).into();
                *self = Self { fields: Fields::default(), number, steps: self.steps + 1 };
            }
            if let Some(field) = read_field(input, width, mesh, self.fields.bytes(), sink)? {
                self.fields = std::mem::take(&mut self.fields).with(field);
            }
        }
        Ok(())
    }
}

/// Returns `None` for a field that is not needed, or is not whole.
fn read_field(
    input: &mut Input,
    width: usize,
    mesh: &Mesh,
    held: usize,
    sink: &Sink,
) -> Result<Option<Field>> {
    let mut name = Vec::new();
    let mut components = 0;
    let mut values = Vec::new();
    let mut row = Vec::new();
    let mut node = 0;
    let mut is_wanted = true;
    let is_whole = read_block(input, |key, rest| {
        let from_start =
            |range: Range<usize>| columns(rest, range.start - key.len()..range.end - key.len());
        match key {
            NAME => {
                name = from_start(WORD).into();
                is_wanted = sink.options.wants_field(&name);
            }
            COMPONENT if values.is_empty() => {
                components += usize::from(from_start(IS_DERIVED) != b"1")
            }
            ROW | MORE if is_wanted && mesh.tags.len() > 0 => {
                if values.is_empty() {
                    sink.check_bytes(held + components * mesh.vertices.len() * size_of::<f64>())?;
                    values = vec![f64::NAN; components * mesh.vertices.len()];
                }
                if key == ROW {
                    node = mesh.place_of(count(columns(rest, 0..width))?)? as usize;
                    row.clear();
                }
                add_numbers(rest.get(width..).unwrap_or_default(), &mut row)?;
                row.truncate(components);
                values[node * components..][..row.len()].copy_from_slice(&row);
            }
            _ => {}
        }
        Ok(())
    })?;
    if !is_whole {
        sink.warn(cut_short("cut short within its last result"));
    }
    let mut info = FieldInfo::of_result(&name, Location::Points, components);
    if name == b"STRESS" {
        info.prominence = Prominence::Active;
    }
    Ok((is_whole && !values.is_empty()).then(|| Field::new(info, values)))
}

/// Where each step begins, and the mesh that they share.
struct Index {
    times: Vec<f64>,
    /// The offset and the number of each step's first line.
    starts: Vec<(u64, u64)>,
    mesh: OnceLock<Mesh>,
}

impl Index {
    fn of(path: &Path) -> Result<Self> {
        let mut input = Input::verbatim(Source::File(path.into()).open()?);
        let mut index = Self { times: Vec::new(), starts: Vec::new(), mesh: OnceLock::new() };
        let mut number = None;
        // The number of whole results in each step.
        let mut results: Vec<usize> = Vec::new();
        let mut has_ended = false;
        loop {
            let offset = input.offset();
            let Some(Line { text, number: line, is_ended }) = input.line()? else { break };
            has_ended |= text.starts_with(END_OF_FILE);
            if let Some(whole) = results.last_mut().filter(|_| text.starts_with(END_OF_BLOCK)) {
                *whole += 1;
            }
            if text.starts_with(RESULT)
                && is_ended
                && number.as_deref() != Some(columns(text, STEP))
            {
                number = Some(columns(text, STEP).to_vec());
                index.times.push(numeral(columns(text, TIME)).unwrap_or(f64::NAN));
                index.starts.push((offset, line));
                results.push(0);
            }
        }
        let is_being_written = match results[..] {
            [.., before, last] => last < before,
            [last] => last == 0,
            [] => false,
        };
        if is_being_written && !has_ended {
            index.times.pop();
            index.starts.pop();
        }
        index.times = rising(index.times);
        Ok(index)
    }
}

struct Steps {
    path: PathBuf,
    index: Arc<Index>,
}

impl StepReader for Steps {
    fn times(&self) -> &[f64] {
        &self.index.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        let mesh = match self.index.mesh.get() {
            Some(mesh) => mesh,
            None => {
                let mesh =
                    Mesh::read(&mut Input::verbatim(Box::new(File::open(&self.path)?)), sink)?;
                self.index.mesh.get_or_init(|| mesh)
            }
        };
        let mut results = Results::default();
        if let Some(&(offset, line)) = self.index.starts.get(step) {
            let mut file = File::open(&self.path)?;
            file.seek(SeekFrom::Start(offset))?;
            let outcome = results.read(&mut Input::verbatim(Box::new(file)), mesh, true, sink);
            outcome.map_err(|error| error.lines_later(line - 1))?;
        }
        let mut vertices = mesh.vertices.clone();
        vertices.fields = results.fields;
        Mesh { vertices, tags: mesh.tags.clone(), cells: mesh.cells.clone() }.add_to(sink)
    }
}
