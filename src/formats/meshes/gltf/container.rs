//! The document and the embedded buffer, from JSON or from GLB's chunks.

use super::transform;
use crate::error::{Error, Result};
use crate::input::scalar::u32_at;
use crate::space::Affine;
use crate::text::excerpt;
use gltf_json::Root;
use serde_json::{Value, json};

/// The parts of a document that are not held to the schema.
const UNUSED: [&str; 6] = ["animations", "cameras", "images", "samplers", "textures", "extensions"];
/// The parts of a material that give its colour.
const USED_IN_MATERIALS: [&str; 2] = ["pbrMetallicRoughness", "extensions"];
/// The parts that say how a surface looks.
const LOOKS: [&str; 4] = ["materials", "textures", "samplers", "images"];
/// The most characters of the schema's complaint that an error repeats. Complaints quote values,
/// which may be whole buffers.
const LONGEST_COMPLAINT: usize = 200;

// GLB is a header and then chunks, each of which begins with its length and its type.
const VERSION_AT: usize = 4;
const JSON_LENGTH_AT: usize = 12;
const JSON_AT: usize = 20;
const CHUNK_HEADER_BYTES: usize = 8;

pub struct Document<'a> {
    pub root: Root,
    /// Each node's transform, from its own space to its parent's.
    pub placements: Vec<Affine>,
    /// The skins as plain JSON, so that only those that are used are held to the schema.
    pub skins: Vec<Value>,
    /// The materials, textures, samplers and images as plain JSON, since a fault in those must not
    /// keep the shape from being shown.
    pub looks: Value,
    /// GLB's binary chunk, or nothing.
    pub embedded: &'a [u8],
}

impl<'a> Document<'a> {
    /// Parses JSON or GLB. `not_gltf` makes the error for JSON of any other kind.
    pub fn parse(bytes: &'a [u8], not_gltf: fn() -> Error) -> Result<Self> {
        if !bytes.starts_with(b"glTF") {
            let json = parse_json(bytes)
                .map_err(|error| invalid_json(&error).on_line(error.line() as u64, b""))?;
            return Self::new(json, &[], not_gltf);
        }
        let (text, embedded) = split_chunks(bytes)?;
        let json =
            parse_json(text).map_err(|error| invalid_json(&error).at_byte(JSON_AT as u64))?;
        Self::new(json, embedded, not_gltf)
    }

    fn new(mut json: Value, embedded: &'a [u8], not_gltf: fn() -> Error) -> Result<Self> {
        let version = json["asset"]["version"].as_str().ok_or_else(not_gltf)?;
        if !version.starts_with('2') {
            return Err(wrong_version());
        }
        json["asset"] = json!({"version": version});
        tidy(&mut json);
        json["extensionsRequired"] = Value::Null;
        let looks = LOOKS.into_iter().map(|name| (name, json[name].clone())).collect();
        let placements = list(&mut json, "nodes").iter().map(transform::of_node).collect();
        let skins = list(&mut json, "skins").to_vec();
        json["skins"] = Value::Null;
        for scene in list(&mut json, "scenes") {
            default_to_empty(scene, "nodes");
        }
        for mesh in list(&mut json, "meshes") {
            default_to_empty(mesh, "primitives");
        }
        for material in list(&mut json, "materials").iter_mut().filter_map(Value::as_object_mut) {
            material.retain(|name, _| USED_IN_MATERIALS.contains(&name.as_str()));
        }
        if let Some(parts) = json.as_object_mut() {
            parts.retain(|name, part| !UNUSED.contains(&name.as_str()) && !part.is_null());
        }
        let root = serde_json::from_value(json).map_err(|error| {
            let complaint = excerpt(error.to_string().as_bytes(), LONGEST_COMPLAINT);
            Error::new(format!("the glTF is not valid: {complaint}"))
        })?;
        Ok(Self { root, looks, placements, skins, embedded })
    }
}

/// Removes what glTF allows and `gltf-json` refuses: extras of any type, and integers that are
/// written as `3.0`. A member that is null is taken to be left out.
fn tidy(json: &mut Value) {
    match json {
        Value::Object(members) => {
            members.retain(|name, member| name != "extras" && !member.is_null());
            members.values_mut().for_each(tidy);
        }
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Number(number) => {
            if let Some(whole) = number.as_f64().filter(|it| f64::from(*it as u32) == *it) {
                *number = (whole as u32).into();
            }
        }
        _ => {}
    }
}

fn list<'a>(json: &'a mut Value, name: &str) -> &'a mut [Value] {
    json.get_mut(name).and_then(Value::as_array_mut).map(Vec::as_mut_slice).unwrap_or_default()
}

/// Gives `parent` an empty list of this name if it has none. glTF leaves out a list that is empty,
/// and `gltf-json` insists on some.
fn default_to_empty(parent: &mut Value, name: &str) {
    if parent.is_object() && parent[name].is_null() {
        parent[name] = Value::Array(Vec::new());
    }
}

/// Parses JSON leniently. Some writers pad the text with zeros, and some write names in Latin-1.
fn parse_json(text: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_str(String::from_utf8_lossy(text).trim_end_matches('\0'))
}

fn invalid_json(error: &serde_json::Error) -> Error {
    Error::new(format!("the glTF's JSON is not valid: {error}"))
}

fn wrong_version() -> Error {
    Error::new("only version 2 of glTF is supported")
}

/// Returns the JSON of a GLB, and its binary chunk.
fn split_chunks(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let cut_short =
        || Error::new("the GLB is cut short inside its JSON").at_byte(bytes.len() as u64);
    let (header, rest) = bytes.split_at_checked(JSON_AT).ok_or_else(cut_short)?;
    if u32_at(header, VERSION_AT) != 2 {
        return Err(wrong_version().at_byte(VERSION_AT as u64));
    }
    let json_length = u32_at(header, JSON_LENGTH_AT) as usize;
    let (json, rest) = rest.split_at_checked(json_length).ok_or_else(cut_short)?;
    Ok((json, rest.get(CHUNK_HEADER_BYTES..).unwrap_or_default()))
}
