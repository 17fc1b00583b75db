//! A picture as strokes, points, tones and text, which the image formats share.

use super::font::{DIGIT_WIDTH, EMS_A_LINE};
use super::trace::{self, Polyline};
use crate::camera::Viewport;
use crate::picture::{
    Background, Eye, Lettering, Medium, Picture, Plot, Role, Surfaces, Swatch, Text,
};
use crate::render::{Dot, Mark, Stroke};
use crate::scene::{Rgb, mix};
use indexmap::IndexMap;
use rayon::prelude::*;
use std::collections::HashSet;
use std::ops::Range;

/// Lines and text have their usual sizes in an image whose shorter side is this many pixels.
const USUAL_SIDE: f32 = 960.0;
const USUAL_LINE_WIDTH: f32 = 1.8;
/// A thinner line would be more grey than line.
const THINNEST_LINE: f32 = 1.2;
/// The height of a line of text in pixels, and the least that can be read.
const USUAL_TEXT_HEIGHT: f32 = 28.0;
const LEAST_TEXT_HEIGHT: f32 = 14.0;
/// With this many points or more, each is as wide as a line. With fewer they grow.
const MANY_POINTS: f32 = 3600.0;
/// The greatest width of a point, in line widths.
const LARGEST_POINT: f32 = 2.5;
/// The least and the greatest share of a dense cloud's pixels that ask for ink.
const CLOUD_STRENGTHS: [f32; 2] = [0.2, 1.0];
/// An edge on a colourful face has this share of the face's colour.
const EDGE_SHADE: f32 = 0.45;
/// A stroke whose colour changes is cut into pieces of at least this many pixels.
const GRADIENT_STEP: f32 = 3.0;
/// Strokes whose ends agree to within this fraction of a pixel are the same.
const SAME_PLACE: f32 = 1.0 / 8.0;

/// Returns the medium for an image of this many pixels, each of which is one dot.
pub fn medium(width: usize, height: usize) -> Medium {
    let scale = width.min(height) as f32 / USUAL_SIDE;
    let text_height = (USUAL_TEXT_HEIGHT * scale).max(LEAST_TEXT_HEIGHT);
    Medium {
        viewport: Viewport { width, height, dot_aspect: 1.0 },
        line_width: (USUAL_LINE_WIDTH * scale).max(THINNEST_LINE),
        coarseness: 1,
        strip: None,
        draws_strokes: true,
        surfaces: Surfaces::InPixels,

        lettering: Lettering {
            character: [text_height * EMS_A_LINE * DIGIT_WIDTH, text_height]
                .map(|side| side.round() as usize),
            step: [1, 1],
            is_ascii: false,
        },
    }
}

/// A pixel of a dense cloud, for an output that stipples it.
pub struct Tone {
    pub position: [f32; 2],
    pub color: Rgb,
    /// The share of the colour to lay over the background.
    pub strength: f32,
}

/// A picture that is ready to be painted. Unlike a [`Picture`] it borrows nothing, so it can be
/// painted on another thread.
pub struct Drawing {
    pub medium: Medium,
    pub background: Background,
    /// The colour where there is nothing.
    pub paper: Rgb,
    /// Whether meshes are filled in their full colour.
    has_colorful_faces: bool,
    /// Whether colours combine where they overlap, instead of covering one another.
    pub is_anaglyph: bool,
    /// The background and the surfaces, row by row. The list is empty for an output that stipples.
    pub pixels: Vec<Rgb>,
    pub lines: IndexMap<Rgb, Vec<Polyline>>,
    pub points: IndexMap<Rgb, Vec<[f32; 2]>>,
    /// The width of points, if the user has stated it. In pixels they have been widened already.
    pub stated_point_size: Option<f32>,
    pub tones: Vec<Tone>,
    pub swatches: Vec<Swatch>,
    pub texts: Vec<Text>,
}

impl Drawing {
    pub fn of(picture: &Picture) -> Self {
        let mut drawing = Self {
            medium: picture.medium,
            background: picture.look.background,
            paper: picture.look.paper,
            has_colorful_faces: !picture.look.is_a_drawing,
            is_anaglyph: picture.look.is_anaglyph,
            pixels: Vec::new(),
            lines: IndexMap::new(),
            points: IndexMap::new(),
            stated_point_size: picture.look.point_size,
            tones: Vec::new(),
            swatches: picture.swatches.clone(),
            texts: picture.texts.clone(),
        };
        drawing.set_surfaces(picture);
        for eye in &picture.eyes {
            drawing.add_strokes(eye);
            let marked = eye.frame.marked();
            drawing.add_contours(eye, &marked);
            drawing.add_dots(eye, &marked);
        }
        for Plot { points, color } in &picture.plots {
            let color = drawing.or_foreground(*color);
            drawing.lines.entry(color).or_default().push(points.clone());
        }
        drawing
    }

    /// Returns the width of a point. A few points must be large to be seen, and many must be small
    /// to be told apart.
    pub fn point_size(&self) -> f32 {
        if let Some(stated) = self.stated_point_size {
            return stated;
        }
        let points: usize = self.points.values().map(Vec::len).sum();
        let count = points + self.tones.len();
        self.medium.line_width * (MANY_POINTS / count as f32).sqrt().clamp(1.0, LARGEST_POINT)
    }

    /// Returns the colour that a palette's answer stands for.
    pub fn or_foreground(&self, color: Option<Rgb>) -> Rgb {
        color.unwrap_or(self.background.foreground())
    }

