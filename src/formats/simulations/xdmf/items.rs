//! The values of a `DataItem`: in the XML, in HDF5, in a binary file, or made of other items.

use super::document::Place;
use crate::error::{Error, Result};
use crate::formats::containers::{Hdf5, Store};
use crate::formats::dataset::draft;
use crate::input::cursor::Cursor;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::input::seekable::Seekable;
use crate::input::source::{Source, check_plain};
use crate::limits::{check_claim, check_nesting};
use crate::scene::Values;
use crate::sink::Sink;
use crate::text::{counted, quoted};
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

/// Reads items. Without a sink, it reads only short lists, such as those of times.
pub struct Items<'a, 'b> {
    sink: Option<&'a Sink<'b>>,
    files: RefCell<HashMap<PathBuf, Hdf5>>,
}

/// An item's values, and their number along each axis from the slowest.
pub struct Item {
    pub values: Values,
    pub shape: Vec<u64>,
}

fn not_read(what: &str, name: &str) -> Error {
    Error::new(format!("the {what} {} is not read", quoted(name.as_bytes())))
}

impl<'a, 'b> Items<'a, 'b> {
    pub fn new(sink: Option<&'a Sink<'b>>) -> Self {
        Self { sink, files: RefCell::default() }
    }

    /// Returns the values of each item inside an element.
    pub fn inside(&self, parent: &Place) -> Result<Vec<Item>> {
        self.within(parent, 0)
    }

    pub fn first_inside(&self, parent: &Place) -> Result<Item> {
        self.read(&parent.needed("DataItem")?, 0)
    }

    fn within(&self, parent: &Place, depth: usize) -> Result<Vec<Item>> {
        parent.all("DataItem")?.iter().map(|item| self.read(item, depth)).collect()
    }

    fn read(&self, item: &Place, depth: usize) -> Result<Item> {
        let read = || {
            check_nesting(depth)?;
            let shape = item.node.counts("Dimensions")?;
            let values = match &*item.node.kind("ItemType", "Uniform") {
                "HYPERSLAB" => slab(&self.within(item, depth + 1)?)?,
                "FUNCTION" => joined(item, self.within(item, depth + 1)?)?,
                other @ ("COORDINATES" | "COLLECTION" | "TREE") => {
                    return Err(not_read("type of item", other));
                }
                _ => self.stored(item, &shape)?,
            };
            self.sink.map_or(Ok(()), |sink| sink.check_bytes(values.bytes()))?;
            Ok(Item { values, shape })
        };
        read().map_err(|error| item.place(error))
    }

    fn stored(&self, item: &Place, shape: &[u64]) -> Result<Values> {
        let text = item.node.text.trim();
        match &*item.node.attribute("Format").unwrap_or("XML").to_ascii_uppercase() {
            "XML" => {
                Cursor::new(text.as_bytes())
                    .remaining_values(Scalar::F64, usize::MAX, &mut |run| run)
            }
            "HDF" => {
                let (file, array) = (text.rsplit_once(':'))
                    .ok_or_else(|| Error::new("an item in HDF5 needs `file:/array`"))?;
                let path = self.neighbour(item, file.trim())?;
                let name = Source::File(path.clone()).name();
                self.in_hdf5(path, array.trim()).map_err(|error| error.within(name))
            }
            "BINARY" => self.in_binary(item, shape),
            other => Err(not_read("format", other)),
        }
    }

    fn neighbour(&self, item: &Place, name: &str) -> Result<PathBuf> {
        let path = item.neighbour(name);
        self.sink.inspect(|sink| sink.watch(&path));
        check_plain(&path)?;
        Ok(path)
    }

    fn in_hdf5(&self, path: PathBuf, array: &str) -> Result<Values> {
        let mut files = self.files.borrow_mut();
        if !files.contains_key(&path) {
            let store = Store::of_path(&path)?;
            self.sink.inspect(|sink| store.note_read(sink));
            files.insert(path.clone(), Hdf5::open(&store)?);
        }
        files[&path].array(array)?.all(self.sink)
    }

