//! Lines: those stated as such, and the edges and creases of meshes.

use super::clip::Volume;
use super::depth::DepthBuffer;
use super::frame::{Canvas, Dot, Mark, Stroke};
use super::layers::Layers;
use super::plan::{Job, Plan, elements};
use super::{Quality, Shot};
use crate::camera::Projector;
use crate::render::Ink;
use crate::scene::{Geometry, Mesh};
use crate::space::Vec3;

/// A crease shorter than this many dots would be a speck.
const SHORTEST_CREASE: f32 = 4.5;

pub fn draw<'a>(
    shot: &Shot,
    plan: &Plan,
    depth: &DepthBuffer,
    layers: &'a mut Layers<Canvas>,
) -> &'a mut Canvas {
    layers.begin(shot);
    layers.draw(shot, &plan.line_jobs, elements(&plan.line_jobs), |canvas, job| {
        let treatment = &plan.treatments[job.part as usize];
        let mut pen = Pen::new(shot.projector, depth, canvas, job.part);
        pen.traces = matches!(shot.quality, Quality::Traced);
        match &shot.part(job.part).geometry {
            Geometry::Lines(lines) => {
                let stride = if lines.len() < 256 { 1 } else { plan.segment_stride };
                let ink = |row| {
                    Ink::of(lines.fields.colors().get(row), treatment.range).or(treatment.ink)
                };
                for segment in (0..lines.len()).step_by(stride) {
                    let rows = [2 * segment, 2 * segment + 1];
                    pen.segment(
                        rows.map(|row| treatment.to_clip.apply(&lines.end(row))),
                        rows.map(ink),
                    );
                }
            }
            Geometry::Mesh(mesh) => draw_mesh(shot, plan, job, treatment.mesh(mesh), pen),
            _ => unreachable!("only lines and meshes have line jobs"),
        }
    });
    layers.finish()
}

fn draw_mesh(shot: &Shot, plan: &Plan, job: &Job, mesh: &Mesh, mut pen: Pen) {
    let treatment = &plan.treatments[job.part as usize];
    let to_clip = treatment.to_clip.after(mesh.positions.to_local().affine());
    let place = |vertex: u32| to_clip.apply(&mesh.vertex(vertex));
    let ink = |triangle: usize, vertex| treatment.ink_at(mesh, triangle, vertex);
    if job.creases {
        let growth = shot.part(job.part).to_world.affine().typical_scale();
        for crease in &mesh.creases()[job.range.clone()] {
            let ends = crease.ends.map(place);
            let scale = growth * shot.projector.dots_per_unit(ends[0].z.min(ends[1].z));
            if crease.prominence * scale as f32 >= SHORTEST_CREASE * shot.grain {
                pen.segment(ends, crease.ends.map(|vertex| ink(crease.triangle as usize, vertex)));
            }
        }
        return;
    }
    // An edge between two faces is drawn for each. That costs less than finding which are shared.
    for triangle in
        job.range.clone().filter(|triangle| treatment.has_edges(&shot.projector, mesh, *triangle))
    {
        let vertices = mesh.faces.triangles()[triangle];
        let corners = [place(vertices[0]), place(vertices[1]), place(vertices[2])];
        for from in mesh.faces.sides(triangle) {
            let to = (from + 1) % 3;
            pen.segment(
                [corners[from], corners[to]],
                [ink(triangle, vertices[from]), ink(triangle, vertices[to])],
            );
        }
    }
}

pub struct Pen<'a> {
    projector: Projector,
    volume: Volume,
    depth: &'a DepthBuffer,
    canvas: &'a mut Canvas,
    part: u32,

    pub traces: bool,
}

impl<'a> Pen<'a> {
    pub fn new(
        projector: Projector,
        depth: &'a DepthBuffer,
        canvas: &'a mut Canvas,
        part: u32,
    ) -> Self {
        let volume = Volume::new(&projector, 0.0);
        Self { projector, volume, depth, canvas, part, traces: false }
    }

