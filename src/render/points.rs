//! Points, vertices and the anchors of labels.

use super::Ink;
use super::Shot;
use super::depth::DepthBuffer;
use super::frame::{Canvas, Dot, Mark, PlacedLabel};
use super::layers::Layers;
use super::plan::{Plan, elements};
use crate::camera::Projector;
use crate::scene::Geometry;
use crate::space::Vec3;

pub fn draw<'a>(
    shot: &Shot,
    plan: &Plan,
    depth: &DepthBuffer,
    layers: &'a mut Layers<Canvas>,
) -> &'a mut Canvas {
    layers.begin(shot);
    layers.draw(shot, &plan.point_jobs, elements(&plan.point_jobs), |canvas, job| {
        let treatment = &plan.treatments[job.part as usize];
        let (positions, fields, fallback) = match &shot.part(job.part).geometry {
            Geometry::Cloud(cloud) => {
                let cluster = &cloud.clusters[job.cluster];
                (&cluster.positions, &cluster.fields, None)
            }
            Geometry::Mesh(whole) => {
                let mesh = treatment.mesh(whole);
                // A vertex has no one face, so a mesh coloured by faces lends its first.
                (&mesh.positions, &mesh.vertex_fields, mesh.faces.fields.colors().get(0))
            }
            _ => unreachable!("only clouds and meshes have point jobs"),
        };
        let (to_clip, projector) =
            (treatment.to_clip.after(positions.to_local().affine()), shot.projector);
        for number in job.range.clone() {
            let Some(seen) = on_frame(&projector, &to_clip.apply(&positions.offset(number))) else {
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
                        ink: Ink::of(fields.colors().get(number).or(fallback), treatment.range)
                            .or(treatment.ink),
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
            let dot = Dot {
                nearness,
                ink: Ink::of(label.color, treatment.range).or(treatment.ink),
                part,
                mark: Mark::Point,
            };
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
