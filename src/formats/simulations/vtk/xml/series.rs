//! ParaView's `.series`, which names in JSON the file for each time of a run.

use super::composite::{add_shared, include};
use crate::error::{Error, Result};
use crate::formats::steps::{StepReader, read_first_time};
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::decode::read_text;
use crate::input::source::Source;
use crate::scene::GroupBuilder;
use crate::sink::Sink;
use serde_json::Value;
use std::path::Path;

struct FileSeries {
    times: Vec<f64>,
    files: Vec<String>,
}

pub fn is_head(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"{")
        && memchr::memmem::find(head, b"\"file-series-version\"").is_some()
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    Ok(Box::new(FileSeries::parse(&read_text(&Source::File(path.into()))?)?))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let series = FileSeries::parse(&String::from_utf8_lossy(read_to_end(input, sink)?))?;
    read_first_time(&series, sink)
}

impl FileSeries {
    fn parse(text: &str) -> Result<Self> {
        let json: Value = serde_json::from_str(text)
            .map_err(|error| Error::new(format!("the JSON is malformed: {error}")))?;
        let files =
            json["files"].as_array().ok_or_else(|| Error::new("it has no list of `files`"))?;
        let mut entries = Vec::new();
        for (place, file) in files.iter().enumerate() {
            let within = |error: Error| error.within(format_args!("file {}", place + 1));
            entries.push(entry(file, place).map_err(within)?);
        }
        // A run that was restarted states some times twice, and the later file counts.
        entries.reverse();
        entries.sort_by(|a, b| a.0.total_cmp(&b.0));
        entries.dedup_by_key(|(time, _)| *time);
        let (times, files) = entries.into_iter().unzip();
        Ok(Self { times, files })
    }
}

/// Returns a file's time and name. With no time, its `place` in the list stands for one.
fn entry(file: &Value, place: usize) -> Result<(f64, String)> {
    let name = file["name"].as_str().ok_or_else(|| Error::new("it has no `name`"))?;
    let time = match &file["time"] {
        Value::Null => Some(place as f64),
        Value::String(text) => text.trim().parse().ok().filter(|time: &f64| time.is_finite()),
        other => other.as_f64(),
    };
    Ok((time.ok_or_else(|| Error::new("its `time` is not a number"))?, name.into()))
}

impl StepReader for FileSeries {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        let mut objects = GroupBuilder::default();
        if let Some(whole) = include(&self.files[step], 0, |error| error, sink)? {
            // The object is not named after its file, whose name changes from one time to the next.
            add_shared(whole, Some("part0".into()), &mut objects)?;
        }
        sink.geometry = objects;
        Ok(())
    }
}
