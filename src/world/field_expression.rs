//! Expressions of fields, as `--let` and `--where` take them. One is parsed before any file is read,
//! and its names are given their meaning afterwards.

use super::expression::{Expression, Variables};
use super::parser::constant_named;
use super::term::Term;
use crate::error::{Error, Result};
use crate::scene::{FieldInfo, Location, Quantity, select_field};
use crate::space::{AXIS_NAMES, Vec3};
use crate::text::suggestion;
use std::sync::Arc;

impl Term {
    /// Returns what the term stands for, unless that is a class.
    fn operand(&self, fields: &[Arc<FieldInfo>], seconds: f64) -> Result<Operand> {
        let bare = Some(&self.name[..]).filter(|_| !self.is_quoted);
        let coordinate = |name: &str| {
            let axis = AXIS_NAMES.iter().position(|axis| *axis == name)?;
            Some(Operand::Of(Quantity::Height(Vec3::ith(axis, 1.0))))
        };
        if let Some(coordinate) = bare.and_then(coordinate) {
            return Ok(coordinate);
        }
        // A file's `E` or `time` comes before the language's own.
        let field = select_field(&self.name, fields).map(|it| Operand::Of(Quantity::Stored(it)));
        field.or_else(|error| {
            let name = bare.unwrap_or_default().to_ascii_lowercase();
            let number = constant_named(&name).or((name == "time").then_some(seconds));
            coordinate(&name).or(number.map(Operand::Number)).ok_or(error)
        })
    }
}

/// The meaning of a term.
pub enum Operand {
    Number(f64),
    Of(Quantity),
}

impl Operand {
    pub fn field(&self) -> Option<&Arc<FieldInfo>> {
        let Self::Of(quantity) = self else { return None };
        quantity.field().map(|selection| &selection.info)
    }

    pub fn is_on_cells(&self) -> bool {
        self.field().is_some_and(|info| info.location == Location::Cells)
    }
}

#[derive(Clone)]
pub struct FieldExpression {
    text: String,
    expression: Expression,
    terms: Vec<Term>,
}

impl FieldExpression {
    pub fn parse(text: &str) -> Result<Self> {
        let (expression, terms) = Expression::parse_with_terms(text)?;
        // A saved view has the expression on one line.
        let text = text.trim_ascii().replace(|it: char| it.is_ascii_whitespace(), " ");
        Ok(Self { text, expression, terms })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the meaning of each term, among these fields and at this moment.
    pub fn operands(&self, fields: &[Arc<FieldInfo>], seconds: f64) -> Result<Vec<Operand>> {
        let found = Vec::from_iter(self.terms.iter().map(|term| term.operand(fields, seconds)));
        let named: Vec<_> = found.iter().flatten().filter_map(Operand::field).cloned().collect();
        let classes: Vec<(String, f64)> = named.iter().flat_map(|it| it.named_classes()).collect();
        let or_a_class = |(operand, term): (Result<Operand>, &Term)| {
            operand.or_else(|error| {
                let class = named.iter().find_map(|info| info.class_named(&term.name));
                let nearest = suggestion(&term.name, classes.iter().map(|(name, _)| &name[..]));
                class.map(Operand::Number).ok_or_else(|| match nearest {
                    Some(nearest) => error.hint(nearest),
                    None => error,
                })
            })
        };
        found.into_iter().zip(&self.terms).map(or_a_class).collect()
    }

    /// Works out the value, given that of each term. `stack` is scratch space.
    #[inline]
    pub fn value(&self, terms: &[f64], stack: &mut Vec<f64>) -> f64 {
        self.expression.value(&Variables { seconds: 0.0, parameters: terms }, stack)
    }
}

impl PartialEq for FieldExpression {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl std::fmt::Debug for FieldExpression {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.text.fmt(formatter)
    }
}

/// A new field, as `--let` states it.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub name: String,
    pub value: FieldExpression,
}

