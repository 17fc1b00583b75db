//! Scenes of many solids, which the core draws in less detail or leaves out where they are hidden.

use super::*;

/// Returns solids in a shallow slab, from far under a dot to several dots wide as [`request`] sees
/// them.
fn many_solids(count: usize) -> Parts {
    let statement = |number: usize| {
        let spread = |step: f64| (number as f64 * step).fract() - 0.5;
        let [x, y, z] = [150.0 * spread(0.754_877), 90.0 * spread(0.569_840), 20.0 * spread(0.371)];
        let radius = if number.is_multiple_of(7) {
            2.0 + 2.0 * spread(0.41)
        } else {
            0.3 + 0.5 * spread(0.41)
        };
        match number % 3 {
            0 => format!("sphere {x} {y} {z} {radius} red\n"),
            1 => format!("object b{number}; box {x} {y} {z} {radius} {radius} {radius} red; end\n"),
            _ => {
                format!("cylinder {x} {y} {z} {} {y} {z} {} red\n", x + 3.0 * radius, radius / 2.0)
            }
        }
    };
    parts(&(0..count).map(statement).collect::<String>())
}

/// Returns how many of the dots that are lit in one frame have none that is lit within a dot in the
/// other.
fn strays(frame: &[Dot], other: &[Dot], viewport: Viewport) -> usize {
    let is_lit = |dots: &[Dot], index: usize| dots[index].mark != Mark::Empty;
    let is_matched = |index: &usize| viewport.around(*index, 1).any(|dot| is_lit(other, dot.index));
    (0..frame.len()).filter(|index| is_lit(frame, *index) && !is_matched(index)).count()
}

#[test]
fn very_many_solids_are_drawn_to_within_a_dot_with_few_triangles() {
    let parts = many_solids(2400);
    let nothing = Parts::default();
    for projection in [Projection::Perspective, Projection::Orthographic] {
        for style in [Style::Wire, Style::Hidden, Style::Auto] {
            let tuned = request(&parts, Vec3::new(10.0, 20.0, 170.0), projection, style);
            // Guides are in no hierarchy, so each is drawn whole.
            let plain = RenderRequest { scene: &nothing, guides: &parts.list, ..tuned };
            let [plain_plan, tuned_plan] = [&plain, &tuned].map(Plan::new);
            let triangles =
                |plan: &Plan| plan.meshes.iter().map(|it| it.mesh.faces.len()).sum::<usize>();
            assert!(triangles(&tuned_plan) * 10 < triangles(&plain_plan));
            assert!(!tuned_plan.is_rough);

            let viewport = tuned.projector.viewport;
            let [plain, tuned] = [&plain, &tuned].map(dots);
            assert!(tuned.iter().all(|dot| dot.mark == Mark::Empty || dot.paint == RED));
            assert!(plain.iter().filter(|dot| dot.mark != Mark::Empty).count() > 3000);
            // An outline is found on the frame, and a dot's difference can keep or drop a bit of it.
            let allowed = if style == Style::Auto { 2 } else { 0 };
            let found = strays(&plain, &tuned, viewport) + strays(&tuned, &plain, viewport);
            assert!(found <= allowed, "{found} in {projection:?}, {style:?}");
        }
    }
}

#[test]
fn faces_that_lie_one_behind_another_take_no_more_memory() {
    // The sheets go from far to near, so that each is the nearest when it is drawn.
    let sheet = |number: usize| {
        format!("object s{number}; surface u -3 3 30 v -3 3 30 u v {number}/100; end\n")
    };
    let [stack, front] =
        [0..200, 199..200].map(|numbers| parts(&numbers.map(sheet).collect::<String>()));
    let [stack, front] = [&stack, &front].map(|parts| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let seen = request(parts, Vec3::z() * 12.0, Projection::Orthographic, Style::Outline);
        let mut plan = Plan::new(&seen);
        plan.face_jobs.sort_by_key(|job| job.mesh);
        let mut layers = Layers::default();
        pool.install(|| _ = faces::fill(&seen, &plan, &mut layers, &mut Default::default()));
        layers.merged
    });
    assert!(front.facets().len() * 200 > 300_000 && stack.facets().len() < 70_000);
    let corners =
        |depth: &DepthBuffer, index| depth.facet(index).map(|it| it.corners.map(|at| [at.x, at.y]));
    assert!((0..160 * 96).all(|index| corners(&stack, index) == corners(&front, index)));
}

/// Returns spheres that overlap, about forty dots wide as [`request`] sees them from 12 units away.
fn heap_of_spheres(count: usize) -> Parts {
    let sphere = |number: usize| {
        let [x, y, z] =
            [0.754_877, 0.569_840, 0.371].map(|step| 3.0 * (number as f64 * step).fract() - 1.5);
        format!("sphere {x} {y} {z} 2 red\n")
    };
    parts(&String::from_iter((0..count).map(sphere)))
}

