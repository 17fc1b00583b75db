//! Hatching, which tells a section's faces from the others where colour cannot. It is fixed to the
//! frame, so that it is as clear from any side and at any distance.

use super::RenderRequest;
use super::depth::DepthBuffer;
use super::frame::{Canvas, Dot, Mark, Slope, Stroke};
use super::paint::Paint;
use crate::scene::{Geometry, Origin};

/// The distance between hatch lines along a row, in line widths.
const SPACING: f32 = 4.0;
const RISING: Mark = Mark::Line(Slope(45));

pub fn draw(request: &RenderRequest, depth: &DepthBuffer, canvas: &mut Canvas) {
    let viewport = request.projector.viewport;
    let spacing = (SPACING * request.line_width).round() as usize;
    for diagonal in 0..viewport.width + viewport.height {
        let rows = (diagonal + 1).saturating_sub(viewport.width)..viewport.height.min(diagonal + 1);
        let mut stroke: Option<Stroke> = None;
        for index in rows.map(|row| row * viewport.width + diagonal - row) {
            let hatched = hatched(request, depth, index);
            if hatched.is_some() && canvas.dots[index].mark == Mark::Face {
                canvas.dots[index] = Dot::EMPTY;
            }
            let Some(dot) = hatched.filter(|_| diagonal % spacing == 0) else {
                canvas.strokes.extend(stroke.take());
                continue;
            };
            canvas.plot(index, dot);
            if request.keeps_strokes {
                let at = viewport.centre(index);
                stroke.get_or_insert(Stroke { ends: [at; 2], dots: [dot; 2] }).ends[1] = at;
            }
        }
        canvas.strokes.extend(stroke);
    }
}

/// Returns the mark for a dot, if it is on a cut face that shows neither a field nor the edges of
/// its cells.
fn hatched(request: &RenderRequest, depth: &DepthBuffer, index: usize) -> Option<Dot> {
    let facet = depth.facet(index)?;
    let part = facet.part().among(request.scene, request.guides)?;
    let is_of_cells = matches!(&part.geometry, Geometry::Mesh(mesh) if mesh.is_skin);
    if part.origin != Origin::Section || is_of_cells && facet.attributes.has_edges {
        return None;
    }
    let dot = facet.dot(&request.projector, index, depth.nearness[index], RISING);
    let has_a_value = match dot.paint {
        Paint::Value(share) => !share.is_nan(),
        paint => matches!(paint, Paint::Class(_)),
    };
    (!has_a_value || !request.scale.is_some_and(|scale| scale.is_of_a_field())).then_some(dot)
}