    fn in_binary(&self, item: &Place, shape: &[u64]) -> Result<Values> {
        let node = &item.node;
        if let Some(compression) = node.attribute("Compression").filter(|it| *it != "Raw") {
            return Err(not_read("compression", compression));
        }
        let scalar = scalar_of(item)?;
        let count = check_claim(shape.iter().copied().fold(1, u64::saturating_mul), "value")?;
        let length = count * scalar.size() as u64;
        self.sink.map_or(Ok(()), |sink| sink.check_bytes(2 * length as usize))?;
        let source = Source::File(self.neighbour(item, node.text.trim())?);
        let start = node.counts("Seek")?.first().copied().unwrap_or(0);
        let bytes =
            Seekable::open(&source).map(|mut file| file.bytes(start, length)).transpose()?;
        let Some(bytes) = bytes.filter(|bytes| bytes.len() as u64 == length) else {
            let cause =
                format!("{} is cut short before {}", source.name(), counted(count, "value"));
            return Err(Error::new(cause).unfinished());
        };
        let order = if node.is("Endian", "Big") { ByteOrder::Big } else { ByteOrder::Little };
        Ok(scalar.values(&bytes, order))
    }
}

fn scalar_of(item: &Place) -> Result<Scalar> {
    let name = item.node.attribute("NumberType").or(item.node.attribute("DataType"));
    let name = name.unwrap_or("Float");
    Ok(match (&*name.to_ascii_uppercase(), item.node.attribute("Precision").unwrap_or("4")) {
        ("FLOAT", "4") => Scalar::F32,
        ("FLOAT", "8") | ("DOUBLE", _) => Scalar::F64,
        ("CHAR", _) | ("INT", "1") => Scalar::I8,
        ("UCHAR", _) | ("UINT", "1") => Scalar::U8,
        ("SHORT", _) | ("INT", "2") => Scalar::I16,
        ("USHORT", _) | ("UINT", "2") => Scalar::U16,
        ("INT", "4") => Scalar::I32,
        ("UINT", "4") => Scalar::U32,
        ("INT", "8") => Scalar::I64,
        ("UINT", "8") => Scalar::U64,
        (_, bytes) => return Err(not_read("type of number", &format!("{name} {bytes}"))),
    })
}

/// Takes part of the second item. The first has the start, the stride and the count along each axis.
fn slab(items: &[Item]) -> Result<Values> {
    let misfit = || Error::new("the hyperslab does not fit its array");
    let [selection, whole] = items else { return Err(misfit()) };
    let axes = whole.shape.len();
    let stated = whole.shape.iter().copied().fold(1, u64::saturating_mul);
    if selection.values.len() != 3 * axes || stated > whole.values.len() as u64 {
        return Err(misfit());
    }
    let mut places = vec![0];
    for (axis, size) in whole.shape.iter().map(|size| *size as usize).enumerate() {
        let [start, stride, count] =
            [0, 1, 2].map(|row| selection.values.get(row * axes + axis) as usize);
        let last = stride.saturating_mul(count.saturating_sub(1)).saturating_add(start);
        if last >= size || count > size {
            return Err(misfit());
        }
        let inner = |outer: &usize| {
            let first = outer * size + start;
            (0..count).map(move |step| first + step * stride)
        };
        places = places.iter().flat_map(inner).collect();
    }
    Ok(whole.values.select(places.iter().copied()))
}

/// Works out `JOIN($0, $1, $2)`, which makes a vector of its components. `0*$0` stands for zeros.
fn joined(item: &Place, items: Vec<Item>) -> Result<Values> {
    let function = item.node.attribute("Function").unwrap_or_default();
    let packed = function.to_ascii_uppercase().replace(' ', "");
    let rows = items.first().map_or(0, |first| first.values.len());
    let component = |argument: &str| match argument.strip_prefix('$') {
        Some(number) => {
            let item = items.get(number.parse::<usize>().ok()?)?;
            (item.values.len() == rows).then(|| Some(item.values.clone()))
        }
        None => argument.starts_with("0*$").then_some(None),
    };
    let arguments = packed.strip_prefix("JOIN(").and_then(|rest| rest.strip_suffix(')'));
    let few = arguments.filter(|arguments| arguments.split(',').count() <= 9);
    let components = few.and_then(|arguments| arguments.split(',').map(component).collect());
    Ok(draft::interleaved(components.ok_or_else(|| not_read("function", function))?, rows))
}
