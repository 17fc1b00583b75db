//! Every route to a setting leads to one picture, and "this view" leads back to the picture that it is of.

use super::{Arrival, Opening, Viewer};
use crate::scene::Scene;
use crate::state::{
    Change, SETTINGS, Setting, Settings, Topic, ValueKind, command_for, parse_keys,
};
use crate::testing::{seeded, value_of};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
use std::time::Duration;

const AREA: Rect = Rect::new(0, 0, 48, 16);
const SOLIDS: &str = "\
object core; volume x 0 2 2 y 0 1 2 z 0 3 2 x y z \"T\" (1+x*y+z); end
object shell; volume x 3 4 1 y 0 2 1 z 0 1 1 x y z \"p\" (x-y); object pin; line 3 3 0 4 4 1 red; end; end
face 0 -1 0 1 -1 0 0 -2 1 blue";

fn scenes() -> Vec<Scene> {
    let animated = format!("{SOLIDS}\nobject fan; box 5 0 0 1 2 1; rotate 40*time x; end");
    let with_a_camera = format!("up z\n{SOLIDS}\ncamera eye 9 (5+time) 7 look 1 1 1 fov 50");
    let plot: String =
        (0..30).map(|row| format!("{row} {} {}\n", row * row * 90, row % 4)).collect();
    let texts = [SOLIDS.into(), animated, with_a_camera, format!("time load T\n{plot}")];
    texts.iter().map(|text| Scene::read("scene", text.as_bytes()).unwrap()).collect()
}

/// Opens a viewer as the program does.
fn opened(scene: &Scene, changes: &[Change]) -> Viewer {
    let mut settings = Settings::default();
    Change::apply_together(changes, &mut settings).unwrap();
    let mut opening = Opening { state: settings.view, ..Opening::default() };
    opening.terminal.choices = settings.terminal;
    let viewport = opening.terminal.cells().medium(AREA).viewport;
    let mut viewer = Viewer::with(opening, viewport);
    viewer.set_document(scene.clone().into(), Arrival::Complete);
    viewer.refresh();
    viewer
}

fn drawn(viewer: &mut Viewer) -> Buffer {
    let mut buffer = Buffer::empty(AREA);
    viewer.render(AREA, &mut buffer);
    buffer
}

/// Steps are left to the tests of the program, which reads them.
fn settings_of_one_scene() -> Vec<&'static Setting> {
    SETTINGS
        .iter()
        .filter(|setting| setting.kind != ValueKind::Step && setting.name != "history")
        .collect()
}

fn change_of(setting: &'static Setting) -> impl Strategy<Value = Change> {
    let names = if setting.kind == ValueKind::Field { "T|p" } else { "core|shell|pin|s\\*" };
    value_of(setting, names.boxed()).prop_map(move |value| Change { setting, value: Some(value) })
}

#[test]
fn each_setting_gives_one_picture_by_option_by_command_and_by_saved_view() {
    let scenes = scenes();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("one.view");
    for setting in settings_of_one_scene() {
        let mut runner = TestRunner::new(ProptestConfig { cases: 8, ..seeded() });
        let outcome = runner.run(&(0..scenes.len(), change_of(setting)), |(scene, change)| {
            let scene = &scenes[scene];
            let mut by_command = opened(scene, &[]);
            drawn(&mut by_command);
            prop_assume!(by_command.names().check(&change).is_ok());
            by_command.command(&change.line()).unwrap();
            let expected = drawn(&mut opened(scene, std::slice::from_ref(&change)));
            prop_assert!(drawn(&mut by_command) == expected, "by command");
            if setting.topic != Topic::Terminal {
                std::fs::write(&path, format!("wirefly view 1\n{}\n", change.line())).unwrap();
                let mut by_file = opened(scene, &[]);
                by_file.apply(command_for(&parse_keys("q").unwrap()[0]).unwrap()).unwrap();
                by_file.command(&format!("load-view {}", path.display())).unwrap();
                prop_assert!(drawn(&mut by_file) == expected, "by saved view");
            }
            Ok(())
        });
        outcome.unwrap();
    }
}

/// One thing that a user does.
#[derive(Clone, Debug)]
enum Act {
    Set(Change),
    Press(String),
    Wait(u64),
}

fn act() -> impl Strategy<Value = Act> {
    let change = prop::sample::select(settings_of_one_scene()).prop_flat_map(change_of);
    prop_oneof![
        3 => change.prop_map(Act::Set),
        5 => r"[wsadrfhjklqez0-79uUpmbgcnNCMP/{}!vxyo+\-\\]".prop_map(Act::Press),
        1 => (1..3000u64).prop_map(Act::Wait),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, ..seeded() })]
    #[test]
    fn this_view_gives_the_same_frame_again(scene in 0..4usize, acts in prop::collection::vec(act(), 0..12)) {
        let scene = &scenes()[scene];
        let mut viewer = opened(scene, &[]);
        for act in acts {
            match act {
                // A name may not be in this scene, and a value may contradict an earlier one.
                Act::Set(change) => _ = viewer.command(&change.line()),
                Act::Press(key) => _ = viewer.apply(command_for(&parse_keys(&key).unwrap()[0]).unwrap()),
                Act::Wait(milliseconds) => viewer.advance(Duration::from_millis(milliseconds)),
            }
        }
        let frame = drawn(&mut viewer);
        let changes = Change::all_of(&viewer.this_view());
        let mut again = opened(scene, &changes);
        let arguments = viewer.shell_arguments();

        // A camera is printed to ten digits, and the rest can decide a dot where a line lies just
        // between two. So the cameras are compared as numbers, and the frames from one camera.
        let pose = *viewer.navigator().pose();
        let read = *again.navigator().pose();
        prop_assert!((read.matrix - pose.matrix).norm() < 1e-7, "{arguments}");
        prop_assert!((read.eye() - pose.eye()).norm() < 1e-7 * pose.distance, "{arguments}");
        prop_assert!((read.distance / pose.distance - 1.0).abs() < 1e-7, "{arguments}");
        let (navigator, viewed) = again.pane.camera_mut();
        navigator.jump(viewed, pose);
        prop_assert!(drawn(&mut again) == frame, "{arguments}");
    }
}
