//! Which of a table's columns are the coordinates and the colour, and how its numbers are written.
//! Where that is a guess, a warning says so and names the option that settles it.

use super::cells::{Separator, value};
use super::names::{AXES, CHANNELS, COUNTERS, find_all, match_rank};
use super::sample::Sample;
use crate::error::{Error, Result};
use crate::input::number::Decimal;
use crate::sink::ReadOptions;
use crate::text::{Named, excerpt, quoted, suggestion};

pub enum Coloring {
    None,
    Channels([usize; 3]),
    /// One column of CSS colours.
    Named(usize),
}

pub struct Layout {
    pub separator: Separator,
    /// How many lines come before the first row.
    pub preamble: usize,
    /// The header line, which joined files repeat.
    pub header: Option<Vec<u8>>,
    /// The columns of x, y and, unless the plot is flat, z.
    pub axes: Vec<usize>,
    pub coloring: Coloring,
    /// A row with more cells than this cannot be trusted to line up.
    pub widest: usize,
    pub decimal: Decimal,
    pub warnings: Vec<String>,
}

impl Layout {
    /// `None` if `lines` holds no row yet.
    pub fn of(lines: &[&[u8]], options: &ReadOptions) -> Result<Option<Self>> {
        let is_chosen = !options.columns.is_empty();
        let Some(sample) = Sample::of(lines, is_chosen) else { return Ok(None) };
        let (numeric, mut warnings) = (numeric_columns(&sample), Vec::new());
        let axes = if is_chosen {
            options.columns.iter().map(|choice| choose(choice, &sample)).collect::<Result<_>>()?
        } else {
            let (axes, warning) = guess_axes(&sample, &numeric);
            warnings.extend(
                warning.map(|warning| format!("{warning}; choose the columns with --columns")),
            );
            axes
        };
        if axes.len() < 2 {
            return Ok(None);
        }
        let widest = match sample.header {
            _ if is_chosen => usize::MAX,
            Some(_) if sample.separator == Separator::Byte(b',') => sample.names.len(),
            // A flat plot that gains a third number is no longer the same table.
            None if sample.width == 2 => 2,
            _ => usize::MAX,
        };
        let decimal =
            options.decimal.unwrap_or_else(|| guess_decimal(&sample, &axes, &mut warnings));
        let coloring = coloring(&sample, if is_chosen { &[] } else { &numeric });
        let Sample { separator, preamble, header, .. } = sample;
        Ok(Some(Self {
            separator,
            preamble,
            header: header.map(<[u8]>::to_vec),
            axes,
            coloring,
            widest,
            decimal,
            warnings,
        }))
    }
}

/// The columns that are mostly numbers, less any that the header says only count the rows.
fn numeric_columns(sample: &Sample) -> Vec<usize> {
    let numeric =
        (0..sample.width).filter(|column| sample.values(*column).len() * 2 >= sample.rows.len());
    let is_counter = |column: &usize| {
        sample.names.get(*column).is_some_and(|name| COUNTERS.contains(&name.as_str()))
    };
    let measured: Vec<usize> = numeric.clone().filter(|column| !is_counter(column)).collect();
    if measured.len() >= 2 { measured } else { numeric.collect() }
}

