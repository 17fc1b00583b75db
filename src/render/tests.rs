//! Properties of the core that are out of reach of the program's own tests.

mod solids;

use super::batch::BatchProjector;
use super::clip::{ClipVertex, ClipVolume};
use super::coarse_depth::CoarseDepth;
use super::depth::DepthBuffer;
use super::faces::{Filler, GUARD_BAND, triangles_in};
use super::facet::{LANES, RasterPoint, centres_inside, weights};
use super::frame::PartIndex;
use super::layers::Layer;
use super::*;
use crate::camera::{Handedness, Lens, Orientation, Pose, Projection, Projector, Viewport};
use crate::scene::{
    Faces, Field, FieldInfo, Geometry, Group, Location, Parts, Quantity, Scene, Selection, Style,
    Values, Vertices,
};
use crate::space::{Cut, Point, ScreenPoint, Vec3};
use crate::survey::ValueRange;
use crate::testing::{direction, position, seeded};
use fearless_simd::{Level, dispatch};
use proptest::prelude::*;

const VIEWPORT: Viewport = Viewport { width: 80, height: 40, dot_aspect: 1.0 };
const LENS: Lens =
    Lens { projection: Projection::Perspective, fov: 90.0, window: None, near: 1.0, far: 50.0 };
const RED: Paint = Paint::Color([255, 0, 0]);
const DENSE: &str =
    "surface u 0 2*pi 220 v 0 2*pi 120 (3+cos(v))*cos(u) (3+cos(v))*sin(u) sin(v)+0.2*sin(9*u) red";

fn parts(world: &str) -> Parts {
    Scene::read("test", world.as_bytes()).unwrap().at(0.0)
}

fn request(parts: &Parts, eye: Vec3, projection: Projection, style: Style) -> RenderRequest<'_> {
    let pose = Pose::looking(
        eye,
        Vec3::zeros(),
        &Orientation { handedness: Handedness::Right, up: Vec3::y() },
    );
    let lens =
        Lens { projection, near: pose.distance * 1e-3, far: f64::INFINITY, fov: 40.0, ..LENS };
    let projector =
        Projector::new(&lens, Viewport { width: 160, height: 96, ..VIEWPORT }, pose.distance, 0.0);
    RenderRequest::new(parts, pose, projector, style)
}

fn dots(request: &RenderRequest) -> Vec<Dot> {
    let without_part = |dot: &Dot| Dot { part: PartIndex(0), ..*dot };
    Renderer::default().render(request).dots.iter().map(without_part).collect()
}

/// Returns the visible part of a segment in camera space, whose value runs from 0 to 1.
fn clipped(projector: &Projector, ends: [Vec3; 2]) -> Option<[ClipVertex; 2]> {
    let volume = ClipVolume::new(projector, 0.0);
    let vertex = |end: usize| ClipVertex {
        position: projector.to_clip.apply(Point::new(ends[end])),
        paint: Paint::Value(end as f32),
    };
    volume.clip_segment([vertex(0), vertex(1)], volume.all_planes())
}

fn projections() -> impl Strategy<Value = Projection> {
    prop::sample::select(
        &[Projection::Perspective, Projection::Orthographic, Projection::Cabinet][..],
    )
}

#[cfg(target_arch = "x86_64")]
#[test]
fn every_level_of_vector_instructions_gives_the_same_picture() {
    let best = Level::new();
    let levels = [
        best.as_sse2().map(Level::Sse2),
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_avx2().map(Level::Avx2),
        best.as_avx512().map(Level::Avx512),
    ];
    let parts = parts(&format!("{DENSE}\nbox -1 -1 -1 1 1 1"));
    let pictures = |level: Level| {
        *crate::space::simd::FORCED.write().unwrap() = Some(level);
        let in_style = |style| {
            dots(&request(&parts, Vec3::new(3.2, 2.4, 6.0), Projection::Perspective, style))
        };
        [Style::Shaded, Style::Hidden, Style::Points].map(in_style)
    };
    let expected = pictures(best);
    assert!(expected.iter().all(|dots| dots.iter().any(|dot| dot.mark.is_solid())));
    for level in levels.into_iter().flatten() {
        assert!(pictures(level) == expected, "{level:?}");
    }
    *crate::space::simd::FORCED.write().unwrap() = None;
}

