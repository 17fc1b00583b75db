//! Files made with `-o`, read back by decoders.

use crate::run::*;
use std::io::Cursor;

/// Each stroke's points.
fn strokes(svg: &str) -> Vec<Vec<[f64; 2]>> {
    let points = |path: &str| {
        let numbers: Vec<f64> =
            path.split(['M', 'L', ' ']).filter_map(|number| number.parse().ok()).collect();
        numbers.as_chunks().0.to_vec()
    };
    svg.split(" d=\"").skip(1).map(|rest| points(rest.split('"').next().unwrap())).collect()
}

#[test]
fn text_files_hold_the_frame_as_printed() {
    let world = "box 0 0 0 1 1 1 red";
    assert_eq!(export("a.txt", "", world), print("", world).as_bytes());
    assert_eq!(export("a.ANS", "", world), print("--color truecolor", world).as_bytes());
}

#[test]
fn a_png_has_the_line_where_the_formula_puts_it() {
    // F is 100, so the line is 50 pixels above the middle, from x = 100 to 200.
    let bytes = export(
        "a.png",
        "--image-size 300x200 --fov 90 --eye 0,0,2 --look-at 0,0,0 --color-by file",
        "line -1 0.99 0 1 0.99 0 lime",
    );
    let image = Image::of_png(&bytes);
    assert_eq!((image.width, image.pixels.len()), (300, 300 * 200));
    let green = image.pixels.iter().zip(0..).filter(|(pixel, _)| pixel[1] > 200 && pixel[0] < 40);
    assert_eq!(
        extent(&green.map(|(_, index)| (index % 300, index / 300)).collect()),
        [100, 199, 50, 50]
    );
}

#[test]
fn an_svg_cube_is_nine_strokes_of_equal_length() {
    let svg = String::from_utf8(export("a.svg", "--projection isometric", CUBE)).unwrap();
    let lengths: Vec<f64> = strokes(&svg)
        .iter()
        .flat_map(|line| line.windows(2))
        .map(|ends| (ends[0][0] - ends[1][0]).hypot(ends[0][1] - ends[1][1]))
        .collect();
    assert_eq!(lengths.len(), 9, "{svg}");
    // The hexagon is two edges tall, and fills 92% of 960 pixels.
    assert!(lengths.iter().all(|length| (length - 441.6).abs() < 0.1), "{lengths:?}");
}

#[test]
fn an_svg_silhouette_is_one_smooth_curve_and_labels_are_escaped() {
    let world = "surface u 0 2*pi 200 v 0 pi 100 sin(v)*cos(u) cos(v) sin(v)*sin(u); label 0 0 1.5 \"</text><script>&\"";
    let svg = String::from_utf8(export(
        "a.svg",
        "--style outline --view front --projection orthographic --color never",
        world,
    ))
    .unwrap();
    let [circle] = &strokes(&svg)[..] else { panic!("{svg}") };
    assert!(
        circle.len() < 400
            && circle.iter().all(|[x, y]| ((x - 640.0).hypot(y - 480.0) - 441.6).abs() < 1.5)
    );
    assert!(svg.contains(">&lt;/text&gt;&lt;script&gt;&amp;</text>") && !svg.contains("<script"));
}

#[test]
fn a_gif_loops_through_a_turn_or_a_tour() {
    let tour = format!("{CUBE}waypoint 0 eye 0 1 6 look 0 0 0; waypoint 1 eye 6 1 0 look 0 0 0");
    for (world, frames) in [("cone 0 0 0 2 1 0 1", 20), (&tour, 10)] {
        let bytes = export("a.gif", "--image-size 80x60 --fps 10 --spin-rate 180", world);
        let mut decoder = gif::DecodeOptions::new().read_info(Cursor::new(bytes)).unwrap();
        let pictures: Vec<_> = std::iter::from_fn(|| {
            decoder.read_next_frame().unwrap().map(|frame| (frame.delay, frame.buffer.to_vec()))
        })
        .collect();
        assert_eq!(
            (pictures.len(), pictures[0].0, decoder.repeat()),
            (frames, 10, gif::Repeat::Infinite)
        );
        assert!(pictures.windows(2).all(|pair| pair[0] != pair[1]));
    }
}

#[test]
fn a_failed_export_leaves_everything_as_it_was() {
    let files =
        folder(&[("old.png", b"precious"), ("rows.txt", b"1 2 3\n"), ("folder.svg/inner", b"")]);
    run_in(files.path(), "-o old.png", "lien").refused(&["lien"]);
    run_in(files.path(), "-o missing/new.png", CUBE).refused(&["missing/new.png"]);
    run_in(files.path(), "-o folder.svg", CUBE).refused(&["folder.svg"]);
    assert_eq!(run_in(files.path(), "rows.txt -o ./rows.txt", "").status, Some(2));
    #[cfg(unix)]
    for name in ["old.png", "new.png"] {
        run_with_file_limit(files.path(), &format!("-o {name}"), CUBE)
            .refused(&[name, "too large"]);
    }
    let contents = |name: &str| std::fs::read(files.path().join(name)).unwrap();
    assert!(contents("old.png") == b"precious", "old.png has changed");
    assert_eq!(contents("rows.txt"), b"1 2 3\n");
    assert_eq!(files.path().read_dir().unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn a_huge_image_has_no_seams_and_takes_little_memory() {
    let files = folder(&[]);
    let mut command = std::process::Command::new("sh");
    command.args(["-c", r#"ulimit -d 200000; exec "$0" "$@""#, WIREFLY]);
    let wall = "volume x -90 90 1 y -90 90 1 z -1 0 1 x y z \"f\" y";
    let options = "-o a.png --image-size 3000x1500 --eye 0,0,20 --look-at 0,0,0 --fov 90 --range -20,20 --colormap gray";
    run_command(command, files.path(), options, wall).printed();
    let image = Image::of_png(&std::fs::read(files.path().join("a.png")).unwrap());
    let greys: Vec<u8> = (0..image.height()).map(|y| image.at(2800, y)[0]).collect();
    assert!(
        greys.windows(2).all(|pair| matches!(pair[0].checked_sub(pair[1]), Some(0..=2))),
        "{greys:?}"
    );
    assert!(greys[0] - greys[greys.len() - 1] > 150);
}
