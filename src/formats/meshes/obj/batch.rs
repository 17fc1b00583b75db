//! Text cut at the ends of statements, and parsed on all cores.

use super::chunk::Chunk;
use crate::error::{Error, Result};
use crate::input::buffer::{Input, lines, long_line};
use crate::limits::LINE_BYTES;

/// The amount that one thread parses at a time. It is enough to be worth waking the thread, and
/// stays in its cache.
const CHUNK_BYTES: usize = 1 << 17;
/// A batch has enough chunks to keep the cores of a usual machine busy.
const CHUNKS_A_THREAD: usize = 4;
const MOST_CHUNKS: usize = 32;
/// The most blanks between a line's ending and the `\` that continues the line.
const MOST_TRAILING_BLANKS: usize = 64;

/// Whole statements in pieces, and what each piece parses to. The memory is used again and again.
#[derive(Default)]
pub struct Batch {
    pub texts: Vec<Vec<u8>>,
    pub chunks: Vec<Chunk>,
}

impl Batch {
    /// Takes the next statements. There are none only at the end of the input.
    pub fn fill(&mut self, input: &mut Input) -> Result<()> {
        let most = MOST_CHUNKS.min(CHUNKS_A_THREAD * rayon::current_num_threads());
        let mut count = 0;
        while count < most
            && let Some(length) = wait_for_chunk(input, count == 0)?
        {
            if count == self.texts.len() {
                self.texts.push(Vec::new());
            }
            input.buffered()[..length].clone_into(&mut self.texts[count]);
            input.consume(length);
            count += 1;
        }
        self.texts.truncate(count);
        self.chunks.resize_with(count, Chunk::default);
        Ok(())
    }

    /// Parses the texts on other threads, while this one does other work.
    pub fn parse_during<T>(
        &mut self,
        is_mapped: bool,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if let ([text], [chunk]) = (&self.texts[..], &mut self.chunks[..]) {
            chunk.parse(text, None, is_mapped);
            return work();
        }
        rayon::in_place_scope(|scope| {
            for (chunk, text) in self.chunks.iter_mut().zip(&self.texts) {
                scope.spawn(move |_| chunk.parse(text, None, is_mapped));
            }
            work()
        })
    }
}

/// Waits for a chunk's worth of whole statements, or for the last ones, and returns their length.
/// Returns `None` at the end of the input. A statement that is longer than a chunk is waited for only if
/// it `is_first` in its batch, since an error in it must know the lines before it.
fn wait_for_chunk(input: &mut Input, is_first: bool) -> Result<Option<usize>> {
    let mut searched = CHUNK_BYTES;
    loop {
        let has_ended = input.peek(searched + CHUNK_BYTES / 2)?.len() < searched + CHUNK_BYTES / 2;
        let text = input.buffered();
        let endings = memchr::memchr2_iter(b'\n', b'\r', text.get(searched..).unwrap_or_default());
        if let Some(ending) = endings.map(|it| it + searched).find(|it| ends_statement(text, *it)) {
            return Ok(Some(ending + 1));
        }
        if has_ended || !is_first {
            return Ok(Some(text.len()).filter(|length| has_ended && *length > 0));
        }
        if text.len() > LINE_BYTES {
            return Err(too_long(input));
        }
        // The last byte may be half of an ending.
        searched = text.len() - 1;
    }
}

/// Returns the error for the statement that does not end in what has arrived.
fn too_long(input: &Input) -> Error {
    let text = input.buffered();
    let mut endings = memchr::memrchr2_iter(b'\n', b'\r', &text[..CHUNK_BYTES]);
    let start = endings.find(|it| ends_statement(text, *it)).map_or(0, |ending| ending + 1);
    long_line(input.line_number() + lines(&text[..start]).count() as u64 + 1, &text[start..])
}

/// Returns whether the CR or LF at `place` is the last byte of a line that is not continued.
fn ends_statement(text: &[u8], place: usize) -> bool {
    let is_last_byte =
        text[place] == b'\n' || text.get(place + 1).is_some_and(|next| *next != b'\n');
    let mut before = text[..place].iter().rev().take(MOST_TRAILING_BLANKS);
    is_last_byte && before.find(|byte| **byte > b' ') != Some(&b'\\')
}
