//! Faces write depth.
//!
//! The plain path clips and fills every triangle. The tuned path, for large meshes, first
//! projects each vertex once and notes between which dot centres it falls, and then passes on only
//! the triangles that span one.

use super::RenderRequest;
use super::batch::BatchProjector;
use super::clip::{ClipVertex, ClipVolume, PlaneSet};
use super::depth::{DepthBuffer, centres_before};
use super::facet::{FacetAttributes, RasterPoint};
use super::layers::Layers;
use super::painter::Painter;
use super::plan::{MeshSpan, Placed, PlacedMesh, Plan};
use super::shell::LeftOutSide;
use super::texture::TextureOnFrame;
use crate::camera::Projector;
use crate::scene::{Geometry, Mesh, Origin, RUN_LENGTH, Sampler};
use crate::space::simd;
use crate::space::{Clip, Offset, Point, ScreenPoint, Transform};
use fearless_simd::{Simd, dispatch};
use rayon::prelude::*;
use std::ops::Range;

/// Triangles may overhang the frame by this many dots unclipped; `f32` is still precise there.
pub const GUARD_BAND: f64 = 1000.0;
/// Below this many triangles in a part, noting the vertices first gains nothing.
const WORTH_TUNING: usize = 4000;
/// With this many triangles for each dot, so few span a centre that their corners are not kept.
const DENSE_TRIANGLES_A_DOT: usize = 8;
/// Vertices are projected, or passed over as out of view, in blocks of this many.
const VERTICES_A_BLOCK: usize = 4096;
/// The fewest blocks that are shared among threads. Fewer are done sooner than another thread could
/// be woken.
const BLOCKS_WORTH_SHARING: usize = 16;

pub fn fill<'a>(
    request: &RenderRequest,
    plan: &Plan,
    layers: &'a mut Layers<DepthBuffer>,
    projected: &mut Projected,
) -> &'a DepthBuffer {
    layers.begin(request);
    let volume = ClipVolume::of(request, GUARD_BAND);
    let filler_for = |job: &MeshSpan| Filler::new(request, &volume, &plan.meshes[job.mesh]);
    let is_large = |job: &MeshSpan| plan.meshes[job.mesh].mesh.faces.len() >= WORTH_TUNING;
    // Each large mesh is a batch of its own, and the small ones between them are one more.
    for jobs in plan.face_jobs.chunk_by(|a, b| a.mesh == b.mesh || !is_large(a) && !is_large(b)) {
        if is_large(&jobs[0]) {
            let filler = filler_for(&jobs[0]);
            filler.project(jobs, projected);
            let is_dense = filler.is_dense(jobs);
            layers.draw(request, jobs, triangles_in(jobs), |depth, job| {
                depth.tidy();
                let triangles = job.range.clone();
                dispatch!(simd::level(), simd => filler.fill_tuned(simd, depth, triangles, projected, is_dense));
            });
        } else {
            layers.draw(request, jobs, triangles_in(jobs), |depth, job| {
                depth.tidy();
                filler_for(job).fill_plain(depth, job.range.clone());
            });
        }
    }
    layers.finish()
}

pub fn triangles_in(jobs: &[MeshSpan]) -> usize {
    jobs.iter().map(|job| job.range.len()).sum()
}

/// The vertices of a mesh, as the tuned path notes them.
#[derive(Default)]
pub struct Projected {
    places: Vec<Place>,
    /// Each vertex on the frame, unless the mesh is dense.
    corners: Vec<RasterPoint>,
}

/// The column and the row of dot centres that a vertex falls before, in 16 bits each. Outside the
/// volume both are instead its outcode, above [`Self::OUTSIDE`].
#[derive(Clone, Copy, Default)]
struct Place(u32);

impl Place {
    /// A value that is greater than any column or row.
    const OUTSIDE: u32 = 0xff00;
    const ROW_BITS: u32 = 16;

    #[inline(always)]
    fn new(column: u32, row: u32) -> Self {
        Self(column << Self::ROW_BITS | row)
    }

    #[inline(always)]
    fn may_be_outside(a: Self, b: Self, c: Self) -> bool {
        (a.0 | b.0 | c.0) >> Self::ROW_BITS >= Self::OUTSIDE
    }

    /// Returns false if the three vertices are all in one column or one row, or all outside the
    /// same planes.
    #[inline(always)]
    fn may_span_a_centre(a: Self, b: Self, c: Self) -> bool {
        let differences = (a.0 ^ b.0) | (a.0 ^ c.0);
        // This uses `&` and not `&&`, because one branch is predicted better than two.
        (differences >> Self::ROW_BITS != 0) & (differences << Self::ROW_BITS != 0)
    }
}

