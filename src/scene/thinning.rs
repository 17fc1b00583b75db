//! The record that a cloud keeps of how it has been thinned.

use super::FieldInfo;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Thinning {
    pub share: f64,
    /// Whether the points are those in focus, which have a share of their own.
    pub is_detail: bool,
    pub left_out: u64,
    /// For each field that had any, how many of the points left out had no finite value.
    pub gaps: Vec<(Arc<FieldInfo>, usize)>,
}

impl Default for Thinning {
    fn default() -> Self {
        Self { share: 1.0, is_detail: false, left_out: 0, gaps: Vec::new() }
    }
}

impl Thinning {
    pub fn is_sifted(&self) -> bool {
        self.share < 1.0 || self.is_detail
    }

    pub(super) fn add_gaps(&mut self, info: &Arc<FieldInfo>, count: usize) {
        match self.gaps.iter_mut().find(|(own, _)| own.matches(info)) {
            Some((_, own)) => *own += count,
            None if count > 0 => self.gaps.push((info.clone(), count)),
            None => {}
        }
    }
}
