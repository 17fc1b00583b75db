//! The folders of a case: its times, its processors and its regions.

use super::fields::names_in;
use super::poly_mesh::file_in;
use crate::error::{Error, Result};
use crate::input::decode;
use crate::input::source::Source;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A time whose files have been still for this long is taken as it is.
const PATIENCE: Duration = Duration::from_secs(10);
/// The end of a file is looked for in this many bytes.
const TAIL_BYTES: usize = 16;

/// The whole case, or all its processors.
pub struct Layout {
    /// The folders that each have a `constant` and the times.
    pub roots: Vec<PathBuf>,
    /// Each time, with the name of its folder, in rising order.
    pub times: Vec<(f64, String)>,
    /// The folder of each region. The usual one has no name.
    pub regions: Vec<String>,
}

fn names_of_folders(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let folders =
        entries.filter(|it| it.file_type().is_ok_and(|it| it.is_dir()) || it.path().is_dir());
    let mut names =
        Vec::from_iter(folders.filter_map(|entry| entry.file_name().into_string().ok()));
    names.sort();
    names
}

pub fn is_a_case(folder: &Path) -> bool {
    let signs = ["constant/polyMesh", "processor0/constant", "system/controlDict"];
    signs.iter().any(|sign| folder.join(sign).exists())
}

/// Returns the forms in which a case has a mesh: whole, decomposed, or both.
pub fn layouts(case: &Path) -> Result<Vec<Layout>> {
    let folders = names_of_folders(case);
    let numbers = folders.iter().filter_map(|name| name.strip_prefix("processor")?.parse().ok());
    let last = numbers.max().filter(|last: &usize| *last < 2 * folders.len());
    let processors = last.into_iter().flat_map(|last| 0..=last);
    let processors = processors.map(|number| case.join(format!("processor{number}"))).collect();
    let layouts =
        Vec::from_iter([vec![case.into()], processors].into_iter().filter_map(Layout::of));
    let is_collated = folders.iter().any(|name| name.starts_with("processors"));
    match layouts.iter().map(|layout| layout.times.len()).max() {
        None | Some(0 | 1) if is_collated => {
            let error = Error::new("this case's results are collated, and that is not read");
            Err(error.hint("put them together with reconstructPar"))
        }
        None => {
            Err(Error::new("this OpenFOAM case has no mesh").hint("run blockMesh, or its Allrun"))
        }
        Some(_) => Ok(layouts),
    }
}

impl Layout {
    fn of(roots: Vec<PathBuf>) -> Option<Self> {
        let first = roots.first()?;
        let timed =
            |name: String| Some((name.parse().ok().filter(|it: &f64| it.is_finite())?, name));
        let mut times = Vec::from_iter(names_of_folders(first).into_iter().filter_map(timed));
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        times.dedup_by_key(|(time, _)| *time);
        let constant = first.join("constant");
        let has_a_mesh = |region: &String| {
            let mesh = constant.join(region).join("polyMesh");
            ["points", "faces", "owner"].iter().any(|name| file_in(&mesh, name).is_file())
        };
        let mut regions =
            Vec::from_iter(names_of_folders(&constant).into_iter().filter(has_a_mesh));
        // Beside regions, the usual mesh is the one that they were split from.
        if regions.is_empty() {
            regions.push(Some(String::new()).filter(has_a_mesh)?);
        }
        let mut layout = Self { roots, times, regions };
        if layout.is_writing_its_last_time() {
            layout.times.pop();
        }
        Some(layout)
    }

    /// Returns the folder that each root has for a region at a time, or in `constant`.
    pub fn folders(&self, time: &str, region: &str) -> Vec<PathBuf> {
        self.roots.iter().map(|root| root.join(time).join(region)).collect()
    }

    /// Returns the name of the last folder, up to a time, that has this file of the mesh.
    pub fn instance_of(&self, file: &str, region: &str, time: f64) -> &str {
        let has_it = |name: &&String| {
            file_in(&self.roots[0].join(name).join(region).join("polyMesh"), file).is_file()
        };
        let so_far = self.times.iter().rev().filter(|(own, _)| *own <= time);
        so_far.map(|(_, name)| name).find(has_it).map_or("constant", |name| name)
    }

    /// Returns whether the last time is new, and lacks a field that the one before has or the end of
    /// a file. The first time is the user's, and may have anything.
    fn is_writing_its_last_time(&self) -> bool {
        let [earlier @ .., (_, before), (_, last)] = &self.times[..] else { return false };
        let is_new = |path: &Path| {
            let age = path.metadata().and_then(|it| it.modified()).map(|time| time.elapsed());
            age.is_ok_and(|age| age.is_err() || age.is_ok_and(|age| age < PATIENCE))
        };
        self.regions.iter().any(|region| {
            let folders = self.folders(last, region);
            let mut names = names_in(&folders[0]);
            let files = |names: &[String]| {
                Vec::from_iter(
                    folders.iter().flat_map(|it| names.iter().map(|name| file_in(it, name))),
                )
            };
            if !folders.iter().chain(&files(&names)).any(|path| is_new(path)) {
                return false;
            }
            if !earlier.is_empty() {
                names.extend(names_in(&self.roots[0].join(before).join(region)));
            }
            let has_a_mesh = folders[0].join("polyMesh").is_dir();
            names.is_empty() && !has_a_mesh || !files(&names).iter().all(|file| is_finished(file))
        })
    }
}

/// Returns whether a file ends in the comment that OpenFOAM closes it with, or as a dictionary does.
fn is_finished(path: &Path) -> bool {
    let tail = || -> Result<Vec<u8>> {
        let mut file = std::fs::File::open(path)?;
        let mut tail = Vec::new();
        if path.extension().is_some_and(|extension| extension == "gz") {
            let progress = Default::default();
            let mut input = decode::open(Source::File(path.into()).open()?, &progress)?;
            while input.read_more()? {
                input.consume(input.buffered().len().saturating_sub(TAIL_BYTES));
            }
            tail.extend(input.buffered());
        } else {
            file.seek(SeekFrom::End(-(TAIL_BYTES as i64)))?;
            file.read_to_end(&mut tail)?;
        }
        Ok(tail)
    };
    tail().is_ok_and(|tail| {
        let tail = tail.trim_ascii_end();
        tail.ends_with(b"** //") || tail.ends_with(b"\n}")
    })
}
