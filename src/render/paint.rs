//! What a mark carries from the geometry to the picture: a colour or a value. Either is
//! interpolated wherever a position is.

use super::RenderRequest;
use crate::scene::{Color, ColorRange, Colors, Fields, Mesh, Part, Quantity, Rgb, Sampler, mix};
use crate::space::{Local, Point};
use crate::survey::ValueRange;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    Unstated,
    Color(Rgb),
    /// 0 at the low end of the [`ValueScale`], and 1 at the high end. NaN where there is no value.
    Value(f32),
}

impl Paint {
    /// This paint, a `share` of the way to `other`.
    #[inline]
    pub fn mixed(self, other: Self, share: f32) -> Self {
        match (self, other) {
            (Self::Color(from), Self::Color(to)) if from != to => Self::Color(mix(from, to, share)),
            (Self::Value(from), Self::Value(to)) => Self::Value(from + (to - from) * share),
            (Self::Unstated, _) => other,
            _ => self,
        }
    }

    /// An order for settling ties in depth.
    #[inline]
    pub fn rank(self) -> (u8, u32) {
        match self {
            Self::Unstated => (0, 0),
            Self::Color([red, green, blue]) => (1, u32::from_be_bytes([0, red, green, blue])),
            Self::Value(value) => (2, value.to_bits()),
        }
    }
}

/// A quantity to show, between two values.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueScale {
    pub quantity: Quantity,
    pub range: ValueRange,
}

impl ValueScale {
    /// 0 at the low end and 1 at the high one. In `f64` until here, since map coordinates differ only in digits that `f32` lacks.
    #[inline]
    fn share(&self, value: f64) -> f32 {
        let [low, high] = self.range.ends;
        if high > low {
            ((value - low) / (high - low)) as f32
        } else {
            // One value throughout takes the middle, and NaN stays NaN.
            (0.5 + value - low) as f32
        }
    }
}

/// Gives the paint at each point of one mesh, cluster or set of lines.
#[derive(Clone, Copy)]
pub enum Painter<'a> {
    Colors {
        on_points: Colors<'a>,
        on_cells: Colors<'a>,
        fallback: Option<Color>,
        range: ColorRange,
    },
    Values {
        sampler: Sampler<'a>,
        scale: &'a ValueScale,
    },
}

impl<'a> Painter<'a> {
    pub fn new(
        request: &RenderRequest<'a>,
        part: &Part,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Self {
        match request.scale {
            // What belongs to no object, such as the ground, keeps its own colour.
            Some(scale) if part.object.is_some() => {
                Self::Values { sampler: scale.quantity.sampler(part, on_points, on_cells), scale }
            }
            _ => Self::Colors {
                on_points: on_points.colors(),
                on_cells: on_cells.map(Fields::colors).unwrap_or_default(),
                fallback: part.color,
                range: part.color_range,
            },
        }
    }

    pub fn of_mesh(request: &RenderRequest<'a>, part: &Part, mesh: &'a Mesh) -> Self {
        Self::new(request, part, &mesh.vertex_fields, Some(&mesh.faces.fields))
    }

    /// With a colour that comes before its part's.
    pub fn or_colored(mut self, color: Option<Color>) -> Self {
        if let Self::Colors { fallback, .. } = &mut self {
            *fallback = color.or(*fallback);
        }
        self
    }

    /// The paint at a point, as a corner of one cell.
    #[inline]
    pub fn paint(
        &self,
        point: usize,
        cell: usize,
        position: impl FnOnce() -> Point<Local>,
    ) -> Paint {
        match self {
            Self::Colors { on_points, on_cells, fallback, range } => {
                let color = on_points.get(point).or(on_cells.get(cell)).or(*fallback);
                color.map_or(Paint::Unstated, |color| Paint::Color(color.within(*range)))
            }
            Self::Values { sampler, scale } => {
                Paint::Value(scale.share(sampler.value(point, cell, position)))
            }
        }
    }

    #[inline]
    pub fn at_vertex(&self, mesh: &Mesh, vertex: u32, triangle: usize) -> Paint {
        self.paint(vertex as usize, triangle, || mesh.positions.get(vertex as usize))
    }
}

/// How far along a line in space the point is that lies `share` of the way along its image, given
/// the nearness of its ends. In perspective the far half of a line takes less than half its image.
#[inline]
pub fn share_in_space(share: f32, [from, to]: [f32; 2], is_perspective: bool) -> f32 {
    if is_perspective { share * to / (from + (to - from) * share) } else { share }
}
