//! Faces write depth.
//!
//! The plain path clips and fills every triangle. The tuned path, for large meshes, first
//! projects each vertex once and notes between which dot centres it falls, and then passes on only
//! the triangles that span one.

use super::Shot;
use super::clip::Volume;
use super::depth::{DepthBuffer, centres_before};
use super::layers::Layers;
use super::plan::{Job, Plan, Treatment, elements};
use crate::camera::Projector;
use crate::render::Ink;
use crate::scene::{Geometry, Mesh, RUN_LENGTH};
use crate::space::{Affine, Vec3, narrow};
use rayon::prelude::*;

/// Triangles may overhang the frame by this many dots unclipped; `f32` is still precise there.
const GUARD_BAND: f64 = 1000.0;
/// Below this many triangles in a part, noting the vertices first gains nothing.
const WORTH_TUNING: usize = 4000;
const VERTICES_A_BLOCK: usize = 4096;

pub fn fill<'a>(
    shot: &Shot,
    plan: &Plan,
    layers: &'a mut Layers<DepthBuffer>,
    projected: &mut Vec<Projected>,
) -> &'a DepthBuffer {
    layers.begin(shot);
    let is_large = |job: &Job| mesh_of(shot, plan, job).faces.len() >= WORTH_TUNING;
    for jobs in plan.face_jobs.chunk_by(|a, b| a.part == b.part || !is_large(a) && !is_large(b)) {
        if is_large(&jobs[0]) {
            let filler = Filler::new(shot, plan, &jobs[0]);
            filler.project(jobs, projected);
            layers.draw(shot, jobs, elements(jobs), |depth, job| {
                filler.fill_tuned(depth, job, projected)
            });
        } else {
            layers.draw(shot, jobs, elements(jobs), |depth, job| {
                Filler::new(shot, plan, job).fill_plain(depth, job)
            });
        }
    }
    layers.finish()
}

fn mesh_of<'a>(shot: &'a Shot, plan: &Plan, job: &Job) -> &'a Mesh {
    let Geometry::Mesh(whole) = &shot.part(job.part).geometry else {
        unreachable!("only meshes have faces")
    };
    plan.treatments[job.part as usize].mesh(whole)
}

pub struct Filler<'a> {
    mesh: &'a Mesh,
    /// From the mesh's offsets.
    to_clip: Affine,
    projector: Projector,
    volume: Volume,
    treatment: Treatment,
    part: u32,
}

impl<'a> Filler<'a> {
    pub fn new(shot: &'a Shot, plan: &Plan, job: &Job) -> Self {
        let (mesh, treatment) = (mesh_of(shot, plan, job), &plan.treatments[job.part as usize]);
        let (to_clip, volume) = (
            treatment.to_clip.after(mesh.positions.to_local().affine()),
            Volume::new(&shot.projector, GUARD_BAND),
        );
        Self {
            mesh,
            to_clip,
            projector: shot.projector,
            volume,
            treatment: *treatment,
            part: job.part,
        }
    }

    pub fn fill_plain(&self, depth: &mut DepthBuffer, job: &Job) {
        job.range.clone().for_each(|triangle| self.fill_triangle(depth, triangle));
    }

    #[inline]
    fn looks(&self, triangle: usize) -> ([Ink; 3], bool) {
        let (ink, [a, b, c]) = (
            |vertex| self.treatment.ink_at(self.mesh, triangle, vertex),
            self.mesh.faces.triangles()[triangle],
        );
        ([ink(a), ink(b), ink(c)], self.treatment.has_edges(&self.projector, self.mesh, triangle))
    }