    /// Paints the background and the surfaces, in the rows that the picture has.
    pub fn set_surfaces(&mut self, picture: &Picture) {
        let Viewport { width, height, .. } = self.medium.viewport;
        if self.medium.surfaces != Surfaces::InPixels {
            return;
        }
        let rows = picture.medium.strip.map_or(0..height, |strip| strip.top..strip.bottom);
        self.pixels.resize(width * height, self.paper);
        self.pixels[rows.start * width..rows.end * width].fill(self.paper);
        for eye in &picture.eyes {
            self.add_surface(eye, rows.clone());
        }
    }

    fn add_surface(&mut self, eye: &Eye, rows: Range<usize>) {
        let Some(surface) = eye.frame.surface else { return };
        let width = self.medium.viewport.width;
        let bottom = eye.top + surface.viewport.height * eye.coarseness;
        let rows = rows.start.max(eye.top)..rows.end.min(bottom);
        if rows.is_empty() {
            return;
        }
        let pixels = &mut self.pixels[rows.start * width..rows.end * width];
        let samples = &surface.samples[(rows.start - eye.top) * surface.viewport.width..];
        let bands = pixels.par_chunks_mut(width * eye.coarseness);
        bands.zip(samples.par_chunks(surface.viewport.width)).for_each(|(band, samples)| {
            for (column, sample) in
                samples.iter().enumerate().filter(|(_, it)| it.mark != Mark::Empty)
            {
                let tone = eye.palette.tone(sample);
                let first = eye.left + column * eye.coarseness;
                // In an anaglyph the other eye may have been here already.
                let held = band[first];
                let color = match (self.is_anaglyph, self.background) {
                    (false, _) => tone,
                    (true, Background::Dark) => [0, 1, 2].map(|at| tone[at].max(held[at])),
                    (true, Background::Light) => [0, 1, 2].map(|at| tone[at].min(held[at])),
                };
                for row in 0..eye.coarseness {
                    band[row * width + first..][..eye.coarseness].fill(color);
                }
            }
        });
    }

    /// Returns a line's colour. A mesh's line has the same paint as its faces, so where those are
    /// in full colour it is darker.
    fn line_color(&self, eye: &Eye, dot: &Dot, color: Option<Rgb>) -> Rgb {
        let color = self.or_foreground(color);
        let is_on_its_own_color = self.has_colorful_faces && eye.frame.is_of_a_mesh(dot);
        if is_on_its_own_color { mix([0; 3], color, EDGE_SHADE) } else { color }
    }

    fn add_strokes(&mut self, eye: &Eye) {
        // An edge between two faces comes twice, and a plotter should draw it once.
        let mut drawn = HashSet::new();
        for stroke in eye.frame.strokes {
            if drawn.insert(stroke.ends.map(|end| end.map(|at| (at / SAME_PLACE) as i32))) {
                self.add_stroke(eye, stroke);
            }
        }
    }

    /// Adds a stroke in pieces of one colour.
    fn add_stroke(&mut self, eye: &Eye, stroke: &Stroke) {
        let [from, to] = stroke.ends;
        let color_at = |share: f32| eye.palette.color_along(stroke, share);
        let is_plain = color_at(0.0) == color_at(1.0);
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let steps = if is_plain { 1 } else { ((length / GRADIENT_STEP) as usize).max(1) };
        let color_of = |step: usize| color_at((step as f32 + 0.5) / steps as f32);
        let start_of = |step: usize| {
            let share = step as f32 / steps as f32;
            placed(eye, [0, 1].map(|axis| from[axis] * (1.0 - share) + to[axis] * share))
        };
        let mut first = 0;
        while first < steps {
            let color = color_of(first);
            let end = (first + 1..steps).find(|step| color_of(*step) != color).unwrap_or(steps);
            let color = self.line_color(eye, &stroke.dots[0], color);
            trace::append(self.lines.entry(color).or_default(), [start_of(first), start_of(end)]);
            first = end;
        }
    }

    fn add_contours(&mut self, eye: &Eye, marked: &[usize]) {
        let contours = trace::contours(&eye.frame, marked, |dot| {
            self.line_color(eye, dot, eye.palette.color(dot, Role::Line))
        });
        for (contour, color) in contours {
            let line = contour.into_iter().map(|position| placed(eye, position)).collect();
            self.lines.entry(color).or_default().push(line);
        }
    }

    fn add_dots(&mut self, eye: &Eye, marked: &[usize]) {
        for &index in marked {
            let dot = &eye.frame.dots[index];
            let position = || placed(eye, eye.frame.viewport().centre(index));
            match dot.mark {
                Mark::Point => {
                    let color = self.or_foreground(eye.palette.color(dot, Role::Line));
                    self.points.entry(color).or_default().push(position());
                }
                Mark::Cloud => {
                    let [least, greatest] = CLOUD_STRENGTHS;
                    self.tones.push(Tone {
                        position: position(),
                        color: self.or_foreground(eye.palette.color(dot, Role::Plain)),
                        strength: least
                            + (greatest - least) * self.background.ink_for(dot.brightness()),
                    });
                }
                Mark::Empty | Mark::Face | Mark::Contour(_) | Mark::Line(_) => {}
            }
        }
    }
}

/// Converts a position from one eye's frame to the whole image.
fn placed(eye: &Eye, position: [f32; 2]) -> [f32; 2] {
    let [x, y] = eye.enlarged(position);
    [x + eye.left as f32, y + eye.top as f32]
}
