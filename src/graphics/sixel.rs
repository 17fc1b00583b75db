//! DEC's sixel images.
//!
//! The encoder is written here because the crates that encode sixel fit a palette of their own to
//! each image. The tiles of one picture must share theirs, or the seams between them would show.

use crate::export::{Image, Quantizer};
use rayon::prelude::*;
use std::fmt::Write;

/// The start of an image. It asks for square pixels, and for undrawn pixels to keep what they had.
const BEGIN: &str = "\x1bP9;1;0q";
const END: &str = "\x1b\\";
const BAND_HEIGHT: usize = 6;
/// The character for a column with no pixels. Each pixel adds a bit, from the top.
const BLANK: u8 = b'?';
const SHORTEST_REPEAT: usize = 4;
const BAND_START: char = '$';
const NEXT_BAND: &str = "-";

/// Neighbouring columns of a band that have one colour in the same rows.
#[derive(Clone, Copy)]
struct Run {
    start: usize,
    length: usize,
    rows: u8,
}

struct Band {
    text: String,
    colors: Vec<usize>,
}

/// Appends an image as sixel. `is_drawn` takes a pixel's x and y, and says whether to draw it.
pub fn write(
    image: &Image,
    quantizer: &Quantizer,
    is_drawn: impl Fn(usize, usize) -> bool + Sync,
    out: &mut String,
) {
    let color_at = |x: usize, y: usize| {
        (y < image.height && is_drawn(x, y))
            .then(|| quantizer.index(image.pixels[y * image.width + x]))
    };
    let band_at = |number: usize| {
        let column = |x| std::array::from_fn(|row| color_at(x, number * BAND_HEIGHT + row));
        band((0..image.width).map(column))
    };
    let bands: Vec<Band> =
        (0..image.height.div_ceil(BAND_HEIGHT)).into_par_iter().map(band_at).collect();

    // Writing to a string cannot fail.
    let _ = write!(out, "{BEGIN}\"1;1;{};{}", image.width, image.height);
    let mut is_used = [false; Quantizer::MOST_COLORS];
    for color in bands.iter().flat_map(|band| &band.colors) {
        is_used[*color] = true;
    }
    for (index, color) in quantizer.palette().iter().enumerate().filter(|(at, _)| is_used[*at]) {
        let [red, green, blue] = color.map(percent);
        let _ = write!(out, "#{index};2;{red};{green};{blue}");
    }
    let texts: Vec<String> = bands.into_iter().map(|band| band.text).collect();
    out.push_str(&texts.join(NEXT_BAND));
    out.push_str(END);
}

fn percent(channel: u8) -> u32 {
    (u32::from(channel) * 100 + 127) / 255
}

/// Encodes a band, in one pass from left to right for each of its colours.
fn band(columns: impl Iterator<Item = [Option<u8>; BAND_HEIGHT]>) -> Band {
    let mut band = Band { text: String::new(), colors: Vec::new() };
    for (color, runs) in runs_by_color(columns).iter().enumerate() {
        if runs.is_empty() {
            continue;
        }
        if !band.colors.is_empty() {
            band.text.push(BAND_START);
        }
        band.colors.push(color);
        let _ = write!(band.text, "#{color}");
        let mut cursor = 0;
        for run in runs {
            repeat(0, run.start - cursor, &mut band.text);
            repeat(run.rows, run.length, &mut band.text);
            cursor = run.start + run.length;
        }
    }
    band
}

fn runs_by_color(columns: impl Iterator<Item = [Option<u8>; BAND_HEIGHT]>) -> Vec<Vec<Run>> {
    let mut runs: Vec<Vec<Run>> = vec![Vec::new(); Quantizer::MOST_COLORS];
    for (x, column) in columns.enumerate() {
        let rows_where = |is_so: &dyn Fn(u8) -> bool| {
            let rows = (0..BAND_HEIGHT).filter(|row| column[*row].is_some_and(is_so));
            rows.fold(0, |rows, row| rows | 1 << row)
        };
        // The paper is the first colour, so it can go under all the others, in one long run.
        extend(&mut runs[usize::from(Quantizer::PAPER)], x, rows_where(&|_| true));
        for (row, color) in column.into_iter().enumerate() {
            let is_new = |color: &u8| !column[..row].contains(&Some(*color));
            if let Some(color) = color.filter(|color| *color != Quantizer::PAPER && is_new(color)) {
                extend(&mut runs[usize::from(color)], x, rows_where(&|other| other == color));
            }
        }
    }
    runs
}

fn extend(runs: &mut Vec<Run>, x: usize, rows: u8) {
    match runs.last_mut() {
        Some(run) if run.rows == rows && run.start + run.length == x => run.length += 1,
        _ => runs.push(Run { start: x, length: 1, rows }),
    }
}

fn repeat(rows: u8, count: usize, out: &mut String) {
    let character = char::from(BLANK + rows);
    if count >= SHORTEST_REPEAT {
        let _ = write!(out, "!{count}{character}");
    } else {
        out.extend(std::iter::repeat_n(character, count));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Each channel is a whole percentage.
    const COLORS: [[u8; 3]; 4] = [[0, 0, 0], [255, 0, 0], [51, 204, 102], [255, 255, 255]];

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, ..crate::testing::seeded() })]
        #[test]
        fn another_decoder_reads_back_every_pixel(
            width in 1..30usize,
            runs in prop::collection::vec((0..COLORS.len(), 1..40usize), 30..60),
        ) {
            let mut pixels: Vec<_> =
                runs.iter().flat_map(|(color, length)| vec![COLORS[*color]; *length]).collect();
            let height = pixels.len() / width;
            pixels.truncate(width * height);
            let image = Image { width, height, pixels, paper: COLORS[0] };
            let is_drawn = |x: usize, y: usize| (x, y) != (0, 0);
            let mut text = String::new();
            write(&image, &Quantizer::fitted_to(&image, 16), is_drawn, &mut text);

            let decoded = icy_sixel::SixelImage::decode(text.as_bytes()).unwrap();
            prop_assert_eq!(decoded.width, width);
            let (found, _) = decoded.pixels.as_chunks::<4>();
            prop_assert_eq!(found[0][3], 0, "the pixel that was left out is not transparent");
            for (index, [red, green, blue]) in image.pixels.iter().enumerate().skip(1) {
                prop_assert_eq!(found[index], [*red, *green, *blue, 255]);
            }
        }
    }
}
