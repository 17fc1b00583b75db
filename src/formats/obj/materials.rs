//! The diffuse colours in MTL libraries.

use crate::error::Result;
use crate::input::buffer::words;
use crate::input::decode;
use crate::input::number::number;
use crate::input::source::Source;
use crate::scene::Ink;
use crate::sink::Sink;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Materials {
    inks: HashMap<String, Ink>,
    tried: HashSet<String>,
}

impl Materials {
    pub fn ink(&self, name: &str) -> Ink {
        self.inks.get(name).copied().unwrap_or_default()
    }

    /// `names` is one file name, which may hold spaces, or several.
    pub fn load(&mut self, names: &str, sink: &Sink) {
        if !self.tried.insert(names.into()) {
            return;
        }
        let Err(error) = self.read(names.trim_matches('"'), sink) else { return };
        if !names.contains(' ')
            || names.split_whitespace().filter(|name| self.read(name, sink).is_err()).count() > 0
        {
            sink.warn(error.hint("drawing without its colours"));
        }
    }

    fn read(&mut self, name: &str, sink: &Sink) -> Result<()> {
        let (source, progress) = (Source::File(sink.neighbour(name)?), Default::default());
        let mut input = decode::open(source.open()?, &progress)?;
        let mut material = String::new();
        while let Some(line) = input.content_line()? {
            let mut rest = words(line.text);
            match &rest.next().unwrap_or_default().to_ascii_lowercase()[..] {
                b"newmtl" => {
                    material = crate::text::decode(line.text.trim_ascii()[6..].trim_ascii())
                }
                b"kd" => match rest.map_while(number).collect::<Vec<_>>()[..] {
                    [red, green, blue, ..] => {
                        _ = self.inks.insert(material.clone(), Ink::guessed([red, green, blue]))
                    }
                    [grey] => _ = self.inks.insert(material.clone(), Ink::guessed([grey; 3])),
                    _ => {}
                },
                _ => {}
            }
        }
        Ok(())
    }
}
