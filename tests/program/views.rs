//! Commands by `--keys`, saved views, and `view` and `shown` in the JSON.

use crate::result_samples::legacy;
use crate::run::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;
use std::path::Path;
use std::process::Command;

const COLOR: &str = "--color truecolor";

/// Step N is a solid of height N, whose field runs from 300 to 300 + 40 N.
fn job() -> tempfile::TempDir {
    let step = |number: u32| {
        format!(
            "object core; volume x 0 2 2 y 0 1 2 z 0 {number} 2 x y z \"temperature\" (300+40*z); end
            object wall; face 3 0 0 3 1 0 3 1 2 3 0 2 gray; end
            object probe; line -1 0 0 -1 0 3 red; rotate 20*time z; end
            object off; point 0 2 0; end"
        )
    };
    let steps = [1, 2, 3].map(step);
    let names = ["job/1.world", "job/2.world", "job/3.world"];
    folder(&[0, 1, 2].map(|place| (names[place], steps[place].as_bytes())))
}

/// `more` are arguments that may have spaces in them.
fn run_with(folder: &Path, arguments: &str, more: &[impl AsRef<str>]) -> Run {
    let mut command = Command::new(WIREFLY);
    command.args(more.iter().map(AsRef::as_ref));
    run_command(command, folder, arguments, "")
}

fn typing(folder: &Path, arguments: &str, keys: &str) -> Run {
    run_with(folder, arguments, &["--keys", keys])
}

fn view_of(run: Run) -> Vec<String> {
    serde_json::from_value(run.json()["view"].take()).unwrap()
}

