//! The numbers in glTF's buffers. A buffer is embedded, a data URI or a file beside the document;
//! no URL is ever fetched.

use super::container::Document;
use super::lookup::entry;
use super::meshopt::Compressed;
use crate::error::{Error, Result};
use crate::formats::meshes::draco;
use crate::formats::meshes::images::file_bytes;
use crate::input::number::index;
use crate::input::scalar::Scalar;
use crate::sink::Sink;
use crate::text::quoted;
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use gltf_json::Root;
use gltf_json::accessor::sparse::Sparse;
use gltf_json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf_json::mesh::Primitive;
use gltf_json::validation::Checked;
use serde_json::Value;
use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Read;

/// The most items in an accessor with no buffer. It is all zeros but for its sparse values, so no
/// data backs its count.
const MOST_UNBACKED: usize = 1 << 16;

pub struct Accessors<'a> {
    root: &'a Root,
    embedded: &'a [u8],
    buffers: HashMap<usize, Cow<'a, [u8]>>,
    /// The buffer views that were compressed.
    unpacked_views: HashMap<usize, Vec<u8>>,
    /// The accessors whose items the last primitive's Draco data holds.
    decoded: HashMap<usize, Decoded>,
}

enum Decoded {
    Indices(Vec<u32>),
    Attribute { numbers: Vec<f32>, width: usize },
}

impl Decoded {
    fn count(&self) -> usize {
        match self {
            Self::Indices(indices) => indices.len(),
            Self::Attribute { numbers, width } => numbers.len() / width,
        }
    }

    /// Returns a number of an item, or zero if it has no such number.
    fn number(&self, row: usize, place: usize) -> f64 {
        match self {
            Self::Indices(indices) => indices[row].into(),
            Self::Attribute { numbers, width } if place < *width => {
                numbers[row * width + place].into()
            }
            Self::Attribute { .. } => 0.0,
        }
    }
}

/// The items to read from an accessor.
#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    /// The rows, in rising order, unless all are wanted.
    pub rows: Option<&'a [u32]>,
    /// The number of vertices whose positions the file is known to hold. An attribute of no more
    /// may be all zeros.
    pub vertices: usize,
}

/// The layout of one item of an accessor.
#[derive(Clone, Copy)]
struct ItemType {
    scalar: Scalar,
    /// The number of components in an item.
    width: usize,
    /// The value that stands for 1, if the numbers are normalised integers.
    full: Option<f64>,
}

impl ItemType {
    fn new(component: ComponentType, width: usize, is_normalized: bool) -> Self {
        let (scalar, full) = match component {
            ComponentType::I8 => (Scalar::I8, Some(i8::MAX.into())),
            ComponentType::U8 => (Scalar::U8, Some(u8::MAX.into())),
            ComponentType::I16 => (Scalar::I16, Some(i16::MAX.into())),
            ComponentType::U16 => (Scalar::U16, Some(u16::MAX.into())),
            ComponentType::U32 => (Scalar::U32, None),
            ComponentType::F32 => (Scalar::F32, None),
        };
        Self { scalar, width, full: if is_normalized { full } else { None } }
    }

    fn size(self) -> usize {
        self.scalar.size() * self.width
    }

    /// Returns the first `WIDTH` numbers of the item, with zeros for any that it lacks.
    #[inline]
    fn read<const WIDTH: usize>(self, bytes: &[u8]) -> [f64; WIDTH] {
        let mut numbers = [0.0; WIDTH];
        for (place, number) in numbers.iter_mut().enumerate().take(self.width) {
            let value = self.scalar.at(bytes, place * self.scalar.size());
            *number = self.normalized(value);
        }
        numbers
    }

    #[inline]
    fn normalized(self, value: f64) -> f64 {
        self.full.map_or(value, |full| (value / full).max(-1.0))
    }
}

