//! PLY, as text and in both byte orders. It is read by hand because the crates for it build a map
//! for each row, which is far too slow for a scan, and refuse headers that real writers produce.

mod cloud;
mod coloring;
mod elements;
mod header;
mod model;
mod row;
mod splats;

use crate::error::Result;
use crate::input::buffer::{Input, first_word_is};
use crate::sink::Sink;
use elements::read_element;
use header::{Header, Kind};
use model::Model;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "ply")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let Header { encoding, mut elements, up } = Header::read(input)?;
    sink.hints.up = up;
    elements.retain(|element| element.count > 0 && !element.properties.is_empty());
    // What follows the last geometry need not be read, nor even be there.
    while elements.last().is_some_and(|last| last.kind == Kind::Other) {
        elements.pop();
    }
    let mut model = Model::new(&elements);
    for element in &elements {
        let whole = read_element(element, encoding, &mut model, input, sink)?;
        if whole < element.count {
            sink.warn_cut_short(whole, element.count, &format!("{} row", element.name));
            break;
        }
    }
    model.finish(sink)
}
