//! Text from files and arguments stays text.

use crate::pty::Pty;
use crate::run::*;

fn table_with(name: &str) -> String {
    format!("x,y,z,\"{name}\"\n0,0,0,1\n1,0,1,2\n0,1,2,3\n")
}

fn hostile_name() -> String {
    format!("Tem{} x; touch MARK; #", "'".repeat(60))
}

#[track_caller]
fn assert_inert(words: &str) {
    let is_inert = |it: char| it.is_alphanumeric() || " _-+.,:/@=%~".contains(it);
    assert!(words.chars().all(is_inert) && !words.contains(" touch"), "{words}");
}

#[test]
fn this_view_has_nothing_that_a_shell_acts_on_and_finds_the_field_again() {
    let names = ["-x", "Wall shear [Pa]", "$(id)`id`", "%%20", "a --exec b", &hostile_name()];
    for name in names {
        let table = table_with(name);
        let facts = print("--keys N --info", &table);
        let (_, view) = facts.split_once("this view").unwrap();
        let view = view.lines().next().unwrap();
        assert_inert(view);
        assert_eq!(info(view, &table)["shown"]["field"]["name"], name);
    }
}

#[test]
fn in_the_panel_each_line_of_this_view_begins_with_an_option() {
    let pty = Pty::run("cat pipe >a.csv; wirefly a.csv --keys N");
    std::fs::write(pty.path("pipe"), table_with(&hostile_name())).unwrap();
    pty.wait_for_picture();
    pty.resize(80, 40);
    pty.send("i");
    let screen = pty.wait("this view", |it| it.contains("--mode") && it.contains("Esc closes"));
    let (_, below) = screen.split_once("this view").unwrap();
    let rows = below.lines().take_while(|row| !row.starts_with('└'));
    let rows: Vec<&str> = rows.map(|row| row.trim_matches(['│', ' '])).collect();
    assert!(rows.iter().any(|row| row.starts_with("--field %%Tem%27") && row.ends_with('~')));
    for row in rows {
        assert_inert(row);
        assert!(row.is_empty() || row.starts_with("--"), "{row}");
    }
}

#[test]
fn a_control_character_in_an_argument_does_not_reach_the_terminal() {
    for option in ["--", "--style ", "--fov ", "--size ", "--keys ", "-o ", "--field ", ""] {
        let pty = Pty::run(&format!(
            r#"wirefly cube.world --print {option}"$(printf '<\033]0;x\007\302\233>')""#
        ));
        pty.wait_for("status ");
        let emulator = pty.emulator();
        assert_eq!(["\x1b]0", "\x07", "\u{9b}"].map(|it| emulator.count(it)), [0; 3], "{option}");
    }
}
