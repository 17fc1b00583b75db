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
