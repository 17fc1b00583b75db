//! PLY, as text and in both byte orders. It is read by hand because the crates for it build a map
//! for each row, which is far too slow for a scan, and refuse headers that real writers produce.

mod cloud;
mod coloring;
mod elements;
mod header;
mod model;
mod row;
mod splats;

use crate::error::{Error, Result};
use crate::input::buffer::{Input, first_word_is, words};
use crate::sink::Sink;
use elements::read_element;
use header::{Element, Encoding, Header, Kind};
use model::Model;

/// The number of bytes after binary rows that are searched for more data.
const MOST_PADDING: usize = 4096;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "ply")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let Header { encoding, mut elements, up } = Header::read(input)?;
    sink.hints.up = up;
    elements.retain(|element| element.count > 0 && !element.properties.is_empty());
    let last_geometry = elements.iter().rposition(|element| element.kind != Kind::Other);
    let (geometry, others) = elements.split_at(last_geometry.map_or(0, |last| last + 1));
    let mut model = Model::new(geometry);
    for element in geometry {
        let whole = read_element(element, encoding, &mut model, input, sink)?;
        if whole < element.count {
            sink.warn_cut_short(whole, element.count, &format!("{} row", element.name));
            return model.finish(sink);
        }
    }
    // The view does not wait for what may follow, since a pipe can stay open for long.
    let would_wait = sink.is_a_watched_pipe() && input.buffered().trim_ascii().is_empty();
    // What follows the last geometry need not be sound, nor even be there.
    let is_whole = |element: &Element| {
        read_element(element, encoding, &mut model, input, sink)
            .is_ok_and(|whole| whole == element.count)
    };
    if !would_wait && others.iter().all(is_whole) {
        warn_of_more(encoding, input, sink)?;
    }
    model.finish(sink)
}

/// Warns if anything but padding follows the rows that the header counts.
fn warn_of_more(encoding: Encoding, input: &mut Input, sink: &Sink) -> Result<()> {
    let warning = |rest: &[u8]| {
        let first_word = words(rest).next()?;
        Some(match is_first_line(first_word) {
            true => Error::new("a second PLY follows the first").hint("showing only the first"),
            false => Error::new("there is more data than the header counts")
                .hint("showing what it counts"),
        })
    };
    let offset = input.offset();
    let warning = match encoding {
        Encoding::Text => {
            input.content_line()?.and_then(|line| Some(line.place(warning(line.text)?)))
        }
        Encoding::Binary(_) => warning(input.peek(MOST_PADDING)?).map(|it| it.at_byte(offset)),
    };
    if let Some(warning) = warning {
        sink.warn(warning);
    }
    Ok(())
}