fn guess_axes(sample: &Sample, numeric: &[usize]) -> (Vec<usize>, Option<String>) {
    let names = &sample.names;
    let listed = |columns: &[usize]| {
        columns
            .iter()
            .filter_map(|column| names.get(*column))
            .map(|name| quoted(name.as_bytes()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut named = find_all(names, &AXES);
    if named.len() >= 2 {
        // A z column that was left empty is a flat plot.
        if named.len() == 3
            && sample.cells(named[2]).next().is_some()
            && sample.cells(named[2]).all(<[u8]>::is_empty)
        {
            named.pop();
        }
        let rivals = names
            .iter()
            .filter(|name| match_rank(name, "x") == match_rank(&names[named[0]], "x"))
            .count();
        let channels = find_all(names, &CHANNELS);
        let spare = numeric.iter().find(|column| {
            !named.contains(column) && !channels.contains(column) && **column < names.len()
        });
        let warning = match spare {
            _ if rivals > 1 && match_rank(&names[named[0]], "x").is_some() => {
                Some(format!("several columns could be x, so showing {}", listed(&named)))
            }
            Some(spare) if named.len() == 2 => Some(format!(
                "no column is named z, so the plot is flat and leaves out {}",
                listed(&[*spare])
            )),
            _ => None,
        };
        return (named, warning);
    }
    let axes: Vec<usize> = numeric.iter().copied().take(3).collect();
    let is_word = |cell: &[u8]| cell.iter().all(u8::is_ascii_lowercase) && value(cell).is_none();
    let warning = match sample.cells(0).next() {
        _ if sample.header.is_some() => (numeric.len() > 3)
            .then(|| format!("no columns are named x, y and z, so showing {}", listed(&axes))),
        _ if numeric.len() > 3 && sample.rows.len() > 2 && sample.counts_rows(numeric[0]) => {
            Some("the column taken for x may only number the rows".into())
        }
        Some(first) if sample.separator == Separator::Blanks && is_word(first) => Some(format!(
            "{} is not a statement of a world, so this is read as a table of named points",
            quoted(first)
        )),
        _ => None,
    };
    (axes, warning)
}

fn choose(choice: &str, sample: &Sample) -> Result<usize> {
    let (wanted, Sample { names, width, .. }) = (choice.trim().to_lowercase(), sample);
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=*width).contains(number));
    by_number.map(|number| number - 1).or(names.iter().position(|name| *name == wanted)).ok_or_else(
        || {
            let listed = excerpt(names.join(", ").as_bytes(), 200);
            let close =
                suggestion(&wanted, names.iter().map(String::as_str)).filter(|_| wanted.len() > 2);
            let hint = close.unwrap_or(if names.is_empty() {
                "they count from 1".into()
            } else {
                format!("they count from 1, and are named {listed}")
            });
            Error::new(format!(
                "--columns names `{choice}`, which is not one of the {width} columns"
            ))
            .hint(hint)
        },
    )
}

/// Any number that can be read only one way decides for the rest, such as `1,234`.
fn guess_decimal(sample: &Sample, axes: &[usize], warnings: &mut Vec<String>) -> Decimal {
    let cells = || {
        axes.iter().flat_map(|column| sample.cells(*column)).filter(|cell| value(cell).is_some())
    };
    let proves = |decimal: Decimal| cells().any(|cell| Decimal::proved_by(cell) == Some(decimal));
    match (cells().find(|cell| cell.contains(&b',')), sample.separator) {
        (None, _) => Decimal::Point,
        _ if proves(Decimal::Comma) => Decimal::Comma,
        _ if proves(Decimal::Point) => Decimal::Point,
        // Semicolons are what spreadsheets use where the comma is decimal.
        (_, Separator::Byte(b';')) => Decimal::Comma,
        (Some(cell), separator) => {
            let guess =
                if separator == Separator::Byte(b',') { Decimal::Point } else { Decimal::Comma };
            let read_as = guess.value(cell).unwrap_or(f64::NAN);
            warnings.push(format!(
                "{} is read as {read_as}; if that is wrong, use --decimal {}",
                quoted(cell),
                guess.next().name()
            ));
            guess
        }
    }
}

fn coloring(sample: &Sample, numeric: &[usize]) -> Coloring {
    let channels = match find_all(&sample.names, &CHANNELS)[..] {
        [red, green, blue] => Some([red, green, blue]),
        _ if sample.header.is_none() => unnamed_channels(sample, numeric),
        _ => None,
    };
    let Some(channels) = channels else {
        return sample
            .names
            .iter()
            .position(|name| name == "color" || name == "colour")
            .map_or(Coloring::None, Coloring::Named);
    };
    Coloring::Channels(channels)
}

/// Three columns after the coordinates that look like a colour and not a normal.
fn unnamed_channels(sample: &Sample, numeric: &[usize]) -> Option<[usize; 3]> {
    let is_color = |channels: &[usize; 3]| {
        let [red, green, blue] = channels.map(|column| sample.values(column));
        let all = || red.iter().chain(&green).chain(&blue);
        let is_unit =
            |((x, y), z): ((&f64, &f64), &f64)| (x * x + y * y + z * z - 1.0).abs() < 1e-2;
        all().all(|value| value.fract() == 0.0 && (0.0..=65535.0).contains(value))
            || all().all(|value| (0.0..=1.0).contains(value))
                && !red.iter().zip(&green).zip(&blue).all(is_unit)
    };
    // PTS puts an intensity before the colour, and others an opacity after it.
    let has_intensity = numeric.len() == 7
        && !sample.values(numeric[6]).iter().all(|last| *last == 255.0 || *last == 1.0);
    let starts = if has_intensity { [4, 3, 6] } else { [3, 4, 6] };
    starts
        .into_iter()
        .filter_map(|start| numeric.get(start..start + 3)?.try_into().ok())
        .find(is_color)
}
