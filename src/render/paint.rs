//! What a mark carries from the geometry to the picture: a colour or a value. Either is
//! interpolated wherever a position is.

use super::{RenderRequest, ValueScale};
use crate::scene::{Color, ColorRange, Fields, Geometry, Mesh, Part, Rgb, RowColors, Sampler, mix};
use crate::space::{Local, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    Unstated,
    Color(Rgb),
    /// A value, which is 0 at the low end of the [`ValueScale`] and 1 at the high end. It is NaN
    /// where there is no value.
    Value(f32),
    /// A place among the scale's classes.
    Class(u16),
}

impl Paint {
    pub const MISSING: Self = Self::Value(f32::NAN);

    /// Returns the paint that is a `share` of the way from this one to `other`.
    #[inline]
    pub fn mixed(self, other: Self, share: f32) -> Self {
        match (self, other) {
            (Self::Color(from), Self::Color(to)) if from != to => Self::Color(mix(from, to, share)),
            (Self::Value(from), Self::Value(to)) => Self::Value(from + (to - from) * share),
            (Self::Unstated, _) => other,
            // There is nothing between two classes.
            (Self::Class(_), _) | (_, Self::Class(_)) if share > 0.5 => other,
            _ => self,
        }
    }

    /// Returns a key that orders paints, for settling ties in depth.
    #[inline]
    pub fn rank(self) -> (u8, u32) {
        match self {
            Self::Unstated => (0, 0),
            Self::Color([red, green, blue]) => (1, u32::from_be_bytes([0, red, green, blue])),
            Self::Value(value) => (2, value.to_bits()),
            Self::Class(place) => (3, place.into()),
        }
    }
}

/// The source of the paint at each point of one mesh, cluster or set of lines.
#[derive(Clone, Copy)]
pub enum Painter<'a> {
    RowColors {
        on_points: RowColors<'a>,
        on_cells: RowColors<'a>,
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
        // What belongs to no object, such as the ground, keeps its own colour.
        let scale = request.scale.filter(|_| part.object.is_some());
        let sampler = scale.map(|scale| scale.quantity.sampler(part, on_points, on_cells));
        // Lines and labels without the field keep theirs too, which could hardly pass for values.
        let is_a_note = matches!(sampler, Some(Sampler::Absent))
            && matches!(part.geometry, Geometry::Lines(_) | Geometry::Label(_));
        match scale.zip(sampler) {
            Some((scale, sampler)) if !is_a_note => Self::Values { sampler, scale },
            _ => Self::RowColors {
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

    /// Returns this painter with `color`, if there is one, in place of its part's colour.
    pub fn or_colored(mut self, color: Option<Color>) -> Self {
        if let Self::RowColors { fallback, .. } = &mut self {
            *fallback = color.or(*fallback);
        }
        self
    }

    /// Returns the paint at a point, as a corner of one cell.
    #[inline]
    pub fn paint(
        &self,
        point: usize,
        cell: usize,
        position: impl FnOnce() -> Point<Local>,
    ) -> Paint {
        match self {
            Self::RowColors { on_points, on_cells, fallback, range } => {
                let color = on_points.get(point).or(on_cells.get(cell)).or(*fallback);
                color.map_or(Paint::Unstated, |color| Paint::Color(color.within(*range)))
            }
            Self::Values { sampler, scale } => scale.paint(sampler.value(point, cell, position)),
        }
    }

    #[inline]
    pub fn at_vertex(&self, mesh: &Mesh, vertex: u32, triangle: usize) -> Paint {
        self.paint(vertex as usize, triangle, || mesh.positions.get(vertex as usize))
    }
}

/// Returns how far along a line in space the point is that lies `share` of the way along its image,
/// given the nearness of its ends. In perspective the far half of a line takes less than half its
/// image.
#[inline]
pub fn share_in_space(share: f32, [from, to]: [f32; 2], is_perspective: bool) -> f32 {
    if is_perspective { share * to / (from + (to - from) * share) } else { share }
}
