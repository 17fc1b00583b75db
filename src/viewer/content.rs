//! What is being looked at: a scene, and its parts at one moment.

use crate::error::Error;
use crate::scene::{Hints, Parts, Scene};
use crate::space::{Bounds, Vec3};

/// A scene and its parts at one moment. Working them out is slow, so it may be done on any thread.
pub struct Snapshot {
    pub scene: Scene,
    pub parts: Parts,
    seconds: f64,
}

impl Snapshot {
    pub fn new(scene: Scene, seconds: f64) -> Self {
        Self { parts: scene.at(seconds), scene, seconds }
    }
}

pub struct Content {
    now: Snapshot,
    /// Counts the scenes that have been shown.
    revision: u64,
    /// Everywhere that they have been.
    seen: Bounds,
    /// The first time that an animation was over a limit.
    first_failure: Option<Error>,
}

impl Content {
    pub fn new(snapshot: Snapshot) -> Self {
        Self {
            revision: 0,
            seen: snapshot.parts.bounds,
            first_failure: snapshot.parts.failure.clone(),
            now: snapshot,
        }
    }

    /// Returns the old one, which may be slow to free.
    pub fn replace(&mut self, snapshot: Snapshot) -> Snapshot {
        let old = std::mem::replace(&mut self.now, snapshot);
        self.revision += 1;
        self.seen = self.seen.union(self.parts().bounds);
        self.note_failure();
        old
    }

    /// Brings the parts to a moment. Meshes that only move are shared, and not built again.
    pub fn bring_to(&mut self, seconds: f64) {
        if self.is_animated() && self.now.seconds != seconds {
            // First, so that two builds of a large animation are never held at once.
            self.now.parts = Parts::default();
            self.now.parts = self.now.scene.loosely_at(seconds);
            self.now.seconds = seconds;
            self.note_failure();
        }
    }

    pub fn scene(&self) -> &Scene {
        &self.now.scene
    }

    pub fn parts(&self) -> &Parts {
        &self.now.parts
    }

    pub fn hints(&self) -> &Hints {
        &self.now.scene.hints
    }

    pub fn is_animated(&self) -> bool {
        self.now.scene.root.is_animated
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn seen(&self) -> Bounds {
        self.seen
    }

    pub fn first_failure(&self) -> Option<&Error> {
        self.first_failure.as_ref()
    }

    /// The middle of the bounds, or the origin if there is nothing.
    pub fn centre(&self) -> Vec3 {
        let bounds = self.parts().bounds;
        if bounds.is_empty() { Vec3::zeros() } else { bounds.centre() }
    }

    fn note_failure(&mut self) {
        if self.first_failure.is_none() {
            self.first_failure.clone_from(&self.now.parts.failure);
        }
    }
}
