//! The warp, and the choice of a factor that holds for all the steps of a series.

use super::content::Content;
use super::other_step::with_new_fields;
use super::run::Run;
use super::shared::{Cached, Shared};
use crate::filter::{Displacement, Gauge, Job, Outcome, Pieces, Skins, nearest_round};
use crate::load::{Inputs, PartialScene, Step};
use crate::space::Vec3;
use crate::state::{Definitions, Warp};

/// With no factor, the largest move is about this share of the model's diagonal.
const USUAL_SHARE: f64 = 0.1;
/// The largest move of a series is looked for in this many steps, from its first to its last.
const SAMPLED_STEPS: usize = 8;

/// A content whose nodes have been moved.
#[derive(Clone)]
pub struct Warped {
    pub content: Shared<Content>,
    pub by: Displacement,
    pub factor: f64,
}

impl Warped {
    /// Returns where a place of the content was before it was moved.
    pub fn at_rest(&self, position: &Vec3) -> Option<Vec3> {
        let parts = self.content.stated_parts();
        let read = |gauge: Gauge| gauge.read(parts, &[*position], &self.by.fields()).remove(0);
        // A place on the skin needs no index of the cells.
        let inside = || read(Gauge::of(parts, &Job::default()).ok()?);
        Some(position - self.by.read(&read(Gauge::default()).or_else(inside)?) * self.factor)
    }
}

#[derive(Clone, Default)]
pub struct Warper {
    /// The largest move in one scene, and in the steps of a series.
    of_scene: Cached<(Shared<Content>, Displacement), f64>,
    of_series: Cached<(Shared<Inputs>, Definitions, String), Option<f64>>,
    warped: Cached<(Shared<Content>, Displacement, f64), Shared<Content>>,
}

impl Warper {
    /// Warps what is `selected` of a content that has all its fields `named`.
    pub fn warp(
        &mut self,
        run: &mut Run,
        [named, selected]: [&Shared<Content>; 2],
        skins: &mut Skins,
    ) -> Outcome<Option<Warped>> {
        let Some(Warp { field, factor }) = run.filters.warp.clone() else {
            self.warped.clear();
            self.of_scene.clear();
            return Ok(None);
        };
        let found = Displacement::select(&field, named.all_field_infos(), named.flat_normal());
        let Some(by) = run.fit("warp", found) else { return Ok(None) };
        let factor = match factor {
            Some(factor) => factor,
            None => self.usual_factor(run, named, &field, &by)?,
        };
        run.filters.warp = Some(Warp { field, factor: Some(factor) });
        let job = run.job;
        let content = self.warped.get((selected.clone(), by.clone(), factor), || {
            let parts = selected.stated_parts();
            let moved = by.apply(&Pieces::of(parts), factor, job)?.skinned(parts, skins, job)?;
            Ok(Shared::new(Content::derived(selected, moved, named.all_field_infos())))
        });
        Ok(run.attempt(content)?.map(|content| Warped { content, by, factor }))
    }

    fn usual_factor(
        &mut self,
        run: &Run,
        named: &Shared<Content>,
        field: &str,
        by: &Displacement,
    ) -> Outcome<f64> {
        let wanted = USUAL_SHARE * 2.0 * named.stated_bulk_bounds().radius();
        let factor_for =
            |largest: f64| Some(nearest_round(wanted / largest)).filter(|it| it.is_normal());
        if let Some(inputs) = &run.order.inputs {
            let definitions = &run.filters.definitions;
            let key = (inputs.clone(), definitions.clone(), field.into());
            let find =
                || largest_in_steps(inputs, definitions, field, named.flat_normal(), run.job);
            if let Some(factor) = self.of_series.get(key, || find().map(factor_for))? {
                return Ok(factor);
            }
        }
        let find = || Ok(by.largest(&Pieces::of(named.stated_parts())));
        Ok(factor_for(self.of_scene.get((named.clone(), by.clone()), find)?).unwrap_or(1.0))
    }
}

/// Returns zero if there is no series. A step that cannot be read says so when it is shown.
fn largest_in_steps(
    inputs: &Inputs,
    definitions: &Definitions,
    field: &str,
    normal: Option<Vec3>,
    job: &Job,
) -> Outcome<f64> {
    let steps = inputs.series.as_ref().and_then(|it| it.steps(&inputs.options).ok());
    let steps = steps.unwrap_or_default();
    let in_step = |step: &Step| {
        let parts = step.load(&inputs.options, &PartialScene::default()).ok()?.loosely_at(0.0);
        let (pieces, fields) = with_new_fields(&parts, false, definitions, &Job::default()).ok()?;
        Some(Displacement::select(field, &fields, normal).ok()?.largest(&pieces))
    };
    let count = steps.len().min(SAMPLED_STEPS);
    job.begin("measuring steps", count);
    let mut largest = 0.0f64;
    for sample in 0..count {
        let place = sample * (steps.len() - 1) / (count - 1).max(1);
        largest = largest.max(in_step(&steps[place]).unwrap_or(0.0));
        job.advance(1)?;
    }
    Ok(largest)
}
