//! The numbers that are asked of one step: probes, a profile and the extremes, with their marks.

use super::content::Content;
use super::run::Run;
use super::shared::{Cached, Shared};
use super::warp::Warped;
use crate::filter::{Displacement, Extremes, Gauge, Job, Outcome, Peak, Reading};
use crate::picture::spell_value;
use crate::render::Callout;
use crate::scene::{Prominence, Rgb, Selection};
use crate::space::{Point, Vec3, World};
use crate::state::{Numbers, print_numbers};

/// A profile has one more sample than this, so that its distances are round numbers.
const PROFILE_STEPS: usize = 400;
pub const HIGHEST: Rgb = [255, 95, 80];
pub const LOWEST: Rgb = [90, 170, 255];
pub const NOT_FINITE: Rgb = [255, 70, 255];
pub const PROFILE: Rgb = [255, 170, 40];
const PROBES: [Rgb; 4] = [[255, 225, 70], [90, 230, 130], [70, 225, 235], [200, 150, 255]];

pub fn probe_color(place: usize) -> Rgb {
    PROBES[place % PROBES.len()]
}

#[derive(Default)]
pub struct Answers {
    /// The field that a profile, a history and the extremes are of.
    pub field: Option<Selection>,
    pub probes: Vec<Probe>,
    pub profile: Option<Profile>,
    pub extremes: Option<Extremes>,
    pub callouts: Vec<Callout>,
    /// A note for each question that has no answer.
    pub notes: Vec<String>,
}

pub struct Probe {
    pub position: Vec3,
    /// Every field there, unless that is outside the model.
    pub reading: Option<Reading>,
}

pub struct Profile {
    pub positions: Vec<Vec3>,
    pub distances: Vec<f64>,
    /// The values, which are NaN outside the model.
    pub values: Vec<f64>,
}

/// The content with all its fields, what is selected of it, the field that is shown, and the warp.
type Key = ([Shared<Content>; 2], Numbers, Option<Selection>, Option<(Displacement, f64)>);

#[derive(Clone, Default)]
pub struct Answerer {
    gauge: Cached<Shared<Content>, Shared<Gauge>>,
    extremes: Cached<(Shared<Content>, Selection), Extremes>,
    answers: Cached<Key, Shared<Answers>>,
}

impl Answerer {
    /// Probes read the whole content, and the extremes are of what is `selected` of it.
    pub fn answer(
        &mut self,
        run: &mut Run,
        [named, selected]: [&Shared<Content>; 2],
        shown: Option<&Selection>,
        warped: Option<&Warped>,
    ) -> Outcome<Shared<Answers>> {
        let Run { order, job, .. } = *run;
        let numbers = &order.numbers;
        if *numbers == Numbers::default() {
            *self = Self::default();
            return Ok(Shared::default());
        }
        let field = shown.cloned().or_else(|| likeliest_field(named));
        let warp = warped.map(|warped| (warped.by.clone(), warped.factor));
        let key = ([named.clone(), selected.clone()], numbers.clone(), field.clone(), warp);
        let answers = self.answers.get(key, || {
            let mut extremes = None;
            if let Some(field) = field.as_ref().filter(|_| numbers.marks_extremes) {
                job.begin("finding the extremes", 0);
                let find = || Ok(Extremes::of(selected.stated_parts(), field));
                extremes = Some(self.extremes.get((selected.clone(), field.clone()), find)?);
            }
            let mut instrument = Instrument { content: named, gauge: &mut self.gauge, warped, job };
            instrument.answer(numbers, Answers { field, extremes, ..Answers::default() })
        });
        Ok(run.attempt(answers)?.unwrap_or_default())
    }
}

/// Returns the field to ask about where none is shown, as at the start of a run, when each still has
/// one value.
fn likeliest_field(content: &Content) -> Option<Selection> {
    let fields = content.field_infos();
    let greatest: Prominence = fields.iter().map(|info| info.prominence).max()?;
    fields.iter().find(|info| info.prominence == greatest).map(Selection::whole)
}

struct Instrument<'a> {
    content: &'a Shared<Content>,
    gauge: &'a mut Cached<Shared<Content>, Shared<Gauge>>,
    warped: Option<&'a Warped>,
    job: &'a Job,
}

