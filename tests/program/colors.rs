//! Which colour goes where: stated colours, heights and objects.

use crate::run::*;
use std::collections::BTreeSet;

/// The same point many times, at (x, x, x).
fn rows(count: usize, x: u32, color: &str) -> String {
    format!("{x} {x} {x} {color}\n").repeat(count)
}

#[test]
fn a_files_colour_range_does_not_depend_on_the_order_of_its_rows() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 300\nproperty float x\nproperty float y\n\
        property float z\nproperty ushort red\nproperty ushort green\nproperty ushort blue\nend_header\n";
    // 200 of 65,535 is 1 of 255, and 50,000 is 195.
    let words = [rows(250, 0, "200 0 0"), rows(50, 1, "50000 0 0")];
    let bytes = [rows(250, 0, "1 0 0"), rows(50, 1, "195 0 0")];
    let as_obj = |rows: &String| rows.lines().map(|row| format!("v {row}\n")).collect();
    let cases = [
        ("x y z red green blue\n", words.clone()),
        ("", words.clone()),
        (ply, words),
        ("x y z r g b\n", bytes.clone()),
        ("COFF 300 0 0\n", bytes.clone()),
        ("", bytes.each_ref().map(as_obj)),
    ];
    for (header, [dark, bright]) in cases {
        for text in [format!("{header}{dark}{bright}"), format!("{header}{bright}{dark}")] {
            let colors = stated_colors(|options| run(options, &text));
            assert_eq!(colors, BTreeSet::from([[1, 0, 0], [195, 0, 0]]), "{text:.60}");
        }
    }
}

#[test]
fn each_file_has_its_own_colour_range() {
    let files = folder(&[
        ("bytes.xyz", b"0 0 0 200 0 0\n"),
        ("words.xyz", b"1 1 1 0 65535 0\n"),
        ("both.world", b"model bytes.xyz; model words.xyz"),
    ]);
    for names in ["bytes.xyz words.xyz", "both.world"] {
        let colors =
            stated_colors(|options| run_in(files.path(), &format!("{names} {options}"), ""));
        assert_eq!(colors, BTreeSet::from([[200, 0, 0], [0, 255, 0]]), "{names}");
    }
}

#[test]
fn deleting_or_replacing_an_object_leaves_the_others_their_colours() {
    let object = |name: &str, x: i32| format!("object {name}; label {x} 0 0 {name}; end\n");
    let world = object("a", -2) + &object("b", -1) + &object("c", 1) + &object("d", 2);
    let colors = |world: &str| {
        colored_cells(&print(
            "--eye 0,0,9 --look-at 0,0,0 --color truecolor --color-by object",
            world,
        ))
    };
    let before = colors(&world);
    assert!((1..4).all(|place| before[..place].iter().all(|other| other.1 != before[place].1)));
    assert_eq!(colors(&format!("{world}delete a")), before[1..]);
    assert_eq!(colors(&format!("{world}delete a; delete b; {}", object("c", 1))), before[2..]);
}
