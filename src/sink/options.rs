//! The options that readers obey.

use crate::input::number::Decimal;

/// The user's choices about how to read a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The columns of a table's x, y and perhaps z, by name or by number from 1.
    pub columns: Vec<String>,
    pub connect: bool,
    pub decimal: Option<Decimal>,
}
