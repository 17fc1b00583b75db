//! Taking out of an E57's XML what is never drawn. The `e57` crate refuses a whole file over any
//! part that it does not expect, such as bounds in integers or an image with no lens.

use crate::input::scalar::u64_at;
use crc::{CRC_32_ISCSI, Crc};
use e57::E57Reader;
use quick_xml::events::Event;
use std::io::Cursor;

const XML_OFFSET_AT: usize = 24;
const PAGE_SIZE_AT: usize = 40;
/// Each page ends in a checksum of this many bytes.
const CHECKSUM_BYTES: usize = 4;

const NEEDED_IN_THE_ROOT: [&str; 5] =
    ["formatName", "guid", "versionMajor", "versionMinor", "data3D"];
const NEEDED_IN_A_SCAN: [&str; 5] = ["guid", "name", "pose", "points", "colorLimits"];
/// The number of elements around a scan's own: the root, `data3D` and the scan.
const SCAN_DEPTH: usize = 3;

/// Returns a copy of the file with blanks in place of what is not needed, or `None` if its XML
/// cannot be read.
pub fn trimmed(file: &[u8]) -> Option<Vec<u8>> {
    let xml = blanked(&E57Reader::raw_xml(Cursor::new(file)).ok()?)?;
    let page_size = u64_at(file, PAGE_SIZE_AT) as usize;
    let start = u64_at(file, XML_OFFSET_AT) as usize;
    let mut copy = file.to_vec();
    let mut rest = &xml[..];
    let mut skipped = start % page_size;
    for page in copy.chunks_exact_mut(page_size).skip(start / page_size) {
        let (data, checksum) = page.split_last_chunk_mut::<CHECKSUM_BYTES>()?;
        let room = data.get_mut(std::mem::take(&mut skipped)..)?;
        let piece = rest.split_off(..room.len().min(rest.len()))?;
        room[..piece.len()].copy_from_slice(piece);
        *checksum = Crc::<u32>::new(&CRC_32_ISCSI).checksum(data).to_be_bytes();
        if rest.is_empty() {
            break;
        }
    }
    Some(copy)
}

/// Returns XML of the same length, with only the needed elements. A structure inside a point's
/// record loses its own tags, since its members are stored as if they were the record's.
fn blanked(xml: &[u8]) -> Option<Vec<u8>> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    let mut kept = xml.to_vec();
    // Each element that is open has an entry, which says whether its own tags are kept.
    let mut open: Vec<bool> = Vec::new();
    let mut prototype_depth = None;
    let mut unneeded_depth = None;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let is_kept = match &event {
            Event::Eof => return Some(kept),
            Event::Start(tag) | Event::Empty(tag) => {
                let name = tag.name().0;
                let is_needed = match open.len() {
                    1 => NEEDED_IN_THE_ROOT.contains(&name),
                    SCAN_DEPTH => NEEDED_IN_A_SCAN.contains(&name),
                    _ => true,
                };
                let kind = tag.try_get_attribute("type").ok()?;
                let is_nested =
                    prototype_depth.is_some() && kind.is_some_and(|it| it.value == "Structure");
                let is_kept = is_needed && !is_nested && unneeded_depth.is_none();
                if matches!(event, Event::Start(_)) {
                    unneeded_depth = unneeded_depth.or((!is_needed).then_some(open.len()));
                    prototype_depth =
                        prototype_depth.or((name == "prototype").then_some(open.len()));
                    open.push(is_kept);
                }
                is_kept
            }
            Event::End(_) => {
                let is_kept = open.pop()?;
                unneeded_depth.take_if(|depth| *depth == open.len());
                prototype_depth.take_if(|depth| *depth == open.len());
                is_kept
            }
            _ => unneeded_depth.is_none(),
        };
        if !is_kept {
            kept.get_mut(start..reader.buffer_position() as usize)?.fill(b' ');
        }
    }
}
