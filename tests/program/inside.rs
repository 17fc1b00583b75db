//! The first view of a simulation's result, with no flags.

use crate::levels::{ball, radius};
use crate::run::*;
use crate::vtk_samples::image;

fn blob(height: f64) -> String {
    let value = |at: [f64; 3]| vec![300.0 + height * (-6.0 * radius(at)[0].powi(2)).exp()];
    image([12; 3], 1.0 / 6.0, [&[("T", &value), ("h", &|at| vec![at[2]])], &[]])
}

fn opens_on(options: &str, input: &str) -> &'static str {
    let view = view_of(&info(options, input));
    ["--iso", "--streamlines", "--section"]
        .into_iter()
        .find(|it| view.contains(it))
        .unwrap_or("skin")
}

#[test]
fn a_skin_that_says_nothing_gives_way_to_what_says_most() {
    assert_eq!(opens_on("", &blob(50.0)), "--iso");
    let material = |at: [f64; 3]| vec![(3.0 - 4.0 * radius(at)[0]).floor().max(0.0)];
    assert_eq!(
        opens_on("", &image([12; 3], 1.0 / 6.0, [&[], &[("material", &material)]])),
        "--section"
    );
    let stirred = |[x, y, _]: [f64; 3]| vec![-y * (1.0 - x * x), x * (1.0 - y * y), 0.0];
    let tank =
        |cells| image(cells, 0.25, [&[("p", &|at| vec![at[2] + at[0]]), ("U", &stirred)], &[]]);
    assert_eq!(opens_on("", &tank([8; 3])), "--streamlines");
    assert_eq!(opens_on("", &tank([8, 8, 1])), "skin");
    assert_eq!(opens_on("", &ball()), "skin");
}

#[test]
fn a_key_or_an_option_gives_the_skin_and_this_view_gives_the_same_again() {
    for options in [
        "--keys I",
        "--skin",
        "--iso off",
        "--field T",
        "--style wire",
        "--keys n",
        "--keys :iso=off<Enter>",
    ] {
        assert_eq!(opens_on(options, &blob(50.0)), "skin", "{options}");
    }
    assert_eq!(
        ["--keys nn", "--keys /"].map(|keys| opens_on(keys, &blob(50.0))),
        ["--iso", "--section"]
    );
    for options in ["", "--keys I", "--keys )"] {
        let view = view_of(&info(options, blob(50.0)));
        assert_eq!(print(&view, blob(50.0)), print(options, blob(50.0)), "{view}");
    }
    let checked = info("--objects --check", blob(50.0));
    assert_eq!(
        (&checked["objects"][0]["triangles"], &checked["triangles"]),
        (&1728.into(), &1728.into())
    );
}

#[test]
#[cfg(unix)]
fn the_bar_says_that_the_inside_is_shown() {
    let files = folder(&[("blob.vti", blob(50.0).as_bytes())]);
    let pty = crate::pty::Pty::viewing(&format!("wirefly {}/blob.vti", files.path().display()));
    pty.wait("the inside", |screen| {
        screen.contains("inside: press I for the skin") && screen.contains("iso T=")
    });
    pty.send("I");
    pty.wait("the skin", |screen| !screen.contains("inside") && !screen.contains("iso T="));
}

#[test]
fn a_case_that_is_one_cell_thick_opens_face_on_and_shift_pans_it() {
    let slab = image([12, 8, 1], 1.0, [&[("T", &|at| vec![at[0]])], &[]]);
    let before = info("", &slab)["camera"].clone();
    assert_near(&before["forward"], [0.0, 0.0, -1.0]);
    let after = info("--keys <S-Right><S-Up><S-Up>", &slab)["camera"].clone();
    let moved = [0, 1, 2].map(|axis| vector(&after["eye"])[axis] - vector(&before["eye"])[axis]);
    assert_eq!(after["forward"], before["forward"]);
    assert!(
        moved[0] > 0.0 && (moved[1] - 2.0 * moved[0]).abs() < 1e-9 && moved[2] == 0.0,
        "{moved:?}"
    );
    #[cfg(unix)]
    {
        let pty = crate::pty::Pty::viewing("wirefly cube.world");
        pty.send("\x1b[1;2D");
        pty.wait_for_frame("--keys <S-Left>", CUBE);
    }
}

#[test]
fn a_field_that_shows_only_from_beneath_is_still_seen_from_above() {
    let on_the_floor =
        |[x, y, z]: [f64; 3]| vec![f64::from(z < -0.9 && x.abs().max(y.abs()) < 0.7)];
    let tank = image([8; 3], 0.25, [&[("water", &on_the_floor)], &[]]);
    assert!(vector(&info("", tank)["camera"]["forward"])[2] < 0.0);
}

#[test]
fn a_series_outgrows_the_range_of_an_early_step_and_its_filters_follow() {
    let [first, second, third] =
        [0.0, 0.001, 50.0].map(|height| blob(height).replace("Name='h'", "Name='id'"));
    let files = folder(&[
        ("1.vti", first.as_bytes()),
        ("2.vti", second.as_bytes()),
        ("3.vti", third.as_bytes()),
    ]);
    let json = |options: &str| run_in(files.path(), &format!(". --json {options}"), "").json();
    assert!(view_of(&json("--field T --keys ..")).contains(",350 "));
    assert!(view_of(&json("--keys ..")).contains("--iso T=3"));
    // A level that one step lacks is no error, since another may have it.
    assert!(json("--iso T=320")["warnings"][0].as_str().unwrap().contains("no level 320"));
    assert_eq!(json("--iso T=320 --keys ..")["shown"]["field"]["max"], 320.0);
}

#[test]
fn every_filter_shows_in_every_fill_and_export() {
    let world = "volume x -1 1 8 y -1 1 8 z -1 1 8 x y z \"T\" x*x+y*y+z \"U\" -y x 0.2";
    let files = folder(&[("a.world", world.as_bytes())]);
    let filters = [
        "",
        "--iso 0.5",
        "--where x<0",
        "--contours 5",
        "--arrows U",
        "--streamlines U",
        "--warp U",
    ];
    let outputs = [
        "--print --color 256 --fill cells",
        "--print --glyphs ascii",
        "--print --fill pixels --graphics sixel --size 30x10",
        "-o a.png --size 320x240",
        "-o a.svg --fill dots",
        "-o a.svg --size 320x240",
        "-o a.gif --size 160x120 --duration 0.1",
    ];
    for output in outputs {
        let picture = |filter: &str| {
            let printed = run_in(files.path(), &format!("a.world {filter} {output}"), "").printed();
            let path = output.strip_prefix("-o ").map(|rest| files.path().join(&rest[..5]));
            path.map_or(printed.into_bytes(), |path| std::fs::read(path).unwrap())
        };
        let distinct = std::collections::BTreeSet::from(filters.map(picture));
        assert_eq!(distinct.len(), filters.len(), "{output}");
    }
}

#[test]
fn the_demo_has_streamlines_and_an_isosurface() {
    let shown = &info("--demo flow", "")["shown"];
    assert!(["triangles", "segments"].iter().all(|name| shown[name].as_u64().unwrap() > 100));
}
