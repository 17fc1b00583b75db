//! The choice of which objects are hidden. It goes by names, so it holds for later scenes too.

use super::{Object, ObjectId};
use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// A pattern in which only `*` is special. The wildcard for one character is NUL, which no name
/// has.
type Wildcard = wildmatch::WildMatchPattern<'*', '\0'>;

/// A name, the end of a path such as `engine/piston`, or an exact path such as `/engine/piston#2`.
#[derive(Clone, Debug)]
pub struct Pattern {
    text: String,
    /// The pattern for the whole text, which matches a name that has a `/` of its own.
    whole: Wildcard,
    path: Vec<Wildcard>,
    /// The object that an exact path leads to in a scene of one input, and in a scene of several.
    exact: Option<[ObjectId; 2]>,
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.into(),
            whole: Wildcard::new(text),
            path: text.split('/').map(Wildcard::new).collect(),
            exact: text.strip_prefix('/').map(follow_exact_path),
        }
    }

    /// Returns the exact path of one object. A lone input's own name is no part of it.
    pub fn exactly(objects: &[Object], index: usize) -> Self {
        let outwards = std::iter::successors(Some(index), |inner| objects[*inner].parent);
        let named = outwards.map(|it| &objects[it]).filter(|it| it.id != ObjectId::lone_input());
        let step = |object: &Object| {
            let name = object.name.replace('\\', r"\\").replace('/', r"\/").replace('#', r"\#");
            match object.earlier_namesakes {
                0 if !name.is_empty() => name,
                earlier => format!("{name}#{}", earlier + 1),
            }
        };
        let mut steps: Vec<String> = named.map(step).collect();
        steps.reverse();
        Self::new(&format!("/{}", steps.join("/")))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Fails if the pattern matches no object.
    pub fn check(&self, objects: &[Object]) -> Result<()> {
        if (0..objects.len()).any(|index| self.matches(objects, index)) {
            return Ok(());
        }
        let near = suggestion(&self.text, objects.iter().map(|object| &*object.name));
        let hint =
            near.unwrap_or_else(|| "--objects lists the names, and * stands for any text".into());
        Err(Error::new(format!("no object is called {}", quoted(self.text.as_bytes()))).hint(hint))
    }

    fn is_path_of(&self, object: &Object) -> bool {
        self.exact.is_some_and(|ids| ids.contains(&object.id))
    }

    fn matches(&self, objects: &[Object], index: usize) -> bool {
        let mut outwards = std::iter::successors(Some(index), |inner| objects[*inner].parent);
        let is_next =
            |name: &Wildcard| outwards.next().is_some_and(|it| name.matches(&objects[it].name));
        self.is_path_of(&objects[index])
            || self.whole.matches(&objects[index].name)
            || self.path.len() > 1 && self.path.iter().rev().all(is_next)
    }
}

/// Returns the ids that an exact path leads to. `path` has lost its first `/`. A backslash makes
/// the next character an ordinary one.
fn follow_exact_path(path: &str) -> [ObjectId; 2] {
    let mut ids = [Some(ObjectId::lone_input()), None];
    let mut characters = path.chars().peekable();
    while characters.peek().is_some() {
        let mut name = String::new();
        let mut earlier_namesakes = 0;
        while let Some(character) = characters.next() {
            match character {
                '/' => break,
                '\\' => name.extend(characters.next()),
                '#' => {
                    let digits: String = characters.by_ref().take_while(|it| *it != '/').collect();
                    earlier_namesakes = digits.parse::<u32>().unwrap_or(0).wrapping_sub(1);
                    break;
                }
                _ => name.push(character),
            }
        }
        ids = ids.map(|parent| Some(ObjectId::new(parent, &name).repeated(earlier_namesakes)));
    }
    ids.map(|id| id.unwrap_or(ObjectId::lone_input()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Shown,
    /// The object is left out unless a name further in says that it is wanted.
    LeftOut,
    Hidden,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Visibility {
    pub hide: Vec<Pattern>,
    pub only: Vec<Pattern>,
    /// The exceptions to the other two lists. Only an exact path in `hide` overrides one.
    pub show: Vec<Pattern>,
}

impl Visibility {
    pub fn alone(objects: &[Object], index: usize) -> Self {
        Self { only: vec![Pattern::exactly(objects, index)], ..Self::default() }
    }

    pub fn can_hide(&self) -> bool {
        !(self.hide.is_empty() && self.only.is_empty())
    }

    /// Hides an object that is shown, or shows one that is hidden. `family` is the object and those
    /// inside it, which follow it.
    pub fn toggle(&mut self, objects: &[Object], family: std::ops::Range<usize>) {
        let is_shown = |visibility: &Self| visibility.states(objects)[family.start] == State::Shown;
        let was_shown = is_shown(self);
        let is_of_another =
            |it: &Pattern| !objects[family.clone()].iter().any(|own| it.is_path_of(own));
        self.hide.retain(is_of_another);
        self.show.retain(is_of_another);
        if is_shown(self) == was_shown {
            let list = if was_shown { &mut self.hide } else { &mut self.show };
            list.push(Pattern::exactly(objects, family.start));
        }
    }

    /// Fails if a name matches nothing.
    pub fn check(&self, objects: &[Object]) -> Result<()> {
        self.hide.iter().chain(&self.only).chain(&self.show).try_for_each(|it| it.check(objects))
    }

    pub(super) fn mark(&self, objects: &mut [Object]) {
        let states = self.states(objects);
        for (object, state) in objects.iter_mut().zip(states) {
            object.is_hidden = state != State::Shown;
        }
    }

    fn states(&self, objects: &[Object]) -> Vec<State> {
        let outermost = if self.only.is_empty() { State::Shown } else { State::LeftOut };
        let mut states: Vec<State> = Vec::with_capacity(objects.len());
        for (index, object) in objects.iter().enumerate() {
            let is_among = |all: &[Pattern]| all.iter().any(|it| it.matches(objects, index));
            let around = object.parent.map_or(outermost, |parent| states[parent]);
            states.push(match around {
                _ if self.hide.iter().any(|it| it.is_path_of(object)) => State::Hidden,
                _ if is_among(&self.show) => State::Shown,
                _ if is_among(&self.hide) => State::Hidden,
                State::LeftOut if is_among(&self.only) => State::Shown,
                _ => around,
            });
        }
        states
    }
}
