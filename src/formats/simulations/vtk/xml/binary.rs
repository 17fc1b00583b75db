//! The bytes of an array: raw or in base64, and whole or in compressed blocks. They are read a batch
//! at a time.

use super::compressor::Compressor;
use super::contents::Stretch;
use crate::error::{Error, Result};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::scene::Values;
use crate::sink::Sink;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

/// The greatest ratio of compression that is believed. LZMA's best, on zeros, is about 7,000 to 1.
const BEST_COMPRESSION: usize = 10_000;
/// A batch unpacks to at most this many bytes, unless one block is larger.
const BATCH_BYTES: usize = 4 << 20;
/// A batch is at most one part in this many of the budget.
const BATCHES_A_BUDGET: u64 = 16;

fn cut_short() -> Error {
    Error::new("its data is cut short").unfinished()
}

fn batch_bytes(sink: &Sink) -> usize {
    BATCH_BYTES.min((sink.budget().bytes() / BATCHES_A_BUDGET) as usize).max(1)
}

/// The bytes from the start of an array on.
#[derive(Clone)]
pub enum Encoded<'a> {
    Raw(Stretch<'a>),
    /// Base64 text, and the bytes that have been decoded and not yet taken.
    Base64(Stretch<'a>, Vec<u8>),
}

impl<'a> Encoded<'a> {
    /// Returns a number of bytes that there are no more than.
    fn most_left(&self) -> usize {
        match self {
            Self::Raw(rest) => rest.len(),
            Self::Base64(rest, spare) => rest.len() / 4 * 3 + spare.len(),
        }
    }

    /// Takes `count` bytes. Writers differ in whether they end the base64 after a header. So no
    /// more is decoded than is asked for, and any padding comes at the end of that.
    fn take(&mut self, count: usize, sink: &Sink) -> Result<Cow<'a, [u8]>> {
        if count > self.most_left() {
            return Err(cut_short());
        }
        let bytes = match self {
            Self::Raw(rest) => rest.take(count, sink)?,
            Self::Base64(rest, spare) => {
                let characters = count.saturating_sub(spare.len()).div_ceil(3) * 4;
                let mut bytes = std::mem::take(spare);
                STANDARD
                    .decode_vec(take_without_blanks(rest, characters, sink)?, &mut bytes)
                    .map_err(|_| Error::new("its base64 is damaged"))?;
                *spare = bytes.split_off(count.min(bytes.len()));
                bytes.into()
            }
        };
        sink.expansion().add(count as u64)?;
        if bytes.len() == count { Ok(bytes) } else { Err(cut_short()) }
    }
}

fn take_without_blanks(rest: &mut Stretch, count: usize, sink: &Sink) -> Result<Vec<u8>> {
    /// A long run of blanks is passed this many bytes at a time.
    const LEAST_LOOKED_AT: usize = 1 << 12;

    let mut text = Vec::new();
    while text.len() < count {
        let lacking = count - text.len();
        let more = rest.take(lacking, sink)?;
        let length_before = text.len();
        match memchr::memchr3(b' ', b'\n', b'\r', &more).or_else(|| memchr::memchr(b'\t', &more)) {
            Some(_) => text.extend(more.iter().filter(|byte| !byte.is_ascii_whitespace())),
            None if more.is_empty() => return Err(cut_short()),
            None => text.extend(&*more),
        }
        if text.len() == length_before {
            let ahead = rest.clone().take(LEAST_LOOKED_AT, sink)?;
            rest.take(ahead.len() - ahead.trim_ascii_start().len(), sink)?;
        }
    }
    Ok(text)
}

/// As much of an array as is wanted, before it is read.
#[derive(Clone)]
pub struct Stored<'a> {
    encoded: Encoded<'a>,
    blocks: Option<Blocks>,
    /// The number of bytes to unpack.
    wanted: usize,
}

/// The blocks that hold the start of a compressed array, or all of it.
#[derive(Clone)]
struct Blocks {
    compressor: Compressor,
    packed_sizes: Vec<usize>,
    /// The unpacked size of each block but the last.
    usual_size: usize,
    /// The unpacked size of the whole array.
    stated: usize,
}

