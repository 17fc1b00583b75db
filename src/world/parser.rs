//! The parser of arithmetic. It is written by hand because the crates for it recurse without a
//! limit, and so overflow the stack, or bind a minus sign more tightly than a power.

use super::expression::Expression;
use super::expression::Step::{self, Binary, Unary};
use super::names::Names;
use super::term::Term;
use super::words::name_length;
use crate::error::{Error, Result};
use crate::input::color::color_names;
use crate::limits::{NESTING, exceeded};
use crate::text::{counted, quoted, suggestion};
use std::f64::consts;

/// The most steps in an expression. It is far more than anyone writes, and few enough to work out
/// at every frame.
const MOST_STEPS: usize = 10_000;
const CONSTANTS: [(&str, f64); 3] = [("pi", consts::PI), ("tau", consts::TAU), ("e", consts::E)];

/// A sign comes before any that it begins with.
const COMPARISONS: [(&str, Step); 6] = [
    ("<=", Binary(|a, b| (a <= b).into())),
    (">=", Binary(|a, b| (a >= b).into())),
    ("==", Binary(|a, b| (a == b).into())),
    ("!=", Binary(|a, b| (a != b).into())),
    ("<", Binary(|a, b| (a < b).into())),
    (">", Binary(|a, b| (a > b).into())),
];

