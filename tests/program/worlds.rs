//! The world language, and the worlds that ship with the program.

use crate::run::*;
use std::collections::BTreeSet;

#[test]
fn each_built_in_world_is_its_file_and_looks_as_it_did() {
    let mut count = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/worlds")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let frame = print(&format!("--demo {name}"), "");
        let world = std::fs::read_to_string(&path).unwrap();
        let options = world.lines().find_map(|line| line.split_once("opens it with: "));
        assert_eq!(frame, print(options.map_or("", |(_, options)| options), &world));
        insta::assert_snapshot!(name, frame);
        count += 1;
    }
    assert_eq!(count, 12);
    insta::assert_snapshot!("house in ascii", print("--demo house --glyphs ascii", ""));
    insta::assert_snapshot!("knot in blocks", print("--demo knot --glyphs blocks", ""));
}

#[test]
fn each_statement_draws_what_it_says() {
    let cases = [
        ("POINT 1,2,3 Red # a comment; point 9 9 9", [0, 0, 1], [1.0, 2.0, 3.0], [1.0, 2.0, 3.0]),
        (
            "line 0 0 0 1 0 0 1 1 0 #abc; loop 0 0 0 0 0 1 0 1 1 #a1b2c3",
            [0, 5, 0],
            [0.0; 3],
            [1.0; 3],
        ),
        ("box 1 2 3 2 4 6", [12, 0, 0], [0.0; 3], [2.0, 4.0, 6.0]),
        ("sphere 1 1 1 2", [528, 0, 0], [-1.0; 3], [3.0; 3]),
        ("torus 0 0 0 3 1", [576, 0, 0], [-4.0, -1.0, -4.0], [4.0, 1.0, 4.0]),
        ("cylinder 0 0 0 0 0 5 1", [92, 0, 0], [-1.0, -1.0, 0.0], [1.0, 1.0, 5.0]),
        ("cone 0 0 0 5 0 0 2", [46, 0, 0], [0.0, -2.0, -2.0], [5.0, 2.0, 2.0]),
        ("arrow 0 0 0 0 10 0", [0, 5, 0], [-0.7, 0.0, -0.7], [0.7, 10.0, 0.7]),
        ("up z; grid 4 1", [0, 10, 0], [-2.0, -2.0, 0.0], [2.0, 2.0, 0.0]),
        ("axes 2", [0, 3, 0], [0.0; 3], [2.0; 3]),
        (
            "curve θ 0 pi 2 cos(θ) (2 * sin(θ)) -θ^2/pi^2 tan",
            [0, 2, 0],
            [-1.0, 0.0, -1.0],
            [1.0, 2.0, 0.0],
        ),
        ("surface u -1 1 2 v 0 1 3 u v sqrt(u)", [6, 0, 0], [0.0; 3], [1.0; 3]),
        (
            "shape s; box 0 0 0 2 2 2; end; use s; object o; use s; translate 5 0 0; end",
            [24, 0, 0],
            [-1.0; 3],
            [6.0, 1.0, 1.0],
        ),
    ];
    for (world, expected, min, max) in cases {
        let found = info("", world);
        assert_eq!(counts(&found), expected, "{world}");
        assert_bounds(&found, min, max);
    }
}

#[test]
fn transforms_act_in_the_order_written_wherever_they_stand() {
    let cases = [
        ("rotate 90 z", [-2.0, 1.0, 3.0]),
        ("rotate 120 1 1 1", [3.0, 1.0, 2.0]),
        ("rotate 90 z through 1 0 0", [-1.0, 0.0, 3.0]),
        ("rotate 180 from 0 1 0 to 5 1 0", [1.0, 0.0, -3.0]),
        ("scale 2 about 1 1 1", [1.0, 3.0, 5.0]),
        ("scale 1 -1 2", [1.0, -2.0, 6.0]),
        ("translate 1 0 0; scale 2", [4.0, 4.0, 6.0]),
        ("scale 2; translate 1 0 0", [3.0, 4.0, 6.0]),
        ("matrix 1 1 0 10  0 1 0 20  0 0 -1 30", [13.0, 22.0, 27.0]),
        ("rotate 45*time z", [-2.0, 1.0, 3.0]),
    ];
    for (transform, expected) in cases {
        for world in [
            format!("object a; point 1 2 3; {transform}; end"),
            format!(
                "handedness left; object a; {transform}; object b; point 0 2 3; translate 1 0 0; end; end"
            ),
        ] {
            assert_bounds(&info("--time 2", world), expected, expected);
        }
    }
    assert_bounds(&info("--time 3", "sphere time 0 0 time"), [0.0, -3.0, -3.0], [6.0, 3.0, 3.0]);
}

