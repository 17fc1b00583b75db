//! The one path from a scene to a frame: transform, clipping and the depth test.
//!
//! Interactive, printed and exported frames differ only in what becomes of the [`Frame`].

mod arrowheads;
mod arrows;
mod bands;
mod batch;
mod callout;
mod clip;
mod coarse_depth;
mod contour;
mod cull;
mod depth;
mod eye_dome;
mod faces;
mod facet;
mod finish;
mod frame;
mod hatch;
mod layers;
mod line_raster;
mod lines;
mod marker;
mod mesh_style;
mod min_max;
mod occluders;
mod paint;
mod painter;
mod pick;
mod plan;
mod points;
mod relief;
mod request;
mod scale;
mod shade;
mod shell;
mod short_edges;
mod smooth;
mod spacing;
mod specks;
mod splats;
mod surface;
#[cfg(test)]
mod tests;
mod texture;
mod tiles;
mod unseen;

pub use finish::Finish;
pub use frame::{Anchor, Dot, Frame, Mark, Slope, Stroke, Surface};
pub use paint::Paint;
pub use pick::{PickArea, pick};
pub use relief::widest_reach;
pub use request::{Callout, Quality, RenderRequest};
pub use scale::{Mapping, ValueScale};

use crate::scene::Style;
use depth::DepthBuffer;
use frame::Canvas;
use layers::Layers;
use occluders::Occluders;
use plan::Plan;

/// A cell has one colour, so a texture is averaged over this many dots for it.
const TEXTURE_DOTS: f64 = 3.0;

/// The renderer, which keeps its buffers from one frame to the next.
#[derive(Default)]
pub struct Renderer {
    depth: Layers<DepthBuffer>,
    marks: Layers<Canvas>,
    points: Layers<Canvas>,
    specks: Layers<Canvas>,
    projected: faces::Projected,
    short_edges: short_edges::ShortEdges,
    outlined: shade::Outlined,
    contours: contour::Contours,
    eye_dome: eye_dome::EyeDome,
    surface: surface::SurfaceRenderer,
    anchors: Vec<Anchor>,
    arrow_lengths: Vec<f64>,
}

impl Renderer {
    pub fn render<'a>(&'a mut self, request: &RenderRequest<'a>) -> Frame<'a> {
        let request = &RenderRequest { style: request.finish.style_for(request.style), ..*request };
        let projector = request.projector;
        let plan = Plan::new(request);
        let depth = faces::fill(request, &plan, &mut self.depth, &mut self.projected);
        let has_specks = !plan.specks.bunches.is_empty();
        let specks = has_specks.then(|| specks::draw(request, &plan, &mut self.specks));
        let surface = match request.finish {
            Finish::Stipple | Finish::Samples { .. } => None,
            Finish::Image { .. } => Some(self.surface.draw(request, &plan, depth, specks)),
            Finish::Cells => Some(self.surface.draw_finer(request)),
        };
        let occluders =
            Occluders { depth, surface, specks: specks.filter(|_| request.has_faces()) };
        let canvas = lines::draw(request, &plan, occluders, &mut self.marks, &mut self.short_edges);
        if plan.has_outlines {
            let outlined = self.outlined.sample(&projector, &plan, depth);
            // Over a field's smooth colours, a contour that fades out looks like a crack.
            let shows_a_field = request.scale.is_some_and(ValueScale::is_of_a_field);
            let is_a_figure = request.finish == Finish::Image { fills_every_face: true };
            if !(shows_a_field && is_a_figure && request.style == Style::Shaded) {
                self.contours.draw(request, outlined, depth, canvas);
            }
            if surface.is_none() {
                outlined.shade(&projector, depth, canvas);
            }
        }
        texture::paint(
            request,
            &plan,
            depth,
            &mut canvas.dots,
            TEXTURE_DOTS * f64::from(request.line_width),
        );
        // Where meshes show by tone alone, the surface shows the specks.
        if let Some(specks) = specks.filter(|_| !request.is_tone_alone()) {
            let is_wanted = |mark: Mark| surface.is_none() || mark.is_solid();
            specks::add(request, specks, depth, &mut canvas.dots, is_wanted);
        }
        if request.hatches && request.section.is_some() {
            hatch::draw(request, depth, canvas);
        }
        if plan.points > 0 {
            let points = points::draw(request, &plan, occluders, &mut self.points);
            match request.point_size {
                Some(size) => points::add_widened(request, points, size, canvas),
                None => self.eye_dome.add_points(request, plan.points, points, canvas),
            }
        }
        arrowheads::draw(request, &plan, occluders, canvas);
        self.arrow_lengths = arrows::draw(request, &plan, occluders, canvas);
        points::find_anchors(request, &plan, occluders, &mut self.anchors);
        for callouts in request.callouts {
            callout::draw(request, callouts, canvas, &mut self.anchors);
        }
        if request.has_axis_marker {
            marker::draw(request, canvas, &mut self.anchors);
        }
        Frame {
            projector,
            dots: &canvas.dots,
            surface,
            anchors: &self.anchors,
            strokes: &canvas.strokes,
            is_rough: plan.is_rough || surface.is_some_and(|surface| surface.is_rough),
            scene: request.scene,
            guides: request.guides,
        }
    }

    /// Draws the surface of an image, and none of the marks over it. The frame has no dots.
    pub fn render_surface<'a>(&'a mut self, request: &RenderRequest<'a>) -> Frame<'a> {
        let request = &RenderRequest { style: request.finish.style_for(request.style), ..*request };
        let plan = Plan::new(request);
        let depth = faces::fill(request, &plan, &mut self.depth, &mut self.projected);
        let has_specks = !plan.specks.bunches.is_empty();
        let specks = has_specks.then(|| specks::draw(request, &plan, &mut self.specks));
        Frame {
            projector: request.projector,
            dots: &[],
            surface: Some(self.surface.draw(request, &plan, depth, specks)),
            anchors: &[],
            strokes: &[],
            is_rough: plan.is_rough,
            scene: request.scene,
            guides: request.guides,
        }
    }

    /// Returns the length of each arrow in the last frame, in the scene's units.
    pub fn arrow_lengths(&self) -> &[f64] {
        &self.arrow_lengths
    }

    /// Returns the number of dots that faces covered in the last frame.
    pub fn dots_on_faces(&self) -> usize {
        let depth = &self.depth.merged;
        (0..depth.nearness.len()).filter_map(|index| depth.owner(index)).count()
    }
}
