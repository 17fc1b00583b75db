//! The one table of keys. It feeds the dispatch, the help panel and the manual page.

use super::command::Command::{
    self, Ask, Cycle, DropProbe, Inquire, Move, Pause, Profile, Section, Toggle, TurnField,
    TurnStep,
};
use super::command::{Direction::*, Inquiry::*, Move::*, Request, SectionMove::*};
use crate::camera::View;
use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, KeyEventKind, KeyModifiers};

/// The key that opens the prompt.
pub const PROMPT_KEY: KeyCode = Char(':');

/// The key that opens the prompt to ask for some of the data, as it does in less.
const WHERE_KEY: KeyCode = Char('&');

pub struct Binding {
    pub label: &'static str,
    pub meaning: &'static str,
    /// The keys and their commands. The list is empty for the mouse, the prompt and Shift.
    pub keys: &'static [(KeyCode, Command)],
}

const fn row(
    label: &'static str,
    meaning: &'static str,
    keys: &'static [(KeyCode, Command)],
) -> Binding {
    Binding { label, meaning, keys }
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    row("w s a d r f", "Fly forward, back, left, right, up, down; Shift: five steps", &[
        (Char('w'), Move(Fly(Forward, 1))), (Char('s'), Move(Fly(Back, 1))), (Char('a'), Move(Fly(Left, 1))),
        (Char('d'), Move(Fly(Right, 1))), (Char('r'), Move(Fly(Up, 1))), (Char('f'), Move(Fly(Down, 1))),
        (Char('W'), Move(Fly(Forward, 5))), (Char('S'), Move(Fly(Back, 5))), (Char('A'), Move(Fly(Left, 5))),
        (Char('D'), Move(Fly(Right, 5))), (Char('R'), Move(Fly(Up, 5))), (Char('F'), Move(Fly(Down, 5))),
    ]),
    row("arrows, h j k l", "Turn in place (fly mode) or circle the pivot (orbit mode)", &[
        (KeyCode::Left, Move(Turn(Left))), (KeyCode::Right, Move(Turn(Right))), (KeyCode::Up, Move(Turn(Up))), (KeyCode::Down, Move(Turn(Down))),
        (Char('h'), Move(Turn(Left))), (Char('l'), Move(Turn(Right))), (Char('k'), Move(Turn(Up))), (Char('j'), Move(Turn(Down))),
    ]),
    row("Shift, an arrow", "Pan", &[]),
    row("q e z", "Tilt left, tilt right, level the horizon", &[(Char('q'), Move(Tilt(Left))), (Char('e'), Move(Tilt(Right))), (Char('z'), Move(Level))]),
    row("+ -, wheel", "Zoom in, out", &[(Char('+'), Move(Zoom(Forward))), (Char('='), Move(Zoom(Forward))), (Char('-'), Move(Zoom(Back)))]),
    row("drag", "Look around, or roll the trackball; right button: pan", &[]),
    row("click", "Set a probe, and show its distance; double click: new pivot", &[]),
    row("Tab [ ]", "Switch between fly and orbit mode; smaller, larger step", &[
        (KeyCode::Tab, Cycle("mode")), (Char('['), Move(Step(Down))), (Char(']'), Move(Step(Up))),
    ]),
    row("0, Home; 9", "Frame the scene (again: with outliers); the opening view", &[
        (Char('0'), Move(FrameAll)), (KeyCode::Home, Move(FrameAll)), (Char('9'), Move(OpeningView)),
    ]),
    row("1 to 7", "Front, back, left, right, top, bottom, isometric view", &[
        (Char('1'), Move(Look(View::Front))), (Char('2'), Move(Look(View::Back))), (Char('3'), Move(Look(View::Left))), (Char('4'), Move(Look(View::Right))),
        (Char('5'), Move(Look(View::Top))), (Char('6'), Move(Look(View::Bottom))), (Char('7'), Move(Look(View::Iso))),
    ]),
    row("u U", "Undo, redo a movement", &[(Char('u'), Move(Undo)), (Char('U'), Move(Redo))]),
    row("p m b g c", "Next projection, style, fill, glyphs, colouring", &[
        (Char('p'), Cycle("projection")), (Char('m'), Cycle("style")), (Char('b'), Cycle("fill")),
        (Char('g'), Cycle("glyphs")), (Char('c'), Cycle("color-by")),
    ]),
    row("n N C", "Next field, previous field, next colour map", &[
        (Char('n'), TurnField(1)), (Char('N'), TurnField(-1)), (Char('C'), Cycle("colormap")),
    ]),
    row("/ { } \\", "Section: x, y, z, facing the eye, off; slide it; flip it", &[
        (Char('/'), Section(NextAxis)), (Char('{'), Section(Lower)), (Char('}'), Section(Raise)), (Char('\\'), Section(Flip)),
    ]),
    row("I ( )", "Isosurface or contours on and off; slide the level", &[
        (Char('I'), Inquire(Levels)), (Char('('), Inquire(SlideLevels(-1))), (Char(')'), Inquire(SlideLevels(1))),
    ]),
    row("V X &", "Arrows, streamlines, off; warp on and off; type :where", &[
        (Char('V'), Inquire(Vectors)), (Char('X'), Inquire(Warp)),
    ]),
    row("Backspace", "Take away the last probe", &[(KeyCode::Backspace, DropProbe)]),
    row("M P H", "Mark the extremes; profile between two probes; history", &[
        (Char('M'), Toggle(&["extremes"])), (Char('P'), Profile), (Char('H'), Toggle(&["history"])),
    ]),
    row("O", "List the objects: type to search, Space hides, Enter alone", &[
        (Char('O'), Ask(Request::Objects)), (KeyCode::Enter, Ask(Request::ShowAlone)),
    ]),
    row("!", "Mark the mesh's holes, inverted cells and other faults", &[(Char('!'), Toggle(&["faults"]))]),
    row(". , PgDn PgUp End", "Next, previous, last step of a series; Space plays them", &[
        (Char('.'), TurnStep(1)), (Char(','), TurnStep(-1)),
        (KeyCode::PageDown, TurnStep(1)), (KeyCode::PageUp, TurnStep(-1)), (KeyCode::End, TurnStep(isize::MAX)),
    ]),
    row("v x y", "Next stereo mode, axes and grid, up axis", &[
        (Char('v'), Cycle("stereo")), (Char('x'), Toggle(&["axes", "grid"])), (Char('y'), Move(NextUpAxis)),
    ]),
    row("Space, o", "Pause or play, or freeze a live stream; spin", &[(Char(' '), Pause), (Char('o'), Move(Spin))]),
    row("t :", "Save a PNG here; the prompt, for any setting and :w FILE", &[(Char('t'), Ask(Request::Screenshot))]),
    row("i L ? F1", "Facts, such as where a field is highest; the log; help", &[
        (Char('i'), Ask(Request::Facts)), (Char('L'), Ask(Request::Log)),
        (Char('?'), Ask(Request::Help)), (KeyCode::F(1), Ask(Request::Help)),
    ]),
    row("Esc, Ctrl-C, :q", "Quit; Esc closes a panel or a chart first", &[(KeyCode::Esc, Ask(Request::Leave))]),
];

