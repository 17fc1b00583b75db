//! Working out from a table's first lines how it is separated, where its rows begin, and which
//! columns are the coordinates and the colour.

use super::cells::{SEPARATORS, Separator, is_blank, is_comment, is_missing, value};
use crate::load::error::{Error, Result};
use crate::load::model::ColorRange;
use crate::text::{decode, suggestion};

const AXIS_NAMES: [&[&str]; 3] = [
    &["x", "easting", "east"],
    &["y", "northing", "north"],
    &["z", "elevation", "elev", "height", "altitude", "alt"],
];
const COLOR_NAMES: [&[&str]; 3] = [&["r", "red"], &["g", "green"], &["b", "blue"]];
/// Columns that number the rows.
const COUNTER_NAMES: [&str; 6] = ["", "id", "index", "row", "no", "nr"];

pub enum Coloring {
    None,
    Channels([usize; 3], ColorRange),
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
    /// Whether decimal points are in use, so that the comma in `1,234` only groups digits.
    pub groups_digits: bool,
    pub doubt: Option<String>,
}

fn numbers_in(separator: Separator, line: &[u8]) -> usize {
    separator.cells(line).filter(|cell| value(cell).is_some()).count()
}

pub fn is_row(line: &[u8]) -> bool {
    SEPARATORS.iter().any(|separator| {
        let numbers = numbers_in(*separator, line);
        numbers >= 2
            && numbers * if *separator == Separator::Blanks { 2 } else { 5 }
                >= separator.cells(line).count()
    })
}

/// Whether a line is a header that names x and y.
pub fn names_axes(line: &[u8]) -> bool {
    SEPARATORS.iter().any(|separator| {
        numbers_in(*separator, line) == 0
            && find_all(&names(*separator, line), &AXIS_NAMES).len() >= 2
    })
}

fn names(separator: Separator, line: &[u8]) -> Vec<String> {
    let start = line
        .iter()
        .position(|byte| !b"#%/ ".contains(byte))
        .filter(|_| is_comment(line))
        .unwrap_or(0);
    let is_unit =
        |cell: &&[u8]| separator == Separator::Blanks && matches!(cell, [b'(' | b'[', ..]);
    separator
        .cells(&line[start..])
        .filter(|cell| !is_unit(cell))
        .map(|cell| decode(cell).to_lowercase())
        .collect()
}

/// The columns for as many of `wanted` as are there, in order. A whole name, such as `x`, is
/// preferred to a word of one, such as `pos_x` or `X (m)`.
fn find_all(names: &[String], wanted: &[&[&str]; 3]) -> Vec<usize> {
    let mut found: Vec<usize> = Vec::new();
    for choices in wanted {
        let has_word = |name: &str, word: &str| {
            name.split(|c: char| !c.is_alphanumeric()).any(|part| part == word)
        };
        let free = || (0..names.len()).filter(|column| !found.contains(column));
        let by = |word: &&str| {
            free()
                .find(|column| names[*column] == *word)
                .or_else(|| free().find(|column| has_word(&names[*column], word)))
        };
        let Some(column) = choices.iter().find_map(by) else { break };
        found.push(column);
    }
    found
}

