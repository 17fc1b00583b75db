//! Images that are laid over triangles.

use std::sync::{Arc, OnceLock};

/// Red, green and blue in sRGB, and then opacity.
pub type Texel = [u8; 4];

/// A place on an image, from (0, 0) at its top left to (1, 1) at its bottom right.
pub type TexturePoint = [f32; 2];

#[derive(Clone, Debug, Default)]
pub struct Bitmap {
    pub width: usize,
    pub height: usize,
    pub texels: Vec<Texel>,
}

impl Bitmap {
    fn halved(&self) -> Self {
        let [width, height] = [self.width, self.height].map(|side| side.div_ceil(2));
        let mean = |index: usize| {
            let columns = [0, 1].map(|step| (index % width * 2 + step).min(self.width - 1));
            let rows = [0, 1].map(|step| (index / width * 2 + step).min(self.height - 1));
            let four = rows.map(|row| columns.map(|column| self.texels[row * self.width + column]));
            std::array::from_fn(|channel| {
                let sum: u16 = four.as_flattened().iter().map(|it| u16::from(it[channel])).sum();
                ((sum + 2) / 4) as u8
            })
        };
        Self { width, height, texels: (0..width * height).map(mean).collect() }
    }

    /// Returns the blend of the four texels around a place.
    #[inline]
    fn bilinear(&self, [u, v]: TexturePoint, wraps: [Wrap; 2]) -> [f32; 4] {
        let (columns, right) = wraps[0].around(u, self.width);
        let (rows, down) = wraps[1].around(v, self.height);
        let at = |row: usize, column: usize| {
            self.texels[rows[row] * self.width + columns[column]].map(f32::from)
        };
        blend(blend(at(0, 0), at(0, 1), right), blend(at(1, 0), at(1, 1), right), down)
    }
}

#[inline]
fn blend(from: [f32; 4], to: [f32; 4], share: f32) -> [f32; 4] {
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

/// An image that may not have been read yet. Meshes share it, so they need not be built again.
#[derive(Debug, Default)]
pub struct Image {
    /// The image, and then copies that are each half as wide. It is empty if it could not be read.
    levels: OnceLock<Vec<Bitmap>>,
}

impl Image {
    pub fn settle(&self, bitmap: Option<Bitmap>) {
        let smaller = |last: &Bitmap| (last.texels.len() > 1).then(|| last.halved());
        self.levels.get_or_init(|| std::iter::successors(bitmap, smaller).collect());
    }

    pub fn is_settled(&self) -> bool {
        self.levels.get().is_some()
    }

    fn levels(&self) -> &[Bitmap] {
        self.levels.get().map_or(&[], |levels| levels)
    }
}

/// What lies beyond an image's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

impl Wrap {
    /// Returns the two texels on either side of a coordinate, and the share of the second.
    #[inline]
    fn around(self, coordinate: f32, size: usize) -> ([usize; 2], f32) {
        let within = match self {
            Self::Repeat => coordinate - coordinate.floor(),
            Self::Clamp => coordinate.clamp(0.0, 1.0),
            Self::Mirror => 1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs(),
        };
        // Counted from the middle of the texel before the first, the place is never negative.
        let place = within * size as f32 + 0.5;
        let next = (place as usize).min(size);
        let last = size - 1;
        let texels = match self {
            Self::Repeat if next == 0 || next == size => [last, 0],
            _ => [next.saturating_sub(1), next.min(last)],
        };
        (texels, place - next as f32)
    }
}

/// An image, and the way that a material uses it.
#[derive(Clone, Debug, Default)]
pub struct Texture {
    pub image: Arc<Image>,
    pub wraps: [Wrap; 2],
    /// The opacity below which there is no surface, from 0 to 1.
    pub cutoff: Option<f32>,
    /// Whether the stated colours multiply the image. Otherwise it replaces them.
    pub is_tinted: bool,
}

impl Texture {
    pub fn has_an_image(&self) -> bool {
        !self.image.levels().is_empty()
    }

    /// Returns the mean of the image around a place. `steps` are the changes of the place from one
    /// sample to the next, across the frame and down it.
    #[inline]
    pub fn sample(&self, place: TexturePoint, steps: [TexturePoint; 2]) -> Option<Texel> {
        let levels = self.image.levels();
        let finest = levels.first()?;
        let squared = |[u, v]: TexturePoint| {
            (u * finest.width as f32).powi(2) + (v * finest.height as f32).powi(2)
        };
        let level = squared(steps[0]).max(squared(steps[1])).max(1.0).log2() / 2.0;
        let finer = (level as usize).min(levels.len() - 1);
        let mut mean = levels[finer].bilinear(place, self.wraps);
        if let Some(coarser) = levels.get(finer + 1).filter(|_| level > 0.0) {
            mean = blend(mean, coarser.bilinear(place, self.wraps), level - finer as f32);
        }
        Some(mean.map(|channel| (channel + 0.5) as u8))
    }

    /// Returns the colour of a texel on a surface that may state a colour of its own.
    #[inline]
    pub fn color(&self, [red, green, blue, _]: Texel, stated: Option<[u8; 3]>) -> [u8; 3] {
        let color = [red, green, blue];
        let tinted = |tint: [u8; 3]| {
            [0, 1, 2].map(|at| (u16::from(color[at]) * u16::from(tint[at]) / 255) as u8)
        };
        stated.filter(|_| self.is_tinted).map_or(color, tinted)
    }
}

/// A triangle's texture, and the place of each of its corners on that.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub texture: Arc<Texture>,
    pub corners: [TexturePoint; 3],
}

impl Mapping {
    /// Returns the mean of the image over a patch that is `reach` times as wide as the triangle.
    pub fn sample_around(&self, place: TexturePoint, reach: f32) -> Option<Texel> {
        let [first, others @ ..] = self.corners;
        self.texture.sample(
            place,
            others.map(|other| [0, 1].map(|axis| (other[axis] - first[axis]) * reach)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn black_then_white(wrap: Wrap) -> Texture {
        let texture = Texture { wraps: [wrap; 2], ..Texture::default() };
        texture.image.settle(Some(Bitmap { width: 2, height: 1, texels: vec![[0; 4], [200; 4]] }));
        texture
    }

    #[test]
    fn each_wrap_has_its_own_values_beyond_the_edge() {
        for (wrap, wanted) in [
            (Wrap::Repeat, [200, 100, 0]),
            (Wrap::Clamp, [0, 200, 200]),
            (Wrap::Mirror, [0, 200, 200]),
        ] {
            let at = |u: f32| black_then_white(wrap).sample([u, 0.5], [[0.0; 2]; 2]).unwrap()[0];
            assert_eq!([-0.25, 1.0, 1.25].map(at), wanted, "{wrap:?}");
            assert_eq!(at(1.75), if wrap == Wrap::Mirror { 0 } else { 200 });
            // A place that is not finite has no right colour, but must not panic.
            let _ = [f32::NAN, f32::INFINITY].map(at);
        }
    }

    #[test]
    fn a_far_texture_is_its_mean() {
        let texel = black_then_white(Wrap::Repeat).sample([0.25, 0.5], [[7.3, 0.0], [0.0; 2]]);
        assert_eq!(texel, Some([100; 4]));
    }
}
