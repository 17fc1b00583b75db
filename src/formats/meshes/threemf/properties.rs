//! The colours that objects and triangles name by group and index.

use crate::error::{Error, Result};
use crate::scene::Color;
use crate::space::Vec3;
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

    /// Returns the colour of a composite, which has these shares of a group's materials.
    pub fn mixed(&self, group: u32, indices: &[u32], shares: &[f64]) -> Result<Option<Color>> {
        let are_all_zero = shares.iter().all(|share| *share == 0.0);
        let mut sum = Vec3::zeros();
        let mut total = 0.0;
        for (place, index) in indices.iter().enumerate() {
            let share = if are_all_zero { 1.0 } else { shares.get(place).copied().unwrap_or(0.0) };
            let Some(color) = self.color(group, *index)? else { return Ok(None) };
            sum += Vec3::from(color.within(color.range()).map(f64::from)) * share;
            total += share;
        }
        Ok(Color::scaled((sum / total).into(), u8::MAX.into()))
    }
}

/// Parses `#RRGGBB`, which an opacity may follow.
pub fn hex_color(text: &str) -> Option<Color> {
    let digits = text.trim().strip_prefix('#')?.get(..6)?;
    let [_, rgb @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(rgb.into())
}
