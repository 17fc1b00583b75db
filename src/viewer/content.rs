//! What is being looked at: a scene, and its parts at one moment, with their axes as they are shown.

use super::appearance::{Appearance, AppearanceCache};
use crate::error::Error;
use crate::filter::{Job, Reference, Skins, Stop, add_distances};
use crate::scene::{Hints, Parts, Scene, Visibility};
use crate::space::{Bounds, Vec3};
use crate::survey::{Bulk, Scaling, Stretch, Survey};
use crate::text::counted;
use std::borrow::Cow;
use std::sync::Arc;

/// A growing plot is stretched afresh only once it is this far out, so that it changes seldom.
const STRETCH_SLACK: f64 = 1.5;

/// A scene and its parts at one moment. Working them out is slow, so it may be done on any thread.
pub struct Snapshot {
    pub scene: Scene,
    pub parts: Parts,
    survey: Survey,
    seconds: f64,
    reference: Option<Arc<Reference>>,
}

impl Snapshot {
    pub fn new(scene: Scene, seconds: f64) -> Self {
        Self::compared(scene, seconds, None)
    }

    pub fn reference_of(inputs: &crate::load::Inputs, seconds: f64) -> Option<Arc<Reference>> {
        inputs.reference.clone().map(|it| Arc::new(Reference::new(it, &inputs.options, seconds)))
    }

    pub fn compared(scene: Scene, seconds: f64, reference: Option<Arc<Reference>>) -> Self {
        let mut snapshot =
            Self { survey: Survey::default(), parts: Parts::default(), scene, seconds, reference };
        snapshot.parts = snapshot.filtered_at(seconds);
        snapshot.parts.bounds = snapshot.parts.tight_bounds();
        Self { survey: Survey::of(&snapshot.parts, &snapshot.scene.hints), ..snapshot }
    }

    fn filtered_at(&self, seconds: f64) -> Parts {
        let mut parts = self.scene.loosely_at(seconds);
        let job = Job::default();
        let outcome =
            Skins::default().add_to(&mut parts, &job).and_then(|()| match &self.reference {
                Some(reference) => {
                    add_distances(&mut parts.list, &Vec3::repeat(1.0), reference, &job)
                }
                None => Ok(()),
            });
        if let Err(Stop::Failed(error)) = outcome {
            parts.failure = Some(error);
        }
        parts
    }

    fn hiding(mut self, visibility: &Visibility) -> Self {
        if visibility.can_hide() {
            self.parts.hide(visibility);
            self.parts.bounds = self.parts.tight_bounds();
            self.survey = Survey::of(&self.parts, &self.scene.hints);
        }
        self
    }
}

/// The same for as long as the parts are.
#[derive(Clone, Copy, PartialEq)]
pub struct Moment {
    revision: u64,
    seconds: f64,
}

/// Whether a new scene may be stretched differently from the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restretch {
    Never,
    IfFarOut,
    Always,
}

/// Its positions are those that are shown, and that the camera moves among, unless they are called
/// stated.
pub struct Content {
    now: Snapshot,
    visibility: Visibility,
    scaling: Scaling,
    stretch: Stretch,
    /// Counts the scenes that have been shown.
    revision: u64,
    /// Everywhere that their bulk has been.
    seen: Bounds,
    /// The first time that an animation was over a limit.
    first_failure: Option<Error>,
    cache: AppearanceCache,
}

impl Content {
    pub fn new(snapshot: Snapshot, scaling: Scaling, visibility: Visibility) -> Self {
        let snapshot = snapshot.hiding(&visibility);
        let mut content = Self {
            visibility,
            scaling,
            stretch: snapshot.survey.stretch(scaling, &snapshot.parts.bounds),
            revision: 0,
            seen: Bounds::default(),
            first_failure: None,
            cache: AppearanceCache::default(),
            now: snapshot,
        };
        content.admit_parts();
        content.seen = content.bulk_bounds();
        content
    }

    /// Returns the old one, which may be slow to free.
    pub fn replace(&mut self, snapshot: Snapshot, restretch: Restretch) -> Snapshot {
        let snapshot = snapshot.hiding(&self.visibility);
        let suited = snapshot.survey.stretch(self.scaling, &snapshot.parts.bounds);
        let changes_stretch = match restretch {
            Restretch::Never => false,
            Restretch::IfFarOut => suited.ratio_to(&self.stretch) > STRETCH_SLACK,
            Restretch::Always => suited != self.stretch,
        };
        if changes_stretch {
            self.stretch = suited;
            self.seen = Bounds::default();
        }
        let old = std::mem::replace(&mut self.now, snapshot);
        self.revision += 1;
        self.cache = self.cache.for_the_next();
        self.admit_parts();
        self.seen = self.seen.union(self.bulk_bounds());
        old
    }

