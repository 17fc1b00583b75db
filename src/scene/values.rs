//! A list of numbers, kept in the width that a file states them in.

/// Defines [`Values`], whose variants differ only in their type.
macro_rules! values {
    (whole: $($whole:ident($whole_type:ty)),+; real: $($real:ident($real_type:ty)),+) => {
        values!($($whole($whole_type),)+ $($real($real_type)),+);

        impl Values {
            /// Converts the values to indices, or fails with the first number that is not an index.
            pub fn into_indices(self) -> Result<Vec<u32>, f64> {
                if let Self::U32(list) = self {
                    return Ok(list);
                }
                let is_no_index = |number: &f64| f64::from(*number as u32) != *number;
                match &self {
                    // A fold has no early way out, and so is vectorised.
                    $(Self::$whole(list) if list.iter().fold(true, |all, it| all & u32::try_from(i128::from(*it)).is_ok()) => {
                        Ok(list.iter().map(|it| *it as u32).collect())
                    })+
                    _ => match self.iter().find(is_no_index) {
                        Some(number) => Err(number),
                        None => Ok(self.iter().map(|number| number as u32).collect()),
                    },
                }
            }

            /// Appends a number. An integer cannot be missing or a fraction, so the list is widened
            /// for a number that does not fit.
            #[inline]
            pub fn push(&mut self, number: f64) {
                match self {
                    $(Self::$whole(list) if number as $whole_type as f64 == number => {
                        list.push(number as $whole_type);
                    })+
                    $(Self::$real(list) => list.push(number as $real_type),)+
                    _ => self.extend(self.len(), &vec![number].into()),
                }
            }
        }
    };
    ($($variant:ident($type:ty)),+) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Values {
            $($variant(Vec<$type>),)+
        }

        $(impl From<Vec<$type>> for Values {
            fn from(numbers: Vec<$type>) -> Self {
                Self::$variant(numbers)
            }
        })+

        impl Values {
            #[inline]
            pub fn len(&self) -> usize {
                match self {
                    $(Self::$variant(list) => list.len(),)+
                }
            }

            pub fn bytes(&self) -> usize {
                match self {
                    $(Self::$variant(list) => size_of_val(&list[..]),)+
                }
            }

            /// Returns the value at `index`, or NaN past the end.
            #[inline]
            pub fn get(&self, index: usize) -> f64 {
                match self {
                    $(Self::$variant(list) => list.get(index).map_or(f64::NAN, |number| *number as f64),)+
                }
            }

            /// Fills `results` from the values that begin at `start`, in a loop for their own type.
            #[inline]
            pub fn map_into<T>(&self, start: usize, results: &mut [T], map: impl Fn(f64) -> T) {
                match self {
                    $(Self::$variant(list) => {
                        for (result, number) in results.iter_mut().zip(&list[start..]) {
                            *result = map(*number as f64);
                        }
                    })+
                }
            }

            /// Returns the values at `indices`. If any is past the end, they are widened to hold a
            /// NaN.
            pub fn select(&self, indices: impl Iterator<Item = usize> + Clone) -> Self {
                match self {
                    $(Self::$variant(list) if indices.clone().all(|index| index < list.len()) => {
                        Self::$variant(indices.map(|index| list[index]).collect())
                    })+
                    _ => Self::F64(indices.map(|index| self.get(index)).collect()),
                }
            }

            /// Puts `more` at `start`, which is at or past the end. Any gap is missing values.
            pub fn extend(&mut self, start: usize, more: &Self) {
                match (&mut *self, more) {
                    $((Self::$variant(list), Self::$variant(more)) if list.len() == start => {
                        list.extend(more);
                    })+
                    (Self::F64(list), _) => {
                        list.resize(start, f64::NAN);
                        list.extend(more.iter());
                    }
                    _ => {
                        *self = Self::F64(self.iter().collect());
                        self.extend(start, more);
                    }
                }
            }
        }
    };
}
values!(
    whole: I8(i8), U8(u8), I16(i16), U16(u16), I32(i32), U32(u32), I64(i64), U64(u64);
    real: F32(f32), F64(f64)
);

impl Values {
    pub fn iter(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Appends `more`. An empty list takes its type.
    pub fn append(&mut self, more: Self) {
        match (self.len(), more.len()) {
            (0, _) => *self = more,
            (_, 0) => {}
            (length, _) => self.extend(length, &more),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_does_not_fit_widens_the_list() {
        let mut values = Values::U8(Vec::new());
        values.push(7.0);
        assert_eq!(values, Values::U8(vec![7]));
        values.push(-1.5);
        assert_eq!(values, Values::F64(vec![7.0, -1.5]));
    }
}
