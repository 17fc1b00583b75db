//! A cutting plane, and the loops and regions that lie in one.

mod fill;
mod loops;
mod nesting;
mod plane;

pub use loops::{Region, loops};
pub use plane::{Crossings, Plane};
