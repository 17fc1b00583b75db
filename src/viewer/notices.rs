//! What the view has guessed or left out, and how to have it otherwise.

use super::Viewer;
use crate::survey::Ambiguity;

/// The input's warnings, and then the view's own.
pub fn warnings(viewer: &Viewer) -> Vec<String> {
    let content = viewer.content();
    let mut warnings = content.scene().warnings.clone();
    if let Err(unmatched) = content.visibility().check(&content.parts().objects) {
        warnings.push(unmatched.reason().into());
    } else if content.parts().list.is_empty() && content.visibility().can_hide() {
        warnings.push("everything is hidden".into());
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
