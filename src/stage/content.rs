//! A document's parts at one moment, less what is hidden, and with their axes as they are shown.

use super::order::{Document, Restretch, Subject};
use super::shared::Shared;
use crate::camera::Orientation;
use crate::error::Error;
use crate::filter::Deviation;
use crate::picture::Exposure;
use crate::scene::{FieldInfo, Hints, Parts, Scene, Selection, StatedCamera, Visibility};
use crate::space::{Bounds, Cut, Vec3};
use crate::state::{Ceiling, Section};
use crate::survey::{Bulk, DenseCloud, Scaling, StatedColors, Stretch, Survey, Tally, field_infos};
use crate::text::counted;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// A growing plot is stretched afresh only once it is this far out, so that it changes seldom.
const STRETCH_SLACK: f64 = 1.5;

/// All the parts of a document at one moment, with their skins and distances.
#[derive(Default)]
pub struct Whole {
    pub parts: Parts,
    /// The error of a filter that had to be left out.
    pub failure: Option<Error>,
}

/// A document's parts as they are shown. Positions are in the stretched space that the camera moves
/// in, unless they are called stated.
pub struct Content {
    whole: Arc<Whole>,
    /// The parts that are not hidden, if any are hidden.
    unhidden: Option<Parts>,
    /// The parts that are not hidden, if their axes are stretched.
    stretched: Option<Parts>,
    seconds: f64,
    /// The error from the first moment at which an animation was over a limit.
    first_failure: Option<Error>,
    layout: Arc<Layout>,
    /// The content that a filter made this one from.
    source: Option<Shared<Content>>,
    /// The cut that the first view has chosen by itself.
    pub(super) chosen_cut: Option<Section>,
    /// A number that no other content has, the other moments of an animation aside.
    revision: u64,
    cache: Arc<AppearanceCache>,
}

/// The facts that are settled once for a subject, and hold for every moment of an animation.
struct Layout {
    subject: Subject,
    survey: Survey,
    stretch: Stretch,
    /// The bounds of the bulk at the first moment.
    first_bounds: Bounds,
    /// The box around everywhere that the bulk of this and the earlier subjects has been.
    seen: Bounds,
}

/// The cached facts about how the scene looks. Each is worked out when it is first asked for.
#[derive(Default)]
pub(super) struct AppearanceCache {
    pub was_dense: bool,
    pub dense_cloud: OnceLock<Option<DenseCloud>>,
    pub colors: OnceLock<StatedColors>,
    pub exposure: OnceLock<Exposure>,
    pub has_dense_outlines: OnceLock<bool>,
    pub field_infos: OnceLock<Vec<Arc<FieldInfo>>>,
    pub all_field_infos: OnceLock<Vec<Arc<FieldInfo>>>,
    pub usual_field: OnceLock<Option<Selection>>,
    pub deviation: OnceLock<Option<Deviation>>,
    pub tallies: Mutex<Vec<(Selection, Tally)>>,
}

impl Content {
    /// Creates the content of a subject. `whole` must be of its first moment, and have tight
    /// bounds.
    pub(super) fn new(
        subject: Subject,
        whole: Arc<Whole>,
        earlier: Option<&Self>,
        restretch: Restretch,
    ) -> Self {
        let mut unhidden = without_hidden(&whole.parts, &subject.visibility);
        if let Some(parts) = &mut unhidden {
            parts.bounds = parts.tight_bounds();
        }
        let stated = unhidden.as_ref().unwrap_or(&whole.parts);
        let survey = Survey::of(stated, &subject.document.scene.hints);
        let suited = survey.stretch(subject.scaling, &stated.bounds);
        let kept = earlier.filter(|earlier| match restretch {
            Restretch::Never => true,
            Restretch::IfFarOut => suited.ratio_to(&earlier.stretch()) <= STRETCH_SLACK,
            Restretch::Always => suited == earlier.stretch(),
        });
        let stretch = kept.map_or(suited, Self::stretch);
        let stretched = with_stretch(stated, stretch);
        let bulk = bulk_of(&survey, subject.scaling, stretch);
        let all_bounds = stretched.as_ref().unwrap_or(stated).bounds;
        let first_bounds = bulk.map_or(all_bounds, |bulk| bulk.bounds);
        let was_dense = earlier
            .map(Self::cache)
            .is_some_and(|cache| cache.dense_cloud.get().map_or(cache.was_dense, Option::is_some));
        let first_failure = earlier.and_then(Self::first_failure).or(whole.parts.failure.as_ref());
        Self {
            first_failure: first_failure.cloned(),
            seconds: subject.start,
            layout: Arc::new(Layout {
                subject,
                survey,
                stretch,
                first_bounds,
                seen: kept.map_or(first_bounds, |earlier| earlier.seen().union(first_bounds)),
            }),
            source: None,
            chosen_cut: None,
            revision: next_revision(),
            cache: AppearanceCache { was_dense, ..AppearanceCache::default() }.into(),
            whole,
            unhidden,
            stretched,
        }
    }

