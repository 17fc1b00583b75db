//! From a quantity's values to places on a colour map.

use super::Paint;
use crate::scene::{Fields, Geometry, Origin, Part, Quantity, Sampler};
use crate::survey::{Class, ValueRange};

/// A value further off the scale than this would overflow when it is interpolated.
const FARTHEST_SHARE: f64 = 1e30;

/// A quantity to show, between two values.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueScale {
    pub quantity: Quantity,
    pub range: ValueRange,
    pub mapping: Mapping,
    /// Whether any value is not finite.
    pub has_gaps: bool,
    /// The number of steps in the map, unless it is smooth.
    pub bands: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mapping {
    Linear,
    /// A logarithmic map. Both ends of the range are positive.
    Log,
    /// A colour for each class. The classes are in rising order of value.
    Classes(Vec<Class>),
}

impl ValueScale {
    pub fn linear(quantity: Quantity, range: ValueRange) -> Self {
        Self { quantity, range, mapping: Mapping::Linear, has_gaps: false, bands: None }
    }

    pub fn is_of_a_field(&self) -> bool {
        matches!(self.quantity, Quantity::Stored(_))
    }

    pub fn classes(&self) -> &[Class] {
        match &self.mapping {
            Mapping::Classes(classes) => classes,
            Mapping::Linear | Mapping::Log => &[],
        }
    }

    /// Returns the sampler for some of a part's geometry, or `None` if that keeps its own colours.
    pub fn sampler<'a>(
        &self,
        part: &Part,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Option<Sampler<'a>> {
        let sampler = self.quantity.sampler(&part.to_world, on_points, on_cells);
        let is_a_mark = part.origin == Origin::Mark;
        let keeps_its_colors = match sampler {
            // What belongs to no object, such as the ground, has no value.
            _ if part.object.is_none() && part.origin != Origin::Contour => true,
            // The colours of lines and labels could hardly pass for values.
            Sampler::Absent => {
                is_a_mark || matches!(part.geometry, Geometry::Lines(_) | Geometry::Label(_))
            }
            Sampler::Linear { .. } => is_a_mark,
            Sampler::OnPoints(..) | Sampler::OnCells(..) => false,
        };
        (!keeps_its_colors).then_some(sampler)
    }

    /// Returns the paint for a value. Values stay `f64` until here, since map coordinates differ
    /// only in digits that `f32` lacks.
    #[inline]
    pub fn paint(&self, value: f64) -> Paint {
        let [low, high] = self.range.ends;
        match &self.mapping {
            _ if !value.is_finite() => Paint::MISSING,
            Mapping::Classes(classes) => classes
                .binary_search_by(|class| class.value.total_cmp(&(value + 0.0)))
                .map_or(Paint::MISSING, |place| Paint::Class(place as u16)),
            // A quantity with one value throughout takes the middle of the map.
            _ if high <= low => Paint::Value(0.5),
            _ => {
                // The terms are halved, so that no difference overflows.
                let share = (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
                Paint::Value(share.clamp(-FARTHEST_SHARE, FARTHEST_SHARE) as f32)
            }
        }
    }

    /// Returns how far along the map a paint is, from 0 to 1, or NaN if it has no value. A
    /// logarithm is taken only here, so that it is the value that is interpolated.
    #[inline]
    pub fn place(&self, paint: Paint) -> f32 {
        let [low, high] = self.range.ends;
        let place = match (paint, &self.mapping) {
            (Paint::Value(share), Mapping::Log) if high > low => {
                let value = low + f64::from(share.clamp(0.0, 1.0)) * (high - low);
                ((value.ln() - low.ln()) / (high.ln() - low.ln())) as f32
            }
            (Paint::Value(share), _) => share.clamp(0.0, 1.0),
            (Paint::Class(place), _) => return f32::from(place + 1) / self.classes().len() as f32,
            (Paint::Unstated | Paint::Color(_), _) => f32::NAN,
        };
        // The first band and the last have the map's two ends.
        let banded = |bands: f32| (place * bands).floor().clamp(0.0, bands - 1.0) / (bands - 1.0);
        self.bands.map_or(place, |bands| banded(bands as f32))
    }

    /// Returns the value at a place on the map. The map must not be of classes.
    pub fn value_at(&self, place: f64) -> f64 {
        let [low, high] = self.range.ends;
        match self.mapping {
            Mapping::Log => low.powf(1.0 - place) * high.powf(place),
            _ => low * (1.0 - place) + high * place,
        }
    }
}
