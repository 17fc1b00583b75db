//! Decoding bytes from the terminal into keys, mouse reports and replies.
//!
//! `vtparse` takes control sequences and strings apart. It knows only what programs send to
//! terminals, so the few shapes that only keyboards send are told apart before it sees them.

use crate::graphics::Reply;
use crate::scene::Rgb;
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Size;
use vtparse::{CollectingVTActor, CsiParam, VTAction, VTParser};

const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7f;
/// Ctrl-C, Ctrl-Z and Ctrl-Backslash, which work wherever they come.
const URGENT: [u8; 3] = [0x03, 0x1a, 0x1c];
/// The most bytes that are kept of a control string. The rest are dropped, and not taken for keys.
const LONGEST_STRING: usize = 256;
/// The most bytes that are kept of a paste.
const LONGEST_PASTE: usize = 4096;
/// The number that stands for sixel among a terminal's attributes.
const SIXEL_ATTRIBUTE: u16 = 4;
const PASTE_START: u16 = 200;
const PASTE_END: u16 = 201;

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Event(Event),
    /// The answer to a cursor position query.
    Receipt,
    /// The answer to a status query.
    AllReceived,
    Background(Rgb),
    Graphics(Reply),
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Ground,
    Escape,
    /// Two ESCs have come. They are Esc and then something else, or how rxvt begins Alt with an
    /// arrow.
    Escapes,
    /// An ESC that has ended a string, and so is not a key.
    Terminator,
    /// `ESC O` has come.
    CursorKey,
    /// `ESC [` has come.
    Bracket,
    /// `ESC [ [` has come, which begins one of the Linux console's function keys.
    FunctionKey,
    /// `ESC [ M` has come, from a terminal without the SGR form. Three bytes follow.
    Mouse {
        code: Option<u8>,
        column: Option<u8>,
    },
    ControlSequence,
    /// The decoder is inside an OSC, DCS or APC string.
    String {
        length: usize,
    },
}

pub struct Decoder {
    state: State,
    parser: VTParser,
    /// The parser's output for the sequence so far.
    actions: CollectingVTActor,
    /// Whether a lone ESC came just before the sequence. Before a key it is Alt, and otherwise Esc.
    follows_escape: bool,
    is_pasting: bool,
    /// The text of the paste so far.
    pasted: String,
    /// The bytes so far of a character that takes several.
    unfinished_character: Vec<u8>,
}

impl Default for Decoder {
    fn default() -> Self {
        Self {
            state: State::Ground,
            parser: VTParser::new(),
            actions: CollectingVTActor::default(),
            follows_escape: false,
            is_pasting: false,
            pasted: String::new(),
            unfinished_character: Vec::new(),
        }
    }
}

