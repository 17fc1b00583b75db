//! Every public item of every release, used as another program would use it. That it compiles is
//! most of the test, so what is here is added to and never changed.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::time::Duration;
use wirefly::crossterm::event::{
    Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use wirefly::ratatui::buffer::Buffer;
use wirefly::ratatui::layout::Rect;
use wirefly::ratatui::style::Color;
use wirefly::ratatui::widgets::Widget;
use wirefly::{Background, Colors, Error, Fill, Glyphs, Scene, Style, Viewer};
use wirefly::{Camera, Pick, Plane, SceneBuilder};

const AREA: Rect = Rect::new(0, 0, 41, 13);

fn scene(world: &str) -> Scene {
    Scene::read("typed", world.as_bytes()).unwrap()
}

fn drawn(viewer: &mut Viewer) -> Buffer {
    let mut buffer = Buffer::empty(AREA);
    Widget::render(viewer, AREA, &mut buffer);
    buffer
}

fn symbols(buffer: &Buffer) -> String {
    buffer.content.iter().map(|cell| cell.symbol()).collect()
}

#[test]
fn types_keep_their_traits() {
    use std::panic::{RefUnwindSafe, UnwindSafe};
    fn is_a_choice<
        T: Copy + Debug + Default + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe,
    >() -> T {
        T::default()
    }
    fn is_an_error<
        T: std::error::Error + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    >() {
    }
    fn is_shared<T: Clone + Debug + Default + Send + Sync + Unpin + 'static>() {}
    fn is_owned<T: Debug + Send + Sync + Unpin + 'static>() {}
    is_an_error::<Error>();
    is_shared::<Scene>();
    is_owned::<Viewer>();
    assert_eq!(is_a_choice::<Style>(), Style::Auto);
    assert_eq!(is_a_choice::<Glyphs>(), Glyphs::Braille);
    assert_eq!(is_a_choice::<Colors>(), Colors::True);
    assert_eq!(is_a_choice::<Background>(), Background::Dark);
}

#[test]
fn choices_keep_their_numbers() {
    let styles =
        [Style::Auto, Style::Wire, Style::Hidden, Style::Outline, Style::Shaded, Style::Points];
    assert_eq!(styles.map(|style| style as u8), [0, 1, 2, 3, 4, 5]);
    assert_eq!(
        [Glyphs::Braille, Glyphs::Blocks, Glyphs::Ascii].map(|glyphs| glyphs as u8),
        [0, 1, 2]
    );
    let colors = [Colors::True, Colors::Indexed256, Colors::Ansi16, Colors::Never];
    assert_eq!(colors.map(|colors| colors as u8), [0, 1, 2, 3]);
    assert_eq!([Background::Dark, Background::Light].map(|background| background as u8), [0, 1]);
}

#[test]
#[cfg(feature = "cli")]
fn the_program_is_a_function() {
    let _: fn() -> std::process::ExitCode = wirefly::main;
}

#[test]
fn scenes_are_opened_and_read() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/version-1.world");
    let opened: [Result<Scene, Error>; 3] =
        [Scene::open(path), Scene::open(Path::new(path)), Scene::open(PathBuf::from(path))];
    assert!(opened.iter().all(Result::is_ok));

    let warned = Scene::read("rows", std::io::Cursor::new("1 2 3\nnan 2 3\n")).unwrap();
    let warnings: &[String] = warned.warnings();
    assert!(warnings[0].starts_with("rows: left out 1 point"));

    let error: Box<dyn std::error::Error> =
        Scene::read("typed", &b"point 0 0 0\nlien"[..]).unwrap_err().into();
    assert!(error.to_string().starts_with("typed:2: unknown statement `lien`"));
}

#[test]
fn a_viewer_takes_its_scene_and_its_looks() {
    let mut viewer = Viewer::new(Scene::default());
    assert_eq!(symbols(&drawn(&mut viewer)).trim(), "");

    viewer.set_scene(scene("box 0 0 0 1 1 1 red"));
    viewer.set_style(Style::Points);
    viewer.set_glyphs(Glyphs::Ascii);
    viewer.set_colors(Colors::Ansi16, Background::Light);
    let buffer = drawn(&mut viewer);
    assert_eq!(symbols(&buffer).replace(' ', ""), ".".repeat(8));
    assert!(buffer.content.iter().all(|cell| cell.symbol() == " " || cell.fg == Color::Red));
}

