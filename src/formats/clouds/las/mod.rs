//! LAS and LAZ. The header and records are read by hand because the `las` crate must seek, which a
//! pipe cannot, and refuses a file that is still being written. The `laz` crate decompresses.

mod attributes;
mod chunks;
mod compressed;
mod header;
mod layered;
mod octree;
mod points;
mod records;
mod recursion;
mod system;
mod uncompressed;

pub use header::is_compressed;

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::sink::Sink;
use attributes::Attributes;
use header::Header;
use points::{PointReader, Tally};
use records::Records;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let header = Header::read(input)?;
    let mut records = Records::read(&header, input)?;
    sink.hints.axes = records.system.axes();
    let attributes = match sink.options.skips_unshown_fields {
        true => Attributes::default(),
        false => Attributes::of(&header, &records.extra_bytes),
    };
    let tally = Tally::default();
    let points = PointReader { header: &header, attributes: &attributes, tally: &tally };
    let whole = if header.is_compressed {
        compressed::read(points, &records, input, sink)?
    } else {
        uncompressed::read(points, input, sink)?
    };
    tally.finish(sink);
    records.read_extended(&header, input, sink)?;
    sink.hints.axes = records.system.axes();
    match header.count {
        Some(stated) if whole < stated => sink.warn_cut_short(whole, stated, "point"),
        None if whole > 0 => {
            sink.warn(Error::new("the header counts no points, so the file may be unfinished"));
        }
        _ => {}
    }
    Ok(())
}
