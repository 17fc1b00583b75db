//! How much input may ask for. `docs/formats.md` and `docs/worlds.md` state these to users.

use crate::error::{Error, Result};
use crate::scene::Weight;
use crate::text::counted;

pub const MIB: u64 = 1 << 20;
pub const LINE_BYTES: usize = 16 << 20;
/// Geometry held for one input, in MiB, unless `--max-memory` says otherwise.
pub const MEMORY: u64 = 8192;
pub const LIVE_MEMORY: u64 = 1024;
pub const DECOMPRESSED_BYTES: u64 = 64 << 30;
/// Geometry shrinks by about ten to one. Far beyond that, after this much, is a bomb.
pub const DECOMPRESSION_RATIO: u64 = 200;
pub const DECOMPRESSION_GRACE: u64 = 128 << 20;
/// Triangles, segments and points, counting every copy.
pub const ELEMENTS: u64 = 1_000_000_000;
/// Objects and their pieces, counting every copy.
pub const NODES: u64 = 4_000_000;
pub const NESTING: usize = 256;
pub const INCLUDE_DEPTH: usize = 32;

pub fn exceeded(what: impl std::fmt::Display) -> Error {
    Error::new(format!("over the limit of {what}")).fatal()
}

pub fn check_expansion(weight: Weight) -> Result<()> {
    if weight.elements > ELEMENTS {
        return Err(exceeded(counted(ELEMENTS, "element") + ", counting every copy"));
    }
    if weight.nodes > NODES {
        return Err(exceeded(counted(NODES, "object") + ", counting every copy"));
    }
    Ok(())
}

/// A count from a header, which is only ever a reason to refuse and never to allocate.
pub fn check_claim(count: u64, what: &str) -> Result<u64> {
    if count > ELEMENTS {
        let (claimed, most) = (counted(count, what), counted(ELEMENTS, "element"));
        return Err(Error::new(format!("the header claims {claimed}, over the limit of {most}")));
    }
    Ok(count)
}
