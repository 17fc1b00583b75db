//! What a format's reader writes to: changes not yet published, hints, and warnings.

use super::{Format, LoadOptions, Source, Stage, read_any};
use crate::error::{Error, Result};
use crate::input::decode;
use crate::input::limits::{self, MIB};
use crate::scene::{Block, Group, Hints, Ink, Weight};
use crate::space::{Vec3, is_drawable};
use crate::text::{Named, counted};
use std::collections::HashMap;
use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

const MOST_WATCHED: usize = 1000;
const MOST_WARNINGS: usize = 20;
const MOST_LISTED_SKIPS: usize = 5;

/// The files that one input has included, shared with those files' own readers.
#[derive(Default)]
pub struct Includes {
    /// `None` while the file is being read.
    files: HashMap<PathBuf, Option<Arc<Group>>>,
    depth: usize,
    bytes: u64,
}

pub struct Output<'a> {
    pub source: &'a Source,
    pub options: &'a LoadOptions,
    pub block: Block,
    pub hints: Hints,
    /// Positions left out because they cannot be drawn.
    pub undrawable: u64,
    stage: &'a Stage,
    includes: Arc<Mutex<Includes>>,
    /// Whether changes are shown as they arrive, and bad lines skipped.
    is_live: bool,
    published: Weight,
    included_bytes: u64,
    has_had_geometry: bool,
    points: u64,
}

impl<'a> Output<'a> {
    pub fn new(
        source: &'a Source,
        options: &'a LoadOptions,
        stage: &'a Stage,
        includes: Arc<Mutex<Includes>>,
    ) -> Self {
        let (block, hints, published) = Default::default();
        Self {
            source,
            options,
            block,
            hints,
            undrawable: 0,
            stage,
            includes,
            is_live: false,
            published,
            included_bytes: 0,
            has_had_geometry: false,
            points: 0,
        }
    }

    /// Reads the source, once opened, to its end. An error is given the source's name.
    pub fn read(mut self, opened: Result<Box<dyn Read + '_>>) -> Result<()> {
        let input = opened.and_then(|reader| decode::open(reader, self.stage.progress()));
        input
            .and_then(|input| read_any(input, &mut self))
            .map_err(|error| error.in_source(&self.source.name()))
    }

    pub fn begin(&mut self, format: Format) {
        self.is_live = self.stage.is_live() && matches!(format, Format::World | Format::Table);
        let mut state = self.stage.state();
        state.format = Some(format.name());
        state.name = Some(self.source.short_name().into());
    }

    /// Adds a point of a cloud, or counts it as left out.
    #[inline]
    pub fn point(&mut self, position: Vec3, ink: Ink) -> Result<()> {
        if is_drawable(&position) {
            self.block.point(position, ink);
        } else {
            self.undrawable += 1;
        }
        self.points += 1;
        if self.points.is_multiple_of(1 << 16) { self.check_bytes(0) } else { Ok(()) }
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.warn_about(Error::new(text));
    }

    pub fn warn_about(&self, error: Error) {
        self.keep_warning(error.in_source(&self.source.name()).summary());
    }

