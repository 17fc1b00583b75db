//! Numbers in binary.

use crate::scene::Values;
use rayon::prelude::*;
use std::slice::ChunksExact;

/// Most of the time for a long list is the kernel's, as it hands out pages. Cores can share that.
const BYTES_A_THREAD: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

/// Expands a macro with the Rust type of a scalar.
macro_rules! by_type {
    ($scalar:expr, $expand:ident) => {
        match $scalar {
            Scalar::I8 => $expand!(i8),
            Scalar::U8 => $expand!(u8),
            Scalar::I16 => $expand!(i16),
            Scalar::U16 => $expand!(u16),
            Scalar::I32 => $expand!(i32),
            Scalar::U32 => $expand!(u32),
            Scalar::I64 => $expand!(i64),
            Scalar::U64 => $expand!(u64),
            Scalar::F32 => $expand!(f32),
            Scalar::F64 => $expand!(f64),
        }
    };
}

impl Scalar {
    #[inline]
    pub const fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// Returns the value at the start of `bytes`, which must hold one.
    #[inline(always)]
    pub fn read(self, bytes: &[u8], order: ByteOrder) -> f64 {
        macro_rules! read {
            ($type:ty) => {{
                let bytes = *bytes.first_chunk().expect("the caller checks the length");
                match order {
                    ByteOrder::Little => <$type>::from_le_bytes(bytes) as f64,
                    ByteOrder::Big => <$type>::from_be_bytes(bytes) as f64,
                }
            }};
        }
        by_type!(self, read)
    }

    /// Returns as many values as `bytes` holds.
    pub fn values(self, bytes: &[u8], order: ByteOrder) -> Values {
        macro_rules! read_all {
            ($type:ty) => {{
                let mut numbers = vec![<$type>::default(); bytes.len() / self.size()];
                self.copy(bytes, order, bytemuck::cast_slice_mut(&mut numbers));
                Values::from(numbers)
            }};
        }
        by_type!(self, read_all)
    }

    /// Fills `copy` from the start of `bytes`, with each number in this machine's order.
    fn copy(self, bytes: &[u8], order: ByteOrder, copy: &mut [u8]) {
        let is_native = (order == ByteOrder::Little) == cfg!(target_endian = "little");
        copy.par_chunks_mut(BYTES_A_THREAD).zip(bytes.par_chunks(BYTES_A_THREAD)).for_each(
            |(copy, bytes)| {
                copy.copy_from_slice(&bytes[..copy.len()]);
                match self.size() {
                    _ if is_native => {}
                    2 => swap_each(copy, |it| u16::from_be_bytes(it).to_le_bytes()),
                    4 => swap_each(copy, |it| u32::from_be_bytes(it).to_le_bytes()),
                    8 => swap_each(copy, |it| u64::from_be_bytes(it).to_le_bytes()),
                    _ => {}
                }
            },
        );
    }

    /// Returns the little-endian value `offset` bytes into each row, which must hold one.
    pub fn column(self, rows: ChunksExact<u8>, offset: usize) -> Values {
        macro_rules! read_each {
            ($type:ty) => {
                Values::from(
                    rows.map(|row| <$type>::from_le_bytes(array_at(row, offset)))
                        .collect::<Vec<_>>(),
                )
            };
        }
        by_type!(self, read_each)
    }

    /// Returns an empty list of this type.
    pub fn no_values(self) -> Values {
        self.values(&[], ByteOrder::Little)
    }

    /// Returns the little-endian value `offset` bytes in.
    #[inline(always)]
    pub fn at(self, bytes: &[u8], offset: usize) -> f64 {
        self.read(&bytes[offset..], ByteOrder::Little)
    }

    /// Returns three little-endian values in a row.
    #[inline(always)]
    pub fn three_at(self, bytes: &[u8], offset: usize) -> [f64; 3] {
        // The three are written out, because `array::map` is not reliably inlined.
        let size = self.size();
        [self.at(bytes, offset), self.at(bytes, offset + size), self.at(bytes, offset + 2 * size)]
    }
}

fn swap_each<const SIZE: usize>(bytes: &mut [u8], swapped: impl Fn([u8; SIZE]) -> [u8; SIZE]) {
    bytes.as_chunks_mut().0.iter_mut().for_each(|number| *number = swapped(*number));
}

// These functions read a header's counts and offsets. Each is little-endian, and `offset` bytes
// into `bytes`, which must hold it.

#[inline]
pub fn u16_at(bytes: &[u8], offset: usize) -> u16 {
    u16::from_le_bytes(array_at(bytes, offset))
}

#[inline]
pub fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(array_at(bytes, offset))
}

#[inline]
pub fn u64_at(bytes: &[u8], offset: usize) -> u64 {
    u64::from_le_bytes(array_at(bytes, offset))
}

#[inline]
fn array_at<const LENGTH: usize>(bytes: &[u8], offset: usize) -> [u8; LENGTH] {
    *bytes[offset..].first_chunk().expect("the caller checks the length")
}
