//! The text that is printed about the scene, as opposed to a picture of it.

use super::options::Options;
use crate::filter::MeshCheck;
use crate::load::Step;
use crate::state::print_numbers;
use crate::viewer::facts;
use crate::viewer::reports::Fact;
use crate::viewer::{Viewer, reports};

pub struct Report<'a> {
    pub options: &'a Options,
    pub viewer: &'a Viewer,
    pub steps: &'a [Step],
    /// The result of `--check`.
    pub mesh_check: Option<&'a MeshCheck>,
}

impl Report<'_> {
    pub fn as_json(&self) -> String {
        let mut facts = facts::as_json(self.viewer);
        if let Some(step) = self.viewer.state().step_number() {
            facts["step"] = step.into();
            facts["steps"] = self.steps.len().into();
            if let Some(times) = self.steps.iter().map(Step::time).collect::<Option<Vec<f64>>>() {
                facts["times"] = times.into();
            }
        }
        if self.options.closer.objects {
            facts["objects"] = reports::objects_as_json(self.viewer.content().file());
        }
        if let Some(mesh_check) = self.mesh_check {
            facts["check"] = reports::mesh_check_as_json(mesh_check);
        }
        format!("{facts:#}\n")
    }

    /// Lists the times and the parts of a solver's results.
    fn about_results(&self) -> Vec<Fact> {
        let times = self.steps.iter().filter_map(Step::time).map(|time| print_numbers(&[time]));
        let content = self.viewer.content().file();
        let parts = (1..content.parts().objects.len()).map(|object| content.name_of(object));
        let lists = [("times", shortened(times.collect())), ("parts", shortened(parts.collect()))];
        lists.into_iter().filter(|(_, list)| !list.is_empty()).collect()
    }

    /// Returns the reports that the options ask for, which may be none.
    pub fn as_text(&self) -> String {
        let mut facts: Vec<Fact> = Vec::new();
        if self.options.output.info {
            facts.extend(facts::about_scene(self.viewer));
        }
        if self.options.output.info && self.steps.first().is_some_and(Step::is_of_a_solver) {
            facts.extend(self.about_results());
        }
        facts.extend(self.mesh_check.into_iter().flat_map(reports::about_mesh_check));
        if let Some(step) = self.viewer.state().step_number().filter(|_| !facts.is_empty()) {
            let name = self.steps[step - 1].name(Some(self.viewer.content().scene()));
            facts.insert(0, ("step", format!("{step} of {}: {name}", self.steps.len())));
        }
        let line = |(heading, value)| format!("{heading:10}{value}\n");
        let mut text: String = facts.into_iter().map(line).collect();
        if self.options.closer.objects {
            text += &reports::objects_as_text(self.viewer.content().file().parts());
        }
        text
    }
}

/// Joins a list, less the middle of a long one.
fn shortened(mut list: Vec<String>) -> String {
    const KEPT_AT_AN_END: usize = 12;
    if list.len() > 2 * KEPT_AT_AN_END {
        list.splice(KEPT_AT_AN_END..list.len() - KEPT_AT_AN_END, ["...".into()]);
    }
    list.join(", ")
}
