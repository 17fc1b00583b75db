//! The line that `:` opens, for those whose fingers quit with `:q`.

use crossterm::event::KeyCode;

const WAYS_TO_QUIT: [&str; 7] = ["q", "Q", "q!", "qa", "quit", "wq", "x"];
/// In characters.
const LONGEST: usize = 20;

#[derive(Default)]
pub struct Prompt(String);

pub enum Answer {
    Unfinished,
    Withdrawn,
    Unknown,
    Quit,
}

impl Prompt {
    pub fn press(&mut self, key: KeyCode) -> Answer {
        match key {
            KeyCode::Char(letter) if self.0.len() < LONGEST => self.0.push(letter),
            KeyCode::Backspace if !self.0.is_empty() => drop(self.0.pop()),
            KeyCode::Enter if WAYS_TO_QUIT.contains(&self.0.trim()) => return Answer::Quit,
            KeyCode::Enter if !self.0.is_empty() => return Answer::Unknown,
            KeyCode::Enter | KeyCode::Backspace | KeyCode::Esc => return Answer::Withdrawn,
            _ => {}
        }
        Answer::Unfinished
    }

    pub fn text(&self) -> String {
        format!(":{}  (:q and Enter quits)", self.0)
    }
}
