//! The steps of a file whose views have several times.

use super::views::{Moment, read_heading};
use crate::error::Result;
use crate::formats::steps::{StepReader, rising};
use crate::input::cursor::Cursor;
use crate::input::seekable::Seekable;
use crate::input::source::Source;
use crate::sink::Sink;
use indexmap::IndexMap;
use memchr::memmem;
use std::path::{Path, PathBuf};

/// The end of the keyword of each section that holds a view.
const DATA: &[u8] = b"Data";
const KEYWORDS: [&[u8]; 3] = [b"\n$Node", b"\n$Element", b"\n$ElementNode"];
/// The length of the end of a file that has its last keyword.
const TAIL_BYTES: u64 = 64;
/// A file is searched for views in blocks of this length, which overlap by a heading's.
const BLOCK_BYTES: u64 = 1 << 22;
const HEADING_BYTES: u64 = 1 << 12;

struct Steps {
    path: PathBuf,
    moments: Vec<Moment>,
    times: Vec<f64>,
}

/// Views come after the mesh, so the end of a file says whether it has any.
pub fn ends_in_a_view(path: &Path) -> bool {
    let tail = Seekable::open(&Source::File(path.into()))
        .and_then(|mut file| file.bytes(file.length.saturating_sub(TAIL_BYTES), TAIL_BYTES).ok());
    tail.is_some_and(|tail| tail.trim_ascii_end().ends_with(DATA))
}

/// The steps are those of the view that has the most.
pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    let mut views: IndexMap<Vec<u8>, Vec<Moment>> = IndexMap::new();
    if let Some(mut file) = Seekable::open(&Source::File(path.into())) {
        for start in (0..file.length).step_by(BLOCK_BYTES as usize) {
            let block = file.bytes(start, BLOCK_BYTES + HEADING_BYTES)?;
            let is_a_keyword = |at: &usize| KEYWORDS.iter().any(|it| block[..*at].ends_with(it));
            for at in memmem::find_iter(&block, DATA).filter(is_a_keyword) {
                if let Ok(heading) = read_heading(&mut Cursor::new(&block[at + DATA.len()..])) {
                    views.entry(heading.name.clone()).or_default().push(heading.moment());
                }
            }
        }
    }
    for moments in views.values_mut() {
        moments.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        moments.dedup();
    }
    let most = views.into_values().max_by_key(Vec::len);
    let moments = most.filter(|moments| moments.len() > 1).unwrap_or_default();
    let times = rising(moments.iter().map(|(_, time)| *time).collect());
    Ok(Box::new(Steps { path: path.into(), moments, times }))
}

impl StepReader for Steps {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        let mut input = sink.open(&self.path, false)?;
        let until = (step + 1 < self.moments.len()).then(|| self.moments[step]);
        super::read_until(&mut input, until, sink)
    }
}
