//! The types that describe a format in the table of formats.

use super::head::Verdict;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::sink::Sink;
use crate::space::Vec3;

#[derive(Debug)]
pub struct Format {
    /// The format's names for `--format`, which are also its extensions. The first is the one that
    /// is reported.
    pub(super) names: &'static [&'static str],
    pub(super) signatures: &'static [Signature],
    pub up: Up,
    /// Whether a live view shows the input as it arrives.
    pub streams: bool,
    pub read: fn(&mut Input, &mut Sink) -> Result<()>,
}

/// A way to tell a format from its content. The variants run from the surest to the least sure.
#[derive(Debug)]
pub enum Signature {
    /// The input begins with these bytes, and its first few hundred pass the test.
    Magic(&'static [u8], fn(&[u8]) -> bool),
    /// The input is a ZIP archive, and the name of a member passes the test.
    Zip(fn(&[u8]) -> bool),
    /// The input's first few thousand bytes pass the test, comments and all.
    Start(fn(&[u8]) -> bool),
    /// The input's first line of text passes the test. Binary data may follow.
    Header(fn(&[u8]) -> bool),
    /// The input is binary, and its first few hundred bytes pass the test.
    Binary(fn(&[u8]) -> bool),
    Json,
    /// The input is text whose first line passes the test, which a table's title might too.
    Keyword(fn(&[u8]) -> bool),
    /// The input opens as a table might, and later lines tell.
    Opening(fn(&Input) -> Verdict),
    /// The input is text with no header, and most of its lines are of this kind.
    Lines(LineKind),
    /// The input may look just like a table, and then only its extension tells.
    BareRows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Row,
    Obj,
    World,
}

/// The axis that is up in most files of a format.
#[derive(Clone, Copy, Debug)]
pub enum Up {
    /// The viewer's default, which gives way to any other input's axis.
    Y,
    Z,
}

impl Up {
    pub fn vector(self) -> Option<Vec3> {
        match self {
            Self::Y => None,
            Self::Z => Some(Vec3::z()),
        }
    }
}