/// `None` if `lines` holds no row yet. `chosen` is the `--columns` option.
pub fn detect(lines: &[&[u8]], chosen: &[String]) -> Result<Option<Layout>> {
    let content = || {
        lines.iter().copied().enumerate().filter(|(_, line)| !is_blank(line) && !is_comment(line))
    };
    let score = |separator: &Separator| {
        let rows =
            || content().map(|(_, line)| line).filter(|line| numbers_in(*separator, line) >= 2);
        let width = |line| separator.cells(line).count();
        let is_even = rows().map(width).min() == rows().map(width).max();
        rows().map(|line| numbers_in(*separator, line)).sum::<usize>()
            * if is_even { 10 } else { 9 }
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(Separator::Blanks);
    let split = |line| separator.cells(line).collect::<Vec<_>>();
    let is_data = |line: &[u8]| numbers_in(separator, line) >= 2;
    let rows: Vec<_> = content()
        .filter(|(_, line)| is_data(line))
        .map(|(place, line)| (place, split(line)))
        .collect();
    let likeness = |(_, cells): &&(usize, Vec<&[u8]>)| {
        (
            rows.iter().filter(|(_, other)| other.len() == cells.len()).count(),
            cells.iter().filter_map(|cell| value(cell)).count(),
        )
    };
    let Some((_, typical)) = rows.iter().max_by_key(likeness) else { return Ok(None) };

    // A title may hold numbers too, but it has words among them and is not shaped like the rows.
    let is_title = |cells: &[&[u8]]| {
        cells.len() != typical.len()
            && cells.iter().any(|cell| value(cell).is_none() && !is_missing(cell))
    };
    let first_row = rows.iter().find(|(_, cells)| !is_title(cells)).map_or(0, |(place, _)| *place);
    let is_header = |place: &usize| {
        let names = names(separator, lines[*place]);
        numbers_in(separator, lines[*place]) == 0
            && find_all(&names, &AXIS_NAMES).len() >= 2
            && (!is_comment(lines[*place]) || names.len() == typical.len())
    };
    let is_label_row = |place: &usize| {
        !is_blank(lines[*place])
            && !is_data(lines[*place])
            && names(separator, lines[*place]).len() == typical.len()
    };
    let named = (0..first_row).rev().find(is_header).or(content()
        .map(|(place, _)| place)
        .find(is_header)
        .filter(|place| *place < 10 && rows[rows.len() / 2].0 > *place));
    let header = named.or((0..first_row)
        .rev()
        .filter(|place| !is_comment(lines[*place]) || !chosen.is_empty())
        .find(is_label_row));
    let mut names = header.map_or(Vec::new(), |place| names(separator, lines[place]));
    // R leaves the column of row names out of its header.
    if names.len() + 1 == typical.len()
        && separator == Separator::Blanks
        && value(typical[0]).is_none_or(|first| first.fract() == 0.0)
        && lines[first_row].starts_with(b"\"")
    {
        names.insert(0, String::new());
    }
    // After a header, only a line with no numbers at all, such as one of units, is not yet a row.
    let preamble = match header {
        Some(header) => (header + 1..lines.len())
            .find(|place| numbers_in(separator, lines[*place]) > 0 && !is_comment(lines[*place]))
            .unwrap_or(first_row),
        None => first_row,
    };

    let sample: Vec<&Vec<&[u8]>> =
        rows.iter().filter(|(place, _)| *place >= preamble).map(|(_, cells)| cells).collect();
    let values = |column: usize| {
        sample.iter().filter_map(|cells| value(cells.get(column)?)).collect::<Vec<f64>>()
    };
    let is_counter = |column: &usize| {
        names.get(*column).is_some_and(|name| COUNTER_NAMES.contains(&name.as_str()))
    };
    let mut numeric: Vec<usize> =
        (0..typical.len()).filter(|column| values(*column).len() * 2 >= sample.len()).collect();
    if numeric.iter().filter(|column| !is_counter(column)).count() >= 2 {
        numeric.retain(|column| !is_counter(column));
    }

    let mut doubt = None;
    let axes = if !chosen.is_empty() {
        chosen.iter().map(|choice| choose(choice, &names, typical.len())).collect::<Result<_>>()?
    } else if named.is_some() {
        find_all(&names, &AXIS_NAMES)
    } else {
        if header.is_some() && numeric.len() > 3 {
            let taken: Vec<&str> =
                numeric[..3].iter().map(|column| names[*column].as_str()).collect();
            doubt = Some(format!(
                "no columns are named x, y and z, so showing {}; choose others with --columns",
                taken.join(", ")
            ));
        }
        numeric.iter().copied().take(3).collect()
    };
    if axes.len() < 2 {
        return Ok(None);
    }

    let channels = match find_all(&names, &COLOR_NAMES)[..] {
        [red, green, blue] => Some([red, green, blue]),
        _ if header.is_none() && chosen.is_empty() => unnamed_channels(&numeric, values),
        _ => None,
    };
    let coloring =
        match (channels, names.iter().position(|name| name == "color" || name == "colour")) {
            (Some(channels), _) => {
                let greatest =
                    channels.map(|column| values(column).into_iter().fold(0.0, f64::max));
                let mut range = if greatest.iter().any(|value| *value > 255.0) {
                    ColorRange::BYTES_OR_WORDS
                } else {
                    ColorRange::FRACTIONS_OR_BYTES
                };
                range.ink(greatest);
                Coloring::Channels(channels, range)
            }
            (None, Some(column)) => Coloring::Named(column),
            (None, None) => Coloring::None,
        };
    let widest = match header {
        _ if !chosen.is_empty() => usize::MAX,
        Some(_) if separator == Separator::Byte(b',') => names.len(),
        // A flat plot that gains a third number is no longer the same table.
        None if typical.len() == 2 => 2,
        _ => usize::MAX,
    };
    let has_point = |cell: &&[u8]| {
        cell.iter().rfind(|byte| b".,".contains(byte)) == Some(&b'.') && value(cell).is_some()
    };
    let groups_digits = sample
        .iter()
        .any(|cells| axes.iter().filter_map(|column| cells.get(*column)).any(has_point));
    let header = header.map(|place| lines[place].to_vec());
    Ok(Some(Layout { separator, preamble, header, axes, coloring, widest, groups_digits, doubt }))
}

fn choose(choice: &str, names: &[String], width: usize) -> Result<usize> {
    let wanted = choice.trim().to_lowercase();
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
    by_number.map(|number| number - 1).or(names.iter().position(|name| *name == wanted)).ok_or_else(
        || {
            let listed = || {
                format!(
                    "the columns are {}",
                    crate::text::excerpt(names.join(", ").as_bytes(), 200)
                )
            };
            let hint = suggestion(&wanted, names.iter().map(String::as_str))
                .or((!names.is_empty()).then(listed));
            Error::new(format!(
                "--columns names `{choice}`, which is not one of the {width} columns"
            ))
            .hint(hint)
        },
    )
}

/// With no header: three columns after the coordinates that look like a colour and not a normal.
fn unnamed_channels(numeric: &[usize], values: impl Fn(usize) -> Vec<f64>) -> Option<[usize; 3]> {
    let is_color = |channels: &[usize; 3]| {
        let [red, green, blue] = channels.map(&values);
        let all = || red.iter().chain(&green).chain(&blue);
        let is_unit =
            |((x, y), z): ((&f64, &f64), &f64)| (x * x + y * y + z * z - 1.0).abs() < 1e-2;
        all().all(|value| value.fract() == 0.0 && (0.0..=255.0).contains(value))
            || all().all(|value| (0.0..=1.0).contains(value))
                && !red.iter().zip(&green).zip(&blue).all(is_unit)
    };
    // PTS puts an intensity before the colour, and others an opacity after it.
    let has_intensity =
        numeric.len() == 7 && !values(numeric[6]).iter().all(|last| *last == 255.0 || *last == 1.0);
    let starts = if has_intensity { [4, 3, 6] } else { [3, 4, 6] };
    starts
        .into_iter()
        .filter_map(|start| numeric.get(start..start + 3)?.try_into().ok())
        .find(is_color)
}
