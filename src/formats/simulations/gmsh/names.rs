//! The names of physical groups and of views.

use super::mesh::Mesh;
use crate::error::Result;
use crate::input::cursor::Cursor;
use crate::text::decode;

pub fn read_names(cursor: &mut Cursor, mesh: &mut Mesh) -> Result<()> {
    for _ in 0..cursor.count("name")? {
        let dimension = cursor.count("dimension")?;
        let tag = cursor.whole_in_text()?;
        let name = unquoted(cursor.line().unwrap_or_default());
        if !name.is_empty() {
            mesh.names.insert((dimension as u8, tag as i64), decode(name).into());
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
