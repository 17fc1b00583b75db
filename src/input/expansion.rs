//! The one limit on what decoders may unpack from an input and the files that it names.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering};

const MIB: u64 = 1 << 20;
const MOST_BYTES: u64 = 64 << 30;
/// The greatest ratio of decompressed to compressed bytes. Geometry shrinks by about ten to one, so
/// input that goes far beyond that is a bomb.
const RATIO: u64 = 200;
/// The number of decompressed bytes after which the ratio is checked.
const GRACE: u64 = 128 * MIB;
/// The bytes that are allowed for each node of a grid: a velocity and a pressure, as doubles. A
/// grid has no coordinates to store, so a real one whose fields are blank is far beyond the ratio.
const BYTES_A_GRID_NODE: u64 = 32;
const MOST_GRID_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub struct Expansion {
    /// The bytes that have been read from files and pipes.
    packed: AtomicU64,
    unpacked: AtomicU64,
    grid_nodes: AtomicU64,
    /// The size that the user has allowed, in bytes.
    allowed: u64,
}

impl Expansion {
    /// Creates the account of one input. `stated_mib` is from `--max-memory`.
    pub fn new(stated_mib: Option<u64>) -> Self {
        Self { allowed: stated_mib.unwrap_or(0).saturating_mul(MIB), ..Self::default() }
    }

    pub fn note_read(&self, bytes: usize) {
        self.packed.fetch_add(bytes as u64, Ordering::Relaxed);
    }

    /// Makes room for the fields of a grid with this many nodes.
    pub fn note_grid(&self, nodes: usize) {
        self.grid_nodes.fetch_add(nodes as u64, Ordering::Relaxed);
    }

    /// Counts bytes that a decoder gives, unless they are over the limit.
    pub fn add(&self, bytes: u64) -> Result<()> {
        self.check(bytes)?;
        self.unpacked.fetch_add(bytes, Ordering::Relaxed);
        Ok(())
    }

    /// Checks that there is room for this many more bytes, so that a refusal need not wait for
    /// them.
    pub fn check(&self, bytes: u64) -> Result<()> {
        let [packed, unpacked, grid_nodes] =
            [&self.packed, &self.unpacked, &self.grid_nodes].map(|it| it.load(Ordering::Relaxed));
        let for_grids = grid_nodes.saturating_mul(BYTES_A_GRID_NODE).min(MOST_GRID_BYTES);
        let plausible = (packed.saturating_mul(RATIO).max(GRACE) + for_grids).min(MOST_BYTES);
        if unpacked.saturating_add(bytes) <= plausible.max(self.allowed) {
            return Ok(());
        }
        let most_gib = MOST_BYTES >> 30;
        let cause = format!(
            "over the limit on decompressed size: {most_gib} GiB, or {RATIO} times the compressed size"
        );
        Err(Error::new(cause).hint("if it is real, allow its size with --max-memory MIB").fatal())
    }
}