    fn keep_warning(&self, warning: String) {
        let warnings = &mut self.stage.state().warnings;
        if warnings.len() < MOST_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn warn_cut_short(&self, whole: u64, stated: u64, what: &str) {
        self.warn(format!(
            "cut short after {whole} of {}; showing what is whole",
            counted(stated, what)
        ));
    }

    /// In a live view a bad line is counted. Otherwise it stops the run.
    pub fn skip(&mut self, error: Error) -> Result<()> {
        if !self.is_live || error.is_fatal() {
            return Err(error);
        }
        let mut state = self.stage.state();
        state.skipped += 1;
        if state.first_skipped.len() < MOST_LISTED_SKIPS {
            state.first_skipped.push(error.in_source(&self.source.name()));
        }
        drop(state);
        self.stage.changed();
        Ok(())
    }

    /// Holds the scene to its limits. `unlisted` is what the reader has not yet put in the block.
    pub fn check(&self, unlisted: Weight) -> Result<()> {
        let published = if self.block.clears() { Weight::default() } else { self.published };
        let total = published + self.block.weight() + unlisted;
        limits::check_expansion(total)?;
        let most = self.options.max_memory.unwrap_or(if self.is_live {
            limits::LIVE_MEMORY
        } else {
            limits::MEMORY
        });
        if total.bytes + self.included_bytes > most.saturating_mul(MIB) {
            let advice =
                if self.is_live { "replace or `clear` what is old, or raise" } else { "raise" };
            let hint = format!("{advice} the limit with --max-memory MIB");
            return Err(limits::exceeded(format_args!("{most} MiB of geometry")).hint(hint));
        }
        Ok(())
    }

    pub fn check_bytes(&self, unlisted: usize) -> Result<()> {
        self.check(Weight { bytes: unlisted as u64, ..Weight::default() })
    }

    /// Removes a top-level object, and says whether there was one.
    pub fn delete(&mut self, name: &str) -> bool {
        let was_pending = self.block.remove(name);
        let is_shown = !self.block.clears() && self.stage.state().root.has(name);
        if is_shown {
            self.block.remove_later(name.into());
        }
        was_pending || is_shown
    }

    /// Lets a live view see the changes so far.
    pub fn show(&mut self) {
        if self.is_live {
            self.publish();
        }
    }

    fn publish(&mut self) {
        let mut state = self.stage.state();
        if self.block.is_idle() && state.hints == self.hints {
            return;
        }
        state.root.absorb(std::mem::take(&mut self.block));
        state.hints.clone_from(&self.hints);
        self.published = state.root.weight();
        self.has_had_geometry |= self.published.elements > 0;
        drop(state);
        self.stage.changed();
    }

    pub fn finish(&mut self) -> Result<()> {
        if self.undrawable > 0 {
            self.warn(format!(
                "left out {} with a coordinate that is not finite, or is beyond 1e30",
                counted(self.undrawable, "point")
            ));
        }
        self.check_bytes(0)?;
        self.publish();
        if self.has_had_geometry {
            return Ok(());
        }
        let state = self.stage.state();
        let reason =
            state.warnings.last().map(|warning| warning.replace("; showing what is whole", ""));
        Err(state
            .first_skipped
            .first()
            .cloned()
            .unwrap_or_else(|| Error::new("there is no geometry in the input").hint(reason)))
    }

    /// The path of a file that the input names, which `--watch` then watches too.
    pub fn neighbour(&self, name: &str) -> Result<PathBuf> {
        let path = self.source.neighbour(name);
        let neighbours = &mut self.stage.state().neighbours;
        if neighbours.len() < MOST_WATCHED && !neighbours.contains(&path) {
            neighbours.push(path.clone());
        }
        crate::input::source::check_plain(&path).map(|()| path)
    }

    /// Another file's geometry. Each is read once, however often it is named.
    pub fn include(&mut self, name: &str) -> Result<Arc<Group>> {
        let path = self.neighbour(name)?;
        let identity = path.canonicalize()?;
        let shared = self.includes.clone();
        let includes = || shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Source::File(own) = self.source {
            own.canonicalize()
                .into_iter()
                .for_each(|own| _ = includes().files.entry(own).or_default());
        }
        match includes().files.get(&identity) {
            Some(Some(group)) => return Ok(group.clone()),
            Some(None) => {
                return Err(Error::new(format!(
                    "{} includes itself, directly or through other files",
                    crate::text::quoted(name.as_bytes())
                )));
            }
            None => {}
        }
        if includes().depth >= limits::INCLUDE_DEPTH {
            return Err(limits::exceeded(format_args!(
                "{} files included one inside another",
                limits::INCLUDE_DEPTH
            )));
        }
        includes().files.insert(identity.clone(), None);
        includes().depth += 1;

        let (source, stage) = (Source::File(path), Stage::default());
        let options = LoadOptions { max_memory: self.options.max_memory, ..LoadOptions::default() };
        let mut inner = Output::new(&source, &options, &stage, shared.clone());
        inner.included_bytes = includes().bytes;
        let result = inner.read(source.open());
        self.stage.state().neighbours.extend(stage.neighbours());
        includes().depth -= 1;
        includes().files.remove(&identity);
        result?;

        let scene = stage.snapshot();
        scene.warnings.into_iter().for_each(|warning| self.keep_warning(warning));
        includes().files.insert(identity, Some(scene.root.clone()));
        includes().bytes += scene.root.weight.bytes;
        self.included_bytes = includes().bytes;
        Ok(scene.root)
    }
}
