//! A drawing as pixels, with smooth lines.

use super::drawing::{Drawing, Text};
use crate::cells::Background;
use crate::scene::{Rgb, mix};
use font8x8::UnicodeFonts;
use std::io;
use tiny_skia::{
    BlendMode, Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Rect, Stroke,
    Transform,
};

/// The rasteriser slows down more than in step with a path's length.
const SHAPES_A_PATH: usize = 64;

pub fn paint(drawing: &Drawing) -> io::Result<Pixmap> {
    let [width, height] = drawing.size;
    let mut pixels = Pixmap::new(width as u32, height as u32)
        .ok_or_else(|| io::Error::other("the picture has no size"))?;
    let paper = drawing.background.paper();
    pixels.fill(Color::from_rgba8(paper[0], paper[1], paper[2], 255));
    let is_dark = drawing.background == Background::Dark;
    for tone in &drawing.tones {
        let pixel = &mut pixels.data_mut()
            [4 * (tone.position[1] as usize * width + tone.position[0] as usize)..];
        for (channel, value) in pixel.iter_mut().zip(mix(paper, tone.color, tone.strength)) {
            *channel = if is_dark { value.max(*channel) } else { value.min(*channel) };
        }
    }
    let ink = |[red, green, blue]: Rgb| {
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, 255);
        if drawing.is_anaglyph {
            paint.blend_mode = if is_dark { BlendMode::Lighten } else { BlendMode::Darken };
        }
        paint
    };

    let pen = Stroke {
        width: drawing.line_width,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        ..Stroke::default()
    };
    for (color, batch) in drawing
        .lines
        .iter()
        .flat_map(|(color, lines)| lines.chunks(SHAPES_A_PATH).map(move |batch| (color, batch)))
    {
        let mut path = PathBuilder::new();
        for line in batch {
            path.move_to(line[0][0], line[0][1]);
            line[1..].iter().for_each(|[x, y]| path.line_to(*x, *y));
        }
        path.finish().iter().for_each(|path| {
            pixels.stroke_path(path, &ink(*color), &pen, Transform::identity(), None)
        });
    }
    let radius = drawing.point_size() / 2.0;
    for (color, batch) in drawing
        .points
        .iter()
        .flat_map(|(color, points)| points.chunks(SHAPES_A_PATH).map(move |batch| (color, batch)))
    {
        let mut path = PathBuilder::new();
        batch.iter().for_each(|[x, y]| path.push_circle(*x, *y, radius));
        path.finish().iter().for_each(|path| {
            pixels.fill_path(path, &ink(*color), FillRule::Winding, Transform::identity(), None)
        });
    }
    for label in &drawing.texts {
        write_text(label, drawing.text_size, [&ink(paper), &ink(label.color)], &mut pixels);
    }
    Ok(pixels)
}

/// In a built-in 8×8 font, on a patch of background, since a bare server may have no fonts.
fn write_text(label: &Text, size: f32, [paper, ink]: [&Paint; 2], pixels: &mut Pixmap) {
    let width = label.text.chars().count() as f32 * size;
    let (left, top, dot) = (
        (label.centre[0] - width / 2.0).round(),
        (label.centre[1] - size / 2.0).round(),
        size / 8.0,
    );
    let mut fill = |rect: Option<Rect>, paint| {
        rect.into_iter().for_each(|rect| pixels.fill_rect(rect, paint, Transform::identity(), None))
    };
    fill(Rect::from_xywh(left - dot, top - dot, width + dot, size + dot), paper);
    for (character, place) in label.text.chars().zip(0..1000u16) {
        let glyph = font8x8::BASIC_FONTS
            .get(character)
            .or(font8x8::LATIN_FONTS.get(character))
            .or(font8x8::GREEK_FONTS.get(character));
        for (bits, row) in
            glyph.or(font8x8::BASIC_FONTS.get('?')).unwrap_or_default().into_iter().zip(0u8..)
        {
            for column in (0..8u8).filter(|column| bits >> column & 1 != 0) {
                fill(
                    Rect::from_xywh(
                        left + f32::from(place) * size + f32::from(column) * dot,
                        top + f32::from(row) * dot,
                        dot,
                        dot,
                    ),
                    ink,
                );
            }
        }
    }
}
