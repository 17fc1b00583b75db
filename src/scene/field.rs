//! Stated colours and named values, on the points or the cells of some geometry.

use super::tensor::Tensor;
use super::{Color, ColorRange, FieldInfo, Stored, Values};
use std::ops::Range;
use std::sync::Arc;

/// A number or a vector for each row, where a row is a point or a cell. Rows past its end have
/// none.
#[derive(Clone, Debug)]
pub struct Field {
    pub info: Arc<FieldInfo>,
    /// The numbers, row by row.
    pub values: Stored,
}

/// The number to take from a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    /// The number itself, or a vector's length.
    Whole,
    /// One component of a vector, counted from 0.
    Only(usize),
    /// A tensor's von Mises value.
    Mises,
    /// A tensor's eigenvalue, counted from 0 for the greatest.
    Principal(usize),
}

impl Field {
    pub fn new(info: FieldInfo, values: impl Into<Values>) -> Self {
        Self { info: Arc::new(info), values: values.into().into() }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.info.components
    }

    /// Returns a row's number, or NaN if it has none.
    #[inline]
    pub fn number(&self, row: usize, component: Component) -> f64 {
        let components = self.info.components;
        let part =
            |place: usize| self.values.get(row.saturating_mul(components).saturating_add(place));
        match component {
            _ if self.info.is_reduced => part(0),
            Component::Whole if components == 1 => part(0),
            Component::Whole => {
                let length = (0..components).map(|place| part(place).powi(2)).sum::<f64>().sqrt();
                // The squares of a run that is blowing up overflow long before its values do.
                if length.is_normal() {
                    length
                } else {
                    (0..components).map(part).fold(0.0, f64::hypot)
                }
            }
            Component::Only(place) if place < components => part(place),
            Component::Mises if self.info.is_a_tensor() => {
                Tensor::new(components, &part).von_mises()
            }
            Component::Principal(rank) if self.info.is_a_tensor() => {
                Tensor::new(components, &part).principal(rank)
            }
            Component::Only(_) | Component::Mises | Component::Principal(_) => f64::NAN,
        }
    }

    pub fn select(&self, rows: impl Iterator<Item = usize> + Clone) -> Self {
        let values = match self.info.components {
            1 => self.values.select(rows),
            count => self.values.select(rows.flat_map(move |row| row * count..(row + 1) * count)),
        };
        Self { info: self.info.clone(), values: values.into() }
    }
}

/// The stated colour of each row, if it has one.
#[derive(Clone, Copy, Default)]
pub struct RowColors<'a>(&'a [Option<Color>]);

impl RowColors<'_> {
    pub fn is_empty(self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    #[inline]
    pub fn get(self, row: usize) -> Option<Color> {
        self.0.get(row).copied().flatten()
    }
}

/// All the colours and fields on one set of rows. With none, it costs no memory.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub list: Vec<Field>,
    colors: Vec<Option<Color>>,
    /// The widest range that any colour here has needed.
    color_range: ColorRange,
}

impl From<Vec<Field>> for Fields {
    fn from(list: Vec<Field>) -> Self {
        Self { list, ..Self::default() }
    }
}

impl Fields {
    pub fn is_empty(&self) -> bool {
        self.list.is_empty() && self.colors.is_empty()
    }

    pub fn bytes(&self) -> usize {
        let of_field = |field: &Field| size_of::<Field>() + field.values.bytes();
        size_of_val(&self.colors[..]) + self.list.iter().map(of_field).sum::<usize>()
    }

    /// Makes every later clone share the numbers.
    pub fn share(&mut self) {
        self.list.iter_mut().for_each(|field| field.values.share());
    }

    pub fn color_range(&self) -> ColorRange {
        self.color_range
    }

    pub fn find(&self, info: &FieldInfo) -> Option<&Field> {
        self.list.iter().find(|field| field.info.matches(info))
    }

