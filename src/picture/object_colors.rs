//! A colour for each object, which it keeps while the scene around it changes.

use crate::scene::{DISTINCT_COLORS, Object, ObjectId, Rgb, distinct_color};
use rustc_hash::{FxHashMap, FxHashSet};

/// About this many objects that have gone are remembered, in case they come back.
const MOST_ABSENT: usize = 1024;

#[derive(Default)]
pub struct ObjectColors {
    /// The number of each object's colour, which is below [`DISTINCT_COLORS`].
    chosen: FxHashMap<ObjectId, u8>,
}

impl ObjectColors {
    /// Gives a colour to each of a scene's objects that has none: the one for its number, unless
    /// that is an older object's and another is free.
    pub fn admit(&mut self, objects: &[Object]) {
        let mut is_older = [false; DISTINCT_COLORS];
        for color in objects.iter().filter_map(|object| self.chosen.get(&object.id)) {
            is_older[usize::from(*color)] = true;
        }
        let mut is_taken = is_older;
        for object in objects {
            self.chosen.entry(object.id).or_insert_with(|| {
                let usual = object.number as usize % DISTINCT_COLORS;
                let free = (0..DISTINCT_COLORS).find(|color| !is_taken[*color]);
                let color = free.filter(|_| is_older[usual]).unwrap_or(usual);
                is_taken[color] = true;
                color as u8
            });
        }
        if self.chosen.len() > objects.len() + MOST_ABSENT {
            let present: FxHashSet<ObjectId> = objects.iter().map(|object| object.id).collect();
            self.chosen.retain(|id, _| present.contains(id));
        }
    }

    pub(super) fn of(&self, object: &Object) -> Rgb {
        distinct_color(
            self.chosen.get(&object.id).map_or(object.number as usize, |color| usize::from(*color)),
        )
    }
}
