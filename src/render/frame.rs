//! A frame: for each dot its depth, its object, its light, and a colour or a value. The nearest
//! mark wins, whatever the order of drawing.

use super::bands::{refill, scan_bands};
use super::layers::Layer;
use super::min_max::{least, most};
use super::paint::{Paint, share_in_space};
use crate::camera::{Projector, Viewport};
use crate::scene::{Geometry, Object, Origin, Part, Parts};
use std::sync::Arc;

/// The part that made a mark, as an index into the scene's parts. Guides and overlays have indices
/// past the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PartIndex(pub(super) u32);

impl PartIndex {
    /// The index for marks that belong to the screen, such as the axis marker.
    pub const OVERLAY: Self = Self(u32::MAX);

    #[inline]
    pub fn get(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn among<'a>(self, scene: &'a Parts, guides: &'a [Part]) -> Option<&'a Part> {
        scene.list.get(self.get()).or_else(|| guides.get(self.get() - scene.list.len()))
    }
}

/// The way that a line runs on the frame: degrees anticlockwise from level, below 180.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slope(pub u8);

impl Slope {
    pub(super) fn of_step(across: f32, down: f32) -> Self {
        let degrees = (-down).atan2(across).to_degrees().round() as i32;
        Self(degrees.rem_euclid(180) as u8)
    }
}

/// The kind of thing that put a dot there. Outputs coarser than braille choose their glyphs by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Empty,
    /// Part of a lit face. The output decides how to show its light.
    Face,
    /// Part of a cloud too dense to draw point by point, which is lit like a face.
    Cloud,
    /// Part of an outline that was found on the frame.
    Contour(Slope),
    Line(Slope),
    Point,
}

impl Mark {
    /// Returns whether the dot is simply on, as against empty or a tone.
    #[inline]
    pub fn is_solid(self) -> bool {
        matches!(self, Self::Contour(_) | Self::Line(_) | Self::Point)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dot {
    pub nearness: f32,
    pub paint: Paint,
    pub part: PartIndex,
    pub mark: Mark,
    /// The light, from 0 in shadow to 255 in full light. Solid marks are not lit, and have 255.
    pub light: u8,
}

impl Dot {
    pub const EMPTY: Self =
        Self::unlit(f32::NEG_INFINITY, Paint::Unstated, PartIndex(0), Mark::Empty);

    #[inline]
    pub(super) const fn unlit(nearness: f32, paint: Paint, part: PartIndex, mark: Mark) -> Self {
        Self { nearness, paint, part, mark, light: u8::MAX }
    }

    /// Returns the light, from 0 to 1.
    #[inline]
    pub fn brightness(&self) -> f32 {
        f32::from(self.light) / f32::from(u8::MAX)
    }

    #[inline]
    pub fn is_in_scene(&self) -> bool {
        self.mark != Mark::Empty && self.part != PartIndex::OVERLAY
    }

    /// Returns whether this dot wins over `other`. Ties go by what the dots look like, so that
    /// order cannot matter.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        let looks = |dot: &Self| (dot.paint.rank(), dot.mark, dot.light, dot.part);
        self.nearness > other.nearness
            || self.nearness == other.nearness && looks(self) > looks(other)
    }
}

/// A visible stretch of a line, between exact positions on the frame.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    pub ends: [[f32; 2]; 2],
    /// The line's appearance at each end.
    pub dots: [Dot; 2],
}

/// A label that is in view, at the position that it should be centred on.
#[derive(Clone, Debug)]
pub struct Anchor {
    pub position: [f32; 2],
    pub text: Arc<str>,
    pub dot: Dot,
}

/// The lit faces and the closed clouds under a frame's dots. Whatever is too thin or too lonely to
/// be a surface is there as solid marks.
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    /// The samples, row by row from the top left.
    pub samples: &'a [Dot],
    pub viewport: Viewport,
    /// The number of samples for each dot, on each axis.
    pub samples_a_dot: usize,
    pub(super) is_rough: bool,
}

