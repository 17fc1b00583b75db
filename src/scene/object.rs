//! Objects: the named groups of a scene, once for each copy.

use super::Counts;
use crate::space::Bounds;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

/// An object's identity, which is a hash of the names on its path. So it lasts when a stream
/// replaces the object, when others come and go, and when the file is read again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(u64);

impl ObjectId {
    pub(super) fn new(parent: Option<Self>, name: &str) -> Self {
        Self(FxBuildHasher.hash_one((parent, name)))
    }

    /// Returns the id of a scene's only input. The steps of a series have the same objects in files
    /// of different names, so its name is no part of it.
    pub(super) fn lone_input() -> Self {
        Self::new(None, "")
    }

    /// Returns the id for an object that comes after `earlier` others with the same path.
    pub(super) fn repeated(self, earlier: u32) -> Self {
        if earlier == 0 { self } else { Self(FxBuildHasher.hash_one((earlier, self))) }
    }
}

#[derive(Clone, Debug)]
pub struct Object {
    pub id: ObjectId,
    pub name: Arc<str>,
    /// The number of earlier objects that have the same path.
    pub earlier_namesakes: u32,
    /// The index of the enclosing object, which comes earlier in the same list.
    pub parent: Option<usize>,
    /// The object's place in the order that the input stated its objects, deleted ones included.
    pub number: u32,
    /// The box in world space around the boxes of all that is inside the object.
    pub bounds: Bounds,
    /// The counts of all that is inside the object, hidden or not.
    pub counts: Counts,
    /// Whether the object's own parts are hidden. An object inside it may still be shown.
    pub is_hidden: bool,
}
