//! The block element and the two colours that best match a cell's samples.

use crate::scene::Rgb;
use std::sync::LazyLock;

/// The number of a cell's samples across and down.
pub const COLUMNS: usize = 4;
pub const ROWS: usize = 8;
pub const SAMPLES: usize = COLUMNS * ROWS;
/// A split must save this much squared error for each sample. Less could not be seen, and a cell
/// of one colour is half the bytes.
const LEAST_GAIN: f32 = 6.0;

/// A bit for each sample, row by row from the top left.
pub type Mask = u32;

const LEFT_HALF: Mask = 0x3333_3333;
const UPPER_HALF: Mask = 0x0000_ffff;
const UPPER_LEFT: Mask = LEFT_HALF & UPPER_HALF;
const UPPER_RIGHT: Mask = !LEFT_HALF & UPPER_HALF;
const LOWER_LEFT: Mask = LEFT_HALF & !UPPER_HALF;
const LOWER_RIGHT: Mask = !LEFT_HALF & !UPPER_HALF;

const fn lower(eighths: usize) -> Mask {
    Mask::MAX << ((ROWS - eighths) * COLUMNS)
}

const fn left(quarters: usize) -> Mask {
    0x1111_1111 * ((1 << quarters) - 1)
}

/// A way to split a cell in two: the element that inks one side, and the one for the other side,
/// where Unicode's first set of blocks has it.
#[derive(Clone, Copy)]
struct Split {
    ink: Mask,
    glyph: char,
    opposite: Option<char>,
}

const fn split(ink: Mask, glyph: char, opposite: Option<char>) -> Split {
    Split { ink, glyph, opposite }
}

/// The splits to try, in the order of [`Sums::of_splits`].
const SPLITS: [Split; 15] = [
    split(lower(1), '▁', None),
    split(lower(2), '▂', None),
    split(lower(3), '▃', None),
    split(lower(4), '▄', Some('▀')),
    split(lower(5), '▅', None),
    split(lower(6), '▆', None),
    split(lower(7), '▇', Some('▔')),
    split(left(1), '▎', None),
    split(left(2), '▌', Some('▐')),
    split(left(3), '▊', None),
    split(UPPER_LEFT, '▘', Some('▟')),
    split(UPPER_RIGHT, '▝', Some('▙')),
    split(LOWER_LEFT, '▖', Some('▜')),
    split(LOWER_RIGHT, '▗', Some('▛')),
    split(UPPER_LEFT | LOWER_RIGHT, '▚', Some('▞')),
];

/// The block that a cell shows of the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Block {
    Empty,
    Full(Rgb),
    TwoColors {
        glyph: char,
        ink: Rgb,
        paper: Rgb,
    },
    /// A block at a silhouette. The rest of the cell is the terminal's own background.
    Partial {
        glyph: char,
        color: Rgb,
        is_reversed: bool,
    },
}

pub struct CellSamples {
    pub colors: [Rgb; SAMPLES],
    /// The samples that have a colour.
    pub covered: Mask,
}

impl CellSamples {
    /// Returns the colour to put behind a wire or a label, if the surface covers most of the cell.
    pub fn backdrop(&self) -> Option<Rgb> {
        (self.covered.count_ones() as usize * 2 > SAMPLES).then(|| self.mean(self.covered))
    }

    pub fn fit(&self) -> Block {
        if self.covered == Mask::MAX {
            return self.fit_inside();
        }
        // A silhouette's shape matters more than its colours, and is never blended with a
        // background that is only guessed.
        let mismatch = |mask: Mask| (mask ^ self.covered).count_ones();
        let sides = SPLITS.iter().flat_map(|split| [(split, split.ink), (split, !split.ink)]);
        let best = sides.min_by_key(|(_, mask)| mismatch(*mask));
        let to_beat = mismatch(0).min(mismatch(Mask::MAX));
        match best.filter(|(_, mask)| mismatch(*mask) < to_beat) {
            Some((split, mask)) => {
                let glyph = if mask == split.ink { Some(split.glyph) } else { split.opposite };
                Block::Partial {
                    glyph: glyph.unwrap_or(split.glyph),
                    color: self.mean(mask & self.covered),
                    is_reversed: glyph.is_none(),
                }
            }
            None if mismatch(0) == to_beat => Block::Empty,
            None => self.with_gaps_filled().fit_inside(),
        }
    }

    fn with_gaps_filled(&self) -> Self {
        let mean = self.mean(self.covered);
        let color =
            |place: usize| if self.covered >> place & 1 == 1 { self.colors[place] } else { mean };
        Self { colors: std::array::from_fn(color), covered: Mask::MAX }
    }

