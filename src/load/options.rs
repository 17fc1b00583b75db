//! The options for reading input.

use super::log::Log;
use crate::formats::Format;
use crate::sink::ReadOptions;

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    pub format: Option<&'static Format>,
    /// The budget in MiB, if it is stated.
    pub max_memory: Option<u64>,
    pub read: ReadOptions,
    pub log: Log,
    /// Whether a scene that is watched is to have previews.
    pub previews: bool,
}
