//! The bytes of an array: raw or in base64, and whole or in compressed blocks.

use crate::error::{Error, Result};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::scene::Values;
use crate::sink::Sink;
use crate::text::quoted;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rayon::prelude::*;
use std::borrow::Cow;
use std::io::Read;

/// The greatest ratio of compression that is believed. LZMA's best, on zeros, is about 7,000 to 1.
const BEST_COMPRESSION: usize = 10_000;
/// The limit on LZMA's memory, which is twice what the strongest preset needs.
const LZMA_MEMORY_KIB: u32 = 160 << 10;

#[derive(Clone, Copy)]
pub enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

impl Compressor {
    pub fn named(name: &str) -> Result<Option<Self>> {
        match name {
            "" => Ok(None),
            "vtkZLibDataCompressor" => Ok(Some(Self::Zlib)),
            "vtkLZ4DataCompressor" => Ok(Some(Self::Lz4)),
            "vtkLZMADataCompressor" => Ok(Some(Self::Lzma)),
            _ => Err(Error::new(format!(
                "{} is not a compressor that is read",
                quoted(name.as_bytes())
            ))),
        }
    }

    /// Unpacks a block, and returns whether it was valid and exactly filled `unpacked`.
    fn unpack(self, block: &[u8], unpacked: &mut [u8]) -> bool {
        let mut fill_from = |reader: &mut dyn Read| {
            reader.read_exact(unpacked).is_ok() && matches!(reader.read(&mut [0]), Ok(0))
        };
        match self {
            Self::Zlib => fill_from(&mut flate2::bufread::ZlibDecoder::new(block)),
            Self::Lzma => {
                fill_from(&mut lzma_rust2::XzReader::new_mem_limit(block, false, LZMA_MEMORY_KIB))
            }
            Self::Lz4 => lz4_flex::block::decompress_into(block, unpacked)
                .is_ok_and(|it| it == unpacked.len()),
        }
    }
}

/// The bytes from the start of an array on.
#[derive(Clone)]
pub enum Encoded<'a> {
    Raw(&'a [u8]),
    /// Base64 text, and the bytes that have been decoded and not yet taken.
    Base64(&'a [u8], Vec<u8>),
}

impl<'a> Encoded<'a> {
    /// Takes `count` bytes. Writers differ in whether they end the base64 after a header. So no
    /// more is decoded than is asked for, and any padding comes at the end of that.
    fn take(&mut self, count: usize) -> Result<Cow<'a, [u8]>> {
        let cut_short = || Error::new("its data is cut short").unfinished();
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

/// A compressed array.
struct Blocks<'a> {
    packed: Cow<'a, [u8]>,
    packed_sizes: Vec<usize>,
    /// The unpacked size of each block but the last.
    usual_size: usize,
    /// The unpacked size of all the blocks.
    total: usize,
}

impl Blocks<'_> {
    fn each(&self) -> Vec<&[u8]> {
        let mut rest = &self.packed[..];
        self.packed_sizes.iter().filter_map(|size| rest.split_off(..*size)).collect()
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
    pub fn bytes<'a>(&self, mut encoded: Encoded<'a>, sink: &Sink) -> Result<Cow<'a, [u8]>> {
        let first = self.sizes(&mut encoded, 1)?[0];
        let Some(compressor) = self.compressor else { return encoded.take(first) };
        let blocks = self.blocks(first, &mut encoded)?;
        // The numbers are a second copy.
        sink.check_bytes(blocks.total.saturating_mul(2))?;
        let mut unpacked = vec![0; blocks.total];
        let pairs = unpacked.par_chunks_mut(blocks.usual_size).zip(blocks.each());
        if !pairs.all(|(unpacked, block)| compressor.unpack(block, unpacked)) {
            return Err(Error::new("its compressed data is damaged"));
        }
        Ok(unpacked.into())
    }

    /// Returns a compressed array's numbers by a quicker way, which converts each block while it is
    /// still in the cache. Returns `None` if the array is not compressed, is damaged, or has a
    /// block that `convert` refuses.
    pub fn converted<T: Copy + Default + Send>(
        &self,
        mut encoded: Encoded,
        scalar: Scalar,
        sink: &Sink,
        convert: impl Fn(Values) -> Option<Vec<T>> + Sync,
    ) -> Option<Vec<T>> {
        let compressor = self.compressor?;
        let count = self.sizes(&mut encoded, 1).ok()?[0];
        let blocks = self.blocks(count, &mut encoded).ok()?;
        let size = scalar.size();
        if !blocks.usual_size.is_multiple_of(size) || !blocks.total.is_multiple_of(size) {
            return None;
        }
        let count = blocks.total / size;
        sink.check_bytes(blocks.total.saturating_add(count.saturating_mul(size_of::<T>()))).ok()?;
        let mut all = vec![T::default(); count];
        let of_block = |unpacked: &mut Vec<u8>, (numbers, block): (&mut [T], &[u8])| {
            unpacked.resize(numbers.len() * size, 0);
            compressor.unpack(block, unpacked).then_some(())?;
            numbers.copy_from_slice(&convert(scalar.values(unpacked, self.order))?);
            Some(())
        };
        let pairs = all.par_chunks_mut(blocks.usual_size / size).zip(blocks.each());
        pairs.try_for_each_init(Vec::new, of_block)?;
        Some(all)
    }

    fn blocks<'a>(&self, count: usize, encoded: &mut Encoded<'a>) -> Result<Blocks<'a>> {
        let mut stated = self.sizes(encoded, count.saturating_add(2))?;
        let packed_sizes = stated.split_off(2);
        let usual_size = stated[0];
        let last_size = if stated[1] == 0 { usual_size } else { stated[1] };
        if count == 0 {
            return Ok(Blocks { packed: Cow::default(), packed_sizes, usual_size: 1, total: 0 });
        }
        let packed = encoded.take(packed_sizes.iter().copied().fold(0, usize::saturating_add))?;
        let total = usual_size.saturating_mul(count - 1).saturating_add(last_size);
        if !(1..=usual_size).contains(&last_size)
            || total > packed.len().saturating_mul(BEST_COMPRESSION)
        {
            return Err(Error::new("its compressed blocks have sizes that cannot be"));
        }
        Ok(Blocks { packed, packed_sizes, usual_size, total })
    }

    fn sizes(&self, encoded: &mut Encoded, count: usize) -> Result<Vec<usize>> {
        let bytes = encoded.take(count.saturating_mul(self.size_type.size()))?;
        Ok(self.size_type.values(&bytes, self.order).iter().map(|size| size as usize).collect())
    }
}
