//! `--let`, `--where`, tensors and the colour map's options.

use crate::levels::ball;
use crate::run::*;
use crate::vtk_samples::{array, image, piece, unstructured};
use std::collections::BTreeSet;

const BLOCK: &str = "volume x 0 4 4 y 0 2 2 z 0 1 1 x y z \"T\" 10*x \"U\" x 2*y 2";
const TREES: &str = "x y z classification\n0 0 0 2\n1 0 0 2\n2 1 5 5\n3 1 6 6\n4 0 nan 2\n";

fn range(arguments: &str, input: &str) -> [f64; 2] {
    let field = &info(arguments, input)["shown"]["field"];
    ["min", "max"].map(|end| field[end].as_f64().unwrap())
}

#[test]
fn a_cell_is_kept_if_the_condition_holds_at_all_its_nodes() {
    let found = info("--where T>15", BLOCK);
    // What is left is two cells by two by one, and has a skin where it was cut.
    let kept = ["cells", "volume", "area"].map(|name| found["shown"][name].as_f64().unwrap());
    assert_eq!(kept, [4.0, 4.0, 16.0]);
    assert_eq!((&found["cells"], field_range(&found, "T")), (&8.into(), [0.0, 40.0]));
    assert_eq!(range("--where T>15", BLOCK), [20.0, 40.0]);
    for (condition, cells) in
        [("U:y<=2", 4), ("(x>=3)or(x<=1)", 4), ("not(T>10)and(y>=1)", 1), ("\"T\"!=20", 4)]
    {
        assert_eq!(
            shown(&format!("--where {condition}"), BLOCK, "cells"),
            f64::from(cells),
            "{condition}"
        );
    }
    let cells = image([4, 1, 1], 1.0, [&[], &[("c", &|at| vec![at[0]])]]);
    assert_eq!(shown("--where c>0", &cells, "cells"), 2.0);
    assert_eq!(shown("--where (c>0)and(x<1.5)", &cells, "cells"), 1.0);
}

#[test]
fn clouds_meshes_and_lines_are_selected_too() {
    assert_eq!(shown("--where classification==ground", TREES, "points"), 2.0);
    assert_eq!(shown("--where classification!=High_Vegetation", TREES, "points"), 3.0);
    assert_eq!(
        shown(
            "--where kind==oak",
            "x,y,z,kind\n0,0,0,oak\n1,0,1,elm\n2,1,0,oak\n3,1,1,elm\n4,0,0,oak\n",
            "points"
        ),
        3.0
    );
    assert_eq!(shown("--where y>0", CUBE, "area"), 4.0);
    assert_eq!(shown("--where x<=2", "curve t 0 5 5 t 0 0", "length"), 2.0);
    let points = [[0.0; 3], [1.0, 0.0, 0.0], [2.0, 1.0, 0.0], [3.0, 0.0, 1.0]];
    assert_eq!(shown("--where x>0.5", unstructured(&piece(&points, 2, 4, "")), "points"), 3.0);
}

#[test]
fn a_selection_keeps_the_outline_of_the_whole_and_says_when_it_is_empty() {
    let plain = "--style outline --color-by depth";
    let whole = extent(&dots(&print(plain, BLOCK)));
    for condition in ["T>25", "T>99"] {
        let found = extent(&dots(&print(&format!("{plain} --where {condition}"), BLOCK)));
        assert!((0..2).all(|end| (found[end] - whole[end]).abs() <= 3), "{found:?} for {whole:?}");
    }
    let result = run("--where T>99", BLOCK);
    assert!(result.errors.contains("where T>99 leaves nothing"));
    assert!(result.printed().contains("leaves nothing"));
}

#[test]
fn a_new_field_may_use_coordinates_components_and_earlier_ones() {
    assert_eq!(range("--let a=U:x*2+y --let b=a-T --field b", BLOCK), [-32.0, 2.0]);
    assert_eq!(range("--let s=U --field s", BLOCK), [2.0, 6.0]);
    assert_eq!(range("--let T=T-273", BLOCK), [-273.0, -233.0]);
    assert_eq!(range("--let d=hypot(x,y) --field d", "point 3 4 0; point 0 1 0"), [1.0, 5.0]);
    assert_eq!(range("--let a=1 --field a --keys :let=a=x<Enter>", CUBE), [-1.0, 1.0]);
    // With a field on cells, the result is on the cells, and a coordinate is their middle's.
    let cells = image([4, 1, 1], 1.0, [&[], &[("c", &|_| vec![10.0])]]);
    assert_eq!(range("--let d=c+x --field d", &cells), [8.5, 11.5]);
    assert_eq!(shown("--let hot=T>15 --where hot", BLOCK, "cells"), 4.0);
    assert_eq!(info("--let a=x", BLOCK)["fields"].as_array().unwrap().len(), 2);
}

