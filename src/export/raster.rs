//! A drawing as pixels, with smooth lines.

use super::Image;
use super::drawing::Drawing;
use super::font::{self, BASELINE_DROP, EMS_A_LINE};
use crate::picture::{Area, Background, Medium, Text};
use crate::scene::Rgb;

use std::io;
use tiny_skia::{
    BlendMode, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Rect, Stroke, Transform,
};

/// The rasteriser slows down more than in step with a path's length.
const SHAPES_A_PATH: usize = 64;

pub fn paint(mut drawing: Drawing) -> io::Result<Image> {
    let viewport = drawing.medium.viewport;
    let pixels = Pixmap::new(viewport.width as u32, viewport.height as u32);
    let pixels = pixels.ok_or_else(|| io::Error::other("the picture has no size"))?;
    // One list of pixels is used for the surfaces and then for the result, since it may be huge.
    let mut colors = std::mem::take(&mut drawing.pixels);
    let mut raster = Raster { drawing: &drawing, pixels };
    raster.background_and_surfaces(&colors);
    raster.lines();
    raster.points();
    for swatch in &drawing.swatches {
        raster.fill(swatch.area, swatch.color);
    }
    for text in &drawing.texts {
        raster.text(text);
    }
    let (opaque, _) = raster.pixels.data().as_chunks::<4>();
    colors.clear();
    colors.extend(opaque.iter().map(|[red, green, blue, _]| [*red, *green, *blue]));
    Ok(Image {
        width: viewport.width,
        height: viewport.height,
        pixels: colors,
        paper: drawing.paper,
    })
}

struct Raster<'a> {
    drawing: &'a Drawing,
    pixels: Pixmap,
}

impl Raster<'_> {
    fn background_and_surfaces(&mut self, colors: &[Rgb]) {
        let (pixels, _) = self.pixels.data_mut().as_chunks_mut::<4>();
        for (pixel, [red, green, blue]) in pixels.iter_mut().zip(colors) {
            *pixel = [*red, *green, *blue, u8::MAX];
        }
    }

    fn lines(&mut self) {
        let pen = Stroke {
            width: self.drawing.medium.line_width,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            ..Stroke::default()
        };
        for (color, lines) in &self.drawing.lines {
            for batch in lines.chunks(SHAPES_A_PATH) {
                let mut path = PathBuilder::new();
                for line in batch {
                    path.move_to(line[0][0], line[0][1]);
                    for [x, y] in &line[1..] {
                        path.line_to(*x, *y);
                    }
                }
                if let Some(path) = path.finish() {
                    self.pixels.stroke_path(
                        &path,
                        &self.ink(*color),
                        &pen,
                        Transform::identity(),
                        None,
                    );
                }
            }
        }
    }

    /// Paints each of the points as one dot of the frame.
    fn widened_points(&mut self) {
        let Medium { viewport, coarseness, .. } = self.drawing.medium;
        let (pixels, _) = self.pixels.data_mut().as_chunks_mut::<4>();
        for (&[red, green, blue], points) in &self.drawing.points {
            for point in points {
                let [left, top] =
                    point.map(|middle| (middle - coarseness as f32 / 2.0).round() as usize);
                for row in pixels.chunks_mut(viewport.width).skip(top).take(coarseness) {
                    row[left..viewport.width.min(left + coarseness)].fill([
                        red,
                        green,
                        blue,
                        u8::MAX,
                    ]);
                }
            }
        }
    }

    fn points(&mut self) {
        if self.drawing.stated_point_size.is_some() {
            return self.widened_points();
        }
        let radius = self.drawing.point_size() / 2.0;
        for (color, points) in &self.drawing.points {
            for batch in points.chunks(SHAPES_A_PATH) {
                let mut path = PathBuilder::new();
                for [x, y] in batch {
                    path.push_circle(*x, *y, radius);
                }
                if let Some(path) = path.finish() {
                    self.pixels.fill_path(
                        &path,
                        &self.ink(*color),
                        FillRule::Winding,
                        Transform::identity(),
                        None,
                    );
                }
            }
        }
    }

    /// Draws text on a patch of background. It is narrowed if it would not fit its area.
    fn text(&mut self, text: &Text) {
        /// The patch reaches this many ems beyond each end of the letters.
        const PADDING: f32 = 0.2;

        let (Some(outlines), width) = font::outlines(text.text.trim()) else { return };
        let Area { top, height, .. } = text.area;
        let [start, end] = text.span(self.drawing.medium.lettering);
        let size = height as f32 * EMS_A_LINE;
        let across = size.min((end - start + size / 2.0) / width);
        let left = start + (end - start - width * across) * text.alignment.share();
        let padding = PADDING * size;
        let patch_width = (width * across + 2.0 * padding) as usize;
        self.fill(
            Area { left: (left - padding) as usize, top, width: patch_width, height },
            self.drawing.paper,
        );

        let baseline = (top as f32 + height as f32 / 2.0 + size * BASELINE_DROP).round();
        let placing = Transform::from_row(across, 0.0, 0.0, size, left, baseline);
        let ink = opaque(self.drawing.or_foreground(text.color));
        self.pixels.fill_path(&outlines, &ink, FillRule::Winding, placing, None);
    }

    fn fill(&mut self, area: Area, color: Rgb) {
        if let Some(rect) = Rect::from_xywh(
            area.left as f32,
            area.top as f32,
            area.width as f32,
            area.height as f32,
        ) {
            self.pixels.fill_rect(rect, &opaque(color), Transform::identity(), None);
        }
    }

    fn ink(&self, color: Rgb) -> Paint<'static> {
        let blend_mode = match (self.drawing.is_anaglyph, self.drawing.background) {
            (false, _) => BlendMode::SourceOver,
            (true, Background::Dark) => BlendMode::Lighten,
            (true, Background::Light) => BlendMode::Darken,
        };
        Paint { blend_mode, ..opaque(color) }
    }
}

fn opaque([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}
