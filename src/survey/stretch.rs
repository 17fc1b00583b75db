//! Showing the axes at different scales: to turn degrees into metres, or a plot into a cube.

use super::footprint::Footprint;
use super::map::is_on_a_map;
use super::spread::{Tolerance, ValueRange};
use crate::scene::{Hints, Units};
use crate::space::{Bounds, MAX_COORDINATE, MOST_LATITUDE, MOST_LONGITUDE, Vec3, median};

/// The WGS 84 ellipsoid's radius at the equator, in metres.
const EARTH_RADIUS: f64 = 6_378_137.0;
/// The square of the WGS 84 ellipsoid's eccentricity.
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
/// The highest latitude that the scale is taken at. At the pole itself a degree of longitude has no
/// length.
const HIGHEST_LATITUDE: f64 = 89.9;
/// Ground in unnamed degrees lies at least this many times its width from 0°, 0°.
const GROUND_REMOTENESS: f64 = 15.0;
/// A track in unnamed degrees lies at least this many times its width from 0°, 0°. It must be
/// further off than ground, because a mast or a borehole could pass for it.
const TRACK_REMOTENESS: f64 = 200.0;
/// Unnamed degrees are at least this many times as tall as they are wide, as they stand. Heights in
/// metres beside widths in degrees make a needle of any ground.
const NEEDLE: f64 = 30.0;
/// Once they are in metres, unnamed degrees are less than this many times as tall as they are wide.
const STEEPEST_GROUND: f64 = 2.0;
/// Unnamed degrees span less than this height in metres, since no mountain is taller.
const HIGHEST_GROUND: f64 = 9000.0;

/// A side this share of its coordinates, or less, is only their rounding.
const ROUNDING_SHARE: f64 = 1e-12;
/// A side this share of the longest, or less, may be the rounding of a flat thing that was turned.
const FLAT_SHARE: f64 = 1e-12;
/// The fewest rows that may be a plot, or unnamed degrees. Fewer say too little about what they
/// are.
pub const FEWEST_PLOT_ROWS: usize = 8;
/// A table of quantities is a plot if its longest side is this many times its shortest. Such a
/// table has only two columns, or names them as something other than places, so its sides need not
/// be in one unit.
const UNLIKE_QUANTITIES: f64 = 20.0;
/// A table of unknown units is a plot if it is a surface this many times as tall as it is wide. No
/// ground is so steep.
const TALLER_THAN_ANY_GROUND: f64 = 30.0;
/// A table of unknown units is a plot if it is this many times as long as it is wide. No real thing
/// is so thin.
const LONGER_THAN_ANY_THING: f64 = 10_000.0;

/// The scaling of the axes that the user asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scaling {
    Auto,
    /// A scaling that makes the bounds a cube.
    Fit,
    /// A factor for each axis, on top of turning degrees into metres.
    Times(Vec3),
    Exactly(Stretch),
}

impl Scaling {
    pub const NONE: Self = Self::Exactly(Stretch::NONE);
    pub const TRUE_PROPORTION: Self = Self::Times(Vec3::new(1.0, 1.0, 1.0));
}

/// A factor for each axis, from the coordinates that a file states to those that are shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch(Vec3);

impl Default for Stretch {
    fn default() -> Self {
        Self::NONE
    }
}

impl Stretch {
    pub const NONE: Self = Self(Vec3::new(1.0, 1.0, 1.0));

    /// Creates a stretch from its factors. A negative factor mirrors its axis. No factor may be
    /// zero.
    pub fn by(factors: Vec3) -> Self {
        Self(factors.map(|factor| factor.clamp(-MAX_COORDINATE, MAX_COORDINATE)))
    }

    /// Returns the stretch that makes each side as long as the longest. A side with no length is
    /// left so.
    pub(super) fn fitting(size: &Vec3) -> Self {
        let longest = size.max();
        Self::by(size.map(|side| {
            if side > 0.0 && side > longest * FLAT_SHARE { longest / side } else { 1.0 }
        }))
    }

    pub fn factors(&self) -> Vec3 {
        self.0
    }

    pub fn is_none(&self) -> bool {
        *self == Self::NONE
    }

    pub fn shown(&self, stated: &Vec3) -> Vec3 {
        stated.component_mul(&self.0)
    }

    pub fn stated(&self, shown: &Vec3) -> Vec3 {
        shown.component_div(&self.0)
    }

    pub fn shown_box(&self, stated: &Bounds) -> Bounds {
        stated.scaled(&self.0)
    }

    /// Returns the longest side of a box, as it is shown.
    pub fn longest_side(&self, stated_size: &Vec3) -> f64 {
        self.shown(stated_size).amax()
    }

    /// Converts a length that is shown to the file's numbers on each axis.
    pub fn stated_lengths(&self, shown: f64) -> Vec3 {
        self.stated(&Vec3::repeat(shown)).abs()
    }

