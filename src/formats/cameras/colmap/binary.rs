//! COLMAP's binary files. Each is a count and then its records, with the least byte first.

use super::records::{Image, Lens, Point, Records};
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::space::Vec3;

/// The number of parameters in each model of a lens, by its number. The first is a focal length.
const PARAMETERS: [u64; 18] = [3, 4, 4, 5, 8, 8, 12, 5, 4, 5, 12, 16, 4, 5, 3, 4, 6, 2];

const FEATURE_BYTES: u64 = 24;
const VIEW_BYTES: u64 = 8;
const LONGEST_NAME: usize = 4096;

#[derive(Default)]
pub struct Binary {
    /// The number of records that are left, once the count has been read.
    left: Option<u64>,
}

impl Binary {
    fn has_another(&mut self, input: &mut Input) -> Result<bool> {
        let left = self.left.map_or_else(|| bytes(input).map(u64::from_le_bytes), Ok)?;
        self.left = Some(left.saturating_sub(1));
        Ok(left > 0)
    }
}

fn cut_short(input: &Input) -> Error {
    Error::new("the file is cut short").at_byte(input.offset())
}

fn bytes<const COUNT: usize>(input: &mut Input) -> Result<[u8; COUNT]> {
    let taken = input.take(COUNT)?.and_then(|bytes| bytes.try_into().ok());
    taken.ok_or_else(|| cut_short(input))
}

fn reals<const COUNT: usize>(input: &mut Input) -> Result<[f64; COUNT]> {
    let mut all = [0.0; COUNT];
    for number in &mut all {
        *number = f64::from_le_bytes(bytes(input)?);
    }
    Ok(all)
}

fn skip(input: &mut Input, count: u64, each: u64) -> Result<()> {
    if input.skip(count.saturating_mul(each))? { Ok(()) } else { Err(cut_short(input)) }
}

impl Records for Binary {
    fn lens(&mut self, input: &mut Input) -> Result<Option<Lens>> {
        if !self.has_another(input)? {
            return Ok(None);
        }
        let id = u32::from_le_bytes(bytes(input)?);
        let model = u32::from_le_bytes(bytes(input)?);
        // Nothing says where a newer model ends. The lenses only shape the frustums, so the rest
        // are left as the usual one.
        let Some(parameters) = PARAMETERS.get(model as usize) else { return Ok(None) };
        let sides = [bytes(input)?, bytes(input)?].map(|side| u64::from_le_bytes(side) as f64);
        let [focal_length] = reals(input)?;
        skip(input, parameters - 1, size_of::<f64>() as u64)?;
        Ok(Some(Lens { id, sides, focal_length }))
    }

    fn image(&mut self, input: &mut Input) -> Result<Option<Image>> {
        if !self.has_another(input)? {
            return Ok(None);
        }
        let id = u32::from_le_bytes(bytes(input)?);
        let quaternion = reals(input)?;
        let translation = Vec3::from(reals(input)?);
        let lens = u32::from_le_bytes(bytes(input)?);
        let mut name = Vec::new();
        while let [byte @ 1..=u8::MAX] = bytes(input)? {
            if name.len() == LONGEST_NAME {
                return Err(Error::new("an image's name has no end").at_byte(input.offset()));
            }
            name.push(byte);
        }
        let features = u64::from_le_bytes(bytes(input)?);
        skip(input, features, FEATURE_BYTES)?;
        Ok(Some(Image { id, quaternion, translation, lens, name }))
    }

    fn point(&mut self, input: &mut Input) -> Result<Option<Point>> {
        if !self.has_another(input)? {
            return Ok(None);
        }
        let _id = u64::from_le_bytes(bytes(input)?);
        let position = Vec3::from(reals(input)?);
        let color = bytes(input)?;
        let [error] = reals(input)?;
        let views = u64::from_le_bytes(bytes(input)?);
        skip(input, views, VIEW_BYTES)?;
        Ok(Some(Point { position, color, error, views }))
    }
}