#[test]
fn a_viewer_takes_events_and_time() {
    let mut viewer =
        Viewer::new(scene("object mark; point 1 2 3; end; camera eye 1 2 9 look 1 2 3"));
    drawn(&mut viewer);
    for kind in [MouseEventKind::Down(MouseButton::Left), MouseEventKind::Up(MouseButton::Left)] {
        let click = MouseEvent { kind, column: 20, row: 6, modifiers: KeyModifiers::NONE };
        assert!(viewer.handle_event(&Event::Mouse(click)));
    }
    let message: Option<&str> = viewer.message();
    assert_eq!(message, Some("(1, 2, 3)  mark"));
    for left_to_the_caller in
        [KeyCode::Esc, KeyCode::Char('?'), KeyCode::Char('i'), KeyCode::Char('t')]
    {
        assert!(!viewer.handle_event(&Event::Key(left_to_the_caller.into())));
    }

    let mut viewer = Viewer::new(scene("box 0 0 0 1 2 3"));
    assert!(!viewer.is_animating());
    assert!(viewer.handle_event(&Event::Key(KeyCode::Char('o').into())));
    assert!(viewer.is_animating());
    let before = drawn(&mut viewer);
    viewer.advance(Duration::from_secs(1));
    assert_ne!(drawn(&mut viewer), before);
}

#[test]
fn a_viewer_draws_dots_until_it_is_given_a_fill() {
    let filled = |viewer: &mut Viewer| drawn(viewer)[(20, 6)].bg != Color::Reset;
    let mut viewer =
        Viewer::new(scene("v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nv 1 1 0 1 1 0\nf 1 2 4 3"));
    assert!(!filled(&mut viewer));
    let fills = [Fill::Cells, Fill::Dots, Fill::Pixels, Fill::Auto];
    let are_filled = fills.map(|fill| {
        viewer.set_fill(fill);
        filled(&mut viewer)
    });
    assert_eq!(are_filled, [true, false, true, true]);
    assert_eq!(Fill::default(), Fill::Dots);
}

/// A square from −1 to 1 in z = 0, a line above it, and a point to its right.
fn built() -> SceneBuilder {
    let points: [[f32; 3]; 7] = [
        [-1., -1., 0.],
        [1., -1., 0.],
        [1., 1., 0.],
        [-1., 1., 0.],
        [-1., 2., 0.],
        [1., 2., 0.],
        [3., 0., 0.],
    ];
    SceneBuilder::new(&points)
        .triangles(&[[0, 1, 2], [0, 2, 3]])
        .lines(&[[4, 5]])
        .point_field("heat", &points.map(|[x, _, _]| 10.0 * x))
        .triangle_field("load", &[7, 9])
}

const FROM_THE_FRONT: Camera =
    Camera { eye: [0.0, 0.0, 10.0], target: [0.0; 3], up: [0.0, 1.0, 0.0] };

/// What is at a place in z = 0, as seen [`FROM_THE_FRONT`] with the usual field of 30°.
fn pick_at(viewer: &mut Viewer, x: f64, y: f64) -> Option<Pick> {
    let rows_a_unit = f64::from(AREA.height) / 2.0 / (10.0 * 15f64.to_radians().tan());
    let column = f64::from(AREA.width) / 2.0 + 2.0 * rows_a_unit * x;
    viewer.pick(column as u16, (f64::from(AREA.height) / 2.0 - rows_a_unit * y) as u16)
}

#[test]
fn a_scene_from_slices_is_the_scene_from_its_text() {
    let points =
        [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 2.0], [3.0, 3.0, 1.0]];
    let builder: SceneBuilder = SceneBuilder::new(&points).triangles(&[[0, 1, 2]]).lines(&[[0, 3]]);
    let slices = builder.colors(&[[255, 0, 0]; 5]).up([0.0, 0.0, 2.0]).build("slices").unwrap();
    let text = scene("up z; color red; face 0 0 0 4 0 0 0 3 0; line 0 0 0 0 0 2; point 3 3 1");
    assert_eq!(drawn(&mut Viewer::new(slices)), drawn(&mut Viewer::new(text)));
}

