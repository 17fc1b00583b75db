//! Properties of the core that are out of reach of the program's own tests.

use super::clip::Volume;
use super::depth::DepthBuffer;
use super::faces::Filler;
use super::layers::Layer;
use super::*;
use crate::camera::{Handedness, Lens, Orientation, Projection, Viewport};
use crate::scene::{Geometry, Parts, Scene};
use crate::space::Vec3;
use crate::testing::{direction, position, seeded};
use proptest::prelude::*;

const VIEWPORT: Viewport = Viewport { width: 80, height: 40, dot_aspect: 1.0 };
const LENS: Lens =
    Lens { projection: Projection::Perspective, fov: 90.0, window: None, near: 1.0, far: 50.0 };
const DENSE: &str =
    "surface u 0 2*pi 220 v 0 2*pi 120 (3+cos(v))*cos(u) (3+cos(v))*sin(u) sin(v)+0.2*sin(9*u) red";

fn parts(world: &str) -> Parts {
    Scene::read("test", world.as_bytes()).unwrap().at(0.0)
}

fn shot(parts: &Parts, eye: Vec3, projection: Projection, style: Style) -> Shot<'_> {
    let pose = Pose::looking(
        eye,
        Vec3::zeros(),
        &Orientation { handedness: Handedness::Right, up: Vec3::y() },
    );
    let lens =
        Lens { projection, near: pose.distance * 1e-3, far: f64::INFINITY, fov: 40.0, ..LENS };
    let projector =
        Projector::new(&lens, Viewport { width: 160, height: 96, ..VIEWPORT }, pose.distance, 0.0);
    Shot {
        parts: &parts.list,
        ground: None,
        pose,
        projector,
        style,
        grain: 1.0,
        quality: Quality::Exact,
    }
}

fn dots(shot: &Shot) -> Vec<Dot> {
    let mut renderer = Renderer::default();
    renderer.render(shot);
    renderer.frame(shot.projector).dots.iter().map(|dot| Dot { part: 0, ..*dot }).collect()
}

fn projections() -> impl Strategy<Value = Projection> {
    prop::sample::select(
        &[Projection::Perspective, Projection::Orthographic, Projection::Cabinet][..],
    )
}

#[test]
fn the_worked_line_is_cut_at_the_near_plane() {
    let projector = Projector::new(&LENS, VIEWPORT, 10.0, 0.0);
    let ends = [-3.0, 5.0].map(|z| projector.to_clip.apply(&Vec3::new(1.0, 0.5, z)));
    let seen =
        Volume::new(&projector, 0.0).clip_segment(ends).unwrap().map(|end| projector.divide(&end));
    assert_eq!(seen.map(|at| [at.x, at.y]), [[60.0, 10.0], [44.0, 18.0]]);
}

#[test]
fn the_tuned_path_draws_the_plain_paths_dots_on_any_number_of_threads() {
    let parts = parts(DENSE);
    for (eye, is_prepared) in
        [([2.0, 3.0, 12.0], false), ([3.2, 0.4, 0.3], false), ([3.2, 0.4, 2.0], true)]
    {
        if let (Geometry::Mesh(mesh), true) = (&parts.list[0].geometry, is_prepared) {
            mesh.prepare_for_motion();
        }
        let shot = shot(&parts, eye.into(), Projection::Perspective, Style::Auto);
        let (mut plan, mut plain) = (plan::Plan::default(), DepthBuffer::default());
        let everything = plan::Job { part: 0, cluster: 0, range: 0..2 * 220 * 120, creases: false };
        plain.reset(&shot.projector.viewport);
        Filler::new(&shot, plan.make(&shot), &everything).fill_plain(&mut plain, &everything);
        assert!(plain.nearness.iter().filter(|nearness| nearness.is_finite()).count() > 2000);

        let pictures = [1, 2, 5].map(|threads| {
            let mut renderer = Renderer::default();
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| renderer.render(&shot));
            assert!(
                renderer.depth.merged.nearness == plain.nearness,
                "{threads} threads, from {eye:?}"
            );
            renderer.frame(shot.projector).dots.to_vec()
        });
        assert!(pictures[0] == pictures[1] && pictures[0] == pictures[2]);
    }
}

