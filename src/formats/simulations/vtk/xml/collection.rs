//! ParaView's `.pvd`, which names the files for each time of a run.

use super::composite::{add_shared, include};
use crate::error::{Error, Result};
use crate::formats::steps::{StepReader, read_first_time};
use crate::formats::xml::Element;
use crate::input::decode::read_text;
use crate::input::source::Source;
use crate::scene::GroupBuilder;
use crate::sink::Sink;
use crate::text::printable;
use std::path::Path;

pub const TYPE: &str = "Collection";

struct Collection {
    times: Vec<f64>,
    /// The parts of each time.
    parts: Vec<Vec<Entry>>,
    /// The XML, which errors quote.
    text: String,
}

struct Entry {
    time: f64,
    /// The file and the part's stated name. A faulty entry spoils only its own step.
    file_and_name: Result<(String, Option<String>)>,
    /// The place of the element in the XML.
    offset: usize,
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    let text = read_text(&Source::File(path.into()))?;
    let file = Element::parse(&text)?;
    let collection = file.child(TYPE).ok_or_else(|| file.place(file.tag.lacks(TYPE)))?;
    Ok(Box::new(Collection::of(collection)?))
}

pub fn read(element: &Element, sink: &mut Sink) -> Result<()> {
    read_first_time(&Collection::of(element)?, sink)
}

impl Collection {
    fn of(element: &Element) -> Result<Self> {
        let mut entries = element.all("DataSet").map(Entry::of).collect::<Result<Vec<Entry>>>()?;
        entries.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut collection =
            Self { times: Vec::new(), parts: Vec::new(), text: element.document.into() };
        for entry in entries {
            match collection.parts.last_mut().filter(|parts| parts[0].time == entry.time) {
                Some(parts) => parts.push(entry),
                None => {
                    collection.times.push(entry.time);
                    collection.parts.push(vec![entry]);
                }
            }
        }
        Ok(collection)
    }
}

impl StepReader for Collection {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        let mut objects = GroupBuilder::default();
        for (place, entry) in self.parts[step].iter().enumerate() {
            let placed = |error| Element::place_at(error, &self.text, entry.offset);
            let (file, name) = entry.file_and_name.clone().map_err(placed)?;
            // A part is not named after its file, whose name changes from one time to the next.
            let name = name.unwrap_or_else(|| format!("part{place}"));
            if let Some(whole) = include(&file, 0, placed, sink).map_err(placed)? {
                add_shared(whole, Some(name), &mut objects).map_err(placed)?;
            }
        }
        sink.geometry = objects;
        Ok(())
    }
}

impl Entry {
    fn of(element: &Element) -> Result<Self> {
        let tag = &element.tag;
        let time = || match tag.attribute("timestep")?.as_deref().map(str::trim) {
            None | Some("") => Ok(0.0),
            Some(_) => Some(tag.needed::<f64>("timestep")?)
                .filter(|time| time.is_finite())
                .ok_or_else(|| Error::new("its `timestep` is not finite")),
        };
        let file_and_name = || {
            let name = tag.attribute("name")?.filter(|name| !name.is_empty());
            Ok((tag.needed("file")?, name.map(|name| printable(&name))))
        };
        Ok(Self {
            time: time().map_err(|error| element.place(error))?,
            file_and_name: file_and_name(),
            offset: element.offset,
        })
    }
}
