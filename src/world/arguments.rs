//! A reader of a statement's words, in order. Numbers are collected into one list, with a note of
//! those that depend on the time, so that still and animated statements are parsed alike.

use super::expression::{Expression, Variables};
use super::names::Names;
use super::words;
use crate::error::{Error, Result};
use crate::input::color::{color, color_names};
use crate::scene::Color;
use crate::space::{AXIS_NAMES, MAX_COORDINATE, Vec3};
use crate::text::{Named, quoted, suggestion};

#[derive(Clone, Default)]
pub struct Numbers {
    /// The numbers, with zero in the places that are animated.
    pub values: Vec<f64>,
    animated: Vec<AnimatedNumber>,
}

#[derive(Clone)]
struct AnimatedNumber {
    place: usize,
    expression: Expression,
}

impl Numbers {
    pub fn is_animated(&self) -> bool {
        !self.animated.is_empty()
    }

    /// Returns the number in that place, unless it depends on the time.
    pub fn fixed(&self, place: usize) -> Option<f64> {
        let is_fixed = self.animated.iter().all(|number| number.place != place);
        is_fixed.then_some(self.values[place])
    }

    /// Returns the numbers at a moment, or `None` if one is undefined then.
    pub fn at(&self, seconds: f64) -> Option<Vec<f64>> {
        let mut values = self.values.clone();
        let mut stack = Vec::new();
        for number in &self.animated {
            let value = number.expression.value(&Variables::at(seconds), &mut stack);
            if !is_usable(value) {
                return None;
            }
            values[number.place] = value;
        }
        Some(values)
    }
}

fn is_usable(value: f64) -> bool {
    value.abs() <= MAX_COORDINATE
}

/// Returns the three numbers from `start` on.
#[inline]
pub fn vector_at(numbers: &[f64], start: usize) -> Vec3 {
    Vec3::from_column_slice(&numbers[start..start + 3])
}

pub struct Arguments<'a> {
    words: &'a [&'a [u8]],
    /// The statement's written form, for the hint.
    usage: &'static str,
    pub numbers: &'a mut Numbers,
    names: &'a Names,
}

