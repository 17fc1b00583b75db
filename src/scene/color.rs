//! Colours as the input states them, or leaves them unstated.

pub type Rgb = [u8; 3];

pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    [0, 1, 2].map(|channel| {
        let (from, to) = (f32::from(from[channel]), f32::from(to[channel]));
        (from + (to - from) * share + 0.5) as u8
    })
}

/// Squared, over the three channels.
pub fn distance(from: Rgb, to: Rgb) -> u32 {
    (0..3).map(|channel| u32::from(from[channel].abs_diff(to[channel])).pow(2)).sum()
}

/// A colour, or none: then the enclosing group's is used, and at last the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ink(u32);

impl From<Rgb> for Ink {
    fn from([red, green, blue]: Rgb) -> Self {
        Self(u32::from_be_bytes([1, red, green, blue]))
    }
}

impl Ink {
    pub const NONE: Self = Self(0);

    /// Red, green and blue for x, y and z.
    pub fn of_axis(axis: usize) -> Self {
        [[235, 80, 80], [80, 200, 90], [90, 140, 255]][axis].into()
    }

    /// One of a series of colours that are easy to tell apart.
    pub fn distinct(number: usize) -> Self {
        colorous::CATEGORY10[number % colorous::CATEGORY10.len()].into_array().into()
    }

    /// From channels that run from 0 to `full`. None if one is not a number.
    pub fn scaled(channels: [f64; 3], full: f64) -> Self {
        if channels.iter().any(|value| value.is_nan()) {
            return Self::NONE;
        }
        channels.map(|value| (value * (255.0 / full) + 0.5) as u8).into()
    }

    /// From channels whose range is not declared: fractions unless one is above 1.
    pub fn guessed(channels: [f64; 3]) -> Self {
        Self::scaled(channels, if channels.iter().any(|value| *value > 1.0) { 255.0 } else { 1.0 })
    }

    pub fn rgb(self) -> Option<Rgb> {
        let [stated, rgb @ ..] = self.0.to_be_bytes();
        (stated != 0).then_some(rgb)
    }

    /// This ink, a `share` of the way to `other`.
    #[inline]
    pub fn mixed(self, other: Self, share: f32) -> Self {
        match (self.rgb(), other.rgb()) {
            (Some(from), Some(to)) if from != to => mix(from, to, share).into(),
            _ => self.or(other),
        }
    }

    #[inline]
    pub fn or(self, fallback: Self) -> Self {
        if self == Self::NONE { fallback } else { self }
    }
}

/// An ink for each of many things, which costs no memory while none is stated.
#[derive(Clone, Debug, Default)]
pub struct Inks(Vec<Ink>);

impl Inks {
    #[inline]
    pub fn get(&self, index: usize) -> Ink {
        self.0.get(index).copied().unwrap_or_default()
    }

    /// Indices must come in rising order.
    #[inline]
    pub fn set(&mut self, index: usize, ink: Ink) {
        if ink != Ink::NONE {
            self.0.resize(index, Ink::NONE);
            self.0.push(ink);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

impl FromIterator<Ink> for Inks {
    fn from_iter<I: IntoIterator<Item = Ink>>(each: I) -> Self {
        let mut inks = Self::default();
        each.into_iter().enumerate().for_each(|(index, ink)| inks.set(index, ink));
        inks.0.shrink_to_fit();
        inks
    }
}
