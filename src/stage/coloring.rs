//! The choice of the quantity that is shown as colour, and of its range.

use super::content::Content;
use super::order::{ColorOrder, Held};
use crate::picture::ColorBy;
use crate::render::{Mapping, ValueScale};
use crate::scene::{Quantity, Selection, VectorField, select_field};
use crate::state::Filters;
use crate::survey::{ValueRange, classes, usual_range};

/// A range is widened once a later step needs this many times its span. A run's first steps, in
/// which little has happened yet, then do not fix the colours for the rest.
const OUTGROWN: f64 = 4.0;

impl Held {
    pub fn of(scale: &ValueScale) -> Self {
        let is_a_range = |[low, high]: &[f64; 2]| low < high && scale.classes().is_empty();
        Self { quantity: scale.quantity.clone(), ends: Some(scale.range.ends).filter(is_a_range) }
    }
}

impl Content {
    /// Returns the least and the greatest finite value, inside solids too.
    pub fn extremes(&self, quantity: &Quantity) -> Option<[f64; 2]> {
        match quantity {
            Quantity::Stored(selection) => self.tally(selection).extremes(),
            Quantity::Height(up) => {
                let data = self.parts().without_marks();
                Some([-data.reach(&-up), data.reach(up)]).filter(|[least, most]| least <= most)
            }
        }
    }
}

impl ColorOrder {
    /// Returns the field that is shown. Streamlines alone show their speed, unless another is named.
    pub fn field(&self, content: &Content, filters: &Filters) -> Option<Selection> {
        let speed = || {
            let name = filters.streamlines.as_ref().filter(|_| filters.iso.is_none())?;
            VectorField::select(name, content.field_infos()).ok()?.length()
        };
        let is_there =
            |held: &Selection| content.field_infos().iter().any(|it| it.matches(&held.info));
        match (&self.coloring.field, &self.held) {
            _ if self.coloring.color_by != ColorBy::Auto => None,
            (Some(name), _) => select_field(name, content.field_infos()).ok(),
            (None, _) if let Some(speed) = speed() => Some(speed),
            (None, Some(Held { quantity: Quantity::Stored(held), .. })) if is_there(held) => {
                Some(held.clone())
            }
            (None, _) => content.usual_field().cloned(),
        }
    }

    /// Returns the ends that a setting or an earlier step has fixed for a quantity.
    pub fn fixed_ends(&self, quantity: &Quantity) -> Option<[f64; 2]> {
        let held = self.held.as_ref().filter(|held| held.quantity == *quantity);
        self.coloring.range.or(held.and_then(|held| held.ends))
    }

    pub(super) fn scale(&self, content: &Content, field: Option<&Selection>) -> Option<ValueScale> {
        let scale = match field {
            Some(field) => self.field_scale(field, content),
            None if self.is_by_height(content) => self.height_scale(content)?,
            None => return None,
        };
        Some(ValueScale { bands: self.coloring.bands, ..scale })
    }

    fn is_by_height(&self, content: &Content) -> bool {
        match self.coloring.color_by {
            ColorBy::Height => true,
            // Anything else in the scene that has a colour of its own should keep it.
            ColorBy::Auto if self.has_colors => {
                content.dense_cloud().is_some() && !content.stated_colors().show_the_shape()
            }
            _ => false,
        }
    }

    fn field_scale(&self, selection: &Selection, content: &Content) -> ValueScale {
        let parts = content.parts();
        let tally = content.tally(selection);
        let quantity = Quantity::Stored(selection.clone());
        let extremes = tally.extremes().unwrap_or_default();
        let fixed = self.fixed_range(&quantity, extremes);
        let is_positive = fixed.map_or(tally.has_positive_values(), |range| range.ends[0] > 0.0);
        let is_log = self.coloring.is_log && is_positive;
        let mapping = match fixed {
            _ if is_log => Mapping::Log,
            Some(_) => Mapping::Linear,
            None => classes(parts, selection).map_or(Mapping::Linear, Mapping::Classes),
        };
        let usual = || usual_range(parts, selection, &tally, is_log);
        let mut range = match fixed {
            Some(held) if self.coloring.range.is_none() => widened(held, usual(), extremes),
            Some(stated) => stated,
            None => usual(),
        };
        let [low, high] = range.ends;
        if self.is_diverging && self.coloring.range.is_none() && low < 0.0 && high > 0.0 {
            range = ValueRange::between([low.min(-high), high.max(-low)], extremes);
        }
        ValueScale {
            mapping,
            has_gaps: tally.not_finite > 0,
            ..ValueScale::linear(quantity, range)
        }
    }

    /// Returns the scale for colouring by height. Heights are in the file's own numbers, however
    /// the axes are stretched. A room's heights end where it is cut open.
    fn height_scale(&self, content: &Content) -> Option<ValueScale> {
        let up = content.orientation(self.up).up;
        let in_stated = content.stretch().stated(&up);
        let quantity = Quantity::Height(in_stated);
        let extremes = content.extremes(&quantity)?;
        let mut range = content.survey().value_range(|position| position.dot(&up), extremes);
        if let (Some(room), Some(_)) =
            (content.survey().room, content.ceiling_cut(self.up, self.ceiling))
        {
            range.ends[1] = room.cut;
            range.is_exceeded[1] = true;
        }
        let range = self.fixed_range(&quantity, extremes).unwrap_or(range);
        let is_log = self.coloring.is_log && range.ends[0] > 0.0;
        let mapping = if is_log { Mapping::Log } else { Mapping::Linear };
        Some(ValueScale { mapping, ..ValueScale::linear(quantity, range) })
    }

    fn fixed_range(&self, quantity: &Quantity, extremes: [f64; 2]) -> Option<ValueRange> {
        self.fixed_ends(quantity).map(|ends| ValueRange::between(ends, extremes))
    }
}

/// Returns the range that an earlier step has left, unless this step's own has far outgrown it.
fn widened(held: ValueRange, own: ValueRange, extremes: [f64; 2]) -> ValueRange {
    let [low, high] = [held.ends[0].min(own.ends[0]), held.ends[1].max(own.ends[1])];
    let is_outgrown = high - low > OUTGROWN * (held.ends[1] - held.ends[0]);
    if is_outgrown { ValueRange::between([low, high], extremes) } else { held }
}
