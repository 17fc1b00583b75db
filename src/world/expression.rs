//! Arithmetic. It is parsed by hand because the crates for it recurse without a limit, and so
//! overflow the stack, or bind a minus sign more tightly than a power.

use crate::error::{Error, Result};
use crate::input::color::color_names;
use crate::limits::{NESTING, exceeded};
use crate::text::{quoted, suggestion};
use std::f64::consts;

const MOST_STEPS: usize = 10_000;
const CONSTANTS: [(&str, f64); 3] = [("pi", consts::PI), ("tau", consts::TAU), ("e", consts::E)];

#[derive(Clone, Copy)]
enum Step {
    Number(f64),
    Variable(usize),
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
}

use Step::{One, Two};
const FUNCTIONS: [(&str, Step); 29] = [
    ("sin", One(f64::sin)),
    ("cos", One(f64::cos)),
    ("tan", One(f64::tan)),
    ("asin", One(f64::asin)),
    ("acos", One(f64::acos)),
    ("atan", One(f64::atan)),
    ("sinh", One(f64::sinh)),
    ("cosh", One(f64::cosh)),
    ("tanh", One(f64::tanh)),
    ("sqrt", One(f64::sqrt)),
    ("cbrt", One(f64::cbrt)),
    ("exp", One(f64::exp)),
    ("ln", One(f64::ln)),
    ("log", One(f64::ln)),
    ("log2", One(f64::log2)),
    ("log10", One(f64::log10)),
    ("abs", One(f64::abs)),
    ("floor", One(f64::floor)),
    ("ceil", One(f64::ceil)),
    ("round", One(f64::round)),
    ("trunc", One(f64::trunc)),
    ("fract", One(|x| x - x.floor())),
    ("sign", One(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("atan2", Two(f64::atan2)),
    ("hypot", Two(f64::hypot)),
    ("pow", Two(f64::powf)),
    ("mod", Two(f64::rem_euclid)),
    // An undefined value must stay undefined, which `f64::min` would hide.
    ("min", Two(|a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", Two(|a, b| if a > b || a.is_nan() { a } else { b })),
];

/// The time, and the variables of a curve or a surface.
pub type Variables = [f64; 3];

/// Steps for a stack machine.
#[derive(Clone)]
pub struct Expression(Vec<Step>);

impl Expression {
    /// `names` are the variables after `time`.
    pub fn parse(text: &[u8], names: &[&[u8]]) -> Result<Self> {
        let mut parser = Parser { whole: text, rest: text, names, steps: Vec::new() };
        parser.sum(0)?;
        match parser.peek() {
            None => Ok(Self(parser.steps)),
            Some(_) => Err(parser.unexpected()),
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn uses_time(&self) -> bool {
        self.0.iter().any(|step| matches!(step, Step::Variable(0)))
    }

    pub fn value(&self, variables: &Variables, stack: &mut Vec<f64>) -> f64 {
        stack.clear();
        // The top of the stack is kept out of it.
        self.0.iter().fold(0.0, |top, step| match *step {
            Step::Number(value) => (stack.push(top), value).1,
            Step::Variable(number) => (stack.push(top), variables[number]).1,
            One(function) => function(top),
            Two(function) => function(stack.pop().unwrap_or(f64::NAN), top),
        })
    }
}

struct Parser<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    names: &'a [&'a [u8]],
    steps: Vec<Step>,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.first().copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn unexpected(&self) -> Error {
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

    fn sum(&mut self, depth: usize) -> Result<()> {
        self.chain(depth, Self::product, [(b'+', |a, b| a + b), (b'-', |a, b| a - b)])
    }

    fn product(&mut self, depth: usize) -> Result<()> {
        self.chain(depth, Self::signed, [(b'*', |a, b| a * b), (b'/', |a, b| a / b)])
    }

    fn chain(
        &mut self,
        depth: usize,
        operand: fn(&mut Self, usize) -> Result<()>,
        operators: [Operator; 2],
    ) -> Result<()> {
        operand(self, depth)?;
        while let Some((_, function)) = operators.iter().find(|(sign, _)| self.eat(*sign)) {
            operand(self, depth)?;
            self.steps.push(Two(*function));
        }
        Ok(())
    }

    /// A sign takes in the whole power after it, and powers group from the right.
    fn signed(&mut self, depth: usize) -> Result<()> {
        if depth > NESTING {
            return Err(
                exceeded(format_args!("{NESTING} levels of nesting in an expression")).too_large()
            );
        }
        if self.steps.len() > MOST_STEPS {
            return Err(exceeded(format_args!("{MOST_STEPS} terms in an expression")).too_large());
        }
        if self.eat(b'-') {
            self.signed(depth + 1)?;
            self.steps.push(One(|x| -x));
        } else if self.eat(b'+') {
            self.signed(depth + 1)?;
        } else {
            self.atom(depth)?;
            if self.eat(b'^') {
                self.signed(depth + 1)?;
                self.steps.push(Two(f64::powf));
            }
        }
        Ok(())
    }

    fn atom(&mut self, depth: usize) -> Result<()> {
        if matches!(self.peek(), Some(b'0'..=b'9' | b'.')) {
            let (value, length) =
                fast_float2::parse_partial(self.rest).map_err(|_| self.unexpected())?;
            self.rest = &self.rest[length..];
            self.steps.push(Step::Number(value));
            return Ok(());
        }
        let name;
        (name, self.rest) = self.rest.split_at(name_length(self.rest));
        if !self.eat(b'(') {
            let step = self.constant(name)?;
            self.steps.push(step);
            return Ok(());
        }
        let function = if name.is_empty() { One(|x| x) } else { function(name)? };
        let mut count = 0;
        while count == 0 || self.eat(b',') {
            self.sum(depth + 1)?;
            count += 1;
        }
        if !self.eat(b')') {
            return Err(self.unexpected());
        }
        let wanted = if matches!(function, Two(_)) { 2 } else { 1 };
        if count != wanted {
            return Err(Error::new(format!(
                "{} needs {} in its parentheses",
                quoted(self.whole),
                crate::text::counted(wanted, "value")
            )));
        }
        self.steps.push(function);
        Ok(())
    }

    fn constant(&self, name: &[u8]) -> Result<Step> {
        let is = |known: &[u8]| known.eq_ignore_ascii_case(name);
        let variable = self
            .names
            .iter()
            .position(|known| *known == name)
            .or(self.names.iter().position(|known| is(known)));
        if let Some(number) = variable.map(|place| place + 1).or(is(b"time").then_some(0)) {
            return Ok(Step::Variable(number));
        }
        match CONSTANTS.iter().find(|(known, _)| is(known.as_bytes())) {
            Some((_, value)) => Ok(Step::Number(*value)),
            None if name.is_empty() => Err(self.unexpected()),
            None => {
                let known = ["time", "pi"].into_iter().chain(color_names());
                let hint =
                    suggestion(&String::from_utf8_lossy(name), known).filter(|_| name.len() > 1);
                Err(Error::new(format!("{} is not a number or a known name", quoted(name)))
                    .or_hint(hint))
            }
        }
    }
}

type Operator = (u8, fn(f64, f64) -> f64);

/// The length of the name at the start of `text`. Bytes above ASCII are letters, so `θ` is a name.
pub fn name_length(text: &[u8]) -> usize {
    text.iter()
        .position(|byte| !(byte.is_ascii_alphanumeric() || *byte == b'_' || *byte > 127))
        .unwrap_or(text.len())
}

fn function(name: &[u8]) -> Result<Step> {
    let found = FUNCTIONS.iter().find(|(known, _)| known.as_bytes().eq_ignore_ascii_case(name));
    found.map(|(_, step)| *step).ok_or_else(|| {
        let hint = suggestion(&String::from_utf8_lossy(name), FUNCTIONS.map(|(known, _)| known));
        Error::new(format!("unknown function {}", quoted(name))).or_hint(hint)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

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
        for (text, expected) in cases {
            let expression = Expression::parse(text.as_bytes(), &[b"x"]).unwrap();
            assert_eq!(expression.value(&[5.0, 3.0, 0.0], &mut Vec::new()), expected, "{text}");
        }
        for text in ["1+", "(1", "1)", "2x", "sin(1,2)", "max(1)", "(1,2)", "y", "", "nan"] {
            assert!(Expression::parse(text.as_bytes(), &[b"x"]).is_err(), "{text}");
        }
    }
}