#[test]
fn a_round_solid_shows_its_near_side_mirrored_or_not_and_its_far_side_from_within() {
    let nearest_depth = |world: &str, eye: Vec3, projection| {
        let parts = parts(world);
        let request = request(&parts, eye, projection, Style::Hidden);
        let mut renderer = Renderer::default();
        renderer.render(&request);
        let nearness = renderer.depth.merged.nearness[48 * 160 + 80].into();
        request.projector.unproject(ScreenPoint { x: 80.5, y: 48.5, nearness }).z
    };
    for solid in [
        "sphere 0 0 0 2",
        "cylinder 0 0 -2  0 0 2  1",
        "cylinder 0 -3 0  0 3 0  2",
        "cone 0 0 2  0 0 -2  1",
    ] {
        for world in [solid.into(), format!("object a; {solid}; scale -1 1 1; end")] {
            for projection in [Projection::Perspective, Projection::Orthographic] {
                let depth = nearest_depth(&world, Vec3::z() * 9.0, projection);
                assert!((depth - 7.0).abs() < 0.05, "{depth} for {world}");
            }
            let depth = nearest_depth(&world, Vec3::z() * 0.5, Projection::Perspective);
            assert!((depth - 2.5).abs() < 0.1, "{depth} within {world}");
        }
    }
}

#[test]
fn faces_many_deep_have_the_depth_of_each_alone() {
    let parts = heap_of_spheres(150);
    let request =
        request(&parts, Vec3::new(2.0, 3.0, 11.0), Projection::Perspective, Style::Hidden);
    let volume = ClipVolume::new(&request.projector, GUARD_BAND);
    let mut expected = vec![f32::NEG_INFINITY; 160 * 96];
    for placed in &Plan::new(&request).meshes {
        let mut alone = DepthBuffer::default();
        alone.reset(&request.projector.viewport);
        Filler::new(&request, &volume, placed).fill_plain(&mut alone, 0..placed.mesh.faces.len());
        expected.iter_mut().zip(alone.nearness).for_each(|(own, it)| *own = own.max(it));
    }
    let mut renderer = Renderer::default();
    renderer.render(&request);
    assert!(renderer.depth.merged.nearness == expected);
}

#[test]
fn among_very_many_solids_the_hidden_have_no_lines_and_the_picture_holds_to_a_dot() {
    let parts = heap_of_spheres(2000);
    let tuned = request(&parts, Vec3::new(2.0, 3.0, 11.0), Projection::Perspective, Style::Hidden);
    let mut renderer = Renderer::default();
    renderer.render(&tuned);
    let unseen = unseen::UnseenMeshes::of(&tuned, &renderer.depth.merged);
    assert!(Plan::new(&tuned).meshes.iter().filter(|it| unseen.has(it)).count() > 1500);

    let nothing = Parts::default();
    let plain = dots(&RenderRequest { scene: &nothing, guides: &parts.list, ..tuned });
    let differing = dots(&tuned)
        .iter()
        .zip(&plain)
        .filter(|(a, b)| a.mark.is_solid() != b.mark.is_solid())
        .count();
    assert!(differing * 100 < plain.iter().filter(|dot| dot.mark.is_solid()).count());
}

#[test]
fn specks_hide_the_lines_behind_them_and_are_cut_by_a_section() {
    let sphere = |number: usize| format!("sphere {} {} 0 0.6 red\n", number % 60, number / 60);
    let wall: String = (0..3600).map(sphere).collect();
    let parts = parts(&(wall + "line 10 30 -9  50 30 -9 blue"));
    let mut seen =
        request(&parts, Vec3::new(0.0, 0.0, 200.0), Projection::Orthographic, Style::Auto);
    seen.finish = Finish::Cells;
    let lines = |request: &RenderRequest| {
        dots(request).iter().filter(|dot| matches!(dot.mark, Mark::Line(_))).count()
    };
    assert_eq!(lines(&seen), 0);
    let cut = RenderRequest { section: Some(Cut { normal: Vec3::x(), limit: 30.0 }), ..seen };
    let surface =
        Renderer::default().render(&cut).samples().iter().filter(|it| it.is_in_scene()).count();
    let whole =
        Renderer::default().render(&seen).samples().iter().filter(|it| it.is_in_scene()).count();
    assert!((surface as f64 / whole as f64 - 31.0 / 60.0).abs() < 0.03);
    let behind =
        request(&parts, Vec3::new(0.0, 0.0, -200.0), Projection::Orthographic, Style::Auto);
    // The line is 40 units long, and 96 dots span 400·tan 20° units.
    assert!((26..=28).contains(&lines(&RenderRequest { finish: Finish::Cells, ..behind })));
}

#[test]
fn a_moving_frame_of_very_many_solids_covers_nearly_the_same_dots() {
    let parts = many_solids(9000);
    let exact =
        request(&parts, Vec3::new(10.0, 20.0, 115.0), Projection::Perspective, Style::Hidden);
    let moving = RenderRequest { quality: Quality::Moving, ..exact };
    let plan = Plan::new(&moving);
    assert!(plan.is_rough && plan.meshes.len() < Plan::new(&exact).meshes.len());
    let viewport = exact.projector.viewport;
    let [exact, moving] = [&exact, &moving].map(dots);
    assert!(strays(&exact, &moving, viewport) + strays(&moving, &exact, viewport) < 100);
}
