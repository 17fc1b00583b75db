//! Any state can be written down and read back, and the prompt edits a line as people expect.

use super::*;
use crate::scene::{FieldInfo, Location};
use crate::testing::{seeded, settings};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use proptest::prelude::*;
use std::sync::Arc;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn printing_any_state_as_lines_and_parsing_them_gives_the_same_state(settings in settings()) {
        let parse = |change: &Change| match Command::parse(&change.line()) {
            Ok(Command::Set(change)) => change,
            other => panic!("{other:?} from {:?}", change.line()),
        };
        let changes: Vec<Change> = Change::all_of(&settings).iter().map(parse).collect();
        let mut parsed = Settings::default();
        Change::apply_together(&changes, &mut parsed).unwrap();
        prop_assert_eq!(parsed, settings);
    }

    #[test]
    fn a_saved_view_gives_the_same_state_and_says_nothing_of_the_terminal(settings in settings()) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.view");
        save_view(&settings.view, &path).unwrap();
        let mut loaded = Settings::default();
        Change::apply_together(&ViewFile::read(&path).unwrap().changes(), &mut loaded).unwrap();
        prop_assert_eq!(loaded, Settings { view: settings.view, ..Settings::default() });
    }

    #[test]
    fn no_keys_or_pastes_break_the_prompt(keys in "(<(Left|Right|Up|Down|Tab|Home|End|Backspace)>|[a-z é語]|<Enter>:){0,40}") {
        let mut prompt = Prompt::default();
        for key in parse_keys(&format!(":{keys}")).unwrap() {
            if prompt.is_open() {
                prompt.press(&key, Names::default());
                prompt.paste("\u{1b}é");
            } else {
                prompt.open("");
            }
            let (before, after) = prompt.halves();
            prop_assert!(!before.contains(char::is_control) && !after.contains(char::is_control));
        }
    }
}

#[test]
fn the_table_and_the_keys_name_only_settings_that_exist() {
    let of_keys = BINDINGS.iter().flat_map(|it| it.keys).flat_map(|(_, command)| match command {
        Command::Cycle(name) => std::slice::from_ref(name),
        Command::Toggle(names) => names,
        _ => &[],
    });
    for name in SETTINGS.iter().flat_map(|setting| setting.replaces).chain(of_keys) {
        assert!(setting_named(name).is_some(), "{name}");
    }
    let names: std::collections::HashSet<&str> = command::command_names().collect();
    assert_eq!(names.len(), SETTINGS.len() + VERBS.len());
}

/// Returns the line after these keys, with `|` at the cursor, and the choices that are listed.
fn typed(prompt: &mut Prompt, keys: &str) -> (String, String) {
    let field = |name: &str, location, components| {
        Arc::new(FieldInfo::of_result(name.as_bytes(), location, components))
    };
    let fields = [
        field("U", Location::Points, 3),
        field("U", Location::Cells, 1),
        field("wall shear", Location::Cells, 1),
    ];
    prompt.open("");
    for key in &parse_keys(&format!(":{keys}")).unwrap()[1..] {
        prompt.press(key, Names { fields: &fields, ..Names::default() });
    }
    let (before, after) = prompt.halves();
    (format!("{before}|{after}"), prompt.choices().0.join(" "))
}

#[test]
fn tab_completes_commands_values_and_fields_and_lists_the_choices() {
    let cases = [
        ("sec<Tab>", "section |", ""),
        ("fi<Tab>", "fi|", "fill field"),
        ("fi<Tab><Tab><Tab>", "field|", "fill field"),
        ("col<Tab>", "color|", "color color-by colormap"),
        ("style w<Tab>", "style wire|", ""),
        ("section o<Tab>", "section off|", ""),
        ("field W<Tab>", "field wall shear|", ""),
        ("field U<Tab>", "field U|", "U U@cells"),
        ("field U:<Tab>", "field U:|", "U:x U:y U:z"),
        ("help lo<Tab>", "help lo|", "log look-at load-view"),
        ("nothing <Tab>", "nothing |", ""),
    ];
    for (keys, line, choices) in cases {
        assert_eq!(typed(&mut Prompt::default(), keys), (line.into(), choices.into()), "{keys}");
    }
}

#[test]
fn up_and_down_recall_the_lines_that_begin_as_typed() {
    let mut prompt = Prompt::default();
    for line in ["fov 20", "axes", "fov 40"] {
        typed(&mut prompt, &format!("{line}<Enter>"));
    }
    let cases = [
        ("<Up>", "fov 40|"),
        ("<Up><Up><Up><Up>", "fov 20|"),
        ("f<Up><Up>", "fov 20|"),
        ("f<Up><Up><Down><Down>", "f|"),
        ("<Up><Left><Backspace>6", "fov 6|0"),
    ];
    for (keys, line) in cases {
        assert_eq!(typed(&mut prompt, keys).0, line, "{keys}");
    }
    typed(&mut prompt, "hide left wall");
    prompt.press(&KeyEvent::new(KeyCode::Char('w'), KeyModifiers::CONTROL), Names::default());
    assert_eq!(prompt.halves(), ("hide left ", ""));
}
