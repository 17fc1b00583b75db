//! What a scene is like to look at, from wherever it is seen. Each part of that is worked out once,
//! when it is first asked for.

use super::content::Content;
use super::first_view::whole_view;
use crate::camera::{Orientation, Viewport};
use crate::filter::Deviation;
use crate::picture::Exposure;
use crate::render::Renderer;
use crate::scene::{FieldInfo, Selection};
use crate::space::Vec3;
use crate::survey::{DenseCloud, StatedColors, field_infos, usual_field};
use std::sync::{Arc, OnceLock};

/// About as many dots as a model has in a terminal of 100×28.
const OUTLINE_VIEWPORT: Viewport = Viewport { width: 144, height: 144, dot_aspect: 1.0 };
/// A dot of an outline has merged with another once this many of the 3×3 around it are lit. A lone
/// curve lights three.
const MERGED: usize = 6;
/// Outlines are too dense once the merged dots are this share of those on faces.
const DENSE_SHARE: f64 = 0.15;

/// What has been worked out for one scene.
#[derive(Default)]
pub struct AppearanceCache {
    was_dense: bool,
    dense_cloud: OnceLock<Option<DenseCloud>>,
    colors: OnceLock<StatedColors>,
    exposure: OnceLock<Exposure>,
    has_dense_outlines: OnceLock<bool>,
    field_infos: OnceLock<Vec<Arc<FieldInfo>>>,
    usual_field: OnceLock<Option<Selection>>,
    deviation: OnceLock<Option<Deviation>>,
}

impl AppearanceCache {
    /// For the scene that follows this one.
    pub fn for_the_next(&self) -> Self {
        let was_dense = self.dense_cloud.get().map_or(self.was_dense, Option::is_some);
        Self { was_dense, ..Self::default() }
    }
}

#[derive(Clone, Copy)]
pub struct Appearance<'a> {
    pub content: &'a Content,
    pub cache: &'a AppearanceCache,
}

impl<'a> Appearance<'a> {
    pub fn dense_cloud(self) -> Option<DenseCloud> {
        let Self { content, cache } = self;
        let find = || DenseCloud::find(content.parts(), &content.bulk_bounds(), cache.was_dense);
        *cache.dense_cloud.get_or_init(find)
    }

    pub fn colors(self) -> StatedColors {
        *self.cache.colors.get_or_init(|| StatedColors::of(self.content.parts()))
    }

    pub fn exposure(self) -> &'a Exposure {
        self.cache.exposure.get_or_init(|| Exposure::for_levels(self.colors().levels))
    }

    /// One for each field.
    pub fn field_infos(self) -> &'a [Arc<FieldInfo>] {
        self.cache.field_infos.get_or_init(|| field_infos(self.content.parts()))
    }

    /// A simulation's result, unless its file gives it colours.
    pub fn usual_field(self) -> Option<&'a Selection> {
        let parts = self.content.parts();
        let has_own_colors = |selection: &Selection| {
            parts.list.iter().map(|part| part.geometry.fields()).any(|all| {
                all.iter().any(|fields| fields.find(&selection.info).is_some())
                    && all.iter().any(|fields| !fields.colors().is_empty())
            })
        };
        let find = || {
            usual_field(self.field_infos(), |it| crate::survey::Tally::of(parts, it))
                .filter(|field| !has_own_colors(field))
        };
        self.cache.usual_field.get_or_init(find).as_ref()
    }

    pub fn deviation(self) -> Option<Deviation> {
        let is_compared = || self.field_infos().iter().any(|info| info.is_distance());
        let find = || is_compared().then(|| Deviation::of(self.content.parts())).flatten();
        *self.cache.deviation.get_or_init(find)
    }

    pub fn has_faces(self) -> bool {
        self.content.parts().counts().triangles > 0
    }

    /// A world is a drawing, whose author has chosen its lines.
    pub fn has_dense_outlines(self) -> bool {
        *self.cache.has_dense_outlines.get_or_init(|| {
            !self.content.hints().is_arranged
                && self.has_faces()
                && self.merged_share() > DENSE_SHARE
        })
    }

    fn merged_share(self) -> f64 {
        let hints = self.content.hints();
        let up = self.content.survey().up.or(hints.up).unwrap_or_else(Vec3::y);
        let orientation = Orientation { handedness: hints.handedness.unwrap_or_default(), up };
        let forward = orientation.three_quarter();
        let request = whole_view(self.content, &orientation, &forward, OUTLINE_VIEWPORT);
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