pub struct Filler<'a> {
    placed: &'a PlacedMesh<'a>,
    mesh: &'a Mesh,
    painter: Painter<'a>,
    to_clip: Transform<Offset, Clip>,
    projector: Projector,
    volume: &'a ClipVolume,
    planes: PlaneSet,
    /// The factor and the shift that are applied to each nearness.
    depth_bias: [f64; 2],
    left_out: Option<LeftOutSide>,
    /// Whether a texture may cut holes in some triangles.
    has_masks: bool,
}

/// Returns the factor and the shift of nearness that put a part a hair further back. A simulation's
/// boundary is often stated twice: as faces of solid cells, and as cells of its own. The latter
/// should be seen, unless they lack the field, so the other copy is moved back. So is any face that
/// might lie in a section's plane, which puts it behind the cut face there.
fn depth_bias(request: &RenderRequest, placed: &Placed, painter: &Painter) -> [f64; 2] {
    /// One step back in perspective, as a share of the distance.
    const SHARE: f64 = 3e-5;
    /// One step back in a parallel view, in dots.
    const DOTS: f64 = 0.05;
    let projector = &request.projector;
    let origin = placed.part.origin;
    let mut steps = match &placed.part.geometry {
        _ if origin != Origin::Dataset => 0.0,
        _ if matches!(painter, Painter::Values { sampler: Sampler::Absent, .. }) => 2.0,
        Geometry::Mesh(mesh) if mesh.is_skin => 1.0,
        _ => 0.0,
    };
    if request.section.is_some() && origin != Origin::Section {
        steps += 1.0;
    }
    match projector.is_perspective {
        true => [1.0 - steps * SHARE, 0.0],
        false => [1.0, -steps * DOTS * f64::from(projector.nearness_per_dot(0.0))],
    }
}

impl<'a> Filler<'a> {
    /// Creates a filler for one mesh. `volume` must include the guard band.
    pub fn new(
        request: &RenderRequest<'a>,
        volume: &'a ClipVolume,
        placed: &'a PlacedMesh,
    ) -> Self {
        let mesh = placed.mesh;
        let mut planes = placed.placed.planes;
        if !planes.is_empty() {
            let cutting =
                volume.planes_cutting(&mesh.positions.outer_bounds(), &placed.placed.to_clip);
            planes = cutting.map_or(planes, |cutting| cutting.among(planes));
        }
        let painter = Painter::of_mesh(request, placed.placed.part, mesh);
        Self {
            placed,
            mesh,
            depth_bias: depth_bias(request, &placed.placed, &painter),
            left_out: LeftOutSide::of(placed, volume, &request.projector),
            has_masks: mesh.faces.textures().iter().any(|texture| texture.cutoff.is_some()),
            painter,
            to_clip: placed.offset_to_clip(),
            projector: request.projector,
            volume,
            planes,
        }
    }

    pub fn fill_plain(&self, depth: &mut DepthBuffer, triangles: Range<usize>) {
        dispatch!(simd::level(), simd => for triangle in triangles {
            self.fill_triangle(simd, depth, triangle);
        });
    }

    #[inline(always)]
    fn on_frame(&self, position: Point<Clip>) -> RasterPoint {
        self.biased(self.projector.divide(position))
    }

    #[inline(always)]
    fn biased(&self, seen: ScreenPoint) -> RasterPoint {
        ScreenPoint { nearness: seen.nearness * self.depth_bias[0] + self.depth_bias[1], ..seen }
            .into()
    }

    #[inline]
    fn attributes(&self, triangle: usize) -> FacetAttributes {
        let [a, b, c] = self.mesh.faces.triangles()[triangle];
        let paint = |vertex| self.painter.at_vertex(self.mesh, vertex, triangle);
        FacetAttributes {
            paints: [paint(a), paint(b), paint(c)],
            part: self.placed.placed.index,
            triangle: triangle as u32,
            has_edges: self.placed.style.has_edges(
                &self.projector,
                &self.to_clip,
                self.mesh,
                triangle,
            ),
        }
    }

    #[inline(always)]
    fn fill_triangle<S: Simd>(&self, simd: S, depth: &mut DepthBuffer, triangle: usize) {
        if self.left_out.is_some_and(|side| side.has(self.mesh, triangle)) {
            return;
        }
        let [a, b, c] = self.mesh.corners(triangle);
        let [a, b, c] = [self.to_clip.apply(a), self.to_clip.apply(b), self.to_clip.apply(c)];
        let outcode = |corner| self.volume.outcode(corner, self.planes).0;
        let codes = [outcode(a), outcode(b), outcode(c)];
        let on_frame = |corner| self.on_frame(corner);
        let mask = self
            .has_masks
            .then(|| TextureOnFrame::new(&self.projector, self.placed, triangle))
            .flatten();
        let mask = mask.filter(TextureOnFrame::has_a_mask);
        let is_cut_out =
            |column, row| mask.as_ref().is_some_and(|mask| mask.is_cut_out(column, row));
        if codes == [0; 3] {
            depth.fill(
                simd,
                [on_frame(a), on_frame(b), on_frame(c)],
                || self.attributes(triangle),
                is_cut_out,
            );
            return;
        }
        if codes[0] & codes[1] & codes[2] != 0 {
            return;
        }
        let whole = self.attributes(triangle);
        let vertices = [(a, 0), (b, 1), (c, 2)]
            .map(|(position, corner)| ClipVertex { position, paint: whole.paints[corner] });
        let polygon = self.volume.clip_triangle(vertices, self.planes);
        let corners = polygon.corners();
        for next in 2..corners.len() {
            let piece = [corners[0], corners[next - 1], corners[next]];
            let attributes =
                || FacetAttributes { paints: piece.map(|corner| corner.paint), ..whole };
            depth.fill(simd, piece.map(|corner| on_frame(corner.position)), attributes, is_cut_out);
        }
    }

