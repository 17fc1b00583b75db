//! The status bar.

use super::feed::Status;
use crate::cells::Glyphs;
use crate::scene::OVERFLOW;
use crate::text::{Named, counted};
use crate::viewer::{Material, Viewer};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

/// From the longest. How to quit is the last thing to be squeezed out.
const HINTS: [&str; 2] = ["  ? help  Esc quit ", "? Esc"];

/// What there is to say about a view, the most pressing first.
pub fn text(viewer: &Viewer, name: &str, status: &Status, shows_the_scene: bool) -> String {
    let mut notes = troubles(viewer, status, shows_the_scene);
    let materials = viewer.materials();
    if let Some(message) = viewer.message() {
        notes.push(message.into());
        notes.extend(materials.shortfall.map(String::from));
        return notes.join("  ");
    }
    notes.extend(materials.shortfall.map(String::from));
    notes.extend(viewer.display().coloring.shortfall());
    let warnings = viewer.content().scene().warnings.len() as u64;
    if warnings > 0 {
        notes.push(format!("{} (i)", counted(warnings, "warning")));
    }
    notes.extend(viewer.content().outliers());
    if viewer.is_ceiling_cut() {
        notes.push("ceiling cut".into());
    }
    if viewer.content().is_distorted() {
        notes.push("stretched".into());
    }
    if viewer.clock().is_paused() {
        notes.push("paused".into());
    }
    if status.is_streaming {
        notes.push("live".into());
    }
    let setup = viewer.setup();
    let style = viewer.display().style(viewer.content());
    notes.extend(
        [name, setup.mode().name(), style.name(), setup.projection().kind()].map(String::from),
    );
    if materials.at_rest != Material::Dots {
        notes.push(materials.at_rest.name().into());
    }
    notes.join("  ")
}

fn troubles(viewer: &Viewer, status: &Status, shows_the_scene: bool) -> Vec<String> {
    let parts = viewer.content().parts();
    let mut notes = Vec::new();
    if let Some(error) =
        status.failure.as_ref().or(status.stale.as_ref()).or(parts.failure.as_ref())
    {
        notes.push(error.summary());
    }
    if status.skipped > 0 {
        notes.push(format!("{} skipped", counted(status.skipped, "bad line")));
    }
    if parts.overflows {
        notes.push(OVERFLOW.into());
    }
    if !shows_the_scene {
        let is_empty = parts.bounds.is_empty();
        notes.push(
            if is_empty { "the scene is empty" } else { "nothing in view: 0 frames everything" }
                .into(),
        );
    }
    notes
}

/// `area` is one row.
pub fn draw(text: &str, glyphs: Glyphs, area: Rect, buffer: &mut Buffer) {
    let style = Style::new().add_modifier(Modifier::REVERSED);
    let width = usize::from(area.width);
    let hint = HINTS.into_iter().find(|hint| hint.len() <= width).unwrap_or_default();
    buffer.set_string(area.x, area.y, format!("{hint:>width$}"), style);
    buffer.set_stringn(
        area.x,
        area.y,
        format!(" {}", glyphs.spell(text)),
        width - hint.len(),
        style,
    );
}
