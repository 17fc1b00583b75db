//! Facts about how a scene looks, from wherever it is seen. Each is worked out once, when it is
//! first asked for.

use super::content::Content;
use crate::camera::{Lens, Orientation, Pose, Projection, Projector, Viewport};
use crate::filter::Deviation;
use crate::picture::Exposure;
use crate::render::{RenderRequest, Renderer};
use crate::scene::{FieldInfo, Selection, Style};
use crate::space::Vec3;
use crate::survey::{DenseCloud, StatedColors, Tally, field_infos, usual_field};
use std::sync::{Arc, PoisonError};

/// A camera that frames a model uses this long lens, which keeps the model's proportions.
pub const FRAMING_FOV: f64 = 30.0;
/// This viewport has about as many dots as a model has in a terminal of 100×28.
const OUTLINE_VIEWPORT: Viewport = Viewport { width: 144, height: 144, dot_aspect: 1.0 };
/// A dot of an outline has merged with another once this many of the 3×3 around it are lit. A lone
/// curve lights three.
const MERGED: usize = 6;
/// Outlines are too dense once the merged dots are this share of those on faces.
const DENSE_SHARE: f64 = 0.15;

impl Content {
    pub fn dense_cloud(&self) -> Option<DenseCloud> {
        let find = || DenseCloud::find(self.parts(), &self.bulk_bounds(), self.cache().was_dense);
        *self.cache().dense_cloud.get_or_init(find)
    }

    pub fn stated_colors(&self) -> StatedColors {
        *self.cache().colors.get_or_init(|| StatedColors::of(&self.parts().without_marks()))
    }

    pub fn exposure(&self) -> &Exposure {
        self.cache().exposure.get_or_init(|| Exposure::for_levels(self.stated_colors().levels))
    }

    /// Returns the fields of what is not hidden.
    pub fn field_infos(&self) -> &[Arc<FieldInfo>] {
        self.cache().field_infos.get_or_init(|| field_infos(self.parts()))
    }

    /// Returns a field's extremes. An animation's extremes change with the time, and so are not
    /// cached.
    pub fn tally(&self, selection: &Selection) -> Tally {
        let known = || self.cache().tallies.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, tally)) = known().iter().find(|(own, _)| own == selection) {
            return *tally;
        }
        let tally = Tally::of(self.parts(), selection);
        known().extend((!self.is_animated()).then(|| (selection.clone(), tally)));
        tally
    }

    /// Returns the field to show by default: the distance, or else a simulation's result, unless
    /// its file gives it colours.
    pub fn usual_field(&self) -> Option<&Selection> {
        if let Some(source) = self.source() {
            return source.usual_field();
        }
        let has_own_colors = |selection: &Selection| {
            self.parts().list.iter().map(|part| part.geometry.fields()).any(|all| {
                all.iter().any(|fields| fields.find(&selection.info).is_some())
                    && all.iter().any(|fields| !fields.colors().is_empty())
            })
        };
        let result = || usual_field(self.field_infos(), |selection| self.tally(selection));
        let distance =
            || self.field_infos().iter().find(|info| info.is_distance()).map(Selection::whole);
        let find = || distance().or_else(|| result().filter(|it| !has_own_colors(it)));
        self.cache().usual_field.get_or_init(find).as_ref()
    }

    pub fn deviation(&self) -> Option<Deviation> {
        if let Some(source) = self.source() {
            return source.deviation();
        }
        let find = || self.document().reference.as_ref().and_then(|_| Deviation::of(self.parts()));
        *self.cache().deviation.get_or_init(find)
    }

    /// Returns whether the cells' quality can be had as a field. A file's own of that name comes first.
    pub fn may_have_quality(&self) -> bool {
        let name = &FieldInfo::quality().name;
        let has_cells = self.parts().objects.iter().any(|it| it.counts.triangles > 0);
        (has_cells || self.has_faces())
            && self.all_field_infos().iter().all(|info| !info.name.eq_ignore_ascii_case(name))
    }

    pub fn has_faces(&self) -> bool {
        self.parts().counts().triangles > 0
    }

    /// Returns whether the outlines are too dense to read. A world's never are, since its author
    /// has chosen its lines.
    pub fn has_dense_outlines(&self) -> bool {
        *self.cache().has_dense_outlines.get_or_init(|| {
            !self.hints().is_arranged && self.has_faces() && self.merged_share() > DENSE_SHARE
        })
    }

    fn merged_share(&self) -> f64 {
        let orientation = self.orientation_for(None, None);
        let forward = orientation.three_quarter();
        let request = whole_view(self, &orientation, &forward, OUTLINE_VIEWPORT);
        let mut renderer = Renderer::default();
        let frame = renderer.render(&request);
        let is_outline = |index: &usize| {
            frame.dots[*index].mark.is_solid() && frame.is_of_a_mesh(&frame.dots[*index])
        };
        let is_merged = |index: &usize| {
            let around = OUTLINE_VIEWPORT.around(*index, 1).map(|other| other.index);
            around.filter(is_outline).count() >= MERGED
        };
        let merged = (0..frame.dots.len()).filter(is_outline).filter(is_merged).count();
        merged as f64 / renderer.dots_on_faces().max(1) as f64
    }
}

/// Returns the request for the outlines of the scene's bulk, in a parallel view along `forward`.
pub fn whole_view<'a>(
    content: &'a Content,
    orientation: &Orientation,
    forward: &Vec3,
    viewport: Viewport,
) -> RenderRequest<'a> {
    let lens = Lens {
        projection: Projection::Orthographic,
        fov: FRAMING_FOV,
        window: None,
        near: f64::NEG_INFINITY,
        far: f64::INFINITY,
    };
    let distance = content.bulk_bounds().radius().max(f64::MIN_POSITIVE)
        / (FRAMING_FOV / 2.0).to_radians().tan();
    let pose = Pose::around(Pose::facing(forward, orientation), content.centre(), distance);
    let projector = Projector::new(&lens, viewport, distance, 0.0);
    RenderRequest::new(content.parts(), pose, projector, Style::Outline)
}
