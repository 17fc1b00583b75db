//! The variable-length records before the points, and the extended ones after them.

use super::header::Header;
use super::system::System;
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::{u16_at, u64_at};
use crate::sink::Sink;
use laz::LazVlr;

// Each record begins with a header of this layout.
const HEADER_BYTES: usize = 54;
const USER_AT: usize = 2;
const ID_AT: usize = 18;
const LENGTH_AT: usize = 20;
/// The size of an extended record's header, whose length is of 64 bits.
const EXTENDED_HEADER_BYTES: usize = 60;
/// The size of the longest extended record that may be a coordinate system.
const LONGEST_SYSTEM: u64 = 1 << 20;

const PROJECTION_USER: &[u8] = b"LASF_Projection";
const SPECIFICATION_USER: &[u8] = b"LASF_Spec";
const COPC_USER: &[u8] = b"copc\0";
const COPC_ID: u16 = 1;
const EXTRA_BYTES_ID: u16 = 4;
const GEO_KEYS_ID: u16 = 34735;
const WKT_ID: u16 = 2112;

#[derive(Default)]
pub struct Records {
    /// The record that says how the points are compressed.
    pub laszip: Option<Vec<u8>>,
    /// The record that says where COPC's octree is.
    pub copc: Option<Vec<u8>>,
    pub system: System,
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
            let is_copc = head[USER_AT..].starts_with(COPC_USER);
            let id = u16_at(head, ID_AT);
            let length = u64::from(u16_at(head, LENGTH_AT)).min(room);
            let Some(data) = input.take(length as usize)? else { break };
            match id {
                _ if is_laszip => records.laszip = Some(data.to_vec()),
                COPC_ID if is_copc => records.copc = Some(data.to_vec()),
                _ if is_projection => records.add_system(id, data),
                // Each program that adds attributes may add a record of its own.
                EXTRA_BYTES_ID if is_specified && !records.extra_bytes.ends_with(data) => {
                    records.extra_bytes.extend(data);
                }
                _ => {}
            }
        }
        Ok(records)
    }

    /// Reads on from the points for a coordinate system. Once that is known, it is not worth
    /// reading through a long record for more.
    pub fn read_extended(&mut self, header: &Header, input: &mut Input, sink: &Sink) -> Result<()> {
        let Some((mut start, count)) = header.evlrs else { return Ok(()) };
        for _ in 0..count {
            let Some(gap) = start.checked_sub(input.offset()) else { break };
            if self.system.is_stated() && gap > LONGEST_SYSTEM {
                break;
            }
            input.skip(gap)?;
            let Some(head) = input.take(EXTENDED_HEADER_BYTES)? else { break };
            let is_projection = head[USER_AT..].starts_with(PROJECTION_USER);
            let id = u16_at(head, ID_AT);
            let length = u64_at(head, LENGTH_AT);
            let is_specified = head[USER_AT..].starts_with(SPECIFICATION_USER);
            if is_specified && id == EXTRA_BYTES_ID && self.extra_bytes.is_empty() {
                let cause = "the extra attributes are described only after the points";
                sink.warn(Error::new(cause).hint("they are left out"));
            }
            start = input.offset().saturating_add(length);
            if is_projection
                && length <= LONGEST_SYSTEM
                && let Some(data) = input.take(length as usize)?
            {
                self.add_system(id, data);
            }
        }
        Ok(())
    }

    fn add_system(&mut self, id: u16, data: &[u8]) {
        match id {
            GEO_KEYS_ID => self.system = self.system.or(System::of_keys(data)),
            WKT_ID => self.system = System::of_wkt(data).or(self.system),
            _ => {}
        }
    }
}
