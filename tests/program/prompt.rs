//! The `:` prompt, in a real terminal.

use crate::pty::{ESC, Pty};
use crate::run::*;

const PARTS: &str = "object core; volume x 0 2 2 y 0 1 2 z 0 1 2 x y z \"Température\" (x+z); end; \
    object wall; face 3 0 0 3 1 0 3 1 2; end";

fn viewing(options: &str) -> Pty {
    Pty::viewing(&format!("echo '{PARTS}' >a.world; wirefly a.world --color never {options}"))
}

#[test]
fn commands_change_the_view_and_are_completed_and_recalled() {
    let pty = viewing("");
    pty.send(":sec\tz=0.5\r");
    pty.wait_for_frame("--section z=0.5", PARTS);
    pty.send(":hide \t");
    pty.wait_for("core  wall");
    pty.send("w\t\r");
    pty.wait_for_frame("--section z=0.5 --hide wall", PARTS);
    pty.send(":\x1b[A\x1b[A\x7f2\r");
    pty.wait_for_frame("--section z=0.2 --hide wall", PARTS);
    pty.send(":field Température\r:field\r");
    pty.wait_for(" field Température");
    pty.send(":help fov\r");
    pty.wait_for("fov DEG: The vertical");
    pty.send(&format!(":axes{ESC}"));
    pty.wait("the prompt to close", |screen| {
        screen.contains("Esc quit") && !screen.contains("fov DEG")
    });
    pty.wait_for_frame("--section z=0.2 --hide wall", PARTS);
}

#[test]
fn an_error_shows_on_the_bar_with_the_nearest_word_and_changes_nothing() {
    let pty = viewing("--range -1,5");
    let mistakes = [
        ("secton x", "did you mean `section`?"),
        ("hide wal", "did you mean `wall`?"),
        ("field Temperature", "did you mean `Température`?"),
        ("log", "above zero"),
        ("load-view pipe", "not a plain file"),
        ("load-view a.world", "not a saved view"),
        ("w a.bmp", "must end in"),
    ];
    for (line, advice) in mistakes {
        pty.send(&format!(":{line}\r"));
        pty.wait_for(advice);
    }
    pty.send(":\r");
    pty.wait_for_frame("--range -1,5", PARTS);
}

#[test]
fn a_paste_at_the_prompt_is_text_and_enters_nothing() {
    let pty = viewing("");
    pty.send(":\x1b[200~style\rwire\r\x03\x1b[201~");
    pty.wait_for(":style wire");
    pty.wait_for_frame("", PARTS);
    pty.send("\r");
    pty.wait_for_frame("--style wire", PARTS);
}

#[test]
fn w_replaces_a_file_only_with_a_bang_and_quitting_waits_for_it() {
    let pty = Pty::viewing("echo precious >a.svg; echo '1 2 3' >b.txt; wirefly cube.world b.txt");
    pty.send(":w a.svg\r");
    pty.wait_for(":w! replaces it");
    assert_eq!(std::fs::read(pty.path("a.svg")).unwrap(), b"precious\n");
    pty.send(":w! b.txt\r");
    pty.wait_for("it is an input");
    pty.send(":w! a.svg\r:q\r");
    pty.assert_restored(0);
    run_in(&pty.path(""), "cube.world b.txt -o b.svg", "").printed();
    assert!(std::fs::read(pty.path("a.svg")).unwrap() == std::fs::read(pty.path("b.svg")).unwrap());
}

#[test]
fn a_view_is_saved_by_a_command_and_on_quitting_and_is_loaded_again() {
    let pty = viewing("--save-view last.view");
    pty.send("hq/:save-view first.view\r");
    pty.wait_for("saved first.view");
    pty.send("jjm:load-view fi\t\r");
    pty.wait_for("loaded first.view");
    pty.wait_for_frame("--keys hq/", PARTS);
    assert!(!pty.path("last.view").exists());
    pty.send("x\x03");
    pty.assert_restored(0);
    let again = run_in(&pty.path(""), "a.world --load-view last.view --size 80x23", "");
    assert_eq!(again.printed(), print("--keys hq/x --size 80x23", PARTS));
}

#[test]
fn keys_and_ctrl_c_are_answered_while_a_filter_is_stuck() {
    // The second version of the reference is a FIFO that nobody writes, so the comparison never ends.
    let pty = Pty::viewing(
        "echo 'point 0 0 0' >ref; wirefly cube.world --compare ref --watch --color never",
    );
    let before = pty.screen();
    std::fs::rename(pty.path("pipe"), pty.path("ref")).unwrap();
    let waiting = pty.wait_for("reading ref");
    let picture = |screen: &str| screen.lines().take(23).collect::<String>();
    assert_eq!(picture(&waiting), picture(&before));
    pty.send("h");
    pty.wait("the old picture to turn", |it| {
        picture(it) != picture(&before) && it.contains("reading ref")
    });
    pty.send("\x03");
    pty.assert_restored(0);
}

#[test]
fn a_step_is_chosen_by_its_number() {
    let steps = "mkdir job; for n in 1 2 3; do echo \"box 0 0 0 $n 1 1\" >job/$n.world; done";
    let pty = Pty::viewing(&format!("{steps}; wirefly job"));
    pty.send(":at 3\r");
    pty.wait_for("step 3/3");
    pty.wait_for_frame("", "box 0 0 0 3 1 1");
    pty.send(":at 4\r");
    pty.wait_for("there is no step 4");
}

#[test]
fn a_figure_that_is_narrower_than_the_view_says_if_it_cuts_the_model() {
    let pty = Pty::viewing("echo 'box 0 0 0 9 1 1' | wirefly --view front");
    pty.send("+-:w a.svg\r");
    pty.wait_for("saved a.svg; its edges cut the model");
    pty.send("----:w b.svg\r");
    pty.wait_for("saved b.svg");
    pty.wait("no advice", |screen| !screen.contains("cut the model"));
}