const FUNCTIONS: [(&str, Step); 29] = [
    ("sin", Unary(f64::sin)),
    ("cos", Unary(f64::cos)),
    ("tan", Unary(f64::tan)),
    ("asin", Unary(f64::asin)),
    ("acos", Unary(f64::acos)),
    ("atan", Unary(f64::atan)),
    ("sinh", Unary(f64::sinh)),
    ("cosh", Unary(f64::cosh)),
    ("tanh", Unary(f64::tanh)),
    ("sqrt", Unary(f64::sqrt)),
    ("cbrt", Unary(f64::cbrt)),
    ("exp", Unary(f64::exp)),
    ("ln", Unary(f64::ln)),
    ("log", Unary(f64::ln)),
    ("log2", Unary(f64::log2)),
    ("log10", Unary(f64::log10)),
    ("abs", Unary(f64::abs)),
    ("floor", Unary(f64::floor)),
    ("ceil", Unary(f64::ceil)),
    ("round", Unary(f64::round)),
    ("trunc", Unary(f64::trunc)),
    ("fract", Unary(|x| x - x.floor())),
    ("sign", Unary(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("atan2", Binary(f64::atan2)),
    ("hypot", Binary(f64::hypot)),
    ("pow", Binary(f64::powf)),
    ("mod", Binary(f64::rem_euclid)),
    // An undefined value must stay undefined, which `f64::min` would hide.
    ("min", Binary(|a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", Binary(|a, b| if a > b || a.is_nan() { a } else { b })),
];

impl Expression {
    /// Parses an expression. `names` are the variables of a curve or a surface, and `named` are the
    /// numbers from `let`.
    pub fn parse(text: &[u8], names: &[&[u8]], named: &Names) -> Result<Self> {
        Parser { whole: text, rest: text, names, named, steps: Vec::new(), terms: None }.all()
    }

    /// Parses an expression that may compare, and in which every name is a term. Each term is the
    /// parameter of its own place in the list.
    pub(super) fn parse_with_terms(text: &str) -> Result<(Self, Vec<Term>)> {
        let text = text.as_bytes();
        let named = &Names::default();
        let terms = Some(Vec::new());
        let mut parser =
            Parser { whole: text, rest: text, names: &[], named, steps: Vec::new(), terms };
        Ok((parser.all()?, parser.terms.unwrap_or_default()))
    }
}

/// Returns whether a value counts as true. One that is undefined does not.
#[inline]
pub fn is_true(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}

/// Returns the value of the constant that has this name.
pub fn constant_named(name: &str) -> Option<f64> {
    look_up(&CONSTANTS, name.as_bytes())
}

struct Parser<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    names: &'a [&'a [u8]],
    named: &'a Names,
    steps: Vec<Step>,
    /// The terms so far, if the expression is of fields.
    terms: Option<Vec<Term>>,
}

impl<'a> Parser<'a> {
    fn all(&mut self) -> Result<Expression> {
        self.expression(0)?;
        match self.peek() {
            None => Ok(Expression(std::mem::take(&mut self.steps))),
            Some(_) => Err(self.unexpected()),
        }
    }

    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.first().copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let is_next = self.rest[..name_length(self.rest)].eq_ignore_ascii_case(word.as_bytes());
        if is_next {
            self.name();
        }
        is_next
    }

    fn unexpected(&self) -> Error {
        if self.terms.is_some() {
            return self.unexpected_among_terms();
        }
        let whole = quoted(self.whole);
        match self.rest {
            [] => Error::new(format!("the expression {whole} is unfinished"))
                .hint("write an expression without spaces, or inside parentheses"),
            rest => Error::new(format!(
                "{whole} is not a number or an expression: unexpected {}",
                quoted(rest)
            )),
        }
    }

    fn unexpected_among_terms(&self) -> Error {
        let before = String::from_utf8_lossy(&self.whole[..self.whole.len() - self.rest.len()]);
        let column = before.chars().count() + 1;
        let hint = match self.rest {
            [] => return Error::new(format!("the expression stops short at column {column}")),
            [b'=', ..] => Some("equality is ==, and the others are <, <=, !=, >= and >"),
            [b'&' | b'|' | b'!' | b'~', ..] => Some("join conditions with and, or and not"),
            [b'<' | b'>', ..] => Some("join two comparisons with and"),
            [b'\'' | b'"', ..] => Some("a name with odd characters goes between two double quotes"),
            _ => None,
        };
        Error::new(format!("unexpected {} at column {column}", quoted(self.rest)))
            .or_hint(hint.map(String::from))
    }

    fn expression(&mut self, depth: usize) -> Result<()> {
        if self.terms.is_none() {
            return self.sum(depth);
        }
        self.conjunction(depth)?;
        while self.eat_word("or") {
            self.conjunction(depth)?;
            self.steps.push(Binary(|a, b| (is_true(a) || is_true(b)).into()));
        }
        Ok(())
    }

    fn conjunction(&mut self, depth: usize) -> Result<()> {
        self.negation(depth)?;
        while self.eat_word("and") {
            self.negation(depth)?;
            self.steps.push(Binary(|a, b| (is_true(a) && is_true(b)).into()));
        }
        Ok(())
    }

    fn negation(&mut self, depth: usize) -> Result<()> {
        if depth <= NESTING && self.eat_word("not") {
            self.negation(depth + 1)?;
            self.steps.push(Unary(|x| (!is_true(x)).into()));
            return Ok(());
        }
        self.sum(depth)?;
        self.peek();
        let is_next = |(sign, _): &&(&str, Step)| self.rest.starts_with(sign.as_bytes());
        if let Some((sign, comparison)) = COMPARISONS.iter().find(is_next) {
            self.rest = &self.rest[sign.len()..];
            self.sum(depth)?;
            self.steps.push(*comparison);
        }
        Ok(())
    }

    fn sum(&mut self, depth: usize) -> Result<()> {
        self.product(depth)?;
        loop {
            let operator = if self.eat(b'+') {
                Binary(|a, b| a + b)
            } else if self.eat(b'-') {
                Binary(|a, b| a - b)
            } else {
                return Ok(());
            };
            self.product(depth)?;
            self.steps.push(operator);
        }
    }

    fn product(&mut self, depth: usize) -> Result<()> {
        self.signed(depth)?;
        loop {
            let operator = if self.eat(b'*') {
                Binary(|a, b| a * b)
            } else if self.eat(b'/') {
                Binary(|a, b| a / b)
            } else {
                return Ok(());
            };
            self.signed(depth)?;
            self.steps.push(operator);
        }
    }

    /// Parses a power, with any signs before it. A sign takes in the whole power after it, and
    /// powers group from the right.
    fn signed(&mut self, depth: usize) -> Result<()> {
        if depth > NESTING {
            let limit = format!("{NESTING} levels of nesting in an expression");
            return Err(exceeded(limit).too_large());
        }
        if self.steps.len() > MOST_STEPS {
            return Err(exceeded(format_args!("{MOST_STEPS} terms in an expression")).too_large());
        }
        if self.eat(b'-') {
            self.signed(depth + 1)?;
            self.steps.push(Unary(|x| -x));
        } else if self.eat(b'+') {
            self.signed(depth + 1)?;
        } else {
            self.atom(depth)?;
            if self.eat(b'^') {
                self.signed(depth + 1)?;
                self.steps.push(Binary(f64::powf));
            }
        }
        Ok(())
    }

    /// Parses a number, a name, a call, or an expression in parentheses.
    fn atom(&mut self, depth: usize) -> Result<()> {
        let step = if matches!(self.peek(), Some(b'0'..=b'9' | b'.')) {
            self.number()?
        } else {
            let start = self.rest;
            let name = self.name();
            if self.eat(b'(') {
                self.call(name, depth)?
            } else if self.terms.is_some() {
                self.rest = start;
                self.term()?
            } else if let Some(value) = self.named.get(name).filter(|_| !self.names.contains(&name))
            {
                self.steps.extend(&value.0);
                return Ok(());
            } else {
                self.named_value(name)?
            }
        };
        self.steps.push(step);
        Ok(())
    }

    fn number(&mut self) -> Result<Step> {
        let (value, length) =
            fast_float2::parse_partial(self.rest).map_err(|_| self.unexpected())?;
        self.rest = &self.rest[length..];
        Ok(Step::Number(value))
    }

    fn term(&mut self) -> Result<Step> {
        let (term, length) = Term::at_the_start_of(self.rest).ok_or_else(|| self.unexpected())?;
        self.rest = &self.rest[length..];
        let terms = self.terms.get_or_insert_default();
        terms.push(term);
        Ok(Step::Parameter(terms.len() - 1))
    }

    /// Takes a name, which is empty if none comes next.
    fn name(&mut self) -> &'a [u8] {
        let (name, rest) = self.rest.split_at(name_length(self.rest));
        self.rest = rest;
        name
    }

    /// Reads the arguments and the closing parenthesis, and returns the function to apply to them.
    fn call(&mut self, name: &[u8], depth: usize) -> Result<Step> {
        let function = if name.is_empty() { Unary(|x| x) } else { function(name)? };
        self.expression(depth + 1)?;
        let mut count = 1;
        while self.eat(b',') {
            self.expression(depth + 1)?;
            count += 1;
        }
        if !self.eat(b')') {
            return Err(self.unexpected());
        }
        let wanted = if matches!(function, Binary(_)) { 2 } else { 1 };
        if count != wanted {
            let whole = quoted(self.whole);
            let values = counted(wanted, "value");
            return Err(Error::new(format!("{whole} needs {values} in its parentheses")));
        }
        Ok(function)
    }

    /// Returns the step for a name. A variable hides the time, or a constant, of the same name.
    fn named_value(&self, name: &[u8]) -> Result<Step> {
        if name.is_empty() {
            return Err(self.unexpected());
        }
        if let Some(number) = self.parameter(name) {
            return Ok(Step::Parameter(number));
        }
        if name.eq_ignore_ascii_case(b"time") {
            return Ok(Step::Time);
        }
        look_up(&CONSTANTS, name).map(Step::Number).ok_or_else(|| unknown_name(name))
    }

    /// Returns the number of the variable with this name. Case matters only where it tells two
    /// variables apart.
    fn parameter(&self, name: &[u8]) -> Option<usize> {
        let exact = self.names.iter().position(|known| *known == name);
        exact.or_else(|| self.names.iter().position(|known| known.eq_ignore_ascii_case(name)))
    }
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &[u8]) -> Option<T> {
    let (_, value) = table.iter().find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(name))?;
    Some(*value)
}

