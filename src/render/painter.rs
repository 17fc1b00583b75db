//! Reading a mark's paint from the colours and the fields of some geometry.

use super::{Finish, Paint, RenderRequest, ValueScale};
use crate::scene::{Color, ColorRange, Fields, Mesh, Origin, Part, RowColors, Sampler};
use crate::space::{Local, Point};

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
        // On a face of its own colour, a contour line would not show.
        let is_plain = part.origin == Origin::Contour && request.finish != Finish::Stipple;
        let scale = request.scale.filter(|_| !is_plain);
        let sampler = scale.and_then(|scale| scale.sampler(part, on_points, on_cells));
        match request.scale.zip(sampler) {
            Some((scale, sampler)) => Self::Values { sampler, scale },
            None => Self::RowColors {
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
