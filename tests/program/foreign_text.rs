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

/// Returns the rows of "this view" in the panel of facts, for a table's one field.
fn rows_of_this_view(name: &str) -> Vec<String> {
    let pty = Pty::run("cat pipe >a.csv; wirefly a.csv --keys N");
    std::fs::write(pty.path("pipe"), table_with(name)).unwrap();
    pty.wait_for_picture();
    pty.resize(80, 40);
    pty.send("i");
    let screen = pty.wait("this view", |it| it.contains("--mode") && it.contains("Esc closes"));
    let (_, below) = screen.split_once("this view").unwrap();
    let rows =
        below.lines().take_while(|row| !row.starts_with('└') && !row.starts_with("│ warning"));
    let rows: Vec<String> = rows.map(|row| row.trim_matches(['│', ' ']).into()).collect();
    for row in &rows {
        assert_inert(row);
        assert!(row.is_empty() || row.starts_with("--"), "{row}");
    }
    rows
}

#[test]
fn this_view_has_nothing_that_a_shell_acts_on_and_finds_the_field_again() {
    for name in ["-x", "Wall shear [Pa]", "$(id)`id`", "%%20", "a --exec b"] {
        let view = rows_of_this_view(name).join(" ");
        assert_eq!(info(&view, table_with(name))["shown"]["field"]["name"], name);
    }
}

#[test]
fn a_name_that_is_too_long_for_the_panel_is_cut_and_not_wrapped() {
    let rows = rows_of_this_view(&hostile_name());
    assert!(rows.iter().any(|row| row.starts_with("--field %%Tem%27") && row.ends_with('~')));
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
