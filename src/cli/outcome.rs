//! The outcome of a run that had no error.

use crate::tui::Ending;

#[derive(Default)]
pub struct Outcome {
    pub printed: Vec<u8>,
    /// Whether a mesh has failed `--check`.
    pub is_faulty: bool,
    pub ending: Ending,
}
