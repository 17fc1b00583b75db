//! Which objects are hidden. It goes by names, so it holds for the scenes that follow this one too.

use super::{Object, ObjectId};
use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};
use rustc_hash::FxHashMap;

/// Only `*` is special. No name has the other character.
type Wildcard = wildmatch::WildMatchPattern<'*', '\0'>;

/// A name, or several with `/` between them.
#[derive(Clone, Debug)]
pub struct Pattern {
    text: String,
    /// For a name that has a `/` of its own.
    whole: Wildcard,
    path: Vec<Wildcard>,
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        let path = text.split('/').map(Wildcard::new).collect();
        Self { text: text.into(), whole: Wildcard::new(text), path }
    }

    /// Whether the object's path ends so.
    fn matches(&self, objects: &[Object], index: usize) -> bool {
        let mut outwards = std::iter::successors(Some(index), |inner| objects[*inner].parent);
        let is_next =
            |name: &Wildcard| outwards.next().is_some_and(|it| name.matches(&objects[it].name));
        self.whole.matches(&objects[index].name)
            || self.path.len() > 1 && self.path.iter().rev().all(is_next)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Shown,
    /// Until a name further in says that it is wanted.
    LeftOut,
    Hidden,
}

#[derive(Clone, Debug, Default)]
pub struct Visibility {
    hide: Vec<Pattern>,
    only: Vec<Pattern>,
    /// Whether each is shown, of those that the user has picked. It overrides the names.
    picked: FxHashMap<ObjectId, bool>,
    is_only_picked: bool,
}

impl Visibility {
    pub fn new(hide: Vec<Pattern>, only: Vec<Pattern>) -> Self {
        Self { hide, only, ..Self::default() }
    }

    pub fn alone(object: ObjectId) -> Self {
        Self {
            picked: [(object, true)].into_iter().collect(),
            is_only_picked: true,
            ..Self::default()
        }
    }

    pub fn can_hide(&self) -> bool {
        !(self.hide.is_empty() && self.only.is_empty() && self.picked.is_empty())
    }

    /// `family` is an object and those inside it, which follow it.
    pub fn set(&mut self, family: &[Object], is_shown: bool) {
        for inner in &family[1..] {
            self.picked.remove(&inner.id);
        }
        self.picked.insert(family[0].id, is_shown);
    }

    /// Fails if a name matches nothing.
    pub fn check(&self, objects: &[Object]) -> Result<()> {
        let is_idle =
            |pattern: &&Pattern| !(0..objects.len()).any(|it| pattern.matches(objects, it));
        let Some(idle) = self.hide.iter().chain(&self.only).find(is_idle) else { return Ok(()) };
        let near = suggestion(&idle.text, objects.iter().map(|object| &*object.name));
        let hint =
            near.unwrap_or_else(|| "--objects lists the names, and * stands for any text".into());
        Err(Error::new(format!("no object is called {}", quoted(idle.text.as_bytes()))).hint(hint))
    }

    pub(super) fn mark(&self, objects: &mut [Object]) {
        let is_choosy = self.is_only_picked || !self.only.is_empty();
        let outermost = if is_choosy { State::LeftOut } else { State::Shown };
        let mut states: Vec<State> = Vec::with_capacity(objects.len());
        for index in 0..objects.len() {
            let is_among = |all: &[Pattern]| all.iter().any(|it| it.matches(objects, index));
            let around = objects[index].parent.map_or(outermost, |parent| states[parent]);
            let state = match self.picked.get(&objects[index].id) {
                Some(true) => State::Shown,
                Some(false) => State::Hidden,
                None if is_among(&self.hide) => State::Hidden,
                None if around == State::LeftOut && is_among(&self.only) => State::Shown,
                None => around,
            };
            states.push(state);
            objects[index].is_hidden = state != State::Shown;
        }
    }
}
