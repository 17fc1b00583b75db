//! The options that readers obey.

use crate::input::number::Decimal;

/// What the user has said about how to read a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// A table's x, y and perhaps z, by name or by number from 1.
    pub columns: Vec<String>,
    pub connect: bool,
    pub decimal: Option<Decimal>,
    /// Which of a collection's times to read.
    pub time: Option<f64>,
}
