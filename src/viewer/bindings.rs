//! The one table of keys. It feeds the dispatch, the help panel and the manual page.

use super::actions::Action::{self, Ask, Camera, Display, Pause, Section};
use super::actions::{CameraAction::*, Direction::*, DisplayAction::*, Request, SectionAction::*};
use crate::camera::View;
use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, KeyEventKind, KeyModifiers};

pub struct Binding {
    pub label: &'static str,
    pub meaning: &'static str,
    /// Empty for the mouse.
    pub keys: &'static [(KeyCode, Action)],
}

const fn row(
    label: &'static str,
    meaning: &'static str,
    keys: &'static [(KeyCode, Action)],
) -> Binding {
    Binding { label, meaning, keys }
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    row("w s a d r f", "Fly forward, back, left, right, up, down; Shift: five steps", &[
        (Char('w'), Camera(Fly(Forward, 1))), (Char('s'), Camera(Fly(Back, 1))), (Char('a'), Camera(Fly(Left, 1))),
        (Char('d'), Camera(Fly(Right, 1))), (Char('r'), Camera(Fly(Up, 1))), (Char('f'), Camera(Fly(Down, 1))),
        (Char('W'), Camera(Fly(Forward, 5))), (Char('S'), Camera(Fly(Back, 5))), (Char('A'), Camera(Fly(Left, 5))),
        (Char('D'), Camera(Fly(Right, 5))), (Char('R'), Camera(Fly(Up, 5))), (Char('F'), Camera(Fly(Down, 5))),
    ]),
    row("arrows, h j k l", "Turn in place (fly mode) or circle the pivot (orbit mode)", &[
        (KeyCode::Left, Camera(Turn(Left))), (KeyCode::Right, Camera(Turn(Right))), (KeyCode::Up, Camera(Turn(Up))), (KeyCode::Down, Camera(Turn(Down))),
        (Char('h'), Camera(Turn(Left))), (Char('l'), Camera(Turn(Right))), (Char('k'), Camera(Turn(Up))), (Char('j'), Camera(Turn(Down))),
    ]),
    row("q e z", "Tilt left, tilt right, level the horizon", &[(Char('q'), Camera(Tilt(Left))), (Char('e'), Camera(Tilt(Right))), (Char('z'), Camera(Level))]),
    row("+ -, wheel", "Zoom in, out", &[(Char('+'), Camera(Zoom(Forward))), (Char('='), Camera(Zoom(Forward))), (Char('-'), Camera(Zoom(Back)))]),
    row("drag", "Look around, or roll the trackball; right button: pan", &[]),
    row("click", "Show a position, value and distance; double click: new pivot", &[]),
    row("Tab [ ]", "Switch between fly and orbit mode; smaller, larger step", &[
        (KeyCode::Tab, Camera(NextMode)), (Char('['), Camera(Step(Down))), (Char(']'), Camera(Step(Up))),
    ]),
    row("0, Home; 9", "Frame the scene (again: with outliers); the opening view", &[
        (Char('0'), Camera(FrameAll)), (KeyCode::Home, Camera(FrameAll)), (Char('9'), Camera(OpeningView)),
    ]),
    row("1 to 7", "Front, back, left, right, top, bottom, isometric view", &[
        (Char('1'), Camera(Look(View::Front))), (Char('2'), Camera(Look(View::Back))), (Char('3'), Camera(Look(View::Left))), (Char('4'), Camera(Look(View::Right))),
        (Char('5'), Camera(Look(View::Top))), (Char('6'), Camera(Look(View::Bottom))), (Char('7'), Camera(Look(View::Iso))),
    ]),
    row("u U", "Undo, redo a movement", &[(Char('u'), Camera(Undo)), (Char('U'), Camera(Redo))]),
    row("p m b g c", "Next projection, style, fill, glyphs, colouring", &[
        (Char('p'), Camera(NextProjection)), (Char('m'), Display(NextStyle)), (Char('b'), Display(NextFill)),
        (Char('g'), Display(NextGlyphs)), (Char('c'), Display(NextColoring)),
    ]),
    row("n N C", "Next field, previous field, next colour map", &[
        (Char('n'), Display(NextField)), (Char('N'), Display(PreviousField)), (Char('C'), Display(NextColorMap)),
    ]),
    row("/ { } \\", "Section: x, y, z, facing the eye, off; slide it; flip it", &[
        (Char('/'), Section(Next)), (Char('{'), Section(Lower)), (Char('}'), Section(Raise)), (Char('\\'), Section(Flip)),
    ]),
    row("O", "List the objects: Space hides one, Enter shows it alone", &[
        (Char('O'), Ask(Request::Objects)), (KeyCode::Enter, Ask(Request::ShowAlone)),
    ]),
    row("!", "Mark the mesh's holes and other faults", &[(Char('!'), Display(ToggleFaults))]),
    row(". , PgDn PgUp", "Next, previous step of a series; Space plays them", &[
        (Char('.'), Ask(Request::NextStep)), (Char(','), Ask(Request::PreviousStep)),
        (KeyCode::PageDown, Ask(Request::NextStep)), (KeyCode::PageUp, Ask(Request::PreviousStep)),
    ]),
    row("v x y", "Next stereo mode, axes and grid, up axis", &[
        (Char('v'), Camera(NextStereo)), (Char('x'), Display(ToggleGuides)), (Char('y'), Camera(NextUpAxis)),
    ]),
    row("Space, o", "Pause or play, or freeze a live stream; spin", &[(Char(' '), Pause), (Char('o'), Camera(Spin))]),
    row("t", "Save this view as a PNG in the current folder", &[(Char('t'), Ask(Request::Save))]),
    row("i L ? F1", "Facts, such as where a field is highest; the log; help", &[
        (Char('i'), Ask(Request::Facts)), (Char('L'), Ask(Request::Log)),
        (Char('?'), Ask(Request::Help)), (KeyCode::F(1), Ask(Request::Help)),
    ]),
    row("Esc, Ctrl-C, :q", "Quit; Esc closes a panel first", &[(KeyCode::Esc, Ask(Request::Leave))]),
];

