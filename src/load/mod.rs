//! Bytes in, scene changes out. Each format has a `read` that takes an [`Input`] and fills an
//! [`Output`]; a file and a stream differ only in how often those changes are published.

pub mod output;
mod stage;

pub use crate::error::Error;
pub use crate::formats::las::is_guarded_panic;
pub use crate::formats::table::Decimal;
pub use crate::input::decode::read_text;
pub use crate::input::source::{DEMOS, Source};
pub use stage::Stage;

use crate::error::Result;
use crate::formats::{detect, gltf, las, obj, off, pcd, ply, stl, table};
use crate::input::buffer::Input;
use crate::scene::Scene;
use crate::space::Vec3;
use crate::text::named;
use crate::world;
use output::Output;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    World,
    Obj,
    Stl,
    Ply,
    Off,
    Gltf,
    Glb,
    Pcd,
    Las,
    Laz,
    Table,
}
// The names are the extensions too.
named!(Format {
    "world" => World, "obj" => Obj, "stl" => Stl, "ply" => Ply, "off" => Off, "gltf" => Gltf,
    "glb" => Glb, "pcd" => Pcd, "las" => Las, "laz" => Laz,
    "table" => Table, "xyz" => Table, "csv" => Table, "tsv" => Table, "pts" => Table,
});

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    pub format: Option<Format>,
    /// A table's x, y and perhaps z, by name or by number from 1.
    pub columns: Vec<String>,
    pub connect: bool,
    pub decimal: Option<Decimal>,
    /// In MiB.
    pub max_memory: Option<u64>,
}

/// Reads a source to its end. What it holds, and any warnings, are left on `stage`.
pub fn load(source: &Source, options: &LoadOptions, stage: &Stage) -> Result<()> {
    Output::new(source, options, stage, Arc::default()).read(source.open())
}

fn read_any(mut input: Input, output: &mut Output) -> Result<()> {
    let format = match output.options.format {
        Some(format) => format,
        None => detect::format(&mut input, output.source.extension(), output.options)?,
    };
    output.begin(format);
    if matches!(format, Format::Stl | Format::Pcd | Format::Las | Format::Laz | Format::Table) {
        output.hints.up = Some(Vec3::z());
    }
    match format {
        Format::World => world::read(&mut input, output),
        Format::Obj => obj::read(&mut input, output),
        Format::Stl => stl::read(&mut input, output),
        Format::Ply => ply::read(&mut input, output),
        Format::Off => off::read(&mut input, output),
        Format::Gltf | Format::Glb => gltf::read(&mut input, output),
        Format::Pcd => pcd::read(&mut input, output),
        Format::Las | Format::Laz => las::read(&mut input, output),
        Format::Table => table::read(&mut input, output),
    }?;
    if input.ended_abruptly() {
        output.warn("the compressed data is cut short; showing what is whole");
    }
    output.finish()
}

impl Scene {
    /// Reads a file in any format that the program reads.
    ///
    /// ```
    /// let error = wirefly::Scene::open("no-such-file.stl").unwrap_err();
    /// assert!(error.to_string().starts_with("no-such-file.stl: "));
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let stage = Stage::default();
        load(&Source::File(path.as_ref().into()), &LoadOptions::default(), &stage)?;
        Ok(stage.snapshot())
    }

    /// Reads to the end of `reader`, and tells the format from the content. `name` is for errors.
    ///
    /// ```
    /// let world = "point 0 0 0\nlien 0 0 0 1 1 1\n";
    /// let error = wirefly::Scene::read("typed", world.as_bytes()).unwrap_err();
    /// assert!(error.to_string().starts_with("typed:2: "));
    /// ```
    pub fn read(name: &str, reader: impl Read) -> Result<Self> {
        let (source, stage, options) =
            (Source::Named(name.into()), Stage::default(), LoadOptions::default());
        Output::new(&source, &options, &stage, Arc::default()).read(Ok(Box::new(reader)))?;
        Ok(stage.snapshot())
    }
}
