//! A series: files, a folder or a file's many times, as steps to page through.

use super::loader::{load, load_step};
use super::{LoadOptions, PartialScene};
use crate::error::{Error, Result};
use crate::formats::{self, Extension, Format, Role, SeriesFormat, StepReader};
use crate::input::decode;
use crate::input::source::{Source, check_plain};
use crate::scene::Scene;
use crate::survey::is_on_a_map;
use crate::text::abridged;
use indexmap::IndexMap;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const TIME_DIGITS: i32 = 9;
/// The extensions of files that name other files, each with the extensions of those pieces. The
/// pieces lie beside the whole, and are not steps of their own.
#[rustfmt::skip]
const WHOLES_AND_PIECES: [(&str, &[&str]); 7] = [
    ("pvtu", &["vtu"]), ("pvtp", &["vtp"]), ("pvts", &["vts"]), ("pvtr", &["vtr"]), ("pvti", &["vti"]),
    ("vtm", &["vtu", "vtp", "vts", "vtr", "vti"]), ("gltf", &["bin"]),
];

/// Everything that is to be read.
pub struct Inputs {
    /// The sources of one scene. They are not used if there is a series.
    pub sources: Vec<Source>,
    pub series: Option<Series>,
    /// The file that `--compare` names.
    pub reference: Option<Source>,
    pub options: LoadOptions,
}

/// One step, which is a whole file or one time in a file. Two are equal if they are the same step,
/// even if its file has been opened again between them.
#[derive(Clone)]
pub struct Step {
    pub path: PathBuf,
    within: Option<Within>,
    /// Whether the step is the first of several files that a folder holds.
    leads_a_folder: bool,
    /// The steps that are shown side by side, if this one stands for several inputs.
    together: Option<Arc<[(String, Step)]>>,
}

/// A step's place in a file or a folder that holds many.
#[derive(Clone)]
struct Within {
    format: &'static SeriesFormat,
    reader: Arc<dyn StepReader>,
    place: usize,
}

impl Step {
    fn of_file(path: PathBuf) -> Self {
        Self { path, within: None, leads_a_folder: false, together: None }
    }

    pub fn source(&self) -> Source {
        Source::File(self.path.clone())
    }

    /// Returns the time that the step's file states.
    pub fn time(&self) -> Option<f64> {
        self.within.as_ref().map(|within| within.reader.times()[within.place])
    }

    /// Returns the step's time, and the name of a file that is one step. Such a file may state a
    /// time of its own, which is known once it has been `read`.
    pub fn name(&self, read: Option<&Scene>) -> String {
        let time = self.time().or(read.and_then(|scene| scene.time));
        let time = time.map(|time| format!("t={}", abridged(time, time.abs(), TIME_DIGITS)));
        let file = self.within.is_none().then(|| self.source().short_name());
        Vec::from_iter(time.into_iter().chain(file)).join(" ")
    }

    /// Returns whether the step is of a solver's own results, which open on their last.
    pub fn is_of_a_solver(&self) -> bool {
        self.within.as_ref().is_some_and(|within| within.format.role != Role::Index)
    }

    /// Returns whether the step is one of many in its file, which then changes with each new one.
    pub fn shares_its_file(&self) -> bool {
        self.within.is_some()
    }

    pub fn load(&self, options: &LoadOptions, partial: &PartialScene) -> Result<Scene> {
        if let Some(together) = &self.together {
            let load = |(name, step): &(String, Self)| {
                let own = PartialScene::default();
                let scene = step.load(options, &own);
                own.neighbours().into_iter().for_each(|path| partial.add_neighbour(path));
                scene
                    .map(|it| Scene { root: Arc::new(it.root.renamed(name.as_str().into())), ..it })
            };
            let scenes = together.iter().map(load).collect::<Result<_>>()?;
            return Ok(Scene { time: self.time(), ..Scene::combine(scenes) });
        }
        let source = self.source();
        match &self.within {
            Some(Within { format, reader, place }) => {
                load_step(format, |sink| reader.read(*place, sink), &source, options, partial)?;
            }
            None => {
                // A step may be read many times, which a FIFO cannot be.
                if !self.path.is_dir() {
                    check_plain(&self.path).map_err(|error| error.in_source(&source.name()))?;
                }
                load(&source, options, partial)?;
            }
        }
        let mut scene = partial.snapshot();
        scene.time = self.time().or(scene.time);
        if self.leads_a_folder && may_be_a_tile(&scene) {
            let extension = self.path.extension().unwrap_or_default().to_string_lossy();
            let extension = extension.replace(|it: char| !it.is_ascii_alphanumeric(), "?");
            scene.warnings.push(format!(
                "a folder's files are steps; to see tiles together, name them: FOLDER/*.{extension}"
            ));
        }
        Ok(scene)
    }

