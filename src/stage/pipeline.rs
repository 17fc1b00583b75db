//! The filters in their order. Each result is cached by its input and its parameters, so a change
//! runs only the filters after it.
//!
//! ```text
//! document ─▶ skin ─▶ distance ─▶ hide, stretch ─▶ content ─┬─▶ colour range ─▶ section
//!                                                           └─▶ faults, statistics
//! ```

use super::content::{Content, Whole};
use super::faults::Faults;
use super::order::{ColorOrder, Document, Order};
use super::section::{CutOpen, Shown};
use super::shared::{Cached, Shared};
use super::statistics::Statistics;
use crate::error::Error;
use crate::filter::{Job, Outcome, Skins, Slicer, Stop, add_distances};
use crate::render::ValueScale;
use crate::scene::{Parts, Quantity, Selection};
use crate::space::Vec3;
use crate::state::Section;
use std::sync::{Arc, Mutex, PoisonError};

/// Everything that a pane draws from. A clone shares its memory.
#[derive(Clone)]
pub struct Derived {
    /// The order that this result was made for.
    pub order: Order,
    pub content: Shared<Content>,
    /// The quantity that is shown as colour, and its range.
    pub scale: Option<ValueScale>,
    pub cut_open: Option<Arc<CutOpen>>,
    pub faults: Option<Arc<Faults>>,
    pub statistics: Option<Arc<Statistics>>,
    /// The error of a filter or an animation that had to be left out.
    pub failure: Option<Error>,
}

impl Derived {
    /// Returns the field that is shown.
    pub fn field(&self) -> Option<&Selection> {
        field_of(self.scale.as_ref())
    }
}

/// The content, the plane, and the field on it with whether that is of classes.
type SectionKey = (Shared<Content>, Option<Section>, Option<(Selection, bool)>);
/// The content, whether statistics are wanted, and the field that is shown.
type StatisticsKey = (Shared<Content>, bool, Option<Selection>);

/// The caches of the filters. A clone shares the results that are in them.
#[derive(Clone, Default)]
pub struct Stage {
    skins: Skins,
    slicer: Arc<Mutex<Slicer>>,
    whole: Cached<(Shared<Document>, f64), Arc<Whole>>,
    content: Option<Shared<Content>>,
    scale: Cached<(Shared<Content>, ColorOrder), Option<ValueScale>>,
    cut_open: Cached<SectionKey, Option<Arc<CutOpen>>>,
    faults: Cached<(Shared<Content>, bool), Option<Arc<Faults>>>,
    statistics: Cached<StatisticsKey, Option<Arc<Statistics>>>,
}

impl Stage {
    /// Fills an order. A filter that fails is left out, so only a cancelled job gives `None`.
    pub fn run(&mut self, order: &Order, job: &Job) -> Option<Derived> {
        let content = self.content(order, job).ok()?;
        let mut failure = content.failure().cloned();
        let find_scale = || {
            job.begin("finding the range", 0);
            Ok(order.colors.scale(&content))
        };
        let mut scale = self.scale.get((content.clone(), order.colors.clone()), find_scale).ok()?;
        let cut_open = match self.cut_open(&content, order.filters.section, scale.as_ref(), job) {
            Ok(cut_open) => cut_open,
            Err(Stop::Cancelled) => return None,
            Err(Stop::Failed(error)) => {
                failure.get_or_insert(error);
                None
            }
        };
        if let (Some(scale), Some(cut_open)) = (&mut scale, &cut_open) {
            make_room_for_the_cut(scale, cut_open, &order.colors);
        }
        let faults = self.faults(&content, order.filters.marks_faults, job).ok()?;
        let field = field_of(scale.as_ref()).cloned();
        let statistics = self.statistics(&content, order.wants_statistics, field, job).ok()?;
        Some(Derived {
            order: order.clone(),
            content,
            scale,
            cut_open,
            faults,
            statistics,
            failure,
        })
    }

    fn content(&mut self, order: &Order, job: &Job) -> Outcome<Shared<Content>> {
        let subject = &order.subject;
        let mut content = match self.content.clone() {
            Some(content) if content.subject() == subject => content,
            earlier => {
                let whole = self.whole(order, subject.start, job)?;
                job.begin("surveying the scene", 0);
                Shared::new(Content::new(
                    subject.clone(),
                    whole,
                    earlier.as_deref(),
                    order.restretch,
                ))
            }
        };
        if content.is_animated() && content.seconds() != order.seconds {
            content =
                Shared::new(content.at(order.seconds, self.whole(order, order.seconds, job)?));
        }
        Ok(self.content.insert(content).clone())
    }

