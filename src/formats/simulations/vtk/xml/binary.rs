//! The bytes of an array: raw or in base64, and whole or in compressed blocks.

use super::compressor::Compressor;
use crate::error::{Error, Result};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::scene::Values;
use crate::sink::Sink;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rayon::prelude::*;
use std::borrow::Cow;

/// The greatest ratio of compression that is believed. LZMA's best, on zeros, is about 7,000 to 1.
const BEST_COMPRESSION: usize = 10_000;

/// The bytes from the start of an array on.
pub enum Encoded<'a> {
    Raw(&'a [u8]),
    /// Base64 text, and the bytes that have been decoded and not yet taken.
    Base64(&'a [u8], Vec<u8>),
}

impl<'a> Encoded<'a> {
    /// Takes `count` bytes. Writers differ in whether they end the base64 after a header. So no
    /// more is decoded than is asked for, and any padding comes at the end of that.
    fn take(&mut self, count: usize, sink: &Sink) -> Result<Cow<'a, [u8]>> {
        let cut_short = || Error::new("its data is cut short").unfinished();
        let (Self::Raw(rest) | Self::Base64(rest, _)) = self;
        sink.expansion().add(count.min(rest.len()) as u64)?;
        match self {
            Self::Raw(rest) => rest.split_off(..count).map(Cow::from).ok_or_else(cut_short),
            Self::Base64(rest, spare) => {
                let characters = count.saturating_sub(spare.len()).div_ceil(3).saturating_mul(4);
                let text = rest.split_off(..characters).ok_or_else(cut_short)?;
                let mut bytes = std::mem::take(spare);
                STANDARD
                    .decode_vec(text, &mut bytes)
                    .map_err(|_| Error::new("its base64 is damaged"))?;
                if bytes.len() < count {
                    return Err(cut_short());
                }
                *spare = bytes.split_off(count);
                Ok(bytes.into())
            }
        }
    }
}

/// As much of an array as is wanted, before it is unpacked.
pub enum Stored<'a> {
    Plain(Cow<'a, [u8]>),
    Compressed(Blocks<'a>),
}

/// The blocks that hold the start of a compressed array, or all of it.
pub struct Blocks<'a> {
    compressor: Compressor,
    packed: Cow<'a, [u8]>,
    packed_sizes: Vec<usize>,
    /// The unpacked size of each block but the last.
    usual_size: usize,
    /// The unpacked size of the whole array.
    stated: usize,
    /// The number of bytes to unpack.
    wanted: usize,
}

impl Blocks<'_> {
    pub fn bytes(&self, sink: &Sink) -> Result<Vec<u8>> {
        // The numbers are a second copy.
        sink.check_bytes(self.wanted.saturating_mul(2))?;
        let mut unpacked = vec![0; self.wanted];
        let pairs = unpacked.par_chunks_mut(self.usual_size).zip(self.each());
        if !pairs.all(|(unpacked, block)| self.unpack(block, unpacked)) {
            return Err(Error::new("its compressed data is damaged"));
        }
        Ok(unpacked)
    }

    /// Returns the numbers by a quicker way, which converts each block while it is still in the
    /// cache. Returns `None` if the array is damaged, or has a block that `convert` refuses.
    pub fn converted<T: Copy + Default + Send>(
        &self,
        scalar: Scalar,
        order: ByteOrder,
        sink: &Sink,
        convert: impl Fn(Values) -> Option<Vec<T>> + Sync,
    ) -> Option<Vec<T>> {
        let size = scalar.size();
        if !self.usual_size.is_multiple_of(size) || !self.wanted.is_multiple_of(size) {
            return None;
        }
        let count = self.wanted / size;
        sink.check_bytes(self.wanted.saturating_add(count.saturating_mul(size_of::<T>()))).ok()?;
        let mut all = vec![T::default(); count];
        let of_block = |unpacked: &mut Vec<u8>, (numbers, block): (&mut [T], (usize, &[u8]))| {
            unpacked.resize(numbers.len() * size, 0);
            self.unpack(block, unpacked).then_some(())?;
            numbers.copy_from_slice(&convert(scalar.values(unpacked, order))?);
            Some(())
        };
        let pairs = all.par_chunks_mut(self.usual_size / size).zip(self.each());
        pairs.try_for_each_init(Vec::new, of_block)?;
        Some(all)
    }

    /// Returns each block with its index.
    fn each(&self) -> Vec<(usize, &[u8])> {
        let mut rest = &self.packed[..];
        self.packed_sizes.iter().filter_map(|size| rest.split_off(..*size)).enumerate().collect()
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
            return Ok((Stored::Plain(encoded.take(first.min(most), sink)?), first > most));
        };
        let mut sizes = self.sizes(&mut encoded, first.saturating_add(2), sink)?;
        if first == 0 {
            return Ok((Stored::Plain(Cow::default()), false));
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
        let packed =
            encoded.take(packed_sizes.iter().copied().fold(0, usize::saturating_add), sink)?;
        if wanted > packed.len().saturating_mul(BEST_COMPRESSION) {
            return Err(impossible());
        }
        sink.expansion().add(wanted as u64)?;
        let blocks = Blocks { compressor, packed, packed_sizes, usual_size, stated, wanted };
        Ok((Stored::Compressed(blocks), stated > most))
    }

    fn sizes(&self, encoded: &mut Encoded, count: usize, sink: &Sink) -> Result<Vec<usize>> {
        let bytes = encoded.take(count.saturating_mul(self.size_type.size()), sink)?;
        Ok(self.size_type.values(&bytes, self.order).iter().map(|size| size as usize).collect())
    }
}
