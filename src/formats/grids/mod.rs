//! The formats that hold arrays of numbers.

mod bare;
pub mod numpy;