    /// Returns the same animation at another moment. Its bounds are loose.
    pub(super) fn at(&self, seconds: f64, whole: Arc<Whole>) -> Self {
        let unhidden = without_hidden(&whole.parts, self.visibility());
        Self {
            stretched: with_stretch(unhidden.as_ref().unwrap_or(&whole.parts), self.stretch()),
            first_failure: self.first_failure().or(whole.parts.failure.as_ref()).cloned(),
            layout: self.layout.clone(),
            source: None,
            chosen_cut: None,
            revision: self.revision,
            cache: self.cache.clone(),
            seconds,
            whole,
            unhidden,
        }
    }

    /// Returns the content whose stated parts a filter has made from those of `source`. It has these
    /// `fields` to choose from, whether or not any is left on it.
    pub(super) fn derived(source: &Shared<Self>, parts: Parts, fields: &[Arc<FieldInfo>]) -> Self {
        let is_of_hidden = |info: &&Arc<FieldInfo>| {
            let is_among = |all: &[Arc<FieldInfo>]| all.iter().any(|own| Arc::ptr_eq(own, info));
            is_among(source.all_field_infos())
                && !source.field_infos().iter().any(|own| own.matches(info))
        };
        let cache = AppearanceCache {
            all_field_infos: fields.to_vec().into(),
            field_infos: Vec::from_iter(fields.iter().filter(|it| !is_of_hidden(it)).cloned())
                .into(),
            ..AppearanceCache::default()
        };
        Self {
            stretched: with_stretch(&parts, source.stretch()),
            whole: Arc::new(Whole { parts, failure: source.failure().cloned() }),
            unhidden: None,
            seconds: source.seconds,
            first_failure: source.first_failure.clone(),
            layout: source.layout.clone(),
            source: Some(source.clone()),
            chosen_cut: None,
            revision: if source.is_animated() { source.revision } else { next_revision() },
            cache: cache.into(),
        }
    }

    pub(super) fn source(&self) -> Option<&Self> {
        self.source.as_deref()
    }

    /// Returns the content as the files state it, before anything is derived.
    pub fn file(&self) -> &Self {
        self.source().map_or(self, Self::file)
    }

    pub fn chosen_cut(&self) -> Option<Section> {
        self.chosen_cut
    }

    pub fn subject(&self) -> &Subject {
        &self.layout.subject
    }

    pub fn document(&self) -> &Document {
        &self.subject().document
    }

    pub fn scene(&self) -> &Scene {
        &self.document().scene
    }

    pub fn hints(&self) -> &Hints {
        &self.scene().hints
    }

    pub fn visibility(&self) -> &Visibility {
        &self.subject().visibility
    }

    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    pub fn parts(&self) -> &Parts {
        self.stretched.as_ref().unwrap_or(self.stated_parts())
    }

    /// Returns the parts that are not hidden, in the file's own numbers.
    pub fn stated_parts(&self) -> &Parts {
        self.unhidden.as_ref().unwrap_or(&self.whole.parts)
    }

    /// Returns every field, even those of hidden objects.
    pub fn all_field_infos(&self) -> &[Arc<FieldInfo>] {
        self.cache().all_field_infos.get_or_init(|| field_infos(&self.whole.parts))
    }

    /// Returns the number of inputs that have been opened, with the reference of `--compare`.
    pub fn input_count(&self) -> usize {
        self.scene().formats.len() + usize::from(self.document().reference.is_some())
    }

    pub fn is_one_input(&self) -> bool {
        self.scene().formats.len() == 1
    }

    /// Returns an object's path. A lone input's name is left out of it, since that is on the status
    /// bar.
    pub fn name_of(&self, object: usize) -> String {
        let path = self.parts().path(object);
        path[usize::from(path.len() > 1 && self.is_one_input())..].join("/")
    }

    /// Returns the survey, which is of the stated positions.
    pub fn survey(&self) -> &Survey {
        &self.layout.survey
    }

    pub fn stretch(&self) -> Stretch {
        self.layout.stretch
    }

