//! PLY, as text and in both byte orders. It is read by hand because the crates for it build a map
//! for each row, which is far too slow for a scan, and refuse headers that real writers produce.

mod cloud;
mod coloring;
mod elements;
mod header;
mod model;
mod row;
mod splats;
mod textures;

use crate::error::{Error, Result};
use crate::formats::frames::{Frames, read_frames, skip_to};
use crate::input::buffer::{Input, first_word_is, words};
use crate::sink::Sink;
use elements::read_element;
use header::{Element, Encoding, Header, Kind};
use model::Model;
use textures::Textures;

/// The number of bytes after binary rows that are searched for more data.
const MOST_PADDING: usize = 4096;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "ply")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_frames(Reader { encoding: Encoding::Text, unread: Vec::new() }, input, sink)
}

/// What is left to know of the last file once its geometry has been read.
struct Reader {
    encoding: Encoding,
    /// The elements after the geometry.
    unread: Vec<Element>,
}

impl Frames for Reader {
    const PLURAL: &str = "PLY files";
    const MAGIC: &[u8] = b"ply\nformat ";

    fn read_one(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool> {
        let Header { encoding, mut elements, up, texture_files } = Header::read(input)?;
        sink.hints.up = up;
        elements.retain(|element| element.count > 0 && !element.properties.is_empty());
        let last_geometry = elements.iter().rposition(|element| element.kind != Kind::Other);
        self.unread = elements.split_off(last_geometry.map_or(0, |last| last + 1));
        self.encoding = encoding;

        let mut model = Model::new(&elements);
        if !sink.options.skips_textures {
            model.textures = Textures::new(texture_files);
        }
        for element in &elements {
            let whole = read_element(element, encoding, &mut model, input, sink)?;
            if whole < element.count {
                sink.warn_cut_short(whole, element.count, &format!("{} row", element.name));
                return model.finish(sink).map(|()| false);
            }
        }
        model.finish(sink).map(|()| true)
    }

    fn has_another(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool> {
        // What follows the last geometry need not be sound, nor even be there.
        let is_whole = |element: &Element| {
            read_element(element, self.encoding, &mut Model::default(), input, sink)
                .is_ok_and(|whole| whole == element.count)
        };
        if !self.unread.iter().all(is_whole) {
            return Ok(false);
        }
        if starts_a_file(input)? {
            return Ok(true);
        }
        warn_of_more(self.encoding, input, sink)?;
        skip_to(Self::MAGIC, input)
    }
}

/// Passes over blank lines, and returns whether a header comes next.
fn starts_a_file(input: &mut Input) -> Result<bool> {
    while input.starts_with(b"\n")? || input.starts_with(b"\r")? {
        input.line()?;
    }
    Ok(input.starts_with(b"ply\n")? || input.starts_with(b"ply\r")?)
}

/// Warns if anything but padding follows the rows that the header counts.
fn warn_of_more(encoding: Encoding, input: &mut Input, sink: &Sink) -> Result<()> {
    let warning = |rest: &[u8]| {
        let more = Error::new("there is more data than the header counts");
        words(rest).next().map(|_| more.hint("showing what it counts"))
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
