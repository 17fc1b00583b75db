//! A frame's surface: faces in smooth light, and dense clouds closed and lit.

use super::depth::DepthBuffer;
use super::frame::{Canvas, Dot, Mark, Surface};
use super::layers::Layers;
use super::occluders::Occluders;
use super::plan::{Plan, is_hurried};
use super::relief::Relief;
use super::short_edges::ShortEdges;
use super::smooth::SmoothLight;
use super::{Finish, RenderRequest, faces, lines, specks, splats, texture};

/// The samples for each dot, on each axis. A cell then has 4×8 samples, which is enough for every
/// eighth of its height.
const SAMPLES_A_DOT: usize = 2;
/// A frame with more dots gets one sample for each, to stay within memory.
const MOST_SPLIT_DOTS: usize = 1 << 21;

#[derive(Default)]
pub struct SurfaceRenderer {
    depth: Layers<DepthBuffer>,
    projected: faces::Projected,
    specks: Layers<Canvas>,
    painter: SurfacePainter,
}

#[derive(Default)]
struct SurfacePainter {
    canvas: Layers<Canvas>,
    light: SmoothLight,
    relief: Relief,
}

impl SurfaceRenderer {
    /// Returns the samples of the last surface, or none if there has been no surface.
    pub fn samples(&self) -> &[Dot] {
        &self.painter.canvas.merged.dots
    }

    /// Draws a surface with one sample for each dot.
    pub fn draw(
        &mut self,
        request: &RenderRequest,
        plan: &Plan,
        depth: &DepthBuffer,
        specks: Option<&Canvas>,
    ) -> Surface<'_> {
        self.painter.canvas.begin(request);
        self.painter.paint(request, plan, depth, specks, 1)
    }

    /// Draws a surface with several samples for each dot, from a plan and faces of its own.
    pub fn draw_finer(&mut self, request: &RenderRequest) -> Surface<'_> {
        let is_huge = request.projector.viewport.dots() > MOST_SPLIT_DOTS;
        let is_hurried = is_hurried(request);
        let samples_a_dot = if is_huge || is_hurried { 1 } else { SAMPLES_A_DOT };
        let finish = Finish::Samples { a_dot: samples_a_dot };
        let finer = &RenderRequest {
            projector: request.projector.magnified(samples_a_dot),
            style: finish.style_for(request.style),
            line_width: samples_a_dot as f32,
            finish,
            ..*request
        };
        let mut plan = if request.has_faces() { Plan::new(finer) } else { Plan::default() };
        plan.is_rough |= is_hurried;
        let depth = faces::fill(finer, &plan, &mut self.depth, &mut self.projected);
        // The only lines in this plan are those of meshes too slender for their faces to show.
        lines::draw(
            finer,
            &plan,
            Occluders::faces(depth),
            &mut self.painter.canvas,
            &mut ShortEdges::default(),
        );
        let has_specks = !plan.specks.bunches.is_empty();
        let specks = has_specks.then(|| specks::draw(finer, &plan, &mut self.specks));
        self.painter.paint(finer, &plan, depth, specks, samples_a_dot)
    }
}

impl SurfacePainter {
    fn paint(
        &mut self,
        request: &RenderRequest,
        plan: &Plan,
        depth: &DepthBuffer,
        specks: Option<&Canvas>,
        samples_a_dot: usize,
    ) -> Surface<'_> {
        let has_clouds = !plan.splat_jobs.is_empty();
        if has_clouds {
            splats::draw(request, plan, &mut self.canvas);
            self.relief.close_and_light(request, &mut self.canvas.merged.dots);
        }
        let samples = &mut self.canvas.merged.dots;
        if let Some(specks) = specks {
            // An image has the solid specks among its dots.
            let is_wanted = |mark: Mark| request.finish.is_samples() || !mark.is_solid();
            specks::add(request, specks, depth, samples, is_wanted);
        }
        if !plan.face_jobs.is_empty() {
            self.light.draw(request, plan, depth, samples);
            // Two colours in a cell show less detail than its samples have.
            let width = if request.finish.is_samples() { samples_a_dot as f64 } else { 1.0 };
            texture::paint(request, plan, depth, samples, width);
        }
        let viewport = request.projector.viewport;
        Surface { samples, viewport, samples_a_dot, is_rough: plan.is_rough }
    }
}