impl Instrument<'_> {
    fn answer(&mut self, numbers: &Numbers, mut answers: Answers) -> Outcome<Shared<Answers>> {
        if answers.field.is_none() && (numbers.has_charts() || numbers.marks_extremes) {
            answers.notes.push("there is no field to measure; `let h=z` makes one".into());
        }
        if let Some(ends) = numbers.profile {
            self.add_profile(ends, &mut answers)?;
        }
        for position in &numbers.probes {
            self.add_probe(position, &mut answers)?;
        }
        if let Some((Extremes { lowest, highest, not_finite, .. }, field)) =
            answers.extremes.zip(answers.field.as_ref())
        {
            let is_constant = lowest.map(|it| it.value) == highest.map(|it| it.value);
            let lowest = lowest.filter(|_| !is_constant);
            let all = [
                (lowest, "min ", LOWEST),
                (highest, "max ", HIGHEST),
                (not_finite, "", NOT_FINITE),
            ];
            for (peak, word, color) in all {
                let Some(Peak { value, position }) = peak else { continue };
                let name = format!("{word}{}", spell_value(&field.info, value));
                answers.callouts.push(self.mark(&position, name, color)?);
            }
        }
        Ok(Shared::new(answers))
    }

    fn add_probe(&mut self, position: &Vec3, answers: &mut Answers) -> Outcome {
        let place = answers.probes.len();
        let number = place + 1;
        let fields = self.content.all_field_infos();
        let reading =
            self.gauge()?.read(self.content.stated_parts(), &[*position], fields).remove(0);
        let name = match (&reading, &answers.field) {
            (Some(reading), Some(field)) if reading.fields.find(&field.info).is_some() => {
                format!("{number}: {}", spell_value(&field.info, reading.number(field)))
            }
            (Some(_), _) => number.to_string(),
            (None, _) => {
                let position = print_numbers(position.as_slice());
                answers.notes.push(format!("probe {number}, at {position}, is outside the model"));
                format!("{number}: outside")
            }
        };
        let found = reading.as_ref().map_or(*position, |reading| reading.position);
        answers.callouts.push(self.mark(&found, name, probe_color(place))?);
        answers.probes.push(Probe { position: *position, reading });
        Ok(())
    }

    fn add_profile(&mut self, [from, to]: [Vec3; 2], answers: &mut Answers) -> Outcome {
        let steps = PROFILE_STEPS as f64;
        let along = |step: usize| from + (to - from) * step as f64 / steps;
        let positions = Vec::from_iter((0..PROFILE_STEPS).map(along).chain([to]));
        let length = self.content.survey().distance(&from, &to);
        let distances = (0..=PROFILE_STEPS).map(|step| length * step as f64 / steps).collect();
        let wanted = Vec::from_iter(answers.field.iter().map(|field| field.info.clone()));
        let readings = self.gauge()?.read(self.content.stated_parts(), &positions, &wanted);
        let value =
            |reading: &Option<Reading>| Some(reading.as_ref()?.number(answers.field.as_ref()?));
        let values = readings.iter().map(|it| value(it).unwrap_or(f64::NAN)).collect();
        if readings.iter().all(Option::is_none) {
            answers.notes.push("the profile's line is outside the model".into());
        }
        let ends = [from, to];
        let line = self.shown(if self.warped.is_some() { &positions } else { &ends })?;
        let segments = line.array_windows().copied().collect();
        answers.callouts.push(Callout { segments, color: PROFILE, name: None });
        answers.profile = Some(Profile { positions, distances, values });
        Ok(())
    }

    fn gauge(&mut self) -> Outcome<Shared<Gauge>> {
        self.job.check()?;
        let build = || Gauge::of(self.content.stated_parts(), self.job).map(Shared::new);
        self.gauge.get(self.content.clone(), build)
    }

    fn mark(&mut self, position: &Vec3, name: String, color: Rgb) -> Outcome<Callout> {
        let segments = vec![[self.shown(&[*position])?[0]; 2]];
        Ok(Callout { segments, color, name: Some(name.into()) })
    }

    /// Returns where positions along a line are in the picture, which may be warped and stretched.
    fn shown(&mut self, positions: &[Vec3]) -> Outcome<Vec<Point<World>>> {
        let mut moved = positions.to_vec();
        if let Some(Warped { by, factor, .. }) = self.warped {
            let readings = self.gauge()?.read(self.content.stated_parts(), positions, &by.fields());
            for (position, reading) in moved.iter_mut().zip(readings) {
                *position += reading.map_or(Vec3::zeros(), |reading| by.read(&reading) * *factor);
            }
        }
        Ok(moved.iter().map(|it| Point::new(self.content.stretch().shown(it))).collect())
    }
}
