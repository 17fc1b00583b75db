//! The keywords and names of a legacy file.

use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::text::quoted;

/// Reads the next keyword, in capitals. It skips comments, which VTK does not have but people
/// write.
pub fn next_keyword(cursor: &mut Cursor) -> Option<Vec<u8>> {
    loop {
        match cursor.word()? {
            [b'#', ..] => _ = cursor.line(),
            word => return Some(word.to_ascii_uppercase()),
        }
    }
}

pub fn unknown_keyword(word: &[u8]) -> Error {
    Error::new(format!("expected a VTK keyword, found {}", quoted(word)))
        .hint("a count before it may be wrong")
}

/// Reads a name, in which blanks and other odd bytes are written as `%20` and the like.
pub fn read_name(cursor: &mut Cursor) -> Result<Vec<u8>> {
    Ok(percent_encoding::percent_decode(cursor.needed_word("a name")?).collect())
}
