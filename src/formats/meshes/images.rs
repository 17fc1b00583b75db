//! The images that a file's textures name. They are read after the shape, which is shown meanwhile.

use crate::error::{Error, Result};
use crate::formats::guard::guarded;
use crate::input::image::{Allowance, decode};
use crate::scene::{Bitmap, Image, Texel};
use crate::sink::Sink;
use crate::text::quoted;
use indexmap::IndexMap;
use std::borrow::Cow;
use std::hash::Hash;
use std::sync::Arc;

/// The most texels in one image, which is more than a screen shows, and in all of a file's.
const MOST_TEXELS_AN_IMAGE: usize = 4096 * 4096;
const MOST_TEXELS: usize = 2 * MOST_TEXELS_AN_IMAGE;

/// The images may keep one part in this many of the memory that the shape leaves.
const PARTS_OF_ROOM: u64 = 3;

/// Fewer pixels are decoded before a bare shape could be looked at.
const FEWEST_AWAITED_PIXELS: usize = 6 << 20;

/// The images that have been asked for, each by whatever its format knows it by.
pub struct Images<Key>(IndexMap<Key, Arc<Image>>);

impl<Key> Default for Images<Key> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<Key: Hash + Eq> Images<Key> {
    pub fn get(&mut self, key: Key) -> Arc<Image> {
        self.0.entry(key).or_default().clone()
    }

    /// Decodes every image. One that is missing or broken gives a warning, and is left out.
    pub fn read<'a>(
        self,
        sink: &mut Sink,
        name_of: impl Fn(&Key) -> String,
        mut bytes_of: impl FnMut(&Key, &Sink) -> Result<Cow<'a, [u8]>>,
    ) {
        // The smaller copies add a third.
        let bytes_of_texels = |texels: usize| texels * size_of::<Texel>() * 4 / 3;
        let affordable = (sink.room() / PARTS_OF_ROOM) as usize / bytes_of_texels(3) * 3;
        let mut texels_left = affordable.min(MOST_TEXELS);
        let mut kept_bytes = 0;
        let mut pixels_so_far = 0;
        for (images_left, (key, image)) in (1..=self.0.len()).rev().zip(&self.0) {
            let mut read = || -> Result<Bitmap> {
                let bytes = bytes_of(key, sink)?;
                let mut admit = |pixels: usize, held: usize| {
                    let was_awaited = pixels_so_far >= FEWEST_AWAITED_PIXELS;
                    pixels_so_far += pixels;
                    if !was_awaited && pixels_so_far >= FEWEST_AWAITED_PIXELS {
                        sink.preview_so_far();
                    }
                    sink.check_bytes(kept_bytes + bytes.len() + held)
                };
                let most_texels = (texels_left / images_left).min(MOST_TEXELS_AN_IMAGE);
                let decoded =
                    guarded(|| decode(&bytes, Allowance { most_texels, admit: &mut admit }));
                decoded.unwrap_or_else(|| Err(Error::new("it is broken")))
            };
            let outcome = read();
            if let Err(error) = &outcome {
                let cause =
                    format!("the image {}: {}", quoted(name_of(key).as_bytes()), error.reason());
                sink.warn(Error::new(cause).hint("drawing without it"));
            }
            let texels = outcome.as_ref().map_or(0, |bitmap| bitmap.texels.len());
            texels_left = texels_left.saturating_sub(texels);
            kept_bytes += bytes_of_texels(texels);
            image.settle(outcome.ok());
        }
        sink.geometry.add_weight(kept_bytes as u64);
    }
}

impl Images<String> {
    /// Decodes images that are known by the names of their files.
    pub fn read_files(self, sink: &mut Sink) {
        self.read(sink, String::clone, |name, sink| file_bytes(name, sink).map(Cow::Owned));
    }
}

/// Returns the bytes of a file beside the input. A path is often that of its author's machine, so
/// the file is looked for by its last name too.
pub fn file_bytes(name: &str, sink: &Sink) -> Result<Vec<u8>> {
    let last_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let path = sink.neighbour(name).or_else(|error| sink.neighbour(last_name).or(Err(error)))?;
    sink.check_bytes(path.metadata()?.len() as usize)?;
    Ok(std::fs::read(path)?)
}