fn function(name: &[u8]) -> Result<Step> {
    look_up(&FUNCTIONS, name).ok_or_else(|| {
        let hint = suggestion(&String::from_utf8_lossy(name), FUNCTIONS.map(|(known, _)| known));
        Error::new(format!("unknown function {}", quoted(name))).or_hint(hint)
    })
}

fn unknown_name(name: &[u8]) -> Error {
    let error = Error::new(format!("{} is not a number or a known name", quoted(name)));
    // One letter is close to too much for a suggestion to help.
    if name.len() == 1 {
        return error;
    }
    // A mistyped colour is read as a number, and so ends up here.
    let known = ["time", "pi"].into_iter().chain(color_names());
    error.or_hint(suggestion(&String::from_utf8_lossy(name), known))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::expression::Variables;

    #[test]
    fn precedence_is_that_of_mathematics() {
        let cases = [
            ("-x^2", -9.0),
            ("2^3^2", 512.0),
            ("2^-1", 0.5),
            ("1-2-3", -4.0),
            ("8/4/2", 1.0),
            ("1+2*x", 7.0),
            ("(1 + 2) * time", 15.0),
            ("2*-x", -6.0),
            ("max(1, min(x, 2))", 2.0),
            ("COS(PI)", -1.0),
            ("mod(-1,x)", 2.0),
            ("1e2+.5", 100.5),
        ];
        let variables = Variables { seconds: 5.0, parameters: &[3.0] };
        for (text, expected) in cases {
            let expression =
                Expression::parse(text.as_bytes(), &[b"x"], &Names::default()).unwrap();
            assert_eq!(expression.value(&variables, &mut Vec::new()), expected, "{text}");
        }
        for text in ["1+", "(1", "1)", "2x", "sin(1,2)", "max(1)", "(1,2)", "y", "", "nan"] {
            assert!(
                Expression::parse(text.as_bytes(), &[b"x"], &Names::default()).is_err(),
                "{text}"
            );
        }
    }
}