impl Decoder {
    /// Decodes more bytes. A paste comes at its end as one [`Event::Paste`], and none of its text
    /// as keys.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Input> {
        let mut inputs = Vec::new();
        for byte in bytes {
            let was_pasting = self.is_pasting;
            for input in self.advance(*byte).into_iter().flatten() {
                match input {
                    Input::Event(event) if was_pasting => self.add_to_paste(&event),
                    input => inputs.push(input),
                }
            }
            if was_pasting && !self.is_pasting {
                inputs.push(Input::Event(Event::Paste(std::mem::take(&mut self.pasted))));
            }
        }
        inputs
    }

    /// Returns whether there is a lone ESC, which is the Esc key only if nothing follows it soon.
    pub fn holds_escape(&self) -> bool {
        !self.is_pasting && matches!(self.state, State::Escape | State::Escapes)
    }

    pub fn is_waiting(&self) -> bool {
        self.state != State::Ground || self.is_pasting
    }

    /// Stops waiting for the rest of a sequence or a paste.
    pub fn give_up(&mut self) -> Vec<Input> {
        let escapes = match self.state {
            State::Escape if !self.is_pasting => 1,
            State::Escapes if !self.is_pasting => 2,
            _ => 0,
        };
        let unended = std::mem::take(self);
        match unended.is_pasting {
            true => vec![Input::Event(Event::Paste(unended.pasted))],
            false => vec![key(KeyCode::Esc); escapes],
        }
    }

    /// Adds a key's text to the paste. Control keys and sequences are dropped.
    fn add_to_paste(&mut self, event: &Event) {
        let Event::Key(KeyEvent { code, modifiers: KeyModifiers::NONE, .. }) = event else {
            return;
        };
        match code {
            _ if self.pasted.len() >= LONGEST_PASTE => {}
            KeyCode::Char(character) => self.pasted.push(*character),
            KeyCode::Enter => self.pasted.push('\n'),
            KeyCode::Tab => self.pasted.push('\t'),
            _ => {}
        }
    }

    /// Takes a byte of UTF-8 beyond ASCII. Bytes that make no character are dropped.
    fn add_to_character(&mut self, byte: u8) -> Option<Input> {
        let is_a_continuation = byte & 0b1100_0000 == 0b1000_0000;
        if !is_a_continuation || self.unfinished_character.len() >= char::MAX.len_utf8() {
            self.unfinished_character.clear();
        }
        self.unfinished_character.push(byte);
        let character = std::str::from_utf8(&self.unfinished_character).ok()?.chars().next()?;
        self.unfinished_character.clear();
        Some(key(KeyCode::Char(character)))
    }

    /// Takes one byte. Returns the Esc key, if the byte shows that an earlier ESC was one, and then
    /// the input that the byte completes.
    fn advance(&mut self, byte: u8) -> [Option<Input>; 2] {
        let is_control = byte < b' ';
        let mut is_after_esc = false;
        let input = match (std::mem::take(&mut self.state), byte) {
            (State::String { .. }, ESC | BEL) => {
                self.state = if byte == ESC { State::Terminator } else { State::Ground };
                self.parser.parse(b"\x1b\\", &mut self.actions);
                string(std::mem::take(&mut self.actions).into_vec())
            }
            // The colon counts as a key, because vi users press Esc before `:q` by habit.
            (State::Escape, b':') => self.begin(byte),
            (state @ (State::Escape | State::Escapes), _) if !URGENT.contains(&byte) => {
                self.follows_escape = state == State::Escapes && matches!(byte, b'[' | b'O');
                is_after_esc = state == State::Escapes && !self.follows_escape;
                self.introduce(byte);
                None
            }
            // A control key cuts a sequence short, so that Ctrl-C always works.
            (state, _) if is_control || state == State::Ground => self.begin(byte),
            (State::Terminator, _) => {
                self.follows_escape = false;
                self.introduce(byte);
                None
            }
            (state, _) => {
                let input = self.proceed(state, byte);
                let is_key = matches!(input, None | Some(Input::Event(Event::Key(_))));
                is_after_esc = self.follows_escape && !is_key;
                input
            }
        };
        [is_after_esc.then(|| key(KeyCode::Esc)), input]
    }

    fn begin(&mut self, byte: u8) -> Option<Input> {
        match byte {
            ESC => {
                self.state = State::Escape;
                None
            }
            b'\t' => Some(key(KeyCode::Tab)),
            b'\r' | b'\n' => Some(key(KeyCode::Enter)),
            BACKSPACE | DELETE => Some(key(KeyCode::Backspace)),
            1..=0x1c => {
                let letter = KeyCode::Char(char::from(b'@' + byte).to_ascii_lowercase());
                Some(Input::Event(Event::Key(KeyEvent::new(letter, KeyModifiers::CONTROL))))
            }
            b' '..=b'~' => Some(key(KeyCode::Char(char::from(byte)))),
            0x80.. => self.add_to_character(byte),
            _ => None,
        }
    }

    /// Takes the byte after an ESC.
    fn introduce(&mut self, byte: u8) {
        self.state = match byte {
            ESC => State::Escapes,
            b'O' => State::CursorKey,
            b'[' => State::Bracket,
            b']' | b'P' | b'_' => State::String { length: 0 },
            // The byte is a key with Alt, or the end of a string.
            _ => return,
        };
        // This also ends whatever the parser was left in.
        self.parser.parse(&[ESC, byte], &mut CollectingVTActor::default());
        self.actions = CollectingVTActor::default();
    }

    /// Takes a later byte of a sequence.
    fn proceed(&mut self, state: State, byte: u8) -> Option<Input> {
        self.state = match (state, byte) {
            (State::CursorKey, _) => return cursor_key(byte),
            (State::FunctionKey, b'A') => return Some(key(KeyCode::F(1))),
            (State::Bracket, b'[') => State::FunctionKey,
            (State::Bracket, b'M') => State::Mouse { code: None, column: None },
            (State::Mouse { code: None, .. }, _) => State::Mouse { code: Some(byte), column: None },
            (State::Mouse { code, column: None }, _) => State::Mouse { code, column: Some(byte) },
            (State::Mouse { code, column }, _) => return old_mouse([code?, column?, byte]),
            (State::Bracket | State::ControlSequence, ..=b'~') => {
                self.parser.parse_byte(byte, &mut self.actions);
                if self.parser.is_ground() {
                    let sequence = std::mem::take(&mut self.actions).into_vec().pop()?;
                    return control_sequence(sequence, &mut self.is_pasting);
                }
                State::ControlSequence
            }
            (State::String { length }, _) => {
                // The parser would take some bytes of UTF-8 for controls.
                if byte.is_ascii() && length < LONGEST_STRING {
                    self.parser.parse_byte(byte, &mut self.actions);
                }
                State::String { length: length.saturating_add(1) }
            }
            _ => State::Ground,
        };
        None
    }
}

