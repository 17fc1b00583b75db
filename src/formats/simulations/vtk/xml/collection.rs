//! ParaView's `.pvd`, which names the files for each time of a run.

use super::composite::add_file;
use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::scene::GroupBuilder;
use crate::sink::Sink;
use crate::text::{counted, printable};

pub const TYPE: &str = "Collection";

/// Returns the times that a collection lists, in rising order.
pub fn times(text: &str) -> Result<Vec<f64>> {
    let file = Element::parse(text)?;
    let collection = file.child(TYPE).ok_or_else(|| file.place(file.tag.lacks(TYPE)))?;
    times_in(collection)
}

fn times_in(collection: &Element) -> Result<Vec<f64>> {
    let mut times = collection.all("DataSet").map(time_of).collect::<Result<Vec<f64>>>()?;
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(times)
}

fn time_of(entry: &Element) -> Result<f64> {
    let read = || match entry.tag.attribute("timestep")?.as_deref().map(str::trim) {
        None | Some("") => Ok(0.0),
        Some(_) => Some(entry.tag.needed::<f64>("timestep")?)
            .filter(|time| time.is_finite())
            .ok_or_else(|| Error::new("its `timestep` is not finite")),
    };
    read().map_err(|error| entry.place(error))
}

/// Adds an object for each part of the time that is wanted, or else of the first.
pub fn add_parts(collection: &Element, group: &mut GroupBuilder, sink: &Sink) -> Result<()> {
    let times = times_in(collection)?;
    if sink.options.time.is_none() && times.len() > 1 {
        let cause = format!("only the first of {} is read", counted(times.len() as u64, "time"));
        sink.warn(Error::new(cause).hint("name the file alone to page through them"));
    }
    let wanted = sink.options.time.or(times.first().copied());
    let entries = collection.all("DataSet").filter(|entry| time_of(entry).ok() == wanted);
    for (place, entry) in entries.enumerate() {
        let mut add = || {
            // A part is not named after its file, whose name changes from one time to the next.
            let name = entry.tag.attribute("name")?.filter(|name| !name.is_empty());
            let name = name.map_or_else(|| format!("part{place}"), |name| printable(&name));
            add_file(entry, &entry.tag.needed::<String>("file")?, Some(name), group, sink)
        };
        add().map_err(|error| entry.place(error))?;
    }
    Ok(())
}
