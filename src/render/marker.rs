//! The corner marker that shows which way the world's axes point.

use super::RenderRequest;
use super::depth::DepthBuffer;
use super::frame::{Anchor, Canvas, Dot, Mark, PartIndex};
use super::line_raster::{LineEnd, LineRasterizer};
use super::occluders::Occluders;
use super::paint::Paint;
use crate::scene::AXIS_COLORS;
use crate::space::{AXIS_NAMES, ScreenPoint, Vec3};

/// An arm's length, as a share of the frame's height.
const ARM_SHARE: f64 = 1.0 / 12.0;
/// The least length of an arm in dots, which is two rows of cells.
const SHORTEST_ARM: f64 = 8.0;
/// The distance from the marker's centre to each name, in arms.
const NAME_DISTANCE: f64 = 1.4;
/// The room that the marker needs around its centre, in arms.
const CLEARANCE: f64 = 1.5;
/// An oblique projection lengthens some directions. An arm grows by no more than this.
const LONGEST_ARM: f64 = 1.2;
/// The marker is left out unless the frame is this many times its clearance.
const LEAST_ROOM: f64 = 3.0;

/// Draws the marker in the bottom left, if there is room.
pub fn draw(request: &RenderRequest, canvas: &mut Canvas, anchors: &mut Vec<Anchor>) {
    let viewport = request.projector.viewport;
    let height = viewport.height as f64;
    let arm = (height * ARM_SHARE).max(SHORTEST_ARM);
    let clearance = arm * CLEARANCE + 1.0;
    if clearance * LEAST_ROOM > height.min(viewport.width as f64 / viewport.dot_aspect) {
        return;
    }
    let no_faces = DepthBuffer::default();
    let mut rasterizer =
        LineRasterizer::new(request, Occluders::faces(&no_faces), canvas, PartIndex::OVERLAY);
    for axis in 0..3 {
        let in_camera = request.pose.matrix.column(axis).into_owned();
        let on_frame = direction_on_frame(request, &in_camera);
        // The arms are in front of any scene, and are still ordered among themselves.
        let nearness = f64::from(f32::MAX) * (0.5 - in_camera.z / 4.0);
        let at = |arms: f64| ScreenPoint {
            x: clearance * viewport.dot_aspect + on_frame.x * arm * arms,
            y: height - clearance + on_frame.y * arm * arms,
            nearness,
        };
        let paint = Paint::Color(AXIS_COLORS[axis]);
        rasterizer.draw([0.0, 1.0].map(|arms| LineEnd { position: at(arms), paint }));

        let name = at(NAME_DISTANCE);
        let dot = Dot::unlit(nearness as f32, paint, PartIndex::OVERLAY, Mark::Point);
        anchors.insert(
            0,
            Anchor { position: [name.x as f32, name.y as f32], text: AXIS_NAMES[axis].into(), dot },
        );
    }
}

/// Returns a direction as the frame shows it, with x across and y down. In perspective it is as
/// seen at the middle of the frame.
fn direction_on_frame(request: &RenderRequest, in_camera: &Vec3) -> Vec3 {
    let projector = &request.projector;
    if projector.is_perspective {
        return Vec3::new(in_camera.x * projector.viewport.dot_aspect, -in_camera.y, 0.0);
    }
    (projector.to_clip.affine().linear * in_camera / projector.focal_length())
        .cap_magnitude(LONGEST_ARM)
}