    /// Draws between two points in clip space.
    #[inline]
    fn segment(&mut self, mut ends: [Vec3; 2], mut inks: [Ink; 2]) {
        // One order for the ends gives the same rounding whichever way the segment was stated.
        if (ends[1].x, ends[1].y, ends[1].z) < (ends[0].x, ends[0].y, ends[0].z) {
            ends.swap(0, 1);
            inks.swap(0, 1);
        }
        if let Some([from, to]) = self.volume.clip_segment(ends) {
            self.line([self.projector.divide(&from), self.projector.divide(&to)], inks);
        }
    }

    /// Draws between two (px, py, nearness) on the frame: one dot for each step along the longer
    /// axis, where the line passes that step's middle.
    pub fn line(&mut self, mut ends: [Vec3; 2], mut inks: [Ink; 2]) {
        let major = usize::from((ends[1].y - ends[0].y).abs() > (ends[1].x - ends[0].x).abs());
        if ends[1][major] < ends[0][major] {
            ends.swap(0, 1);
            inks.swap(0, 1);
        }
        let ([from, to], minor) = (ends, 1 - major);
        let change = to - from;
        let viewport = self.projector.viewport;
        let limits = [viewport.width, viewport.height];
        let (first, last) = (from[major] as usize, (to[major] as usize).min(limits[major]));
        let share_at = |step: usize| (step as f64 + 0.5 - from[major]) / change[major];
        let across = |share: f64| (from[minor] + change[minor] * share) as i64;

        let mut direction = None;
        let mut run: Option<(f64, f64, Dot)> = None;
        let mut visit = |pen: &mut Self, share: f64, lights: bool| {
            let at = from + change * share;
            let (x, y, nearness) = (at.x as f32, at.y as f32, at.z as f32);
            let (column, row) = (at.x as usize, at.y as usize);
            let index = row * viewport.width + column;
            let on_frame = column < viewport.width && row < viewport.height;
            if on_frame && !pen.traces && nearness < pen.canvas.dots[index].nearness {
                return;
            }
            if pen.depth.hides(&pen.projector, x, y, nearness) {
                return pen.trace(run.take(), &from, &change);
            }
            let degrees =
                *direction.get_or_insert_with(|| Mark::degrees(change.x as f32, change.y as f32));
            let dot = Dot {
                nearness,
                ink: inks[0].mixed(inks[1], share as f32),
                part: pen.part,
                mark: Mark::Line(degrees),
            };
            if on_frame && lights {
                pen.canvas.plot(index, dot);
            }
            if pen.traces {
                run = Some(run.map_or((share, share, dot), |(start, _, middle)| {
                    (start, share, if share <= 0.5 { dot } else { middle })
                }));
            }
        };
        // The ends light their own dots. Their steps get a second dot only to close a gap.
        visit(self, 0.0, true);
        if last > first {
            let beside = |step: usize, otherwise: f64| {
                if step > first && step < last { share_at(step) } else { otherwise }
            };
            let leaves_gap = |end: f64, next: f64| (across(end) - across(next)).abs() > 1;
            if share_at(first) > 0.0 {
                visit(self, share_at(first), leaves_gap(0.0, beside(first + 1, 1.0)));
            }
            (first + 1..last).for_each(|step| visit(self, share_at(step), true));
            if share_at(last) < 1.0 {
                visit(self, share_at(last), leaves_gap(1.0, beside(last - 1, 0.0)));
            }
        }
        visit(self, 1.0, true);
        self.trace(run, &from, &change);
    }

    /// Keeps a visible stretch, from one share of the line to another.
    fn trace(&mut self, run: Option<(f64, f64, Dot)>, from: &Vec3, change: &Vec3) {
        // A hidden line shows for an instant where it meets a visible corner.
        let is_stub =
            |start: f64, end: f64| end - start < 1.0 && (end - start) * change.xy().norm() < 1.5;
        if let Some((start, end, dot)) = run.filter(|(start, end, _)| !is_stub(*start, *end)) {
            let ends = [start, end]
                .map(|share| from + change * share)
                .map(|at| [at.x as f32, at.y as f32]);
            self.canvas.strokes.push(Stroke { ends, dot });
        }
    }
}
