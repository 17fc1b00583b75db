//! The settings that ask for numbers.

use crate::space::Vec3;

/// Positions are in the file's own numbers, and are those of a model that is not warped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numbers {
    pub probes: Vec<Vec3>,
    /// The ends of a line, which are not the same.
    pub profile: Option<[Vec3; 2]>,
    pub has_history: bool,
    pub marks_extremes: bool,
}

impl Numbers {
    pub fn has_charts(&self) -> bool {
        self.profile.is_some() || self.has_history
    }
}