    /// Runs the filters that do not depend on what is hidden.
    fn whole(&mut self, order: &Order, seconds: f64, job: &Job) -> Outcome<Arc<Whole>> {
        let document = &order.subject.document;
        let skins = &mut self.skins;
        self.whole.get((document.clone(), seconds), || {
            job.begin("building the scene", 0);
            let mut parts = document.scene.loosely_at(seconds);
            let failure = match filter_parts(&mut parts, document, skins, job) {
                Ok(()) => None,
                Err(Stop::Failed(error)) => Some(error),
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
            };
            // Later moments keep loose bounds, so that a turning mesh's vertices are never visited.
            if seconds == order.subject.start {
                parts.bounds = parts.tight_bounds();
            }
            Ok(Arc::new(Whole { parts, failure }))
        })
    }

    fn cut_open(
        &mut self,
        content: &Shared<Content>,
        section: Option<Section>,
        scale: Option<&ValueScale>,
        job: &Job,
    ) -> Outcome<Option<Arc<CutOpen>>> {
        let is_of_classes = scale.is_some_and(|scale| !scale.classes().is_empty());
        let shown = field_of(scale).map(|selection| Shown { selection, is_of_classes });
        let field = shown.map(|shown| (shown.selection.clone(), is_of_classes));
        let slicer = &mut self.slicer;
        self.cut_open.get((content.clone(), section, field), || {
            let Some(section) = section else {
                *slicer = Arc::default();
                return Ok(None);
            };
            let mut slicer = slicer.lock().unwrap_or_else(PoisonError::into_inner);
            Ok(Some(Arc::new(CutOpen::of(content, section, shown, &mut slicer, job)?)))
        })
    }

    fn faults(
        &mut self,
        content: &Shared<Content>,
        are_wanted: bool,
        job: &Job,
    ) -> Outcome<Option<Arc<Faults>>> {
        let find = || are_wanted.then(|| Faults::of(content, job).map(Arc::new)).transpose();
        self.faults.get((content.clone(), are_wanted), find)
    }

    fn statistics(
        &mut self,
        content: &Shared<Content>,
        are_wanted: bool,
        field: Option<Selection>,
        job: &Job,
    ) -> Outcome<Option<Arc<Statistics>>> {
        let key = (content.clone(), are_wanted, field.clone());
        let find = || Statistics::of(content, field, job).map(Arc::new);
        self.statistics.get(key, || are_wanted.then(find).transpose())
    }
}

/// Runs the filters that change the parts themselves. A filter of data sets goes before the skin.
fn filter_parts(parts: &mut Parts, document: &Document, skins: &mut Skins, job: &Job) -> Outcome {
    skins.add_to(parts, job)?;
    if let Some(reference) = &document.reference {
        add_distances(&mut parts.list, &Vec3::repeat(1.0), reference, job)?;
    }
    Ok(())
}

impl Content {
    /// Returns an animation's parts at another moment, only to see how far they reach.
    pub fn parts_at(&self, seconds: f64) -> Parts {
        let mut parts = self.scene().loosely_at(seconds);
        // A moment that is over the budget says so when it is drawn.
        let _ = Skins::default().add_to(&mut parts, &Job::default());
        parts.hide(self.visibility());
        parts.bounds = parts.tight_bounds();
        parts.stretch(&self.stretch().factors());
        parts
    }
}

fn field_of(scale: Option<&ValueScale>) -> Option<&Selection> {
    match &scale?.quantity {
        Quantity::Stored(selection) => Some(selection),
        Quantity::Height(_) => None,
    }
}

/// Fits the scale of distances to the values on a cut. The distance is measured on surfaces, so a
/// cut through a solid can reach beyond its range.
fn make_room_for_the_cut(scale: &mut ValueScale, cut_open: &CutOpen, colors: &ColorOrder) {
    let is_distance = field_of(Some(scale)).is_some_and(|field| field.info.is_distance());
    let Some([_, greatest]) = cut_open.values.filter(|_| is_distance) else { return };
    if colors.fixed_ends(&scale.quantity).is_some() {
        scale.range.is_exceeded[1] |= greatest > scale.range.ends[1];
    } else {
        scale.range.ends[1] = scale.range.ends[1].max(greatest);
    }
}
