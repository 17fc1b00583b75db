//! PNG, JPEG and WebP, decoded at no more than a given size.

use crate::error::{Error, Result};
use crate::scene::Bitmap;
use crate::text::excerpt;
use std::io::Cursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{JpegDecoder, JpegScale};

const LONGEST_CAUSE: usize = 120;

/// The most pixels in an image, which is 32,768 a side. A header may claim far more.
const MOST_PIXELS: usize = 1 << 30;

/// What a decoder may make, and what it must ask before it does.
pub struct Allowance<'a> {
    pub most_texels: usize,
    /// Is told the image's pixels, and the bytes that decoding will hold meanwhile. It may refuse.
    pub admit: &'a mut dyn FnMut(usize, usize) -> Result<()>,
}

impl Allowance<'_> {
    fn check(&mut self, [width, height]: [usize; 2], bytes_a_pixel: f64) -> Result<()> {
        let pixels = width.saturating_mul(height);
        if !(1..=MOST_PIXELS).contains(&pixels) {
            return Err(Error::new(format!("it claims to be {width}x{height}")));
        }
        (self.admit)(pixels, (pixels as f64 * bytes_a_pixel) as usize)
    }

    /// Returns the least power of two by which both sides must be divided.
    fn divisor(&self, size: [usize; 2]) -> usize {
        let mut divisor = 1;
        while size[0].div_ceil(divisor) * size[1].div_ceil(divisor) > self.most_texels.max(1) {
            divisor *= 2;
        }
        divisor
    }
}

pub fn decode(bytes: &[u8], allowance: Allowance) -> Result<Bitmap> {
    match bytes {
        _ if bytes.starts_with(b"\x89PNG") => of_png(bytes, allowance),
        _ if bytes.starts_with(b"\xff\xd8") => of_jpeg(bytes, allowance),
        _ if bytes.get(8..12) == Some(b"WEBP") => of_webp(bytes, allowance),
        _ => Err(Error::new("it is not PNG, JPEG or WebP")),
    }
}

fn broken(error: impl ToString) -> Error {
    Error::new(format!(
        "it is broken: {}",
        excerpt(error.to_string().trim().as_bytes(), LONGEST_CAUSE)
    ))
}

fn of_png(bytes: &[u8], mut allowance: Allowance) -> Result<Bitmap> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(broken)?;
    let size = [reader.info().width, reader.info().height].map(|side| side as usize);
    let channels = reader.output_color_type().0.samples();

    if reader.info().interlaced {
        allowance.check(size, channels as f64)?;
        let mut whole = vec![0; size[0] * size[1] * channels];
        reader.next_frame(&mut whole).map_err(broken)?;
        return Ok(Reducer::of_whole(&whole, size, &allowance));
    }
    allowance.check(size, 0.0)?;
    let mut reducer = Reducer::new(size, &allowance);
    for _ in 0..size[1] {
        let row = reader.next_row().map_err(broken)?.ok_or_else(|| broken("it is cut short"))?;
        reducer.add(row.data());
    }
    Ok(reducer.bitmap)
}

