//! From a source to a scene: picks the reader, resolves included files, and publishes the scene as
//! it grows. A file and a stream differ only in how often it is published.

mod builder;
mod loader;
mod log;
mod partial;
mod series;
#[cfg(test)]
mod tests;

pub use builder::SceneBuilder;
pub use log::{Entry, Log};
pub use partial::PartialScene;
pub use series::{Series, Step};

use crate::error::Result;
use crate::formats::Format;
use crate::input::source::Source;
use crate::scene::Scene;
use crate::sink::ReadOptions;
use loader::Loader;
use std::cell::RefCell;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    pub format: Option<&'static Format>,
    /// In MiB.
    pub max_memory: Option<u64>,
    pub read: ReadOptions,
    pub log: Log,
    /// Whether a scene that is watched is to have previews.
    pub previews: bool,
}

/// All that is to be read.
pub struct Inputs {
    /// The sources of one scene. They are not used if there is a series.
    pub sources: Vec<Source>,
    pub series: Option<Series>,
    /// From 1.
    pub first_step: Option<usize>,
    /// The file that `--compare` names.
    pub reference: Option<Source>,
    pub options: LoadOptions,
}

/// Reads a source to its end. What it holds, and any warnings, are left in `scene`.
pub fn load(source: &Source, options: &LoadOptions, scene: &PartialScene) -> Result<()> {
    let loader = Loader { source, options, scene, includes: &RefCell::default() };
    loader.load().inspect_err(|error| options.log.add(Entry::Failure(error.clone())))
}

/// Like [`load`], for a source that the caller has opened. A failure is the caller's to log.
pub fn load_from(
    reader: impl Read,
    source: &Source,
    options: &LoadOptions,
    scene: &PartialScene,
) -> Result<()> {
    Loader { source, options, scene, includes: &RefCell::default() }.load_from(Box::new(reader))
}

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
    /// For the fuzz targets alone, which are each for one format.
    pub fn read_as(format: &str, bytes: &[u8]) -> Result<Self> {
        /// A few bytes may rightly ask for a grid that takes many seconds to build.
        const FUZZED_MIB: u64 = 16;
        let format = Format::named(format).expect("a target names a format");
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