    /// Projects each vertex that the jobs use, once.
    fn project(&self, jobs: &[MeshSpan], Projected { places, corners }: &mut Projected) {
        let count = self.mesh.positions.len();
        places.resize(count.max(places.len()), Place::default());
        let kept = if self.is_dense(jobs) { 0 } else { count };
        corners.resize(kept.max(corners.len()), RasterPoint::default());
        // With most of the mesh in view, looking for unused vertices costs more than it saves.
        let runs = self.mesh.runs().filter(|_| triangles_in(jobs) < self.mesh.faces.len() / 2);
        let is_used = |vertices: Range<usize>| {
            let Some(runs) = runs else { return true };
            let runs_of = |job: &MeshSpan| {
                &runs[job.range.start / RUN_LENGTH..job.range.end.div_ceil(RUN_LENGTH)]
            };
            jobs.iter()
                .flat_map(runs_of)
                .any(|run| run.vertices.start < vertices.end && vertices.start < run.vertices.end)
        };
        let batches = BatchProjector {
            to_clip: self.to_clip,
            projector: &self.projector,
            volume: self.volume,
            planes: self.planes,
            level: simd::level(),
        };
        let project_block =
            |(block, places, corners): (usize, &mut [Place], &mut [RasterPoint])| {
                let start = block * VERTICES_A_BLOCK;
                let vertices = start..start + places.len();
                if is_used(vertices.clone()) {
                    batches.for_each(&self.mesh.positions, vertices, |vertex, outcode, seen| {
                        let corner = self.biased(seen);
                        places[vertex - start] = self.place_of(outcode, corner);
                        if let Some(kept) = corners.get_mut(vertex - start) {
                            *kept = corner;
                        }
                    });
                }
            };
        let mut corners = corners[..kept].chunks_mut(VERTICES_A_BLOCK);
        let blocks = places[..count].chunks_mut(VERTICES_A_BLOCK).enumerate();
        let blocks =
            blocks.map(|(block, places)| (block, places, corners.next().unwrap_or_default()));
        if count < BLOCKS_WORTH_SHARING * VERTICES_A_BLOCK {
            blocks.for_each(project_block);
        } else {
            Vec::from_iter(blocks).into_par_iter().for_each(project_block);
        }
    }

    fn is_dense(&self, jobs: &[MeshSpan]) -> bool {
        triangles_in(jobs) > DENSE_TRIANGLES_A_DOT * self.projector.viewport.dots()
    }

    #[inline(always)]
    fn place_of(&self, outcode: PlaneSet, corner: RasterPoint) -> Place {
        if !outcode.is_empty() {
            let code = Place::OUTSIDE | u32::from(outcode.0);
            return Place::new(code, code);
        }
        let column = centres_before(corner.x, self.projector.viewport.width);
        let row = centres_before(corner.y, self.projector.viewport.height);
        Place::new(column as u32, row as u32)
    }

    #[inline(always)]
    fn fill_tuned<S: Simd>(
        &self,
        simd: S,
        depth: &mut DepthBuffer,
        triangles: Range<usize>,
        Projected { places, corners }: &Projected,
        is_dense: bool,
    ) {
        let needs_the_plain_path = is_dense || self.left_out.is_some() || self.has_masks;
        for (vertices, triangle) in
            self.mesh.faces.triangles()[triangles.clone()].iter().zip(triangles.start..)
        {
            let [a, b, c] = [vertices[0] as usize, vertices[1] as usize, vertices[2] as usize];
            if !Place::may_span_a_centre(places[a], places[b], places[c]) {
                continue;
            }
            if needs_the_plain_path || Place::may_be_outside(places[a], places[b], places[c]) {
                self.fill_plain(depth, triangle..triangle + 1);
            } else {
                depth.fill(
                    simd,
                    [corners[a], corners[b], corners[c]],
                    || self.attributes(triangle),
                    |_, _| false,
                );
            }
        }
    }
}
