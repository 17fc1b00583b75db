//! The options for reading input.

use super::log::Log;
use crate::formats::Format;
use crate::sink::ReadOptions;
use std::sync::Arc;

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

impl LoadOptions {
    /// Returns the options for a read that is not shown, and that needs only these fields.
    pub fn for_fields(&self, names: Vec<Arc<str>>) -> Self {
        Self {
            read: ReadOptions { only_fields: Some(names), ..self.read.clone() },
            log: Log::default(),
            previews: false,
            ..self.clone()
        }
    }
}
