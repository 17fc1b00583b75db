//! A series: files, a folder or a collection's times, as steps to page through.

use super::{LoadOptions, PartialScene, load};
use crate::error::{Error, Result};
use crate::formats::{self, Extension, Format, collection_times};
use crate::input::decode::{self, read_text};
use crate::input::source::{Source, check_plain};
use crate::scene::Scene;
use crate::text::abridged;
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

const TIME_DIGITS: i32 = 9;
/// Files of these kinds name others, which lie beside them and are no steps of their own.
#[rustfmt::skip]
const WHOLES_AND_PIECES: [(&str, &[&str]); 7] = [
    ("pvtu", &["vtu"]), ("pvtp", &["vtp"]), ("pvts", &["vts"]), ("pvtr", &["vtr"]), ("pvti", &["vti"]),
    ("vtm", &["vtu", "vtp", "vts", "vtr", "vti"]), ("gltf", &["bin"]),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub path: PathBuf,
    /// Which of a collection's it is, as the bits of an `f64`.
    time: Option<u64>,
}

impl Step {
    pub fn source(&self) -> Source {
        Source::File(self.path.clone())
    }

    /// Its time, or its file's name.
    pub fn name(&self) -> String {
        match self.time.map(f64::from_bits) {
            Some(time) => format!("t={}", abridged(time, time.abs(), TIME_DIGITS)),
            None => self.source().short_name(),
        }
    }

    pub fn load(&self, options: &LoadOptions, partial: &PartialScene) -> Result<Scene> {
        // A step may be read many times, which a FIFO cannot be.
        check_plain(&self.path).map_err(|error| error.in_source(&self.source().name()))?;
        let mut options = options.clone();
        options.read.time = self.time.map(f64::from_bits);
        load(&self.source(), &options, partial).map(|()| partial.snapshot())
    }
}

/// The paths that the steps come from.
#[derive(Clone, Debug)]
pub struct Series(Vec<PathBuf>);

impl Series {
    /// A folder or a collection is one even if it was not `asked_for`, as long as it is alone.
    pub fn of(paths: &[PathBuf], asked_for: bool) -> Option<Self> {
        let is_one = matches!(paths, [only] if only.is_dir() || is_a_collection(only));
        (asked_for || is_one).then(|| Self(in_order_of_their_numbers(paths)))
    }

    /// As they are now. There may be none.
    pub fn steps(&self, options: &LoadOptions) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        for path in &self.0 {
            let source = Source::File(path.clone());
            let named = |error: Error| error.in_source(&source.name());
            if path.is_dir() {
                let files = geometry_in(path, options).map_err(named)?;
                steps.extend(files.into_iter().map(|path| Step { path, time: None }));
            } else if is_a_collection(path) {
                let times = collection_times(&read_text(&source)?).map_err(named)?;
                steps.extend(
                    times
                        .into_iter()
                        .map(|it| Step { path: path.clone(), time: Some(it.to_bits()) }),
                );
            } else {
                steps.push(Step { path: path.clone(), time: None });
            }
        }
        Ok(steps)
    }

    /// The place of step `number` among `count`. Fails if there is no such step.
    pub fn place_of(&self, number: usize, count: usize) -> Result<usize> {
        let cause = match count {
            0 => "there is no geometry in it".into(),
            _ if number > count => format!("there is no step {number}; the last is {count}"),
            _ => return Ok(number - 1),
        };
        Err(Error::new(cause).in_source(&Source::File(self.0[0].clone()).name()))
    }
}

fn format_of(path: &Path) -> Extension {
    Format::of_file(&path.file_name().unwrap_or_default().to_string_lossy())
}

fn is_a_collection(path: &Path) -> bool {
    matches!(format_of(path), Extension::Read(format) if format.name() == "pvd") && path.is_file()
}

/// A shell lists `run10` before `run2`. Names that differ in more than their numbers stay as they were
/// given, as `before` and `after` should.
fn in_order_of_their_numbers(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut alike: IndexMap<String, Vec<PathBuf>> = IndexMap::new();
    for path in paths {
        let without_numbers = path.to_string_lossy().replace(|it: char| it.is_ascii_digit(), "");
        alike.entry(without_numbers).or_default().push(path.clone());
    }
    alike.values_mut().for_each(|paths| sort_naturally(paths));
    alike.into_values().flatten().collect()
}

fn sort_naturally(paths: &mut [PathBuf]) {
    paths.sort_by(|a, b| alphanumeric_sort::compare_str(a.to_string_lossy(), b.to_string_lossy()));
}

/// By their extensions. Only if none has a known one does their content count, since a solver's log
/// passes for a table.
fn geometry_in(folder: &Path, options: &LoadOptions) -> Result<Vec<PathBuf>> {
    let mut known = Vec::new();
    let mut unknown = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        match format_of(&path) {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") || !path.is_file() => {}
            Extension::Read(_) if !is_a_collection(&path) => known.push(path),
            Extension::Unknown => unknown.push(path),
            Extension::Read(_) | Extension::Refused(_) => {}
        }
    }
    let is_among = |path: &Path, kinds: &[&str]| {
        path.extension().is_some_and(|own| kinds.iter().any(|kind| own.eq_ignore_ascii_case(kind)))
    };
    for (whole, pieces) in WHOLES_AND_PIECES {
        if known.iter().any(|path| is_among(path, &[whole])) {
            known.retain(|path| !is_among(path, pieces));
        }
    }
    if known.is_empty() {
        known.extend(unknown.into_iter().filter(|path| looks_like_geometry(path, options)));
    }
    sort_naturally(&mut known);
    Ok(known)
}

fn looks_like_geometry(path: &Path, options: &LoadOptions) -> bool {
    let bytes_read = Default::default();
    let detect = || {
        let mut input = decode::open(Source::File(path.into()).open()?, &bytes_read)?;
        formats::detect(&mut input, Extension::Unknown, &options.read)
    };
    options.format.is_some() || detect().is_ok()
}
