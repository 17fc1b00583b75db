//! The diffuse colours in MTL libraries.

use crate::error::Result;
use crate::input::buffer::words;
use crate::input::decode;
use crate::input::number::number;
use crate::load::Source;
use crate::load::output::Output;
use crate::scene::Ink;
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
    pub fn load(&mut self, names: &str, output: &Output) {
        if !self.tried.insert(names.into()) {
            return;
        }
        let Err(error) = self.read(names.trim_matches('"'), output) else { return };
        if !names.contains(' ')
            || names.split_whitespace().filter(|name| self.read(name, output).is_err()).count() > 0
        {
            output.warn_about(error.hint("drawing without its colours".to_string()));
        }
    }

    fn read(&mut self, name: &str, output: &Output) -> Result<()> {
        let (source, progress) = (Source::File(output.neighbour(name)?), Default::default());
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