    /// Returns the greatest ratio between a factor of one stretch and the same factor of the other.
    pub fn ratio_to(&self, other: &Self) -> f64 {
        self.stated(&other.0).amax().max(other.stated(&self.0).amax())
    }
}

/// Returns whether points that are not said to be in degrees can hardly be anything else: a small
/// patch far from 0°, which is a needle as it stands and a plausible piece of ground in metres.
pub fn looks_like_degrees(sample: &[Vec3], hints: &Hints) -> bool {
    if matches!(hints.axes.units, Units::Degrees | Units::Quantities)
        || sample.len() < FEWEST_PLOT_ROWS
    {
        return false;
    }
    let bounds: Bounds = sample.iter().copied().collect();
    let size = bounds.size();
    let width = size.xy().max();
    let place = bounds.centre().xy().abs();
    let metres = EARTH_RADIUS * width.to_radians();
    let remoteness =
        || if Footprint::of(sample).is_a_surface() { GROUND_REMOTENESS } else { TRACK_REMOTENESS };
    place.x <= MOST_LONGITUDE
        && place.y <= MOST_LATITUDE
        && (NEEDLE * width..STEEPEST_GROUND * metres).contains(&size.z)
        && size.z < HIGHEST_GROUND
        && place.min() > width
        && place.max() > remoteness() * width
}

/// Returns whether longitudes lie near both ends of their range, and none in its middle half.
pub fn spans_the_meridian(sample: &[Vec3]) -> bool {
    let limit = MOST_LONGITUDE / 4.0;
    let east = sample.iter().filter(|point| point.x > limit).count();
    let west = sample.iter().filter(|point| point.x < -limit).count();
    east > 0 && west > 0 && east + west == sample.len()
}

/// Returns the stretch that gives metres for each degree, at the middle latitude. The sample must
/// not be empty.
pub fn metres_for_degrees(sample: &[Vec3], hints: &Hints) -> Stretch {
    let mut latitudes: Vec<f64> = sample.iter().map(|point| point.y).collect();
    let latitude = median(&mut latitudes).abs();
    if latitude > MOST_LATITUDE {
        // The file is wrong about itself.
        return Stretch::NONE;
    }
    let (sin, cos) = latitude.min(HIGHEST_LATITUDE).to_radians().sin_cos();
    let squeeze = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let parallel_radius = EARTH_RADIUS * cos / squeeze.sqrt();
    let meridian_radius = EARTH_RADIUS * (1.0 - ECCENTRICITY_SQUARED) / squeeze.powf(1.5);
    Stretch::by(Vec3::new(
        parallel_radius.to_radians(),
        meridian_radius.to_radians(),
        hints.axes.metres_a_height.unwrap_or(1.0),
    ))
}

/// Returns the stretch that makes a table a cube, if its axes are too unlike for it to be a shape.
pub fn for_plot(sample: &[Vec3], bounds: &Bounds, hints: &Hints) -> Option<Stretch> {
    let units = hints.axes.units;
    if units == Units::Lengths || sample.len() < FEWEST_PLOT_ROWS {
        return None;
    }
    let ends = [0, 1, 2].map(|axis| {
        let values = sample.iter().map(|point| point[axis]).collect();
        ValueRange::of(values, [bounds.min[axis], bounds.max[axis]], Tolerance::PLOT).ends
    });
    let bulk =
        Bounds { min: ends.map(|[low, _]| low).into(), max: ends.map(|[_, high]| high).into() };
    let longest = bulk.size().max();
    let size = bulk.size().zip_map(&bulk.centre(), |side, place| {
        let is_rounding = side <= place.abs() * ROUNDING_SHARE || side <= longest * FLAT_SHARE;
        if is_rounding { 0.0 } else { side }
    });
    let is_plot = are_unlike(&size, sample, units) && !is_on_a_map(&bulk);
    is_plot.then(|| Stretch::fitting(&size))
}

fn are_unlike(size: &Vec3, sample: &[Vec3], units: Units) -> bool {
    let mut sides: Vec<f64> = size.iter().copied().filter(|side| *side > 0.0).collect();
    sides.sort_unstable_by(f64::total_cmp);
    let [shortest, .., longest] = sides[..] else { return false };
    if units == Units::Quantities {
        return longest >= UNLIKE_QUANTITIES * shortest;
    }
    // A road or a floor is as thin as its noise, so a small height says nothing.
    let width = [size.x, size.y].into_iter().filter(|side| *side > 0.0).fold(longest, f64::min);
    let is_a_wall = sides.len() == 3 && longest < UNLIKE_QUANTITIES * sides[1];
    let is_too_long = longest >= LONGER_THAN_ANY_THING * width && !is_a_wall;
    let is_too_tall = size.z == longest && longest >= TALLER_THAN_ANY_GROUND * width;
    is_too_long || is_too_tall && Footprint::of(sample).is_a_surface()
}
