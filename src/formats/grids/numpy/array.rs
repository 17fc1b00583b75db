//! One array, seen as a table: its last axis is the columns, and the others are the rows.

use super::element::ElementType;
use super::literal::Literal;
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::{u16_at, u32_at};
use crate::limits::{FIELDS, check_claim};
use crate::scene::Color;

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// The most of a header that is read. NumPy itself reads no more than 10,000 bytes unless it is
/// told to.
const MOST_HEADER_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct Column {
    /// The column's name, if the array is of records.
    pub name: Option<Vec<u8>>,
    pub element: ElementType,
    /// The offset of the column's first value, in bytes.
    offset: usize,
}

#[derive(Clone)]
pub struct Array {
    pub shape: Vec<usize>,
    /// The axes that the rows are arranged along.
    pub row_shape: Vec<usize>,
    pub rows: usize,
    /// The columns, or the first few hundred if there are more.
    pub columns: Vec<Column>,
    /// The number of columns in all.
    pub width: usize,
    /// The distance in bytes from one row to the next.
    stride: usize,
    /// The size of all the array's data.
    pub bytes: usize,
    /// Whether the array is kept column by column, with the first axis changing fastest.
    is_fortran: bool,
}

impl Array {
    /// Reads an array's header, and leaves `input` at the data.
    pub fn read_header(input: &mut Input) -> Result<Self> {
        let offset = input.offset();
        let cut_short = || Error::new("the array's header is cut short").unfinished();
        let mut read = || {
            let start = input.take(MAGIC.len() + 2)?.ok_or_else(cut_short)?;
            let length = match start.strip_prefix(MAGIC) {
                Some([1, _]) => input.take(2)?.map(|bytes| usize::from(u16_at(bytes, 0))),
                Some(_) => input.take(4)?.map(|bytes| u32_at(bytes, 0) as usize),
                None => return Err(Error::new("there is no NumPy array here")),
            };
            let length = length.ok_or_else(cut_short)?.min(MOST_HEADER_BYTES);
            Self::parse(input.take(length)?.ok_or_else(cut_short)?)
        };
        read().map_err(|error| error.at_byte(offset))
    }

    fn parse(header: &[u8]) -> Result<Self> {
        let malformed = || Error::new("the array's header is malformed");
        let header = Literal::parse(header).ok_or_else(malformed)?;
        let shape = header.get("shape").and_then(Literal::shape).ok_or_else(malformed)?;
        let is_fortran = header.get("fortran_order") == Some(&Literal::Word(b"True"));
        let product = |sizes: &[usize]| sizes.iter().copied().fold(1, usize::saturating_mul);
        let count = product(&shape);
        let mut array = match header.get("descr").ok_or_else(malformed)? {
            Literal::Text(spelling) => {
                let element = ElementType::parse(spelling)?;
                let (width, row_shape) = match shape.split_last() {
                    Some((last, others @ [_, ..])) => (*last, others.to_vec()),
                    _ => (1, shape.clone()),
                };
                let rows = product(&row_shape);
                check_claim(rows as u64, "row")?;
                let row_bytes = width.saturating_mul(element.size);
                let (stride, step) = if is_fortran {
                    (element.size, rows * element.size)
                } else {
                    (row_bytes, element.size)
                };
                let column = |place: usize| Column {
                    name: None,
                    element,
                    offset: place.saturating_mul(step),
                };
                let columns = (0..width.min(FIELDS)).map(column).collect();
                Self {
                    shape,
                    row_shape,
                    rows,
                    columns,
                    width,
                    stride,
                    bytes: rows.saturating_mul(row_bytes),
                    is_fortran,
                }
            }
            Literal::Items(fields) => {
                check_claim(count as u64, "row")?;
                let (columns, stride) = record_columns(fields)?;
                let bytes = count.saturating_mul(stride);
                Self {
                    row_shape: shape.clone(),
                    shape,
                    rows: count,
                    width: columns.len(),
                    columns,
                    stride,
                    bytes,
                    is_fortran,
                }
            }
            Literal::Word(_) => return Err(malformed()),
        };
        array.is_fortran &= array.shape.len() > 1;
        Ok(array)
    }

    /// Returns an array of two axes with its rows as columns.
    pub fn transposed(self) -> Self {
        let element = self.columns[0].element;
        let column = |row: usize| Column { name: None, element, offset: row * self.stride };
        Self {
            columns: (0..self.rows).map(column).collect(),
            row_shape: vec![self.width],
            rows: self.width,
            width: self.rows,
            stride: if self.is_fortran { self.rows * element.size } else { element.size },
            is_fortran: !self.is_fortran,
            ..self
        }
    }

    /// Makes a row of each element of a plain array.
    pub fn flatten(&mut self) {
        self.columns.truncate(1);
        self.stride = self.columns[0].element.size;
        self.row_shape = self.shape.clone();
        self.rows = self.count();
        self.width = 1;
    }