    /// Returns the best block for a cell that is wholly covered. Error is judged on the colours as
    /// they are encoded, which is close to how they are seen.
    fn fit_inside(&self) -> Block {
        let sums = Sums::of(&self.colors);
        // Splitting saves n₁n₂/n times the squared distance between the two sides' means.
        let gain = |(split, ink): &(&Split, Sum)| {
            let inked = split.ink.count_ones() as i32;
            let apart = (0..3).map(|channel| {
                (ink[channel] * SAMPLES as i32 - sums.total[channel] * inked) as f32
            });
            let squared: f32 = apart.map(|distance| distance * distance).sum();
            squared / (inked * (SAMPLES as i32 - inked) * SAMPLES as i32) as f32
        };
        let gains = SPLITS.iter().zip(sums.of_splits()).map(|entry| (entry.0, gain(&entry)));
        match gains.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((split, gain)) if gain >= LEAST_GAIN * SAMPLES as f32 => Block::TwoColors {
                glyph: split.glyph,
                ink: self.mean(split.ink),
                paper: self.mean(!split.ink),
            },
            _ => Block::Full(self.mean(Mask::MAX)),
        }
    }

    /// Returns the mean colour under a mask, in linear light. The mask must not be empty.
    fn mean(&self, mask: Mask) -> Rgb {
        let gamma = &*GAMMA;
        let mut sum = [0; 3];
        let mut rest = mask;
        while rest != 0 {
            let color = self.colors[rest.trailing_zeros() as usize];
            for (sum, value) in sum.iter_mut().zip(color) {
                *sum += u32::from(gamma.to_linear[usize::from(value)]);
            }
            rest &= rest - 1;
        }
        let count = mask.count_ones();
        sum.map(|sum| gamma.from_linear[((sum + count / 2) / count) as usize])
    }
}

type Sum = [i32; 3];

fn plus(a: Sum, b: Sum) -> Sum {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

/// Sums of colours, from which every split's follows.
struct Sums {
    rows: [Sum; ROWS],
    /// The sum of each column in the upper half, and in the lower half.
    columns: [[Sum; COLUMNS]; 2],
    total: Sum,
}

impl Sums {
    fn of(colors: &[Rgb; SAMPLES]) -> Self {
        let mut rows = [[0; 3]; ROWS];
        let mut columns = [[[0; 3]; COLUMNS]; 2];
        for (place, [red, green, blue]) in colors.iter().enumerate() {
            let color = [i32::from(*red), i32::from(*green), i32::from(*blue)];
            let row = &mut rows[place / COLUMNS];
            *row = plus(*row, color);
            let column = &mut columns[place / (SAMPLES / 2)][place % COLUMNS];
            *column = plus(*column, color);
        }
        Self { rows, columns, total: rows.into_iter().fold([0; 3], plus) }
    }

    /// Returns the sum of the colours under the ink of each of [`SPLITS`].
    fn of_splits(&self) -> impl Iterator<Item = Sum> {
        let running = |total: &mut Sum, next: Sum| {
            *total = plus(*total, next);
            Some(*total)
        };
        let [upper, lower] = self.columns;
        let from_below = self.rows[1..].iter().rev().copied().scan([0; 3], running);
        let columns = (0..COLUMNS - 1).map(move |column| plus(upper[column], lower[column]));
        let upper_left = plus(upper[0], upper[1]);
        let lower_right = plus(lower[2], lower[3]);
        let quadrants = [
            upper_left,
            plus(upper[2], upper[3]),
            plus(lower[0], lower[1]),
            lower_right,
            plus(upper_left, lower_right),
        ];
        from_below.chain(columns.scan([0; 3], running)).chain(quadrants)
    }
}

/// sRGB's transfer function, both ways.
struct Gamma {
    to_linear: [u16; 256],
    from_linear: Vec<u8>,
}

static GAMMA: LazyLock<Gamma> = LazyLock::new(|| {
    /// The level of white in linear light, which leaves enough steps to tell the darkest colours
    /// apart.
    const WHITE: u16 = 4095;
    let linear = |value: usize| match value as f64 / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        share => ((share + 0.055) / 1.055).powf(2.4),
    };
    let to_linear: [u16; 256] =
        std::array::from_fn(|value| (linear(value) * f64::from(WHITE)).round() as u16);
    let nearest = |light: u16| {
        let above = to_linear.partition_point(|level| *level < light);
        let is_closer_below = above > 0 && light - to_linear[above - 1] < to_linear[above] - light;
        (above - usize::from(is_closer_below)) as u8
    };
    Gamma { to_linear, from_linear: (0..=WHITE).map(nearest).collect() }
});
