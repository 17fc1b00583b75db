//! Numbers in binary.

use crate::scene::Values;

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

    /// The value at the start of `bytes`, which must hold one.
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
        match self {
            Self::I8 => read!(i8),
            Self::U8 => read!(u8),
            Self::I16 => read!(i16),
            Self::U16 => read!(u16),
            Self::I32 => read!(i32),
            Self::U32 => read!(u32),
            Self::I64 => read!(i64),
            Self::U64 => read!(u64),
            Self::F32 => read!(f32),
            Self::F64 => read!(f64),
        }
    }

    /// As many as `bytes` holds.
    pub fn values(self, bytes: &[u8], order: ByteOrder) -> Values {
        macro_rules! read_all {
            ($type:ty) => {{
                let each = bytes.as_chunks().0.iter();
                Values::from(match order {
                    ByteOrder::Little => {
                        each.map(|it| <$type>::from_le_bytes(*it)).collect::<Vec<_>>()
                    }
                    ByteOrder::Big => each.map(|it| <$type>::from_be_bytes(*it)).collect(),
                })
            }};
        }
        match self {
            Self::I8 => read_all!(i8),
            Self::U8 => read_all!(u8),
            Self::I16 => read_all!(i16),
            Self::U16 => read_all!(u16),
            Self::I32 => read_all!(i32),
            Self::U32 => read_all!(u32),
            Self::I64 => read_all!(i64),
            Self::U64 => read_all!(u64),
            Self::F32 => read_all!(f32),
            Self::F64 => read_all!(f64),
        }
    }

    /// An empty list of this type.
    pub fn no_values(self) -> Values {
        self.values(&[], ByteOrder::Little)
    }

    /// The little-endian value `offset` bytes in.
    #[inline(always)]
    pub fn at(self, bytes: &[u8], offset: usize) -> f64 {
        self.read(&bytes[offset..], ByteOrder::Little)
    }

    /// Three little-endian values in a row.
    #[inline(always)]
    pub fn three_at(self, bytes: &[u8], offset: usize) -> [f64; 3] {
        [0, 1, 2].map(|place| self.at(bytes, offset + place * self.size()))
    }
}

// Counts and offsets in headers: little-endian, `offset` bytes into `bytes`, which must hold them.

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