    /// Returns whether the stretch is the survey's own guess.
    pub fn is_scaled_as_usual(&self) -> bool {
        [Scaling::Auto, Scaling::TRUE_PROPORTION].contains(&self.subject().scaling)
    }

    /// Returns whether things look longer one way than they are.
    pub fn is_distorted(&self) -> bool {
        self.survey().distorts(&self.stretch())
    }

    pub fn is_animated(&self) -> bool {
        self.document().is_animated()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn seen(&self) -> Bounds {
        self.layout.seen
    }

    /// Returns why something is left out at this moment.
    pub fn failure(&self) -> Option<&Error> {
        self.whole.parts.failure.as_ref().or(self.whole.failure.as_ref())
    }

    pub fn first_failure(&self) -> Option<&Error> {
        self.first_failure.as_ref()
    }

    /// Returns how many outliers there are, in words.
    pub fn outliers(&self) -> Option<String> {
        self.bulk().map(|bulk| counted(bulk.outliers, "outlying point"))
    }

    /// Returns tight bounds around everything, outliers too.
    pub fn stated_bounds(&self) -> Bounds {
        self.stated_parts().tight_bounds()
    }

    /// Returns the bounds of everything but the outliers.
    pub fn bulk_bounds(&self) -> Bounds {
        self.bulk().map_or(self.parts().bounds, |bulk| bulk.bounds)
    }

    /// Returns the same bounds in the file's own numbers.
    pub fn stated_bulk_bounds(&self) -> Bounds {
        self.bulk_bounds().scaled(&self.stretch().factors().map(f64::recip))
    }

    /// Returns the greatest value of direction·P over everything but the outliers.
    pub fn bulk_reach(&self, direction: &Vec3) -> f64 {
        match self.bulk() {
            Some(bulk) => bulk.reach(self.parts(), direction),
            None => self.parts().reach(direction),
        }
    }

    /// Returns the middle of the bulk, or the origin if there is nothing.
    pub fn centre(&self) -> Vec3 {
        centre_of(&self.bulk_bounds())
    }

    /// Returns the middle at an animation's first moment.
    pub fn first_centre(&self) -> Vec3 {
        centre_of(&self.layout.first_bounds)
    }

    /// Returns the world's orientation, given the up axis that the user has stated. A camera that
    /// rolls with the time does not take the ground with it.
    pub fn orientation(&self, up: Option<Vec3>) -> Orientation {
        self.orientation_for(up, self.hints().camera)
    }

    pub fn orientation_for(&self, up: Option<Vec3>, camera: Option<StatedCamera>) -> Orientation {
        let up = up.map(|up| up.normalize()).or(camera.and_then(|camera| camera.up));
        let up = up.or(self.survey().up).or(self.hints().up);
        Orientation {
            handedness: self.hints().handedness.unwrap_or_default(),
            up: up.unwrap_or_else(Vec3::y),
        }
    }

    /// Returns the plane that takes the ceiling off a room.
    pub fn ceiling_cut(&self, up: Option<Vec3>, ceiling: Ceiling) -> Option<Cut> {
        let room = self.survey().room?;
        let factor = self.stretch().factors()[room.axis];
        let is_cut =
            ceiling == Ceiling::Cut && factor > 0.0 && self.orientation(up).up == room.up();
        is_cut.then(|| Cut { normal: room.up(), limit: room.cut * factor })
    }

    pub(super) fn cache(&self) -> &AppearanceCache {
        &self.cache
    }

    fn bulk(&self) -> Option<Bulk> {
        bulk_of(self.survey(), self.subject().scaling, self.stretch())
    }
}

fn next_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Relaxed)
}

fn without_hidden(parts: &Parts, visibility: &Visibility) -> Option<Parts> {
    let mut unhidden = visibility.can_hide().then(|| parts.clone())?;
    unhidden.hide(visibility);
    Some(unhidden)
}

fn with_stretch(parts: &Parts, stretch: Stretch) -> Option<Parts> {
    let mut stretched = (!stretch.is_none()).then(|| parts.clone())?;
    stretched.stretch(&stretch.factors());
    Some(stretched)
}

/// Returns the stretched bulk. A scene that is fitted to its whole bounds has no outliers, and so
/// gives `None`.
fn bulk_of(survey: &Survey, scaling: Scaling, stretch: Stretch) -> Option<Bulk> {
    survey.bulk.filter(|_| scaling != Scaling::Fit).map(|bulk| bulk.stretched(&stretch))
}

fn centre_of(bounds: &Bounds) -> Vec3 {
    if bounds.is_empty() { Vec3::zeros() } else { bounds.centre() }
}
