//! The options that readers obey.

use crate::error::{Error, Result};
use crate::input::number::Decimal;
use crate::scene::{FieldInfo, Focus, Location};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The user's choices about how to read a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The columns of a table's x, y and perhaps z, by name or by number from 1.
    pub columns: Vec<String>,
    pub connect: bool,
    pub skips_textures: bool,
    pub decimal: Option<Decimal>,
    /// The names of the fields that are needed, if not all are. A reader may still give others.
    pub only_fields: Option<Vec<Arc<str>>>,
    /// Whether a field may be left out if it is shown only on request.
    pub skips_unshown_fields: bool,
    /// What to read in full, if the input is too large for all of it to be.
    pub focus: Focus,
    /// A flag that is raised once the focus has moved on.
    pub is_withdrawn: Arc<AtomicBool>,
}

impl ReadOptions {
    pub fn check_wanted(&self) -> Result<()> {
        match self.is_withdrawn.load(Relaxed) {
            true => Err(Error::new("the view has moved on").fatal()),
            false => Ok(()),
        }
    }

    /// Returns whether the field that a file calls by this name is needed.
    pub fn wants_field(&self, name: &[u8]) -> bool {
        let is_among =
            |names: &Vec<Arc<str>>| names.contains(&FieldInfo::new(name, Location::Points).name);
        self.only_fields.as_ref().is_none_or(is_among)
    }
}
