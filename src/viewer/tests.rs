//! Tests that depend on exact timing, which a test can give the viewer and not a terminal.

use super::*;
use crate::scene::{Geometry, Scene};
use crate::space::Vec3;
use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::{buffer::Buffer, widgets::Widget};
use std::sync::Arc;
use std::time::Duration;

fn drawn(viewer: &mut Viewer) -> Buffer {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 80, 23));
    viewer.render(buffer.area, &mut buffer);
    buffer
}

fn viewer(world: &str) -> Viewer {
    let mut viewer = Viewer::new(Scene::read("test", world.as_bytes()).unwrap());
    drawn(&mut viewer);
    viewer
}

/// Drags across the middle row, a step each 20 ms, and lets go after a pause.
fn drag_and_release(viewer: &mut Viewer, pause: Duration) {
    let at = |kind: fn(MouseButton) -> MouseEventKind, column| MouseEvent {
        kind: kind(MouseButton::Left),
        column,
        row: 11,
        modifiers: KeyModifiers::NONE,
    };
    viewer.mouse(&at(MouseEventKind::Down, 38));
    for column in [39, 40] {
        viewer.advance(Duration::from_millis(20));
        viewer.mouse(&at(MouseEventKind::Drag, column));
    }
    viewer.advance(pause);
    viewer.mouse(&at(MouseEventKind::Up, 40));
}

#[test]
fn a_flick_keeps_the_drags_axis_and_rate_and_a_pause_does_not() {
    let mut viewer = viewer("box 0 0 0 1 1 1");
    drag_and_release(&mut viewer, Duration::from_millis(300));
    assert!(!viewer.is_animating());

    drag_and_release(&mut viewer, Duration::ZERO);
    let before = *viewer.navigator().pose();
    viewer.advance(Duration::from_millis(200));
    let (axis, degrees) = crate::space::axis_and_angle(
        &(viewer.navigator().pose().matrix * before.matrix.transpose()),
    );
    // The last step went from a dot left of the middle to a dot right of it, on a ball of 46 dots.
    assert!((degrees - 10.0 * 2.0 * (1.0f64 / 46.0).asin().to_degrees()).abs() < 1e-6);
    assert!(
        (axis + Vec3::y()).norm() < 1e-9
            && (viewer.navigator().pose().pivot() - before.pivot()).norm() < 1e-9
    );
}

#[test]
fn an_animated_transform_moves_the_same_mesh() {
    let mut viewer = viewer("object a; torus 0 0 0 2 1; rotate 40*time x; end");
    let mesh = |viewer: &Viewer| match &viewer.content().parts().list[0].geometry {
        Geometry::Mesh(mesh) => mesh.clone(),
        other => panic!("{other:?}"),
    };
    let first_mesh = mesh(&viewer);
    let first_picture = drawn(&mut viewer);
    viewer.advance(Duration::from_secs(1));
    assert_ne!(drawn(&mut viewer), first_picture);
    assert!(Arc::ptr_eq(&mesh(&viewer), &first_mesh));
}

#[test]
fn a_movement_key_stops_a_cameras_lens_as_well_as_its_pose() {
    let mut viewer = viewer("box 0 0 0 1 1 1; camera eye 0 0 5 look 0 0 0 fov 20+10*time");
    viewer.advance(Duration::from_secs(1));
    viewer.steer(crate::state::Move::Level);
    viewer.advance(Duration::from_secs(2));
    assert_eq!(viewer.setup().lens(1.0).fov, 30.0);
}

#[test]
fn a_movement_key_takes_over_from_a_tour() {
    let mut viewer =
        viewer("point 0 0 0; waypoint 0 eye 0 0 9 look 0 0 0; waypoint 9 eye 9 0 0 look 0 0 0");
    viewer.advance(Duration::from_secs(2));
    assert!(viewer.navigator().pose().eye().x > 0.0);
    viewer.steer(crate::state::Move::Level);
    let taken = *viewer.navigator().pose();
    viewer.advance(Duration::from_secs(2));
    assert_eq!((*viewer.navigator().pose(), viewer.is_animating()), (taken, false));
}

#[test]
fn a_pick_does_not_snap_to_a_vertex_that_a_face_hides() {
    // One mesh has a wide square at z = 0, and a small triangle just behind its middle.
    let corners = "v -9 -9 0\nv 9 -9 0\nv 9 9 0\nv -9 9 0\nv 0 0 -0.5\nv 0.3 0 -0.5\nv 0 0.3 -0.5";
    let mut viewer = viewer(&format!("{corners}\nf 1 2 3 4\nf 5 6 7\n"));
    let mut depth_from = |z: f64| {
        let camera = Camera { eye: [0.0, 0.0, z], target: [0.0; 3], up: [0.0, 1.0, 0.0] };
        viewer.set_camera(camera).unwrap();
        viewer.pick(40, 11).unwrap().position[2]
    };
    assert!(depth_from(30.0).abs() < 1e-3);
    assert_eq!(depth_from(-30.0), -0.5);
}
