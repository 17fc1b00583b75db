//! Points, vertices and the anchors of labels.

use super::Shot;
use super::depth::DepthBuffer;
use super::frame::{Canvas, Dot, Mark, PlacedLabel};
use super::layers::Layers;
use super::plan::{Plan, elements};
use crate::camera::Projector;
use crate::scene::Geometry;
use crate::space::{Vec3, widen};

pub fn draw<'a>(
    shot: &Shot,
    plan: &Plan,
    depth: &DepthBuffer,
    layers: &'a mut Layers<Canvas>,
) -> &'a mut Canvas {
    layers.begin(shot);
    layers.draw(shot, &plan.point_jobs, elements(&plan.point_jobs), |canvas, job| {
        let treatment = &plan.treatments[job.part as usize];
        let (origin, offsets, inks, ink) = match &shot.part(job.part).geometry {
            Geometry::Cloud(cloud) => {
                let cluster = &cloud.clusters[job.cluster];
                (&cluster.origin, &cluster.offsets, &cluster.inks, treatment.ink)
            }
            Geometry::Mesh(whole) => {
                let mesh = treatment.mesh(whole);
                let vertices = &mesh.vertices;
                // A vertex has no one face, so a mesh coloured by faces lends its first.
                (
                    &vertices.origin,
                    &vertices.offsets,
                    &vertices.inks,
                    mesh.faces.inks.get(0).or(treatment.ink),
                )
            }
            _ => unreachable!("only clouds and meshes have point jobs"),
        };
        let (to_clip, projector) = (treatment.to_clip.at(origin), shot.projector);
        for (offset, number) in offsets[job.range.clone()].iter().zip(job.range.start..) {
            let Some(seen) = on_frame(&projector, &to_clip.apply(&widen(*offset))) else {
                continue;
            };
            let index = seen.y as u32 as usize * canvas.width + seen.x as u32 as usize;
            let nearness = seen.z as f32;
            if nearness >= canvas.dots[index].nearness
                && !depth.hides(&projector, seen.x as f32, seen.y as f32, nearness)
            {
                canvas.plot(
                    index,
                    Dot {
                        nearness,
                        ink: inks.get(number).or(ink),
                        part: job.part,
                        mark: Mark::Point,
                    },
                );
            }
        }
    });
    layers.finish()
}

pub fn place_labels(shot: &Shot, plan: &Plan, depth: &DepthBuffer, placed: &mut Vec<PlacedLabel>) {
    placed.clear();
    for &part in &plan.labels {
        let Geometry::Label(label) = &shot.part(part).geometry else { continue };
        let treatment = &plan.treatments[part as usize];
        let Some(seen) = on_frame(&shot.projector, &treatment.to_clip.apply(&label.position))
        else {
            continue;
        };
        let (position, nearness) = ([seen.x as f32, seen.y as f32], seen.z as f32);
        if !depth.hides(&shot.projector, position[0], position[1], nearness) {
            let dot = Dot { nearness, ink: label.ink.or(treatment.ink), part, mark: Mark::Point };
            placed.push(PlacedLabel { position, text: label.text.clone(), dot });
        }
    }
    placed.sort_unstable_by(|a, b| {
        b.dot.nearness.total_cmp(&a.dot.nearness).then_with(|| a.text.cmp(&b.text))
    });
}

/// (px, py, nearness) for a point in clip space that is in view.
#[inline]
pub fn on_frame(projector: &Projector, clip: &Vec3) -> Option<Vec3> {
    let seen = projector.divide(clip);
    let across = (0.0..projector.viewport.width as f64).contains(&seen.x);
    let down = (0.0..projector.viewport.height as f64).contains(&seen.y);
    (across & down & (projector.near..=projector.far).contains(&clip.z)).then_some(seen)
}