    fn fill_triangle(&self, depth: &mut DepthBuffer, triangle: usize) {
        let [a, b, c] = self.mesh.corners(triangle);
        let [a, b, c] = [self.to_clip.apply(&a), self.to_clip.apply(&b), self.to_clip.apply(&c)];
        let codes = [self.volume.outcode(&a), self.volume.outcode(&b), self.volume.outcode(&c)];
        let on_frame = |corner: &Vec3| narrow(self.projector.divide(corner));
        if codes == [0; 3] {
            depth.fill(
                [on_frame(&a), on_frame(&b), on_frame(&c)],
                || self.looks(triangle),
                self.part,
            );
        } else if codes[0] & codes[1] & codes[2] == 0 {
            let ((polygon, count), (inks, has_edges)) =
                (self.volume.clip_triangle(&[a, b, c]), self.looks(triangle));
            let ink = inks[0].mixed(inks[1], 0.5).mixed(inks[2], 1.0 / 3.0);
            for next in 2..count {
                depth.fill(
                    [&polygon[0], &polygon[next - 1], &polygon[next]].map(on_frame),
                    || ([ink; 3], has_edges),
                    self.part,
                );
            }
        }
    }

    /// Projects each vertex that the jobs use, once.
    fn project(&self, jobs: &[Job], projected: &mut Vec<Projected>) {
        let count = self.mesh.positions.len();
        if projected.len() < count {
            projected.resize(count, Projected::default());
        }
        let runs = self.mesh.runs().filter(|_| elements(jobs) < self.mesh.faces.len() / 2);
        let project_block = |(block, projected): (usize, &mut [Projected])| {
            let (start, end) = (block * VERTICES_A_BLOCK, (block + 1) * VERTICES_A_BLOCK);
            let is_used = runs.is_none_or(|runs| {
                let mut visible = jobs.iter().flat_map(|job| {
                    &runs[job.range.start / RUN_LENGTH..job.range.end.div_ceil(RUN_LENGTH)]
                });
                visible.any(|run| run.vertices.start < end && start < run.vertices.end)
            });
            if is_used {
                for (vertex, index) in projected.iter_mut().zip(start..) {
                    *vertex = self.projected(&self.mesh.positions.offset(index));
                }
            }
        };
        if count < 16 * VERTICES_A_BLOCK {
            projected[..count].chunks_mut(VERTICES_A_BLOCK).enumerate().for_each(project_block);
        } else {
            projected[..count].par_chunks_mut(VERTICES_A_BLOCK).enumerate().for_each(project_block);
        }
    }

    #[inline(always)]
    fn projected(&self, offset: &Vec3) -> Projected {
        let Projector { near, far, viewport, .. } = &self.projector;
        let clip = self.to_clip.apply(offset);
        let [x, y, nearness] = narrow(self.projector.divide(&clip));
        let cell =
            (centres_before(x, viewport.width) << 16 | centres_before(y, viewport.height)) as u32;
        let cell = if clip.z < *near {
            0xffff_ffff
        } else if clip.z > *far {
            0xfffe_fffe
        } else {
            cell
        };
        // A little inside the guard band, so that the plain path decides every doubtful case.
        let reach = |side: usize| side as f32 / 2.0 + GUARD_BAND as f32 - 1.0;
        let is_inside = ((x - viewport.width as f32 / 2.0).abs() < reach(viewport.width))
            & ((y - viewport.height as f32 / 2.0).abs() < reach(viewport.height))
            & (cell < 0xfffe_0000);
        Projected { corner: [x, y, if is_inside { nearness } else { f32::NAN }], cell }
    }

    fn fill_tuned(&self, depth: &mut DepthBuffer, job: &Job, projected: &[Projected]) {
        for (vertices, triangle) in
            self.mesh.faces.triangles()[job.range.clone()].iter().zip(job.range.start..)
        {
            let (a, b, c) = (
                &projected[vertices[0] as usize],
                &projected[vertices[1] as usize],
                &projected[vertices[2] as usize],
            );
            let differences = (a.cell ^ b.cell) | (a.cell ^ c.cell);
            if (differences >> 16 == 0) | (differences & 0xffff == 0) {
                continue;
            }
            if (a.corner[2] + b.corner[2] + c.corner[2]).is_nan() {
                self.fill_triangle(depth, triangle);
            } else {
                depth.fill([a.corner, b.corner, c.corner], || self.looks(triangle), self.part);
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Projected {
    /// On the frame. The nearness is NaN if the vertex's triangles may need clipping.
    corner: [f32; 3],
    /// The column and the row of dot centres that it falls before, in 16 bits each. Vertices outside
    /// the near or the far plane have values of their own.
    cell: u32,
}