fn of_jpeg(bytes: &[u8], mut allowance: Allowance) -> Result<Bitmap> {
    /// A progressive JPEG holds two bytes for each of a pixel's three coefficients.
    const PROGRESSIVE_BYTES: f64 = 6.0;

    let widest = usize::from(u16::MAX);
    let options = DecoderOptions::default().set_max_width(widest).set_max_height(widest);
    let mut decoder = JpegDecoder::new_with_options(
        Cursor::new(bytes),
        options.jpeg_set_out_colorspace(ColorSpace::RGB),
    );
    decoder.decode_headers().map_err(broken)?;
    let info = decoder.info().ok_or_else(|| broken("it has no size"))?;
    let size = [info.width, info.height].map(usize::from);

    // The decoder can leave out the finest frequencies, which is far quicker than averaging.
    let (scale, divisor) = match allowance.divisor(size) {
        1 => (None, 1.0),
        2 => (Some(JpegScale::Half), 2.0),
        4 => (Some(JpegScale::Quarter), 4.0),
        _ => (Some(JpegScale::Eighth), 8.0),
    };
    let held = if info.sof.is_progressive() { PROGRESSIVE_BYTES } else { 0.0 };
    allowance.check(size, held + 3.0 / (divisor * divisor))?;
    if let Some(scale) = scale
        && let Some((width, height)) = decoder.scaled_dimensions(scale)
        && let Some(length) = decoder.scaled_output_buffer_size(scale)
    {
        let mut whole = vec![0; length];
        if decoder.decode_scaled_into(scale, &mut whole).is_ok() {
            return Ok(Reducer::of_whole(&whole, [width, height], &allowance));
        }
        // The decoder does not scale every kind of JPEG.
        allowance.check(size, held + 3.0)?;
        decoder = JpegDecoder::new_with_options(Cursor::new(bytes), *decoder.options());
    }
    Ok(Reducer::of_whole(&decoder.decode().map_err(broken)?, size, &allowance))
}

fn of_webp(bytes: &[u8], mut allowance: Allowance) -> Result<Bitmap> {
    /// The decoder holds a copy of its own beside the result.
    const BYTES_A_PIXEL: f64 = 7.0;

    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(broken)?;
    let (width, height) = decoder.dimensions();
    let size = [width as usize, height as usize];
    allowance.check(size, BYTES_A_PIXEL)?;
    let mut whole = vec![0; decoder.output_buffer_size().ok_or_else(|| broken("it is too large"))?];
    decoder.read_image(&mut whole).map_err(broken)?;
    Ok(Reducer::of_whole(&whole, size, &allowance))
}

/// Averages squares of pixels as their rows arrive, so that a large image is never held.
struct Reducer {
    size: [usize; 2],
    divisor: usize,
    rows: usize,
    /// For each texel of the unfinished row, the sums of its channels and then its count of pixels.
    sums: Vec<[u64; 5]>,
    bitmap: Bitmap,
}

impl Reducer {
    fn new(size: [usize; 2], allowance: &Allowance) -> Self {
        let divisor = allowance.divisor(size);
        let [width, height] = size.map(|side| side.div_ceil(divisor));
        let bitmap = Bitmap { width, height, texels: Vec::with_capacity(width * height) };
        Self { size, divisor, rows: 0, sums: vec![[0; 5]; width], bitmap }
    }

    fn of_whole(pixels: &[u8], size: [usize; 2], allowance: &Allowance) -> Bitmap {
        let mut reducer = Self::new(size, allowance);
        pixels.chunks_exact(pixels.len() / size[1]).for_each(|row| reducer.add(row));
        reducer.bitmap
    }

    /// Takes a row of grey or of colour, with or without opacity.
    fn add(&mut self, row: &[u8]) {
        let channels = row.len() / self.size[0];
        for (sums, pixels) in self.sums.iter_mut().zip(row.chunks(channels * self.divisor)) {
            for pixel in pixels.chunks_exact(channels) {
                let counted = match *pixel {
                    [red, green, blue, opacity] => [red, green, blue, opacity, 1],
                    [red, green, blue] => [red, green, blue, u8::MAX, 1],
                    [grey, opacity] => [grey, grey, grey, opacity, 1],
                    _ => [pixel[0], pixel[0], pixel[0], u8::MAX, 1],
                };
                for (sum, value) in sums.iter_mut().zip(counted) {
                    *sum += u64::from(value);
                }
            }
        }
        self.rows += 1;
        if self.rows.is_multiple_of(self.divisor) || self.rows == self.size[1] {
            for [channels @ .., count] in self.sums.iter_mut().map(std::mem::take) {
                self.bitmap
                    .texels
                    .push(channels.map(|sum| (sum as f32 / count as f32 + 0.5) as u8));
            }
        }
    }
}