    /// Returns the number of elements or records.
    pub fn count(&self) -> usize {
        self.shape.iter().copied().fold(1, usize::saturating_mul)
    }

    pub fn is_of_numbers(&self) -> bool {
        self.width > 0 && self.columns.iter().all(|column| column.element.scalar().is_some())
    }

    /// Returns whether the array is of real numbers, and not of records.
    pub fn is_plain(&self) -> bool {
        self.is_of_numbers() && self.columns[0].name.is_none()
    }

    pub fn is_a_table(&self) -> bool {
        self.width > 1 && self.is_of_numbers()
    }

    pub fn is_a_list(&self) -> bool {
        long_axes(&self.shape).count() <= 1
    }

    /// Returns whether the array has one element for each of `shape`'s, in the same order.
    pub fn has_one_for_each(&self, shape: &[usize]) -> bool {
        let is_either_a_list = self.is_a_list() || long_axes(shape).count() <= 1;
        self.count() == shape.iter().copied().fold(1, usize::saturating_mul)
            && (is_either_a_list || long_axes(&self.shape).eq(long_axes(shape)))
    }

    /// Returns whether each row lies in one piece, one after another.
    pub fn is_in_rows(&self) -> bool {
        !self.is_fortran
    }

    pub fn row_bytes(&self) -> usize {
        self.stride
    }

    /// Returns how many rows are whole in the first `bytes` of the data.
    pub fn whole_rows(&self, bytes: usize) -> usize {
        match self.is_fortran {
            _ if bytes >= self.bytes => self.rows,
            false => bytes / self.stride,
            true => 0,
        }
    }

    /// Returns one value. Rows are numbered as in C, however they are kept, so that arrays of one
    /// shape agree.
    #[inline]
    pub fn value(&self, data: &[u8], row: usize, column: &Column) -> f64 {
        column.element.read(&data[self.offset_of(row, column)..])
    }

    pub fn packed_color(&self, data: &[u8], row: usize, column: &Column) -> Color {
        column.element.read_packed_color(&data[self.offset_of(row, column)..]).into()
    }

    /// Returns the values of the first column.
    pub fn numbers(&self, data: &[u8]) -> impl Iterator<Item = f64> {
        (0..self.rows).map(move |row| self.value(data, row, &self.columns[0]))
    }

    #[inline]
    fn offset_of(&self, row: usize, column: &Column) -> usize {
        let mut place = row;
        if self.is_fortran && self.row_shape.len() > 1 {
            let mut rest = row;
            place = 0;
            for size in self.row_shape.iter().rev() {
                place = place * size + rest % size;
                rest /= size;
            }
        }
        place * self.stride + column.offset
    }

    pub fn spelled_shape(&self) -> String {
        let sizes: Vec<String> = self.shape.iter().take(8).map(usize::to_string).collect();
        format!("({})", sizes.join(", "))
    }
}

fn long_axes(shape: &[usize]) -> impl Iterator<Item = &usize> {
    shape.iter().filter(|size| **size != 1)
}

/// Returns the columns of a record that are numbers, and the record's size. Each of `fields` is a
/// name, a type and perhaps a shape. A column of a record inside another is `outer_inner`.
fn record_columns(fields: &[Literal]) -> Result<(Vec<Column>, usize)> {
    let mut columns = Vec::new();
    let mut offset = 0usize;
    for field in fields {
        let malformed = || Error::new("a field of the array's records is malformed");
        let Literal::Items(parts) = field else { return Err(malformed()) };
        let [name, kind, rest @ ..] = &parts[..] else { return Err(malformed()) };
        // A field with a title has a pair of that and its name.
        let name = if let Literal::Items(pair) = name { pair.last() } else { Some(name) };
        let Some(Literal::Text(name)) = name else { return Err(malformed()) };
        let (members, size) = match kind {
            Literal::Text(spelling) => {
                let element = ElementType::parse(spelling)?;
                let column = element.scalar().map(|_| Column { name: None, element, offset: 0 });
                (Vec::from_iter(column), element.size)
            }
            Literal::Items(inner) => record_columns(inner)?,
            Literal::Word(_) => return Err(malformed()),
        };
        let shape = rest.first().and_then(Literal::shape).unwrap_or_default();
        let count = shape.into_iter().fold(1, usize::saturating_mul);
        let copies =
            (0..count.min(FIELDS)).flat_map(|place| members.iter().map(move |it| (place, it)));
        for (place, member) in copies.take(FIELDS - columns.len()) {
            let mut own = name.to_vec();
            if count > 1 {
                own.extend(format!("_{}", place + 1).bytes());
            }
            if let Some(inner) = &member.name {
                own.push(b'_');
                own.extend(inner);
            }
            let start = offset.saturating_add(place.saturating_mul(size));
            let offset = start.saturating_add(member.offset);
            columns.push(Column { name: Some(own), element: member.element, offset });
        }
        offset = offset.saturating_add(count.saturating_mul(size));
    }
    Ok((columns, offset))
}
