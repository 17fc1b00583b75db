//! A view as strokes, points, tones and text, which the picture formats share.

use super::trace::{self, Polyline};
use crate::camera::Stereo;
use crate::cells::{Background, Colors, Role};
use crate::render::{Dot, Frame, Mark, Quality, Renderer};
use crate::scene::Rgb;
use crate::text::rounded;
use crate::viewer::Viewer;
use indexmap::IndexMap;
use std::collections::HashSet;
use unicode_width::UnicodeWidthStr;

pub struct Text {
    pub centre: [f32; 2],
    pub text: String,
    pub color: Rgb,
}

/// A pixel of a shaded face or of a dense cloud.
pub struct Tone {
    pub position: [f32; 2],
    pub color: Rgb,
    /// How much of the colour to lay over the background.
    pub strength: f32,
    pub is_cloud: bool,
}

#[derive(Default)]
pub struct Drawing {
    pub size: [usize; 2],
    pub background: Background,
    /// Whether colours combine where they overlap, instead of covering one another.
    pub is_anaglyph: bool,
    pub line_width: f32,
    /// The height of text, and the most that a column of it is wide.
    pub text_size: f32,
    pub lines: IndexMap<Rgb, Vec<Polyline>>,
    pub points: IndexMap<Rgb, Vec<[f32; 2]>>,
    pub tones: Vec<Tone>,
    pub texts: Vec<Text>,
}

impl Drawing {
    pub fn of(viewer: &mut Viewer) -> Self {
        viewer.prepare();
        let (viewport, look) = (viewer.viewport(), viewer.settings.look);
        let scale = viewport.height.min(viewport.width) as f32 / 960.0;
        let mut drawing = Self {
            size: [viewport.width, viewport.height],
            background: look.background,
            is_anaglyph: viewer.settings.stereo == Stereo::Anaglyph,
            line_width: (1.8 * scale).max(1.2),
            text_size: 8.0 * (2.0 * scale).round().max(1.0),
            ..Self::default()
        };
        let mut renderer = Renderer::default();
        for (eye, (left, shot)) in viewer.eyes(Quality::Traced, drawing.line_width).enumerate() {
            let frame = viewer.expose(&mut renderer, &shot);
            let palette = viewer.palette(&shot, &frame);
            let filtered =
                drawing.is_anaglyph.then(|| look.background.anaglyph([eye == 0, eye == 1]));
            let color = |dot: &Dot, position, role| {
                let own =
                    palette.color(dot, position, role).filter(|_| look.colors != Colors::Never);
                filtered.or(own).unwrap_or(look.background.pen())
            };
            drawing.add(&frame, left as f32, &color);
        }
        viewer
            .heights()
            .filter(|_| look.colors != Colors::Never)
            .into_iter()
            .for_each(|heights| drawing.add_legend(heights));
        drawing
    }

    /// A few points must be large to be seen, and many must be small to be told apart.
    pub fn point_size(&self) -> f32 {
        let count = self.points.values().map(Vec::len).sum::<usize>()
            + self.tones.iter().filter(|tone| tone.is_cloud).count();
        self.line_width * (60.0 / (count as f32).sqrt()).clamp(1.0, 2.5)
    }

    fn add(&mut self, frame: &Frame, left: f32, color: &dyn Fn(&Dot, [f32; 2], Role) -> Rgb) {
        let shifted = |[x, y]: [f32; 2]| [x + left, y];
        // An edge between two faces comes twice, and a plotter should draw it once.
        let mut drawn = HashSet::new();
        for stroke in frame
            .strokes
            .iter()
            .filter(|stroke| drawn.insert(stroke.ends.map(|end| end.map(|at| (at * 8.0) as i32))))
        {
            let middle = [0, 1].map(|axis| stroke.ends[0][axis].midpoint(stroke.ends[1][axis]));
            trace::append(
                self.lines.entry(color(&stroke.dot, middle, Role::Line)).or_default(),
                stroke.ends.map(shifted),
            );
        }
        for (outline, ink) in
            trace::contours(frame, |dot, position| color(dot, position, Role::Line))
        {
            self.lines.entry(ink).or_default().push(outline.into_iter().map(shifted).collect());
        }
        for (index, dot) in frame.dots.iter().enumerate() {
            let position = trace::centre(frame, index);
            match dot.mark {
                Mark::Point => self
                    .points
                    .entry(color(dot, position, Role::Line))
                    .or_default()
                    .push(shifted(position)),
                Mark::Shade(tone) | Mark::Mass(tone) => {
                    let (is_cloud, light) =
                        (matches!(dot.mark, Mark::Mass(_)), f32::from(tone) / 255.0);
                    let ink = if self.background == Background::Dark { light } else { 1.0 - light };
                    let strength = if is_cloud { 0.2 + 0.8 * ink } else { 0.05 + 0.45 * ink };
                    self.tones.push(Tone {
                        position: shifted(position),
                        color: color(dot, position, Role::Text),
                        strength,
                        is_cloud,
                    });
                }
                _ => {}
            }
        }
        let first = self.texts.len();
        for label in frame.labels {
            let half_width = |text: &str| text.width() as f32 * self.text_size / 2.0;
            let limit = frame.projector.viewport.width as f32 - half_width(&label.text);
            let centre = shifted([
                label.position[0].min(limit).max(half_width(&label.text)),
                label.position[1],
            ]);
            let touches = |other: &Text| {
                (other.centre[0] - centre[0]).abs()
                    < half_width(&other.text) + half_width(&label.text)
                    && (other.centre[1] - centre[1]).abs() < self.text_size
            };
            if !self.texts[first..].iter().any(touches) {
                self.texts.push(Text {
                    centre,
                    text: label.text.to_string(),
                    color: color(&label.dot, label.position, Role::Text),
                });
            }
        }
    }

    /// A strip of the ramp up the right side, with its two ends' values.
    fn add_legend(&mut self, [lowest, highest]: [f64; 2]) {
        let (unit, [width, height]) = (self.text_size, self.size.map(|side| side as f32));
        let steps = (10.0 * unit) as u16;
        for step in 0..=steps {
            let (y, color) = (
                height - unit - f32::from(step),
                self.background.ramp(f32::from(step) / f32::from(steps)),
            );
            self.lines
                .entry(color)
                .or_default()
                .push(vec![[width - 2.0 * unit, y], [width - unit, y]]);
        }
        for (value, y) in [(lowest, height - 1.5 * unit), (highest, height - 10.5 * unit)] {
            let text = rounded(value, highest - lowest, 3);
            let centre = [width - 2.5 * unit - text.len() as f32 * self.text_size / 2.0, y];
            self.texts.push(Text { centre, text, color: self.background.pen() });
        }
    }
}
