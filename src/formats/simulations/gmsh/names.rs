//! The names of physical groups and of views.

use super::mesh::Mesh;
use crate::error::Result;
use crate::input::cursor::Cursor;
use crate::text::decode;

pub fn read_names(cursor: &mut Cursor, mesh: &mut Mesh) -> Result<()> {
    for _ in 0..cursor.count("name")? {
        let first = cursor.whole_in_text()?;
        // Version 2.0 gives no dimension, and so names the tag in all of them.
        let (dimensions, tag) = match cursor.foresees(|cursor| cursor.skip_blanks() == Some(b'"')) {
            true => (0..=3, first),
            false => (first as u8..=first as u8, cursor.whole_in_text()?),
        };
        let name = unquoted(cursor.line().unwrap_or_default());
        for dimension in dimensions.filter(|_| !name.is_empty()) {
            mesh.names.insert((dimension, tag as i64), decode(name).into());
        }
    }
    Ok(())
}

pub fn unquoted(text: &[u8]) -> &[u8] {
    match text.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside,
        bare => bare,
    }
}