fn key(code: KeyCode) -> Input {
    Input::Event(Event::Key(code.into()))
}

fn shifted(input: Input) -> Option<Input> {
    let Input::Event(Event::Key(key)) = input else { return None };
    Some(Input::Event(Event::Key(KeyEvent::new(key.code, KeyModifiers::SHIFT))))
}

fn cursor_key(letter: u8) -> Option<Input> {
    Some(key(match letter {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'Z' => KeyCode::BackTab,
        b'P' => KeyCode::F(1),
        _ => return None,
    }))
}

fn control_sequence(action: VTAction, is_pasting: &mut bool) -> Option<Input> {
    let VTAction::CsiDispatch { params, byte: last, .. } = action else { return None };
    let marker = match params.first() {
        Some(CsiParam::P(marker @ b'<'..=b'?')) => Some(*marker),
        _ => None,
    };
    let numbers = params.iter().filter_map(CsiParam::as_integer);
    let numbers: Vec<u16> = numbers.map(|number| number.try_into().unwrap_or(u16::MAX)).collect();
    let reply = match (marker, &numbers[..], last) {
        (None, _, b'R') => return Some(Input::Receipt),
        (None, _, b'n') => return Some(Input::AllReceived),
        (None, [1 | 7], b'~') => return Some(key(KeyCode::Home)),
        (None, [3], b'~') => return Some(key(KeyCode::Delete)),
        (None, [4 | 8], b'~') => return Some(key(KeyCode::End)),
        (None, [5], b'~') => return Some(key(KeyCode::PageUp)),
        (None, [6], b'~') => return Some(key(KeyCode::PageDown)),
        (None, [11], b'~') => return Some(key(KeyCode::F(1))),
        (None, &[bracket @ (PASTE_START | PASTE_END)], b'~') => {
            *is_pasting = bracket == PASTE_START;
            return None;
        }
        (None, [6, height, width], b't') => Reply::Cell(Size::new(*width, *height)),
        // The second number is one more than the sum of the modifiers, of which Shift is 1.
        (None, [1, 2], b'A'..=b'D') => return shifted(cursor_key(last)?),
        // This is how rxvt sends Shift with an arrow.
        (None, [], b'a'..=b'd') => return shifted(cursor_key(last.to_ascii_uppercase())?),
        (None, ..) => return cursor_key(last),
        (Some(b'<'), [code, column, row], b'M' | b'm') => {
            return mouse(*code, *column, *row, last == b'M');
        }
        (Some(b'?'), [_class, attributes @ ..], b'c') => {
            Reply::Attributes { has_sixel: attributes.contains(&SIXEL_ATTRIBUTE) }
        }
        // The numbers are the item, 0 for success, and the item's value.
        (Some(b'?'), [1, 0, colors], b'S') => Reply::SixelColors(usize::from(*colors)),
        (Some(b'?'), [2, 0, width, height], b'S') => {
            Reply::LargestSixel(Size::new(*width, *height))
        }
        _ => return None,
    };
    Some(Input::Graphics(reply))
}

fn string(actions: Vec<VTAction>) -> Option<Input> {
    match actions.first()? {
        VTAction::OscDispatch(fields) => background(fields),
        VTAction::ApcDispatch(text) => Reply::of_application_command(text).map(Input::Graphics),
        VTAction::DcsHook { intermediates, byte: b'|', .. } if intermediates == b">" => {
            let letter = |action: &VTAction| match action {
                VTAction::DcsPut(byte) => Some(char::from(*byte)),
                _ => None,
            };
            Some(Input::Graphics(Reply::Name(actions.iter().filter_map(letter).collect())))
        }
        _ => None,
    }
}

/// Decodes a mouse report in the old form. Each byte is a number plus 32. A release does not say
/// which button it was.
fn old_mouse(report: [u8; 3]) -> Option<Input> {
    let [code, column, row] = report.map(|byte| u16::from(byte.saturating_sub(32)));
    let is_a_release = code & 0b110_0011 == 3;
    mouse(if is_a_release { 0 } else { code }, column, row, !is_a_release)
}

/// Decodes a mouse report. The code's two low bits are the button, 32 marks a drag and 64 the
/// wheel.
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