    fn identity(&self) -> (&Path, Option<u64>) {
        (&self.path, self.time().map(f64::to_bits))
    }
}

impl PartialEq for Step {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Step {}

impl Hash for Step {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.identity().hash(hasher);
    }
}

/// Returns the index of the step that is nearest to a time. Where each file states its own, they are
/// taken to be in order, and a few are read to find it.
pub fn nearest_in_time(steps: &[Step], wanted: f64, options: &LoadOptions) -> Result<usize> {
    let nearest = |times: Vec<(usize, f64)>| {
        let gap = |(_, time): &(usize, f64)| (time - wanted).abs();
        times.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).map(|(place, _)| place)
    };
    let listed = steps.iter().enumerate().map(|(place, step)| Some((place, step.time()?)));
    if let Some(place) = listed.collect::<Option<Vec<_>>>().and_then(nearest) {
        return Ok(place);
    }
    let options = options.for_fields(Vec::new());
    let mut left = Vec::from_iter(0..steps.len());
    let mut seen = Vec::new();
    while let Some(&place) = left.get(left.len() / 2) {
        match steps[place].load(&options, &PartialScene::default()).map(|scene| scene.time) {
            Ok(Some(time)) => {
                seen.push((place, time));
                left.retain(|other| if time < wanted { *other > place } else { *other < place });
            }
            Ok(None) if seen.is_empty() => break,
            Ok(None) | Err(_) => left.retain(|other| *other != place),
        }
    }
    nearest(seen)
        .ok_or_else(|| Error::new("the steps state no times").hint("give a step's number, from 1"))
}

/// The paths that the steps come from.
#[derive(Clone, Debug)]
pub struct Series {
    paths: Vec<PathBuf>,
    /// Whether the paths advance together, instead of one after another.
    is_side_by_side: bool,
}

impl Series {
    /// Returns the series that the paths make, if any. A lone path that holds steps is a series
    /// even if none was `asked_for`, and so are results that have none yet and are watched.
    pub fn of(paths: &[PathBuf], asked_for: bool, is_watched: bool) -> Option<Self> {
        let holds_steps = |path: &Path| {
            SeriesFormat::of(path).is_some_and(|format| match format.role {
                Role::Index => true,
                Role::Results if is_watched => true,
                _ => !(format.open)(path).is_ok_and(|reader| reader.times().is_empty()),
            })
        };
        let is_a_plain_folder = |path: &Path| {
            path.is_dir() && SeriesFormat::of(path).is_none_or(|format| format.role != Role::Mesh)
        };
        let is_one = matches!(paths, [only] if is_a_plain_folder(only) || holds_steps(only));
        (asked_for || is_one)
            .then(|| Self { paths: in_order_of_their_numbers(paths), is_side_by_side: false })
    }

    /// Returns the series in which several paths advance together, if any of them holds steps.
    pub fn side_by_side(paths: &[PathBuf], is_watched: bool) -> Option<Self> {
        let has_steps =
            |path: &PathBuf| Self::of(std::slice::from_ref(path), false, is_watched).is_some();
        paths.iter().any(has_steps).then(|| Self { paths: paths.into(), is_side_by_side: true })
    }

    /// Lists the steps as they are now. There may be none.
    pub fn steps(&self, options: &LoadOptions) -> Result<Vec<Step>> {
        let mut lists = Vec::new();
        for path in &self.paths {
            let named = |error: Error| error.in_source(&Source::File(path.clone()).name());
            lists.push(steps_in(path, options).map_err(named)?);
        }
        Ok(if self.is_side_by_side { self.zipped(&lists, options) } else { lists.concat() })
    }