impl Definition {
    /// Parses `NAME=EXPRESSION`.
    pub fn parse(text: &str) -> Result<Self> {
        let malformed = || Error::new("expected NAME=EXPRESSION");
        let start = text.trim_start();
        let (term, length) = Term::at_the_start_of(start.as_bytes()).ok_or_else(malformed)?;
        let value = start[length..].trim_start().strip_prefix('=').ok_or_else(malformed)?;
        if !term.is_quoted && AXIS_NAMES.contains(&&term.name[..]) {
            return Err(Error::new(format!("`{}` is a coordinate", term.name)));
        }
        // Blanks stand in for the name, so that an error's column is that of the whole text.
        let indent = " ".repeat(text.chars().count() - value.chars().count());
        Ok(Self { name: term.name, value: FieldExpression::parse(&(indent + value))? })
    }

    pub fn text(&self) -> String {
        let is_itself = |(term, length): (Term, usize)| {
            !term.is_quoted && length == self.name.len() && !AXIS_NAMES.contains(&&term.name[..])
        };
        let name = match Term::at_the_start_of(self.name.as_bytes()).is_some_and(is_itself) {
            true => self.name.clone(),
            false => serde_json::Value::from(&self.name[..]).to_string(),
        };
        format!("{name}={}", self.value.text())
    }

    /// Describes the new field, and puts it among the `fields`, in place of any of its name. It is on
    /// the cells if any field that it is made of is.
    pub fn declare(
        &self,
        fields: &mut Vec<Arc<FieldInfo>>,
        seconds: f64,
    ) -> Result<(Arc<FieldInfo>, Vec<Operand>)> {
        let operands = self.value.operands(fields, seconds)?;
        let is_on_cells = operands.iter().any(Operand::is_on_cells);
        let location = if is_on_cells { Location::Cells } else { Location::Points };
        let info = Arc::new(FieldInfo::new(self.name.as_bytes(), location));
        fields.retain(|own| !own.matches(&info));
        let namesake = fields.iter().position(|own| own.name == info.name);
        fields.insert(namesake.unwrap_or(fields.len()), info.clone());
        Ok((info, operands))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Works out an expression whose terms have these values, in order.
    fn value(text: &str, terms: &[f64]) -> f64 {
        FieldExpression::parse(text).unwrap().value(terms, &mut Vec::new())
    }

    #[test]
    fn comparisons_bind_more_tightly_than_not_and_or() {
        let cases = [
            ("1 + 1 == 2", 1.0),
            ("not 1 > 2 and 0", 0.0),
            ("1 or 0 and 0", 1.0),
            ("(1 or 0) and 0", 0.0),
            ("(2 >= 2) + (2 <= 1) + (3 != 4)", 2.0),
            ("max(1 < 2, 0) * 5", 5.0),
        ];
        for (text, expected) in cases {
            assert_eq!(value(text, &[]), expected, "{text}");
        }
    }

    #[test]
    fn a_comparison_with_nan_is_false_except_inequality() {
        let results = ["a < 1", "a <= 1", "a == 1", "a >= 1", "a > 1", "a != 1", "a or 0"];
        assert_eq!(results.map(|text| value(text, &[f64::NAN])), [0., 0., 0., 0., 0., 1., 0.]);
    }

    #[test]
    fn a_term_takes_in_its_quotes_place_and_component() {
        let expression = FieldExpression::parse(r#"U@cells:x + "wall shear":y*notch"#).unwrap();
        let names: Vec<&str> = expression.terms.iter().map(|term| &term.name[..]).collect();
        assert_eq!(names, ["U@cells:x", "wall shear:y", "notch"]);
    }

    #[test]
    fn an_error_gives_the_column() {
        let error = |text: &str| Definition::parse(text).unwrap_err().reason().to_string();
        assert_eq!(error("é=T = 3"), "unexpected `= 3` at column 5");
        assert_eq!(error("a=1 < T < 3"), "unexpected `< 3` at column 9");
        assert_eq!(error("a=T >"), "the expression stops short at column 6");
        assert_eq!(error("a=T and or"), "unexpected `or` at column 9");
        assert!(error(&format!("a={}1", "not ".repeat(100_000))).contains("nesting"));
    }
}
