//! The options for reading input.

use super::log::Log;
use crate::formats::Format;
use crate::input::source::Source;
use crate::sink::ReadOptions;
use std::path::{Path, PathBuf};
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
    /// The names that the user has given to files. They are printable.
    pub names: Vec<(PathBuf, String)>,
}

impl LoadOptions {
    /// Returns the name that the user has given to a source, if any.
    pub fn name_of(&self, source: &Source) -> Option<String> {
        let path = if matches!(source, Source::Stdin) { Path::new("-") } else { source.path()? };
        self.names.iter().find(|(own, _)| own == path).map(|(_, name)| name.clone())
    }

    /// Returns the options for a read that is not shown, and that needs only these fields.
    pub fn for_fields(&self, names: Vec<Arc<str>>) -> Self {
        Self {
            read: ReadOptions {
                only_fields: Some(names),
                skips_textures: true,
                ..self.read.clone()
            },
            log: Log::default(),
            previews: false,
            ..self.clone()
        }
    }
}
