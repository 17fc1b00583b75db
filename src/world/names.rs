//! The numbers that `let` has named.

use super::expression::Expression;
use super::words::is_name;
use crate::error::{Error, Result};
use crate::input::color::color;
use crate::text::quoted;
use rustc_hash::FxHashMap;

/// The rough cost of a name, beyond its letters and its terms.
const BYTES_PER_NAME: usize = 100;

type Scope = FxHashMap<Vec<u8>, Expression>;

#[derive(Default)]
pub struct Names {
    outermost: Scope,
    /// A scope for each open block. The innermost is last.
    inner: Vec<Scope>,
    bytes: usize,
}

impl Names {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn get(&self, name: &[u8]) -> Option<&Expression> {
        self.inner.iter().rev().chain([&self.outermost]).find_map(|scope| scope.get(name))
    }

    pub fn define(&mut self, name: &[u8], value: Expression) -> Result<()> {
        let taken_for = match name {
            _ if !is_name(name) => Some("it is not made of letters, digits and `_`"),
            _ if color(name).is_some() => Some("it is a colour"),
            _ if name.eq_ignore_ascii_case(b"time") => Some("it is the clock"),
            _ if fast_float2::parse::<f64, _>(name).is_ok() => Some("it is a number"),
            _ => None,
        };
        if let Some(cause) = taken_for {
            return Err(Error::new(format!("{} cannot be a name, since {cause}", quoted(name))));
        }
        self.bytes += bytes_of(name, &value);
        let scope = self.inner.last_mut().unwrap_or(&mut self.outermost);
        if let Some(old) = scope.insert(name.into(), value) {
            self.bytes -= bytes_of(name, &old);
        }
        Ok(())
    }

    /// Makes this many blocks the open ones, and forgets the names of any that have ended.
    #[inline]
    pub fn keep_blocks(&mut self, count: usize) {
        for (name, value) in self.inner.drain(count.min(self.inner.len())..).flatten() {
            self.bytes -= bytes_of(&name, &value);
        }
        self.inner.resize_with(count, Scope::default);
    }
}

fn bytes_of(name: &[u8], value: &Expression) -> usize {
    BYTES_PER_NAME + name.len() + value.bytes()
}