#[test]
fn a_bad_expression_names_the_place_or_the_nearest_name() {
    let result = run("--where T=>3", BLOCK);
    assert!(
        result.status == Some(2) && result.errors.contains("`=>3` at column 2"),
        "{}",
        result.errors
    );
    run("--where TT>3", BLOCK).refused(&["no field `TT`", "did you mean `T`"]);
    run("--where classification==gruond", TREES).refused(&["did you mean `ground`"]);
    run("--let a=b --let b=1", BLOCK).refused(&["no field `b`"]);
    run("--where U:w>3", BLOCK).refused(&["`U` has 3 components"]);
}

#[test]
fn a_saved_view_keeps_the_filters_and_warns_of_those_that_do_not_fit() {
    let files = folder(&[("a.world", BLOCK.as_bytes()), ("b.vti", ball().as_bytes())]);
    let filters = "--let a=T*2 --where x>=1 --iso a=50 --warp U=0.1 --arrows U";
    let saved =
        run_in(files.path(), &format!("a.world --print {filters} --save-view v"), "").printed();
    assert_eq!(run_in(files.path(), "a.world --print --load-view v", "").printed(), saved);
    std::fs::write(files.path().join("v"), "wirefly view 1\nwhere x >= 0\niso 300\narrows U\n")
        .unwrap();
    let found = run_in(files.path(), "b.vti --json --load-view v", "").json();
    assert_eq!(
        (&found["shown"]["cells"], found["warnings"].as_array().unwrap().len()),
        (&6912.into(), 2)
    );
}

#[test]
#[cfg(unix)]
fn an_ampersand_opens_the_prompt_and_a_misfit_changes_nothing() {
    let pty = crate::pty::Pty::viewing(&format!("echo '{BLOCK}' | wirefly --color never"));
    pty.send("&");
    pty.wait_for(":where");
    pty.send("T > 15\r");
    let selected = pty.wait_for_frame("--keys &T<Space>><Space>15<Enter>", BLOCK);
    pty.send(":iso 99\r");
    pty.wait("the error", |screen| {
        screen.contains("from 0 to 40") && screen.starts_with(&selected)
    });
}

/// The principal values are from `numpy.linalg.eigvalsh`.
#[test]
fn a_tensor_has_the_same_components_in_every_order() {
    let tensors = [
        ("NumberOfComponents='6'", &[50, -20, 10, 30, -10, 20][..]),
        ("NumberOfComponents='9'", &[50, 30, 20, 30, -20, -10, 20, -10, 10]),
        (
            "NumberOfComponents='6' ComponentName0='XX' ComponentName1='XY' ComponentName2='XZ' \
             ComponentName3='YY' ComponentName4='YZ' ComponentName5='ZZ'",
            &[50, 30, 20, -20, -10, 10],
        ),
    ];
    let expected = [
        ("", 88.881944),
        (":mises", 88.881944),
        (":p1", 65.526852),
        (":p2", 11.530828),
        (":p3", -37.05768),
        (":xx", 50.0),
        (":yy", -20.0),
        (":zz", 10.0),
        (":xy", 30.0),
        (":yz", -10.0),
        (":xz", 20.0),
    ];
    for (attributes, numbers) in tensors {
        let data =
            format!("<CellData>{}</CellData>", array(&format!("Name='S' {attributes}"), numbers));
        let file = unstructured(&piece(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], 5, 3, &data));
        for (component, value) in expected {
            assert_within(range(&format!("--field S{component}"), &file)[0], value, 1e-7);
        }
        assert!(print("--field S", &file).contains("S:mises"));
    }
}

#[test]
fn bands_are_so_many_colours_and_a_diverging_map_is_centred() {
    let line = "x y z f\n".to_string()
        + &String::from_iter((0..200).map(|it| format!("{it} {} 0 {}\n", it % 9 * 9, it - 50)));
    let frame = print("--field f --bands 4 --color truecolor --fill dots", &line);
    let colors = colored_cells(&frame).into_iter().filter(|(text, _)| !text.is_ascii());
    assert_eq!(BTreeSet::from_iter(colors.map(|(_, color)| format!("{color:?}"))).len(), 4);
    let legend = |options: &str| {
        print(&format!("--field f {options}"), &line).lines().last().unwrap().to_string()
    };
    assert!(legend("--colormap coolwarm").contains("-149") && legend("").contains("-50"));
}
