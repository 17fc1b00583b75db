//! The sink that a reader is handed, which has somewhere to put geometry, a budget, diagnostics,
//! and a way to open the files beside its own. Whoever runs the reader provides the rest, as a
//! [`Host`].

mod batches;
mod host;
mod options;
mod previews;
mod thinning;
mod timing;

pub use batches::{Batch, Threads, rows_per_piece};
pub use host::{Extent, Host};
pub use options::ReadOptions;
pub use previews::sample_size;

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::expansion::Expansion;
use crate::input::source::Source;
use crate::limits::{Budget, Weight};
use crate::scene::{Color, Group, GroupBuilder, Hints, Numbers, Shares};
use crate::space::{Vec3, is_drawable};
use crate::text::counted;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use timing::Timing;

/// The number of rows between checks of the budget. Weighing the scene after each row would slow a
/// load, and this many are a few megabytes at most.
pub const ROWS_BETWEEN_CHECKS: u64 = 1 << 16;

pub struct Sink<'a> {
    pub options: &'a ReadOptions,
    /// The changes that are not yet published.
    pub geometry: GroupBuilder,
    pub hints: Hints,
    host: &'a dyn Host,
    budget: Budget,
    /// Whether changes are shown as they arrive, and bad lines skipped.
    is_live: bool,
    published: Weight,
    /// The changes outside the object that is being filled.
    set_aside: Vec<GroupBuilder>,
    /// The weight of `set_aside`.
    weight_aside: Weight,
    /// The timing of previews, or `None` unless what has come so far is to be previewed.
    timing: Option<Timing>,
    /// Whether warnings and progress are dropped. A sample's warnings would be wrong, or told
    /// twice.
    is_muted: bool,
    /// Whether points have come that may be thinned. A live stream's are shown already.
    may_thin: bool,
    shares: Shares,
    /// The bytes past which the clouds are thinned next.
    next_thinning: u64,
    points_read: u64,
    undrawable: u64,
}

impl<'a> Sink<'a> {
    pub fn new(
        host: &'a dyn Host,
        options: &'a ReadOptions,
        budget: Budget,
        is_live: bool,
    ) -> Self {
        Self {
            options,
            geometry: GroupBuilder::default(),
            hints: Hints::default(),
            host,
            budget,
            is_live,
            published: Weight::default(),
            set_aside: Vec::new(),
            weight_aside: Weight::default(),
            timing: (host.wants_previews() && !is_live).then(Timing::from_now),
            is_muted: false,
            may_thin: false,
            shares: Shares::WHOLE,
            // A read with sights is of a cloud that is known to be too large, and a sample of it is held.
            next_thinning: budget.bytes() / if options.focus.sights.is_empty() { 1 } else { 2 },
            points_read: 0,
            undrawable: 0,
        }
    }

    /// Notes the time in a simulation that the input is of, unless that is no number.
    pub fn note_time(&self, time: f64) {
        if time.is_finite() {
            self.host.note_time(time);
        }
    }

    /// Adds a point of a cloud, or counts it as left out.
    #[inline]
    pub fn point(&mut self, position: Vec3, color: Option<Color>) -> Result<()> {
        self.point_with(position, color, Numbers::default())
    }

