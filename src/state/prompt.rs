//! The line that `:` opens: editing it, completing it, and recalling earlier ones. It knows of no
//! terminal, so `--keys` types into it too.

use super::completion::Completion;
use super::names::Names;
use crate::text::printable;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// A line holds no more bytes than this.
const LONGEST_LINE: usize = 4096;

#[derive(Default)]
pub struct Prompt {
    is_open: bool,
    line: String,
    /// The byte of the line that the cursor is before.
    cursor: usize,
    /// The choices that Tab has listed, and the one that it has put in the line.
    offered: Option<(Completion, Option<usize>)>,
    /// The lines that were entered, oldest first.
    history: Vec<String>,
    /// The place of the line that has been recalled, and what was typed before that.
    recalled: Option<(usize, String)>,
}

impl Prompt {
    /// Opens the prompt with some text typed already.
    pub fn open(&mut self, text: &str) {
        *self =
            Self { is_open: true, history: std::mem::take(&mut self.history), ..Self::default() };
        self.paste(text);
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Returns the text before the cursor, and the rest.
    pub fn halves(&self) -> (&str, &str) {
        self.line.split_at(self.cursor)
    }

    /// Returns the choices that Tab has listed, and the place of the one that is in the line.
    pub fn choices(&self) -> (&[String], Option<usize>) {
        self.offered.as_ref().map_or((&[], None), |(offer, chosen)| (&offer.choices, *chosen))
    }

    /// Acts on a key, and returns the line if the key enters one.
    pub fn press(&mut self, key: &KeyEvent, names: Names) -> Option<String> {
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        if !matches!(key.code, KeyCode::Tab | KeyCode::BackTab) {
            self.offered = None;
        }
        if !matches!(key.code, KeyCode::Up | KeyCode::Down) {
            self.recalled = None;
        }
        match (key.code, is_control) {
            (KeyCode::Enter, _) => return self.enter(),
            (KeyCode::Esc, _) => self.is_open = false,
            (KeyCode::Backspace, _) if self.line.is_empty() => self.is_open = false,
            (KeyCode::Backspace, _) => self.delete_back_to(self.before()),
            (KeyCode::Delete, _) => self.line.replace_range(self.cursor..self.after(), ""),
            (KeyCode::Char('u'), true) => self.delete_back_to(0),
            (KeyCode::Char('w'), true) => self.delete_back_to(self.word_start()),
            (KeyCode::Char('k'), true) => self.line.truncate(self.cursor),
            (KeyCode::Left, _) => self.cursor = self.before(),
            (KeyCode::Right, _) => self.cursor = self.after(),
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => self.cursor = 0,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.cursor = self.line.len(),
            (KeyCode::Up, _) => self.recall(true),
            (KeyCode::Down, _) => self.recall(false),
            (KeyCode::Tab, _) => self.complete(true, names),
            (KeyCode::BackTab, _) => self.complete(false, names),
            (KeyCode::Char(character), false) => self.insert(&character.to_string()),
            _ => {}
        }
        None
    }

    /// Takes pasted text. Its line ends become spaces, so that it enters nothing.
    pub fn paste(&mut self, text: &str) {
        self.offered = None;
        self.recalled = None;
        let lines = text.split(['\r', '\n']).filter(|line| !line.is_empty());
        self.insert(&lines.collect::<Vec<_>>().join(" "));
    }

    fn enter(&mut self) -> Option<String> {
        self.is_open = false;
        let line = Some(self.line.trim().to_string()).filter(|line| !line.is_empty())?;
        self.history.retain(|earlier| *earlier != line);
        self.history.push(line.clone());
        Some(line)
    }

    fn insert(&mut self, text: &str) {
        let text = printable(text);
        let text = &text[..text.floor_char_boundary(LONGEST_LINE.saturating_sub(self.line.len()))];
        self.line.insert_str(self.cursor, text);
        self.cursor += text.len();
    }

    fn delete_back_to(&mut self, start: usize) {
        self.line.replace_range(start..self.cursor, "");
        self.cursor = start;
    }

    fn before(&self) -> usize {
        self.line.floor_char_boundary(self.cursor.saturating_sub(1))
    }

    fn after(&self) -> usize {
        self.line.ceil_char_boundary(self.cursor + 1)
    }

    fn word_start(&self) -> usize {
        self.halves().0.trim_end().rfind(' ').map_or(0, |space| space + 1)
    }

    /// Goes through the earlier lines that begin with what was typed.
    fn recall(&mut self, is_backwards: bool) {
        let (place, typed) =
            self.recalled.take().unwrap_or((self.history.len(), self.line.clone()));
        let matches = |other: &usize| self.history[*other].starts_with(&typed);
        let place = match is_backwards {
            true => (0..place).rfind(matches).unwrap_or(place),
            false => (place + 1..self.history.len()).find(matches).unwrap_or(self.history.len()),
        };
        self.line = self.history.get(place).unwrap_or(&typed).clone();
        self.cursor = self.line.len();
        self.recalled = Some((place, typed));
    }

    /// Completes the word for Tab. The first Tab adds what all the choices share, and lists them.
    /// Each later one takes the next.
    fn complete(&mut self, is_forwards: bool, names: Names) {
        if let Some((offer, chosen)) = self.offered.take() {
            let count = offer.choices.len();
            let next = match (chosen, is_forwards) {
                (None, true) => 0,
                (None, false) => count - 1,
                (Some(chosen), true) => (chosen + 1) % count,
                (Some(chosen), false) => (chosen + count - 1) % count,
            };
            self.replace_word(offer.start, &offer.choices[next]);
            self.offered = Some((offer, Some(next)));
            return;
        }
        let offer = Completion::of(self.halves().0, names);
        match &offer.choices[..] {
            [] => {}
            [only] if offer.is_of_a_command => self.replace_word(offer.start, &format!("{only} ")),
            [only] => self.replace_word(offer.start, only),
            [first, others @ ..] => {
                let shared =
                    others.iter().fold(first.as_str(), |it, other| shared_start(it, other));
                if shared.len() >= self.cursor - offer.start {
                    self.replace_word(offer.start, shared);
                }
                self.offered = Some((offer, None));
            }
        }
    }

    fn replace_word(&mut self, start: usize, word: &str) {
        self.delete_back_to(start);
        self.insert(word);
    }
}

fn shared_start<'a>(one: &'a str, other: &str) -> &'a str {
    let shared = one.chars().zip(other.chars()).take_while(|(a, b)| a == b);
    &one[..shared.map(|(character, _)| character.len_utf8()).sum()]
}
