//! A field's numbers, which are a reader's own while it adds to them, and may then be shared.

use super::Values;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// A plain `Arc` would cost an atomic operation for each number that a reader adds.
#[derive(Clone, Debug)]
pub enum Stored {
    Own(Values),
    Shared(Arc<Values>),
}

impl Stored {
    /// Makes every later clone share the numbers.
    pub fn share(&mut self) {
        if let Self::Own(values) = self {
            *self = Self::Shared(Arc::new(std::mem::replace(values, Values::U8(Vec::new()))));
        }
    }
}

impl<T: Into<Values>> From<T> for Stored {
    fn from(values: T) -> Self {
        Self::Own(values.into())
    }
}

impl Deref for Stored {
    type Target = Values;

    #[inline]
    fn deref(&self) -> &Values {
        match self {
            Self::Own(values) => values,
            Self::Shared(values) => values,
        }
    }
}

impl DerefMut for Stored {
    #[inline]
    fn deref_mut(&mut self) -> &mut Values {
        match self {
            Self::Own(values) => values,
            Self::Shared(values) => Arc::make_mut(values),
        }
    }
}