#[test]
fn a_moving_frame_draws_fewer_triangles_over_nearly_the_same_dots() {
    let parts = parts(&DENSE.replace("220", "700").replace("120", "300"));
    let Geometry::Mesh(mesh) = &parts.list[0].geometry else { panic!("a surface is a mesh") };
    mesh.prepare_for_motion();
    let exact = shot(&parts, Vec3::new(2.0, 3.0, 12.0), Projection::Perspective, Style::Auto);
    let [exact, moving] = [exact, Shot { quality: Quality::Moving, ..exact }].map(|shot| {
        let mut renderer = Renderer::default();
        renderer.render(&shot);
        renderer
    });
    assert!(moving.was_rough() && !exact.was_rough());
    assert!(plan::elements(&moving.plan.face_jobs) * 10 < plan::elements(&exact.plan.face_jobs));
    let covers = |renderer: &Renderer, index: usize| renderer.depth.merged.facet(index).is_some();
    let differing = (0..160 * 96).filter(|index| covers(&exact, *index) != covers(&moving, *index));
    assert!(differing.count() * 20 < exact.surface.covered.len());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_clipped_line_is_the_visible_part_of_the_original(from in position(60.0), to in position(60.0)) {
        let projector = Projector::new(&LENS, VIEWPORT, 10.0, 0.0);
        let ends = [from, to].map(|end| projector.to_clip.apply(&end));
        let share_of = |end: Vec3| (end - ends[0]).dot(&(ends[1] - ends[0])) / (ends[1] - ends[0]).norm_squared();
        let kept = Volume::new(&projector, 0.0).clip_segment(ends).map(|kept| kept.map(share_of));
        for share in (0..=200).map(|step| f64::from(step) / 200.0) {
            let at = from.lerp(&to, share);
            // With F = 20, the frame's sides are at x = ±2z and y = ±z.
            let clearance = (at.z - 1.0).min(50.0 - at.z).min(2.0 * at.z - at.x.abs()).min(at.z - at.y.abs());
            let is_kept = kept.is_some_and(|[first, last]| (first - 1e-12..=last + 1e-12).contains(&share));
            prop_assert!(clearance.abs() < 1e-6 || is_kept == (clearance > 0.0));
        }
    }

    #[test]
    fn the_picture_does_not_depend_on_the_order_of_drawing(
        (statements, shuffled) in statements().prop_flat_map(|all| (Just(all.clone()), Just(all).prop_shuffle())),
        style in prop::sample::select(&[Style::Wire, Style::Hidden][..]),
    ) {
        let [first, second] = [statements, shuffled].map(|statements| {
            dots(&shot(&parts(&statements.join("\n")), Vec3::new(4.0, 5.0, 13.0), Projection::Perspective, style))
        });
        prop_assert!(first == second);
    }

    #[test]
    fn a_box_shows_just_the_edges_of_its_faces_that_face_the_eye(
        from in direction(), projection in projections(), exponent in -9..9,
    ) {
        let (half, eye) = (2f64.powi(exponent * 3), from * 7.0);
        let solid = parts(&format!("box 0 0 0 {0} {0} {0}", 2.0 * half));
        let seen = shot(&solid, eye * half, projection, Style::Hidden);
        // In a parallel projection every ray runs the same way, which is sheared if it is oblique.
        let towards_eye = projection.shear().map_or(eye, |[right, up]| seen.pose.matrix.tr_mul(&Vec3::new(right, up, -1.0)) * 1e6);
        prop_assume!(towards_eye.iter().all(|along| (along.abs() - 1.0).abs() > 0.15 * towards_eye.norm()));
        let mut edges = String::new();
        for axis in (0..3).filter(|axis| towards_eye[*axis].abs() > 1.0) {
            edges += "\nloop";
            for (u, v) in [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)] {
                let corner = (Vec3::ith(axis, towards_eye[axis].signum()) + Vec3::ith((axis + 1) % 3, u) + Vec3::ith((axis + 2) % 3, v)) * half;
                edges += &format!(" {} {} {}", corner.x, corner.y, corner.z);
            }
        }
        let expected = dots(&shot(&parts(&edges), eye * half, projection, Style::Wire));
        let pairs = || dots(&seen).into_iter().zip(&expected).map(|(found, expected)| (found.mark.is_solid(), expected.mark.is_solid()));
        prop_assert_eq!(pairs().filter(|pair| *pair == (false, true)).count(), 0, "broken edges");
        prop_assert_eq!(pairs().filter(|pair| *pair == (true, false)).count(), 0, "show-through");
    }

    #[test]
    fn picking_inverts_the_projection(from in direction(), projection in projections(), at in position(1.0)) {
        prop_assume!(from.z.abs() > 0.7);
        let wall = parts("face -90 -90 0  90 -90 0  90 90 0  -90 90 0");
        let (shot, mut renderer) = (shot(&wall, from * 8.0, projection, Style::Hidden), Renderer::default());
        renderer.render(&shot);
        let on_frame = |world: &Vec3| shot.projector.divide(&shot.projector.to_clip.apply(&shot.pose.world_to_camera().apply(world)));
        let aim = on_frame(&Vec3::new(at.x, at.y, 0.0));
        let (picked, _) = pick(&renderer, &shot, [aim.x as usize, aim.y as usize], [1, 1]).unwrap();
        prop_assert!(picked.z.abs() < 1e-3);
        prop_assert!((on_frame(&picked).xy() - aim.xy().map(|at| at.floor() + 0.5)).norm() < 1e-3);
    }
}

/// On a coarse lattice, so that things often coincide and ties must be settled.
fn statements() -> impl Strategy<Value = Vec<String>> {
    let kinds = prop::sample::select(&[("point", 3), ("line", 6), ("face", 9)][..]);
    let statement = (
        kinds,
        prop::collection::vec(-2..=2i32, 9),
        prop::sample::select(&["red", "blue", ""][..]),
    );
    let spell = |((keyword, count), numbers, color): ((&str, usize), Vec<i32>, &str)| {
        format!(
            "{keyword} {} {color}",
            numbers[..count]
                .iter()
                .map(|number| (2 * number).to_string())
                .collect::<Vec<_>>()
                .join(" ")
        )
    };
    prop::collection::vec(statement.prop_map(spell), 2..14)
}
