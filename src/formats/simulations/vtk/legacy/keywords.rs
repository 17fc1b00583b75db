//! The keywords and names of a legacy file.

use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::text::quoted;

/// In capitals. VTK has no comments, but people write them.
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

/// Blanks and other odd bytes in it are written as `%20` and the like.
pub fn read_name(cursor: &mut Cursor) -> Result<Vec<u8>> {
    Ok(percent_encoding::percent_decode(cursor.needed_word("a name")?).collect())
}