pub fn command_for(key: &KeyEvent) -> Option<Command> {
    if key.kind == KeyEventKind::Release
        || key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT)
    {
        return None;
    }
    let mut keys = BINDINGS.iter().flat_map(|binding| binding.keys);
    let is_a_shifted_arrow =
        key.modifiers.contains(KeyModifiers::SHIFT) && !matches!(key.code, Char(_));
    match keys.find(|(code, _)| *code == key.code)? {
        (_, Move(Turn(direction))) if is_a_shifted_arrow => Some(Move(Pan(*direction))),
        (_, command) => Some(command.clone()),
    }
}

/// Returns the text that the prompt opens with, if this key opens it.
pub fn prompt_for(code: KeyCode) -> Option<&'static str> {
    match code {
        PROMPT_KEY => Some(""),
        WHERE_KEY => Some("where "),
        _ => None,
    }
}

/// In `--keys`, this in place of an arrow's `<` holds Shift down.
const SHIFTED: &str = "<S-";

const ARROWS: usize = 4;
/// The keys that `--keys` spells by name. The arrows come first.
const NAMED_KEYS: [(&str, KeyCode); 14] = [
    ("<Left>", KeyCode::Left),
    ("<Right>", KeyCode::Right),
    ("<Up>", KeyCode::Up),
    ("<Down>", KeyCode::Down),
    ("<Tab>", KeyCode::Tab),
    ("<Home>", KeyCode::Home),
    ("<End>", KeyCode::End),
    ("<Enter>", KeyCode::Enter),
    ("<Esc>", KeyCode::Esc),
    ("<Backspace>", KeyCode::Backspace),
    ("<PageDown>", KeyCode::PageDown),
    ("<PageUp>", KeyCode::PageUp),
    ("<Space>", Char(' ')),
    ("<lt>", Char('<')),
];

/// Reads text such as `ww<Left>:field T<Enter>`. Outside the prompt, a key that does nothing is an
/// error.
pub fn parse_keys(mut text: &str) -> Result<Vec<KeyEvent>, String> {
    let mut keys = Vec::new();
    let mut is_at_the_prompt = false;
    while let Some(first) = text.chars().next() {
        let begins_with =
            |name: &str| text.get(..name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
        let shifted = |name: &str| name.replacen('<', SHIFTED, 1);
        if let Some((name, code)) =
            NAMED_KEYS[..ARROWS].iter().find(|it| begins_with(&shifted(it.0)))
        {
            keys.push(KeyEvent::new(*code, KeyModifiers::SHIFT));
            text = &text[shifted(name).len()..];
            continue;
        }
        let named = NAMED_KEYS.iter().find(|(name, _)| begins_with(name));
        let (code, length) =
            named.map_or((Char(first), first.len_utf8()), |(name, code)| (*code, name.len()));
        if is_at_the_prompt {
            is_at_the_prompt = !matches!(code, KeyCode::Enter | KeyCode::Esc);
        } else if prompt_for(code).is_some() {
            is_at_the_prompt = true;
        } else if command_for(&code.into()).is_none() {
            return Err(match (named, first) {
                (Some((name, _)), _) => format!("{name} is a key only at the prompt"),
                (_, '<') => format!("the named keys are {}", NAMED_KEYS.map(|it| it.0).join(" ")),
                _ => format!("{first:?} is not one of wirefly's keys"),
            });
        }
        keys.push(code.into());
        text = &text[length..];
    }
    Ok(keys)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        let codes: Vec<KeyCode> =
            BINDINGS.iter().flat_map(|binding| binding.keys).map(|(code, _)| *code).collect();
        assert_eq!(codes.iter().collect::<std::collections::HashSet<_>>().len(), codes.len());
    }

    #[test]
    fn the_manual_lists_every_binding() {
        let page = include_str!("../../docs/controls.md");
        for Binding { label, meaning, .. } in BINDINGS {
            assert!(page.contains(&format!("| `{label}` | {meaning} |")), "it lacks `{label}`");
        }
    }
}