/// Decodes the reply `11;rgb:RRRR/GGGG/BBBB`, which has one to four digits a channel.
fn background(fields: &[Vec<u8>]) -> Option<Input> {
    let color = fields.get(1).filter(|_| fields[0] == b"11")?;
    let channels = std::str::from_utf8(color).ok()?.split_once(':')?.1;
    let mut channels =
        channels.split('/').map(|digits| u8::from_str_radix(digits.repeat(2).get(..2)?, 16).ok());
    Some(Input::Background([channels.next()??, channels.next()??, channels.next()??]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_mean_the_same_wherever_they_are_cut() {
        let bytes = b"w\x1b[D\x1b[12;80R\x1bOA\x1b]11;rgb:ffff/8000/0\x1b\\\x1b[15~\x1b[<64;3;4M\x1b\x1b[0n\x1b[1;5C\x1b[1;2C\x1b[d";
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
            key(KeyCode::Esc),
            Input::AllReceived,
            key(KeyCode::Right),
            Input::Event(Event::Key(KeyEvent::new(KeyCode::Right, KeyModifiers::SHIFT))),
            Input::Event(Event::Key(KeyEvent::new(KeyCode::Left, KeyModifiers::SHIFT))),
        ];
        assert_decoded(bytes, &expected);
    }

    #[test]
    fn answers_about_graphics_are_understood() {
        let bytes =
            b"\x1b_Gi=31;OK\x1b\\\x1bP>|XTerm(379)\x1b\\\x1b[6;17;8t\x1b[?1;0;256S\x1b[?2;3;0S\
            \x1b[?2;0;1000;900S\x1b[?63;1;2;4;6c\x1b[?4;6c";
        let replies = [
            Reply::Kitty,
            Reply::Name("XTerm(379)".into()),
            Reply::Cell(Size::new(8, 17)),
            Reply::SixelColors(256),
            Reply::LargestSixel(Size::new(1000, 900)),
            Reply::Attributes { has_sixel: true },
            // The first number is the model.
            Reply::Attributes { has_sixel: false },
        ];
        assert_decoded(bytes, &replies.map(Input::Graphics));
    }

    #[test]
    fn no_reply_is_taken_for_keys() {
        let long = format!("\x1b]52;c;{}\x07", "wasd".repeat(200));
        let replies = [
            "\x1b_Gi=1;ENOENT:what\x1b\\",
            "\x1bP1$r0;1m\x1b\\",
            "\x1bP1+r544e=787465726d\x1b\\",
            "\x1b]ltitle \u{71c}\u{2713}w\x1b\\",
            "\x1b[?2026;2$y",
            "\x1b[>41;379;0c",
            "\x1b[?997;1n",
            &long,
        ];
        for reply in replies {
            assert_decoded(format!("{reply}x").as_bytes(), &[key(KeyCode::Char('x'))]);
        }
    }

    #[test]
    fn alt_is_never_esc() {
        let bytes = b"\x1bq\x1b\r\x1b\t\x1b\x7f\x1b\x1b[3~\x1b\x1b[D\x1b\x1bOA\x1b[0n";
        assert_decoded(
            bytes,
            &[key(KeyCode::Delete), key(KeyCode::Left), key(KeyCode::Up), Input::AllReceived],
        );
    }

    #[test]
    fn a_paste_holds_no_keys_but_may_hold_a_reply() {
        let bytes = b"\x1b[200~t\xc3\xa9\r\x03\x1b[1;1R\x1b]w\x1b\x1b[201~w";
        let paste = Input::Event(Event::Paste("té\n".into()));
        assert_decoded(bytes, &[Input::Receipt, paste, key(KeyCode::Char('w'))]);
    }

    #[test]
    fn ctrl_c_works_inside_a_sequence_that_never_ends() {
        let ctrl_c = KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL);
        for begun in ["\x1b", "\x1b[1;", "\x1b]11", "\x1bP", "\x1b_G", "\x1b[M ", "\x1bO"] {
            let expected = [Input::Event(Event::Key(ctrl_c)), key(KeyCode::Left)];
            assert_decoded(format!("{begun}\x03\x1b[D").as_bytes(), &expected);
        }
    }

    #[track_caller]
    fn assert_decoded(bytes: &[u8], expected: &[Input]) {
        for cut in 0..bytes.len() {
            let mut decoder = Decoder::default();
            let inputs = [decoder.feed(&bytes[..cut]), decoder.feed(&bytes[cut..])].concat();
            assert_eq!(inputs, expected, "{}", bytes.escape_ascii());
        }
    }
}
