//! The diffuse colours in MTL libraries.

use crate::error::Result;
use crate::input::buffer::{first_word_is, words};
use crate::input::decode;
use crate::input::number::number;
use crate::input::source::Source;
use crate::scene::{Color, ColorRange};
use crate::sink::Sink;
use std::collections::{HashMap, HashSet};
use std::sync::atomic::AtomicU64;

#[derive(Default)]
pub struct Materials {
    colors: HashMap<String, Color>,
    tried: HashSet<String>,
}

impl Materials {
    pub fn color(&self, name: &str) -> Option<Color> {
        self.colors.get(name).copied()
    }

    /// `names` is one file name, which may hold spaces, or several.
    pub fn load(&mut self, names: &str, sink: &Sink) {
        if !self.tried.insert(names.into()) {
            return;
        }
        let Err(error) = self.read(names.trim_matches('"'), sink) else { return };
        if !self.read_each(names, sink) {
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
        let mut material = String::new();
        let mut found: HashMap<String, Color> = HashMap::new();
        while let Some(line) = input.content_line()? {
            if first_word_is(line.text, "newmtl") {
                let name = &line.text.trim_ascii()["newmtl".len()..];
                material = crate::text::decode(name.trim_ascii());
            } else if first_word_is(line.text, "kd")
                && let Some(color) = diffuse_color(line.text)
            {
                found.insert(material.clone(), color);
            }
        }
        // A library is a file of its own, with its own range.
        let range = found.values().map(|color| color.range()).max().unwrap_or_default();
        for (name, color) in found {
            self.colors.insert(name, color.within(range).into());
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
