//! Tables of points: XYZ, CSV, TSV, PTS or bare rows. They are read by hand because a CSV crate must
//! be told the separator, knows nothing of runs of blanks, and drops the blank lines that end a path.

mod cells;
mod layout;
mod molecule;
mod names;
mod sample;

pub use sample::{is_convincing, is_row, names_axes};

use crate::error::{Error, Result};
use crate::input::buffer::{Input, lines};
use crate::input::number::{count, not_a_number};
use crate::scene::{Color, ColorRange};
use crate::sink::Sink;
use crate::space::{Vec3, is_drawable};
use cells::{Separator, is_blank, is_comment, is_missing, value};
use layout::{Coloring, Layout};

/// How many lines, comments and blanks aside, decide the layout.
const SAMPLE_LINES: usize = 200;
const MOST_BEFORE_ROWS: usize = 4 << 20;

/// Whether the first line is a lone count, as in PTS and molecules, and rows follow it.
pub fn starts_with_count<'a>(mut content: impl Iterator<Item = &'a [u8]>) -> bool {
    content.next().is_some_and(|line| count(line).is_ok()) && content.take(2).any(is_row)
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let (layout, stated) = loop {
        let mut content = 0;
        let is_wanted = |line: &&[u8]| {
            content += usize::from(!is_blank(line) && !is_comment(line));
            content <= SAMPLE_LINES
        };
        let sample: Vec<&[u8]> = lines(input.buffered_lines()).take_while(is_wanted).collect();
        let first =
            sample.iter().position(|line| !is_blank(line) && !is_comment(line)).unwrap_or(0);
        let stated = sample.get(first).and_then(|line| count(line.trim_ascii()).ok());
        if molecule::is_molecule(&sample[first..]) {
            return molecule::read(input, sink);
        }
        let is_all = input.has_ended()
            || content > SAMPLE_LINES
            || input.buffered().len() > MOST_BEFORE_ROWS;
        let may_be_molecule = stated.is_some() && sample.len() < first + molecule::TELLING_LINES;
        let is_enough = is_all || !may_be_molecule && is_convincing(sample.iter().copied());
        match Layout::of(&sample, sink.options)? {
            Some(layout) if is_enough => break (layout, stated),
            _ if is_all => {
                return Err(Error::new(
                    "there is no geometry in the input: no row has two numbers",
                ));
            }
            _ => input.read_more_text()?,
        };
    };
    for warning in &layout.warnings {
        sink.warn(Error::new(warning));
    }
    for _ in 0..layout.preamble {
        input.line()?;
    }

    let (mut reader, mut rows) =
        (Reader { layout, has_counts: stated.is_some(), path: Path::Ended }, 0);
    while let Some(line) = input.line()? {
        match reader.read_row(line.text, sink) {
            Ok(is_row) => rows += u64::from(is_row),
            Err(error) if line.was_cut(&error) => {
                sink.warn(line.place(crate::sink::cut_short("cut short")))
            }
            Err(error) => sink.skip(line.place(error))?,
        }
        if input.may_wait() {
            sink.check_bytes(0)?;
            sink.show();
        }
    }
    if let Some(stated) = stated.filter(|stated| rows < *stated) {
        sink.warn_cut_short(rows, stated, "point");
    }
    reader.end_path(sink)
}

/// How far the path that `--connect` is drawing has got.
#[derive(Clone, Copy)]
enum Path {
    Ended,
    Begun(Vec3, Option<Color>),
    At(Vec3, Option<Color>),
}

struct Reader {
    layout: Layout,
    /// PTS has a count before each scan.
    has_counts: bool,
    path: Path,
}

impl Reader {
    /// Says whether the line was a row.
    fn read_row(&mut self, line: &[u8], sink: &mut Sink) -> Result<bool> {
        if is_blank(line) {
            return self.end_path(sink).map(|()| false);
        }
        // In a spreadsheet's rows, `#1` is a name and `#N/A` a missing value.
        let Layout { header, separator, .. } = &self.layout;
        let may_be_row = header.is_some()
            && *separator != Separator::Blanks
            && matches!(line, [b'#', b'!'..=b'~', ..]);
        if is_comment(line) && !(may_be_row && self.parse(line).is_ok()) {
            return Ok(false);
        }
        if cells::is_summary(self.layout.separator, line) {
            sink.warn(Error::new("left out a row of totals or averages"));
            return Ok(false);
        }
        let (position, color) = match self.parse(line) {
            Ok(point) => point,
            Err(_) if self.has_counts && count(line.trim_ascii()).is_ok() => return Ok(false),
            Err(_) if self.layout.header.as_ref().is_some_and(|header| line.ends_with(header)) => {
                return Ok(false);
            }
            Err(error) if !is_row(line) => {
                return Err(error.hint("if it is not a row, begin it with `# `"));
            }
            Err(error) => return Err(error),
        };
        match self.path {
            _ if !sink.options.connect || !is_drawable(&position) => {
                self.end_path(sink)?;
                sink.point(position, color)?;
            }
            Path::Ended => self.path = Path::Begun(position, color),
            Path::Begun(last, last_color) | Path::At(last, last_color) => {
                sink.geometry.segment([last, position], [last_color, color]);
                self.path = Path::At(position, color);
            }
        }
        Ok(true)
    }

    /// A path of one row is a point.
    #[inline]
    fn end_path(&mut self, sink: &mut Sink) -> Result<()> {
        match std::mem::replace(&mut self.path, Path::Ended) {
            Path::Begun(position, color) => sink.point(position, color),
            _ => Ok(()),
        }
    }

    fn parse(&mut self, line: &[u8]) -> Result<(Vec3, Option<Color>)> {
        let Layout { separator, axes, coloring, widest, decimal, .. } = &mut self.layout;
        let (mut position, mut channels, mut color, mut found) =
            (Vec3::zeros(), [f64::NAN; 3], None, 0);
        for (column, cell) in separator.cells(line).enumerate() {
            for axis in (0..axes.len()).filter(|axis| axes[*axis] == column) {
                position[axis] = decimal
                    .value(cell)
                    .or_else(|| is_missing(cell).then_some(f64::NAN))
                    .ok_or_else(|| not_a_number(cell))?;
                found += 1;
            }
            match coloring {
                Coloring::Channels(columns) if columns.contains(&column) => {
                    channels[columns.iter().position(|other| *other == column).unwrap_or(0)] =
                        value(cell).unwrap_or(f64::NAN);
                }
                Coloring::Named(wanted) if *wanted == column => {
                    color = crate::input::color::color(cell)
                }
                _ => {}
            }
            if column >= *widest && !cell.is_empty() {
                let hint = "if the commas are decimal, save it with semicolons between cells; otherwise choose with --columns";
                return Err(Error::new(format!(
                    "this row has more than the table's {widest} columns"
                ))
                .hint(hint));
            }
        }
        if found < axes.len() {
            let needed = axes.iter().max().unwrap_or(&0) + 1;
            return Err(Error::new(format!("this row has fewer than the {needed} columns needed"))
                .unfinished());
        }
        if let Coloring::Channels(_) = coloring {
            color = Color::in_open_range(channels, ColorRange::Fractions);
        }
        Ok((position, color))
    }
}
