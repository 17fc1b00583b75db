//! The quantity and the values that an isosurface or contour lines are of.

use super::content::Content;
use super::run::Run;
use crate::error::{Error, Result};
use crate::filter::{Contouring, Job, Outcome, has_solids_with, round_levels, telling_levels};
use crate::render::{Mapping, ValueScale};
use crate::scene::{Part, Quantity, Selection, select_field, spell_field};
use crate::space::Vec3;
use crate::state::{Iso, print_numbers};
use crate::survey::{large_sample, usual_range};
use crate::text::abridged;

/// With no values stated, a surface gets about this many lines.
const USUAL_LINES: usize = 8;
const RANGE_DIGITS: i32 = 6;

#[derive(Clone, PartialEq)]
pub struct Levels {
    /// The quantity, which takes positions as they are shown.
    pub quantity: Quantity,
    /// The values, in rising order.
    pub values: Vec<f64>,
    up: Vec3,
}

impl Levels {
    /// Returns the levels of `--iso`, unless there are none or its field does not fit. The range that
    /// they must be in is that of all that is `named`.
    pub fn of_iso(
        run: &mut Run,
        [named, selected]: [&Content; 2],
        scale: Option<&ValueScale>,
    ) -> Option<Self> {
        let Iso { field, levels: values } = run.filters.iso.clone()?;
        let mut levels = Self { values, ..Self::of_what_is_shown(run, named, scale) };
        if let Some(field) = field {
            let found = select_field(&field, named.all_field_infos());
            levels.quantity = Quantity::Stored(run.fit("iso", found)?);
        }
        let is_chosen = levels.values.is_empty();
        if is_chosen {
            levels.values = levels.telling_values(selected, scale);
        } else {
            run.fit("iso", levels.check_range(named));
        }
        let field = levels.field().map(|it| spell_field(it, named.all_field_infos()));
        run.filters.iso = Some(Iso { field, levels: levels.values.clone() });
        Some(levels)
    }

    /// Returns the levels of `--contours`.
    pub fn of_contours(run: &Run, content: &Content, scale: Option<&ValueScale>) -> Option<Self> {
        let mut levels = Self::of_what_is_shown(run, content, scale);
        levels.values = levels.round_values(run.filters.contours?, content, scale);
        Some(levels)
    }

    /// Returns no values, of what colour shows, or else of the height.
    fn of_what_is_shown(run: &Run, content: &Content, scale: Option<&ValueScale>) -> Self {
        let up = content.orientation(run.order.colors.up).up;
        let height = Quantity::Height(content.stretch().stated(&up));
        Self { quantity: scale.map_or(height, |it| it.quantity.clone()), values: Vec::new(), up }
    }

    pub fn field(&self) -> Option<&Selection> {
        self.quantity.field()
    }

    /// Returns the field, if the levels are surfaces inside some of a content's solids.
    pub fn field_in_solids(&self, content: &Content) -> Option<&Selection> {
        let datasets = &content.stated_parts().datasets;
        self.field().filter(|field| datasets.iter().any(|placed| has_solids_with(placed, field)))
    }

    /// Returns the lines over parts that are as they are shown.
    pub fn lines_over<'a>(
        &self,
        parts: impl IntoIterator<Item = &'a Part>,
        job: &Job,
    ) -> Outcome<Vec<Part>> {
        Contouring { quantity: &self.quantity, levels: &self.values, up: self.up }.over(parts, job)
    }

    /// Returns the same levels for parts that are in the file's own numbers.
    pub fn stated(&self) -> Self {
        let quantity = self.field().map_or(Quantity::Height(self.up), |_| self.quantity.clone());
        Self { quantity, ..self.clone() }
    }

    fn telling_values(&self, content: &Content, scale: Option<&ValueScale>) -> Vec<f64> {
        let Some(field) = self.field_in_solids(content) else {
            return self.round_values(USUAL_LINES, content, scale);
        };
        let parts = content.stated_parts();
        let tally = content.tally(field);
        let ends = usual_range(parts, field, &tally, false).ends;
        if ends[0] < ends[1] {
            telling_levels(large_sample(parts, field, &tally), ends)
        } else {
            Vec::new()
        }
    }

    fn round_values(
        &self,
        count: usize,
        content: &Content,
        scale: Option<&ValueScale>,
    ) -> Vec<f64> {
        let scale = scale.filter(|scale| scale.quantity == self.quantity);
        let ends = scale.map(|scale| scale.range.ends).or_else(|| content.extremes(&self.quantity));
        let is_log = scale.is_some_and(|scale| scale.mapping == Mapping::Log);
        round_levels(ends.unwrap_or_default(), count, is_log)
    }

    fn check_range(&self, content: &Content) -> Result<()> {
        let name = self.quantity.name();
        let no_value = || Error::new(format!("`{name}` has no value, and so no level"));
        let [least, greatest] = content.extremes(&self.quantity).ok_or_else(no_value)?;
        let Some(level) = self.values.iter().find(|level| !(least..=greatest).contains(level))
        else {
            return Ok(());
        };
        let spell = |end: f64| {
            let spread = if least < greatest { greatest - least } else { f64::INFINITY };
            abridged(end, end.abs().min(spread), RANGE_DIGITS)
        };
        let range = match least < greatest {
            true => format!("from {} to {}", spell(least), spell(greatest)),
            false => format!("{} throughout", spell(least)),
        };
        Err(Error::new(format!(
            "there is no level {}: `{name}` is {range}",
            print_numbers(&[*level])
        )))
    }
}
