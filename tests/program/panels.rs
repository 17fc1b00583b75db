//! Help, where panels go, and searching the list of objects.

use crate::pty::{ESC, Pty};
use crate::run::*;

/// The keys on the open page of help.
fn rows_of_help(script: &str) -> Vec<String> {
    let pty = Pty::viewing(script);
    pty.send("?");
    let screen = pty.wait_for("? for more");
    screen.lines().filter_map(|row| Some(row.split_once('│')?.1.into())).collect()
}

#[test]
fn the_first_page_of_help_is_a_dozen_keys_for_what_is_open() {
    let solid = "volume x 0 1 1 y 0 1 1 z 0 1 1 x y z \"f\" x";
    let series = rows_of_help(&format!(
        "mkdir job; echo '{solid}' | tee job/1.world >job/2.world; wirefly job"
    ));
    let cloud = rows_of_help("printf '0 0 0\\n1 1 1\\n' | wirefly");
    let street = rows_of_help("wirefly --demo city");
    assert_eq!([series.len(), cloud.len(), street.len()], [12; 3]);
    let have = |text: &str| [&series, &cloud, &street].map(|rows| rows.concat().contains(text));
    assert_eq!(have("previous step"), [true, false, false]);
    assert_eq!(have("Next field"), [true, false, false]);
    assert_eq!(have("Cut it open"), [true, false, true]);
    assert_eq!(have("Fly"), [false, false, true]);
}

#[test]
fn a_panel_sits_beside_the_whole_model_and_this_view_is_that_without_it() {
    let bar = "box 0 0 0 9 1 1";
    let pty = Pty::viewing(&format!("echo '{bar}' >a.world; wirefly a.world --color never"));
    pty.resize(140, 40);
    pty.wait_for_frame("", bar);
    for (key, title, columns) in [("?", "Keys", 102), ("L", "Log", 56), ("i", "Facts", 60)] {
        pty.send(key);
        let expected = dots(&print(&format!("--size {columns}x39"), bar));
        pty.wait(title, |screen| screen.contains(title) && dots(screen) == expected);
    }
    let view = info("--size 140x39", bar)["view"].take();
    let eye = view.as_array().unwrap().iter().skip_while(|word| *word != "--eye").nth(1).unwrap();
    pty.wait_for(eye.as_str().unwrap());
}

#[test]
fn typing_searches_the_list_and_what_it_hides_is_in_this_view() {
    let names = ["Front_Wheel", "door", "rear wheel", "knob", "door"];
    let object = |(x, name)| format!("o {name}\nv {x} 0 0\nv {x} 1 1\nl -1 -2\n");
    let obj: String = names.iter().enumerate().map(object).collect();
    let pty = Pty::viewing(&format!("printf '{obj}' >a.obj; wirefly a.obj --save-view a.view"));
    pty.send("Owhe");
    let screen = pty.wait_for("Objects 1/2 with \"whe\"");
    assert!(screen.contains("rear wheel") && !screen.contains("door"), "{screen}");
    pty.send("\x1b[B ");
    pty.wait_for("[ ]  rear wheel");
    pty.send(ESC);
    pty.wait_for("[x]  knob");
    pty.send("/kx");
    pty.wait_for("Objects 0/0");
    pty.send("\x7f \x03");
    pty.assert_restored(0);
    let saved = std::fs::read_to_string(pty.path("a.view")).unwrap();
    assert!(saved.contains("hide /rear wheel\nhide /knob\n"), "{saved}");
}