#[test]
fn the_worked_line_is_cut_at_the_near_plane() {
    let projector = Projector::new(&LENS, VIEWPORT, 10.0, 0.0);
    let ends = clipped(&projector, [-3.0, 5.0].map(|z| Vec3::new(1.0, 0.5, z))).unwrap();
    let seen = ends.map(|end| projector.divide(end.position));
    assert_eq!(seen.map(|at| [at.x, at.y]), [[60.0, 10.0], [44.0, 18.0]]);
    assert_eq!(ends.map(|end| end.paint), [Paint::Value(0.5), Paint::Value(1.0)]);
}

#[test]
fn a_field_on_points_is_interpolated_and_one_on_cells_is_flat() {
    let info = |name: &str| FieldInfo::new(name.as_bytes(), Location::Points);
    let named = |name: &str, values: Values| vec![Field::new(info(name), values)].into();
    let mut vertices = Vertices::default();
    for [x, y] in [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]] {
        vertices.push(Vec3::new(x, y, 0.0), None);
    }
    vertices.fields = named("speed", vec![-100i16, 300, 300, -100].into());
    let mut faces = Faces::default();
    faces.push(&[0, 1, 2, 3], None);
    faces.fields = named("zone", vec![7u8, 9].into());
    let square =
        Group::of(faces.into_meshes(&vertices).into_iter().map(Into::into)).named("square".into());
    let parts = Scene { root: square.into(), ..Scene::default() }.at(0.0);

    // From so close and so far to one side, a value that was linear on the frame would be far off.
    let request = request(&parts, Vec3::new(2.5, 0.3, 1.5), Projection::Perspective, Style::Shaded);
    let check = |name: &str, range: [f64; 2], expected: fn(Vec3) -> Option<f64>| {
        let quantity = Quantity::Stored(Selection::whole(&info(name).into()));
        let scale =
            ValueScale::linear(quantity, ValueRange { ends: range, is_exceeded: [false; 2] });
        let dots = dots(&RenderRequest { scale: Some(&scale), ..request });
        assert!(dots.iter().filter(|dot| dot.mark == Mark::Face).count() > 5000);
        for (index, dot) in dots.iter().enumerate().filter(|(_, dot)| dot.mark == Mark::Face) {
            let [x, y] = request.projector.viewport.centre(index).map(f64::from);
            let in_camera =
                request.projector.unproject(ScreenPoint { x, y, nearness: dot.nearness.into() });
            let Paint::Value(found) = dot.paint else { panic!("{dot:?}") };
            let expected = expected(*request.pose.camera_to_world(in_camera));
            assert!(
                expected.is_none_or(|share| (share - f64::from(found)).abs() < 1e-3),
                "{name}: {found} is not {expected:?}"
            );
        }
    };
    check("speed", [-100.0, 300.0], |at| Some((at.x + 2.0) / 4.0));
    check("zone", [7.0, 9.0], |at| ((at.y - at.x).abs() > 1e-3).then_some(f64::from(at.y > at.x)));
}

#[test]
fn the_tuned_path_draws_the_plain_paths_dots_on_any_number_of_threads() {
    draws_the_plain_paths_dots(DENSE);
    draws_the_plain_paths_dots(&DENSE.replace("220", "600"));
}

fn draws_the_plain_paths_dots(world: &str) {
    let parts = parts(world);
    for (eye, is_prepared) in
        [([2.0, 3.0, 12.0], false), ([3.2, 0.4, 0.3], false), ([3.2, 0.4, 2.0], true)]
    {
        if let (Geometry::Mesh(mesh), true) = (&parts.list[0].geometry, is_prepared) {
            mesh.prepare_for_motion();
        }
        let request = request(&parts, eye.into(), Projection::Perspective, Style::Auto);
        let plan = Plan::new(&request);
        let volume = ClipVolume::new(&request.projector, GUARD_BAND);
        let mut plain = DepthBuffer::default();
        plain.reset(&request.projector.viewport);
        Filler::new(&request, &volume, &plan.meshes[0])
            .fill_plain(&mut plain, 0..plan.meshes[0].mesh.faces.len());
        assert!(plain.nearness.iter().filter(|nearness| nearness.is_finite()).count() > 2000);

        let pictures = [1, 2, 5].map(|threads| {
            let mut renderer = Renderer::default();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let dots = pool.install(|| renderer.render(&request).dots.to_vec());
            assert!(
                renderer.depth.merged.nearness == plain.nearness,
                "{threads} threads, from {eye:?}"
            );
            dots
        });
        assert!(pictures[0] == pictures[1] && pictures[0] == pictures[2]);
    }
}

