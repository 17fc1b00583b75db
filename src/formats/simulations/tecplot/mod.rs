//! Tecplot's text files: ordered and finite-element zones. No crate reads them.

mod words;
mod zone;

use crate::error::{Error, Result};
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::number::is_one_of;
use crate::scene::{Dataset, Field, FieldInfo, Fields, Group, Location, Nodes, Vertices};
use crate::sink::Sink;
use crate::space::{AXIS_NAMES, Vec3};
use crate::text::{decode, printable};
use words::Words;
use zone::{Heading, Zone};

#[rustfmt::skip]
const RECORDS: [&str; 9] =
    ["TITLE", "FILETYPE", "VARIABLES", "ZONE", "TEXT", "GEOMETRY", "CUSTOMLABELS", "DATASETAUXDATA", "VARAUXDATA"];

/// Returns whether a zone has cells. A list of points is read as a table.
pub fn is_head(head: &[u8]) -> bool {
    let mut words = Words::new(head);
    words.clone().word().is_some_and(|first| is_one_of(first, &RECORDS))
        && std::iter::from_fn(|| {
            Some(next_record(&mut words)? == "ZONE" && Heading::read(&mut words).has_cells())
        })
        .any(|has_cells| has_cells)
}

/// Moves past the next record's keyword, and returns that.
fn next_record(words: &mut Words) -> Option<&'static str> {
    loop {
        if let Some(record) = record_at(words) {
            return words.word().and(Some(record));
        }
        words.word()?;
    }
}

fn record_at(words: &mut Words) -> Option<&'static str> {
    let word =
        words.rest().first().filter(|it| it.is_ascii_alphabetic()).and(words.clone().word())?;
    RECORDS.into_iter().find(|record| record.as_bytes().eq_ignore_ascii_case(word))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut words = Words::new(read_to_end(input, sink)?);
    let mut names: Vec<String> = Vec::new();
    let mut zones = Vec::new();
    while let Some(record) = next_record(&mut words) {
        if record == "VARIABLES" && zones.is_empty() {
            words.takes_equals();
            names.clear();
            while record_at(&mut words).is_none()
                && let Some(name) = words.word()
            {
                names.push(decode(name).trim().into());
            }
        } else if record == "ZONE" {
            if names.len() < 2 {
                return Err(
                    words.place(Error::new("a zone needs VARIABLES before it, with x and y"))
                );
            }
            match Zone::read(&mut words, names.len(), &zones, sink) {
                Err(error) if error.is_unfinished() && !zones.is_empty() => {
                    sink.warn(words.place(error).hint("showing the zones that are whole"));
                }
                zone => zones.push(zone.map_err(|error| words.place(error))?),
            }
        }
    }
    add_zones(zones, &names, sink)
}

fn add_zones(zones: Vec<Zone>, names: &[String], sink: &mut Sink) -> Result<()> {
    let times = || zones.iter().filter_map(|zone| zone.time);
    let last = times().reduce(f64::max);
    if times().any(|time| Some(time) != last) {
        sink.warn(Error::new("its zones are of several times, and only the last is read"));
    }
    last.into_iter().for_each(|time| sink.note_time(time));
    let axes = axes_among(names, zones.iter().any(|zone| zone.cells.has_solids()));
    let mut groups = Vec::new();
    let mut held = 0;
    for (number, zone) in (1..).zip(&zones).filter(|(_, it)| it.time.is_none() || it.time == last) {
        let dataset = dataset_of(zone, names, axes)?;
        held += dataset.bytes();
        sink.check_bytes(held)?;
        sink.count_undrawable(dataset.nodes.undrawable());
        let name = zone.name.as_deref().filter(|name| !name.is_empty());
        let name = name.map_or(format!("zone{number}"), printable);
        groups.push(Group::of([dataset.into()]).named(name.into()).into());
    }
    sink.geometry.add(Group::of(groups).into_one_mesh());
    Ok(())
}

/// Returns the variable of each axis: that which is named for it, as in `X`, `x [m]` or
/// `CoordinateX`. If none is, they are the first two, or three for solids.
fn axes_among(names: &[String], has_solids: bool) -> [Option<usize>; 3] {
    let is_of = |name: &str, axis: &str| {
        let name = name.to_ascii_lowercase().replace("coordinate", "");
        let rest = name.trim_start_matches(['_', ' ', '-']).strip_prefix(axis).map(str::trim_start);
        rest.is_some_and(|rest| {
            matches!(rest.as_bytes(), [] | b"_" | b"-" | [b'(' | b'[' | b'/' | b',', ..])
        })
    };
    let axes = AXIS_NAMES.map(|axis| names.iter().position(|name| is_of(name, axis)));
    let named = axes.iter().flatten().count();
    match axes {
        [Some(x), None, Some(z)] if z == x + 2 => [Some(x), Some(x + 1), Some(z)],
        _ if named >= 2 + usize::from(has_solids) => axes,
        _ => [Some(0), Some(1), Some(2).filter(|_| has_solids && names.len() > 2)],
    }
}

fn dataset_of(zone: &Zone, names: &[String], axes: [Option<usize>; 3]) -> Result<Dataset> {
    let coordinates = axes.map(|axis| zone.variables[axis?].as_ref());
    if coordinates.iter().flatten().any(|(location, _)| *location == Location::Cells) {
        return Err(Error::new("a coordinate is at the centres of the cells"));
    }
    let mut vertices = Vertices::default();
    for node in 0..zone.nodes {
        let along = |axis: usize| coordinates[axis].map_or(0.0, |(_, values)| values[node]);
        vertices.push(Vec3::new(along(0), along(1), along(2)), None);
    }
    let mut on_cells = Fields::default();
    for (variable, (name, values)) in names.iter().zip(&zone.variables).enumerate() {
        let Some((location, values)) = values.as_ref().filter(|_| !axes.contains(&Some(variable)))
        else {
            continue;
        };
        if *location == Location::Cells && values.len() != zone.cells.len() {
            return Err(Error::new("a zone shares values or cells with one of another size"));
        }
        let field =
            Field::new(FieldInfo::of_result(name.as_bytes(), *location, 1), values.to_vec());
        if *location == Location::Points { &mut vertices.fields } else { &mut on_cells }
            .list
            .push(field);
    }
    Ok(Dataset::sharing(Nodes::Listed(vertices).into(), zone.cells.clone(), on_cells))
}
