//! Marks that keep their size and their distance on the screen, as arrows do.

use super::RenderRequest;
use super::clip::ClipVolume;
use super::depth::DepthBuffer;
use super::frame::{Canvas, PartIndex};
use super::line_raster::{LineEnd, LineRasterizer};
use super::occluders::Occluders;
use super::paint::Paint;
use crate::space::{Clip, Point, ScreenPoint};
use nalgebra::{Rotation2, Vector2};
use rustc_hash::FxHashMap;

/// The gap between arrows is this share of the frame's height, and at least this many line widths.
const GAP_SHARE: f64 = 1.0 / 22.0;
const LEAST_GAP: f64 = 12.0;
/// The angle between a barb and its shaft, in radians.
const BARB_ANGLE: f64 = 0.65;

/// A position on the frame, in dot heights across and down.
pub type Flat = Vector2<f64>;

pub fn arrow_gap(request: &RenderRequest) -> f64 {
    (request.projector.whole.height as f64 * GAP_SHARE)
        .max(LEAST_GAP * f64::from(request.line_width))
}

pub fn flat(request: &RenderRequest, point: &ScreenPoint) -> Flat {
    Flat::new(point.x / request.projector.viewport.dot_aspect, point.y)
}

/// Returns where a point is on the frame, unless it is out of view or cut away.
pub fn on_frame(
    request: &RenderRequest,
    volume: &ClipVolume,
    point: Point<Clip>,
) -> Option<ScreenPoint> {
    let is_in_view = volume.outcode(point, volume.all_planes()).is_empty();
    Some(request.projector.divide(point))
        .filter(|seen| is_in_view && request.projector.viewport.contains(seen))
}

/// The places that are taken.
pub struct Spacing {
    least_distance: f64,
    /// The places in each square, whose side is the least distance.
    taken: FxHashMap<[i32; 2], Vec<Flat>>,
}

impl Spacing {
    pub fn new(least_distance: f64) -> Self {
        Self { least_distance, taken: FxHashMap::default() }
    }

    /// Takes a place, unless it is too near another.
    pub fn take(&mut self, place: Flat) -> bool {
        let [column, row] = (place / self.least_distance).map(|along| along as i32).into();
        let around =
            (-1..=1).flat_map(|across| (-1..=1).map(move |down| [column + across, row + down]));
        let mut near = around.filter_map(|square| self.taken.get(&square)).flatten();
        let is_free = near.all(|other| (other - place).norm() >= self.least_distance);
        if is_free {
            self.taken.entry([column, row]).or_default().push(place);
        }
        is_free
    }
}

/// Draws at one nearness, over any face.
pub struct Pen<'a, 'b> {
    pub request: &'a RenderRequest<'b>,
    pub canvas: &'a mut Canvas,
    pub part: PartIndex,
    pub paint: Paint,
    pub nearness: f64,
}

impl Pen<'_, '_> {
    /// Draws a line, unless it would leave the frame.
    pub fn line(&mut self, ends: [Flat; 2]) {
        let viewport = self.request.projector.viewport;
        let nearness = self.nearness;
        let ends =
            ends.map(|end| ScreenPoint { x: end.x * viewport.dot_aspect, y: end.y, nearness });
        if ends.iter().all(|end| viewport.contains(end)) {
            let no_faces = DepthBuffer::default();
            LineRasterizer::new(self.request, Occluders::faces(&no_faces), self.canvas, self.part)
                .draw(ends.map(|position| LineEnd { position, paint: self.paint }));
        }
    }

    /// Draws the two barbs of an arrow's head. `back` is as long as they are, and runs along the shaft.
    pub fn barbs(&mut self, tip: Flat, back: Flat) {
        for angle in [-BARB_ANGLE, BARB_ANGLE] {
            self.line([tip, tip + Rotation2::new(angle) * back]);
        }
    }

    /// Returns the middle of the dot that a place is in. A mark that begins there is as even as its
    /// few dots allow.
    pub fn snapped(&self, place: Flat) -> Flat {
        let aspect = self.request.projector.viewport.dot_aspect;
        Flat::new(((place.x * aspect).floor() + 0.5) / aspect, place.y.floor() + 0.5)
    }
}
