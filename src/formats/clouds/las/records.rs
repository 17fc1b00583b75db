//! The variable-length records between the header and the points.

use super::header::Header;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::scalar::u16_at;
use laz::LazVlr;

// Each record begins with a header of this layout.
const HEADER_BYTES: usize = 54;
const USER_AT: usize = 2;
const ID_AT: usize = 18;
const LENGTH_AT: usize = 20;

const PROJECTION_USER: &[u8] = b"LASF_Projection";
const SPECIFICATION_USER: &[u8] = b"LASF_Spec";
const EXTRA_BYTES_ID: u16 = 4;
const GEO_KEYS_ID: u16 = 34735;
const WKT_ID: u16 = 2112;
/// The size of a GeoTIFF key, and of the keys' heading: an id, a location, a count and a value, of
/// 16 bits each.
const KEY_BYTES: usize = 8;
const KEY_VALUE_AT: usize = 6;
const MODEL_TYPE_KEY: u16 = 1024;
const GEOGRAPHIC_MODEL: u16 = 2;

#[derive(Default)]
pub struct Records {
    /// The record that says how the points are compressed.
    pub laszip: Option<Vec<u8>>,
    /// Whether x and y are longitude and latitude.
    pub is_geographic: bool,
    /// The record that describes what the file adds to each point.
    pub extra_bytes: Vec<u8>,
}

impl Records {
    /// Reads the records. It stops short of the points, however many records the header counts.
    pub fn read(header: &Header, input: &mut Input) -> Result<Self> {
        let mut records = Self::default();
        for _ in 0..header.vlr_count {
            let room = header.points_start.saturating_sub(input.offset());
            let Some(room) = room.checked_sub(HEADER_BYTES as u64) else { break };
            let Some(head) = input.take(HEADER_BYTES)? else { break };
            let is_laszip = head[USER_AT..].starts_with(LazVlr::USER_ID.as_bytes());
            let is_projection = head[USER_AT..].starts_with(PROJECTION_USER);
            let is_specified = head[USER_AT..].starts_with(SPECIFICATION_USER);
            let id = u16_at(head, ID_AT);
            let length = u64::from(u16_at(head, LENGTH_AT)).min(room);
            let Some(data) = input.take(length as usize)? else { break };
            match id {
                _ if is_laszip => records.laszip = Some(data.to_vec()),
                GEO_KEYS_ID if is_projection => records.is_geographic |= keys_are_geographic(data),
                WKT_ID if is_projection => records.is_geographic |= wkt_is_geographic(data),
                EXTRA_BYTES_ID if is_specified => records.extra_bytes = data.to_vec(),
                _ => {}
            }
        }
        Ok(records)
    }
}

fn keys_are_geographic(directory: &[u8]) -> bool {
    let mut keys = directory.chunks_exact(KEY_BYTES).skip(1);
    keys.any(|key| {
        u16_at(key, 0) == MODEL_TYPE_KEY && u16_at(key, KEY_VALUE_AT) == GEOGRAPHIC_MODEL
    })
}

/// Returns whether a coordinate system is geographic. A projected system holds the geographic one
/// that it is based on, in either version of WKT.
fn wkt_is_geographic(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text).to_ascii_uppercase();
    let has = |keywords: &[&str]| keywords.iter().any(|keyword| text.contains(keyword));
    has(&["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "CS[ELLIPSOIDAL"])
        && !has(&["PROJCS", "PROJCRS", "PROJECTEDCRS"])
}