    /// Brings the parts to a moment. Meshes that only move are shared, and not built again.
    pub fn bring_to(&mut self, seconds: f64) {
        if self.is_animated() && self.now.seconds != seconds {
            // First, so that two builds of a large animation are never held at once.
            self.now.parts = Parts::default();
            self.now.parts = self.now.filtered_at(seconds);
            if self.visibility.can_hide() {
                self.now.parts.hide(&self.visibility);
            }
            self.now.seconds = seconds;
            self.admit_parts();
        }
    }

    pub fn reference(&self) -> Option<Arc<Reference>> {
        self.now.reference.clone()
    }

    pub fn visibility(&self) -> &Visibility {
        &self.visibility
    }

    pub fn set_visibility(&mut self, visibility: Visibility) {
        self.visibility = visibility;
        self.replace(
            Snapshot::compared(self.now.scene.clone(), self.now.seconds, self.reference()),
            Restretch::Never,
        );
    }

    /// Less what is hidden, but not stretched. Their bounds are loose.
    pub fn stated_parts_at(&self, seconds: f64) -> Parts {
        let mut parts = self.now.filtered_at(seconds);
        parts.hide(&self.visibility);
        parts
    }

    pub fn stated_parts(&self) -> Cow<'_, Parts> {
        match self.stretch.is_none() {
            true => Cow::Borrowed(self.parts()),
            // Dividing by the stretch would change the last digits.
            false => Cow::Owned(self.stated_parts_at(self.now.seconds)),
        }
    }

    pub fn is_one_input(&self) -> bool {
        self.scene().formats.len() == 1
    }

    /// Its path. A lone input's name is left out of it, since that is on the status bar already.
    pub fn name_of(&self, object: usize) -> String {
        let path = self.parts().path(object);
        path[usize::from(path.len() > 1 && self.is_one_input())..].join("/")
    }

    pub fn moment(&self) -> Moment {
        Moment { revision: self.revision, seconds: self.now.seconds }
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

    /// It is of the stated positions.
    pub fn survey(&self) -> &Survey {
        &self.now.survey
    }

    pub fn appearance(&self) -> Appearance<'_> {
        Appearance { content: self, cache: &self.cache }
    }

    pub fn stretch(&self) -> Stretch {
        self.stretch
    }

    /// Whether the stretch is the survey's own guess.
    pub fn is_scaled_as_usual(&self) -> bool {
        [Scaling::Auto, Scaling::TRUE_PROPORTION].contains(&self.scaling)
    }

    /// Whether things look longer one way than they are.
    pub fn is_distorted(&self) -> bool {
        self.survey().distorts(&self.stretch)
    }

    pub fn is_animated(&self) -> bool {
        self.now.scene.root.is_animated && self.now.reference.is_none()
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

    /// How many there are, in words.
    pub fn outliers(&self) -> Option<String> {
        self.bulk().map(|bulk| counted(bulk.outliers, "outlying point"))
    }

    /// Tight around everything, outliers too.
    pub fn stated_bounds(&self) -> Bounds {
        self.stated_parts().tight_bounds()
    }

    /// Of everything but the outliers.
    pub fn bulk_bounds(&self) -> Bounds {
        self.bulk().map_or(self.parts().bounds, |bulk| bulk.bounds)
    }

    /// The greatest value of direction·P over everything but the outliers.
    pub fn bulk_reach(&self, direction: &Vec3) -> f64 {
        match self.bulk() {
            Some(bulk) => bulk.reach(self.parts(), direction),
            None => self.parts().reach(direction),
        }
    }

    /// The middle of the bulk, or the origin if there is nothing.
    pub fn centre(&self) -> Vec3 {
        let bounds = self.bulk_bounds();
        if bounds.is_empty() { Vec3::zeros() } else { bounds.centre() }
    }

    fn bulk(&self) -> Option<Bulk> {
        // What is fitted to its whole bounds has no outliers.
        let bulk = self.survey().bulk.filter(|_| self.scaling != Scaling::Fit);
        bulk.map(|bulk| bulk.stretched(&self.stretch))
    }

    /// For parts that are new, and still as they were stated.
    fn admit_parts(&mut self) {
        if !self.stretch.is_none() {
            self.now.parts.stretch(&self.stretch.factors());
        }
        if self.first_failure.is_none() {
            self.first_failure.clone_from(&self.now.parts.failure);
        }
    }
}
