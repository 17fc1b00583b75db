//! The colours that objects and triangles name by group and index.

use crate::error::{Error, Result};
use crate::scene::{Color, Rgb, mix};
use crate::space::Vec3;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Properties {
    /// The colours of each group of properties. A texture has none.
    pub colors: FxHashMap<u32, Vec<Option<Color>>>,
    /// The opacities, from 0 to 1, of each group of plain colours.
    pub opacities: FxHashMap<u32, Vec<f32>>,
}

impl Properties {
    #[inline]
    pub fn color(&self, group: u32, index: u32) -> Result<Option<Color>> {
        let Some(colors) = self.colors.get(&group) else { return Ok(None) };
        let missing = || {
            Error::new(format!(
                "property {index} is out of range: group {group} has {}",
                colors.len()
            ))
        };
        colors.get(index as usize).copied().ok_or_else(missing)
    }

    /// Returns the colour of some layers, each from a group. An index that is left out is zero.
    pub fn layered(
        &self,
        groups: &[u32],
        indices: &[u32],
        methods: &[String],
    ) -> Result<Option<Color>> {
        let mut below: Option<Rgb> = None;
        for (place, group) in groups.iter().enumerate() {
            let index = indices.get(place).copied().unwrap_or(0);
            let Some(color) = self.color(*group, index)? else { continue };
            let own = color.within(color.range());
            let blended = |below: Rgb| {
                if methods.get(place - 1).is_some_and(|method| method == "multiply") {
                    return [0, 1, 2]
                        .map(|at| (u16::from(below[at]) * u16::from(own[at]) / 255) as u8);
                }
                let opacity = self.opacities.get(group).and_then(|all| all.get(index as usize));
                mix(below, own, opacity.copied().unwrap_or(1.0))
            };
            below = Some(below.map_or(own, blended));
        }
        Ok(below.map(Color::from))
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

/// Returns the opacity of `#RRGGBBAA`, which is 1 if it is not stated.
pub fn opacity(text: &str) -> f32 {
    let stated = text.trim().get("#RRGGBB".len()..).and_then(|it| u8::from_str_radix(it, 16).ok());
    f32::from(stated.unwrap_or(u8::MAX)) / f32::from(u8::MAX)
}
