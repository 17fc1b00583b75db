//! An arithmetic expression, as steps that are ready to be worked out.

use Step::{Binary, Unary};

#[derive(Clone, Copy)]
pub enum Step {
    Number(f64),
    Time,
    /// A variable of a curve or a surface, or a term of a field expression, counted from zero.
    Parameter(usize),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
}

pub struct Variables<'a> {
    pub seconds: f64,
    /// The values of the variables of a curve, a surface or a volume, or of the fields at one place.
    pub parameters: &'a [f64],
}

impl Variables<'_> {
    /// Returns the variables for an expression that is no part of a curve or a surface.
    pub fn at(seconds: f64) -> Self {
        Self { seconds, parameters: &[] }
    }
}

/// An expression, as steps for a stack machine.
#[derive(Clone)]
pub struct Expression(pub(super) Vec<Step>);

impl Expression {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Makes an expression of a value that is already worked out, so that names made of names do
    /// not grow.
    pub fn constant(value: f64) -> Self {
        Self(vec![Step::Number(value)])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    pub fn uses_time(&self) -> bool {
        self.0.iter().any(|step| matches!(step, Step::Time))
    }

    /// Works out the value. `stack` is scratch space.
    pub fn value(&self, variables: &Variables, stack: &mut Vec<f64>) -> f64 {
        stack.clear();
        // The top of the stack is kept out of it, which spares most steps a pop.
        let mut top = 0.0;
        for step in &self.0 {
            top = match *step {
                Step::Number(value) => {
                    stack.push(top);
                    value
                }
                Step::Time => {
                    stack.push(top);
                    variables.seconds
                }
                Step::Parameter(number) => {
                    stack.push(top);
                    variables.parameters[number]
                }
                Unary(function) => function(top),
                Binary(function) => function(stack.pop().unwrap_or(f64::NAN), top),
            };
        }
        top
    }
}
