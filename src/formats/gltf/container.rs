//! The document and the embedded buffer, from JSON or from GLB's chunks.

use super::COMPRESSIONS;
use crate::error::{Error, Result};
use crate::input::scalar::Scalar::U32;
use gltf_json::Root;
use serde_json::Value;

/// The parts of a document that are not drawn, and so are not held to the schema.
const UNUSED: [&str; 7] =
    ["animations", "cameras", "images", "samplers", "skins", "textures", "extensions"];

pub fn open(bytes: &[u8]) -> Result<(Root, &[u8])> {
    let is_binary = bytes.starts_with(b"glTF");
    let (json, embedded) = if is_binary { chunks(bytes)? } else { (bytes, &[][..]) };
    let json = String::from_utf8_lossy(json);
    let mut document: Value =
        serde_json::from_str(json.trim_end_matches('\0')).map_err(|error| {
            let fault = Error::new(format!("the glTF's JSON is not valid: {error}"));
            if is_binary { fault.at_byte(20) } else { fault.on_line(error.line() as u64, b"") }
        })?;
    match document["asset"]["version"].as_str() {
        Some(version) if version.starts_with('2') => {}
        Some(_) => return Err(Error::new("only version 2 of glTF is supported")),
        None => return Err(crate::formats::unknown()),
    }
    if let Some(refusal) = compression(
        &serde_json::from_value::<Vec<String>>(document["extensionsRequired"].take())
            .unwrap_or_default(),
    ) {
        return Err(refusal);
    }
    if let Some(parts) = document.as_object_mut() {
        parts.retain(|name, part| !UNUSED.contains(&name.as_str()) && !part.is_null());
    }
    let root = serde_json::from_value(document).map_err(|error| {
        Error::new(format!(
            "the glTF is not valid: {}",
            crate::text::excerpt(error.to_string().as_bytes(), 200)
        ))
    })?;
    Ok((root, embedded))
}

/// A refusal, if one of `extensions` is a compression.
pub fn compression(extensions: &[String]) -> Option<Error> {
    let name = extensions.iter().find(|name| COMPRESSIONS.contains(&name.as_str()))?;
    Some(
        Error::new(format!("the geometry is compressed with {name}, which wirefly does not read"))
            .hint("export it again without compression"),
    )
}

/// A 12-byte header, then chunks that each begin with their length and their type.
fn chunks(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let cut_short =
        || Error::new("the GLB is cut short inside its JSON").at_byte(bytes.len() as u64);
    let (header, rest) = bytes.split_at_checked(20).ok_or_else(cut_short)?;
    if U32.at(header, 4) != 2.0 {
        return Err(Error::new("only version 2 of glTF is supported").at_byte(4));
    }
    let (json, rest) = rest.split_at_checked(U32.at(header, 12) as usize).ok_or_else(cut_short)?;
    Ok((json, rest.get(8..).unwrap_or_default()))
}