#[test]
fn slices_that_do_not_agree_are_refused() {
    let refusals = [
        (built().triangles(&[[0, 1, 7]]), "triangle 2: "),
        (built().lines(&[[9, 0]]), "line 1: "),
        (built().colors(&[[0; 3]]), "1 colour for 7 points"),
        (built().point_field("p", &[1.0]), "the field `p`: 1 value for 7 points"),
        (built().triangle_field("t", &[1u8; 3]), "the field `t`: 3 values for 2 triangles"),
        (built().up([0.0; 3]), "up has no direction"),
    ];
    for (builder, cause) in refusals {
        let error: Error = builder.build("mine").unwrap_err();
        assert!(error.to_string().starts_with(&format!("mine: {cause}")), "{error}");
    }
    let holed = SceneBuilder::new(&[[0.0; 3], [1.0; 3], [f64::NAN; 3]])
        .triangles(&[[0, 1, 2]])
        .lines(&[[0, 1]]);
    assert!(holed.build("mine").unwrap().warnings()[0].starts_with("mine: left out 1 point"));
    let empty = SceneBuilder::new::<f64>(&[]).build("mine").unwrap();
    assert_eq!(symbols(&drawn(&mut Viewer::new(empty))).trim(), "");
}

#[test]
fn a_pick_has_its_position_and_the_chosen_fields_value() {
    let mut viewer = Viewer::new(built().build("mine").unwrap());
    assert_eq!(viewer.pick(20, 6), None);
    viewer.set_camera(FROM_THE_FRONT).unwrap();
    drawn(&mut viewer);
    let Pick { position, object, value, .. } = pick_at(&mut viewer, 3.0, 0.0).unwrap();
    assert_eq!((position, &*object, value), ([3.0, 0.0, 0.0], "mine", Some(30.0)));
    let inside = pick_at(&mut viewer, 0.5, 0.0).unwrap();
    assert!((inside.value.unwrap() - 10.0 * inside.position[0]).abs() < 1e-3);
    assert_eq!((pick_at(&mut viewer, -3.0, 0.0), viewer.pick(500, 0)), (None, None));

    viewer.set_field(Some("load")).unwrap();
    assert!(viewer.set_field(Some("speed")).unwrap_err().to_string().contains("heat, load"));
    viewer.set_scene(built().build("mine").unwrap());
    let values = [(0.5, 0.0), (-0.5, 0.0), (3.0, 0.0)]
        .map(|(x, y)| pick_at(&mut viewer, x, y).unwrap().value);
    assert_eq!(values, [Some(7.0), Some(9.0), None]);
    viewer.set_field(None).unwrap();
    assert_eq!(pick_at(&mut viewer, 3.0, 0.0).unwrap().value, Some(30.0));
}

#[test]
fn a_section_removes_the_side_that_its_normal_points_to() {
    let mut viewer = Viewer::new(built().build("mine").unwrap());
    viewer.set_camera(FROM_THE_FRONT).unwrap();
    let whole = drawn(&mut viewer);
    viewer.set_section(Some(Plane { point: [2.0, 5.0, 5.0], normal: [4.0, 0.0, 0.0] })).unwrap();
    assert!(viewer.set_section(Some(Plane { point: [0.0; 3], normal: [0.0; 3] })).is_err());
    assert_eq!([0.5, 3.0].map(|x| pick_at(&mut viewer, x, 0.0).is_some()), [true, false]);
    viewer.set_section(None).unwrap();
    assert_eq!(drawn(&mut viewer), whole);
}