#[test]
fn every_set_of_vector_instructions_projects_to_the_plain_paths_bits() {
    let parts = parts(DENSE);
    let Geometry::Mesh(mesh) = &parts.list[0].geometry else { panic!("a surface is a mesh") };
    for projection in [Projection::Perspective, Projection::Cabinet] {
        let request = request(&parts, Vec3::new(3.2, 0.4, 2.0), projection, Style::Auto);
        let to_clip = request
            .world_to_clip()
            .after(&parts.list[0].to_world)
            .after(&mesh.positions.to_local());
        let volume = ClipVolume::of(&request, 0.0);
        let planes = volume.all_planes();
        for level in [Level::baseline(), Level::new()] {
            let batches = BatchProjector {
                to_clip,
                projector: &request.projector,
                volume: &volume,
                planes,
                level,
            };
            let mut outside_and_inside = [0, 0];
            batches.for_each(&mesh.positions, 3..mesh.positions.len(), |vertex, outcode, seen| {
                let plain = to_clip.apply(mesh.vertex(vertex as u32));
                assert_eq!(
                    (outcode, seen),
                    (volume.outcode(plain, planes), request.projector.divide(plain))
                );
                outside_and_inside[usize::from(outcode.is_empty())] += 1;
            });
            assert!(outside_and_inside.iter().all(|count| *count > 1000));
            assert_eq!(outside_and_inside.iter().sum::<usize>(), mesh.positions.len() - 3);
        }
    }
}

#[test]
fn what_the_coarse_depth_drops_is_hidden_at_every_dot() {
    drops_only_what_is_hidden(DENSE);
    drops_only_what_is_hidden(&DENSE.replace("220", "27").replace("120", "14"));
}

fn drops_only_what_is_hidden(world: &str) {
    let parts = parts(world);
    let Geometry::Mesh(mesh) = &parts.list[0].geometry else { panic!("a surface is a mesh") };
    let request =
        request(&parts, Vec3::new(2.0, 6.0, 11.0), Projection::Perspective, Style::Hidden);
    let mut renderer = Renderer::default();
    renderer.render(&request);
    let (projector, depth) = (&request.projector, &renderer.depth.merged);
    let coarse_depth = CoarseDepth::new(projector, depth);
    let to_clip = Plan::new(&request).meshes[0].offset_to_clip();
    let mut dropped = 0;
    for triangle in 0..mesh.faces.len() {
        let [from, to, _] = mesh.corners(triangle).map(|corner| to_clip.apply(corner));
        if coarse_depth.hides_segment(projector, [from, to].map(|end| projector.divide(end))) {
            dropped += 1;
            let places =
                (0..=20).map(|step| projector.divide(from.towards(to, f64::from(step) / 20.0)));
            assert!(places.into_iter().all(|place| depth.hides(projector, place.into())));
        }
    }
    assert!(dropped * 4 > mesh.faces.len());
}

#[test]
fn a_moving_frame_draws_fewer_triangles_over_nearly_the_same_dots() {
    let parts = parts(&DENSE.replace("220", "700").replace("120", "300"));
    let Geometry::Mesh(mesh) = &parts.list[0].geometry else { panic!("a surface is a mesh") };
    mesh.prepare_for_motion();
    let exact = request(&parts, Vec3::new(2.0, 3.0, 12.0), Projection::Perspective, Style::Auto);
    let requests = [exact, RenderRequest { quality: Quality::Moving, ..exact }];
    let [exact, moving] = requests.each_ref().map(Plan::new);
    assert!(moving.is_rough && !exact.is_rough);
    assert!(triangles_in(&moving.face_jobs) * 10 < triangles_in(&exact.face_jobs));
    let [exact, moving] = requests.map(|request| {
        let mut renderer = Renderer::default();
        renderer.render(&request);
        renderer
    });
    let covers = |renderer: &Renderer, index: usize| renderer.depth.merged.facet(index).is_some();
    let differing = (0..160 * 96).filter(|index| covers(&exact, *index) != covers(&moving, *index));
    assert!(differing.count() * 20 < exact.outlined.covered.len());
}

