//! The diffuse colours and textures in MTL libraries.

use super::map::Map;
use crate::error::Result;
use crate::formats::meshes::images::Images;
use crate::input::buffer::{first_word_is, name_without_comment, without_comment, words};
use crate::input::decode;
use crate::input::number::number;
use crate::input::source::Source;
use crate::scene::{Color, ColorRange, Texture};
use crate::sink::Sink;
use crate::text;
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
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
    maps: HashMap<String, Map>,
    pub images: Images<String>,
    /// The texture of each material that has been used.
    textures: HashMap<Name, Arc<Texture>>,
    tried: HashSet<String>,
}

impl Materials {
    pub fn color(&self, name: &Name) -> Option<Color> {
        name.readings().into_iter().find_map(|reading| self.colors.get(reading)).copied()
    }

    pub fn has_textures(&self) -> bool {
        !self.maps.is_empty()
    }

    pub fn texture(&mut self, name: &Name) -> Option<(Map, Arc<Texture>)> {
        /// The opacity below which a mask cuts the surface away.
        const CUTOFF: f32 = 0.5;

        let map = name.readings().into_iter().find_map(|reading| self.maps.get(reading))?;
        let texture = self.textures.entry(name.clone()).or_insert_with(|| {
            let image = self.images.get(map.file.clone());
            // Exporters write any `Kd` beside a map, even black, so it does not tint the image.
            let cutoff = map.is_masked.then_some(CUTOFF);
            Arc::new(Texture { image, wraps: [map.wrap; 2], cutoff, is_tinted: false })
        });
        Some((map.clone(), texture.clone()))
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
        // An image is beside its library, which may be in another folder than the model.
        let folder = name.rfind(['/', '\\']).map_or("", |last| &name[..=last]);
        let mut name = Name::default();
        let mut found = IndexMap::new();
        let mut maps = IndexMap::new();
        let mut masked = HashSet::new();
        while let Some(line) = input.uncut_content_line()? {
            if first_word_is(line.text, "newmtl") {
                name = Name::new(&line.text.trim_ascii()["newmtl".len()..]);
            } else if first_word_is(line.text, "kd")
                && let Some(color) = diffuse_color(without_comment(line.text))
            {
                found.insert(name.clone(), color);
            } else if first_word_is(line.text, "map_kd") && !sink.options.skips_textures {
                maps.extend(
                    Map::parse(&line.text.trim_ascii()["map_kd".len()..])
                        .map(|map| (name.clone(), map)),
                );
            } else if first_word_is(line.text, "map_d") {
                masked.insert(name.clone());
            }
        }
        for (name, mut map) in maps {
            map.is_masked = masked.contains(&name);
            map.file.insert_str(0, if map.file.starts_with('/') { "" } else { folder });
            self.maps.entry(name.without_comment).or_insert(map.clone());
            self.maps.insert(name.whole, map);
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
