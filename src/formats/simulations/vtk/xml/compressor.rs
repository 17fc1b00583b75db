//! The three ways in which a block of an array may be compressed.

use crate::error::{Error, Result};
use crate::text::quoted;
use std::io::Read;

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

    /// Fills `unpacked` from a block, and returns whether that was valid. If `is_whole`, the block
    /// must end there. Otherwise the rest of it is never unpacked.
    pub fn unpack(self, block: &[u8], unpacked: &mut [u8], is_whole: bool) -> bool {
        let mut fill_from = |reader: &mut dyn Read| {
            reader.read_exact(unpacked).is_ok()
                && (!is_whole || matches!(reader.read(&mut [0]), Ok(0)))
        };
        match self {
            Self::Zlib => fill_from(&mut flate2::bufread::ZlibDecoder::new(block)),
            Self::Lzma => {
                fill_from(&mut lzma_rust2::XzReader::new_mem_limit(block, false, LZMA_MEMORY_KIB))
            }
            Self::Lz4 if is_whole => lz4_flex::block::decompress_into(block, unpacked)
                .is_ok_and(|it| it == unpacked.len()),
            Self::Lz4 => unpack_start_of_lz4(block, unpacked).is_some(),
        }
    }
}

/// Fills `unpacked` from the start of an LZ4 block, which `lz4_flex` can only unpack whole. The
/// block alternates between bytes as they are and copies of earlier ones.
fn unpack_start_of_lz4(mut block: &[u8], unpacked: &mut [u8]) -> Option<()> {
    const SHORTEST_COPY: usize = 4;
    let mut filled = 0;
    while filled < unpacked.len() {
        let lengths = *block.split_off_first()?;
        let count = lz4_length(lengths >> 4, &mut block)?.min(unpacked.len() - filled);
        unpacked[filled..filled + count].copy_from_slice(block.split_off(..count)?);
        filled += count;
        if filled == unpacked.len() {
            break;
        }
        let distance = usize::from(u16::from_le_bytes(block.split_off(..2)?.try_into().ok()?));
        let count = lz4_length(lengths & 0xf, &mut block)? + SHORTEST_COPY;
        if !(1..=filled).contains(&distance) {
            return None;
        }
        let end = unpacked.len().min(filled + count);
        for place in filled..end {
            unpacked[place] = unpacked[place - distance];
        }
        filled = end;
    }
    Some(())
}

/// Reads a length that begins in four bits, and goes on in bytes for as long as each is full.
fn lz4_length(first: u8, block: &mut &[u8]) -> Option<usize> {
    let mut length = usize::from(first);
    let mut goes_on = first == 0xf;
    while goes_on {
        let more = *block.split_off_first()?;
        length += usize::from(more);
        goes_on = more == u8::MAX;
    }
    Some(length)
}
