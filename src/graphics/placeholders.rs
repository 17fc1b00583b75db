//! kitty's Unicode placeholders, which show an image inside tmux. The image passes through to the
//! terminal, and shows wherever text stands in for it. tmux moves and clips that as any text.

use ratatui::layout::{Position, Rect};
use std::fmt::Write;

const PLACEHOLDER: char = '\u{10EEEE}';

/// The numbers that the marks can spell, and so the most cells along a side of an image.
pub const MOST_CELLS: u16 = 256;

/// The first and the last of each run of the combining marks that stand for 0, 1, 2 and so on.
#[rustfmt::skip]
const MARKS: [[u32; 2]; 75] = [
    [0x0305, 0x0305], [0x030d, 0x030e], [0x0310, 0x0310], [0x0312, 0x0312], [0x033d, 0x033f], [0x0346, 0x0346],
    [0x034a, 0x034c], [0x0350, 0x0352], [0x0357, 0x0357], [0x035b, 0x035b], [0x0363, 0x036f], [0x0483, 0x0487],
    [0x0592, 0x0595], [0x0597, 0x0599], [0x059c, 0x05a1], [0x05a8, 0x05a9], [0x05ab, 0x05ac], [0x05af, 0x05af],
    [0x05c4, 0x05c4], [0x0610, 0x0617], [0x0657, 0x065b], [0x065d, 0x065e], [0x06d6, 0x06dc], [0x06df, 0x06e2],
    [0x06e4, 0x06e4], [0x06e7, 0x06e8], [0x06eb, 0x06ec], [0x0730, 0x0730], [0x0732, 0x0733], [0x0735, 0x0736],
    [0x073a, 0x073a], [0x073d, 0x073d], [0x073f, 0x0741], [0x0743, 0x0743], [0x0745, 0x0745], [0x0747, 0x0747],
    [0x0749, 0x074a], [0x07eb, 0x07f1], [0x07f3, 0x07f3], [0x0816, 0x0819], [0x081b, 0x0823], [0x0825, 0x0827],
    [0x0829, 0x082d], [0x0951, 0x0951], [0x0953, 0x0954], [0x0f82, 0x0f83], [0x0f86, 0x0f87], [0x135d, 0x135f],
    [0x17dd, 0x17dd], [0x193a, 0x193a], [0x1a17, 0x1a17], [0x1a75, 0x1a7c], [0x1b6b, 0x1b6b], [0x1b6d, 0x1b73],
    [0x1cd0, 0x1cd2], [0x1cda, 0x1cdb], [0x1ce0, 0x1ce0], [0x1dc0, 0x1dc1], [0x1dc3, 0x1dc9], [0x1dcb, 0x1dcc],
    [0x1dd1, 0x1de6], [0x1dfe, 0x1dfe], [0x20d0, 0x20d1], [0x20d4, 0x20d7], [0x20db, 0x20dc], [0x20e1, 0x20e1],
    [0x20e7, 0x20e7], [0x20e9, 0x20e9], [0x20f0, 0x20f0], [0x2cef, 0x2cf1], [0x2de0, 0x2dff], [0xa66f, 0xa66f],
    [0xa67c, 0xa67d], [0xa6f0, 0xa6f1], [0xa8e0, 0xa8e5],
];

/// An id's lowest byte is a colour of the 256, since tmux may round any other colour. The first
/// sixteen have shorter codes, which a terminal may not take for ids.
const FIRST_COLOR: usize = 16;
const COLORS: usize = 240;
/// An id's highest byte is a third mark. Other programs mostly leave it zero.
const FIRST_HIGH_BYTE: usize = 77;

fn mark(number: usize) -> char {
    let mut all = MARKS.iter().flat_map(|[first, last]| *first..=*last);
    all.nth(number).and_then(char::from_u32).expect("there is a mark for every byte")
}

/// Returns the highest and the lowest byte of a slot's id.
fn bytes_of_id(slot: usize) -> [usize; 2] {
    [(FIRST_HIGH_BYTE + slot / COLORS) % 256, FIRST_COLOR + slot % COLORS]
}

pub fn id(slot: usize) -> usize {
    let [high, low] = bytes_of_id(slot);
    high << 24 | low
}

/// Appends a command that tmux passes on to its terminal.
pub fn pass_through(command: &str, out: &mut String) {
    *out += &format!("\x1bPtmux;{}\x1b\\", command.replace('\x1b', "\x1b\x1b"));
}

/// Appends the text that shows a slot's image in the cells of a tile that have no other text.
pub fn write(slot: usize, tile: Rect, has_text: impl Fn(Position) -> bool, out: &mut String) {
    let [high, low] = bytes_of_id(slot);
    // Writing to a string cannot fail.
    let _ = write!(out, "\x1b[38;5;{low}m");
    let columns = Vec::from_iter((0..tile.width.into()).map(mark));
    let high = mark(high);
    for y in tile.top()..tile.bottom() {
        let row = mark((y - tile.y).into());
        let mut cursor = None;
        // Every cell has its marks. One without would depend on its neighbour, which may be overwritten.
        for (x, column) in (tile.x..).zip(&columns).filter(|(x, _)| !has_text(Position::new(*x, y)))
        {
            if cursor.replace(x + 1) != Some(x) {
                let _ = write!(out, "\x1b[{};{}H", y + 1, x + 1);
            }
            out.extend([PLACEHOLDER, row, *column, high]);
        }
    }
    out.push_str("\x1b[0m");
}
