//! Reading a statement's words in order. Numbers are collected into one list, with a note of those
//! that depend on the time, so that still and animated statements are parsed alike.

use super::expression::Expression;
use super::words;
use crate::error::{Error, Result};
use crate::input::color::{color, color_names};
use crate::scene::Color;
use crate::space::MAX_COORDINATE;
use crate::text::{Named, quoted, suggestion};

#[derive(Clone, Default)]
pub struct Numbers {
    /// Zero in the places that are animated.
    pub values: Vec<f64>,
    animated: Vec<(usize, Expression)>,
}

impl Numbers {
    pub fn is_animated(&self) -> bool {
        !self.animated.is_empty()
    }

    pub fn is_fixed(&self, place: usize) -> bool {
        self.animated.iter().all(|(animated, _)| *animated != place)
    }

    /// `None` if one is undefined at that moment.
    pub fn at(&self, seconds: f64) -> Option<Vec<f64>> {
        let (mut values, mut stack) = (self.values.clone(), Vec::new());
        for (place, expression) in &self.animated {
            values[*place] =
                Some(expression.value(&[seconds, 0.0, 0.0], &mut stack)).filter(is_usable)?;
        }
        Some(values)
    }
}

fn is_usable(value: &f64) -> bool {
    value.abs() <= MAX_COORDINATE
}

pub struct Arguments<'a> {
    words: &'a [&'a [u8]],
    /// How the statement is written, for the hint.
    usage: &'static str,
    pub numbers: &'a mut Numbers,
}

impl<'a> Arguments<'a> {
    pub fn new(words: &'a [&'a [u8]], usage: &'static str, numbers: &'a mut Numbers) -> Self {
        numbers.values.clear();
        numbers.animated.clear();
        Self { words, usage, numbers }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        Error::new(cause).hint(format!("write `{}`", self.usage))
    }

    pub fn remaining(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        let (word, rest) =
            self.words.split_first().ok_or_else(|| self.fault(format!("{what} is missing")))?;
        self.words = rest;
        Ok(word)
    }

    pub fn text(&mut self, what: &str) -> Result<String> {
        self.word(what).map(words::text)
    }

    /// Takes the next word if it is this one.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let is_next =
            self.words.first().is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()));
        self.words = &self.words[usize::from(is_next)..];
        is_next
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        match (self.keyword(keyword), self.words.first()) {
            (true, _) => Ok(()),
            (_, Some(word)) => {
                Err(self.fault(format!("expected `{keyword}`, found {}", quoted(word))))
            }
            (_, None) => Err(self.fault(format!("`{keyword}` is missing"))),
        }
    }

    /// How many words there are before `keyword`, or before the end.
    pub fn count_before(&self, keyword: &str) -> usize {
        self.words.iter().take_while(|word| !word.eq_ignore_ascii_case(keyword.as_bytes())).count()
    }

    pub fn choice<T: Named>(&mut self, what: &str) -> Result<T> {
        let word = self.text(what)?;
        T::from_name(&word).ok_or_else(|| {
            let hint = suggestion(&word, T::names()).unwrap_or_else(|| {
                format!("choose from {}", T::names().collect::<Vec<_>>().join(", "))
            });
            Error::new(format!("unknown {what} {}", quoted(word.as_bytes()))).hint(hint)
        })
    }

    /// Takes the colour off the end, if more than `needed` words remain and the last is one.
    #[inline]
    pub fn trailing_color(&mut self, needed: usize) -> Option<Color> {
        let Some((last, rest)) = self.words.split_last().filter(|(_, rest)| rest.len() >= needed)
        else {
            return None;
        };
        color(last).inspect(|_| self.words = rest)
    }

    #[inline]
    pub fn take_numbers(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            let word = self.word("a number")?;
            let value = match fast_float2::parse(word).ok().filter(is_usable) {
                Some(plain) => plain,
                None => self.evaluate(word)?,
            };
            self.numbers.values.push(value);
        }
        Ok(())
    }

    fn evaluate(&mut self, word: &[u8]) -> Result<f64> {
        let not_finite =
            || Error::new(format!("{} is not a finite number, or is beyond 1e30", quoted(word)));
        if fast_float2::parse::<f64, _>(word).is_ok() {
            return Err(not_finite());
        }
        let expression = Expression::parse(word, &[])
            .map_err(|error| error.or_hint(Some(format!("write `{}`", self.usage))))?;
        if expression.uses_time() {
            self.numbers.animated.push((self.numbers.values.len(), expression));
            return Ok(0.0);
        }
        let value = Some(expression.value(&[0.0; 3], &mut Vec::new())).filter(is_usable);
        value.ok_or_else(not_finite)
    }

    /// Fills in numbers that the statement left out.
    pub fn assume(&mut self, values: &[f64]) {
        self.numbers.values.extend(values);
    }

    #[inline]
    pub fn end(&self) -> Result<()> {
        let Some(word) = self.words.first() else { return Ok(()) };
        if let (Some(_), Some(next)) = (color(word), self.words.get(1)) {
            let cause = format!("unexpected {} after the colour {}", quoted(next), quoted(word));
            return Err(if word[0] == b'#' {
                Error::new(cause).hint("begin a comment with `# `")
            } else {
                self.fault(cause)
            });
        }
        let cause = format!("unexpected {}", quoted(word));
        Err(match suggestion(&words::text(word), color_names()).filter(|_| color(word).is_none()) {
            Some(hint) => Error::new(cause).hint(hint),
            None => self.fault(cause),
        })
    }
}
