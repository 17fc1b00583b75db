//! The formats that hold arrays of numbers.

pub mod numpy;
