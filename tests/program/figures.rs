//! An export's text, title and legend.

use crate::run::*;

const FLOW: &str = r#"volume u 0 1 2 v 0 1 2 w 0 1 2 u v w "µ" 3+94*u"#;

fn texts(svg: &[u8]) -> Vec<String> {
    let svg = std::str::from_utf8(svg).unwrap();
    svg.lines()
        .filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1.into()))
        .collect()
}

#[test]
fn a_legend_has_its_ends_and_round_ticks_between_them() {
    let found = texts(&export("a.svg", "--title A<b>&c", FLOW));
    assert_eq!(found.join(" "), "µ 3 97 10 20 30 40 50 60 70 80 90 A&lt;b&gt;&amp;c");
}

#[test]
fn the_model_keeps_clear_of_the_title_and_the_legend() {
    let image = Image::of_png(&export("a.png", "--title Heat --no-axes", FLOW));
    let is_blank = |y: usize| (0..1280).all(|x| image.at(x, y) == image.at(0, 0));
    let starts = (1..960).filter(|y| is_blank(y - 1) && !is_blank(*y));
    // They are the title, the model, the field's name, the bar and the ticks' numbers.
    assert_eq!(starts.count(), 5);
    assert!((0..10).chain(950..960).all(is_blank));
}

#[test]
fn text_is_smooth_has_its_signs_and_grows_with_the_picture() {
    let title = |text: &str, side: usize| {
        let image = Image::of_png(&export(
            "a.png",
            &format!("--title {text} --image-size {side}x{side}"),
            "point 0 0 0",
        ));
        Vec::from_iter(
            (0..side * side / 4).map(|at| image.at(at % side, at / side)[0] - image.at(0, 0)[0]),
        )
    };
    let shapes = ["µ", "°", "²", "σ", "Ω", "語"].map(|sign| title(sign, 600));
    assert!((1..shapes.len()).all(|at| !shapes[..at].contains(&shapes[at])));
    assert!(std::collections::BTreeSet::from_iter(&shapes[0]).len() > 5);
    let ink = |side: usize| title("Heat", side).into_iter().map(f64::from).sum::<f64>();
    assert_within(ink(1920) / ink(960), 4.0, 0.1);
}

#[test]
fn a_title_is_the_first_row_of_a_frame_and_stays_text() {
    let frame = print("--size 21x12 --title a\x1bc", CUBE);
    let first = frame.lines().next().unwrap();
    assert!(
        first.starts_with("         a")
            && first.trim_end().ends_with('c')
            && !first.contains('\x1b')
    );
    assert_eq!(
        print(&format!("--size 21x12 {}", view_of(&info("--size 21x12 --title T", CUBE))), CUBE),
        print("--size 21x12 --title T", CUBE)
    );
}
