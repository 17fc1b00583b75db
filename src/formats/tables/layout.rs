//! All that is decided about a table from its first lines.

use super::agreement::{self, Doubt};
use super::axes::{self, Guess};
use super::cells::{Separator, is_missing, is_text, is_whole};
use super::colors::{self, Coloring};
use super::decimal;
use super::fields::FieldColumns;
use super::gaps::Spacing;
use super::header::is_numbering;
use super::lines::{common_factor, is_content, is_ellipsis};
use super::meaning;
use super::names::Name;
use super::recognize::CONVINCING_ROWS;
use super::records::{Records, Style};
use super::sample::Sample;
use crate::error::Result;
use crate::input::number::{Decimal, count};
use crate::scene::Axes;
use crate::sink::ReadOptions;

/// The most columns that plausibly describe one point. Two or three longer rows are likelier the
/// x's, y's and z's of many points.
const MOST_PLAUSIBLE_COLUMNS: usize = 16;

pub struct Layout {
    pub style: Style,
    pub separator: Separator,
    pub spacing: Spacing,
    /// The number of records before the first row.
    pub preamble: usize,
    /// The header's record, which joined files repeat.
    pub header: Option<Vec<u8>>,
    /// The count on the first line, as PTS has before each scan.
    pub stated_rows: Option<u64>,
    /// The number of cells in a full row.
    pub width: usize,
    /// The first column after the axes that holds words. A note there may have any number of words.
    pub notes: Option<usize>,
    /// Whether a column before the axes holds words.
    pub has_names: bool,
    /// The most cells in a row that can be trusted to line up.
    pub most_cells: usize,
    /// Whether rows are labelled `1:`, `2:` and so on, as R's data.table prints them.
    pub has_row_labels: bool,
    /// The columns of x, y and, unless the plot is flat, z.
    pub axes: Vec<usize>,
    pub meaning: Axes,
    pub coloring: Coloring,
    pub fields: FieldColumns,
    /// The decimal mark, or `None` until a coordinate has a mark in it.
    pub decimal: Option<Decimal>,
    /// The factor that every number is multiplied by.
    pub factor: f64,
    pub warnings: Vec<String>,
    pub doubt: Option<Doubt>,
    pub has_sure_header: bool,
}

impl Layout {
    /// Decides the layout. Returns `None` if `lines` hold no row, or if they leave too much open
    /// and more may come. `is_all` says that no more will be waited for.
    pub fn of(lines: &[&[u8]], is_all: bool, options: &ReadOptions) -> Result<Option<Self>> {
        let style = Style::of(lines);
        let records = Records::sample(style, lines, is_all)?;
        let records: Vec<&[u8]> = records.iter().map(Vec::as_slice).collect();
        let Some(sample) = Sample::of(&records, options) else { return Ok(None) };
        if !is_all && needs_more_rows(&sample) {
            return Ok(None);
        }
        let names = names(&sample);
        let (guess, coloring) = find_columns(&sample, &names, style, options)?;
        let axes = guess.axes;
        if axes.len() < 2 {
            return Ok(None);
        }
        let mut warnings: Vec<String> = guess.warning.into_iter().collect();
        warnings.extend(sample.warning.clone());
        warnings.extend(shape_warning(&sample));
        let decimal = options.decimal.or_else(|| {
            let guess = guess_decimal(&sample, &axes)?;
            warnings.extend(guess.warning);
            Some(guess.decimal)
        });
        let first_axis = axes.iter().copied().min().unwrap_or(0);
        let last_axis = axes.iter().copied().max().unwrap_or(0);
        let first_content = records.iter().find(|record| is_content(record));
        let preamble = &records[..sample.preamble];
        Ok(Some(Self {
            style,
            separator: sample.separator,
            preamble: sample.preamble,
            header: sample.header.map(<[u8]>::to_vec),
            stated_rows: first_content.and_then(|record| count(record.trim_ascii()).ok()),
            width: sample.width,
            notes: (last_axis + 1..sample.width).find(|column| holds_notes(&sample, *column)),
            has_names: (0..first_axis).any(|column| holds_text(&sample, column)),
            most_cells: most_cells(&sample, options),
            has_row_labels: has_row_labels(&sample),
            meaning: meaning::axes(&sample, &names, &axes),
            fields: FieldColumns::of(&sample, &axes, coloring),
            has_sure_header: agreement::has_sure_header(&sample),
            doubt: agreement::doubt(&sample, &axes),
            axes,
            coloring,
            decimal,
            factor: preamble.iter().find_map(|record| common_factor(record)).unwrap_or(1.0),
            warnings,
            spacing: sample.spacing,
        }))
    }
}

