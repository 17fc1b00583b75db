//! The world language, read one statement at a time so that it works as a stream.

mod animated;
mod arguments;
mod context;
mod drawing;
mod expression;
mod field_expression;
mod formula;
mod interpreter;
mod names;
mod parser;
mod primitives;
mod solids;
mod statements;
mod term;
mod transforms;
mod viewing;
mod weight;
mod words;

pub use field_expression::{Definition, FieldExpression, Operand};
pub use parser::is_true;
pub use statements::keywords;

use crate::error::Result;
use crate::input::buffer::{Input, Line, UTF8_MARK};
use crate::limits::Weight;
use crate::sink::Sink;
use interpreter::{Interpreter, Memory};

/// The number of lines between checks of the budget. Weighing the scene after each small statement
/// would slow a stream, and this many add little.
const LINES_BETWEEN_CHECKS: u64 = 1024;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    sink.hints.is_arranged = true;
    let mut interpreter = Interpreter::new(sink);
    let mut memory = Memory::default();
    // This list is used again for each statement, so that a stream allocates nothing.
    let mut spare_words = Vec::new();
    while let Some(line) = input.line()? {
        let mut words = recycled(spare_words);
        run_line(&mut interpreter, &line, &mut words, &mut memory)?;
        spare_words = recycled(words);
        if input.may_wait() {
            interpreter.pause();
        }
    }
    interpreter.finish()
}

/// Returns an empty list with the memory of one whose words were borrowed from another line.
#[inline]
fn recycled<'a>(mut words: Vec<&[u8]>) -> Vec<&'a [u8]> {
    words.clear();
    words.into_iter().map(|_| &[][..]).collect()
}

fn run_line<'a>(
    interpreter: &mut Interpreter,
    line: &Line<'a>,
    words: &mut Vec<&'a [u8]>,
    memory: &mut Memory,
) -> Result<()> {
    // Files that were joined with `cat` have a byte-order mark in the middle.
    let mut rest = line.text.strip_prefix(UTF8_MARK).unwrap_or(line.text);
    let mut starts_line = true;
    while !rest.is_empty() {
        match words::split_statement(rest, starts_line, words) {
            Ok(after) => rest = after,
            Err(error) => {
                interpreter.skip(line.place(error))?;
                break;
            }
        }
        if let Err(error) = interpreter.run(words, line, memory) {
            interpreter.skip(line.place(error))?;
        }
        starts_line = false;
    }
    if line.number.is_multiple_of(LINES_BETWEEN_CHECKS) {
        interpreter.check(Weight::default()).map_err(|error| line.place(error))?;
    }
    Ok(())
}
