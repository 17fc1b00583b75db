//! Numbers out of glTF's buffers. A buffer is embedded, a data URI or a file beside the document;
//! no URL is ever fetched.

use super::entry;
use crate::error::{Error, Result};
use crate::input::scalar::Scalar;
use crate::sink::Sink;
use crate::text::quoted;
use base64::Engine;
use gltf_json::Root;
use gltf_json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf_json::validation::Checked;
use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Read;

/// An accessor with no buffer is all zeros but for its sparse values, so nothing backs its count.
const MOST_UNBACKED: usize = 1 << 16;

pub struct Data<'a> {
    root: &'a Root,
    embedded: &'a [u8],
    buffers: HashMap<usize, Cow<'a, [u8]>>,
}

/// Where `count` items of `width` numbers each lie in a buffer view.
struct Span {
    view: usize,
    offset: u64,
    count: usize,
    scalar: Scalar,
    width: usize,
}

impl<'a> Data<'a> {
    pub fn new(root: &'a Root, embedded: &'a [u8]) -> Self {
        Self { root, embedded, buffers: HashMap::new() }
    }

    /// Up to four numbers for each item.
    pub fn values(&mut self, accessor: usize, sink: &Sink) -> Result<Vec<[f64; 4]>> {
        self.items(accessor, sink, Ok)
    }

    pub fn indices(
        &mut self,
        accessor: usize,
        sink: &Sink,
        check: impl Fn(f64) -> Result<u32>,
    ) -> Result<Vec<u32>> {
        self.items(accessor, sink, |item| check(item[0]))
    }

    fn items<T: Clone>(
        &mut self,
        number: usize,
        sink: &Sink,
        convert: impl Fn([f64; 4]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let accessor = entry(&self.root.accessors, number, "accessor")?;
        let invalid = || Error::new(format!("accessor {number} is not valid"));
        let (Checked::Valid(GenericComponentType(component)), Checked::Valid(shape)) =
            (accessor.component_type, accessor.type_)
        else {
            return Err(invalid());
        };
        let (scalar, full) = scalar_of(component);
        let full = if accessor.normalized { full } else { 1.0 };
        let convert = |item: [f64; 4]| {
            convert(item.map(|value| if full > 1.0 { (value / full).max(-1.0) } else { value }))
        };
        let (count, width) = (accessor.count.0 as usize, shape.multiplicity());
        let mut items = match accessor.buffer_view {
            Some(view) => {
                let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
                self.read(Span { view: view.value(), offset, count, scalar, width }, sink, convert)?
            }
            None if accessor.sparse.is_some() && count <= MOST_UNBACKED => {
                vec![convert([0.0; 4])?; count]
            }
            None => return Err(Error::new(format!("accessor {number} has no data"))),
        };
        if let Some(sparse) = &accessor.sparse {
            let Checked::Valid(IndexComponentType(component)) = sparse.indices.component_type
            else {
                return Err(invalid());
            };
            let (count, view, offset) = (
                sparse.count.0 as usize,
                sparse.indices.buffer_view.value(),
                sparse.indices.byte_offset.0,
            );
            let places = self.read(
                Span { view, offset, count, scalar: scalar_of(component).0, width: 1 },
                sink,
                |item| Ok(item[0] as usize),
            )?;
            let (view, offset) = (sparse.values.buffer_view.value(), sparse.values.byte_offset.0);
            for (place, item) in places.into_iter().zip(self.read(
                Span { view, offset, count, scalar, width },
                sink,
                convert,
            )?) {
                *items.get_mut(place).ok_or_else(invalid)? = item;
            }
        }
        Ok(items)
    }

    fn read<T>(
        &mut self,
        span: Span,
        sink: &Sink,
        convert: impl Fn([f64; 4]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let view = entry(&self.root.buffer_views, span.view, "buffer view")?;
        let size = span.scalar.size() * span.width;
        let stride = view.byte_stride.map_or(size, |stride| stride.0.max(size));
        let start =
            u128::from(view.byte_offset.map_or(0, |offset| offset.0)) + u128::from(span.offset);
        let length = span.count.checked_sub(1).map_or(0, |last| {
            (last as u128).saturating_mul(stride as u128).saturating_add(size as u128)
        });
        let buffer = self.buffer(view.buffer.value(), sink)?;
        if length.saturating_add(span.offset.into()) > view.byte_length.0.into()
            || start.saturating_add(length) > buffer.len() as u128
        {
            let cause = format!(
                "buffer view {} needs more than the {} bytes of its buffer; the file may be cut short",
                span.view,
                buffer.len()
            );
            return Err(Error::new(cause));
        }
        let item = |bytes: &[u8]| {
            std::array::from_fn(|place| {
                if place < span.width {
                    span.scalar.at(bytes, place * span.scalar.size())
                } else {
                    0.0
                }
            })
        };
        buffer[start as usize..][..length as usize]
            .chunks(stride)
            .map(|bytes| convert(item(bytes)))
            .collect()
    }

    fn buffer(&mut self, number: usize, sink: &Sink) -> Result<&[u8]> {
        if !self.buffers.contains_key(&number) {
            let buffer = entry(&self.root.buffers, number, "buffer")?;
            let bytes = match &buffer.uri {
                None => Cow::Borrowed(self.embedded),
                Some(uri) => Cow::Owned(fetch(uri, buffer.byte_length.0, sink)?),
            };
            self.buffers.insert(number, bytes);
            sink.check_bytes(self.buffers.values().map(|bytes| bytes.len()).sum())?;
        }
        Ok(&self.buffers[&number])
    }
}

fn fetch(uri: &str, length: u64, sink: &Sink) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let text = data.split_once(";base64,").map(|(_, text)| text.trim_end_matches('='));
        let bytes = text
            .and_then(|text| base64::engine::general_purpose::STANDARD_NO_PAD.decode(text).ok());
        return bytes.ok_or_else(|| Error::new("a buffer's data URI is not valid base64"));
    }
    if uri.starts_with("//") || uri.split('/').next().is_some_and(|scheme| scheme.contains(':')) {
        return Err(Error::new(format!(
            "a buffer is at the URL {}, and wirefly never fetches one",
            quoted(uri.as_bytes())
        )));
    }
    let file = std::fs::File::open(
        sink.neighbour(&percent_encoding::percent_decode_str(uri).decode_utf8_lossy())?,
    )?;
    sink.check_bytes(file.metadata()?.len().min(length) as usize)?;
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The type, and the value that stands for 1 when it is normalised.
fn scalar_of(component: ComponentType) -> (Scalar, f64) {
    match component {
        ComponentType::I8 => (Scalar::I8, 127.0),
        ComponentType::U8 => (Scalar::U8, 255.0),
        ComponentType::I16 => (Scalar::I16, 32767.0),
        ComponentType::U16 => (Scalar::U16, 65535.0),
        ComponentType::U32 => (Scalar::U32, 1.0),
        ComponentType::F32 => (Scalar::F32, 1.0),
    }
}
