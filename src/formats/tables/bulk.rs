//! The reading of a long run of plain rows on all cores. A piece with any other line in it is left
//! for the reader of single rows, which alone knows every rule and gives every error.

use super::parser::PlainParser;
use crate::error::Result;
use crate::input::buffer::{Input, lines};
use crate::scene::{Field, Numbers};
use crate::sink::{Batch, Sink};

/// A piece has about as many rows as a leaf of a cloud, if they are short.
const PIECE_BYTES: usize = 3 << 20;

/// The pieces that each thread has in a round. With more than one, a slow piece holds up less.
const PIECES_A_THREAD: usize = 2;
const MOST_PIECES: usize = 16;

/// Reads rows for as long as whole pieces are plain, and returns how many it has read.
pub fn read(
    parser: &PlainParser,
    columns: &[Field],
    input: &mut Input,
    sink: &mut Sink,
) -> Result<u64> {
    let count = MOST_PIECES.min(PIECES_A_THREAD * rayon::current_num_threads());
    let mut total = 0;
    loop {
        let mut pieces = Vec::new();
        let mut rest = input.peek(count * PIECE_BYTES)?;
        while let Some(ending) = rest.get(..PIECE_BYTES).and_then(|it| memchr::memrchr(b'\n', it)) {
            pieces.extend(rest.split_off(..=ending));
        }
        let added = sink.add_leading_batches(&pieces, |piece| parse(piece, parser, columns))?;
        let bytes = pieces[..added.len()].iter().map(|piece| piece.len()).sum();
        let has_stopped = added.len() < pieces.len() || pieces.is_empty();
        let rows = added.iter().sum::<usize>() as u64;
        input.consume(bytes);
        input.count_lines(rows);
        total += rows;
        if has_stopped {
            return Ok(total);
        }
    }
}

/// Returns `None` unless every line is a plain row with a decimal point. A quote may begin a cell of
/// several lines, and whole numbers may be the indices of a mesh.
fn parse(piece: &[u8], parser: &PlainParser, columns: &[Field]) -> Option<Batch> {
    if memchr::memchr(b'"', piece).is_some() {
        return None;
    }
    let mut batch = Batch::with_room_for(memchr::memchr_iter(b'\n', piece).count());
    // The point comes early in a line, so a plain search is the quickest.
    let is_a_point = |byte: &u8| *byte == b'.';
    let mut values = vec![f64::NAN; columns.len()];
    for line in lines(piece) {
        let point = parser.parse(line, &mut values).filter(|_| line.iter().any(is_a_point))?;
        let row = batch.push(point.position);
        batch.fields.set_color(row, point.color);
        batch.fields.set_numbers(row, Numbers { columns, values: &values });
    }
    Some(batch)
}