    #[inline]
    pub fn colors(&self) -> RowColors<'_> {
        RowColors(&self.colors)
    }

    /// Sets a row's colour. Rows must come in rising order.
    #[inline]
    pub fn set_color(&mut self, row: usize, color: Option<Color>) {
        let Some(stated) = color else { return };
        self.color_range = self.color_range.max(stated.range());
        if self.colors.len() != row {
            self.colors.resize(row, None);
        }
        self.colors.push(color);
    }

    /// Sets a row's numbers. Rows must come in rising order.
    #[inline]
    pub fn set_numbers(&mut self, row: usize, numbers: Numbers) {
        for (usual_place, (column, number)) in
            numbers.columns.iter().zip(numbers.values).enumerate()
        {
            let is_in_its_usual_place = (self.list.get(usual_place))
                .is_some_and(|field| Arc::ptr_eq(&field.info, &column.info));
            let place = if is_in_its_usual_place { usual_place } else { self.place_for(column) };
            let values = &mut self.list[place].values;
            if values.len() == row {
                values.push(*number);
            } else {
                values.extend(row, &vec![*number].into());
            }
        }
    }

    /// Returns the same fields for these rows, in this order.
    pub fn select(&self, rows: impl Iterator<Item = usize>) -> Self {
        let needs_rows = !self.colors.is_empty() || !self.list.is_empty();
        self.select_listed(&if needs_rows { rows.collect() } else { Vec::new() })
    }

    /// This is apart from `select` so that it is compiled once, and not for each caller.
    fn select_listed(&self, rows: &[usize]) -> Self {
        let rows = rows.iter().copied();
        let mut colors = Vec::new();
        if !self.colors.is_empty() {
            colors.extend(rows.clone().map(|row| self.colors().get(row)));
        }
        colors.shrink_to_fit();
        let list = self.list.iter().map(|field| field.select(rows.clone())).collect();
        Self { list, colors, color_range: self.color_range }
    }

    /// Adds some of `other`'s rows after the first `start` rows here.
    pub fn append(&mut self, start: usize, other: &Self, rows: Range<usize>) {
        let other = other.select(rows);
        self.color_range = self.color_range.max(other.color_range);
        if !other.colors.is_empty() {
            self.colors.resize(start, None);
            self.colors.extend(other.colors);
        }
        for field in &other.list {
            let place = self.place_for(field);
            self.list[place].values.extend(start * field.info.components, &field.values);
        }
    }

    /// Returns these fields with one more, in place of any that it matches.
    pub fn with(mut self, field: Field) -> Self {
        self.list.retain(|own| !own.info.matches(&field.info));
        self.list.push(field);
        self
    }

    /// Returns these fields together with the fields of `other`, which has the same rows.
    pub fn beside(mut self, other: Self) -> Self {
        self.list.extend(other.list);
        self
    }

    /// Returns these fields with `colors` in place of any colours that they have.
    pub fn colored(self, colors: impl Iterator<Item = Option<Color>>) -> Self {
        let mut fields = Self::from(self.list);
        for (row, color) in colors.enumerate() {
            fields.set_color(row, color);
        }
        fields
    }

    /// Returns the index of the field that shares `field`'s [`FieldInfo`], and begins that field if
    /// there is none.
    #[cold]
    fn place_for(&mut self, field: &Field) -> usize {
        let is_same = |own: &Field| Arc::ptr_eq(&own.info, &field.info);
        self.list.iter().position(is_same).unwrap_or_else(|| {
            self.list.push(field.select(0..0));
            self.list.len() - 1
        })
    }
}

/// One row's numbers, as a reader finds them.
#[derive(Clone, Copy, Default)]
pub struct Numbers<'a> {
    /// An empty field of one component for each column, which gives its [`FieldInfo`] and its
    /// width.
    pub columns: &'a [Field],
    /// The number in each column.
    pub values: &'a [f64],
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Location;

    fn field(name: &str, values: impl Into<Values>) -> Field {
        Field::new(FieldInfo::new(name.as_bytes(), Location::Points), values)
    }

    #[test]
    fn selecting_and_appending_keep_the_width() {
        let all = Fields::from(vec![field("class", vec![2u8, 6, 9])]);
        let mut classes = all.select([2, 0].into_iter());
        classes.append(2, &all, 1..3);
        assert_eq!(*classes.list[0].values, Values::U8(vec![9, 2, 6, 9]));
        assert_eq!(classes.bytes(), size_of::<Field>() + 4);
        assert_eq!(Fields::default().select(0..9).bytes(), 0);
    }

    #[test]
    fn rows_without_a_field_are_missing_and_not_zero() {
        let mut fields = Fields::from(vec![field("class", vec![2u8])]);
        fields.append(1, &vec![field("speed", vec![0.5f32])].into(), 0..1);
        fields.set_color(2, Some([1, 2, 3].into()));
        let selected = fields.select(0..3);
        let numbers = |place: usize| {
            [0, 1, 2].map(|row| selected.list[place].number(row, Component::Whole).to_string())
        };
        assert_eq!(numbers(0), ["2", "NaN", "NaN"]);
        assert_eq!(numbers(1), ["NaN", "0.5", "NaN"]);
        assert_eq!([0, 1, 2].map(|row| selected.colors().get(row).is_some()), [false, false, true]);
    }
}
