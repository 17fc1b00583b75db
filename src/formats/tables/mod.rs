//! Tables of points: XYZ, CSV, TSV, PTS, bare rows, and what programs print. They are read by hand
//! because a CSV crate must be told the separator, knows nothing of runs of blanks, and drops the
//! blank lines that end a path.
//!
//! Lines become records, which have no brackets or borders and may span several lines. The first
//! records are a sample, from which the layout is decided. Then each record is read as a row.

mod agreement;
mod axes;
mod borders;
mod brackets;
mod bulk;
mod cells;
mod colors;
mod decimal;
mod fields;
mod gaps;
mod header;
mod layout;
mod lines;
mod meaning;
mod molecule;
mod names;
mod parser;
mod quotes;
mod recognize;
mod records;
mod rows;
mod sample;
mod separator;

pub use recognize::{is_convincing, is_row, names_axes, starts_with_count};

use crate::error::{Error, Result};
use crate::input::buffer::{self, Input};
use crate::input::number::count;
use crate::sink::{Sink, sample_size};
use agreement::Doubt;
use layout::Layout;
use lines::{is_content, is_decoration};
use records::Records;
use rows::Rows;
use sample::SAMPLE_LINES;

/// The limit on the size of the sample, which is held in memory and studied again whenever more of
/// it arrives.
const MOST_SAMPLE_BYTES: usize = 4 << 20;
/// The usual length of a row, by which a preview guesses a file's rows from its length. So a table
/// is previewed from 20 MB.
const USUAL_ROW_BYTES: u64 = 40;
/// The most rows in a preview. Text is slow to read, so it has fewer than a binary cloud's.
const MOST_SAMPLED_ROWS: u64 = 200_000;

/// A table is read on all cores after this many lines. A shorter one would gain no time for the memory.
const LINES_BEFORE_BULK: u64 = 1 << 17;

enum Contents {
    Molecule,
    Table(Box<Layout>),
}

/// The maker of the error for text that proves to be no table, or `None` if no proof is needed.
type Trial = Option<fn() -> Error>;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_with_preview(input, sink, None)
}

/// Reads text that only seems to be a table. If its rows do not agree, the error is `unknown`'s.
pub fn read_on_trial(input: &mut Input, sink: &mut Sink, unknown: fn() -> Error) -> Result<()> {
    // Whoever chooses columns has said that it is a table.
    let trial = sink.options.columns.is_empty().then_some(unknown);
    read_with_preview(input, sink, trial)
}

fn read_with_preview(input: &mut Input, sink: &mut Sink, trial: Trial) -> Result<()> {
    let contents = wait_for_contents(input, sink, trial)?;
    // Lines from here and there would be joined by segments that the file does not have.
    if !sink.options.connect {
        sink.sample(input, |file, sink| {
            let Some(rows) = sample_size(file.length / USUAL_ROW_BYTES) else { return Ok(()) };
            let lines =
                file.lines(input.offset(), rows.min(MOST_SAMPLED_ROWS) * USUAL_ROW_BYTES)?;
            let mut input = Input::new(Box::new(&lines[..]));
            let contents = wait_for_contents(&mut input, sink, None)?;
            read_contents(contents, &mut input, sink, None)
        });
    }
    read_contents(contents, input, sink, trial)
}

fn read_contents(
    contents: Contents,
    input: &mut Input,
    sink: &mut Sink,
    trial: Trial,
) -> Result<()> {
    match contents {
        Contents::Molecule => molecule::read(input, sink),
        Contents::Table(layout) => read_rows(*layout, input, sink, trial),
    }
}

fn wait_for_contents(input: &mut Input, sink: &Sink, trial: Trial) -> Result<Contents> {
    loop {
        if let Some(contents) = classify(input, sink, trial)? {
            return Ok(contents);
        }
        input.read_more_text()?;
    }
}

/// Returns what the lines that have arrived hold, or `None` if it takes more of them to tell.
fn classify(input: &Input, sink: &Sink, trial: Trial) -> Result<Option<Contents>> {
    let lines = first_lines(input);
    let start = lines.iter().position(|line| is_content(line)).unwrap_or(0);
    let body = &lines[start..];
    if molecule::is_molecule(body) {
        return Ok(Some(Contents::Molecule));
    }
    let is_all = input.has_ended()
        || lines.iter().filter(|line| is_content(line)).count() == SAMPLE_LINES
        || input.buffered().len() > MOST_SAMPLE_BYTES;
    let may_be_molecule = body.len() < molecule::LINES_TO_DETECT
        && body.first().is_some_and(|line| count(line.trim_ascii()).is_ok());
    // Unless someone is watching, how the rows happen to arrive must not change how they are read.
    let may_start_early =
        sink.is_live() && !may_be_molecule && is_convincing(lines.iter().copied());
    if !is_all && !may_start_early {
        return Ok(None);
    }
    let layout = Layout::of(&lines, is_all, sink.options)?;
    let doubt = match &layout {
        Some(layout) => layout.doubt.filter(|doubt| !sink.is_live() || *doubt != Doubt::Strays),
        None if is_only_a_header(body) => None,
        None => Some(Doubt::NoRows),
    };
    match (layout, trial.zip(doubt)) {
        (Some(layout), None) => Ok(Some(Contents::Table(Box::new(layout)))),
        _ if !is_all => Ok(None),
        (_, Some((unknown, doubt))) => Err(unknown().hint(doubt.hint())),
        (None, None) => {
            Err(Error::new("there is no geometry in the input: no row has two numbers"))
        }
    }
}

fn is_only_a_header(lines: &[&[u8]]) -> bool {
    let mut content = lines.iter().filter(|line| is_content(line) && !is_decoration(line));
    content.next().is_some_and(|line| names_axes(line)) && content.next().is_none()
}

fn first_lines<'a>(input: &'a Input) -> Vec<&'a [u8]> {
    let mut lines = Vec::new();
    let mut content = 0;
    for line in buffer::lines(input.buffered_lines()) {
        lines.push(line);
        content += usize::from(is_content(line));
        if content == SAMPLE_LINES {
            break;
        }
    }
    lines
}

fn read_rows(layout: Layout, input: &mut Input, sink: &mut Sink, trial: Trial) -> Result<()> {
    for warning in &layout.warnings {
        sink.warn(Error::new(warning));
    }
    sink.hints.axes = layout.meaning.clone();
    let mut records = Records::new(layout.style);
    let mut rows = Rows::new(layout, sink);
    let mut outcome = Ok(());
    let mut bulk_due = LINES_BEFORE_BULK;
    while let Some(line) = input.line()? {
        outcome = records.push(line, &mut |record| rows.read(record));
        if outcome.is_err() || rows.has_ended() {
            break;
        }
        if input.line_number() >= bulk_due && records.are_lines() {
            let start = input.line_number();
            rows.read_in_bulk(input)?;
            // After a try that has failed at once, the next is put off for longer.
            let wait = if input.line_number() == start { start } else { LINES_BEFORE_BULK };
            bulk_due = input.line_number() + wait;
        }
        if input.may_wait() {
            rows.pause()?;
        }
    }
    if let Some((unknown, doubt)) = trial.zip(rows.doubt()) {
        return Err(unknown().hint(doubt.hint()));
    }
    outcome?;
    let is_cut_short = records.is_inside_array();
    records.finish(&mut |record| rows.read(record))?;
    rows.finish(is_cut_short)
}