#[test]
fn names_are_local_and_changes_act_where_they_stand() {
    let cars =
        "object a; object wheel; point 1 0 0; end; end; object b; object wheel; point 2 0 0; end;";
    for (rest, points) in [
        ("end", 2),
        ("delete wheel; end", 1),
        ("end; object a; end", 1),
        ("end; delete a", 1),
        ("end; point 0 0 0; clear; point 1 1 1; frame", 1),
    ] {
        assert_eq!(counts(&info("", format!("{cars}{rest}")))[2], points, "{rest}");
    }
    assert!(run("", "point 0 0 0; delete ghost").errors.contains("no object `ghost` to delete"));
}

#[test]
fn colour_lasts_to_the_end_of_its_block_and_reaches_into_shapes() {
    let world = "shape s; point 0 0 0; end; color red; object a; color blue; point 1 0 0; end; point 2 1 0; use s lime";
    assert_eq!(
        stated_colors(|options| run(options, world)),
        BTreeSet::from([[255, 0, 0], [0, 0, 255], [0, 255, 0]])
    );
}

#[test]
fn models_are_found_beside_the_file_that_names_them() {
    let files = folder(&[
        (
            "a/top.world",
            b"model \"b/inner.world\"; object o; model \"b/inner.world\"; translate 5 0 0; end",
        ),
        ("a/b/inner.world", b"model \"my part.obj\""),
        ("a/b/my part.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
        ("one.world", b"model \"two.world\""),
        ("two.world", b"\nmodel \"one.world\""),
    ]);
    assert_bounds(
        &run_in(files.path(), "a/top.world --json", "").json(),
        [0.0; 3],
        [6.0, 1.0, 0.0],
    );
    run_in(files.path(), "one.world", "").refused(&["two.world:2:", "includes itself"]);
    run_in(files.path(), "", "model \"a\"").refused(&["not a plain file"]);
}

#[test]
fn errors_name_the_line_the_cause_and_a_way_out() {
    let error = run("", "point 0 0 0\nlien 0 0 0 1 1 1\n").errors;
    assert_eq!(
        error,
        "wirefly: <stdin>:2: unknown statement `lien`\n    lien 0 0 0 1 1 1\n  hint: did you mean `line`?\n"
    );
    let cases = [
        ("lien 0 0 0 1 1 1", "`line`"),
        ("line 0 0 0 1 1", "a number is missing"),
        ("point 0 0 0 grene", "`green`"),
        ("line 0 0 0 1 1 1 grene", "`green`"),
        ("point 0 0 1/0", "not a finite number"),
        ("point 0 0 nan", "`nan`"),
        ("point 0 0 sine(1)", "`sin`"),
        ("translate 1 2 3", "`object NAME`"),
        ("object a\npoint 0 0 0", "never closed"),
        ("end", "no `object`"),
        ("shape wheel; end; use weel", "`wheel`"),
        ("point 0 0 0; up z", "before any drawing"),
        ("label 0 0 0 \"open", "never closed"),
        ("style wier", "`wire`"),
        ("camera eye 1 1 1 look 1 1 1", "no direction"),
        ("sphere 0 0 0 -1", "negative"),
        ("grid 1 0", "above zero"),
        ("object a; rotate 9 0 0 0; end", "no length"),
    ];
    for (world, phrase) in cases {
        run("", format!("# a comment\n\n{world}\n")).refused(&["<stdin>:3:", phrase]);
    }
    for empty in ["", "# nothing\n", "camera eye 1 1 1 look 0 0 0"] {
        run("", empty).refused(&["no geometry"]);
    }
    assert!(!run("", "point \x1b]0;title\x07 0 0").errors.contains(['\x1b', '\x07']));
}

#[test]
fn what_is_past_a_limit_is_refused_with_the_cause() {
    let doubling: String = (1..=60)
        .map(|level| format!("shape s{level}; use s{0}; use s{0}; end\n", level - 1))
        .collect();
    let chain: String =
        (1..=5000).map(|level| format!("shape s{level}; use s{}; end\n", level - 1)).collect();
    let cases = [
        ("surface u 0 1 1e6 v 0 1 1e6 u v time".into(), "20,000,000 steps"),
        ("grid 1e9 1e-9".into(), "in a grid"),
        (format!("shape s0; point 0 0 0; end\n{doubling}use s60"), "counting every copy"),
        (format!("shape s0; point 0 0 0; end\n{chain}"), "levels of nesting"),
        (format!("point {}1{} 0 0", "(".repeat(100_000), ")".repeat(100_000)), "levels of nesting"),
        (format!("point {}1 0 0", "-".repeat(100_000)), "levels of nesting"),
        ("object a\n".repeat(100_000), "levels of nesting"),
        (format!("point 0 0 0\n{}", "9".repeat(20 << 20)), "16 MiB on a line"),
    ];
    for (world, phrase) in cases {
        let refusal = run("", world);
        assert!(refusal.errors.len() < 400);
        refusal.refused(&["over the limit", phrase]);
    }
    assert!(
        run("", "object a; point 1 1 1; scale 1e29; scale 1e29; end")
            .errors
            .contains("beyond 1e30")
    );
    run("--max-memory 1", "line 0 0 0 1 1 1\n".repeat(50_000))
        .refused(&["1 MiB of geometry", "--max-memory"]);
}

#[test]
fn an_animation_is_held_to_the_limits_at_every_moment() {
    let growing = "surface u 0 1 2+300*time v 0 1 2+300*time u v 0\n";
    assert_eq!(counts(&info("--max-memory 1 --time 0.1", growing))[0], 2 * 32 * 32);
    let over_budget = ["<stdin>:1:", "over the limit of 1 MiB", "--max-memory"];
    run("--max-memory 1 --time 5", growing).refused(&over_budget);
    run("--max-memory 1 --time 5", "grid 1+1e5*time 1").refused(&over_budget);
    run("--time 50", growing).refused(&["<stdin>:1:", "20,000,000 steps"]);
    // Each is about 40 kB by then. Copies share that, and repeated statements do not.
    run("--max-memory 1 --time 0.1", growing.repeat(50)).refused(&over_budget[1..]);
    let copies = format!("shape s; {growing}end\n{}", "use s\n".repeat(50));
    assert_eq!(counts(&info("--max-memory 1 --time 0.1", copies))[0], 50 * 2 * 32 * 32);
}

/// This sample is as release 0.1.0 read it, and must never be edited.
#[test]
fn a_world_with_every_statement_of_the_first_version_opens() {
    let found = info("tests/samples/version-1.world", "");
    assert_eq!(counts(&found), [1 + 12 + 528 + 576 + 92 + 46 + 8 + 12, 1 + 3 + 5 + 6 + 3 + 8, 2]);
    assert_near(&found["camera"]["eye"], [0.0, 2.0, 9.0]);
}

/// This sample is as release 0.2.0 read it, and must never be edited.
#[test]
fn a_world_with_the_statements_of_release_0_2_opens() {
    let found = info("tests/samples/release-0.2.world --time 5", "");
    // Two triangles for each outer face of 2×3×1 cells.
    assert_eq!(counts(&found), [2 * 2 * (2 * 3 + 3 + 2), 0, 1]);
    assert_bounds(&found, [0.0, 0.0, -1.0], [2.0, 3.0, 1.0]);
    assert_eq!(field_range(&found, "heat"), [5.0, 28.0]);
}

/// This sample is as release 0.3.0 read it, and must never be edited.
#[test]
fn a_world_with_the_statements_of_release_0_3_opens() {
    let found = info("tests/samples/release-0.3.world --skin", "");
    // The box is 4 by 5 by 3 about (1, 1.5, 0.5), and a quarter turn swaps its x and z.
    assert_bounds(&found, [-0.5, -1.0, -1.5], [2.5, 4.0, 9.0]);
    assert_eq!(
        [field_range(&found, "heat"), field_range(&found, "flow")],
        [[0.0, 23.0], [1.0, 3.0]]
    );
    assert!(view_of(&found).contains("--mode orbit"));
}
