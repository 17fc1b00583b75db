//! Lines: those stated as such, and the edges and creases of meshes, from their own space to the
//! frame.

use super::RenderRequest;
use super::clip::{ClipVertex, ClipVolume, PlaneSet};
use super::coarse_depth::CoarseDepth;
use super::frame::Canvas;
use super::layers::Layers;
use super::line_raster::{LineEnd, LineRasterizer};
use super::occluders::Occluders;
use super::painter::Painter;
use super::plan::{LineJob, Placed, PlacedMesh, Plan};
use crate::scene::Lines;
use std::ops::Range;

/// A crease shorter than this many line widths would be a speck.
const SHORTEST_CREASE: f32 = 4.5;
/// With more dots than this for each triangle or segment, finding the [`CoarseDepth`] costs more
/// than it saves.
const MOST_DOTS_AN_ELEMENT: usize = 16;
/// Drawing a segment, or a triangle's edges, costs at least as much as this many points.
const POINTS_AN_ELEMENT: usize = 4;

pub fn draw<'a>(
    request: &RenderRequest,
    plan: &Plan,
    occluders: Occluders,
    layers: &'a mut Layers<Canvas>,
) -> &'a mut Canvas {
    layers.begin(request);
    let elements: usize = plan.line_jobs.iter().map(LineJob::len).sum();
    let wants_coarse_depth = elements > request.projector.viewport.dots() / MOST_DOTS_AN_ELEMENT;
    let coarse_depth = (wants_coarse_depth && !occluders.depth.facets().is_empty())
        .then(|| CoarseDepth::new(&request.projector, occluders.depth));
    // Strokes are listed in order of drawing, which should not vary from run to run.
    let to_share = if request.keeps_strokes { 0 } else { elements * POINTS_AN_ELEMENT };
    layers.draw(request, &plan.line_jobs, to_share, |canvas, job| {
        let placed = match job {
            LineJob::Edges(span) | LineJob::Creases(span) => &plan.meshes[span.mesh].placed,
            LineJob::Segments { placed, .. } => &plan.others[*placed],
        };
        let mut drawer = SegmentDrawer {
            request,
            volume: &plan.volume,
            planes: placed.planes,
            coarse_depth: coarse_depth.as_ref(),
            rasterizer: LineRasterizer::new(request, occluders, canvas, placed.index),
        };
        match job {
            LineJob::Edges(span) => drawer.edges(&plan.meshes[span.mesh], span.range.clone()),
            LineJob::Creases(span) => drawer.creases(&plan.meshes[span.mesh], span.range.clone()),
            LineJob::Segments { lines, .. } => drawer.stated(placed, lines, plan.stride_of(lines)),
        }
    });
    layers.finish()
}

struct SegmentDrawer<'a> {
    request: &'a RenderRequest<'a>,
    volume: &'a ClipVolume,
    planes: PlaneSet,
    coarse_depth: Option<&'a CoarseDepth>,
    rasterizer: LineRasterizer<'a>,
}

impl SegmentDrawer<'_> {
    fn stated(&mut self, placed: &Placed, lines: &Lines, stride: usize) {
        let painter = Painter::new(self.request, placed.part, &lines.fields, None);
        for segment in (0..lines.len()).step_by(stride) {
            let end = |row: usize| ClipVertex {
                position: placed.to_clip.apply(lines.end(row)),
                paint: painter.paint(row, segment, || lines.end(row)),
            };
            self.segment([end(2 * segment), end(2 * segment + 1)]);
        }
    }

    /// Draws the edges of some triangles. An edge between two faces is drawn for each, which costs
    /// less than finding which are shared. A coarser copy is small and is drawn again and again, so
    /// there the shared edges are found.
    fn edges(&mut self, placed: &PlacedMesh, triangles: Range<usize>) {
        let PlacedMesh { mesh, style, .. } = placed;
        let painter = Painter::of_mesh(self.request, placed.placed.part, mesh);
        let to_clip = placed.offset_to_clip();
        let first_sides = style.is_coarse().then(|| mesh.first_sides());
        let diagonals = style.hides_diagonals.then(|| mesh.diagonals());
        for triangle in triangles {
            if !style.has_edges(&self.request.projector, &to_clip, mesh, triangle) {
                continue;
            }
            let corner = |vertex: u32| ClipVertex {
                position: to_clip.apply(mesh.vertex(vertex)),
                paint: painter.at_vertex(mesh, vertex, triangle),
            };
            let [a, b, c] = mesh.faces.triangles()[triangle];
            let corners = [corner(a), corner(b), corner(c)];
            let is_first = |from: &usize| first_sides.is_none_or(|all| all[triangle][*from]);
            let is_wanted = |from: &usize| diagonals.is_none_or(|all| !all[triangle][*from]);
            for from in mesh.faces.sides(triangle).filter(is_first).filter(is_wanted) {
                self.segment([corners[from], corners[(from + 1) % 3]]);
            }
        }
    }

    fn creases(&mut self, placed: &PlacedMesh, creases: Range<usize>) {
        let mesh = placed.mesh;
        let painter = Painter::of_mesh(self.request, placed.placed.part, mesh);
        let to_clip = placed.offset_to_clip();
        let growth = placed.placed.part.to_world.affine().typical_scale();
        for crease in &mesh.creases()[creases] {
            let ends = crease.ends.map(|vertex| ClipVertex {
                position: to_clip.apply(mesh.vertex(vertex)),
                paint: painter.at_vertex(mesh, vertex, crease.triangle as usize),
            });
            let least_depth = ends[0].position.z.min(ends[1].position.z);
            let scale = growth * self.request.projector.dots_per_unit(least_depth);
            if crease.prominence * scale as f32 >= SHORTEST_CREASE * self.request.line_width {
                self.segment(ends);
            }
        }
    }

    #[inline]
    fn segment(&mut self, mut ends: [ClipVertex; 2]) {
        // One order for the ends gives the same rounding whichever way the segment was stated.
        let order = |end: &ClipVertex| (end.position.x, end.position.y, end.position.z);
        if order(&ends[1]) < order(&ends[0]) {
            ends.swap(0, 1);
        }
        let Some([from, to]) = self.volume.clip_segment(ends, self.planes) else { return };
        let on_frame = |end: ClipVertex| LineEnd {
            position: self.request.projector.divide(end.position),
            paint: end.paint,
        };
        let ends = [on_frame(from), on_frame(to)];
        let positions = [ends[0].position, ends[1].position];
        if !self
            .coarse_depth
            .is_some_and(|coarse_depth| coarse_depth.hides(&self.request.projector, positions))
        {
            self.rasterizer.draw(ends);
        }
    }
}
