//! Turning picks into probes, and the last two probes into a profile.

use super::Viewer;
use super::pointer::as_picked;
use crate::filter::nearest_place;
use crate::scene::Origin;
use crate::space::Vec3;

/// A pick is within this share of the scene's radius of what it hit.
const PICK_ERROR: f64 = 0.05;

impl Viewer {
    /// Returns the place on the model that is nearest to a pick. A pick is the middle of a dot, which
    /// may be just beside the line or the edge that the dot shows.
    pub(super) fn on_the_model(&self, picked: &Vec3) -> Vec3 {
        let content = self.content();
        let of_inputs = self.derived().inputs.iter().map(|(_, derived)| derived);
        let cuts = of_inputs.chain([self.derived()]).flat_map(|derived| &derived.cut_open);
        let cut = cuts.flat_map(|cut_open| &cut_open.parts);
        let parts =
            content.parts().list.iter().chain(cut).filter(|it| it.origin != Origin::Outline);
        nearest_place(parts, picked, PICK_ERROR * content.bulk_bounds().radius()).unwrap_or(*picked)
    }

    /// Sets a probe at a place in the picture, and returns whether it is a new one.
    pub(super) fn add_probe(&mut self, shown: &Vec3) -> bool {
        let stated = self.content().stretch().stated(shown);
        let at_rest = self.derived().warped.as_ref().and_then(|warped| warped.at_rest(&stated));
        let pose = self.navigator().pose();
        let probe = as_picked(&at_rest.unwrap_or(stated), pose, self.content());
        let probes = &mut self.pane.state.numbers.probes;
        let is_new = !probes.contains(&probe);
        // A probe that is picked again becomes the last.
        probes.retain(|own| *own != probe);
        probes.push(probe);
        is_new
    }

    pub(super) fn drop_probe(&mut self) -> String {
        let probes = &mut self.pane.state.numbers.probes;
        match probes.pop() {
            Some(_) => format!("probe {} off", probes.len() + 1),
            None => "there is no probe".into(),
        }
    }

    /// Closes the charts, and returns whether there were any.
    pub(crate) fn close_charts(&mut self) -> bool {
        let numbers = &mut self.pane.state.numbers;
        let had_charts = numbers.has_charts();
        numbers.profile = None;
        numbers.has_history = false;
        had_charts
    }

    pub(super) fn toggle_profile(&mut self) -> Option<String> {
        let numbers = &mut self.pane.state.numbers;
        let wanted = numbers.probes.last_chunk().copied();
        match (numbers.profile, wanted) {
            (None, None) => Some("a profile needs two probes: click twice, or use :profile".into()),
            (Some(shown), _) if wanted.is_none_or(|wanted| wanted == shown) => {
                numbers.profile = None;
                Some("profile off".into())
            }
            _ => {
                numbers.profile = wanted;
                None
            }
        }
    }
}