impl Surface<'_> {
    /// Returns the sample at a position on the frame.
    #[inline]
    pub fn at(&self, x: f32, y: f32) -> &Dot {
        let scale = self.samples_a_dot as f32;
        let column = ((x * scale) as usize).min(self.viewport.width - 1);
        let row = ((y * scale) as usize).min(self.viewport.height - 1);
        &self.samples[row * self.viewport.width + column]
    }
}

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub projector: Projector,
    /// The dots, row by row from the top left.
    pub dots: &'a [Dot],
    /// The surface under the dots. Without one, lit faces and clouds are among the dots.
    pub surface: Option<Surface<'a>>,
    /// The labels in view, nearest first.
    pub anchors: &'a [Anchor],
    /// The visible lines. The list is empty unless the request asked for strokes.
    pub strokes: &'a [Stroke],
    /// Whether the frame was drawn as moving, and lacks some of an exact frame's detail.
    pub is_rough: bool,
    pub(super) scene: &'a Parts,
    pub(super) guides: &'a [Part],
}

impl Frame<'_> {
    pub fn viewport(&self) -> Viewport {
        self.projector.viewport
    }

    /// Returns the object that drew a dot, or `None` for guides and the axis marker.
    pub fn object(&self, dot: &Dot) -> Option<&Object> {
        Some(&self.scene.objects[self.part(dot)?.object?])
    }

    #[inline]
    pub fn part(&self, dot: &Dot) -> Option<&Part> {
        dot.part.among(self.scene, self.guides)
    }

    /// Returns whether a dot lies in a section's plane.
    #[inline]
    pub fn is_cut(&self, dot: &Dot) -> bool {
        !self.guides.is_empty() && self.part(dot).is_some_and(|part| part.origin == Origin::Section)
    }

    pub fn shows_the_scene(&self) -> bool {
        let anchors = self.anchors.iter().map(|anchor| &anchor.dot);
        self.samples().iter().chain(self.dots).chain(anchors).any(Dot::is_in_scene)
    }

    /// Returns the least and the greatest nearness of the scene on the frame.
    pub fn nearness_range(&self) -> [f32; 2] {
        let widened = |[low, high]: [f32; 2], [other_low, other_high]: [f32; 2]| {
            [least(low, other_low), most(high, other_high)]
        };
        let empty = [f32::MAX, f32::MIN];
        let of_band = |_, dots: &[Dot]| {
            dots.iter()
                .filter(|dot| dot.is_in_scene())
                .map(|dot| [dot.nearness; 2])
                .fold(empty, widened)
        };
        let bands =
            [self.dots, self.samples()].into_iter().flat_map(|dots| scan_bands(dots, of_band));
        bands.fold(empty, widened)
    }

    /// Returns the indices of the dots that have a mark, in order.
    pub fn marked(&self) -> Vec<usize> {
        let of_band = |first: usize, dots: &[Dot]| -> Vec<usize> {
            (first..)
                .zip(dots)
                .filter(|(_, dot)| dot.mark != Mark::Empty)
                .map(|(index, _)| index)
                .collect()
        };
        scan_bands(self.dots, of_band).concat()
    }

    /// Returns the surface's samples, or none if there is no surface.
    pub fn samples(&self) -> &[Dot] {
        self.surface.map_or(&[], |surface| surface.samples)
    }

    /// Returns whether a dot is an edge or an outline of a mesh.
    pub fn is_of_a_mesh(&self, dot: &Dot) -> bool {
        self.part(dot).is_some_and(|part| matches!(part.geometry, Geometry::Mesh(_)))
    }

    /// Returns what a stroke looks like a `share` of the way along it on the frame.
    pub fn dot_along(&self, stroke: &Stroke, share: f32) -> Dot {
        let [from, to] = stroke.dots;
        let in_space =
            share_in_space(share, [from.nearness, to.nearness], self.projector.is_perspective);
        let nearness = from.nearness + (to.nearness - from.nearness) * share;
        Dot { nearness, paint: from.paint.mixed(to.paint, in_space), ..from }
    }
}

/// A frame as it is being drawn.
#[derive(Default)]
pub struct Canvas {
    pub dots: Vec<Dot>,
    pub strokes: Vec<Stroke>,
}

impl Canvas {
    #[inline(always)]
    pub fn plot(&mut self, index: usize, dot: Dot) {
        if dot.beats(&self.dots[index]) {
            self.dots[index] = dot;
        }
    }
}

impl Layer for Canvas {
    fn reset(&mut self, viewport: &Viewport) {
        refill(&mut self.dots, viewport.dots(), Dot::EMPTY);
        self.strokes.clear();
    }

    fn merge(&mut self, other: &Self) {
        for (own, dot) in self.dots.iter_mut().zip(&other.dots) {
            if dot.mark != Mark::Empty && dot.beats(own) {
                *own = *dot;
            }
        }
        self.strokes.extend(&other.strokes);
    }
}
