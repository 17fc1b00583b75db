//! Guesses about a scene, judged from a sample of its points: where its bulk lies, whether its axes
//! are alike, and where to stand. Each threshold is explained beside its constant. No guess changes
//! a count or a bound.

mod base;
mod bulk;
mod colors;
mod dense_cloud;
mod footprint;
mod map;
mod room;
mod sample;
mod sensor;
mod spread;
mod stretch;
mod values;

pub use bulk::Bulk;
pub use colors::StatedColors;
pub use dense_cloud::{DenseCloud, FEWEST_IN_A_CLOUD};
pub use map::is_on_a_map;
pub use room::Room;
pub use sensor::Sensor;
pub use spread::ValueRange;
pub use stretch::{Scaling, Stretch};
pub use values::{
    Class, Tally, classes, differ_only_by_rounding, field_infos, large_sample, mean, usual_field,
    usual_range,
};

use crate::scene::{Hints, Parts, Units};
use crate::space::{Bounds, Vec3};
use footprint::Footprint;
use spread::Tolerance;

/// The fewest points in a tile that is taken for a terrain.
const FEWEST_TERRAIN_POINTS: usize = 1000;
/// A terrain is more than this many times as wide as it is tall.
const TERRAIN_FLATNESS: f64 = 2.5;
/// A thing this many times as long as it is wide is under a dot wide in a small terminal, so a
/// warning suggests stretching it.
const LINE_THINNESS: f64 = 300.0;

/// A doubt about the axes that the user should be told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    /// The coordinates were taken for degrees by their numbers alone.
    TakenForDegrees,
    /// A table that is a line as it stands, and not surely a plot.
    TakenForAShape,
    SplitByMeridian,
}

/// The guesses about a scene. They are all in the file's own coordinates.
#[derive(Default)]
pub struct Survey {
    /// Positions taken evenly from everything. The list is empty for a world, whose author has
    /// arranged it.
    sample: Vec<Vec3>,
    /// Whether most positions are those of points and lines, and not of faces.
    is_cloud: bool,
    tolerance: Tolerance,
    /// The stretch that makes degrees metres, and depths heights.
    true_proportion: Stretch,
    pub ambiguity: Option<Ambiguity>,
    /// The stretch that makes a plot a cube.
    plot: Option<Stretch>,
    /// The scene less its outliers, or `None` if it has no outliers.
    pub bulk: Option<Bulk>,
    pub sensor: Option<Sensor>,
    pub room: Option<Room>,
    /// An up axis that the shape shows, where the file states none.
    pub up: Option<Vec3>,
}

impl Survey {
    pub fn of(parts: &Parts, hints: &Hints) -> Self {
        if hints.is_arranged || parts.bounds.is_empty() {
            return Self::default();
        }
        let data = parts.without_marks();
        let is_cloud = sample::is_mostly_loose(&data);
        let sample = sample::without_null_rows(sample::evenly(&data));
        if sample.is_empty() {
            return Self::default();
        }
        let mut survey = Self {
            is_cloud,
            tolerance: Tolerance::suiting(hints, is_cloud, sample.len()),
            sensor: hints.viewpoint.and_then(|viewpoint| Sensor::find(&sample, &viewpoint)),
            sample,
            ..Self::default()
        };
        if !parts.cameras.is_empty() {
            survey.tolerance = Tolerance::RECONSTRUCTION;
            let Self { sample, true_proportion, tolerance, .. } = &survey;
            survey.bulk = Bulk::find(parts, sample, true_proportion, *tolerance, true);
        } else if survey.sensor.is_none() {
            survey.judge_axes(&data.bounds, hints);
            let is_shape = survey.plot.is_none() && survey.true_proportion.is_none();
            if is_cloud && is_shape && !hints.has_splats {
                survey.room = find_room(&survey.sample, hints);
            }
            survey.find_bulk(parts);
        }
        if hints.axes.units == Units::Unknown && survey.is_a_line() {
            survey.ambiguity = Some(Ambiguity::TakenForAShape);
        }
        survey.up = survey.guess_up(hints);
        survey
    }

    /// Returns the sampled positions of a cloud, outliers aside. There are none for anything else.
    pub fn cloud_points(&self) -> impl Iterator<Item = &Vec3> {
        self.points().filter(|_| self.is_cloud)
    }

    /// Returns the ends of a colour map, for a value that each position has and whose extremes are
    /// known.
    pub fn value_range(&self, value: impl Fn(&Vec3) -> f64, extremes: [f64; 2]) -> ValueRange {
        ValueRange::of(self.sample.iter().map(value).collect(), extremes, self.tolerance)
    }

    /// Returns the stretch that `scaling` asks for, in a scene that has these `bounds`.
    pub fn stretch(&self, scaling: Scaling, bounds: &Bounds) -> Stretch {
        match scaling {
            Scaling::Auto => self.plot.unwrap_or(self.true_proportion),
            Scaling::Fit => {
                let signs = self.true_proportion.factors().map(f64::signum);
                Stretch::by(Stretch::fitting(&bounds.size()).shown(&signs))
            }
            Scaling::Times(factors) => Stretch::by(self.true_proportion.shown(&factors)),
            Scaling::Exactly(stretch) => stretch,
        }
    }