pub fn action_for(key: &KeyEvent) -> Option<Action> {
    if key.kind == KeyEventKind::Release
        || key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT)
    {
        return None;
    }
    let mut keys = BINDINGS.iter().flat_map(|binding| binding.keys);
    keys.find(|(code, _)| *code == key.code).map(|(_, action)| *action)
}

/// The actions for text such as `ww<Left>q`.
pub fn parse_keys(mut text: &str) -> Result<Vec<Action>, String> {
    const NAMED: [(&str, KeyCode); 10] = [
        ("<Left>", KeyCode::Left),
        ("<Right>", KeyCode::Right),
        ("<Up>", KeyCode::Up),
        ("<Down>", KeyCode::Down),
        ("<Tab>", KeyCode::Tab),
        ("<Home>", KeyCode::Home),
        ("<Enter>", KeyCode::Enter),
        ("<PageDown>", KeyCode::PageDown),
        ("<PageUp>", KeyCode::PageUp),
        ("<Space>", Char(' ')),
    ];
    let mut actions = Vec::new();
    while let Some(first) = text.chars().next() {
        let named = NAMED.iter().find(|(name, _)| {
            text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        });
        let (code, length) =
            named.map_or((Char(first), first.len_utf8()), |(name, code)| (*code, name.len()));
        let unknown = || match first {
            '<' => format!("the named keys are {}", NAMED.map(|(name, _)| name).join(" ")),
            _ => format!("{first:?} is not one of wirefly's keys"),
        };
        actions.push(action_for(&code.into()).ok_or_else(unknown)?);
        text = &text[length..];
    }
    Ok(actions)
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