#[test]
fn short_edges_are_passed_over_and_the_picture_is_the_same() {
    let parts = parts(&DENSE.replace("220", "500").replace("120", "250").replace("red", ""));
    for style in [Style::Wire, Style::Hidden] {
        for eye in [[2.0, 7.0, 16.0], [9.0, 1.0, 5.0]] {
            let tuned = request(&parts, eye.into(), Projection::Perspective, style);
            let plan = Plan::new(&tuned);
            let plain = RenderRequest { keeps_strokes: true, ..tuned };
            let suit = |request| short_edges::ShortEdges::suit(request, &plan.meshes[0], 250_000);
            assert!(suit(&tuned) && !suit(&plain));
            assert!(dots(&tuned) == dots(&plain), "{style:?} from {eye:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_clipped_line_is_the_visible_part_of_the_original(from in position(60.0), to in position(60.0)) {
        let projector = Projector::new(&LENS, VIEWPORT, 10.0, 0.0);
        let ends = [from, to].map(|end| projector.to_clip.apply(Point::new(end)));
        let share_of = |end: ClipVertex| (end.position - ends[0]).dot(&(ends[1] - ends[0])) / (ends[1] - ends[0]).norm_squared();
        let kept = clipped(&projector, [from, to]).map(|kept| kept.map(share_of));
        for share in (0..=200).map(|step| f64::from(step) / 200.0) {
            let at = from.lerp(&to, share);
            // With F = 20, the frame's sides are at x = ±2z and y = ±z.
            let clearance = (at.z - 1.0).min(50.0 - at.z).min(2.0 * at.z - at.x.abs()).min(at.z - at.y.abs());
            let is_kept = kept.is_some_and(|[first, last]| (first - 1e-12..=last + 1e-12).contains(&share));
            prop_assert!(clearance.abs() < 1e-6 || is_kept == (clearance > 0.0));
        }
    }

    #[test]
    fn every_set_of_vector_instructions_finds_the_plain_paths_dots_in_a_triangle(
        corners in prop::array::uniform3((0..64u8, 0..16u8)), row in 0..4usize,
    ) {
        // The corners are in quarters of a dot, so that sides often pass through centres.
        let corners = corners.map(|(x, y)| RasterPoint { x: f32::from(x) / 4.0, y: f32::from(y) / 4.0, nearness: 1.0 });
        let y = row as f32 + 0.5;
        let is_inside = |lane: usize| weights(&corners, (5 + lane) as f32 + 0.5, y).iter().all(|area| *area >= 0.0);
        let plain: u32 = (0..LANES).map(|lane| u32::from(is_inside(lane)) << lane).sum();
        for level in [Level::baseline(), Level::new()] {
            prop_assert_eq!(dispatch!(level, simd => centres_inside(simd, &corners, 5, y)), plain);
        }
    }

    #[test]
    fn the_picture_does_not_depend_on_the_order_of_drawing(
        (statements, shuffled) in statements().prop_flat_map(|all| (Just(all.clone()), Just(all).prop_shuffle())),
        style in prop::sample::select(&[Style::Wire, Style::Hidden][..]),
    ) {
        let [first, second] = [statements, shuffled].map(|statements| {
            dots(&request(&parts(&statements.join("\n")), Vec3::new(4.0, 5.0, 13.0), Projection::Perspective, style))
        });
        prop_assert!(first == second);
    }

    #[test]
    fn a_box_shows_just_the_edges_of_its_faces_that_face_the_eye(
        from in direction(), projection in projections(), exponent in -9..9,
    ) {
        let half = 2f64.powi(exponent * 3);
        let eye = from * 7.0;
        let solid = parts(&format!("box 0 0 0 {0} {0} {0}", 2.0 * half));
        let seen = request(&solid, eye * half, projection, Style::Hidden);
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
        let expected = dots(&request(&parts(&edges), eye * half, projection, Style::Wire));
        let pairs = || dots(&seen).into_iter().zip(&expected).map(|(found, expected)| (found.mark.is_solid(), expected.mark.is_solid()));
        prop_assert_eq!(pairs().filter(|pair| *pair == (false, true)).count(), 0, "broken edges");
        prop_assert_eq!(pairs().filter(|pair| *pair == (true, false)).count(), 0, "show-through");
    }

    #[test]
    fn picking_inverts_the_projection(from in direction(), projection in projections(), at in position(1.0)) {
        prop_assume!(from.z.abs() > 0.7);
        let wall = parts("face -90 -90 0  90 -90 0  90 90 0  -90 90 0");
        let request = request(&wall, from * 8.0, projection, Style::Hidden);
        let on_frame = |world| request.projector.divide(request.world_to_clip().apply(world));
        let aim = on_frame(Point::new(Vec3::new(at.x, at.y, 0.0)));
        let picked = pick(&request, PickArea { corner: [aim.x as usize, aim.y as usize], size: [1, 1] }).unwrap().position;
        prop_assert!(picked.z.abs() < 1e-3);
        let seen = on_frame(picked);
        prop_assert!((seen.x - aim.x.floor() - 0.5).hypot(seen.y - aim.y.floor() - 0.5) < 1e-3);
    }
}

/// Generates statements on a coarse lattice, so that things often coincide and ties must be
/// settled.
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