    /// Returns whether things look longer one way than they are.
    pub fn distorts(&self, stretch: &Stretch) -> bool {
        let is_even = |factors: Vec3| factors.amin() == factors.amax();
        !is_even(stretch.factors()) && !is_even(self.true_proportion.stated(&stretch.factors()))
    }

    /// Returns the distance between two positions. Between two in degrees it is in metres.
    pub fn distance(&self, from: &Vec3, to: &Vec3) -> f64 {
        self.true_proportion.shown(&(to - from)).norm()
    }

    fn points(&self) -> impl Iterator<Item = &Vec3> {
        self.sample.iter().filter(|point| self.bulk.as_ref().is_none_or(|bulk| bulk.holds(point)))
    }

    fn judge_axes(&mut self, bounds: &Bounds, hints: &Hints) {
        if hints.axes.units == Units::Degrees {
            self.true_proportion = stretch::metres_for_degrees(&self.sample, hints);
            self.ambiguity =
                stretch::spans_the_meridian(&self.sample).then_some(Ambiguity::SplitByMeridian);
        } else if self.is_cloud && stretch::looks_like_degrees(&self.sample, hints) {
            self.true_proportion = stretch::metres_for_degrees(&self.sample, hints);
            self.ambiguity = Some(Ambiguity::TakenForDegrees);
        } else {
            self.plot = stretch::for_plot(&self.sample, bounds, hints);
        }
        if hints.axes.is_depth {
            self.true_proportion =
                Stretch::by(self.true_proportion.shown(&Vec3::new(1.0, 1.0, -1.0)));
        }
    }

    fn find_bulk(&mut self, parts: &Parts) {
        let stretch = self.plot.unwrap_or(self.true_proportion);
        if self.plot.is_some() {
            self.tolerance = Tolerance::PLOT;
        } else if self.room.is_some() {
            self.tolerance = Tolerance::ROOM;
        }
        let find = |tolerance| Bulk::find(parts, &self.sample, &stretch, tolerance, self.is_cloud);
        self.bulk = find(self.tolerance);
        let size_of = |bounds: Bounds| stretch.longest_side(&bounds.size());
        let size = size_of(self.bulk.map_or(parts.bounds, |bulk| bulk.bounds));
        if self.is_cloud
            && self.plot.is_none()
            && let Some(bulk) = find(Tolerance::FAR)
            && size > Tolerance::FAR.worth * size_of(bulk.bounds)
            && !bulk.leaves_out_a_thing(&self.sample, &stretch)
        {
            self.bulk = Some(bulk);
            self.tolerance = Tolerance::FAR;
        }
    }

    /// Returns whether the scene is shown as it is stated, and then has no width to speak of.
    fn is_a_line(&self) -> bool {
        let bounds: Bounds = self.points().copied().collect();
        let mut sides: [f64; 3] = bounds.size().into();
        sides.sort_unstable_by(f64::total_cmp);
        let is_as_stated = self.plot.is_none() && self.true_proportion.is_none();
        is_as_stated
            && self.sample.len() >= stretch::FEWEST_PLOT_ROWS
            && sides[1] > 0.0
            && sides[2] > LINE_THINNESS * sides[1]
            && !is_on_a_map(&bounds)
    }

    /// Returns the up axis that the scene's shape shows. Surveyors have z up, whatever the format's
    /// habit.
    fn guess_up(&self, hints: &Hints) -> Option<Vec3> {
        if let Some(sensor) = &self.sensor {
            return Some(sensor.up);
        }
        if let Some(room) = &self.room {
            return Some(room.up());
        }
        if hints.up.is_some() {
            return None;
        }
        let points: Vec<Vec3> = self.points().copied().collect();
        let bounds: Bounds = points.iter().copied().collect();
        let is_terrain = self.is_cloud
            && points.len() >= FEWEST_TERRAIN_POINTS
            && bounds.size().z * TERRAIN_FLATNESS < bounds.size().xy().min()
            && Footprint::of(&points).is_a_tile();
        if is_on_a_map(&bounds) || is_terrain || !self.true_proportion.is_none() {
            return Some(Vec3::z());
        }
        // A depth scan's z is its range, and a plot has no base.
        (!self.is_cloud).then(|| base::standing_along_z(&points))?
    }
}

/// Returns the room that the sample shows, if any. A room's walls can pass for its floor and
/// ceiling, so of y and z the shorter is taken for up.
fn find_room(sample: &[Vec3], hints: &Hints) -> Option<Room> {
    let rooms = [2, 1].into_iter().filter_map(|axis| Room::find(sample, axis));
    let is_allowed = |room: &Room| hints.up.is_none_or(|up| up == room.up());
    rooms.filter(is_allowed).min_by(|a, b| a.height.total_cmp(&b.height))
}