#[test]
fn a_setting_is_the_same_as_an_option_a_command_and_a_line_of_a_saved_view() {
    let files = job();
    let frame =
        |options: &str| run_in(files.path(), &format!("job {COLOR} {options}"), "").printed();
    let lines = [
        "section -z=0.5",
        "at 3",
        "only core",
        "range 0,900",
        "eye 9,2,2",
        "view top",
        "box",
        "time 2",
    ];
    for line in lines {
        let expected = frame(&format!("--{line}"));
        assert_ne!(expected, frame(""), "{line}");
        let by_command = typing(files.path(), &format!("job {COLOR}"), &format!(":{line}<Enter>"));
        assert_eq!(by_command.printed(), expected, "{line}");
        std::fs::write(files.path().join("a.view"), format!("wirefly view 1\n{line}\n")).unwrap();
        assert_eq!(frame("--load-view a.view"), expected, "{line}");
        let name = line.split(' ').next().unwrap();
        let cleared =
            typing(files.path(), &format!("job {COLOR} --{line}"), &format!(":{name} off<Enter>"));
        assert_eq!(cleared.printed(), frame(""), "{line}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]
    #[test]
    fn the_jsons_view_and_a_saved_view_give_the_same_frame_again(
        keys in r"([.,.whjkqe0579pmcnC/}x!+]|:hide wall<Enter>|:only core<Enter>|:at 2<Enter>|:log<Enter>){1,9}",
    ) {
        let files = job();
        let frame = typing(files.path(), &format!("job {COLOR} --save-view a.view"), &keys).printed();
        let view = view_of(typing(files.path(), &format!("job {COLOR} --json"), &keys));
        prop_assert_eq!(&run_with(files.path(), "job", &view).printed(), &frame, "{:?}", view);
        let loaded = run_in(files.path(), &format!("job {COLOR} --load-view a.view"), "");
        prop_assert_eq!(&loaded.printed(), &frame);
    }
}

#[test]
fn this_view_has_the_step_the_hidden_objects_and_the_range_that_is_held() {
    let view = view_of(typing(job().path(), "job --json --hide probe", "..")).join(" ");
    for option in ["--at 3", "--hide probe", "--field temperature", "--range 300,340"] {
        assert!(view.contains(option), "{option} in {view}");
    }
}

#[test]
fn a_view_of_version_1_opens_whole() {
    let files = job();
    let sample = include_str!("../samples/version-1.view");
    std::fs::write(files.path().join("a.view"), sample).unwrap();
    let loaded = run_in(files.path(), &format!("job {COLOR} --load-view a.view"), "");
    assert_eq!(loaded.errors, "");
    let options = "--style shaded --fill cells --field temperature --range 300,400 --colormap inferno \
        --log --axes --grid --scale 1,2,1 --no-box --section -y=0.25 --hide probe --hide off --faults \
        --at 2 --eye 7.5,-6,5 --look-at 1,0.5,1 --up z --roll 12.5 --fov 35 --near 0.5 --far 100 \
        --oblique 0.5,30 --stereo cross --eye-separation 0.25 --mode orbit --time 1.5";
    assert_eq!(
        loaded.printed(),
        run_in(files.path(), &format!("job {COLOR} {options}"), "").printed()
    );
    let view = view_of(run_in(files.path(), "job --load-view a.view --json", "")).join(" ");
    assert!(view.contains("--step 0.2 --turn 10 --drag-speed 2 --spin-rate 90"), "{view}");
}

#[test]
fn a_roll_is_what_the_tilting_key_gives() {
    let eye = "--eye 5,4,6 --look-at 0,0,0";
    assert_eq!(print(&format!("{eye} --roll 10"), CUBE), print(&format!("{eye} --keys ee"), CUBE));
    // Rolled by a right angle, a camera that looks along −z has x or −x for its up.
    assert_near(&info("--view front --roll 90", CUBE)["camera"]["up"], [1.0, 0.0, 0.0]);
}

#[test]
fn once_the_camera_is_moved_only_a_setting_that_places_it_moves_it() {
    let files = job();
    let camera = |keys: &str| typing(files.path(), "job --json", keys).json()["camera"].take();
    assert_eq!(camera("hw:only core<Enter>:section -x<Enter>:box<Enter>"), camera("hw"));
    assert_near(&camera("hw:look-at 0,0,0<Enter>")["eye"], vector(&camera("hw")["eye"]));
    assert_near(&camera("hw:view top<Enter>")["forward"], [0.0, -1.0, 0.0]);
    assert_eq!(camera("hw:view top<Enter>u"), camera("hw"));
}

#[test]
fn a_range_is_dropped_when_another_field_is_shown_by_any_route() {
    let table = "x y z a b\n0 0 0 1 5\n1 1 1 2 7\n";
    let has_range = |keys: &str| {
        let found = info(&format!("--field a --range 0,9 --keys {keys}"), table);
        found["view"].to_string().contains("--range")
    };
    let cases = ["n", ":field<Space>b<Enter>", ":field<Space>a<Enter>"];
    assert_eq!(cases.map(has_range), [false, false, true]);
}

#[test]
fn a_field_is_spelled_so_that_it_is_found_again() {
    let input = legacy(
        "STRUCTURED_POINTS; DIMENSIONS 3 2 1; POINT_DATA 6; SCALARS -x float; 1 2 3 4 5 6; \
         CELL_DATA 2; SCALARS -x float; 8 9",
    );
    let found = info("--keys n", &input);
    assert_eq!(
        (&found["view"][0], &found["shown"]["field"]["min"]),
        (&json!("--field=-x@cells"), &json!(8.0))
    );
    assert_eq!(print("--field=-x@cells", &input), print("--keys n", &input));
}

#[test]
fn options_override_a_saved_view_which_overrides_the_defaults() {
    let files = job();
    std::fs::write(
        files.path().join("a.view"),
        "wirefly view 1\nstyle wire\naxes\neye 9,2,2\nhide wall",
    )
    .unwrap();
    let mut command = Command::new(WIREFLY);
    command.env("WIREFLY_OPTIONS", "--style points --grid");
    let layered = run_command(
        command,
        files.path(),
        "job --load-view a.view --no-axes --view top --hide probe",
        "",
    );
    let plain = run_in(files.path(), "job --style wire --grid --view top --hide probe", "");
    assert_eq!(layered.printed(), plain.printed());
}

#[test]
fn on_other_data_a_line_that_does_not_apply_is_a_warning_and_the_rest_apply() {
    let view = "wirefly view 1\nfield T\nonly core\nat 7\nstyle wire\nhide lid\n";
    let world = format!("{CUBE}object lid; box 0 5 0 1 1 1; end");
    let files = folder(&[("a.view", view.as_bytes())]);
    for route in ["--load-view a.view", "--keys :load-view<Space>a.view<Enter>"] {
        let result = run_in(files.path(), route, &world);
        for warning in [
            "a.view:2: there is no field `T`",
            "a.view:3: no object",
            "a.view:4: there are no steps",
        ] {
            assert!(result.errors.contains(warning), "{route}: {}", result.errors);
        }
        assert_eq!(result.printed(), print("--style wire", CUBE));
    }
}

#[test]
fn a_bad_view_is_refused_with_its_line_and_the_nearest_word() {
    let cases: [(&str, &[&str]); 9] = [
        ("wirefly view 1\n\nsectoin x", &["a.view:3:", "sectoin x", "did you mean `section`?"]),
        ("wirefly view 1\nstyle wirr", &["a.view:2:", "did you mean `wire`?"]),
        ("wirefly view 1\nfov", &["a.view:2:", "needs a value"]),
        ("wirefly view 1\nnear 5\nfar 1", &["a.view:3:", "less than"]),
        ("wirefly view 1\nw! made.png", &["a.view:2:", "no setting of the view"]),
        ("wirefly view 1\nload-view a.view", &["a.view:2:", "no setting of the view"]),
        ("wirefly view 1\nglyphs \x1b[2J", &["a.view:2:", "?[2J"]),
        ("wirefly view 2\naxes", &["a.view:1:", "version 2"]),
        ("", &["a.view", "not a saved view"]),
    ];
    for (text, phrases) in cases {
        let files = folder(&[("a.view", text.as_bytes())]);
        run_in(files.path(), "--load-view a.view", CUBE).refused(phrases);
        assert_eq!(files.path().read_dir().unwrap().count(), 1);
    }
    let edited = "\u{feff}# mine\r\nwirefly  view 1\r\n\r\n  Style\twire \r\n--axes\r\n";
    let files = folder(&[("a.view", edited.as_bytes())]);
    assert_eq!(
        run_in(files.path(), "--load-view a.view", CUBE).printed(),
        print("--style wire --axes", CUBE)
    );
}

#[test]
fn a_bad_command_among_the_keys_ends_a_run_that_has_no_view() {
    let files = job();
    typing(files.path(), "job", ":feild x<Enter>").refused(&["`feild x`", "did you mean `field`?"]);
    typing(files.path(), "job", ":field temprature<Enter>")
        .refused(&["did you mean `temperature`?"]);
    typing(files.path(), "job", ":at 9<Enter>").refused(&["no step 9"]);
}

#[test]
fn saving_a_view_replaces_only_a_view() {
    let files = folder(&[("model.obj", b"v 0 0 0\n"), ("a.view", b"wirefly view 1\naxes\n")]);
    let read = |name: &str| std::fs::read_to_string(files.path().join(name)).unwrap();
    run_in(files.path(), "--save-view model.obj", CUBE).refused(&["model.obj", "not a view"]);
    assert_eq!(read("model.obj"), "v 0 0 0\n");
    run_in(files.path(), "--save-view a.view --grid --glyphs ascii --color 16", CUBE).printed();
    assert!(read("a.view").starts_with("wirefly view 1\ngrid\neye "), "{}", read("a.view"));
}

#[test]
#[cfg(unix)]
fn a_view_that_cannot_be_saved_whole_leaves_the_old_one() {
    let files = folder(&[("a.view", b"wirefly view 1\naxes\n")]);
    let long_pattern = "*".repeat(2000);
    run_with_file_limit(files.path(), &format!("--save-view a.view --only {long_pattern}"), CUBE)
        .refused(&["a.view"]);
    assert_eq!(std::fs::read(files.path().join("a.view")).unwrap(), b"wirefly view 1\naxes\n");
    assert_eq!(files.path().read_dir().unwrap().count(), 1);
}

#[test]
fn w_writes_what_the_option_would() {
    for (input, name) in ["png", "svg", "txt", "ans", "gif"]
        .map(|it| ("job", it))
        .into_iter()
        .chain([("job/1.world", "gif")])
    {
        let files = job();
        let size = if name == "gif" { "--fps 2" } else { "" };
        run_in(files.path(), &format!("{input} {size} --axes -o a.{name}"), "").printed();
        typing(
            files.path(),
            &format!("{input} {size}"),
            &format!(":axes<Enter>:w b.{name}<Enter>"),
        )
        .printed();
        let read = |stem: &str| std::fs::read(files.path().join(format!("{stem}.{name}"))).unwrap();
        assert!(read("a") == read("b"), "{input} as {name}");
    }
}

#[test]
fn shown_has_the_totals_of_what_is_not_hidden() {
    let world = "object a; volume x 0 2 2 y 0 3 1 z 0 1 1 x y (z*(1+x*y)) \"f\" (x+y); scale 2; end
        object b; box 0 0 0 1 2 3; line 0 0 0 3 4 0 3 4 12; point 9 9 9; end";
    let only_b = json!({
        "cells": 0, "triangles": 12, "points": 1, "segments": 2, "area": 22.0, "length": 17.0, "volume": 0.0,
        "bounds": {"min": [-0.5, -1.0, -1.5], "max": [9.0, 9.0, 12.0]}, "field": null,
    });
    assert_eq!(info("--only b --section x --scale 1,5,1 --axes --box", world)["shown"], only_b);
    let shown = info("--only a", world)["shown"].take();
    // The integral of 1 + xy over 2 by 3 is 15, and the scale multiplies it by 8.
    assert!((shown["volume"].as_f64().unwrap() - 120.0).abs() < 1e-9, "{shown}");
    assert_eq!(
        (&shown["cells"], &shown["field"]),
        (&json!(2), &json!({"name": "f", "min": 0.0, "max": 5.0}))
    );
    let grid = legacy("STRUCTURED_POINTS; DIMENSIONS 3 4 5; SPACING 1 -2 0.5");
    assert_eq!(info("", grid)["shown"]["volume"], 24.0);
}

/// That sample is as release 0.3.0 saved it, and must never be edited.
#[test]
fn a_view_of_release_0_3_opens_whole() {
    let samples = "tests/samples/release-0.3.world --load-view tests/samples/release-0.3.view";
    let found = info(samples, "");
    // The field is 2 (10x + y).
    assert_eq!(found["probes"][0]["values"]["double"], 24.0);
    let view = crate::run::view_of(&found);
    for line in include_str!("../samples/release-0.3.view").lines().skip(1) {
        assert!(view.contains(&format!("--{line}")), "{line} is not in {view}");
    }
}