    #[inline]
    pub fn point_with(
        &mut self,
        position: Vec3,
        color: Option<Color>,
        numbers: Numbers,
    ) -> Result<()> {
        if is_drawable(&position) {
            self.geometry.point_with(position, color, numbers);
        } else {
            self.undrawable += 1;
        }
        self.may_thin = !self.is_live;
        self.points_read += 1;
        if self.points_read.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            self.make_room()?;
            self.preview_if_due();
        }
        Ok(())
    }

    /// Makes an object of what `fill` adds. `name` must be printable.
    pub fn object(
        &mut self,
        name: Arc<str>,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::take(&mut self.geometry);
        self.weight_aside = self.weight_aside + outer.weight();
        self.set_aside.push(outer);
        let result = fill(self);
        let outer = self.set_aside.pop().unwrap_or_default();
        self.weight_aside = self.weight_aside - outer.weight();
        let object = std::mem::replace(&mut self.geometry, outer);
        self.geometry.add(object.finish().named(name));
        result
    }

    /// Counts positions that are left out because they cannot be drawn.
    pub fn count_undrawable(&mut self, count: u64) {
        self.undrawable += count;
    }

    /// Returns whether what is read is shown before the input ends.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Removes a top-level object, and says whether there was one.
    pub fn delete(&mut self, name: &str) -> bool {
        let was_pending = self.geometry.remove(name);
        let was_published = !self.geometry.clears() && self.host.has_object(name);
        if was_published {
            self.geometry.remove_later(name.into());
        }
        was_pending || was_published
    }

    pub fn warn(&self, warning: Error) {
        if !self.is_muted {
            self.host.warn(warning);
        }
    }

    /// Notes the share of the work that is done, from 0 to 1, for a reader that takes in all its
    /// bytes before it works on them.
    pub fn note_share_done(&self, share: f64) {
        if !self.is_muted {
            self.host.note_share_done(share);
        }
    }

    /// Counts bytes that have been fetched from the input by seeking.
    pub fn note_read(&self, bytes: usize) {
        self.host.note_read(bytes);
    }

    pub fn warn_cut_short(&self, whole: u64, stated: u64, what: &str) {
        let cause = format!("cut short after {whole} of {}", counted(stated, what));
        self.warn(cut_short(cause));
    }

    /// Counts a bad line in a live view. Otherwise returns its error, which stops the run.
    pub fn skip(&self, error: Error) -> Result<()> {
        if !self.is_live || error.is_fatal() {
            return Err(error);
        }
        self.host.skip(error);
        Ok(())
    }

    /// Holds the scene to its budget. `held` is what the reader has and has not yet added.
    pub fn check(&self, held: Weight) -> Result<()> {
        let total = self.spent() + held;
        if total.bytes <= self.budget.bytes() {
            return self.budget.check(total);
        }
        let fixed = total - self.thinnable();
        self.budget.check_part(fixed, self.share_read(fixed))
    }

    /// Returns the share of the input that a weight was made from, as far as that can be told.
    fn share_read(&self, weight: Weight) -> f64 {
        /// A greater weight than this for each byte read is a header's claim for the whole.
        const MOST_GROWTH: u64 = 64;

        let read = self.host.bytes_read();
        let length = self.source().length().filter(|_| weight.bytes / MOST_GROWTH < read);
        length.map_or(1.0, |length| (read as f64 / length as f64).min(1.0))
    }

    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// Returns the bytes that are left of the budget.
    pub fn room(&self) -> u64 {
        self.budget.bytes().saturating_sub(self.spent().bytes)
    }

    fn spent(&self) -> Weight {
        let published = if self.geometry.clears() { Weight::default() } else { self.published };
        let included = Weight::of_bytes(self.host.included_bytes());
        published + included + self.weight_aside + self.geometry.weight()
    }

    pub fn check_bytes(&self, held: usize) -> Result<()> {
        self.check(Weight::of_bytes(held as u64))
    }

    /// Returns the limit that whatever a reader unpacks must be counted against.
    pub fn expansion(&self) -> &Expansion {
        self.host.expansion()
    }

    /// Returns the path of a file that the input names, which `--watch` then watches too.
    pub fn neighbour(&self, name: &str) -> Result<PathBuf> {
        self.host.neighbour(name)
    }

    /// Returns the input, which the files that it names are beside.
    pub fn source(&self) -> &Source {
        self.host.source()
    }

    /// Has `--watch` watch a file or a folder.
    pub fn watch(&self, path: &Path) {
        self.host.watch(path);
    }

    /// Opens a plain file that belongs to the input, which `--watch` then watches too. Its
    /// compression and encoding are unwrapped, unless it `is_raw`.
    pub fn open(&self, path: &Path, is_raw: bool) -> Result<Input<'a>> {
        self.host.open(path, is_raw)
    }

    /// Returns another file's geometry. Each is read once, however often it is named.
    pub fn include(&self, name: &str) -> Result<Arc<Group>> {
        self.include_within(name, 0)
    }

    /// Includes a file from inside `depth` levels of recursion, which add up across files.
    pub fn include_within(&self, name: &str, depth: usize) -> Result<Arc<Group>> {
        self.host.include(name, depth)
    }

    /// Lets a view see the changes so far: at once if it is live, and otherwise now and then.
    pub fn show(&mut self) {
        if self.is_live {
            self.publish();
        } else {
            self.preview_if_due();
        }
    }

    /// Lets a view of a pipe see a frame that is whole. No part of a later one is previewed.
    pub fn show_frame(&mut self) {
        if self.is_live || self.is_a_watched_pipe() {
            self.timing = None;
            self.host.drop_preview();
            self.publish();
        }
    }

    /// Publishes what is left, at the end of the input.
    pub fn finish(mut self) -> Result<()> {
        if self.undrawable > 0 {
            self.warn(undrawable(self.undrawable));
        }
        self.geometry.close_cloud();
        self.finish_thinning()?;
        self.publish();
        Ok(())
    }

    fn preview_if_due(&mut self) {
        if self.timing.is_some_and(|timing| timing.is_due()) {
            self.preview_so_far();
            self.timing.iter_mut().for_each(Timing::postpone);
        }
    }

    /// Shows what has been read so far, if someone is waiting.
    pub fn preview_so_far(&self) {
        if !self.host.wants_previews() || self.is_muted {
            return;
        }
        let mut all = GroupBuilder::default();
        for builder in self.set_aside.iter().chain([&self.geometry]) {
            all.add(builder.clone().finish());
        }
        let all = all.finish();
        if all.weight.elements > 0 {
            self.host.preview(all, &self.hints, Extent::SoFar);
        }
    }

    fn publish(&mut self) {
        self.published = self.host.publish(std::mem::take(&mut self.geometry), &self.hints);
    }
}

/// Returns the warning for a file that ends early, as one does that is still being written.
pub fn cut_short(cause: impl Into<String>) -> Error {
    Error::new(cause).hint("showing what is whole")
}

/// Returns the warning for this many positions that cannot be drawn.
pub fn undrawable(count: u64) -> Error {
    let points = counted(count, "point");
    Error::new(format!(
        "left out {points} with a coordinate that is missing, not finite or beyond 1e30"
    ))
}
