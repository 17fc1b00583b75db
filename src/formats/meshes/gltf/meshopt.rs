//! Buffer views that are compressed by `EXT_meshopt_compression`, or by its successor from Khronos.

use crate::error::{Error, Result};
use crate::formats::guard::guarded;
use crate::sink::Sink;
use gltf_json::buffer::View;
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::Value;

const EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
const WIDEST_VERTEX: usize = 256;

pub struct Compressed<'a>(&'a Value);

impl<'a> Compressed<'a> {
    pub fn of(view: &'a View) -> Option<Self> {
        EXTENSIONS.iter().find_map(|name| view.extensions.as_ref()?.others.get(*name)).map(Self)
    }

    fn number(&self, name: &str) -> usize {
        self.0[name].as_u64().unwrap_or(0) as usize
    }

    pub fn buffer(&self) -> usize {
        self.number("buffer")
    }

    /// Returns the view's bytes, given those of [`Self::buffer`].
    pub fn unpack(&self, buffer: &[u8], sink: &Sink) -> Result<Vec<u8>> {
        let length = self.number("count").saturating_mul(self.number("byteStride"));
        sink.check_bytes(length.saturating_mul(2))?;
        let packed = buffer
            .get(self.number("byteOffset")..)
            .and_then(|it| it.get(..self.number("byteLength")));
        let bytes = packed.and_then(|packed| guarded(|| self.decode(packed)).flatten());
        bytes.ok_or_else(|| Error::new("its meshopt data is cut short or damaged"))
    }

    fn decode(&self, packed: &[u8]) -> Option<Vec<u8>> {
        let count = self.number("count");
        let stride = self.number("byteStride");
        let mode = self.0["mode"].as_str()?;
        if mode != "ATTRIBUTES" {
            let mut indices = vec![0u32; matches!(stride, 2 | 4).then_some(count)?];
            match mode {
                "TRIANGLES" if count.is_multiple_of(3) => {
                    indexcodec::decode_index_buffer(&mut indices, packed).ok()?
                }
                "INDICES" => indexcodec::decode_index_sequence(&mut indices, packed).ok()?,
                _ => return None,
            }
            return Some(
                indices.iter().flat_map(|it| it.to_le_bytes().into_iter().take(stride)).collect(),
            );
        }

        let is_a_vertex = (1..=WIDEST_VERTEX).contains(&stride) && stride.is_multiple_of(4);
        let mut bytes = vec![0; is_a_vertex.then_some(count * stride)?];
        vertexcodec::decode_vertex_buffer(&mut bytes, count, stride, packed).ok()?;
        match (self.0["filter"].as_str().unwrap_or("NONE"), stride) {
            ("NONE", _) => {}
            ("OCTAHEDRAL", 4) => filter(
                &mut bytes,
                i8::from_le_bytes,
                i8::to_le_bytes,
                vertexfilter::decode_filter_oct8,
            ),
            ("OCTAHEDRAL", 8) => filter(
                &mut bytes,
                i16::from_le_bytes,
                i16::to_le_bytes,
                vertexfilter::decode_filter_oct16,
            ),
            ("QUATERNION", 8) => filter(
                &mut bytes,
                i16::from_le_bytes,
                i16::to_le_bytes,
                vertexfilter::decode_filter_quat,
            ),
            ("EXPONENTIAL", _) => filter(
                &mut bytes,
                u32::from_le_bytes,
                u32::to_le_bytes,
                vertexfilter::decode_filter_exp,
            ),
            ("COLOR", 4) => vertexfilter::decode_filter_color8(&mut bytes),
            ("COLOR", 8) => filter(
                &mut bytes,
                u16::from_le_bytes,
                u16::to_le_bytes,
                vertexfilter::decode_filter_color16,
            ),
            _ => return None,
        }
        Some(bytes)
    }
}

/// Runs a filter on the numbers that the bytes stand for.
fn filter<T, const SIZE: usize>(
    bytes: &mut [u8],
    read: fn([u8; SIZE]) -> T,
    write: fn(T) -> [u8; SIZE],
    run: fn(&mut [T]),
) {
    let (words, _) = bytes.as_chunks_mut::<SIZE>();
    let mut numbers = Vec::from_iter(words.iter().copied().map(read));
    run(&mut numbers);
    for (word, number) in words.iter_mut().zip(numbers) {
        *word = write(number);
    }
}
