//! Damaged input, seeded and quick. `fuzz/` does the same at length.

use crate::samples;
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

#[test]
fn damaged_input_never_panics_or_leaks_a_control_character() {
    let mut state = 7u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    let world = include_str!("../samples/version-1.world").replace("model", "# model");
    let others = [
        world.into(),
        b"title\nname;x;y;z\n\"a\";1,5;2;3\nb;4;5;6\n".to_vec(),
        samples::gzip(samples::obj().as_bytes()),
    ];
    for sample in
        samples::meshes().into_iter().chain(samples::clouds()).map(|(_, bytes)| bytes).chain(others)
    {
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
