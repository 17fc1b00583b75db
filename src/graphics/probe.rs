//! Asking a terminal what it can show, and making sense of its answers whenever they come.

use super::placeholders;
use super::{Graphics, GraphicsChoice, Protocol, Reply, USUAL_CELL, kitty};
use crate::export::Quantizer;
use ratatui::layout::Size;
use std::ops::RangeInclusive;

const NAME_QUERY: &str = "\x1b[>0q";
const CELL_QUERY: &str = "\x1b[16t";
const SIXEL_COLORS_QUERY: &str = "\x1b[?1;1;0S";
const LARGEST_SIXEL_QUERY: &str = "\x1b[?2;1;0S";
/// The query for the terminal's attributes. Every terminal answers it, so it goes last, and its
/// answer says that no other will come.
const ATTRIBUTES_QUERY: &str = "\x1b[c";
/// The code that erases the line. A terminal that does not know kitty's kind of sequence prints it.
const ERASE_LINE: &str = "\r\x1b[K";
/// The believable lengths of a cell's side, in pixels. Some programs report a size that no font
/// has.
const PLAUSIBLE_CELL_SIDES: RangeInclusive<u16> = 3..=256;
/// The programs that answer for themselves, whatever the terminal outside them can do.
const MULTIPLEXERS: [&str; 2] = ["tmux", "zellij"];

/// The programs that are best at iTerm2's protocol, though they may answer kitty's query too.
const ITERM2_TERMINALS: [&str; 2] = ["iterm2", "wezterm"];

/// The questions whose answers are awaited. tmux takes kitty's query for the pane's title, so that
/// is put only once the terminal has had the chance to give its name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    Name,
    Kitty,
    Over,
}

/// The answers that a terminal has given so far.
pub struct Probe {
    choice: GraphicsChoice,
    has_kitty: bool,
    has_sixel: bool,
    round: Round,
    /// The terminal's name, in lower case.
    name: String,
    cell: Option<Size>,
    sixel_colors: usize,
    largest_sixel: Size,
}

impl Probe {
    pub fn new(choice: GraphicsChoice) -> Self {
        Self {
            choice,
            has_kitty: false,
            has_sixel: false,
            round: Round::Name,
            name: String::new(),
            cell: None,
            sixel_colors: Quantizer::MOST_COLORS,
            largest_sixel: Size::MAX,
        }
    }

    pub fn queries(&self) -> String {
        let queries: &[&str] = match self.choice {
            GraphicsChoice::Never => &[],
            GraphicsChoice::Kitty | GraphicsChoice::Placeholders | GraphicsChoice::Iterm2 => {
                &[CELL_QUERY]
            }
            GraphicsChoice::Sixel => &[CELL_QUERY, SIXEL_COLORS_QUERY, LARGEST_SIXEL_QUERY],
            GraphicsChoice::Auto => {
                &[NAME_QUERY, CELL_QUERY, SIXEL_COLORS_QUERY, LARGEST_SIXEL_QUERY, ATTRIBUTES_QUERY]
            }
        };
        queries.concat()
    }

    /// Returns the queries to repeat after a resize. The font may have changed, and xterm's largest
    /// image follows its window.
    pub fn queries_after_resizing(&self) -> String {
        match self.protocol().filter(|_| self.cell.is_some()) {
            None => String::new(),
            Some(Protocol::Sixel) => [CELL_QUERY, LARGEST_SIXEL_QUERY].concat(),
            Some(_) => CELL_QUERY.into(),
        }
    }

    /// Takes in an answer, and returns the further queries that it calls for. They may leave marks
    /// on the cursor's line.
    pub fn hear(&mut self, reply: Reply) -> Option<String> {
        match reply {
            Reply::Kitty => self.has_kitty = true,
            Reply::Name(name) => self.name = name.to_ascii_lowercase(),
            Reply::Cell(cell) => self.cell = Some(cell).filter(is_plausible),
            Reply::SixelColors(colors @ 2..) => self.sixel_colors = colors,
            Reply::LargestSixel(size) if size.area() > 0 => self.largest_sixel = size,
            Reply::SixelColors(_) | Reply::LargestSixel(_) => {}
            Reply::Attributes { has_sixel } => {
                self.has_sixel = has_sixel;
                return self.end_round();
            }
        }
        None
    }

