//! Geometry whose very shape depends on the time.

use super::Group;
use crate::error::Result;
use crate::limits::Weight;
use std::sync::{Arc, Mutex, PoisonError};

/// Refuses a weight that there is no room for. It is asked before anything large is built.
pub type RoomCheck<'a> = &'a dyn Fn(Weight) -> Result<()>;

type Build = dyn Fn(f64, RoomCheck) -> Result<Group> + Send + Sync;

pub struct Animation {
    build: Box<Build>,
    weight: Weight,
    /// Copies of a shape all ask for the same moment, so it is built once.
    latest: Mutex<Option<(f64, Arc<Group>)>>,
}

impl Animation {
    /// `weight` is what it was counted as when it was read. At another moment it may be more.
    pub fn new(
        weight: Weight,
        build: impl Fn(f64, RoomCheck) -> Result<Group> + Send + Sync + 'static,
    ) -> Self {
        Self { build: Box::new(build), weight, latest: Mutex::new(None) }
    }

    pub fn weight(&self) -> Weight {
        self.weight
    }

    pub fn at(&self, seconds: f64, has_room: RoomCheck) -> Result<Arc<Group>> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((built_for, group)) = &*latest
            && *built_for == seconds
        {
            return Ok(group.clone());
        }
        *latest = None;
        let group = Arc::new((self.build)(seconds, has_room)?);
        *latest = Some((seconds, group.clone()));
        Ok(group)
    }
}
