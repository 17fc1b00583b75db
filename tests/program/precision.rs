//! Small things that lie far from the origin, or from one another.

use crate::run::*;

const FAR: f64 = 5_000_000.1;

/// The dots of a frame from close beside `x` on the x axis.
fn close_to(x: f64, input: &str) -> Dots {
    let eye = x + 0.31;
    dots(&print(&format!("--eye {eye},0.23,0.47 --look-at {x},0,0 --up y --far 5"), input))
}

/// Checks that a thing looks at `FAR` as it does alone at the origin. `scene` makes the input from
/// the x of the thing, and from whether to add a neighbour at x = 20.
#[track_caller]
fn assert_true_to_shape(scene: impl Fn(f64, bool) -> String) {
    let expected = close_to(0.0, &scene(0.0, false));
    let found = close_to(FAR, &scene(FAR, true));
    assert!(expected.len() >= 8);
    let differing = expected.symmetric_difference(&found).count();
    assert!(differing * 50 <= expected.len(), "{differing} of {} dots differ", expected.len());
}

/// The corners of a cube of side 0.2 around `x`, each as a line that begins with `keyword`.
fn corners(keyword: &str, x: f64) -> String {
    let side = |bits: u8, bit: u8| if bits & bit == 0 { -0.1 } else { 0.1 };
    let corner =
        |bits| format!("{keyword}{} {} {}\n", x + side(bits, 1), side(bits, 2), side(bits, 4));
    (0..8).map(corner).collect()
}

fn obj_cube(x: f64) -> String {
    let faces = "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
    corners("v ", x) + faces
}

fn only_if(is_wanted: bool, text: impl Into<String>) -> String {
    if is_wanted { text.into() } else { String::new() }
}

#[test]
fn a_small_box_far_from_the_first_keeps_its_shape() {
    assert_true_to_shape(|x, crowded| {
        only_if(crowded, "box 20 0 0 1 1 1\n") + &format!("box {x} 0 0 0.2 0.2 0.2")
    });
}

#[test]
fn so_does_one_that_a_huge_face_reaches_past() {
    let ground = "face 0 -9 -9  9e6 -9 -9  9e6 -9 9\n";
    assert_true_to_shape(|x, crowded| {
        let others = format!("{ground}box 20 0 0 1 1 1; box 22 0 0 1 1 1\n");
        format!("style outline\n{}box {x} 0 0 0.2 0.2 0.2", only_if(crowded, others))
    });
}

#[test]
fn so_do_an_objs_faces_and_lines_in_groups_or_not() {
    for between in ["g far\n", ""] {
        assert_true_to_shape(|x, crowded| {
            only_if(crowded, obj_cube(20.0).repeat(9)) + between + &obj_cube(x)
        });
    }
    assert_true_to_shape(|x, crowded| {
        only_if(crowded, obj_cube(20.0).repeat(9))
            + &corners("v ", x)
            + "l -8 -7 -5 -6 -2 -1 -3 -4\n"
    });
}

#[test]
fn so_does_a_clump_of_points() {
    assert_true_to_shape(|x, crowded| {
        only_if(crowded, corners("", 20.0).repeat(3)) + &corners("", x)
    });
}

/// A large mesh takes over its reader's vertices, unless that would cost it something.
#[test]
fn a_large_mesh_keeps_its_exact_bounds_and_its_far_detail() {
    const SIDE: u32 = 200;
    let vertex = |index: u32| format!("v {}.1 {}.1 0\n", index % SIDE, index / SIDE);
    let square =
        |first: u32| format!("f {first} {} {} {}\n", first + 1, first + 1 + SIDE, first + SIDE);
    let mut plate: String = (0..SIDE * SIDE).map(vertex).collect();
    plate.extend((1..SIDE * (SIDE - 1)).filter(|first| first % SIDE != 0).map(square));
    for unused in ["", "v 900 900 900\n"] {
        let found = info("", format!("{plate}{unused}"));
        assert_eq!(vector(&found["bounds"]["max"]), [199.1, 199.1, 0.0]);
    }
    let speck = |x: &str| format!("v {x}.1 0 0\nv {x}.2 0 0\nv {x}.2 0.1 0\nf -1 -2 -3\n");
    let close_to = |x: &str| format!("--eye {x}.15,0.05,0.3 --look-at {x}.15,0.05,0 --style wire");
    let alone = dots(&print(&close_to("0"), speck("0")));
    let far = dots(&print(&close_to("5000000"), plate + &speck("5000000")));
    assert!(alone.len() > 50 && alone.symmetric_difference(&far).count() < 10);
}
