//! Running a format's reader on one input, and on the files that it includes.

use super::partial::Opened;
use super::{Entry, LoadOptions, PartialScene};
use crate::error::{Error, Result};
use crate::formats::{self, Format, SeriesFormat, Up};
use crate::input::buffer::Input;
use crate::input::compression::OtherBytes;
use crate::input::decode;
use crate::input::expansion::Expansion;
use crate::input::seekable::Seekable;
use crate::input::source::{Source, check_plain};
use crate::limits::{self, Budget, INCLUDE_DEPTH, Weight};
use crate::scene::{CoarseGrid, Focus, Group, GroupBuilder, Hints, InputInfo, Scene};
use crate::sink::{Extent, Host, ReadOptions, Sink, cut_short};
use crate::text::quoted;
use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Reads a source to its end. Its geometry, and any warnings, are left in `scene`.
pub fn load(source: &Source, options: &LoadOptions, scene: &PartialScene) -> Result<()> {
    let loader = Loader::new(source, options, scene);
    loader.load().inspect_err(|error| options.log.add(Entry::Failure(error.clone())))
}

/// Reads as [`load`] does, from a source that the caller has opened. The caller must log a failure.
pub fn load_from(
    reader: impl Read,
    source: &Source,
    options: &LoadOptions,
    scene: &PartialScene,
) -> Result<()> {
    Loader::new(source, options, scene).load_from(Box::new(reader))
}

/// Reads as [`load`] does, from one step of a series that is open.
pub fn load_step(
    format: &SeriesFormat,
    read: impl FnOnce(&mut Sink) -> Result<()>,
    source: &Source,
    options: &LoadOptions,
    scene: &PartialScene,
) -> Result<()> {
    let loader = Loader::new(source, options, scene);
    let outcome = loader.fill(format.name, format.up, false, read);
    let outcome = outcome.map_err(|error| loader.named(error));
    outcome.inspect_err(|error| options.log.add(Entry::Failure(error.clone())))
}

/// The files that one input has included, shared with those files' own loaders.
#[derive(Default)]
struct Includes {
    /// The result for each file that has been read. Failures are kept too, or files that each name
    /// the next twice would take for ever to fail.
    finished: HashMap<PathBuf, Result<Arc<Group>>>,
    /// The files that wait for one that they include, outermost first. Standard input has no path.
    waiting: Vec<Option<PathBuf>>,
    /// The levels of nesting that the waiting files are in, together.
    depth: usize,
    bytes: u64,
    /// The last grid among them that is read at a coarser step.
    coarse_grid: Option<CoarseGrid>,
}

struct Loader<'a> {
    source: &'a Source,
    options: &'a LoadOptions,
    scene: &'a PartialScene,
    includes: Rc<RefCell<Includes>>,
    expansion: Arc<Expansion>,
}

impl<'a> Loader<'a> {
    fn new(source: &'a Source, options: &'a LoadOptions, scene: &'a PartialScene) -> Self {
        let expansion = Arc::new(Expansion::new(options.max_memory));
        Self { source, options, scene, includes: Rc::default(), expansion }
    }

    /// Opens the source and reads it to its end.
    fn load(&self) -> Result<()> {
        // A series that is no format of files, such as a case's folder, has no bytes to read.
        let is_overridden = self.options.format.is_some() || !self.options.read.columns.is_empty();
        if let Some(path) = self.source.path().filter(|path| !is_overridden || path.is_dir())
            && let Some(series) =
                SeriesFormat::of(path).filter(|it| Format::named(it.name).is_none())
        {
            let read = |sink: &mut Sink| formats::read_last_time(&*(series.open)(path)?, sink);
            return self.fill(series.name, series.up, false, read).map_err(|it| self.named(it));
        }
        let reader = self.source.open().map_err(|error| self.named(error))?;
        self.load_from(reader)
    }

    fn load_from(&self, reader: Box<dyn Read + '_>) -> Result<()> {
        self.read(reader).map_err(|error| self.named(error))
    }

    fn read(&self, reader: Box<dyn Read + '_>) -> Result<()> {
        let mut input = decode::open_within(reader, self.scene.progress(), &self.expansion)?;
        let format = match self.options.format {
            Some(format) => format,
            None => {
                let by_extension = Format::of_file(&self.source.short_name());
                formats::detect(&mut input, by_extension, &self.options.read)?
            }
        };
        let is_live = self.scene.is_live() && format.streams;
        self.fill(format.name(), format.up, is_live, |sink| {
            (format.read)(&mut input, sink)?;
            if input.ended_abruptly() {
                sink.warn(cut_short("the compressed data is cut short"));
            } else if input.ended_early() {
                sink.warn(Error::new(OtherBytes.to_string()).hint("they are left out"));
            }
            Ok(())
        })
    }

    /// Hands a sink to `read`, and publishes what that puts in it.
    fn fill(
        &self,
        format: &'static str,
        up: Up,
        is_live: bool,
        read: impl FnOnce(&mut Sink) -> Result<()>,
    ) -> Result<()> {
        let budget = Budget::new(self.options.max_memory, is_live);
        self.scene.begin(Opened {
            name: self
                .options
                .name_of(self.source)
                .unwrap_or_else(|| self.source.short_name())
                .into(),
            format,
            input: InputInfo { source: self.name(), budget },
        });

        let mut sink = Sink::new(self, &self.options.read, budget, is_live);
        sink.hints.up = up.vector();
        read(&mut sink)?;
        sink.hints.coarse_grid = sink.hints.coarse_grid.or(self.includes.borrow().coarse_grid);
        sink.finish()?;
        self.scene.why_empty().map_or(Ok(()), Err)
    }

