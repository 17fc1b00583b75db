//! The corner marker that shows which way the world's axes point.

use super::depth::DepthBuffer;
use super::frame::{Dot, Mark, OVERLAY, PlacedLabel};
use super::lines::Pen;
use super::{Quality, Renderer, Shot};
use crate::render::Ink;
use crate::space::Vec3;

/// Adds the marker to the bottom left of the last picture, if there is room.
pub fn draw_axis_marker(renderer: &mut Renderer, shot: &Shot) {
    let viewport = shot.projector.viewport;
    let length = (viewport.height as f64 / 12.0).max(8.0);
    let reach = length * 1.5 + 1.0;
    if reach * 3.0 > viewport.height as f64
        || reach * 3.0 * viewport.dot_aspect > viewport.width as f64
    {
        return;
    }
    let centre = Vec3::new(reach * viewport.dot_aspect, viewport.height as f64 - reach, 0.0);
    let shear = &shot.projector.to_clip.linear;
    let no_faces = DepthBuffer::default();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let along = shot.pose.matrix.column(axis).into_owned();
        let on_frame = match shot.projector.perspective {
            true => Vec3::new(along.x * viewport.dot_aspect, -along.y, 0.0),
            false => (shear * along / shot.projector.focal_length()).cap_magnitude(1.2),
        };
        // In front of any scene, and still ordered among themselves.
        let nearness = f64::from(f32::MAX) * (0.5 - along.z / 4.0);
        let at = |distance: f64| {
            Vec3::new(centre.x + on_frame.x * distance, centre.y + on_frame.y * distance, nearness)
        };
        let ink = Ink::of_axis(axis);
        let mut pen = Pen::new(shot.projector, &no_faces, &mut renderer.strokes.merged, OVERLAY);
        pen.traces = matches!(shot.quality, Quality::Traced);
        pen.line([at(0.0), at(length)], [ink; 2]);
        let (tip, dot) = (
            at(length * 1.4),
            Dot { nearness: nearness as f32, ink, part: OVERLAY, mark: Mark::Point },
        );
        renderer.labels.insert(
            0,
            PlacedLabel { position: [tip.x as f32, tip.y as f32], text: name.into(), dot },
        );
    }
}
