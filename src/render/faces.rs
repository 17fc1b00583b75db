//! Faces write depth.
//!
//! The plain path clips and fills every triangle. The tuned path, for large meshes, first notes
//! between which dot centres each vertex falls, and passes on only the triangles that span one.

use super::Shot;
use super::clip::Volume;
use super::depth::{DepthBuffer, centres_before};
use super::layers::Layers;
use super::plan::{Job, Plan, elements};
use crate::camera::Projector;
use crate::scene::{Geometry, Ink, Mesh, RUN_LENGTH};
use crate::space::{Affine, Vec3, narrow, widen};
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
    cells: &mut Vec<u32>,
) -> &'a DepthBuffer {
    layers.begin(shot);
    let is_large = |job: &Job| Filler::new(shot, plan, job).mesh.faces.len() >= WORTH_TUNING;
    for jobs in plan.face_jobs.chunk_by(|a, b| a.part == b.part || !is_large(a) && !is_large(b)) {
        if is_large(&jobs[0]) {
            let filler = Filler::new(shot, plan, &jobs[0]);
            filler.note_cells(jobs, cells);
            layers.draw(shot, jobs, elements(jobs), |depth, job| {
                filler.fill_tuned(depth, job, cells)
            });
        } else {
            layers.draw(shot, jobs, elements(jobs), |depth, job| {
                Filler::new(shot, plan, job).fill_plain(depth, job)
            });
        }
    }
    layers.finish()
}

pub struct Filler<'a> {
    mesh: &'a Mesh,
    /// From the mesh's offsets.
    to_clip: Affine,
    projector: Projector,
    volume: Volume,
    ink: Ink,
    part: u32,
}

impl<'a> Filler<'a> {
    pub fn new(shot: &'a Shot, plan: &Plan, job: &Job) -> Self {
        let Geometry::Mesh(whole) = &shot.part(job.part).geometry else {
            unreachable!("only meshes have faces")
        };
        let treatment = &plan.treatments[job.part as usize];
        let mesh = treatment.mesh(whole);
        let (to_clip, volume) =
            (treatment.to_clip.at(&mesh.vertices.origin), Volume::new(&shot.projector, GUARD_BAND));
        Self {
            mesh,
            to_clip,
            projector: shot.projector,
            volume,
            ink: treatment.ink,
            part: job.part,
        }
    }

    pub fn fill_plain(&self, depth: &mut DepthBuffer, job: &Job) {
        job.range.clone().for_each(|triangle| self.fill_triangle(depth, triangle));
    }

    #[inline]
    fn fill_triangle(&self, depth: &mut DepthBuffer, triangle: usize) {
        let corners = self.mesh.corners(triangle).map(|corner| self.to_clip.apply(&corner));
        let [a, b, c] = [0, 1, 2].map(|corner| self.volume.outcode(&corners[corner]));
        if a & b & c != 0 {
            return;
        }
        let inks = self.mesh.faces.triangles[triangle]
            .map(|vertex| self.mesh.ink(triangle, vertex).or(self.ink));
        let on_frame = |corner: Vec3| narrow(self.projector.divide(&corner));
        if a | b | c == 0 {
            return depth.fill(corners.map(on_frame), inks, self.part);
        }
        let (polygon, count) = self.volume.clip_triangle(&corners);
        let ink = inks[0].mixed(inks[1], 0.5).mixed(inks[2], 1.0 / 3.0);
        for next in 2..count {
            depth.fill(
                [polygon[0], polygon[next - 1], polygon[next]].map(on_frame),
                [ink; 3],
                self.part,
            );
        }
    }

    /// For each vertex that the jobs use, the column and the row of dot centres that it falls
    /// before, in 16 bits each. Vertices outside the near or far plane get values of their own.
    fn note_cells(&self, jobs: &[Job], cells: &mut Vec<u32>) {
        let offsets = &self.mesh.vertices.offsets;
        if cells.len() < offsets.len() {
            cells.resize(offsets.len(), 0);
        }
        let Projector { near, far, viewport, .. } = self.projector;
        let cell = |offset: &[f32; 3]| {
            let clip = self.to_clip.apply(&widen(*offset));
            let [x, y, _] = narrow(self.projector.divide(&clip));
            let cell = (centres_before(x, viewport.width) << 16
                | centres_before(y, viewport.height)) as u32;
            let cell = if clip.z > far { 0xfffe_fffe } else { cell };
            if clip.z < near { 0xffff_ffff } else { cell }
        };
        let runs = self.mesh.runs().filter(|_| elements(jobs) < self.mesh.faces.len() / 2);
        let note = |(block, (cells, offsets)): (usize, (&mut [u32], &[[f32; 3]]))| {
            let (start, end) = (block * VERTICES_A_BLOCK, (block + 1) * VERTICES_A_BLOCK);
            let is_used = runs.is_none_or(|runs| {
                let mut visible = jobs.iter().flat_map(|job| {
                    &runs[job.range.start / RUN_LENGTH..job.range.end.div_ceil(RUN_LENGTH)]
                });
                visible.any(|run| run.vertices.start < end && start < run.vertices.end)
            });
            if is_used {
                cells.iter_mut().zip(offsets).for_each(|(noted, offset)| *noted = cell(offset));
            }
        };
        if offsets.len() < 16 * VERTICES_A_BLOCK {
            cells
                .chunks_mut(VERTICES_A_BLOCK)
                .zip(offsets.chunks(VERTICES_A_BLOCK))
                .enumerate()
                .for_each(note);
        } else {
            cells
                .par_chunks_mut(VERTICES_A_BLOCK)
                .zip(offsets.par_chunks(VERTICES_A_BLOCK))
                .enumerate()
                .for_each(note);
        }
    }

    fn fill_tuned(&self, depth: &mut DepthBuffer, job: &Job, cells: &[u32]) {
        for (corners, triangle) in
            self.mesh.faces.triangles[job.range.clone()].iter().zip(job.range.start..)
        {
            let [a, b, c] = corners.map(|vertex| cells[vertex as usize]);
            let differences = (a ^ b) | (a ^ c);
            if (differences >> 16 != 0) & (differences & 0xffff != 0) {
                self.fill_triangle(depth, triangle);
            }
        }
    }
}
