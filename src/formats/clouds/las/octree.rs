//! COPC's octree, whose top levels are an even sample of the whole cloud.

use crate::error::Result;
use crate::input::scalar::{u32_at, u64_at};
use crate::input::seekable::Seekable;
use std::collections::BTreeMap;
use std::ops::Range;

// These offsets are in bytes from the start of the file's `copc` record.
const ROOT_PAGE_AT: usize = 40;
const ROOT_PAGE_SIZE_AT: usize = 48;

// An entry of a page begins with its level.
const ENTRY_BYTES: usize = 32;
const OFFSET_AT: usize = 16;
const SIZE_AT: usize = 24;
const POINTS_AT: usize = 28;

/// The most of a page that is read. It has room for half a million nodes.
const MOST_PAGE_BYTES: u64 = 16 << 20;

pub struct Node {
    /// The node's chunk, counted from the start of the file.
    pub bytes: Range<u64>,
    pub points: u64,
}

/// Returns the root, and as many whole levels below it as make no more than `most` points.
pub fn top_nodes(record: &[u8], file: &mut Seekable, most: u64) -> Result<Vec<Node>> {
    if record.len() < ROOT_PAGE_SIZE_AT + size_of::<u64>() {
        return Ok(Vec::new());
    }
    let size = u64_at(record, ROOT_PAGE_SIZE_AT).min(MOST_PAGE_BYTES);
    let page = file.bytes(u64_at(record, ROOT_PAGE_AT), size)?;

    let mut levels: BTreeMap<u32, Vec<Node>> = BTreeMap::new();
    let mut first_partial_level = u32::MAX;
    for entry in page.chunks_exact(ENTRY_BYTES) {
        let level = u32_at(entry, 0);
        let start = u64_at(entry, OFFSET_AT);
        let bytes = start..start.saturating_add(u32_at(entry, SIZE_AT).into());
        match u32_at(entry, POINTS_AT).cast_signed() {
            // The entry is of another page, which has this node and those below it.
            ..0 => first_partial_level = first_partial_level.min(level),
            0 => {}
            points => levels.entry(level).or_default().push(Node { bytes, points: points as u64 }),
        }
    }

    let mut nodes = Vec::new();
    let mut total = 0;
    for (level, more) in levels {
        total += more.iter().map(|node| node.points).sum::<u64>();
        if !nodes.is_empty() && (total > most || level >= first_partial_level) {
            break;
        }
        nodes.extend(more);
    }
    Ok(nodes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::source::Source;

    /// Returns the points of the nodes that are chosen from a page of levels and counts.
    fn chosen(entries: &[(i32, i32)], most: u64) -> Vec<u64> {
        let entry = |(level, points): &(i32, i32)| {
            [*level, 0, 0, 0, 0, 0, 9, *points].map(i32::to_le_bytes)
        };
        let page = Vec::from_iter(entries.iter().flat_map(entry).flatten());
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, [&[0; 3], &page[..]].concat()).unwrap();
        let record = [0, 0, 0, 0, 0, 3, page.len() as u64].map(u64::to_le_bytes).concat();
        let mut file = Seekable::open(&Source::File(file.path().into())).unwrap();
        top_nodes(&record, &mut file, most).unwrap().iter().map(|node| node.points).collect()
    }

    #[test]
    fn whole_levels_are_taken_from_the_top() {
        let entries = [(2, 50), (1, 20), (0, 10), (1, 0), (1, 30)];
        assert_eq!(chosen(&entries, 5), [10]);
        assert_eq!(chosen(&entries, 109), [10, 20, 30]);
        assert_eq!(chosen(&entries, 110), [10, 20, 30, 50]);
        assert_eq!(chosen(&[(0, 10), (1, 20), (1, -1)], 110), [10]);
    }
}