impl<'a> Arguments<'a> {
    pub fn new(
        words: &'a [&'a [u8]],
        usage: &'static str,
        numbers: &'a mut Numbers,
        names: &'a Names,
    ) -> Self {
        numbers.values.clear();
        numbers.animated.clear();
        Self { words, usage, numbers, names }
    }

    /// Returns an error whose hint shows how the statement is written.
    pub fn usage_error(&self, cause: impl Into<String>) -> Error {
        Error::new(cause).hint(self.usage_hint())
    }

    fn usage_hint(&self) -> String {
        format!("write `{}`", self.usage)
    }

    pub fn remaining(&self) -> usize {
        self.words.len()
    }

    /// Returns the number of words before the next one that is in quotes.
    pub fn count_before_text(&self) -> usize {
        self.words.iter().take_while(|word| !word.starts_with(b"\"")).count()
    }

    /// Takes the next word. If it is missing, the error calls it `what`.
    #[inline]
    pub fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        let Some((word, rest)) = self.words.split_first() else {
            return Err(self.usage_error(format!("{what} is missing")));
        };
        self.words = rest;
        Ok(word)
    }

    pub fn text(&mut self, what: &str) -> Result<String> {
        self.word(what).map(words::text)
    }

    /// Takes the next word, as a function of these variables.
    pub fn expression(&mut self, what: &str, variables: &[&[u8]]) -> Result<Expression> {
        Expression::parse(self.word(what)?, variables, self.names)
    }

    /// Takes all the words that are left, as one number that may depend on the time.
    pub fn remaining_number(&mut self) -> Result<Expression> {
        let first = self.word("the value")?;
        let text = [&[first][..], std::mem::take(&mut self.words)].concat().join(&b' ');
        let expression = Expression::parse(&text, &[], self.names)?;
        if expression.uses_time() {
            return Ok(expression);
        }
        match expression.value(&Variables::at(0.0), &mut Vec::new()) {
            value if is_usable(value) => Ok(Expression::constant(value)),
            _ => Err(not_finite(&text)),
        }
    }

    /// Takes the name that ends the statement.
    pub fn name(&mut self) -> Result<String> {
        let name = self.text("the name")?;
        self.end()?;
        Ok(name)
    }

    /// Takes the choice that ends the statement.
    pub fn choice<T: Named>(&mut self, what: &str) -> Result<T> {
        let word = self.text(what)?;
        let choice = T::from_name(&word).ok_or_else(|| unknown_choice::<T>(what, &word))?;
        self.end()?;
        Ok(choice)
    }

    /// Takes the next word if it is this one.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        match self.words {
            [word, rest @ ..] if word.eq_ignore_ascii_case(keyword.as_bytes()) => {
                self.words = rest;
                true
            }
            _ => false,
        }
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.keyword(keyword) {
            return Ok(());
        }
        let cause = match self.words.first() {
            Some(word) => format!("expected `{keyword}`, found {}", quoted(word)),
            None => format!("`{keyword}` is missing"),
        };
        Err(self.usage_error(cause))
    }

    /// Takes the next word if it is `x`, `y` or `z`, and returns that direction.
    pub fn axis(&mut self) -> Option<Vec3> {
        let axis = AXIS_NAMES.iter().position(|name| self.keyword(name))?;
        Some(Vec3::ith(axis, 1.0))
    }

    /// Returns how many words there are before `keyword`, or before the end.
    pub fn count_before(&self, keyword: &str) -> usize {
        self.words.iter().take_while(|word| !word.eq_ignore_ascii_case(keyword.as_bytes())).count()
    }

    /// Takes the colour off the end, if more than `needed` words remain and the last is one.
    #[inline]
    pub fn trailing_color(&mut self, needed: usize) -> Option<Color> {
        let (last, rest) = self.words.split_last()?;
        if rest.len() < needed {
            return None;
        }
        let color = color(last)?;
        self.words = rest;
        Some(color)
    }

    #[inline]
    pub fn take_numbers(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            let word = self.word("a number")?;
            let value = match fast_float2::parse(word) {
                Ok(plain) => plain,
                Err(_) => self.evaluate(word)?,
            };
            if !is_usable(value) {
                return Err(not_finite(word));
            }
            self.numbers.values.push(value);
        }
        Ok(())
    }

    /// Takes numbers, and returns the place of the first in the list.
    pub fn take_placed_numbers(&mut self, count: usize) -> Result<usize> {
        let place = self.numbers.values.len();
        self.take_numbers(count)?;
        Ok(place)
    }

    /// Returns the value of an expression. One that uses the time is noted, and is zero for now.
    fn evaluate(&mut self, word: &[u8]) -> Result<f64> {
        let expression = Expression::parse(word, &[], self.names)
            .map_err(|error| error.or_hint(Some(self.usage_hint())))?;
        if expression.uses_time() {
            let place = self.numbers.values.len();
            self.numbers.animated.push(AnimatedNumber { place, expression });
            return Ok(0.0);
        }
        Ok(expression.value(&Variables::at(0.0), &mut Vec::new()))
    }

    /// Fills in three numbers that the statement left out.
    pub fn assume(&mut self, vector: Vec3) {
        self.numbers.values.extend(vector.as_slice());
    }

    /// Checks that no words are left.
    #[inline]
    pub fn end(&self) -> Result<()> {
        match self.words {
            [] => Ok(()),
            [word, rest @ ..] => Err(self.unexpected(word, rest.first().copied())),
        }
    }

    #[cold]
    fn unexpected(&self, word: &[u8], next: Option<&[u8]>) -> Error {
        let is_color = color(word).is_some();
        if is_color && let Some(next) = next {
            let cause = format!("unexpected {} after the colour {}", quoted(next), quoted(word));
            if word.starts_with(b"#") {
                return Error::new(cause).hint("begin a comment with `# `");
            }
            return self.usage_error(cause);
        }
        let cause = format!("unexpected {}", quoted(word));
        if !is_color && let Some(hint) = suggestion(&words::text(word), color_names()) {
            return Error::new(cause).hint(hint);
        }
        self.usage_error(cause)
    }
}

#[cold]
fn not_finite(word: &[u8]) -> Error {
    Error::new(format!("{} is not a finite number, or is beyond 1e30", quoted(word)))
}

fn unknown_choice<T: Named>(what: &str, word: &str) -> Error {
    let hint = suggestion(word, T::names()).unwrap_or_else(|| {
        let names: Vec<&str> = T::names().collect();
        format!("choose from {}", names.join(", "))
    });
    Error::new(format!("unknown {what} {}", quoted(word.as_bytes()))).hint(hint)
}
