//! OpenFOAM's dictionaries, as they are once their macros have been expanded.

use crate::input::number::numeral;
use indexmap::IndexMap;
use regex_lite::RegexBuilder;
use std::rc::Rc;

#[derive(Clone)]
pub enum Token {
    Word(Rc<str>),
    Mark(u8),
    /// The numbers of a typed list.
    List(Rc<Vec<f64>>),
    /// A value that only running code would give.
    Unknown,
}

impl Token {
    pub fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }
}

#[derive(Clone)]
pub enum Entry {
    Tokens(Rc<[Token]>),
    Dictionary(Rc<Dictionary>),
}

#[derive(Clone, Default)]
pub struct Dictionary {
    /// Each entry, with whether its key is a regular expression.
    pub entries: IndexMap<Rc<str>, (Entry, bool)>,
}

impl Dictionary {
    pub fn get(&self, key: &str) -> Option<&Entry> {
        self.entries.get(key).map(|(entry, _)| entry)
    }

    pub fn tokens(&self, key: &str) -> &[Token] {
        if let Some(Entry::Tokens(tokens)) = self.get(key) { tokens } else { &[] }
    }

    pub fn word(&self, key: &str) -> Option<&str> {
        self.tokens(key).first()?.word()
    }

    pub fn dictionary(&self, key: &str) -> Option<&Self> {
        if let Entry::Dictionary(inner) = self.get(key)? { Some(inner) } else { None }
    }

    /// Returns the dictionary for a patch: by its name, else by the last of its groups that has one,
    /// else by the last pattern that matches.
    pub fn for_patch(&self, name: &str, groups: &[String]) -> Option<&Self> {
        let last_first = || self.entries.iter().rev();
        let by_group = || last_first().find(|(key, _)| groups.iter().any(|it| **it == ***key));
        let matches = |pattern: &str| {
            RegexBuilder::new(&format!("^(?:{pattern})$")).build().is_ok_and(|it| it.is_match(name))
        };
        let by_pattern = || last_first().find(|(key, (_, is_pattern))| *is_pattern && matches(key));
        self.dictionary(name).or_else(|| self.dictionary(by_group().or_else(by_pattern)?.0))
    }

    /// Adds an entry. A dictionary is merged into one of the same key, and anything else replaces it.
    pub fn add(&mut self, key: Rc<str>, entry: Entry, is_pattern: bool) {
        match (self.entries.get_mut(&key), &entry) {
            (Some((Entry::Dictionary(known), _)), Entry::Dictionary(more)) => {
                Rc::make_mut(known).entries.extend(more.entries.clone());
            }
            _ => _ = self.entries.insert(key, (entry, is_pattern)),
        }
    }
}

/// Returns the numbers among some tokens, unless there is any other word.
pub fn numbers(tokens: &[Token]) -> Option<Vec<f64>> {
    let values = tokens.iter().filter(|token| !matches!(token, Token::Mark(_)));
    values.map(|token| numeral(token.word()?.as_bytes())).collect()
}
