//! What the environment says about the terminal. Nothing here asks the terminal, so nothing waits.

use crate::cells::{Colors, Glyphs};
use crate::picture::Background;
use crate::tui::{Link, Multiplexer};
use std::collections::HashMap;
use std::ffi::OsString;
use std::process::Command;

/// Terminals that have truecolor have one of these in their names.
const TRUECOLOR_NAMES: [&str; 6] = ["direct", "kitty", "alacritty", "foot", "wezterm", "ghostty"];

const SSH_VARIABLES: [&str; 3] = ["SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY"];

/// The environment variables. Their values are in lower case, and none is empty.
pub struct Environment(HashMap<String, String>);

impl Environment {
    pub fn of_process() -> Self {
        let as_text = |(name, value): (OsString, OsString)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        };
        Self::new(std::env::vars_os().filter_map(as_text))
    }

    fn new(variables: impl Iterator<Item = (String, String)>) -> Self {
        let set = variables.filter(|(_, value)| !value.is_empty());
        Self(set.map(|(name, value)| (name, value.to_ascii_lowercase())).collect())
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    fn term(&self) -> &str {
        self.get("TERM").unwrap_or_default()
    }

    /// Returns whether the terminal cannot move its cursor, and so can only be printed to.
    pub fn is_dumb(&self) -> bool {
        self.term() == "dumb"
    }

    fn is_vt(&self) -> bool {
        self.term()
            .strip_prefix("vt")
            .is_some_and(|model| model.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// Returns whether the terminal is so basic that its font may lack braille, and that it would
    /// print a colour query instead of answering it.
    pub fn is_basic(&self) -> bool {
        self.is_dumb() || self.is_vt() || self.term().starts_with("linux") || self.term() == "ansi"
    }

    /// Returns whether the mouse may be used. While the mouse is reported, GNU screen holds back
    /// Esc until the next key, so it cannot quit.
    pub fn allows_mouse(&self) -> bool {
        self.get("STY").is_none()
    }

    /// Returns whether this runs in tmux or GNU screen. `TERM` still shows that on the far side of
    /// SSH.
    pub fn is_multiplexed(&self) -> bool {
        let is_named = |name: &str| self.term().starts_with(name);
        ["TMUX", "STY"].into_iter().any(|name| self.get(name).is_some())
            || ["tmux", "screen"].into_iter().any(is_named)
    }

    /// Returns what is known of the link to the terminal. `most_kbit` is from `--bandwidth`.
    pub fn link(&self, most_kbit: Option<u32>) -> Link {
        let multiplexer = match (self.get("TMUX"), self.get("STY")) {
            (Some(_), _) => Some(Multiplexer::Tmux),
            (None, Some(_)) => Some(Multiplexer::Screen),
            (None, None) => None,
        };
        let is_remote = SSH_VARIABLES.iter().any(|name| self.get(name).is_some())
            || multiplexer == Some(Multiplexer::Tmux) && is_tmux_attached_by_ssh();
        Link { multiplexer, is_remote, most_kbit }
    }

    /// Returns whether this runs in tmux, which may be on the far side of SSH.
    pub fn is_in_tmux(&self) -> bool {
        self.get("TMUX").is_some() || self.term().starts_with("tmux")
    }

    /// Asks tmux whether it passes images on to a terminal that has kitty's placeholders.
    pub fn has_placeholders(&self) -> bool {
        let format = "#{allow-passthrough} #{client_termtype}";
        let ask = || Command::new("tmux").args(["display-message", "-p", format]).output();
        self.get("TMUX").is_some()
            && ask().is_ok_and(|it| shows_placeholders(&String::from_utf8_lossy(&it.stdout)))
    }

    pub fn glyphs(&self) -> Glyphs {
        // SSH often drops the locale, and nearly every terminal is UTF-8.
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(|name| self.get(name));
        let is_unicode = locale.is_none_or(|locale| locale.replace('-', "").contains("utf8"));
        if is_unicode && !self.is_basic() { Glyphs::Braille } else { Glyphs::Ascii }
    }

    pub fn wants_color(&self) -> bool {
        self.get("NO_COLOR").is_none() && !self.is_dumb() && !self.is_vt()
    }

    /// Returns the greatest colour depth that the terminal can show, if it shows any colour.
    pub fn colors(&self) -> Colors {
        let term = self.term();
        // GNU screen passes COLORTERM on, but not the colours.
        let is_passed_on = self.get("STY").is_some() || self.is_basic();
        let says_true =
            self.get("COLORTERM").is_some_and(|value| value == "truecolor" || value == "24bit")
                && !is_passed_on;
        if says_true || TRUECOLOR_NAMES.iter().any(|name| term.contains(name)) {
            Colors::True
        } else if term.contains("256") {
            Colors::Indexed256
        } else {
            Colors::Ansi16
        }
    }

    /// Reads the background from `COLORFGBG`, whose last field is its index among the 16 colours.
    pub fn background(&self) -> Background {
        match self.get("COLORFGBG").and_then(|value| value.rsplit(';').next()?.parse::<u8>().ok()) {
            Some(7 | 9..=15) => Background::Light,
            _ => Background::Dark,
        }
    }
}

/// Reads an answer such as `on kitty(0.31.0)`.
fn shows_placeholders(answer: &str) -> bool {
    const FIRST_KITTY: [u32; 2] = [0, 28];

    let Some(("on" | "all" | "1", terminal)) = answer.trim().split_once(' ') else { return false };
    let numbers =
        |version: &str| Vec::from_iter(version.split('.').map_while(|it| it.parse::<u32>().ok()));
    terminal.starts_with("ghostty")
        || terminal.strip_prefix("kitty(").is_some_and(|it| numbers(it)[..] >= FIRST_KITTY[..])
}

/// Asks tmux whether its client is attached over SSH. A pane keeps the variables that it was opened
/// with, but tmux updates its own with each attachment.
fn is_tmux_attached_by_ssh() -> bool {
    let answer = Command::new("tmux").args(["show-environment", SSH_VARIABLES[0]]).output();
    answer.is_ok_and(|answer| answer.stdout.starts_with(SSH_VARIABLES[0].as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placeholders_need_passthrough_and_a_terminal_that_has_them() {
        let has_them = ["on kitty(0.28.0)\n", "all kitty(1.2.0)", "on ghostty 1.1.3"];
        let lacks_them = ["off kitty(0.35.0)", "on kitty(0.26.5)", "on XTerm(379)", "on ", ""];
        assert!(has_them.into_iter().all(shows_placeholders));
        assert!(!lacks_them.into_iter().any(shows_placeholders));
    }

    #[test]
    fn each_kind_of_terminal_gets_what_it_can_show() {
        use {Colors::*, Glyphs::*};
        let cases = [
            ("TERM=xterm-256color", Braille, Indexed256),
            ("TERM=xterm-256color COLORTERM=truecolor LANG=en_GB.utf8", Braille, True),
            ("TERM=xterm-256color NO_COLOR=1", Braille, Never),
            ("TERM=xterm NO_COLOR= LANG=C", Ascii, Ansi16),
            ("TERM=xterm LANG=C LC_ALL=C.UTF-8", Braille, Ansi16),
            ("TERM=screen-256color STY=1 COLORTERM=truecolor", Braille, Indexed256),
            ("TERM=vte-256color", Braille, Indexed256),
            ("TERM=linux LANG=C.UTF-8", Ascii, Ansi16),
            ("TERM=vt100", Ascii, Never),
            ("TERM=dumb", Ascii, Never),
        ];
        for (variables, glyphs, colors) in cases {
            let pairs = variables.split(' ').filter_map(|pair| pair.split_once('='));
            let environment =
                Environment::new(pairs.map(|(name, value)| (name.into(), value.into())));
            let found = if environment.wants_color() { environment.colors() } else { Never };
            assert_eq!((environment.glyphs(), found), (glyphs, colors), "{variables}");
        }
    }
}
