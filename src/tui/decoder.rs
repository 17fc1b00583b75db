//! Bytes from the terminal as keys, mouse reports and replies.

use crate::scene::Rgb;
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

const ESC: u8 = 0x1b;
const LONGEST_SEQUENCE: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Event(Event),
    /// The answer to a cursor position query.
    Receipt,
    /// The answer to a status query.
    AllReceived,
    Background(Rgb),
}

#[derive(Default)]
pub struct Decoder {
    pending: Vec<u8>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Input> {
        self.pending.extend(bytes);
        let mut inputs = Vec::new();
        let mut start = 0;
        while let Some((length, input)) = decode(&self.pending[start..]) {
            start += length;
            inputs.extend(input);
        }
        self.pending.drain(..start);
        if self.pending.len() > LONGEST_SEQUENCE {
            self.pending.clear();
        }
        inputs
    }

    /// Whether there is a lone ESC, which is the Esc key only if nothing follows it soon.
    pub fn holds_escape(&self) -> bool {
        self.pending == [ESC]
    }

    pub fn is_waiting(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Stops waiting for the rest of a sequence.
    pub fn give_up(&mut self) -> Option<Input> {
        (std::mem::take(&mut self.pending) == [ESC]).then(|| key(KeyCode::Esc))
    }
}

fn key(code: KeyCode) -> Input {
    Input::Event(Event::Key(code.into()))
}

/// The length of the first sequence and what it means, or `None` if it is not all here.
fn decode(bytes: &[u8]) -> Option<(usize, Option<Input>)> {
    Some(match bytes {
        [] | [ESC] | [ESC, b'O'] | [ESC, b'[', b'['] => return None,
        [ESC, b'O', letter, ..] => (3, cursor_key(*letter)),
        // The Linux console's function keys.
        [ESC, b'[', b'[', _, ..] => (4, None),
        // A mouse report from a terminal without the SGR form.
        [ESC, b'[', b'M', report @ ..] => {
            let [code, column, row] =
                report.first_chunk()?.map(|byte| u16::from(byte.saturating_sub(32)));
            (
                6,
                if code & 0b110_0011 == 3 {
                    mouse(0, column, row, false)
                } else {
                    mouse(code, column, row, true)
                },
            )
        }
        [ESC, b'[', rest @ ..] => {
            match rest.iter().position(|byte| !(0x20..0x40).contains(byte))? {
                broken if rest[broken] < 0x20 => (2 + broken, None),
                last => (3 + last, control_sequence(&rest[..last], rest[last])),
            }
        }
        [ESC, b']', rest @ ..] => {
            let end = rest.iter().position(|byte| *byte < 0x20)?;
            let ending = if rest[end] == ESC {
                2 * usize::from(*rest.get(end + 1)? == b'\\')
            } else {
                usize::from(rest[end] == 7)
            };
            (2 + end + ending, background(&rest[..end]))
        }
        [ESC, ..=0x1f, ..] => (1, Some(key(KeyCode::Esc))),
        // Alt and a key.
        [ESC, _, ..] => (2, None),
        [b'\t', ..] => (1, Some(key(KeyCode::Tab))),
        [control @ 1..=26, ..] => {
            let letter = KeyCode::Char(char::from(b'a' + control - 1));
            (1, Some(Input::Event(Event::Key(KeyEvent::new(letter, KeyModifiers::CONTROL)))))
        }
        [printable @ b' '..=b'~', ..] => (1, Some(key(KeyCode::Char(char::from(*printable))))),
        _ => (1, None),
    })
}

fn cursor_key(letter: u8) -> Option<Input> {
    let codes = [KeyCode::Up, KeyCode::Down, KeyCode::Right, KeyCode::Left, KeyCode::Home];
    b"ABCDH".iter().position(|known| *known == letter).map(|place| key(codes[place]))
}

fn control_sequence(parameters: &[u8], last: u8) -> Option<Input> {
    match (parameters, last) {
        (_, b'R') => Some(Input::Receipt),
        (_, b'n') => Some(Input::AllReceived),
        (b"1" | b"7", b'~') => Some(key(KeyCode::Home)),
        ([b'<', report @ ..], b'M' | b'm') => {
            let mut numbers =
                std::str::from_utf8(report).ok()?.split(';').map(|number| number.parse().ok());
            mouse(numbers.next()??, numbers.next()??, numbers.next()??, last == b'M')
        }
        _ => cursor_key(last),
    }
}

/// The code's two low bits are the button, 32 marks a drag and 64 the wheel.
fn mouse(code: u16, column: u16, row: u16, is_down: bool) -> Option<Input> {
    let button = || {
        [MouseButton::Left, MouseButton::Middle, MouseButton::Right]
            .get(usize::from(code & 3))
            .copied()
    };
    let kind = match code & !0b1_1100 {
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        0..=3 if is_down => MouseEventKind::Down(button()?),
        0..=3 => MouseEventKind::Up(button()?),
        32..=35 => MouseEventKind::Drag(button()?),
        _ => return None,
    };
    let column = column.saturating_sub(1);
    let row = row.saturating_sub(1);
    Some(Input::Event(Event::Mouse(MouseEvent {
        kind,
        column,
        row,
        modifiers: KeyModifiers::NONE,
    })))
}

/// `11;rgb:RRRR/GGGG/BBBB`, with one to four digits a channel.
fn background(reply: &[u8]) -> Option<Input> {
    let channels = std::str::from_utf8(reply).ok()?.strip_prefix("11;")?.split_once(':')?.1;
    let mut channels =
        channels.split('/').map(|digits| u8::from_str_radix(digits.repeat(2).get(..2)?, 16).ok());
    Some(Input::Background([channels.next()??, channels.next()??, channels.next()??]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_mean_the_same_wherever_they_are_cut() {
        let bytes = b"w\x1b[D\x1b[12;80R\x1bOA\x1b]11;rgb:ffff/8000/0\x1b\\\x1b[15~\x1b[<64;3;4M\x1b[0n\x1b\x1b[1;2C";
        let wheel = MouseEvent {
            kind: MouseEventKind::ScrollUp,
            column: 2,
            row: 3,
            modifiers: KeyModifiers::NONE,
        };
        let expected = [
            key(KeyCode::Char('w')),
            key(KeyCode::Left),
            Input::Receipt,
            key(KeyCode::Up),
            Input::Background([255, 128, 0]),
            Input::Event(Event::Mouse(wheel)),
            Input::AllReceived,
            key(KeyCode::Esc),
            key(KeyCode::Right),
        ];
        for cut in 0..bytes.len() {
            let mut decoder = Decoder::default();
            assert_eq!(
                [decoder.feed(&bytes[..cut]), decoder.feed(&bytes[cut..])].concat(),
                expected
            );
        }
    }
}