/// Returns whether a stream's first rows would mislead: they may be a header, or lack a coordinate.
fn needs_more_rows(sample: &Sample) -> bool {
    if !sample.headings.is_empty() || sample.rows.len() >= CONVINCING_ROWS {
        return false;
    }
    let has_gap = |cells: &[&[u8]]| {
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        cells[..filled].iter().take(3).any(|cell| is_missing(cell))
    };
    let may_be_header = matches!(&sample.rows[..], [only] if is_numbering(&only.cells));
    may_be_header || sample.rows.iter().all(|row| has_gap(&row.cells))
}

fn has_row_labels(sample: &Sample) -> bool {
    sample.cells(0).all(|cell| cell.strip_suffix(b":").is_some_and(is_whole))
}

fn holds_text(sample: &Sample, column: usize) -> bool {
    sample.cells(column).filter(|cell| is_text(cell)).count() > sample.values(column).len()
}

fn holds_notes(sample: &Sample, column: usize) -> bool {
    sample.cells(column).any(is_text) || sample.values(column).is_empty()
}

fn names(sample: &Sample) -> Vec<Name> {
    let mut names: Vec<Name> = sample.headings.iter().map(|heading| Name::new(heading)).collect();
    for (column, name) in names.iter_mut().enumerate() {
        name.is_text = holds_text(sample, column);
    }
    names
}

fn find_columns(
    sample: &Sample,
    names: &[Name],
    style: Style,
    options: &ReadOptions,
) -> Result<(Guess, Coloring)> {
    if !options.columns.is_empty() {
        let guess = Guess { axes: axes::chosen(&options.columns, sample)?, warning: None };
        return Ok((guess, colors::by_names(names)));
    }
    let mut numeric = axes::numeric_columns(sample, names);
    if let Style::Tuples { first_column } = style {
        numeric.retain(|column| *column >= first_column);
    }
    let guess = axes::guess(sample, names, &numeric);
    if sample.is_named {
        return Ok((guess, colors::by_names(names)));
    }
    numeric.retain(|column| guess.axes.first().is_some_and(|x| column >= x));
    Ok((guess, colors::by_values(sample, &numeric)))
}

fn shape_warning(sample: &Sample) -> Option<String> {
    let is_elided = |column: usize| {
        sample.cells(column).next().is_some() && sample.cells(column).all(is_ellipsis)
    };
    if (0..sample.width).any(is_elided) {
        return Some("some columns were not printed; print the table in full, or save it".into());
    }
    let is_sideways = !sample.is_named
        && (2..=3).contains(&sample.rows.len())
        && sample.width > MOST_PLAUSIBLE_COLUMNS;
    is_sideways.then(|| {
        let width = sample.width;
        format!("each row of {width} numbers is one point; if each column is, transpose the table")
    })
}

fn guess_decimal(sample: &Sample, axes: &[usize]) -> Option<decimal::Guess> {
    let coordinates = axes.iter().flat_map(|column| sample.cells(*column));
    let others = (0..sample.width).filter(|column| !axes.contains(column));
    decimal::guess(coordinates, others.flat_map(|column| sample.cells(column)), sample.separator)
}

fn most_cells(sample: &Sample, options: &ReadOptions) -> usize {
    if !options.columns.is_empty() {
        usize::MAX
    } else if !sample.headings.is_empty() && sample.separator == Separator::COMMA {
        // More cells than headings would come from decimal commas.
        sample.headings.len()
    } else if sample.headings.is_empty() && sample.width == 2 {
        // A flat plot that gains a third number is no longer the same table.
        2
    } else {
        usize::MAX
    }
}
