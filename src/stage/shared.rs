//! Keys for caches: a shared value that is compared by its address, and a result that is kept with
//! its key.

use crate::filter::Outcome;
use std::ops::Deref;
use std::sync::Arc;

/// A shared value that is compared by its address, so that comparing it costs nothing.
#[derive(Default)]
pub struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> From<Arc<T>> for Shared<T> {
    fn from(value: Arc<T>) -> Self {
        Self(value)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// The last result of a filter, with the input and the parameters that it is for.
#[derive(Clone)]
pub struct Cached<Key, Value>(Option<(Key, Value)>);

impl<Key, Value> Default for Cached<Key, Value> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq, Value: Clone> Cached<Key, Value> {
    /// Frees the last result.
    pub fn clear(&mut self) {
        self.0 = None;
    }

    /// Runs `make`, unless the last result was for this key.
    pub fn get(&mut self, key: Key, make: impl FnOnce() -> Outcome<Value>) -> Outcome<Value> {
        let value = match self.0.take() {
            Some((known, value)) if known == key => value,
            _ => make()?,
        };
        self.0 = Some((key, value.clone()));
        Ok(value)
    }
}
