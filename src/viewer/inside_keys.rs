//! The keys that look inside: isosurfaces, vectors and warps.

use super::Viewer;
use super::pane::Due;
use crate::error::{Error, Result};
use crate::scene::{Purpose, VectorField, spell_field};
use crate::stage::Inside;
use crate::state::{Inquiry, Iso, Warp};
use crate::text::{round_number, rounded_number};

/// At least this many steps cross a field's range.
const FEWEST_STEPS: f64 = 20.0;
const STEP_DIGITS: i32 = 6;
const USUAL_CONTOURS: usize = 10;
/// The numbers of contour lines that the keys go through.
const CONTOUR_COUNTS: [usize; 6] = [2, 5, 10, 20, 50, 100];

impl Viewer {
    /// Changes the filters for a key, and returns what to tell the user, unless the picture says it.
    pub(super) fn inquire(&mut self, inquiry: Inquiry) -> Option<String> {
        self.poll();
        if inquiry == Inquiry::Levels && self.is_opened_inside() {
            self.pane.state.filters.keeps_skin = true;
            return Some("the skin; I shows an isosurface".into());
        }
        let before = self.pane.state.filters.clone();
        self.adopt_the_inside();
        let told = match inquiry {
            Inquiry::Levels => Ok(self.toggle_levels()),
            Inquiry::SlideLevels(way) => self.slide_levels(way),
            Inquiry::Vectors => self.next_for_vectors(),
            Inquiry::Warp => self.toggle_warp(),
        };
        told.unwrap_or_else(|error| {
            self.pane.state.filters = before;
            Some(error.brief())
        })
    }

    /// Returns whether the view shows a solid's inside by its own choice.
    pub(crate) fn is_opened_inside(&self) -> bool {
        self.pane.may_open_inside() && self.derived().inside != Inside::Skin
    }

    /// States what the view has chosen by itself, so that a key can go on from there.
    pub(super) fn adopt_the_inside(&mut self) {
        let inside =
            if self.is_opened_inside() { self.derived().inside.clone() } else { Inside::Skin };
        let filters = &mut self.pane.state.filters;
        *filters = inside.stated_in(filters.clone());
        filters.keeps_skin |= inside != Inside::Skin;
    }

    fn toggle_levels(&mut self) -> Option<String> {
        // Seen face on, the isosurface of a solid that is one cell thick is edge on.
        let wants_lines =
            self.derived().named.thin_axis().is_some() && self.derived().named.parts().has_solids();
        let filters = &mut self.pane.state.filters;
        match (filters.iso.take(), filters.contours.take()) {
            (Some(_), _) => return Some("iso off".into()),
            (None, Some(_)) => return Some("contours off".into()),
            _ if wants_lines => filters.contours = Some(USUAL_CONTOURS),
            _ => filters.iso = Some(Iso::default()),
        }
        None
    }

    fn slide_levels(&mut self, way: i8) -> Result<Option<String>> {
        /// A level within this many steps of a round one is that one.
        const ROUNDING: f64 = 1e-3;
        let derived = &self.pane.derived;
        let filters = &mut self.pane.state.filters;
        if let (None, Some(count)) = (&filters.iso, &mut filters.contours) {
            let mut counts = CONTOUR_COUNTS.into_iter();
            let next =
                if way > 0 { counts.find(|it| it > count) } else { counts.rfind(|it| it < count) };
            *count = next.unwrap_or(*count);
            return Ok(Some(format!("contours {count}")));
        }
        let none = || Error::new("there is no level: I makes one");
        let (iso, shown) = filters.iso.as_mut().zip(derived.iso.as_ref()).ok_or_else(none)?;
        let [least, greatest] = derived.named.extremes(&shown.quantity).ok_or_else(none)?;
        // A busy worker may be some steps behind.
        let levels = if iso.levels.is_empty() { &shown.values } else { &iso.levels };
        let first = *levels.first().ok_or_else(none)?;
        let step = round_number((greatest - least) / FEWEST_STEPS);
        let way = f64::from(way);
        let shift = ((first / step * way + ROUNDING).floor() + 1.0) * way * step - first;
        let mut slid =
            Vec::from_iter(levels.iter().map(|it| rounded_number(it + shift, step, STEP_DIGITS)));
        // A level that is outside the range already may come nearer to it.
        slid.retain(|level| if way > 0.0 { *level < greatest } else { *level > least });
        if slid.len() < levels.len() {
            return Ok(Some(format!("the {} level", if way > 0.0 { "highest" } else { "lowest" })));
        }
        iso.field = shown.field().map(|it| spell_field(it, derived.named.all_field_infos()));
        iso.levels = slid;
        Ok(None)
    }

    fn next_for_vectors(&mut self) -> Result<Option<String>> {
        let content = self.derived().named.clone();
        let vector = self.vector_for(Purpose::Flow);
        let has_cells = content.parts().has_solids() || content.has_faces();
        let filters = &mut self.pane.state.filters;
        match (filters.arrows.take(), filters.streamlines.take()) {
            (None, None) => filters.arrows = Some(vector.ok_or_else(no_vector)?),
            (Some(name), None) if has_cells => filters.streamlines = Some(name),
            _ => {
                filters.seeds.clear();
                return Ok(Some("vectors off".into()));
            }
        }
        Ok(None)
    }

    fn toggle_warp(&mut self) -> Result<Option<String>> {
        self.pane.due = self.pane.due.or(Some(Due::PlaceIfFollowing));
        if self.pane.state.filters.warp.take().is_some() {
            return Ok(Some("warp off".into()));
        }
        let content = &self.derived().named;
        let fields = content.all_field_infos();
        let raises = self.wanted_field().filter(|_| content.flat_normal().is_some());
        let usual = VectorField::usual(content.field_infos(), Purpose::Displacement);
        let field = match (usual.filter(|it| it.may_be_for(Purpose::Displacement)), raises) {
            (None, Some(scalar)) if scalar.info.components == 1 => spell_field(&scalar, fields),
            _ => self.vector_for(Purpose::Displacement).ok_or_else(no_vector)?,
        };
        self.pane.state.filters.warp = Some(Warp { field, factor: None });
        Ok(None)
    }

    /// Spells the vector that is shown, or else the one that suits a purpose best.
    fn vector_for(&self, purpose: Purpose) -> Option<String> {
        let content = self.content();
        let shown = self.wanted_field();
        let is_shown = |vector: &VectorField| {
            shown.as_ref().is_some_and(|it| it.info.matches(&vector.components[0].info))
                && vector.may_be_for(purpose)
        };
        let chosen = VectorField::all(content.field_infos()).into_iter().find(is_shown);
        let vector = chosen.or_else(|| VectorField::usual(content.field_infos(), purpose))?;
        Some(vector.spelled(content.all_field_infos()))
    }
}

fn no_vector() -> Error {
    Error::new("there is no vector field")
}