    /// Returns the steps of the longest list, each beside the nearest in time from every other
    /// list. Where times are not stated, steps of the same number go together.
    fn zipped(&self, lists: &[Vec<Step>], options: &LoadOptions) -> Vec<Step> {
        let longest = lists.iter().rev().max_by_key(|list| list.len()).map_or(&[][..], |list| list);
        let together = |(place, leader): (usize, &Step)| {
            let nearest = |(path, list): (&PathBuf, &Vec<Step>)| {
                let gap = |step: &Step| Some((step.time()? - leader.time()?).abs());
                let timed = list.iter().filter_map(|step| Some((gap(step)?, step)));
                let by_time = timed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, step)| step);
                let step = by_time.or(list.get(place)).or(list.last())?;
                let source = Source::File(path.clone());
                let name = options.name_of(&source).unwrap_or_else(|| source.name());
                Some((name, Step { leads_a_folder: false, ..step.clone() }))
            };
            let all = self.paths.iter().zip(lists).filter_map(nearest);
            Step { together: Some(all.collect()), ..leader.clone() }
        };
        longest.iter().enumerate().map(together).collect()
    }

    /// Lists the steps as [`Self::steps`] does, but fails if there are none.
    pub fn some_steps(&self, options: &LoadOptions) -> Result<Vec<Step>> {
        let steps = Some(self.steps(options)?).filter(|steps| !steps.is_empty());
        steps.ok_or_else(|| Error::new("there is no geometry in it").in_source(&self.name()))
    }

    /// Returns the name that errors give to the series.
    pub fn name(&self) -> String {
        Source::File(self.paths[0].clone()).name()
    }
}

fn steps_in(path: &Path, options: &LoadOptions) -> Result<Vec<Step>> {
    if let Some(format) = SeriesFormat::of(path) {
        let reader: Arc<dyn StepReader> = (format.open)(path)?.into();
        if format.role != Role::Index && reader.times().is_empty() {
            return Ok(vec![Step::of_file(path.into())]);
        }
        let step = |place| Step {
            path: path.into(),
            within: Some(Within { format, reader: reader.clone(), place }),
            leads_a_folder: false,
            together: None,
        };
        Ok((0..reader.times().len()).map(step).collect())
    } else if path.is_dir() {
        let files = geometry_in(path, options)?;
        if let [only] = &files[..]
            && SeriesFormat::of(only).is_some()
        {
            return steps_in(only, options);
        }
        let mut steps = Vec::from_iter(files.into_iter().map(Step::of_file));
        if let [first, _, ..] = &mut steps[..] {
            first.leads_a_folder = true;
        }
        Ok(steps)
    } else {
        Ok(vec![Step::of_file(path.into())])
    }
}

/// Returns the number of the step that a series opens on, counted from 1.
pub fn usual_step(steps: &[Step]) -> usize {
    if steps.first().is_some_and(Step::is_of_a_solver) { steps.len() } else { 1 }
}

fn may_be_a_tile(scene: &Scene) -> bool {
    let parts = scene.loosely_at(0.0);
    scene.is_of_a_tiled_format() || parts.datasets.is_empty() && is_on_a_map(&parts.bounds)
}

fn format_of(path: &Path) -> Extension {
    Format::of_file(&path.file_name().unwrap_or_default().to_string_lossy())
}

/// Sorts paths by the numbers in their names. A shell lists `run10` before `run2`. Names that
/// differ in more than their numbers stay as they were given, as `before` and `after` should.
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

/// Lists the files by their extensions. Only if none has a known one does their content count,
/// since a solver's log passes for a table.
fn geometry_in(folder: &Path, options: &LoadOptions) -> Result<Vec<PathBuf>> {
    let mut known = Vec::new();
    let mut results = Vec::new();
    let mut unknown = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        match format_of(&path) {
            _ if entry.file_name().as_encoded_bytes().starts_with(b".") || !path.is_file() => {}
            Extension::Read(format) => match SeriesFormat::of_format(format) {
                Some((rank, series)) if series.role == Role::Results => {
                    results.extend((series.claims)(&path).then_some((rank, path)));
                }
                Some((_, series)) if series.role == Role::Index => {}
                _ => known.push(path),
            },
            Extension::Unknown => unknown.push(path),
            Extension::Refused(_) => {}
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
    // Results count only where there is no other geometry, and then only those of one format.
    let first = results.iter().map(|(rank, _)| *rank).min().filter(|_| known.is_empty());
    known
        .extend(results.into_iter().filter(|(rank, _)| Some(*rank) == first).map(|(_, path)| path));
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
