//! One row of the table of settings: a name, its help, and the member that it parses into and
//! prints.

use super::filters::Definitions;
use super::syntax::{AUTO, OFF, Parsed, Syntax, ValueKind};
use super::view_state::Settings;
use crate::world::Definition;

/// The part of `--help` that a setting is listed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// These settings are about the terminal, and so are in no saved view.
    Terminal,
    Drawing,
    Inside,
    Numbers,
    LookingCloser,
    Camera,
    Moving,
}

pub struct Setting {
    /// The name of the option without its dashes, of the command, and of the line in a saved view.
    pub name: &'static str,
    /// The name that the help gives to the value. A flag has none.
    pub value_name: &'static str,
    pub help: &'static str,
    pub topic: Topic,
    pub kind: ValueKind,
    /// The words that the prompt offers.
    pub words: Vec<&'static str>,
    /// Whether each value is added to those before it.
    pub repeats: bool,
    /// The settings that would override this one, and that are cleared when it is set.
    pub replaces: &'static [&'static str],
    /// Whether the setting moves even a camera that the user has steered.
    pub places_camera: bool,
    /// Whether the first view may set this by itself, so that turning it off asks for the skin.
    pub opens_solids: bool,
    access: Box<dyn Access>,
}

/// A member of [`Settings`] that holds values of type `T`: one, perhaps one, or a list of them.
pub trait Member<T> {
    const REPEATS: bool = false;

    fn put(&mut self, value: T);

    fn values(&self) -> &[T];
}

impl<T> Member<T> for T {
    fn put(&mut self, value: T) {
        *self = value;
    }

    fn values(&self) -> &[T] {
        std::slice::from_ref(self)
    }
}

impl<T> Member<T> for Option<T> {
    fn put(&mut self, value: T) {
        *self = Some(value);
    }

    fn values(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T: PartialEq> Member<T> for Vec<T> {
    const REPEATS: bool = true;

    fn put(&mut self, value: T) {
        if !self.contains(&value) {
            self.push(value);
        }
    }

    fn values(&self) -> &[T] {
        self
    }
}

impl Member<Definition> for Definitions {
    const REPEATS: bool = true;

    fn put(&mut self, definition: Definition) {
        match self.0.iter_mut().find(|own| own.name == definition.name) {
            Some(own) => *own = definition,
            None => self.0.push(definition),
        }
    }

    fn values(&self) -> &[Definition] {
        &self.0
    }
}

/// Hides the types of a member and its values, so that all rows fit in one table.
trait Access: Send + Sync {
    fn parse(&self, settings: &mut Settings, text: &str) -> Parsed<()>;

    fn print(&self, settings: &mut Settings) -> Vec<String>;

    fn clear(&self, settings: &mut Settings);
}

struct TypedAccess<T, M> {
    syntax: Syntax<T>,
    member: fn(&mut Settings) -> &mut M,
}

impl<T, M: Member<T>> Access for TypedAccess<T, M> {
    fn parse(&self, settings: &mut Settings, text: &str) -> Parsed<()> {
        (self.member)(settings).put((self.syntax.parse)(text)?);
        Ok(())
    }

    fn print(&self, settings: &mut Settings) -> Vec<String> {
        M::values((self.member)(settings)).iter().filter_map(self.syntax.print).collect()
    }

    fn clear(&self, settings: &mut Settings) {
        std::mem::swap((self.member)(settings), (self.member)(&mut Settings::default()));
    }
}

impl Setting {
    /// Creates a row of the table. `usage` is the name, and then what the help calls the value, as
    /// in `fov DEG`.
    pub fn new<T: 'static, M: Member<T> + 'static>(
        topic: Topic,
        usage: &'static str,
        syntax: Syntax<T>,
        member: fn(&mut Settings) -> &mut M,
        help: &'static str,
    ) -> Self {
        let (name, value_name) = usage.split_once(' ').unwrap_or((usage, ""));
        Self {
            name,
            value_name,
            help,
            topic,
            kind: syntax.kind,
            words: syntax.words.clone(),
            repeats: M::REPEATS,
            replaces: &[],
            places_camera: false,
            opens_solids: false,
            access: Box::new(TypedAccess { syntax, member }),
        }
    }

    pub fn replacing(self, replaces: &'static [&'static str]) -> Self {
        Self { replaces, ..self }
    }

    pub fn placing_the_camera(self) -> Self {
        Self { places_camera: true, ..self }
    }

    pub fn opening_solids(self) -> Self {
        Self { opens_solids: true, ..self }
    }

    /// Returns whether the setting's value may hold a name from the data, and so any character.
    pub fn takes_a_name(&self) -> bool {
        !matches!(
            self.kind,
            ValueKind::Flag
                | ValueKind::Choice
                | ValueKind::Choices
                | ValueKind::Numbers
                | ValueKind::Step
        )
    }

    /// Takes a value as an option gives it. `off` and `auto` restore the default, unless the
    /// setting has a meaning of its own for them.
    pub fn set(&self, settings: &mut Settings, text: &str) -> Parsed<()> {
        let parsed = self.access.parse(settings, text);
        if parsed.is_err() && [OFF, AUTO].contains(&text) {
            self.clear(settings);
            return Ok(());
        }
        parsed
    }

    pub fn clear(&self, settings: &mut Settings) {
        self.access.clear(settings);
    }

    /// Takes one value out of a list, or clears a setting that has this value.
    pub fn remove(&self, settings: &mut Settings, text: &str) {
        let values = self.stated_values(settings);
        self.clear(settings);
        for other in values.iter().filter(|value| *value != text) {
            // This cannot fail, since the value was printed by this very setting.
            let _ = self.set(settings, other);
        }
    }

    /// Returns the setting's values as they are spelled.
    pub fn values(&self, settings: &Settings) -> Vec<String> {
        self.access.print(&mut settings.clone())
    }

    /// Returns the setting's values, or nothing if it has its default.
    pub fn stated_values(&self, settings: &Settings) -> Vec<String> {
        let values = self.values(settings);
        if values == self.values(&Settings::default()) { Vec::new() } else { values }
    }
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Setting {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}
