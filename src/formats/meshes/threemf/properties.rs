//! The colours that objects and triangles name by group and index.

use crate::error::{Error, Result};
use crate::scene::Color;
use rustc_hash::FxHashMap;

/// The colours of each group of properties. A texture has none.
#[derive(Default)]
pub struct Properties(pub FxHashMap<u32, Vec<Option<Color>>>);

impl Properties {
    #[inline]
    pub fn color(&self, group: u32, index: u32) -> Result<Option<Color>> {
        let Some(colors) = self.0.get(&group) else { return Ok(None) };
        let missing = || {
            Error::new(format!(
                "property {index} is out of range: group {group} has {}",
                colors.len()
            ))
        };
        colors.get(index as usize).copied().ok_or_else(missing)
    }
}
