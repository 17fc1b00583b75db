//! The diffuse colours in MTL libraries.

use crate::error::Result;
use crate::input::buffer::{first_word_is, name_without_comment, without_comment, words};
use crate::input::decode;
use crate::input::number::number;
use crate::input::source::Source;
use crate::scene::{Color, ColorRange};
use crate::sink::Sink;
use crate::text;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use std::sync::atomic::AtomicU64;

/// The name of a material or a library. Only what it must match can show whether a `#` is part of it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Name {
    whole: String,
    without_comment: String,
}

impl Name {
    /// Makes a name from all that follows the keyword on its line.
    pub fn new(rest: &[u8]) -> Self {
        Self {
            whole: text::decode(rest.trim_ascii()),
            without_comment: text::decode(name_without_comment(rest)),
        }
    }

    /// Returns each way to read the name once, from the longest to the shortest.
    fn readings(&self) -> Vec<&str> {
        let before_any_mark = self.whole.split('#').next().unwrap_or_default().trim_end();
        let mut readings = vec![self.whole.as_str(), &self.without_comment, before_any_mark];
        readings.dedup();
        readings
    }
}

#[derive(Default)]
pub struct Materials {
    colors: HashMap<String, Color>,
    tried: HashSet<String>,
}

impl Materials {
    pub fn color(&self, name: &Name) -> Option<Color> {
        name.readings().into_iter().find_map(|reading| self.colors.get(reading)).copied()
    }

    /// Reads the libraries of an `mtllib`. `names` is one file name, which may hold spaces, or
    /// several.
    pub fn load(&mut self, names: &Name, sink: &Sink) {
        if !self.tried.insert(names.whole.clone()) {
            return;
        }
        let mut first_error = None;
        for reading in names.readings() {
            let Err(error) = self.read(reading.trim_matches('"'), sink) else { return };
            if self.read_each(reading, sink) {
                return;
            }
            first_error.get_or_insert(error);
        }
        if let Some(error) = first_error {
            sink.warn(error.hint("drawing without its colours"));
        }
    }

    /// Tries `names` as several files, and says whether it is that and all were read.
    fn read_each(&mut self, names: &str, sink: &Sink) -> bool {
        if !names.contains(' ') {
            return false;
        }
        let mut has_all = true;
        for name in names.split_whitespace() {
            has_all &= self.read(name, sink).is_ok();
        }
        has_all
    }

    fn read(&mut self, name: &str, sink: &Sink) -> Result<()> {
        let source = Source::File(sink.neighbour(name)?);
        let progress = AtomicU64::new(0);
        let mut input = decode::open(source.open()?, &progress)?;
        let mut name = Name::default();
        let mut found = IndexMap::new();
        while let Some(line) = input.uncut_content_line()? {
            if first_word_is(line.text, "newmtl") {
                name = Name::new(&line.text.trim_ascii()["newmtl".len()..]);
            } else if first_word_is(line.text, "kd")
                && let Some(color) = diffuse_color(without_comment(line.text))
            {
                found.insert(name.clone(), color);
            }
        }
        // A library is a file of its own, with its own range of colours.
        let range = found.values().map(|color| color.range()).max().unwrap_or_default();
        for (name, color) in found {
            let color = color.within(range).into();
            self.colors.entry(name.without_comment).or_insert(color);
            self.colors.insert(name.whole, color);
        }
        Ok(())
    }
}

fn diffuse_color(statement: &[u8]) -> Option<Color> {
    let values: Vec<f64> = words(statement).skip(1).map_while(number).collect();
    let channels = match values[..] {
        [red, green, blue, ..] => [red, green, blue],
        [grey] => [grey; 3],
        _ => return None,
    };
    Color::in_open_range(channels, ColorRange::Fractions)
}
