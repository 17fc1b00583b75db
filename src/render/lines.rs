//! Lines: those stated as such, and the edges and creases of meshes, from their own space to the
//! frame.

use super::RenderRequest;
use super::clip::{ClipVertex, ClipVolume, PlaneSet};
use super::coarse_depth::CoarseDepth;
use super::frame::Canvas;
use super::layers::Layers;
use super::line_raster::{LineEnd, LineRasterizer};
use super::mesh_style::Edges;
use super::occluders::Occluders;
use super::painter::Painter;
use super::plan::{LineJob, Placed, PlacedMesh, Plan};
use super::short_edges::ShortEdges;
use super::unseen::UnseenMeshes;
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
    short_edges: &mut ShortEdges,
) -> &'a mut Canvas {
    layers.begin(request);
    let unseen = UnseenMeshes::of(request, occluders.depth);
    let jobs = Vec::from_iter(
        plan.line_jobs
            .iter()
            .filter(|job| !job.mesh().is_some_and(|it| unseen.has(&plan.meshes[it]))),
    );
    let elements: usize = jobs.iter().map(|job| job.len()).sum();
    let wants_coarse_depth = elements > request.projector.viewport.dots() / MOST_DOTS_AN_ELEMENT;
    let coarse_depth = (wants_coarse_depth && !occluders.depth.facets().is_empty())
        .then(|| CoarseDepth::new(&request.projector, occluders.depth));
    let draw_job = |canvas: &mut Canvas, job: &LineJob, short_edges: Option<&ShortEdges>| {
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
            LineJob::Edges(span) => {
                drawer.edges(&plan.meshes[span.mesh], span.range.clone(), short_edges)
            }
            LineJob::Creases(span) => drawer.creases(&plan.meshes[span.mesh], span.range.clone()),
            LineJob::Segments { lines, .. } => drawer.stated(placed, lines, plan.stride_of(lines)),
        }
    };
    let mut others = Vec::new();
    let mut is_first = true;
    for jobs in jobs.chunk_by(|a, b| a.mesh() == b.mesh()) {
        let count = jobs.iter().map(|job| job.len()).sum();
        match jobs[0].mesh().map(|mesh| &plan.meshes[mesh]) {
            Some(placed) if ShortEdges::suit(request, placed, count) => {
                short_edges.note(
                    request,
                    &plan.volume,
                    placed,
                    occluders,
                    std::mem::take(&mut is_first),
                );
                layers.draw(request, jobs, count, |canvas, job| {
                    draw_job(canvas, job, Some(short_edges))
                });
            }
            _ => others.extend(jobs),
        }
    }
    // Strokes are listed in order of drawing, which should not vary from run to run.
    let to_share = if request.keeps_strokes { 0 } else { elements * POINTS_AN_ELEMENT };
    layers.draw(request, &others, to_share, |canvas, job: &&LineJob| draw_job(canvas, job, None));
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
    /// less than finding which are shared. A coarser copy or a round solid is small and is drawn
    /// again and again, so there the shared edges are found.
    fn edges(
        &mut self,
        placed: &PlacedMesh,
        triangles: Range<usize>,
        short_edges: Option<&ShortEdges>,
    ) {
        const ALL_SIDES: u8 = 0b111;

        let PlacedMesh { mesh, style, .. } = placed;
        let painter = Painter::of_mesh(self.request, placed.placed.part, mesh);
        let to_clip = placed.offset_to_clip();

        let first_sides = (style.is_coarse() || placed.is_round && style.edges == Edges::All)
            .then(|| mesh.first_sides());
        let diagonals = style.hides_diagonals.then(|| mesh.diagonals());
        for triangle in triangles {
            let [a, b, c] = mesh.faces.triangles()[triangle];
            let needed = short_edges.map_or(ALL_SIDES, |it| it.needed_sides([a, b, c]));
            if needed == 0 || !style.has_edges(&self.request.projector, &to_clip, mesh, triangle) {
                continue;
            }
            let corner = |vertex: u32| ClipVertex {
                position: to_clip.apply(mesh.vertex(vertex)),
                paint: painter.at_vertex(mesh, vertex, triangle),
            };
            let corners = [corner(a), corner(b), corner(c)];
            if short_edges.is_none() && self.is_hidden(&corners) {
                continue;
            }
            let is_needed = |from: &usize| needed >> from & 1 != 0;
            let is_first = |from: &usize| first_sides.is_none_or(|all| all[triangle][*from]);
            let is_wanted = |from: &usize| diagonals.is_none_or(|all| !all[triangle][*from]);
            for from in
                mesh.faces.sides(triangle).filter(is_needed).filter(is_first).filter(is_wanted)
            {
                self.segment([corners[from], corners[(from + 1) % 3]]);
            }
        }
    }

    /// Returns true only if faces hide all of a triangle.
    #[inline]
    fn is_hidden(&self, [a, b, c]: &[ClipVertex; 3]) -> bool {
        let Some(coarse_depth) = self.coarse_depth else { return false };
        let projector = &self.request.projector;
        // A corner behind the eye has no place on the frame.
        let is_ahead = |corner: &ClipVertex| corner.position.z >= projector.near;
        let on_frame = |corner: &ClipVertex| projector.divide(corner.position);
        is_ahead(a)
            && is_ahead(b)
            && is_ahead(c)
            && coarse_depth.hides(projector, &[on_frame(a), on_frame(b), on_frame(c)])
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
        if !self.coarse_depth.is_some_and(|coarse_depth| {
            coarse_depth.hides_segment(&self.request.projector, positions)
        }) {
            self.rasterizer.draw(ends);
        }
    }
}