/// The place of some items in a buffer view.
struct Span {
    view: usize,
    offset: u64,
    count: usize,
    item: ItemType,
}

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self {
            root: &document.root,
            embedded: document.embedded,
            buffers: HashMap::new(),
            unpacked_views: HashMap::new(),
            decoded: HashMap::new(),
        }
    }

    /// Decodes a primitive's Draco data, if it has any, to stand in for its accessors' own.
    pub fn decompress(&mut self, primitive: &Primitive, sink: &Sink) -> Result<()> {
        self.decoded.clear();
        let extensions = primitive.extensions.as_ref();
        let Some(stated) = extensions.and_then(|all| all.others.get("KHR_draco_mesh_compression"))
        else {
            return Ok(());
        };
        let view = stated["bufferView"]
            .as_u64()
            .ok_or_else(|| Error::new("its Draco data has no buffer view"))?;
        let mesh = draco::decode(self.whole_view(view as usize, sink)?, sink)?;
        for (semantic, accessor) in &primitive.attributes {
            let id = stated["attributes"][semantic.to_string()].as_u64();
            let Some(attribute) = id.and_then(|id| mesh.attribute_by_unique_id(id as u32)) else {
                continue;
            };
            let width = usize::from(attribute.num_components()).max(1);
            let numbers = attribute.read_f32s(mesh.num_points(), width);
            self.decoded.insert(accessor.value(), Decoded::Attribute { numbers, width });
        }
        if let Some(accessor) = primitive.indices {
            self.decoded.insert(accessor.value(), Decoded::Indices(draco::corners(&mesh)?));
        }
        Ok(())
    }

    /// Returns the bytes of an image, from a buffer view or a URI.
    pub fn image(&mut self, image: &Value, sink: &Sink) -> Result<Vec<u8>> {
        match (image["bufferView"].as_u64(), image["uri"].as_str()) {
            (Some(view), _) => self.whole_view(view as usize, sink).map(Vec::from),
            (_, Some(uri)) => load_uri(uri, |name| file_bytes(name, sink)),
            _ => Err(Error::new("it has no data")),
        }
    }

    pub fn count(&self, accessor: usize) -> Result<usize> {
        let stated = entry(&self.root.accessors, accessor, "accessor")?.count.0 as usize;
        Ok(self.decoded.get(&accessor).map_or(stated, Decoded::count))
    }

    pub fn arrays<const WIDTH: usize>(
        &mut self,
        accessor: usize,
        sink: &Sink,
    ) -> Result<Vec<[f64; WIDTH]>> {
        self.items(accessor, Wanted::default(), sink, Ok)
    }

    /// Returns the wanted items of an attribute of vertices.
    pub fn attribute<const WIDTH: usize, T: Clone + From<[f64; WIDTH]>>(
        &mut self,
        accessor: usize,
        wanted: Wanted,
        sink: &Sink,
    ) -> Result<Vec<T>> {
        self.items(accessor, wanted, sink, |item| Ok(item.into()))
    }

    /// Returns an accessor's indices, each checked against the number of vertices.
    pub fn indices(&mut self, accessor: usize, vertices: usize, sink: &Sink) -> Result<Vec<u32>> {
        self.items(accessor, Wanted::default(), sink, |[value]| index(value, vertices as u64))
    }

    fn items<const WIDTH: usize, T: Clone>(
        &mut self,
        number: usize,
        wanted: Wanted,
        sink: &Sink,
        convert: impl Fn([f64; WIDTH]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let accessor = entry(&self.root.accessors, number, "accessor")?;
        let invalid = || Error::new(format!("accessor {number} is not valid"));
        let Checked::Valid(GenericComponentType(component)) = accessor.component_type else {
            return Err(invalid());
        };
        let Checked::Valid(shape) = accessor.type_ else { return Err(invalid()) };
        let item = ItemType::new(component, shape.multiplicity(), accessor.normalized);
        let count = self.count(number)?;
        let rows =
            wanted.rows.map(|rows| &rows[..rows.partition_point(|it| (*it as usize) < count)]);
        let may_be_zeros =
            count <= wanted.vertices || accessor.sparse.is_some() && count <= MOST_UNBACKED;

        let mut items = match accessor.buffer_view {
            _ if let Some(decoded) = self.decoded.get(&number) => {
                let at = |row: usize| {
                    convert(std::array::from_fn(|place| {
                        item.normalized(decoded.number(row, place))
                    }))
                };
                match rows {
                    Some(rows) => {
                        rows.iter().map(|row| at(*row as usize)).collect::<Result<_>>()?
                    }
                    None => (0..count).map(at).collect::<Result<_>>()?,
                }
            }
            Some(view) => {
                let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
                self.read(Span { view: view.value(), offset, count, item }, rows, sink, &convert)?
            }
            None if may_be_zeros => vec![convert([0.0; WIDTH])?; rows.map_or(count, <[_]>::len)],
            None => return Err(Error::new(format!("accessor {number} has no data"))),
        };
        if let Some(sparse) = &accessor.sparse {
            let places = Span::of_sparse_places(sparse).ok_or_else(invalid)?;
            let places = self.read(places, None, sink, |[place]| Ok(place as usize))?;
            let values = self.read(Span::of_sparse_values(sparse, item), None, sink, &convert)?;
            for (place, value) in places.into_iter().zip(values) {
                if place >= count {
                    return Err(invalid());
                }
                let place = rows.map_or(Ok(place), |rows| rows.binary_search(&(place as u32)));
                if let Ok(place) = place {
                    items[place] = value;
                }
            }
        }
        Ok(items)
    }

    fn read<const WIDTH: usize, T>(
        &mut self,
        span: Span,
        rows: Option<&[u32]>,
        sink: &Sink,
        convert: impl Fn([f64; WIDTH]) -> Result<T>,
    ) -> Result<Vec<T>> {
        let view = entry(&self.root.buffer_views, span.view, "buffer view")?;
        let (buffer, view_start) = self.view(span.view, sink)?;
        let size = span.item.size();
        let stride = view.byte_stride.map_or(size, |stride| stride.0.max(size));
        let length = match span.count.checked_sub(1) {
            Some(last) => last.saturating_mul(stride).saturating_add(size),
            None => 0,
        };
        let start = view_start.saturating_add(span.offset) as usize;
        let is_in_view = span.offset.saturating_add(length as u64) <= view.byte_length.0;
        match buffer.get(start..start.saturating_add(length)) {
            Some(bytes) if is_in_view => {
                let item = |row: usize| convert(span.item.read(&bytes[row * stride..]));
                match rows {
                    Some(rows) => rows.iter().map(|row| item(*row as usize)).collect(),
                    None => (0..span.count).map(item).collect(),
                }
            }
            _ => Err(cut_short(span.view, buffer)),
        }
    }

    /// Returns the bytes that hold a buffer view, and its offset in them.
    fn view(&mut self, number: usize, sink: &Sink) -> Result<(&[u8], u64)> {
        let view = entry(&self.root.buffer_views, number, "buffer view")?;
        let Some(compressed) = Compressed::of(view) else {
            return Ok((
                self.buffer(view.buffer.value(), sink)?,
                view.byte_offset.map_or(0, |offset| offset.0),
            ));
        };
        if !self.unpacked_views.contains_key(&number) {
            let bytes = compressed.unpack(self.buffer(compressed.buffer(), sink)?, sink);
            self.unpacked_views.insert(
                number,
                bytes.map_err(|it| it.within(format_args!("buffer view {number}")))?,
            );
            sink.check_bytes(self.unpacked_views.values().map(Vec::len).sum())?;
        }
        Ok((&self.unpacked_views[&number], 0))
    }

    fn whole_view(&mut self, number: usize, sink: &Sink) -> Result<&[u8]> {
        let length = entry(&self.root.buffer_views, number, "buffer view")?.byte_length.0 as usize;
        let (buffer, start) = self.view(number, sink)?;
        buffer
            .get(start as usize..)
            .and_then(|rest| rest.get(..length))
            .ok_or_else(|| cut_short(number, buffer))
    }

    fn buffer(&mut self, number: usize, sink: &Sink) -> Result<&[u8]> {
        if !self.buffers.contains_key(&number) {
            let buffer = entry(&self.root.buffers, number, "buffer")?;
            let bytes = match &buffer.uri {
                None => Cow::Borrowed(self.embedded),
                Some(uri) => Cow::Owned(load_uri(uri, |name| {
                    start_of_file(name, buffer.byte_length.0, sink)
                })?),
            };
            self.buffers.insert(number, bytes);
            sink.check_bytes(self.buffers.values().map(|bytes| bytes.len()).sum())?;
        }
        Ok(&self.buffers[&number])
    }
}

