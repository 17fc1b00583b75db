//! The statement `map_Kd`: its options, and then a name that may hold blanks.

use crate::input::buffer::{name_without_comment, words};
use crate::input::number::number;
use crate::scene::{TexturePoint, Wrap};
use crate::text::decode;

#[derive(Clone)]
pub struct Map {
    pub file: String,
    pub wrap: Wrap,
    /// Whether the material has a `map_d`, which is usually the same image's opacity.
    pub is_masked: bool,
    offset: [f32; 2],
    scale: [f32; 2],
}

impl Map {
    /// Parses what follows the keyword.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut map = Self {
            file: String::new(),
            wrap: Wrap::Repeat,
            is_masked: false,
            offset: [0.0; 2],
            scale: [1.0; 2],
        };
        let mut rest = name_without_comment(text);
        loop {
            let option = words(rest).next()?;
            let numbers = Vec::from_iter(words(rest).skip(1).take(3).map_while(number));
            let set = |pair: &mut [f32; 2]| {
                pair.iter_mut().zip(&numbers).for_each(|(own, stated)| *own = *stated as f32);
                numbers.len()
            };
            let arguments = match option {
                b"-o" => set(&mut map.offset),
                b"-s" => set(&mut map.scale),
                b"-t" => numbers.len(),
                b"-mm" => numbers.len().min(2),
                b"-clamp" => {
                    map.wrap =
                        if words(rest).nth(1)? == b"on" { Wrap::Clamp } else { Wrap::Repeat };
                    1
                }
                b"-blendu" | b"-blendv" | b"-bm" | b"-boost" | b"-cc" | b"-colorspace"
                | b"-imfchan" | b"-texres" | b"-type" => 1,
                _ => return Some(Self { file: decode(rest).trim_matches('"').into(), ..map }),
            };
            for _ in 0..=arguments {
                rest = rest.get(words(rest).next()?.len()..)?.trim_ascii_start();
            }
        }
    }

    /// Returns the place on the image for a `vt`, whose v runs upwards.
    pub fn place(&self, stated: [f32; 2]) -> TexturePoint {
        let [u, v] = [0, 1].map(|axis| stated[axis] * self.scale[axis] + self.offset[axis]);
        [u, 1.0 - v]
    }
}
