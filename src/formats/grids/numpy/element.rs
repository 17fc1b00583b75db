//! The type of an array's elements, as NumPy spells it: `<f4`, `|u1`.

use crate::error::{Error, Result};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::text::quoted;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain(Scalar),
    Half,
    /// A long double, of x86's 80 bits or IEEE's 128.
    Long,
    /// Text, a date, a complex number or padding.
    Other,
}

#[derive(Clone, Copy)]
pub struct ElementType {
    kind: Kind,
    order: ByteOrder,
    pub size: usize,
}

impl ElementType {
    pub fn parse(spelling: &[u8]) -> Result<Self> {
        /// The size of a character, which is the unit that Unicode text is counted in.
        const CHARACTER_BYTES: usize = 4;
        let unknown = || Error::new(format!("{} is not a NumPy type", quoted(spelling)));
        let order = if spelling.starts_with(b">") { ByteOrder::Big } else { ByteOrder::Little };
        let start = usize::from(spelling.first().is_some_and(|mark| b"<>|=".contains(mark)));
        let (letter, rest) = spelling[start..].split_first().ok_or_else(unknown)?;
        if *letter == b'O' {
            return Err(Error::new(
                "this is a NumPy array of Python objects, which is never unpickled",
            )
            .hint("save arrays of numbers, as with `np.save(name, np.concatenate(arrays))`"));
        }
        let digits = rest.split(|byte| *byte == b'[').next().unwrap_or_default();
        let size: u32 =
            str::from_utf8(digits).ok().and_then(|it| it.parse().ok()).ok_or_else(unknown)?;
        let kind = match (letter, size) {
            (b'b' | b'u', 1) => Kind::Plain(Scalar::U8),
            (b'u', 2) => Kind::Plain(Scalar::U16),
            (b'u', 4) => Kind::Plain(Scalar::U32),
            (b'u', 8) => Kind::Plain(Scalar::U64),
            (b'i', 1) => Kind::Plain(Scalar::I8),
            (b'i', 2) => Kind::Plain(Scalar::I16),
            (b'i', 4) => Kind::Plain(Scalar::I32),
            (b'i', 8) => Kind::Plain(Scalar::I64),
            (b'f', 2) => Kind::Half,
            (b'f', 4) => Kind::Plain(Scalar::F32),
            (b'f', 8) => Kind::Plain(Scalar::F64),
            (b'f', 16) if order == ByteOrder::Little => Kind::Long,
            _ => Kind::Other,
        };
        let size = size as usize * if *letter == b'U' { CHARACTER_BYTES } else { 1 };
        Ok(Self { kind, order, size })
    }

    /// Returns the type that the values are kept as, or `None` if they are not real numbers.
    pub fn scalar(&self) -> Option<Scalar> {
        match self.kind {
            Kind::Plain(scalar) => Some(scalar),
            Kind::Half => Some(Scalar::F32),
            Kind::Long => Some(Scalar::F64),
            Kind::Other => None,
        }
    }

    pub fn is_whole(&self) -> bool {
        !matches!(self.scalar(), None | Some(Scalar::F32 | Scalar::F64))
    }

    /// Returns whether the type has room for a colour as 0xRRGGBB. PCL keeps those bits in a float.
    pub fn may_pack_a_color(&self) -> bool {
        self.scalar().is_some() && (self.size == 4 || (self.size == 8 && self.is_whole()))
    }

    /// Returns the colour in the element at the start of `bytes`, if the type may pack one.
    pub fn read_packed_color(&self, bytes: &[u8]) -> [u8; 3] {
        let low_bits = if self.order == ByteOrder::Big { self.size - 4 } else { 0 };
        let [_, red, green, blue] =
            (Scalar::U32.read(&bytes[low_bits..], self.order) as u32).to_be_bytes();
        [red, green, blue]
    }

    /// Returns the element at the start of `bytes`.
    #[inline]
    pub fn read(&self, bytes: &[u8]) -> f64 {
        match self.kind {
            Kind::Plain(scalar) => scalar.read(bytes, self.order),
            Kind::Half => half(Scalar::U16.read(bytes, self.order) as u16),
            Kind::Long => {
                bytes.first_chunk().map_or(f64::NAN, |bytes| long(u128::from_le_bytes(*bytes)))
            }
            Kind::Other => f64::NAN,
        }
    }
}

fn half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2f64.powi(-14),
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 0 { size } else { -size }
}

/// Decodes a long double. The header does not say whether it is x86's or IEEE's. x86's has a
/// leading one in bit 63, or is zero, and its padding may hold anything. IEEE's has its exponent in
/// the top bits.
fn long(bits: u128) -> f64 {
    const BIAS: i32 = 16383;
    /// The distance from the bias within which the exponents of real data lie.
    const USUAL: i32 = 200;
    let value = |sign_and_exponent: u16, mantissa: f64| {
        let size = mantissa * 2f64.powi(i32::from(sign_and_exponent & 0x7fff) - BIAS);
        if sign_and_exponent >> 15 == 0 { size } else { -size }
    };
    let is_usual =
        |sign_and_exponent: u16| (i32::from(sign_and_exponent & 0x7fff) - BIAS).abs() < USUAL;
    let x86_head = (bits >> 64) as u16;
    let ieee_head = (bits >> 112) as u16;
    if is_usual(ieee_head) && !(bits >> 63 & 1 == 1 && is_usual(x86_head)) {
        value(ieee_head, 1.0 + (bits << 16 >> 64) as f64 / 2f64.powi(64))
    } else {
        value(x86_head, bits as u64 as f64 / 2f64.powi(63))
    }
}