    fn end_round(&mut self) -> Option<String> {
        let is_decided = self.choice != GraphicsChoice::Auto
            || self.has_kitty
            || self.is_one_of(&MULTIPLEXERS)
            || self.is_one_of(&ITERM2_TERMINALS);
        if self.round != Round::Name || is_decided {
            self.round = Round::Over;
            return None;
        }
        self.round = Round::Kitty;
        Some([kitty::QUERY, ATTRIBUTES_QUERY, ERASE_LINE].concat())
    }

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name.starts_with(name))
    }

    pub fn is_complete(&self) -> bool {
        self.round == Round::Over
    }

    /// Returns how to show pixels, if the terminal can. `reported_cell` is the size that the tty
    /// gives, for a terminal that does not answer with one.
    pub fn graphics(&self, reported_cell: Option<Size>) -> Option<Graphics> {
        let protocol = self.protocol()?;
        let cell = self.cell.or(reported_cell.filter(is_plausible));
        let is_sixel = protocol == Protocol::Sixel;
        // Only sixel needs the cell's size, since the other protocols stretch an image to its
        // cells.
        if is_sixel && cell.is_none() && self.choice == GraphicsChoice::Auto {
            return None;
        }
        let cell = cell.unwrap_or(USUAL_CELL);
        let of_marks = |side: u16| side.saturating_mul(placeholders::MOST_CELLS);
        Some(Graphics {
            protocol,
            cell,
            largest: match protocol {
                Protocol::Sixel => self.largest_sixel,
                Protocol::Placeholders => Size::new(of_marks(cell.width), of_marks(cell.height)),
                Protocol::Kitty | Protocol::Iterm2 => Size::MAX,
            },
            // A PNG keeps one colour for its holes.
            palette_size: if is_sixel { self.sixel_colors } else { Quantizer::MOST_COLORS - 1 },
        })
    }

    fn protocol(&self) -> Option<Protocol> {
        if self.choice != GraphicsChoice::Auto {
            return self.choice.stated();
        }
        match () {
            () if !self.is_complete() || self.is_one_of(&MULTIPLEXERS) => None,
            () if self.is_one_of(&ITERM2_TERMINALS) => Some(Protocol::Iterm2),
            () if self.has_kitty => Some(Protocol::Kitty),
            // VS Code's terminal is xterm.js. It has both kinds of image, or neither, by a setting.
            () if self.is_one_of(&["xterm.js"]) && self.has_sixel => Some(Protocol::Iterm2),
            () => self.has_sixel.then_some(Protocol::Sixel),
        }
    }
}

fn is_plausible(cell: &Size) -> bool {
    PLAUSIBLE_CELL_SIDES.contains(&cell.width) && PLAUSIBLE_CELL_SIDES.contains(&cell.height)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CELL: Size = Size::new(9, 18);

    fn heard(replies: &[Reply]) -> Probe {
        let mut probe = Probe::new(GraphicsChoice::Auto);
        for reply in replies {
            if probe.hear(reply.clone()).is_some() {
                // The second round is closed by the same answer as the first.
                probe.hear(reply.clone());
            }
        }
        probe
    }

    #[test]
    fn each_terminal_gets_the_protocol_that_it_is_best_at() {
        use Protocol::*;
        let cases = [
            ("kitty(0.26.5)", true, false, Some(Kitty)),
            ("Konsole 24.02", true, true, Some(Kitty)),
            ("XTerm(379)", false, true, Some(Sixel)),
            ("XTerm(379)", false, false, None),
            ("iTerm2 3.4.19", false, true, Some(Iterm2)),
            ("iTerm2 3.5.14", true, true, Some(Iterm2)),
            ("WezTerm 20240203", true, true, Some(Iterm2)),
            ("xterm.js(5.6.0)", false, true, Some(Iterm2)),
            ("xterm.js(5.6.0)", false, false, None),
            ("tmux 3.4", false, true, None),
        ];
        for (name, has_kitty, has_sixel, expected) in cases {
            let mut replies = vec![Reply::Name(name.into())];
            replies.extend(has_kitty.then_some(Reply::Kitty));
            replies.push(Reply::Attributes { has_sixel });
            let found = heard(&replies).graphics(Some(CELL));
            assert_eq!(found.map(|graphics| graphics.protocol), expected, "{name}");
        }
    }

    #[test]
    fn sixel_needs_a_believable_cell_unless_it_is_asked_for() {
        let cell = |probe: Probe, reported| probe.graphics(reported).map(|graphics| graphics.cell);
        let sixel = Reply::Attributes { has_sixel: true };
        assert_eq!(cell(heard(std::slice::from_ref(&sixel)), Some(Size::new(1, 1))), None);
        assert_eq!(cell(heard(&[Reply::Cell(CELL), sixel]), Some(USUAL_CELL)), Some(CELL));
        assert_eq!(cell(Probe::new(GraphicsChoice::Sixel), None), Some(USUAL_CELL));
    }
}
