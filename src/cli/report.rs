//! What is printed about the scene, as against a picture of it.

use super::options::Options;
use super::reading::Reading;
use crate::filter::MeshCheck;
use crate::viewer::facts::{self, Fact};
use crate::viewer::{Viewer, reports};

pub struct Report<'a> {
    pub options: &'a Options,
    pub viewer: &'a Viewer,
    pub reading: &'a Reading<'a>,
    /// With `--check`.
    pub mesh_check: Option<&'a MeshCheck>,
}

impl Report<'_> {
    pub fn as_json(&self) -> String {
        let mut facts = facts::as_json(self.viewer);
        if !self.reading.steps.is_empty() {
            facts["steps"] = self.reading.steps.len().into();
        }
        if self.options.closer.objects {
            facts["objects"] = reports::objects_as_json(self.viewer.content());
        }
        if let Some(mesh_check) = self.mesh_check {
            facts["check"] = reports::mesh_check_as_json(mesh_check);
        }
        format!("{facts:#}\n")
    }

    /// Whatever the options ask for, which may be nothing.
    pub fn as_text(&self) -> String {
        let Reading { steps, place, .. } = self.reading;
        let mut facts: Vec<Fact> = Vec::new();
        if self.options.output.info {
            facts.extend(facts::about_scene(self.viewer));
        }
        facts.extend(self.mesh_check.into_iter().flat_map(reports::about_mesh_check));
        if let Some(step) = steps.get(*place).filter(|_| !facts.is_empty()) {
            facts.insert(0, ("step", format!("{} of {}: {}", place + 1, steps.len(), step.name())));
        }
        let line = |(heading, value)| format!("{heading:10}{value}\n");
        let mut text: String = facts.into_iter().map(line).collect();
        if self.options.closer.objects {
            text += &reports::objects_as_text(self.viewer.content().parts());
        }
        text
    }
}
