//! The limits on what input may ask for. `docs/formats.md` and `docs/worlds.md` state them to
//! users.

use crate::error::{Error, Result};
use crate::memory::LIMIT;
use crate::text::counted;

const MIB: u64 = 1 << 20;
pub const LINE_BYTES: usize = 16 << 20;
/// The most geometry that is held for one input, in MiB, unless `--max-memory` says otherwise.
const MEMORY_MIB: u64 = 8192;
const LIVE_MEMORY_MIB: u64 = 1024;
/// The most triangles, segments and points, counting every copy.
pub const ELEMENTS: u64 = 1_000_000_000;
/// The most objects and pieces of objects, counting every copy.
pub const NODES: u64 = 4_000_000;
/// The most columns or properties of one row that are kept as fields.
pub const FIELDS: usize = 256;
pub const NESTING: usize = 256;
pub const INCLUDE_DEPTH: usize = 32;

pub fn exceeded(what: impl std::fmt::Display) -> Error {
    Error::new(format!("over the limit of {what}")).fatal()
}

pub fn check_nesting(levels: usize) -> Result<()> {
    if levels > NESTING {
        return Err(exceeded(format_args!("{NESTING} levels of nesting")));
    }
    Ok(())
}

/// Checks a count from a header, which is only ever a reason to refuse and never to allocate.
pub fn check_claim(count: u64, what: &str) -> Result<u64> {
    if count > ELEMENTS {
        let claimed = counted(count, what);
        let most = counted(ELEMENTS, "element");
        return Err(Error::new(format!("the header claims {claimed}, over the limit of {most}")));
    }
    Ok(count)
}

/// The size of some geometry, in each of the ways that are limited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Weight {
    /// The number of groups and leaves, counting each copy.
    pub nodes: u64,
    /// The number of triangles, segments, points and labels, counting each copy.
    pub elements: u64,
    /// The memory in bytes, in which copies count only as nodes.
    pub bytes: u64,
}

impl Weight {
    pub fn of_bytes(bytes: u64) -> Self {
        Self { bytes, ..Self::default() }
    }

    /// Refuses copies of copies that would take too long to draw, however little memory they use.
    pub fn check_copies(self) -> Result<()> {
        if self.elements > ELEMENTS {
            return Err(exceeded(counted(ELEMENTS, "element") + ", counting every copy"));
        }
        if self.nodes > NODES {
            return Err(exceeded(counted(NODES, "object") + ", counting every copy"));
        }
        Ok(())
    }
}

impl std::ops::Add for Weight {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_add(other.nodes),
            elements: self.elements.saturating_add(other.elements),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }
}

impl std::ops::Sub for Weight {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_sub(other.nodes),
            elements: self.elements.saturating_sub(other.elements),
            bytes: self.bytes.saturating_sub(other.bytes),
        }
    }
}

/// The amount of geometry that one input may hold.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    most_mib: u64,
    is_live: bool,
    /// Whether the limit comes from the memory that the system allows.
    is_imposed: bool,
}

impl Budget {
    /// Creates the budget for one input. `stated_mib` is from `--max-memory`.
    pub fn new(stated_mib: Option<u64>, is_live: bool) -> Self {
        let usual = if is_live { LIVE_MEMORY_MIB } else { MEMORY_MIB };
        // Geometry may take half of the memory. The other half is for reading and drawing it.
        let imposed = LIMIT.map(|limit| limit / 2 / MIB).filter(|mib| *mib < usual);
        let is_imposed = stated_mib.is_none() && imposed.is_some();
        Self { most_mib: stated_mib.or(imposed).unwrap_or(usual), is_live, is_imposed }
    }

    pub fn bytes(self) -> u64 {
        self.most_mib.saturating_mul(MIB)
    }

    pub fn check(self, total: Weight) -> Result<()> {
        self.check_part(total, 1.0)
    }

    /// Says how to hold all of an input that takes this many bytes.
    pub fn advice_for_all(self, bytes: f64) -> String {
        format!("--max-memory {} holds all of it", ample_mib(bytes))
    }

    /// Checks the weight of the first `share` of an input. An error has the budget for all of it.
    pub fn check_part(self, total: Weight, share: f64) -> Result<()> {
        total.check_copies()?;
        if total.bytes <= self.bytes() {
            return Ok(());
        }
        let advice =
            if self.is_live { "replace or `clear` what is old, or raise" } else { "raise" };
        let origin =
            if self.is_imposed { ", half of the memory that this process may use" } else { "" };
        let error = exceeded(format_args!("{} MiB of geometry{origin}", self.most_mib));
        let needed = match self.is_live {
            true => String::new(),
            false => format!("; it needs about {} or more", ample_mib(total.bytes as f64 / share)),
        };
        Err(error.hint(format!("{advice} the limit with --max-memory MIB{needed}")))
    }
}

/// Returns a round number of MiB that holds these bytes, and what a reader has in hand.
fn ample_mib(bytes: f64) -> u64 {
    const SPARE_SHARE: f64 = 0.1;
    const SPARE_MIB: f64 = 8.0;

    let mib = bytes / MIB as f64 * (1.0 + SPARE_SHARE) + SPARE_MIB;
    let unit = 10f64.powf(mib.log10().floor() - 1.0).max(1.0);
    ((mib / unit).ceil() * unit) as u64
}
