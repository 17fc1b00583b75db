//! The tags by which a file names its nodes and its elements.

use rustc_hash::FxHashMap;

/// A map from the tags of nodes or elements to their places. Most files count them up from one.
#[derive(Default)]
pub struct Numbering {
    first: u64,
    /// The number of tags that follow on from the first without a gap.
    run: u32,
    /// The remaining tags, and those of the run that have been given another place.
    others: FxHashMap<u64, u32>,
    count: u32,
}

impl Numbering {
    /// Gives a tag the next place, and returns that.
    #[inline]
    pub fn add(&mut self, tag: u64) -> u32 {
        if self.count == 0 {
            self.first = tag;
        }
        if self.others.is_empty() && tag.wrapping_sub(self.first) == u64::from(self.run) {
            self.run += 1;
        } else {
            self.others.insert(tag, self.count);
        }
        self.count += 1;
        self.count - 1
    }

    /// Makes a tag another name for a place that has one.
    pub fn add_alias(&mut self, tag: u64, place: u32) {
        self.others.insert(tag, place);
    }

    #[inline]
    pub fn place_of(&self, tag: u64) -> Option<u32> {
        let in_run = || tag.checked_sub(self.first).filter(|place| *place < u64::from(self.run));
        self.others.get(&tag).copied().or_else(|| in_run().map(|place| place as u32))
    }

    pub fn len(&self) -> usize {
        self.count as usize
    }
}
