//! Notices of what the view has guessed or left out, and of how to override that.

use super::Viewer;
use super::captions::pane_shortfall;
use crate::render::Mapping;
use crate::stage::History;
use crate::survey::Ambiguity;
use crate::text::printable;

impl Viewer {
    /// Returns the warnings about the inputs and a saved view.
    pub(crate) fn input_warnings(&self) -> Vec<String> {
        let document = self.content().document();
        let mut warnings = document.scene.warnings.clone();
        if let Some(reference) = &document.reference {
            let still = "the comparison is of one moment, so the animation stands still";
            warnings.extend(document.scene.root.is_animated.then(|| still.into()));
            warnings.extend_from_slice(reference.warnings());
        }
        warnings.extend_from_slice(&self.view_warnings);
        warnings
    }

    /// Returns those warnings, and then the view's own.
    pub(crate) fn warnings(&self) -> Vec<String> {
        [self.input_warnings(), guesses(self)].concat()
    }

    /// Says why the colour map is not logarithmic, if that was asked for.
    pub(crate) fn log_shortfall(&self) -> Option<String> {
        let is_wanted = self.derived().order.colors.coloring.is_log;
        let scale =
            self.derived().scale.as_ref().filter(|it| is_wanted && it.mapping != Mapping::Log)?;
        Some(format!(
            "the map is not logarithmic, since `{}` is not positive",
            scale.quantity.name()
        ))
    }
}

fn guesses(viewer: &Viewer) -> Vec<String> {
    let content = viewer.content();
    let mut warnings = Vec::new();
    if let Err(unmatched) = content.visibility().check(&content.parts().objects) {
        warnings.push(unmatched.reason().into());
    } else if content.file().parts().list.is_empty() && content.visibility().can_hide() {
        warnings.push("everything is hidden".into());
    }
    warnings.extend(viewer.derived().misfits.iter().map(|misfit| misfit.error.brief()));
    warnings.extend(viewer.derived().notes.iter().map(|note| printable(note)));
    warnings.extend_from_slice(&viewer.derived().answers.notes);
    warnings.extend(viewer.history().into_iter().flat_map(History::warnings));
    if viewer.derived().faults.as_ref().is_some_and(|it| it.check.cells.has_reversed_mesh) {
        warnings.push(
            "the cells are wound the other way, which is another convention and no fault".into(),
        );
    }
    warnings.extend(pane_shortfall(&viewer.setup(), viewer.derived()));
    if viewer.state().camera.is_split && content.input_count() == 1 {
        warnings.push("--split needs several inputs, or --compare".into());
    }
    if let Some(outliers) = content.outliers() {
        let remedy =
            if content.is_distorted() { "--scale fit shows" } else { "press 0 twice to frame" };
        warnings.push(format!("the first view does not frame {outliers}; {remedy} everything"));
    }
    let ambiguity = content.survey().ambiguity.filter(|_| content.is_scaled_as_usual());
    warnings.extend(ambiguity.map(|ambiguity| advice(ambiguity).into()));
    if viewer.is_ceiling_cut() {
        warnings.push(
            "this seems to be a room, so its ceiling is cut away; --ceiling keep shows it".into(),
        );
    }
    warnings
}

fn advice(ambiguity: Ambiguity) -> &'static str {
    match ambiguity {
        Ambiguity::TakenForDegrees => {
            "x and y seem to be longitude and latitude, and are shown as metres; --scale none shows them as they are"
        }
        Ambiguity::TakenForAShape => {
            "this is shown as a long thin shape; if it is a plot, use --scale fit"
        }
        Ambiguity::SplitByMeridian => {
            "the points lie on both sides of the 180th meridian; longitudes from 0 to 360 would keep them together"
        }
    }
}
