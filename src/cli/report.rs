//! The text that is printed about the scene, as opposed to a picture of it.

use super::options::Options;
use crate::filter::MeshCheck;
use crate::load::Step;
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

    /// Returns the reports that the options ask for, which may be none.
    pub fn as_text(&self) -> String {
        let mut facts: Vec<Fact> = Vec::new();
        if self.options.output.info {
            facts.extend(facts::about_scene(self.viewer));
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
