//! EnSight Gold: a `.case` file, and the files of the geometry and the variables that it names.

mod case;
mod geometry;
mod records;

pub use case::is_head;

use crate::error::{Error, Result};
use crate::formats::dataset::draft::{self, Array};
use crate::formats::steps::{Last, StepReader, merged, read_last_time};
use crate::formats::whole::{read_companion, read_to_end};
use crate::input::buffer::Input;
use crate::input::decode::read_text;
use crate::input::source::Source;
use crate::scene::{Group, Location, Values};
use crate::sink::Sink;
use crate::text::quoted;
use case::{Case, Files, Variable};
use geometry::Part;
use records::{Encoding, Records};
use std::path::Path;

struct Series {
    case: Case,
    times: Vec<f64>,
    /// The geometry of the last step, by its own number of that.
    geometry: Last<usize, (Encoding, Vec<Part>)>,
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_last_time(&Series::of(read_to_end(input, sink)?)?, sink)
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    Ok(Box::new(Series::of(read_text(&Source::File(path.into()))?.as_bytes())?))
}

impl Series {
    fn of(text: &[u8]) -> Result<Self> {
        let case = Case::parse(text)?;
        let files = case.geometry.iter().chain(case.variables.iter().map(|it| &it.files));
        let sets = files.filter_map(|files| case.time_set(files));
        let times = merged(sets.flat_map(|set| &set.times).copied());
        Ok(Self { case, times, geometry: Last::new() })
    }

    fn read_parts(&self, files: &Files, step: usize, sink: &Sink) -> Result<(Encoding, Vec<Part>)> {
        let (name, place) = self.case.file_of(files, step);
        read_companion(&sink.neighbour(&name)?, sink, |bytes| {
            let encoding = Encoding::of_geometry(bytes);
            let mut records = Records::new(bytes, encoding, place)?;
            Ok((encoding, geometry::read(&mut records, sink).map_err(|it| records.place(it))?))
        })
    }

    fn read_geometry(
        &self,
        files: &Files,
        step: usize,
        sink: &Sink,
    ) -> Result<(Encoding, Vec<Part>)> {
        let (encoding, mut parts) = self.read_parts(files, step, sink)?;
        let lacks_elements = parts.iter().any(|part| part.draft.dataset.cells.len() == 0);
        if let Some(other) = self.case.step_with_elements.filter(|it| *it != step && lacks_elements)
        {
            for (part, mut whole) in parts.iter_mut().zip(self.read_parts(files, other, sink)?.1) {
                if whole.draft.dataset.nodes.len() != part.draft.dataset.nodes.len() {
                    let cause = format!("the part `{}` changes its number of nodes", part.name);
                    return Err(Error::new(cause));
                }
                whole.draft.dataset.nodes = part.draft.dataset.nodes.clone();
                *part = whole;
            }
        }
        Ok((encoding, parts))
    }
}

impl StepReader for Series {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        let case = &self.case;
        case.warnings.iter().for_each(|warning| sink.warn(warning.clone()));
        let time = self.times.get(step).copied().unwrap_or(0.0);
        let files = case.geometry.as_ref().ok_or_else(|| Error::new("it names no `model`"))?;
        let own = case.step_at(files, time);
        let geometry = self.geometry.of(own, || self.read_geometry(files, own, sink))?;
        let (encoding, mut parts) = (*geometry).clone();
        for variable in &case.variables {
            if !sink.options.wants_field(variable.name.as_bytes()) {
                continue;
            }
            let (name, place) = case.file_of(&variable.files, case.step_at(&variable.files, time));
            let read = |bytes: &[u8]| {
                let mut records = Records::new(bytes, encoding, place)?;
                read_variable(variable, &mut records, &parts, sink).map_err(|it| records.place(it))
            };
            match sink.neighbour(&name).and_then(|path| read_companion(&path, sink, read)) {
                Err(error) if error.is_fatal() || error.is_too_large() => return Err(error),
                Err(error) => sink.warn(error.hint("the variable is left out")),
                Ok(arrays) => {
                    for (part, array) in arrays {
                        draft::add_array(&mut parts[part].draft.dataset, variable.location, array)?;
                    }
                }
            }
            sink.check_bytes(parts.iter().map(|part| part.draft.dataset.bytes()).sum())?;
        }
        let mut objects = Vec::new();
        for part in parts.into_iter().filter(|part| part.draft.dataset.nodes.len() > 0) {
            let dataset = draft::finish(part.draft, sink)?;
            objects.push(Group::of([dataset.into()]).named(part.name.into()).into());
        }
        sink.geometry.add(Group::of(objects));
        sink.check_bytes(0)
    }
}

/// Returns a variable's array on each part that has it, with the place of that part.
fn read_variable(
    variable: &Variable,
    records: &mut Records,
    parts: &[Part],
    sink: &Sink,
) -> Result<Vec<(usize, Array)>> {
    let width = variable.order.len();
    let mut arrays: Vec<(usize, Vec<f32>)> = Vec::new();
    let mut held = 0;
    let mut sections = Vec::new();
    records.line()?;
    while let Some(line) = records.keywords()? {
        if line.starts_with("part") {
            let number = records.part_number()?;
            let place = parts.iter().position(|part| part.number == number);
            let place = place.ok_or_else(|| Error::new(format!("there is no part {number}")))?;
            let length = width * draft::count(&parts[place].draft.dataset, variable.location);
            held += length * size_of::<f32>();
            sink.check_bytes(held)?;
            arrays.push((place, vec![f32::NAN; length]));
            sections = parts[place].sections.iter().collect();
            continue;
        }
        let kind = line.split_whitespace().next().unwrap_or_default();
        let unknown = || Error::new(format!("the part has no {}", quoted(kind.as_bytes())));
        let (_, values) = arrays.last_mut().ok_or_else(unknown)?;
        let rows = match (kind, variable.location) {
            ("block", _) | ("coordinates", Location::Points) => 0..values.len() / width,
            (_, Location::Points) => return Err(unknown()),
            (_, Location::Cells) => {
                let place =
                    sections.iter().position(|(name, _)| name == kind).ok_or_else(unknown)?;
                sections.remove(place).1.clone()
            }
        };
        read_section(
            &line,
            variable.order,
            records,
            &mut values[rows.start * width..rows.end * width],
        )?;
    }
    let array = |(place, values): (usize, Vec<f32>)| {
        let rows = values.len() / width;
        (place, Array::for_rows(&variable.name, Values::F32(values), rows))
    };
    Ok(arrays.into_iter().map(array).collect())
}

/// Reads the values under a heading. The file has all of one component, and then all of the next.
fn read_section(
    heading: &str,
    order: &[usize],
    records: &mut Records,
    values: &mut [f32],
) -> Result<()> {
    let width = order.len();
    let undefined = heading.contains("undef").then(|| records.reals(1)).transpose()?;
    let mut rows = Vec::from_iter(0..(values.len() / width) as u32);
    if heading.contains("partial") {
        let count = records.count()?;
        let listed = draft::indices_from(1, records.integers(count)?)?;
        if let Some(row) = listed.iter().find(|row| **row as usize >= rows.len()) {
            return Err(Error::new(format!("there is no item {} for a value", row + 1)));
        }
        rows = listed;
    }
    // Each order is its own inverse.
    for component in order {
        for (row, value) in rows.iter().zip(records.reals(rows.len())?.iter()) {
            if undefined.as_ref().is_none_or(|undefined| undefined.get(0) != value) {
                values[*row as usize * width + component] = value as f32;
            }
        }
    }
    Ok(())
}
