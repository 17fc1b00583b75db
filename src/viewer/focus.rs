//! What the view is looking at, for an input of which only a sample is held.

use super::Viewer;
use crate::scene::{Focus, Sight};
use crate::space::{Affine, Mat3, Vec3};
use crate::text::percentage;
use serde_json::{Value, json};

/// A look is close if it sees less than this share of a cloud.
const CLOSE_SHARE: f64 = 0.75;
/// This many points of each cluster tell how much is seen.
const POINTS_A_CLUSTER: usize = 16;

impl Viewer {
    /// Returns whether only a sample of the input is held.
    pub(crate) fn is_of_a_sample(&self) -> bool {
        self.thinned_share().is_some() || self.content().hints().coarse_grid.is_some()
    }

    fn thinned_share(&self) -> Option<f64> {
        self.content().file().parts().thinned_share(false)
    }

    /// Returns what bears on the sample: the sights of a cloud, and the probes and the cut of a grid.
    pub(crate) fn focus(&self) -> Focus {
        let content = self.content();
        let mut focus = Focus::default();
        if self.thinned_share().is_some() {
            let stretch =
                Affine::about(Mat3::from_diagonal(&content.stretch().factors()), Vec3::zeros());
            for eye in self.setup().eyes(self.navigator().pose()) {
                let projector = eye.projector;
                focus.sights.push(Sight {
                    to_clip: projector
                        .to_clip
                        .after(&eye.pose.world_to_camera())
                        .affine()
                        .after(&stretch),
                    is_perspective: projector.is_perspective,
                    size: [projector.viewport.width as f64, projector.viewport.height as f64],
                });
            }
        }
        if content.hints().coarse_grid.is_some() {
            let filters = &self.state().filters;
            focus.probes.clone_from(&self.state().numbers.probes);
            // A finer cut is paid for by fewer planes beside it, which would spoil an isosurface.
            focus.cut = filters.section.filter(|_| filters.iso.is_none()).map(|section| {
                let normal = content.stretch().shown(&content.normal_of(&section));
                (normal, content.limit_of(&section))
            });
        }
        focus
    }

    /// Returns whether reading the input again for this focus would show more.
    pub(crate) fn gains_from(&self, focus: &Focus) -> bool {
        let mut tried = 0.0;
        let mut seen = 0.0;
        for cloud in self.content().file().parts().clouds() {
            for positions in cloud.clusters.iter().map(|cluster| &cluster.positions) {
                let rows = 0..positions.len().min(POINTS_A_CLUSTER);
                let stands_for = positions.len() as f64 / cloud.thinning.share;
                let is_seen = |row: &usize| focus.sees(&positions.get(*row));
                tried += stands_for;
                seen +=
                    stands_for * rows.clone().filter(is_seen).count() as f64 / rows.len() as f64;
            }
        }
        let is_close = !focus.sights.is_empty() && seen < CLOSE_SHARE * tried;
        is_close || !focus.probes.is_empty() || focus.cut.is_some()
    }

    /// Says in a few words how much of the input is held, unless that is all of it.
    pub(crate) fn about_the_sample(&self) -> Option<String> {
        if let Some(grid) = self.content().hints().coarse_grid {
            return Some(format!("coarse: step {}", grid.spelled_steps()));
        }
        let thinned = format!("thinned to {}", percentage(self.thinned_share()?));
        Some(match self.share_in_view() {
            Some(share) => format!("{thinned}, close-up {}", percentage(share)),
            None => thinned,
        })
    }

    pub(super) fn sample_as_json(&self) -> Option<Value> {
        let mut sample = json!({});
        if let Some(grid) = self.content().hints().coarse_grid {
            sample["grid"] = json!(grid.size);
            sample["step"] = json!(grid.steps);
        }
        if let Some(share) = self.thinned_share() {
            let held: usize = self.content().file().parts().clouds().map(|it| it.count).sum();
            sample["points"] = held.into();
            sample["share"] = share.into();
            sample["share_in_view"] = self.share_in_view().into();
        }
        self.is_of_a_sample().then_some(sample)
    }

    fn share_in_view(&self) -> Option<f64> {
        self.content().file().parts().thinned_share(true)
    }
}
