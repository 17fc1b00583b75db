//! Named values on the points or the cells of some geometry, each kept in its own width.

use super::{Color, ColorRange};
use std::ops::Range;
use std::sync::{Arc, LazyLock};

/// The name of the field that holds stated colours.
static COLOR: LazyLock<Arc<str>> = LazyLock::new(|| "color".into());

/// Defines [`Values`], whose numeric variants differ only in their type.
macro_rules! values {
    ($($variant:ident($type:ty)),+) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Values {
            Colors(Vec<Option<Color>>),
            $($variant(Vec<$type>),)+
        }

        $(impl From<Vec<$type>> for Values {
            fn from(numbers: Vec<$type>) -> Self {
                Self::$variant(numbers)
            }
        })+

        impl Values {
            fn len(&self) -> usize {
                match self {
                    Self::Colors(colors) => colors.len(),
                    $(Self::$variant(numbers) => numbers.len(),)+
                }
            }

            fn bytes(&self) -> usize {
                match self {
                    Self::Colors(colors) => size_of_val(&colors[..]),
                    $(Self::$variant(numbers) => size_of_val(&numbers[..]),)+
                }
            }

            /// NaN for a colour, and past the end.
            #[inline]
            fn number(&self, index: usize) -> f64 {
                match self {
                    Self::Colors(_) => f64::NAN,
                    $(Self::$variant(numbers) => numbers.get(index).map_or(f64::NAN, |number| *number as f64),)+
                }
            }

            /// The values at `indices`. An integer cannot be missing, so then they are widened.
            fn select(&self, indices: impl Iterator<Item = usize> + Clone) -> Self {
                match self {
                    Self::Colors(colors) => {
                        Self::Colors(indices.map(|index| colors.get(index).copied().flatten()).collect())
                    }
                    $(Self::$variant(numbers) if indices.clone().all(|index| index < numbers.len()) => {
                        Self::$variant(indices.map(|index| numbers[index]).collect())
                    })+
                    _ => Self::F64(indices.map(|index| self.number(index)).collect()),
                }
            }

            /// Puts `more` at `start`, which is at or past the end. Any gap is missing values.
            fn append(&mut self, start: usize, more: Self) {
                match (&mut *self, &more) {
                    (Self::Colors(colors), Self::Colors(more)) => {
                        colors.resize(start, None);
                        colors.extend(more);
                    }
                    $((Self::$variant(numbers), Self::$variant(more)) if numbers.len() == start => {
                        numbers.extend(more);
                    })+
                    _ => {
                        let earlier = (0..start).map(|index| self.number(index));
                        let later = (0..more.len()).map(|index| more.number(index));
                        *self = Self::F64(earlier.chain(later).collect());
                    }
                }
            }
        }
    };
}
values!(
    I8(i8),
    U8(u8),
    I16(i16),
    U16(u16),
    I32(i32),
    U32(u32),
    I64(i64),
    U64(u64),
    F32(f32),
    F64(f64)
);

/// One value for each row, where a row is a point or a cell. Rows past its end have none.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: Arc<str>,
    pub values: Values,
}

impl Field {
    /// NaN where there is none.
    #[inline]
    pub fn number(&self, row: usize) -> f64 {
        self.values.number(row)
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        (0..self.values.len()).map(|row| self.number(row))
    }
}

/// The stated colour of each row, if it has one.
#[derive(Clone, Copy, Default)]
pub struct Colors<'a>(&'a [Option<Color>]);

impl Colors<'_> {
    pub fn is_empty(self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    #[inline]
    pub fn get(self, row: usize) -> Option<Color> {
        self.0.get(row).copied().flatten()
    }
}

/// All the fields on one set of rows. With none, it costs no memory.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    list: Vec<Field>,
    /// The widest that any colour here has needed.
    color_range: ColorRange,
}

impl From<Vec<Field>> for Fields {
    /// For fields of numbers.
    fn from(list: Vec<Field>) -> Self {
        Self { list, color_range: ColorRange::Declared }
    }
}

impl Fields {
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.list.iter().map(|field| size_of::<Field>() + field.values.bytes()).sum()
    }

    pub fn color_range(&self) -> ColorRange {
        self.color_range
    }

    /// The field of numbers that has this name.
    pub fn numbers(&self, name: &str) -> Option<&Field> {
        self.list.iter().find(|field| *field.name == *name && !is_colors(field))
    }

    #[inline]
    pub fn colors(&self) -> Colors<'_> {
        let colors = self.list.iter().find_map(|field| match &field.values {
            Values::Colors(colors) => Some(Colors(colors)),
            _ => None,
        });
        colors.unwrap_or_default()
    }

    /// Rows must come in rising order.
    #[inline]
    pub fn set_color(&mut self, row: usize, color: Option<Color>) {
        let Some(stated) = color else { return };
        self.color_range = self.color_range.max(stated.range());
        for field in &mut self.list {
            if let Values::Colors(colors) = &mut field.values {
                if colors.len() != row {
                    colors.resize(row, None);
                }
                colors.push(color);
                return;
            }
        }
        let mut colors = vec![None; row + 1];
        colors[row] = color;
        self.list.push(Field { name: COLOR.clone(), values: Values::Colors(colors) });
    }

    /// The same fields for these rows, in this order.
    pub fn select(&self, rows: impl Iterator<Item = usize> + Clone) -> Self {
        let select = |field: &Field| Field {
            name: field.name.clone(),
            values: field.values.select(rows.clone()),
        };
        Self { list: self.list.iter().map(select).collect(), color_range: self.color_range }
    }

    /// Adds some of `other`'s rows after the first `start` rows here. Fields are matched by name.
    pub fn append(&mut self, start: usize, other: &Self, rows: Range<usize>) {
        self.color_range = self.color_range.max(other.color_range);
        for field in &other.list {
            let is_same =
                |own: &Field| own.name == field.name && is_colors(own) == is_colors(field);
            let place = self.list.iter().position(is_same).unwrap_or_else(|| {
                self.list
                    .push(Field { name: field.name.clone(), values: field.values.select(0..0) });
                self.list.len() - 1
            });
            self.list[place].values.append(start, field.values.select(rows.clone()));
        }
    }
}

fn is_colors(field: &Field) -> bool {
    matches!(field.values, Values::Colors(_))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(name: &str, values: impl Into<Values>) -> Fields {
        vec![Field { name: name.into(), values: values.into() }].into()
    }

    #[test]
    fn selecting_and_appending_keep_the_width() {
        let mut classes = named("class", vec![2u8, 6, 9]).select([2, 0].into_iter());
        classes.append(2, &named("class", vec![1u8, 5, 7]), 1..3);
        assert_eq!(classes.numbers("class").unwrap().values, Values::U8(vec![9, 2, 5, 7]));
        assert_eq!(classes.bytes(), size_of::<Field>() + 4);
        assert_eq!(Fields::default().bytes(), 0);
    }

    #[test]
    fn rows_without_a_field_are_missing_and_not_zero() {
        let mut fields = named("class", vec![2u8]);
        fields.append(1, &named("speed", vec![0.5f32]), 0..1);
        fields.set_color(2, Some([1, 2, 3].into()));
        let selected = fields.select(0..3);
        let numbers =
            |name| [0, 1, 2].map(|row| selected.numbers(name).unwrap().number(row).to_string());
        assert_eq!(numbers("class"), ["2", "NaN", "NaN"]);
        assert_eq!(numbers("speed"), ["NaN", "0.5", "NaN"]);
        assert_eq!([0, 1, 2].map(|row| selected.colors().get(row).is_some()), [false, false, true]);
    }
}
