//! From the viewer's state to shots, and from those to cells.

use super::{Settings, Viewer};
use crate::camera::{Projector, Stereo, Viewport};
use crate::cells::{self, CELL, ColorBy, Palette};
use crate::render::{Frame, Quality, Renderer, Shot, draw_axis_marker};
use crate::scene::{Geometry, Lines, Part};
use crate::space::{Affine, Vec3};
use crate::text::round_number;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
pub struct Drawn {
    pub shows_the_scene: bool,
    /// Whether an exact frame would differ.
    pub is_rough: bool,
}

impl Settings {
    pub fn viewport(&self, area: Rect) -> Viewport {
        let (width, height) =
            (usize::from(area.width) * CELL[0], usize::from(area.height) * CELL[1]);
        Viewport { width, height, dot_aspect: self.cell_aspect / 2.0 }
    }
}

impl Viewer {
    /// One eye's share of the frame, in whole cells.
    pub(super) fn eye_viewport(&self) -> Viewport {
        match self.settings.stereo {
            Stereo::Parallel | Stereo::Cross => {
                Viewport { width: self.viewport.width / (2 * CELL[0]) * CELL[0], ..self.viewport }
            }
            Stereo::Off | Stereo::Anaglyph => self.viewport,
        }
    }

    /// For an eye `side` of the way from the middle to the right eye's place.
    pub(super) fn projector(&self, side: f64) -> Projector {
        let distance = self.pose().distance;
        let separation = self.settings.eye_separation.unwrap_or(distance / 30.0);
        Projector::new(&self.lens(), self.eye_viewport(), distance, side * separation / 2.0)
    }

    /// Runs `draw` on the same pose with other dots.
    pub(crate) fn with_viewport<T>(
        &mut self,
        viewport: Viewport,
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let usual = std::mem::replace(&mut self.viewport, viewport);
        let result = draw(self);
        self.viewport = usual;
        result
    }

    /// Brings up to date what [`Self::eyes`] needs.
    pub(crate) fn prepare(&mut self) {
        self.refresh_parts();
        if self.settings.grid && self.ground.is_none() && !self.parts.bounds.is_empty() {
            self.ground = Some(self.ground_grid());
        }
    }

    /// Each eye's shot, after the column of dots where it begins. None if there is no room.
    pub(crate) fn eyes<'a>(
        &'a self,
        quality: Quality<'a>,
        grain: f32,
    ) -> impl Iterator<Item = (usize, Shot<'a>)> {
        let Viewport { width, height, .. } = self.eye_viewport();
        let sides: &[(usize, f64)] = match self.settings.stereo {
            _ if width == 0 || height == 0 => &[],
            Stereo::Off => &[(0, 0.0)],
            Stereo::Anaglyph => &[(0, -1.0), (0, 1.0)],
            Stereo::Parallel => &[(0, -1.0), (1, 1.0)],
            Stereo::Cross => &[(0, 1.0), (1, -1.0)],
        };
        let (parts, ground) =
            (&self.parts.list[..], self.ground.as_ref().filter(|_| self.settings.grid));
        let shot = move |side| Shot {
            parts,
            ground,
            pose: *self.pose(),
            projector: self.projector(side),
            style: self.style(),
            grain,
            quality,
        };
        sides.iter().map(move |(half, side)| (half * width, shot(*side)))
    }

    /// Renders a shot, with the axis marker if it is on.
    pub(crate) fn expose<'a>(&self, renderer: &'a mut Renderer, shot: &Shot) -> Frame<'a> {
        renderer.render(shot);
        if self.settings.axes {
            draw_axis_marker(renderer, shot);
        }
        renderer.frame(shot.projector)
    }

    pub(crate) fn palette<'a>(&'a self, shot: &'a Shot, frame: &Frame) -> Palette<'a> {
        let mut palette =
            Palette::new(shot, frame, self.settings.color_by, self.settings.look.background);
        palette.objects = &self.parts.objects;
        if let Some(heights) = self.heights() {
            palette.heights = (self.orientation().up, heights);
        }
        palette
    }

    /// The range that the colours stand for, if they stand for height.
    pub(crate) fn heights(&self) -> Option<[f64; 2]> {
        let up = self.orientation().up;
        let is_shown =
            self.settings.color_by == ColorBy::Height && self.settings.stereo != Stereo::Anaglyph;
        is_shown.then(|| [-self.parts.reach(&-up), self.parts.reach(&up)])
    }

    /// Draws into cells that are blank. A `thrifty` picture uses fewer colours.
    pub(crate) fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        quality: Quality,
        thrifty: bool,
    ) -> Drawn {
        self.area = area;
        self.resize(self.settings.viewport(area));
        self.prepare();
        let (look, mut stipple) = (self.settings.look, std::mem::take(&mut self.stipple));
        stipple.reset(buffer);
        let (mut renderers, mut drawn) = (std::mem::take(&mut self.renderers), Drawn::default());
        let is_anaglyph = self.settings.stereo == Stereo::Anaglyph;
        let mut left_eye = None;
        for ((left, shot), renderer) in self.eyes(quality, look.glyphs.grain()).zip(&mut renderers)
        {
            let frame = self.expose(renderer, &shot);
            let half = Rect {
                x: area.x + (left / CELL[0]) as u16,
                width: (shot.projector.viewport.width / CELL[0]) as u16,
                ..area
            };
            drawn.shows_the_scene |= frame.shows_the_scene();
            if is_anaglyph {
                if let Some(left_eye) = left_eye.replace(frame) {
                    cells::paint_anaglyph(&[left_eye, frame], &look, area, buffer);
                }
            } else {
                let mut palette = self.palette(&shot, &frame);
                palette.thrifty = thrifty;
                cells::paint(&frame, &look, &palette, half, buffer, &mut stipple);
                cells::draw_labels(&frame, &look, Some(&palette), half, buffer);
            }
        }
        self.heights()
            .into_iter()
            .for_each(|heights| cells::draw_legend(&look, heights, area, buffer));
        drawn.is_rough = thrifty || renderers[0].was_rough();
        (self.renderers, self.stipple) = (renderers, stipple);
        drawn
    }

    /// Lines at round coordinates, under the scene's lowest point and a little wider than it.
    fn ground_grid(&self) -> Part {
        let (orientation, bounds) = (self.orientation(), self.parts.bounds);
        let (side, front) = orientation.ground();
        let size =
            Some(bounds.size().max()).filter(|size| *size > 0.0).unwrap_or(self.pose().distance);
        let step = round_number(size / 4.0);
        let floor = orientation.up * -self.parts.reach(&-orientation.up);
        let span = |axis: Vec3| {
            [
                (-bounds.reach(&-axis) / step - 0.5).floor(),
                (bounds.reach(&axis) / step + 0.5).ceil(),
            ]
        };
        let mut segments = Vec::new();
        for (across, along) in [(side, front), (front, side)] {
            let [first, last] = span(across);
            for line in (0..=(last - first).min(100.0) as u32).map(|line| first + f64::from(line)) {
                let ends = span(along).map(|end| floor + (across * line + along * end) * step);
                segments.push(ends);
            }
        }
        let geometry = Geometry::Lines(Arc::new(Lines::new(segments, Default::default())));
        Part {
            geometry,
            to_world: crate::space::Transform::new(Affine::identity()),
            color: Some([128; 3].into()),
            color_range: Default::default(),
            object: None,
        }
    }
}
