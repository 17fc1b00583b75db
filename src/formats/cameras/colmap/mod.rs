//! A COLMAP model: a folder with its lenses, its images and its points, as text or in binary.

mod binary;
mod records;
mod text;

use super::pose;
use crate::error::{Error, Result};
use crate::formats::steps::StepReader;
use crate::input::buffer::Input;
use crate::input::source::Source;
use crate::scene::{Camera, Field, FieldInfo, Location, Numbers};
use crate::sink::Sink;
use crate::text::excerpt;
use records::{Image, Point, Records};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

const LENSES: &str = "cameras";
const IMAGES: &str = "images";
const POINTS: &str = "points3D";

/// The places in a project's folder where its first model may be.
const FOLDERS: [&str; 4] = ["", "0", "sparse", "sparse/0"];

const LONGEST_NAME: usize = 120;

struct Model {
    folder: PathBuf,
    extension: &'static str,
}

impl Model {
    /// Finds the model that is in a folder, or that a file belongs to.
    fn at(path: &Path) -> Option<Self> {
        let is_a_member = |stem: &str| path.file_stem().is_some_and(|own| own == stem);
        let folders = match path.is_dir() {
            true => FOLDERS.map(|inner| path.join(inner)).into(),
            false if [LENSES, IMAGES, POINTS].into_iter().any(is_a_member) => {
                vec![path.parent()?.into()]
            }
            false => Vec::new(),
        };
        let is_meant = |extension: &&str| {
            path.is_dir() || path.extension().is_some_and(|own| own == *extension)
        };
        let in_folder = |folder: PathBuf| {
            let extensions = ["bin", "txt"].into_iter().filter(is_meant);
            extensions.map(move |extension| Self { folder: folder.clone(), extension })
        };
        let is_there = |model: &Self| [LENSES, IMAGES].iter().all(|it| model.file(it).is_file());
        folders.into_iter().flat_map(in_folder).find(is_there)
    }

    fn file(&self, stem: &str) -> PathBuf {
        self.folder.join(stem).with_extension(self.extension)
    }

    /// Hands one of the files to `read`. An error names that file.
    fn read_file<'a>(
        &self,
        stem: &str,
        sink: &mut Sink<'a>,
        read: impl FnOnce(&mut dyn Records, &mut Input<'a>, &mut Sink<'a>) -> Result<()>,
    ) -> Result<()> {
        let path = self.file(stem);
        let is_binary = self.extension == "bin";
        let records: &mut dyn Records =
            if is_binary { &mut binary::Binary::default() } else { &mut text::Text };
        let outcome =
            sink.open(&path, is_binary).and_then(|mut input| read(records, &mut input, sink));
        outcome.map_err(|error| error.in_source(&Source::File(path).name()))
    }

    fn read_cameras(&self, sink: &mut Sink) -> Result<()> {
        let mut half_sizes = FxHashMap::default();
        self.read_file(LENSES, sink, |records, input, sink| {
            while let Some(lens) = records.lens(input)? {
                half_sizes.insert(lens.id, pose::half_size(lens.sides, lens.focal_length));
                pose::check_room(half_sizes.len(), sink)?;
            }
            Ok(())
        })?;

        let mut cameras = Vec::new();
        self.read_file(IMAGES, sink, |records, input, sink| {
            while let Some(Image { id, quaternion, translation, lens, name }) =
                records.image(input)?
            {
                // The file's pose takes the world to the camera's own space.
                let axes = pose::rotation_of(quaternion).transpose();
                cameras.push(Camera {
                    position: -(axes * translation),
                    axes,
                    half_size: half_sizes.get(&lens).copied().unwrap_or(Camera::USUAL_HALF_SIZE),
                    number: id as usize,
                    name: Some(excerpt(&name, LONGEST_NAME).into()),
                });
                pose::check_room(cameras.len(), sink)?;
            }
            Ok(())
        })?;
        cameras.sort_by(|a, b| {
            let [a, b] = [a, b].map(|camera| camera.name.as_deref().unwrap_or_default());
            alphanumeric_sort::compare_str(a, b)
        });
        pose::add_all(cameras, sink)
    }

    fn read_points(&self, sink: &mut Sink) -> Result<()> {
        let field =
            |name: &[u8]| Field::new(FieldInfo::new(name, Location::Points), Vec::<f32>::new());
        let columns = [field(b"error"), field(b"views")];
        self.read_file(POINTS, sink, |records, input, sink| {
            while let Some(Point { position, color, error, views }) = records.point(input)? {
                let numbers = Numbers { columns: &columns, values: &[error, views as f64] };
                sink.point_with(position, Some(color.into()), numbers)?;
            }
            Ok(())
        })
    }
}

impl StepReader for Model {
    fn times(&self) -> &[f64] {
        &[]
    }

    fn read(&self, _: usize, sink: &mut Sink) -> Result<()> {
        if self.file(POINTS).exists() {
            sink.object("points".into(), |sink| self.read_points(sink))?;
        }
        sink.object("cameras".into(), |sink| self.read_cameras(sink))
    }
}

pub fn claims(path: &Path) -> bool {
    Model::at(path).is_some()
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    Ok(Box::new(Model::at(path).ok_or_else(|| Error::new("there is no COLMAP model in it"))?))
}
