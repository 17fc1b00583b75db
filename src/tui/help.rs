//! The pages of help: the keys that matter for what is open, then every key, and then the commands.

use crate::camera::Mode;
use crate::scene::VectorField;
use crate::state::{BINDINGS, SETTINGS, VERBS};
use crate::viewer::Viewer;
use crate::viewer::reports::Fact;

/// The first page has this many keys.
const FIRST_PAGE_KEYS: usize = 12;

pub fn pages(viewer: &Viewer) -> [Vec<Fact>; 3] {
    let keys = BINDINGS.iter().map(|binding| (binding.label, binding.meaning.into()));
    [main_keys(viewer), keys.collect(), commands()]
}

fn main_keys(viewer: &Viewer) -> Vec<Fact> {
    let content = viewer.content();
    let file = content.file();
    let parts = file.parts();
    let flies = viewer.setup().mode() == Mode::Fly;
    let has_fields = !content.field_infos().is_empty();
    let has_solids = has_fields && parts.has_solids();
    let has_vectors = !VectorField::all(content.field_infos()).is_empty();
    let has_steps = viewer.steps() > 1;
    let has_objects = parts.objects.len() > 1 + usize::from(content.is_one_input());
    let is_a_mesh =
        content.has_faces() && !content.hints().is_arranged && parts.datasets.is_empty();
    // The most useful keys come first. Each is listed with whether it matters here.
    let candidates = [
        (true, "arrows", if flies { "Look around" } else { "Turn" }),
        (flies, "w s a d", "Fly; r f: up, down"),
        (true, "+ - 0", "Zoom; frame the scene"),
        (has_steps, ". ,", "Next, previous step"),
        (content.is_animated() && !has_steps, "Space", "Pause"),
        (has_fields, "n", "Next field"),
        (has_fields, "click P", "Probe; profile of two"),
        (has_fields && has_steps, "M H", "Extremes; history"),
        (has_fields && !has_steps, "M", "Mark the extremes"),
        (viewer.is_opened_inside(), "I", "Show the skin"),
        (has_solids && !viewer.is_opened_inside(), "I ( )", "Isosurface; slide it"),
        (has_fields && !has_solids && file.has_faces(), "I ( )", "Contour lines; slide them"),
        (has_vectors, "V X", "Arrows, streamlines; warp"),
        (has_fields && !file.has_faces(), "&", "Keep the points where ..."),
        (file.has_faces(), "/ { }", "Cut it open; slide the cut"),
        (has_steps, "Space", "Play the steps"),
        (has_objects, "O", "Find and hide objects"),
        (is_a_mesh, "!", "Mark holes and faults"),
        (!has_fields, "click", "Position and distance"),
        (true, "i", "Facts"),
        (content.has_faces(), "m", "Next style"),
        (true, "1 to 7", "Standard views"),
        (true, "t", "Save a picture"),
        (true, "c", "Next colouring"),
        (true, "u", "Undo a movement"),
        (true, "x", "Axes and grid"),
        (true, "p", "Next projection"),
    ];
    let closing = [(":", "Change any setting"), ("Esc", "Close a panel, or quit")];
    let useful = candidates.into_iter().filter(|(matters, ..)| *matters);
    let chosen = useful.take(FIRST_PAGE_KEYS - closing.len()).map(|(_, keys, text)| (keys, text));
    chosen.chain(closing).map(|(keys, text)| (keys, text.into())).collect()
}

fn commands() -> Vec<Fact> {
    let names: Vec<&str> = SETTINGS.iter().map(|setting| setting.name).collect();
    let mut entries: Vec<Fact> = vec![
        (":NAME VALUE", "Change a setting, as its option would; off clears it".into()),
        (":NAME", "Show its value, or turn a flag on".into()),
        ("Tab, Up, Down", "Complete a word; recall an earlier line".into()),
    ];
    let verb = |verb: &crate::state::Verb| {
        let usage = format!(":{} {}", verb.name, verb.argument);
        format!("{}: {}", usage.trim_end(), verb.help)
    };
    let headings = ["commands"].into_iter().chain(std::iter::repeat(""));
    entries.extend(headings.zip(VERBS.iter().map(verb)));
    entries.push(("settings", names.join(" ")));
    entries
}
