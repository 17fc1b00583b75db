//! Picking: from a place on the frame back to the world.

use super::frame::{Mark, OVERLAY};
use super::points::on_frame;
use super::shade::centre;
use super::{Renderer, Shot};
use crate::scene::Geometry;
use crate::space::Vec3;

/// The world position under the cell whose top left dot is `corner`, and the part that it is on.
/// `renderer` has just drawn `shot`. A vertex in that cell is preferred, since its position is true
/// and not rounded to a dot.
pub fn pick(
    renderer: &Renderer,
    shot: &Shot,
    corner: [usize; 2],
    cell: [usize; 2],
) -> Option<(Vec3, u32)> {
    let viewport = shot.projector.viewport;
    let middle = [0, 1].map(|axis| corner[axis] as f32 + cell[axis] as f32 / 2.0);
    let (canvas, depth) = (&renderer.strokes.merged, &renderer.depth.merged);
    // Thin things are hard to hit, so the cells around are tried after the one itself.
    let (index, nearness, part) = [0, 1].into_iter().find_map(|slack| {
        let span = |axis: usize, limit: usize| {
            corner[axis].saturating_sub(slack * cell[axis])
                ..(corner[axis] + (1 + slack) * cell[axis]).min(limit)
        };
        let indices = span(1, viewport.height)
            .flat_map(|y| span(0, viewport.width).map(move |x| y * viewport.width + x));
        let hits = indices.filter_map(|index| {
            let dot = canvas.dots[index];
            let marked = (dot.mark != Mark::Empty && dot.part != OVERLAY).then_some((
                index,
                dot.nearness,
                dot.part,
            ));
            let hit = marked
                .or(depth.facet(index).map(|facet| (index, depth.nearness[index], facet.part)))?;
            let [x, y] = centre(index, viewport.width);
            Some(((!dot.mark.is_solid(), (x - middle[0]).hypot(y - middle[1]).to_bits()), hit))
        });
        hits.min_by_key(|(rank, _)| *rank).map(|(_, hit)| hit)
    })?;

    let [x, y] = centre(index, viewport.width).map(f64::from);
    let on_ray = shot.pose.camera_to_world(&shot.projector.unproject(x, y, nearness.into()));
    let placed = shot.part(part);
    let to_clip =
        shot.projector.to_clip.after(&shot.pose.world_to_camera()).after(placed.to_world.affine());
    let per_dot = f64::from(shot.projector.nearness_per_dot(nearness));
    let mut closest = (f64::INFINITY, on_ray);
    let mut consider = |vertex: Vec3| {
        let Some(seen) = on_frame(&shot.projector, &to_clip.apply(&vertex)) else { return };
        let apart =
            Vec3::new(seen.x - x, seen.y - y, (seen.z - f64::from(nearness)) / per_dot / 2.0)
                .norm();
        if apart < closest.0.min(cell[1] as f64)
            && !depth.hides(&shot.projector, seen.x as f32, seen.y as f32, seen.z as f32)
        {
            closest = (apart, placed.to_world.affine().apply(&vertex));
        }
    };
    match &placed.geometry {
        Geometry::Mesh(mesh) => {
            (0..mesh.positions.len()).for_each(|index| consider(*mesh.positions.get(index)))
        }
        Geometry::Cloud(cloud) => cloud
            .clusters
            .iter()
            .flat_map(|cluster| {
                (0..cluster.positions.len()).map(|index| *cluster.positions.get(index))
            })
            .for_each(consider),
        Geometry::Lines(lines) => lines.ends().map(|end| *end).for_each(consider),
        Geometry::Label(label) => consider(label.position),
    }
    Some((closest.1, part))
}
