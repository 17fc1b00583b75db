//! `--each`, folders and `.pvd`.

#[cfg(unix)]
use crate::pty::Pty;
use crate::result_samples::vtu;
use crate::run::*;
use crate::shapes::FLAT_ON;

/// Step N is a box of side N.
fn step(number: u32) -> String {
    format!("box 0 0 0 {number} {number} {number}\n")
}

fn job() -> tempfile::TempDir {
    folder(&[
        ("job/s10.world", step(10).as_bytes()),
        ("job/s2.world", step(2).as_bytes()),
        ("job/s9.world", step(9).as_bytes()),
        ("job/solver.log", b"1 2 3\n4 5 6\n"),
        ("job/notes.pdf", b"%PDF-1.4"),
    ])
}

#[test]
fn steps_are_in_natural_order_and_other_files_are_passed_over() {
    let files = job();
    for series in ["job", "--each job/s10.world job/s2.world job/s9.world"] {
        for (at, side) in [(1, 2.0), (2, 9.0), (3, 10.0)] {
            let found = run_in(files.path(), &format!("{series} --json --at {at}"), "").json();
            assert_eq!(found["steps"], 3);
            assert_bounds(&found, [-side / 2.0; 3], [side / 2.0; 3]);
        }
    }
    assert!(run_in(files.path(), "job/s2.world --json", "").json().get("steps").is_none());
    run_in(files.path(), "job --at 4", "").refused(&["no step 4", "3"]);
    assert_eq!(run_in(files.path(), "job/s2.world --at 1", "").status, Some(2));
    run_in(folder(&[("notes.pdf", b"%PDF-1.4")]).path(), ".", "").refused(&["no geometry"]);
}

#[test]
fn a_collections_times_are_its_steps_and_its_parts_their_objects() {
    let entries = "<DataSet timestep='1e1' file='a.vtu'/>\
        <DataSet timestep='2.5' part='0' file='a.vtu'/><DataSet timestep='2.5' part='1' file='a.vtu'/>";
    let collection =
        format!("<VTKFile type='Collection'><Collection>{entries}</Collection></VTKFile>");
    let files = folder(&[("in/a.vtu", &vtu("raw", None)), ("in/run.pvd", collection.as_bytes())]);
    for (at, time, cells) in [(1, "t=2.5", 2), (2, "t=10", 1)] {
        let run = |option| run_in(files.path(), &format!("in/run.pvd --at {at} {option}"), "");
        let found = run("--json").json();
        assert!(found["steps"] == 2 && found["cells"] == cells, "{found}");
        assert!(run("--info").printed().contains(time));
    }
}

#[test]
fn the_camera_the_range_and_the_section_stay_from_step_to_step() {
    let solid = |side: u32, more: u32| {
        format!("volume x 0 {side} 2 y 0 {side} 2 z 0 {side} 2 x y z \"f\" (x+{more})\n")
    };
    let files =
        folder(&[("1.world", solid(16, 0).as_bytes()), ("2.world", solid(12, 3).as_bytes())]);
    let frame =
        |options: &str| run_in(files.path(), &format!("--color truecolor {options}"), "").printed();
    assert_eq!(
        frame(&format!(". {FLAT_ON} --section z --keys .")),
        frame(&format!("2.world {FLAT_ON} --section z=8 --range 0,16"))
    );
    assert_ne!(frame(". --keys ."), frame("2.world --range 0,16"));
    assert_eq!(frame(". --keys .0"), frame("2.world --keys 0"));
}

#[test]
fn a_gif_plays_the_series_and_leaves_out_a_broken_step() {
    let files = job();
    std::fs::write(files.path().join("job/s5.world"), "bxo").unwrap();
    let result = run_in(files.path(), "job -o run.gif", "");
    assert!(result.status == Some(0) && result.errors.contains("s5.world:1"), "{}", result.errors);
    let gif = std::fs::File::open(files.path().join("run.gif")).unwrap();
    assert_eq!(gif::DecodeOptions::new().read_info(gif).unwrap().into_iter().count(), 3);
}

#[test]
#[cfg(unix)]
fn keys_page_past_a_broken_step_and_space_plays() {
    let files = job();
    std::fs::write(files.path().join("job/s5.world"), "bxo").unwrap();
    let pty = Pty::viewing(&format!("wirefly {}/job {FLAT_ON}", files.path().display()));
    pty.wait_for("step 1/4 s2.world");
    pty.send(".");
    pty.wait_for("bxo");
    pty.send("\x1b[6~");
    pty.wait_for("step 3/4 s9.world");
    pty.wait_for_frame(FLAT_ON, &step(9));
    pty.send(",, ");
    pty.wait_for("step 4/4 s10.world");
    pty.send("\x03");
    pty.assert_restored(0);
}

#[test]
#[cfg(unix)]
fn a_watched_folder_is_followed_as_it_grows() {
    let pty = Pty::run(&format!("mkdir job; wirefly job --watch {FLAT_ON} --hide wall"));
    pty.wait_for("waiting for the first step");
    for number in [1, 2] {
        let world = step(8 * number) + "object wall; box 20 0 0 1 9 9; end";
        std::fs::write(pty.path(&format!("job/{number}.world")), world).unwrap();
        pty.wait_for(&format!("step {number}/{number} {number}.world"));
        pty.wait_for_frame(FLAT_ON, &step(8 * number));
    }
}

#[test]
fn a_gifs_colour_range_and_frame_fit_a_peak_in_any_step() {
    let solid = |size: u32| format!("volume x 0 {size} 1 y 0 1 1 z 0 1 1 x y z \"f\" (x*x)\n");
    let gif = |sizes: [u32; 3], options: &str| {
        let steps = sizes.map(solid);
        let names = ["job/1.world", "job/2.world", "job/3.world"];
        let files = folder(&[0, 1, 2].map(|step| (names[step], steps[step].as_bytes())));
        run_in(files.path(), &format!("job -o a.gif --image-size 320x240 {options}"), "").printed();
        std::fs::read(files.path().join("a.gif")).unwrap()
    };
    let legend = |bytes: Vec<u8>| {
        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let mut decoder = options.read_info(&bytes[..]).unwrap();
        let pixels = &decoder.read_next_frame().unwrap().unwrap().buffer;
        // The last rows hold the legend's numbers, which are light on dark.
        pixels[4 * 320 * 221..].chunks(4).map(|pixel| pixel[0] > 128).collect::<Vec<_>>()
    };
    let expected = legend(gif([2, 2, 2], "--range 0,9"));
    assert_ne!(legend(gif([2, 2, 2], "")), expected);
    for sizes in [[3, 2, 1], [1, 3, 2], [2, 1, 3]] {
        assert!(legend(gif(sizes, "")) == expected, "{sizes:?}");
    }
}