impl Span {
    fn of_sparse_places(sparse: &Sparse) -> Option<Self> {
        let Checked::Valid(IndexComponentType(component)) = sparse.indices.component_type else {
            return None;
        };
        Some(Self {
            view: sparse.indices.buffer_view.value(),
            offset: sparse.indices.byte_offset.0,
            count: sparse.count.0 as usize,
            item: ItemType::new(component, 1, false),
        })
    }

    fn of_sparse_values(sparse: &Sparse, item: ItemType) -> Self {
        Self {
            view: sparse.values.buffer_view.value(),
            offset: sparse.values.byte_offset.0,
            count: sparse.count.0 as usize,
            item,
        }
    }
}

fn cut_short(view: usize, buffer: &[u8]) -> Error {
    let length = buffer.len();
    Error::new(format!(
        "buffer view {view} needs more than the {length} bytes of its buffer; the file may be cut short"
    ))
}

fn load_uri(uri: &str, read_file: impl FnOnce(&str) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        return decode_base64(data).ok_or_else(|| Error::new("a data URI is not valid base64"));
    }
    if is_url(uri) {
        let url = quoted(uri.as_bytes());
        let cause = format!("the data is at the URL {url}, and wirefly never fetches one");
        return Err(Error::new(cause));
    }
    read_file(&percent_encoding::percent_decode_str(uri).decode_utf8_lossy())
}

fn start_of_file(name: &str, length: u64, sink: &Sink) -> Result<Vec<u8>> {
    let file = std::fs::File::open(sink.neighbour(name)?)?;
    sink.check_bytes(file.metadata()?.len().min(length) as usize)?;
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn decode_base64(data: &str) -> Option<Vec<u8>> {
    let (_media_type, text) = data.split_once(";base64,")?;
    STANDARD_NO_PAD.decode(text.trim_end_matches('=')).ok()
}

fn is_url(uri: &str) -> bool {
    uri.starts_with("//") || uri.split('/').next().is_some_and(|scheme| scheme.contains(':'))
}
