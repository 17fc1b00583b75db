//! Options, exit statuses and printed frames.

use crate::run::*;
use std::process::{Command, Stdio};

#[test]
fn a_printed_frame_is_exactly_its_size_and_plain_in_a_pipe() {
    for (arguments, columns, rows) in
        [("", 80, 24), ("--size 33x7 --print", 33, 7), ("--size 1x1 --stereo cross --axes", 1, 1)]
    {
        let frame = print(arguments, "box 0 0 0 1 1 1 red");
        assert_eq!(
            frame.split_terminator('\n').map(|line| line.chars().count()).collect::<Vec<_>>(),
            vec![columns; rows]
        );
        assert!(!frame.contains(['\x1b', '\u{2800}']));
    }
    assert!(print("--color always", "box 0 0 0 1 1 1 red").contains('\x1b'));
}

#[test]
fn a_wrong_command_line_is_status_two() {
    let wrong = [
        "--nope",
        "--size 0x5",
        "--size 99999x9",
        "--eye 1,2",
        "--eye nan,0,0",
        "--fov 180",
        "--near 0",
        "--near 5 --far 2",
        "--up 0,0,0",
        "--eye 1,1,1 --look-at 1,1,1",
        "--frustum 1,0,0,1",
        "--keys <Nope>",
        "--keys %",
        "--style x",
        "--demo x",
        "--fps 0",
        "-o a.bmp",
        "--columns 1",
        "- -",
    ];
    for arguments in wrong {
        let refusal = run(arguments, CUBE);
        assert_eq!((refusal.status, refusal.out.as_str()), (Some(2), ""), "{arguments}");
    }
    run("no-such.obj", "").refused(&["wirefly: no-such.obj: No such file"]);
    run_in(folder(&[]).path(), ".", "").refused(&["wirefly: .: there is no geometry in it"]);
}

#[test]
fn options_override_the_world() {
    let world =
        format!("style points; projection cabinet; camera eye 9 9 9 look 1 0 0 fov 20; {CUBE}");
    let options = "--style wire --projection perspective --eye -3,1,5 --look-at 0,0,0 --fov 50";
    assert_eq!(print(options, &world), print(options, CUBE));
    run("--format obj", CUBE).refused(&["no geometry"]);
}

#[test]
fn several_files_make_one_scene_in_different_colours() {
    let files = folder(&[("a.xyz", b"0 0 0\n"), ("b.obj", b"v 1 1 1\n")]);
    let together =
        |options: &str| run_in(files.path(), &format!("a.xyz b.obj - {options}"), "point 2 0 2");
    assert_eq!(counts(&together("--json").json()), [0, 0, 3]);
    assert_eq!(stated_colors(together).len(), 3);
    assert!(together("--info").printed().contains("0 triangles, 0 segments, 3 points"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = Command::new(WIREFLY)
        .args(["--demo", "--size", "900x300"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn help_completions_and_the_manual_page_list_the_options() {
    assert!(
        ["Camera:", "Moving:", "Examples:"]
            .iter()
            .all(|heading| print("--help", "").contains(heading))
    );
    for shell in ["bash", "zsh", "fish"] {
        assert!(print(&format!("--completions {shell}"), "").contains("eye-separation"));
    }
    assert!(
        [".TH wirefly 1", "eye\\-separation", "Frame the scene"]
            .iter()
            .all(|text| print("--man", "").contains(text))
    );
}

#[test]
fn the_brief_help_fits_a_terminal_and_names_only_real_options() {
    let [brief, whole] = ["-h", "--help"].map(|option| print(option, ""));
    assert!(brief.lines().count() <= 48 && brief.lines().all(|line| line.len() <= 80));
    assert!(whole.contains("--eye-separation") && !brief.contains("--eye-separation"));
    let options: Vec<&str> =
        brief.split([' ', ',', '\n']).filter(|word| word.starts_with("--")).collect();
    assert!(options.len() > 20);
    for option in options {
        assert!(whole.split_whitespace().any(|word| word == option), "{option}");
    }
    for line in brief.lines().filter(|line| line.contains(" auto, ") || line.contains(" front, ")) {
        let mut words = line.split([' ', ',']).filter(|word| !["", "or"].contains(word));
        let option = words.next().unwrap();
        for value in words.skip(1) {
            assert_eq!(run(&format!("{option} {value}"), CUBE).status, Some(0), "{option} {value}");
        }
    }
}
