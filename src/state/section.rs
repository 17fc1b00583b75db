//! A section's plane, as the user states it.

use crate::space::Vec3;

/// A section's plane, in the file's own numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// The direction towards what is removed. It need not be a unit long.
    pub direction: Vec3,
    /// The unit normal's product with any point on the plane. With `None`, the plane passes through
    /// the middle of the scene.
    pub limit: Option<f64>,
}

impl Section {
    /// Returns the axis that the plane is across, if there is one.
    pub fn axis(&self) -> Option<usize> {
        let is_across_one = self.direction.iter().filter(|along| **along != 0.0).count() == 1;
        is_across_one.then(|| self.direction.iamax())
    }

    /// Returns the factor from the limit to the number that is spelled: `-x=2` has the limit −2.
    pub fn sign(&self) -> f64 {
        self.axis().map_or(1.0, |axis| self.direction[axis].signum())
    }
}
