//! Colours as the input states them.

pub type Rgb = [u8; 3];

/// Red, green and blue for x, y and z.
pub const AXIS_COLORS: [Rgb; 3] = [[235, 80, 80], [80, 200, 90], [90, 140, 255]];

/// The number of colours that [`distinct_color`] has before it repeats.
pub const DISTINCT_COLORS: usize = colorous::CATEGORY10.len();

/// Returns one of a series of colours that are easy to tell apart.
pub fn distinct_color(number: usize) -> Rgb {
    colorous::CATEGORY10[number % DISTINCT_COLORS].into_array()
}

#[inline]
pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    let channel = |place: usize| {
        let start = f32::from(from[place]);
        let end = f32::from(to[place]);
        (start + (end - start) * share + 0.5) as u8
    };
    [channel(0), channel(1), channel(2)]
}

/// Returns the squared distance between two colours, over the three channels.
pub fn distance(from: Rgb, to: Rgb) -> u32 {
    (0..3).map(|channel| u32::from(from[channel].abs_diff(to[channel])).pow(2)).sum()
}

/// The number that stands for a full channel in a file. Many formats leave that open, and then it
/// is the narrowest range that holds every colour in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ColorRange {
    /// The format declares the range, so no other colour has any bearing.
    #[default]
    Declared,
    Fractions,
    Bytes,
    Words,
}

impl ColorRange {
    /// Computed colours overshoot a little: to 1.2, say, or to 256.
    const MOST_FRACTION: f64 = 1.5;
    const MOST_BYTE: f64 = 256.0;

    fn holding(greatest: f64) -> Self {
        if greatest <= Self::MOST_FRACTION {
            Self::Fractions
        } else if greatest <= Self::MOST_BYTE {
            Self::Bytes
        } else {
            Self::Words
        }
    }

    fn full(self) -> f64 {
        match self {
            Self::Fractions => 1.0,
            Self::Declared | Self::Bytes => 255.0,
            Self::Words => 65535.0,
        }
    }
}

/// A stated colour, in four bytes even as an `Option`.
///
/// A file's range is known only after its last row, and a stream is shown before then. So each
/// colour is kept as a share of the range that it alone needs, and [`Self::within`] puts it right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color {
    channels: Rgb,
    range: ColorRange,
}

impl From<Rgb> for Color {
    fn from(channels: Rgb) -> Self {
        Self { channels, range: ColorRange::Declared }
    }
}

impl Color {
    /// Creates a colour from channels that run from 0 to `full`. Returns `None` if a channel is not
    /// a number.
    #[inline]
    pub fn scaled(channels: [f64; 3], full: f64) -> Option<Self> {
        if channels.iter().any(|value| value.is_nan()) {
            return None;
        }
        let byte = |place: usize| (channels[place] * (255.0 / full) + 0.5) as u8;
        Some([byte(0), byte(1), byte(2)].into())
    }

    /// Creates a colour from channels whose range is `narrowest`, or a wider one that the file
    /// leaves unsaid.
    #[inline]
    pub fn in_open_range(channels: [f64; 3], narrowest: ColorRange) -> Option<Self> {
        let greatest = channels[0].max(channels[1]).max(channels[2]);
        if !greatest.is_finite() {
            return None;
        }
        let range = ColorRange::holding(greatest).max(narrowest);
        Some(Self { range, ..Self::scaled(channels, range.full())? })
    }

    pub fn range(self) -> ColorRange {
        self.range
    }

    /// Returns this colour's channels in a file whose widest colour needs `file_range`.
    #[inline]
    pub fn within(self, file_range: ColorRange) -> Rgb {
        if self.range == ColorRange::Declared || self.range >= file_range {
            return self.channels;
        }
        mix([0; 3], self.channels, (self.range.full() / file_range.full()) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_is_a_share_of_the_files_range() {
        let color = Color::in_open_range([1.0, 0.0, 0.0], ColorRange::Fractions).unwrap();
        assert_eq!(color.within(ColorRange::Fractions), [255, 0, 0]);
        assert_eq!(color.within(ColorRange::Bytes), [1, 0, 0]);
        assert_eq!(color.within(ColorRange::Words), [0, 0, 0]);
        assert_eq!(Color::from([9, 8, 7]).within(ColorRange::Words), [9, 8, 7]);
        assert_eq!(size_of::<Option<Color>>(), 4);
    }
}
