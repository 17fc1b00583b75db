//! Binary vertices whose rows are all of one length. They can be sampled, and as a cloud read on all cores.

use super::coloring::Coloring;
use super::header::{Element, Slot};
use super::row::Row;
use super::splats;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::scalar::ByteOrder;
use crate::input::seekable::Seekable;
use crate::scene::Numbers;
use crate::sink::{Batch, Sink, Threads, rows_per_piece};
use std::sync::atomic::{AtomicU64, Ordering};

pub struct Rows<'a> {
    element: &'a Element,
    order: ByteOrder,
    row_bytes: usize,
    are_splats: bool,
    transparent_splats: AtomicU64,
}

impl<'a> Rows<'a> {
    /// Returns the layout of an element's rows, or `None` if they hold a list.
    pub fn of(element: &'a Element, order: ByteOrder, are_splats: bool) -> Option<Self> {
        let sizes = element.properties.iter().map(|it| it.list.is_none().then(|| it.scalar.size()));
        let row_bytes = sizes.sum::<Option<usize>>()?;
        Some(Self { element, order, row_bytes, are_splats, transparent_splats: AtomicU64::new(0) })
    }

    /// Reads the rows on all cores, and returns how many were whole.
    pub fn read(&self, input: &mut Input, sink: &mut Sink) -> Result<u64> {
        let count = self.element.count;
        self.transparent_splats.store(0, Ordering::Relaxed);
        let mut whole = 0;
        let next = |_: &Sink| {
            let most = (count - whole).min(rows_per_piece(self.row_bytes) as u64);
            let rows = input.take_rows(self.row_bytes, most as usize)?;
            whole += rows.as_ref().map_or(0, |rows| rows.len() / self.row_bytes) as u64;
            Ok(rows)
        };
        sink.add_batches(Threads::All, next, |rows| self.batch(&rows))?;
        Ok(whole)
    }

    /// Adds a sample of about `wanted` of the rows, which begin at the offset `start`.
    pub fn sample(
        &self,
        file: &mut Seekable,
        start: u64,
        wanted: u64,
        sink: &mut Sink,
    ) -> Result<()> {
        if self.are_splats {
            splats::finish(0, sink);
        }
        sink.add_batch(self.batch(&file.rows(
            start,
            self.row_bytes,
            self.element.count,
            wanted,
        )?)?)
    }

    /// Returns how many splats have been left out as nearly transparent.
    pub fn transparent_splats(&self) -> u64 {
        self.transparent_splats.load(Ordering::Relaxed)
    }

    fn batch(&self, rows: &[u8]) -> Result<Batch> {
        let element = self.element;
        let coloring = Coloring::of(element);
        let mut row = Row::of(element);
        let mut batch = Batch::with_room_for(rows.len() / self.row_bytes);
        let mut transparent = 0;
        for bytes in rows.chunks_exact(self.row_bytes) {
            row.read_binary(element, bytes, self.order)?;
            if self.are_splats && row.is_nearly_transparent() {
                transparent += 1;
                continue;
            }
            let place = batch.push(row.get(Slot::POSITION).into());
            batch.fields.set_color(place, coloring.color(&row));
            batch
                .fields
                .set_numbers(place, Numbers { columns: &element.columns, values: &row.fields });
        }
        self.transparent_splats.fetch_add(transparent, Ordering::Relaxed);
        Ok(batch)
    }
}
