//! Damaged input, seeded and quick. `fuzz/` does the same at length.

use crate::{result_samples, samples};
use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
use wirefly::{Scene, Viewer};

const SPLICES: [&[u8]; 10] = [
    b"\xff\xff\xff\x7f",
    b"\0\0\0\0",
    b"-1",
    b"1e308",
    b"nan",
    b"\n",
    b"\x1b[2J",
    b"\"",
    b"(",
    b"99999999999",
];

fn check(bytes: &[u8]) {
    let said = match Scene::read("damaged", bytes) {
        Ok(scene) => {
            let mut buffer = Buffer::empty(Rect::new(0, 0, 20, 6));
            Viewer::new(scene.clone()).render(buffer.area, &mut buffer);
            buffer.content.iter().map(|cell| cell.symbol()).collect::<String>()
                + &scene.warnings().concat()
        }
        Err(error) => error.to_string().replace('\n', ""),
    };
    assert!(!said.contains(char::is_control), "{}", bytes.escape_ascii());
}

/// Each after the name of its format.
fn all_samples() -> Vec<(&'static str, Vec<u8>)> {
    let world = include_str!("../samples/version-1.world").replace("model", "# model");
    let others = vec![
        ("world", world.into()),
        ("world", b"let a 2\nvolume u 0 a 2 v 0 1 2 w 0 1 1 u v w \"f\" u*time\n".to_vec()),
        ("table", b"title\nname;x;y;z;T\n\"a\";1,5;2;3;4\na;4;5;6;7\n".to_vec()),
        ("obj", result_samples::xz(samples::obj().as_bytes())),
        ("obj", samples::gzip(samples::obj().as_bytes())),
        ("obj", result_samples::zstd(samples::obj().as_bytes())),
    ];
    [
        samples::meshes(),
        samples::clouds(),
        result_samples::results(),
        result_samples::others(),
        others,
        crate::solvers::samples(),
    ]
    .concat()
}

/// With `WIREFLY_CORPUS` set, it also writes them there, for the fuzz targets to start from.
#[test]
fn every_sample_is_sound_before_it_is_damaged() {
    for (number, (format, bytes)) in all_samples().into_iter().enumerate() {
        Scene::read(format, &bytes[..]).unwrap();
        let format = if format == "3mf" { "threemf" } else { format };
        if let Some(corpus) = std::env::var_os("WIREFLY_CORPUS") {
            let folder = std::path::Path::new(&corpus).join(format);
            std::fs::create_dir_all(&folder).unwrap();
            std::fs::write(folder.join(format!("sample{number}")), bytes).unwrap();
        }
    }
}

#[test]
fn damaged_input_never_panics_or_leaks_a_control_character() {
    let mut state = 7u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    for (_, sample) in all_samples() {
        (0..sample.len()).step_by(3).for_each(|length| check(&sample[..length]));
        for _ in 0..300 {
            let mut bytes = sample.clone();
            for _ in 0..=random(3) {
                let (at, splice) = (random(bytes.len()), SPLICES[random(SPLICES.len())]);
                match random(3) {
                    0 => bytes[at] = random(256) as u8,
                    1 => _ = bytes.splice(at..at, splice.iter().copied()),
                    _ => bytes[at..].iter_mut().zip(splice).for_each(|(byte, new)| *byte = *new),
                }
            }
            check(&bytes);
        }
    }
}