    fn name(&self) -> String {
        self.options.name_of(self.source).unwrap_or_else(|| self.source.name())
    }

    fn named(&self, error: Error) -> Error {
        error.in_source(&self.name())
    }

    fn load_included(&self, path: PathBuf) -> Result<Arc<Group>> {
        let scene = PartialScene::default();
        let options = LoadOptions {
            max_memory: self.options.max_memory,
            log: self.options.log.clone(),
            read: ReadOptions {
                only_fields: self.options.read.only_fields.clone(),
                skips_textures: self.options.read.skips_textures,
                // The file may be placed elsewhere, so sights would keep the wrong points.
                focus: Focus { sights: Vec::new(), ..self.options.read.focus.clone() },
                is_withdrawn: self.options.read.is_withdrawn.clone(),
                ..ReadOptions::default()
            },
            ..LoadOptions::default()
        };
        let source = Source::File(path);
        let loader = Loader {
            source: &source,
            options: &options,
            scene: &scene,
            includes: self.includes.clone(),
            expansion: self.expansion.clone(),
        };
        let result = loader.load();
        // The files are noted even after a failure, since mending one should reload a watched file.
        for path in scene.neighbours() {
            self.scene.add_neighbour(path);
        }
        result?;
        for warning in scene.warnings() {
            self.scene.add_warning(warning);
        }
        let Scene { root, time, hints, .. } = scene.snapshot();
        self.includes.borrow_mut().coarse_grid = hints.coarse_grid;
        time.into_iter().for_each(|time| self.note_time(time));
        Ok(root)
    }
}

impl Host for Loader<'_> {
    fn warn(&self, warning: Error) {
        let warning = self.named(warning);
        self.options.log.add(Entry::Warning(warning.clone()));
        self.scene.add_warning(warning);
    }

    fn skip(&self, error: Error) {
        let error = self.named(error);
        self.options.log.add(Entry::Skipped(error.clone()));
        self.scene.add_skipped(error);
    }

    fn publish(&self, changes: GroupBuilder, hints: &Hints) -> Weight {
        self.scene.apply(changes, hints)
    }

    fn note_time(&self, time: f64) {
        self.scene.note_time(time);
    }

    fn has_object(&self, name: &str) -> bool {
        self.scene.has_object(name)
    }

    fn neighbour(&self, name: &str) -> Result<PathBuf> {
        let path = self.source.neighbour(name);
        self.scene.add_neighbour(path.clone());
        check_plain(&path)?;
        Ok(path)
    }

    fn source(&self) -> &Source {
        self.source
    }

    fn watch(&self, path: &Path) {
        self.scene.add_neighbour(path.into());
    }

    fn open(&self, path: &Path, is_raw: bool) -> Result<Input<'_>> {
        self.watch(path);
        check_plain(path)?;
        let open = if is_raw { decode::open_raw } else { decode::open_within };
        open(Source::File(path.into()).open()?, self.scene.progress(), &self.expansion)
    }

    fn include(&self, name: &str, depth: usize) -> Result<Arc<Group>> {
        let path = self.neighbour(name)?;
        let identity = path.canonicalize()?;
        let own_identity = self.source.path().and_then(|own| own.canonicalize().ok());

        let mut includes = self.includes.borrow_mut();
        if let Some(outcome) = includes.finished.get(&identity) {
            return outcome.clone();
        }
        if includes.waiting.iter().chain([&own_identity]).flatten().any(|open| *open == identity) {
            let name = quoted(name.as_bytes());
            return Err(Error::new(format!(
                "{name} includes itself, directly or through other files"
            )));
        }
        if includes.waiting.len() >= INCLUDE_DEPTH {
            let what = format!("{INCLUDE_DEPTH} files included one inside another");
            return Err(limits::exceeded(what));
        }
        limits::check_nesting(includes.depth + depth)?;
        includes.depth += depth;
        includes.waiting.push(own_identity);
        drop(includes);

        let result = self.load_included(path);

        let mut includes = self.includes.borrow_mut();
        includes.waiting.pop();
        includes.depth -= depth;
        includes.bytes += result.as_ref().map_or(0, |group| group.weight.bytes);
        // A live stream may name the file again once it has been mended.
        if result.is_ok() || !self.scene.is_live() {
            includes.finished.insert(identity, result.clone());
        }
        result
    }

    fn expansion(&self) -> &Expansion {
        &self.expansion
    }

    fn note_read(&self, bytes: usize) {
        self.scene.progress().fetch_add(bytes as u64, Relaxed);
        self.expansion.note_read(bytes);
    }

    fn bytes_read(&self) -> u64 {
        self.scene.bytes_read()
    }

    fn included_bytes(&self) -> u64 {
        self.includes.borrow().bytes
    }

    fn wants_previews(&self) -> bool {
        self.options.previews && self.scene.is_watched()
    }

    fn preview(&self, geometry: Group, hints: &Hints, extent: Extent) {
        self.scene.set_preview(geometry, hints, extent);
    }

    fn drop_preview(&self) {
        self.scene.drop_preview();
    }

    fn is_a_watched_pipe(&self) -> bool {
        self.scene.is_live()
    }

    fn seekable(&self) -> Option<Seekable> {
        Seekable::open(self.source)
    }

    fn note_share_done(&self, share: f64) {
        self.scene.note_share_done(share);
    }
}
