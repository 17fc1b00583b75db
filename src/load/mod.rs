//! Loading a source as a scene. This module picks the reader, resolves included files, and
//! publishes the scene as it grows. A file and a stream differ only in how often it is published.

mod builder;
mod loader;
mod log;
mod options;
mod partial;
mod series;
#[cfg(test)]
mod tests;
pub mod watch;

pub use builder::SceneBuilder;
pub use loader::{load, load_from};
pub use log::{Entry, Log};
pub use options::LoadOptions;
pub use partial::PartialScene;
pub use series::{Inputs, Series, Step, nearest_in_time, usual_step};

use crate::error::Result;
use crate::input::source::Source;
use crate::scene::Scene;
use std::io::Read;
use std::path::Path;

impl Scene {
    /// Reads a file in any format that the program reads.
    ///
    /// ```
    /// let error = wirefly::Scene::open("no-such-file.stl").unwrap_err();
    /// assert!(error.to_string().starts_with("no-such-file.stl: "));
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let scene = PartialScene::default();
        load(&Source::File(path.as_ref().into()), &LoadOptions::default(), &scene)?;
        Ok(scene.snapshot())
    }

    /// Reads to the end of `reader`, and tells the format from the content. `name` is for errors.
    ///
    /// ```
    /// let world = "point 0 0 0\nlien 0 0 0 1 1 1\n";
    /// let error = wirefly::Scene::read("typed", world.as_bytes()).unwrap_err();
    /// assert!(error.to_string().starts_with("typed:2: "));
    /// ```
    pub fn read(name: &str, reader: impl Read) -> Result<Self> {
        let scene = PartialScene::default();
        load_from(reader, &Source::Named(name.into()), &LoadOptions::default(), &scene)?;
        Ok(scene.snapshot())
    }
}

#[cfg(fuzzing)]
impl Scene {
    /// Reads bytes in the named format. It is only for the fuzz targets, which each test one
    /// format.
    pub fn read_as(format: &str, bytes: &[u8]) -> Result<Self> {
        /// The budget is small, since a few valid bytes can ask for a grid that takes many seconds
        /// to build.
        const FUZZED_MIB: u64 = 16;
        let format = crate::formats::Format::named(format).expect("a target names a format");
        let options = LoadOptions {
            format: Some(format),
            max_memory: Some(FUZZED_MIB),
            ..LoadOptions::default()
        };
        let scene = PartialScene::default();
        load_from(bytes, &Source::Named("input".into()), &options, &scene)?;
        Ok(scene.snapshot())
    }
}
