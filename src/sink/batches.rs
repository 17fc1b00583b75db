//! The reading of a large cloud on all cores. The reader cuts its bytes into pieces, each piece
//! becomes a leaf on some other thread, and the leaves are added in order.

use super::Sink;
use crate::error::{Error, Result};
use crate::scene::{Cloud, Fields, Geometry, Item, LoosePoint};
use crate::space::{Vec3, is_drawable};
use rayon::prelude::*;
use std::collections::VecDeque;
use std::sync::{Arc, mpsc};

/// The most points in a piece.
const POINTS_PER_PIECE: usize = 1 << 17;
/// The most bytes in a piece, which limits one whose rows are long.
const BYTES_PER_PIECE: usize = 8 << 20;
/// The fewest uncompressed rows that are read on all cores. With fewer, the pieces that threads
/// would hold cost more memory than their time is worth.
const FEWEST_PARALLEL_ROWS: u64 = 8_000_000;

/// The threads that decode a cloud's pieces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threads {
    Own,
    All,
}

impl Threads {
    /// Chooses the threads for this many rows that are not compressed.
    pub fn for_rows(count: u64) -> Self {
        if count < FEWEST_PARALLEL_ROWS { Self::Own } else { Self::All }
    }
}

/// Returns how many rows of this length make a piece.
pub fn rows_per_piece(row_bytes: usize) -> usize {
    (BYTES_PER_PIECE / row_bytes).clamp(1, POINTS_PER_PIECE)
}

/// The points of one piece.
#[derive(Default)]
pub struct Batch {
    points: Vec<LoosePoint>,
    /// The fields, with a row for each point that has been pushed.
    pub fields: Fields,
    rows: usize,
}

/// A batch, ready to add.
struct Leaf {
    cloud: Option<Cloud>,
    undrawable: usize,
}

impl Batch {
    pub fn with_room_for(points: usize) -> Self {
        Self { points: Vec::with_capacity(points), ..Self::default() }
    }

    /// Adds a point, and returns its row in `fields`.
    #[inline]
    pub fn push(&mut self, position: Vec3) -> usize {
        let row = self.rows;
        if is_drawable(&position) {
            self.points.push(LoosePoint { position, row });
        }
        self.rows += 1;
        row
    }

    fn into_leaf(mut self) -> Leaf {
        let cloud = (!self.points.is_empty()).then(|| Cloud::new(&mut self.points, &self.fields));
        Leaf { cloud, undrawable: self.rows - self.points.len() }
    }
}

impl Sink<'_> {
    pub fn add_batch(&mut self, batch: Batch) -> Result<()> {
        self.add_leaf(batch.into_leaf())
    }

    /// Adds the points of each piece that `next` gives, until it gives none. `next` runs on this thread,
    /// and `decode` on any.
    pub fn add_batches<Piece: Send>(
        &mut self,
        threads: Threads,
        mut next: impl FnMut(&Self) -> Result<Option<Piece>>,
        decode: impl Fn(Piece) -> Result<Batch> + Sync,
    ) -> Result<()> {
        // The pieces get a pool of their own, or a view's frames would queue behind them.
        let start_pool =
            || rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build();
        let pool = (threads == Threads::All).then(start_pool).and_then(|pool| pool.ok());
        let Some(pool) = pool else {
            while let Some(piece) = next(self)? {
                self.add_batch(decode(piece)?)?;
            }
            return Ok(());
        };

        let decode = &decode;
        pool.in_place_scope_fifo(|scope| {
            let mut pending = VecDeque::new();
            while let Some(piece) = next(self)? {
                let (sender, leaf) = mpsc::channel();
                scope.spawn_fifo(move |_| _ = sender.send(decode(piece).map(Batch::into_leaf)));
                pending.push_back(leaf);
                while let Some(Ok(leaf)) = pending.front().map(mpsc::Receiver::try_recv) {
                    pending.pop_front();
                    self.add_leaf(leaf?)?;
                }
                let is_full = pending.len() > pool.current_num_threads();
                if let Some(leaf) = pending.pop_front_if(|_| is_full) {
                    self.await_leaf(&leaf)?;
                }
            }
            pending.iter().try_for_each(|leaf| self.await_leaf(leaf))
        })
    }

    /// Decodes pieces on all cores, and adds those before the first that gives no batch. Returns the
    /// number of rows in each that is added.
    pub fn add_leading_batches<Piece: Sync>(
        &mut self,
        pieces: &[Piece],
        decode: impl Fn(&Piece) -> Option<Batch> + Sync,
    ) -> Result<Vec<usize>> {
        let leaf_of = |piece| decode(piece).map(|batch| (batch.rows, batch.into_leaf()));
        let leaves: Vec<_> = pieces.par_iter().with_max_len(1).map(leaf_of).collect();
        let leading = leaves.into_iter().map_while(|leaf| leaf);
        leading.map(|(rows, leaf)| self.add_leaf(leaf).map(|()| rows)).collect()
    }

    fn await_leaf(&mut self, leaf: &mpsc::Receiver<Result<Leaf>>) -> Result<()> {
        // A leaf is lost only if its thread has panicked, which the scope passes on.
        let lost = |_| Error::new("a thread that was reading has stopped");
        self.add_leaf(leaf.recv().map_err(lost)??)
    }

    fn add_leaf(&mut self, leaf: Leaf) -> Result<()> {
        self.count_undrawable(leaf.undrawable as u64);
        if let Some(cloud) = leaf.cloud {
            self.geometry.add(Item::Geometry(Geometry::Cloud(Arc::new(cloud))));
        }
        self.may_thin = !self.is_live;
        self.make_room()?;
        self.preview_if_due();
        Ok(())
    }
}