impl Stored<'_> {
    /// Hands `take` the bytes, a batch at a time.
    pub fn read(mut self, sink: &Sink, take: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let Some(blocks) = &self.blocks else {
            let length = batch_bytes(sink);
            for start in (0..self.wanted).step_by(length) {
                take(&self.encoded.take(length.min(self.wanted - start), sink)?)?;
            }
            return Ok(());
        };
        let mut unpacked = Vec::new();
        for batch in blocks.batches(sink) {
            let end = self.wanted.min(batch.end.saturating_mul(blocks.usual_size));
            let length = end - batch.start * blocks.usual_size;
            // The numbers are a second copy.
            sink.check_bytes(length.saturating_mul(2))?;
            unpacked.resize(length, 0);
            let packed = self.encoded.take(blocks.packed_size(&batch), sink)?;
            let pairs = unpacked.par_chunks_mut(blocks.usual_size).zip(blocks.each(batch, &packed));
            if !pairs.all(|(unpacked, block)| blocks.unpack(block, unpacked)) {
                return Err(Error::new("its compressed data is damaged"));
            }
            take(&unpacked)?;
        }
        Ok(())
    }

    /// Returns the numbers by a quicker way, which converts each block while it is still in the
    /// cache. Returns `None` if the array is not compressed, is damaged, or has a block that
    /// `convert` refuses.
    pub fn converted<T: Copy + Default + Send>(
        &self,
        scalar: Scalar,
        order: ByteOrder,
        sink: &Sink,
        convert: impl Fn(Values) -> Option<Vec<T>> + Sync,
    ) -> Option<Vec<T>> {
        let blocks = self.blocks.as_ref()?;
        let size = scalar.size();
        if !blocks.usual_size.is_multiple_of(size) || !self.wanted.is_multiple_of(size) {
            return None;
        }
        let count = self.wanted / size;
        let in_hand = blocks.usual_size.min(self.wanted).saturating_mul(2);
        sink.check_bytes(in_hand.saturating_add(count.saturating_mul(size_of::<T>()))).ok()?;
        let mut all = vec![T::default(); count];
        let of_block = |unpacked: &mut Vec<u8>, (numbers, block): (&mut [T], (usize, &[u8]))| {
            unpacked.resize(numbers.len() * size, 0);
            blocks.unpack(block, unpacked).then_some(())?;
            numbers.copy_from_slice(&convert(scalar.values(unpacked, order))?);
            Some(())
        };
        let in_a_block = blocks.usual_size / size;
        let mut encoded = self.encoded.clone();
        for batch in blocks.batches(sink) {
            let packed = encoded.take(blocks.packed_size(&batch), sink).ok()?;
            let numbers = all[batch.start * in_a_block..].par_chunks_mut(in_a_block);
            numbers.zip(blocks.each(batch, &packed)).try_for_each_init(Vec::new, of_block)?;
        }
        Some(all)
    }
}

impl Blocks {
    /// Returns the indices of the blocks in each batch.
    fn batches(&self, sink: &Sink) -> impl Iterator<Item = Range<usize>> {
        let count = self.packed_sizes.len();
        let length = (batch_bytes(sink) / self.usual_size).max(1);
        (0..count).step_by(length).map(move |start| start..count.min(start + length))
    }

    fn packed_size(&self, batch: &Range<usize>) -> usize {
        self.packed_sizes[batch.clone()].iter().copied().fold(0, usize::saturating_add)
    }

    /// Returns each block of a batch, with its index.
    fn each<'b>(&self, batch: Range<usize>, mut packed: &'b [u8]) -> Vec<(usize, &'b [u8])> {
        batch
            .filter_map(|index| Some((index, packed.split_off(..self.packed_sizes[index])?)))
            .collect()
    }

    fn unpack(&self, (index, block): (usize, &[u8]), unpacked: &mut [u8]) -> bool {
        let size = self.usual_size.min(self.stated - index * self.usual_size);
        self.compressor.unpack(block, unpacked, unpacked.len() == size)
    }
}

/// The way in which all the arrays of one file are stored.
#[derive(Clone, Copy)]
pub struct Storage {
    pub order: ByteOrder,
    /// The type of the sizes before each array.
    pub size_type: Scalar,
    pub compressor: Option<Compressor>,
}

impl Storage {
    /// Returns an array's first `most` bytes, or as many as it has, and whether it has more. Any
    /// number of arrays may share their bytes, so even those that are not unpacked count as
    /// expansion.
    pub fn open<'a>(
        &self,
        mut encoded: Encoded<'a>,
        most: usize,
        sink: &Sink,
    ) -> Result<(Stored<'a>, bool)> {
        let first = self.sizes(&mut encoded, 1, sink)?[0];
        let Some(compressor) = self.compressor else {
            let wanted = first.min(most);
            if wanted > encoded.most_left() {
                return Err(cut_short());
            }
            return Ok((Stored { encoded, blocks: None, wanted }, first > most));
        };
        let mut sizes = self.sizes(&mut encoded, first.saturating_add(2), sink)?;
        if first == 0 {
            return Ok((Stored { encoded, blocks: None, wanted: 0 }, false));
        }
        let mut packed_sizes = sizes.split_off(2);
        let usual_size = sizes[0];
        let last_size = if sizes[1] == 0 { usual_size } else { sizes[1] };
        let impossible = || Error::new("its compressed blocks have sizes that cannot be");
        if !(1..=usual_size).contains(&last_size) {
            return Err(impossible());
        }
        let stated = usual_size.saturating_mul(first - 1).saturating_add(last_size);
        let wanted = stated.min(most);
        packed_sizes.truncate(wanted.div_ceil(usual_size));
        let blocks = Blocks { compressor, packed_sizes, usual_size, stated };
        let packed_size = blocks.packed_size(&(0..blocks.packed_sizes.len()));
        if packed_size > encoded.most_left() {
            return Err(cut_short());
        }
        if wanted > packed_size.saturating_mul(BEST_COMPRESSION) {
            return Err(impossible());
        }
        sink.expansion().add(wanted as u64)?;
        Ok((Stored { encoded, blocks: Some(blocks), wanted }, stated > most))
    }

    fn sizes(&self, encoded: &mut Encoded, count: usize, sink: &Sink) -> Result<Vec<usize>> {
        let bytes = encoded.take(count.saturating_mul(self.size_type.size()), sink)?;
        Ok(self.size_type.values(&bytes, self.order).iter().map(|size| size as usize).collect())
    }
}