#[test]
fn the_camera_is_read_and_set() {
    let mut viewer = Viewer::new(scene("box 0 0 0 1 2 3"));
    viewer.handle_event(&Event::Key(KeyCode::Char('q').into()));
    let before = drawn(&mut viewer);
    let saved: Camera = viewer.camera();

    viewer
        .set_camera(Camera { eye: [9.0, 1.0, 0.0], target: [0.0, 1.0, 0.0], up: [1.0, 0.0, 2.0] })
        .unwrap();
    let Camera { eye, target, up } = viewer.camera();
    assert_eq!([eye, target, up], [[9.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    for bad in [
        Camera { target: eye, eye, up },
        Camera { eye: [f64::NAN; 3], target, up },
        Camera { eye, target, up: [0.0; 3] },
    ] {
        assert!(viewer.set_camera(bad).is_err());
    }
    assert_eq!(viewer.camera().eye, eye);
    viewer.set_camera(saved).unwrap();
    assert_eq!(drawn(&mut viewer), before);
}

#[test]
fn a_command_is_a_line_of_the_prompt() {
    let mut by_methods = Viewer::new(built().build("mine").unwrap());
    by_methods.set_camera(FROM_THE_FRONT).unwrap();
    by_methods.set_field(Some("load")).unwrap();
    by_methods
        .set_section(Some(Plane { point: [0.5, 0.0, 0.0], normal: [1.0, 0.0, 0.0] }))
        .unwrap();
    let expected = drawn(&mut by_methods);

    let mut viewer = Viewer::new(built().build("mine").unwrap());
    for line in ["eye 0,0,10", "look-at 0,0,0", "fov 30", "field load", "section x=0.5"] {
        let outcome: Result<(), Error> = viewer.command(line);
        outcome.unwrap();
    }
    assert_eq!(drawn(&mut viewer), expected);
    for bad in ["sectoin off", "field lod", "fov 0", "at 2", "q", "w a.png", ""] {
        assert!(viewer.command(bad).is_err(), "{bad}");
    }
    assert_eq!(drawn(&mut viewer), expected);
    assert!(!viewer.handle_event(&Event::Key(KeyCode::Char(':').into())));
}

#[test]
fn release_0_3_builds_objects_solids_grids_and_vectors() {
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]];
    let solid = SceneBuilder::new(&corners).tetrahedra(&[[0, 1, 2, 3]]).cell_field("T", &[7.0]);
    // The vector's length is 5 times x.
    let flow =
        Vec::from_iter((0..12).map(|point| [3.0, 4.0, 0.0].map(|it| it * f64::from(point % 3))));
    let grid =
        SceneBuilder::grid([3, 2, 2], [0.0, 0.0, 5.0], [1.0, 2.0, 1.0]).point_vectors("U", &flow);
    let scene = SceneBuilder::default().object("solid", solid).object("grid", grid).build("both");
    let mut viewer = Viewer::new(scene.unwrap());

    let area = Rect::new(0, 0, 41, 21);
    let mut middle_after = |commands: &[&str]| {
        commands.iter().for_each(|command| viewer.command(command).unwrap());
        viewer.render(area, &mut Buffer::empty(area));
        viewer.pick(20, 10).unwrap()
    };
    let pick = middle_after(&["eye 0.5,0.5,9", "look-at 0.5,0.5,0", "field U"]);
    assert_eq!(pick.object, "grid");
    assert!((pick.value.unwrap() - 5.0 * pick.position[0]).abs() < 0.01, "{pick:?}");
    let pick = middle_after(&["hide grid", "field T"]);
    assert_eq!((&pick.object[..], pick.value), ("solid", Some(7.0)));

    let cell = || SceneBuilder::new(&corners);
    for (builder, phrase) in [
        (cell().pyramids(&[[0, 1, 2, 3, 4]]), "cell 0: "),
        (
            cell().wedges(&[[0; 6]]).hexahedra(&[[0; 8]]).cell_vectors("U", &[[0.0; 3]]),
            "1 value for 2 cells",
        ),
        (SceneBuilder::grid([2, 0, 2], [0.0; 3], [1.0; 3]), "a grid needs"),
    ] {
        let error =
            SceneBuilder::default().object("a", builder).build("bad").unwrap_err().to_string();
        assert!(error.contains("the object `a`") && error.contains(phrase), "{error}");
    }
}
