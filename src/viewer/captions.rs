//! The few words in the picture that say what has been derived.

use super::readings;
use super::setup::{EyeView, PaneView, Setup};
use crate::camera::View;
use crate::picture::{Area, Heading};
use crate::stage::{Derived, Inside};
use crate::state::{Warp, print_iso, print_numbers};
use crate::text::{Named, abridged, printable};

const DIGITS: i32 = 3;
/// Directions that differ by less than this count as the same.
const SAME_DIRECTION: f64 = 1e-6;
/// More levels than this are counted, and not listed.
const MOST_LISTED: usize = 5;

/// Returns the words for each pane, or for the whole picture if it has none.
pub fn headings(setup: &Setup, all: &Derived, eyes: &[EyeView]) -> Vec<Heading> {
    let of_pane = |(place, eye): (usize, &EyeView)| {
        let PaneView { area, input, fixed } = eye.pane?;
        let input = all.inputs.get(input);
        let is_along = |view: &View| {
            (setup.orientation().forward(*view) - eye.pose.forward()).norm() < SAME_DIRECTION
        };
        let view = fixed.or_else(|| View::ALL.iter().map(|(_, view)| *view).find(is_along));
        let views = setup.panes().views;
        let view = (views > 1).then(|| view.map_or("turned", Named::name));
        let name =
            Vec::from_iter(input.map(|(name, _)| &name[..]).into_iter().chain(view)).join(": ");
        let captions =
            if place % views == 0 { captions(input.map_or(all, |(_, it)| it)) } else { Vec::new() };
        Some(Heading { area, name: Some(name), captions })
    };
    if setup.tiling().is_some() {
        return eyes.iter().enumerate().filter_map(of_pane).collect();
    }
    let row_height = setup.lettering.character[1];
    let padding = if setup.lettering.is_of_a_figure() { row_height / 2 } else { 0 };
    let top = setup.margins().top * row_height + padding;
    let area = Area {
        left: 0,
        top,
        width: setup.viewport.width,
        height: setup.viewport.height.saturating_sub(top),
    };
    let first = all.inputs.first().map_or(all, |(_, first)| first);
    let captions = pane_shortfall(setup, all).into_iter().chain(captions(first)).collect();
    vec![Heading { area, name: None, captions }]
}

/// Says why the panes that are asked for are not there.
pub fn pane_shortfall(setup: &Setup, all: &Derived) -> Option<String> {
    let count = setup.panes().count();
    let shown = all.inputs.first().map_or("the last", |(name, _)| name);
    (count > 1 && setup.tiling().is_none())
        .then(|| format!("too small for {count} panes; showing {shown}"))
}

/// Returns the captions in the order in which they matter.
fn captions(derived: &Derived) -> Vec<String> {
    let filters = &derived.filters;
    let applies = |setting: &str| derived.misfits.iter().all(|misfit| misfit.setting != setting);
    let mut captions =
        Vec::from_iter(derived.misfits.iter().map(|it| it.error.reason().to_string()));
    captions.extend_from_slice(&derived.notes);
    captions.extend_from_slice(&derived.answers.notes);
    if let Some(Warp { field, factor: Some(factor) }) =
        filters.warp.as_ref().filter(|_| applies("warp"))
    {
        captions.push(format!("warp {field} x{}", print_numbers(&[*factor])));
    }
    captions.extend(readings::captions(derived));
    let mut made = Vec::new();
    if let Some((iso, levels)) = filters.iso.as_ref().zip(derived.iso.as_ref()) {
        made.push(match iso.levels.len() {
            count if count > MOST_LISTED => {
                format!("iso {}, {count} levels", levels.quantity.name())
            }
            _ => format!("iso {}", print_iso(iso)),
        });
    }
    made.extend(filters.streamlines.iter().map(|name| format!("streamlines {name}")));
    if let Some((name, arrows)) = filters.arrows.as_ref().zip(derived.arrows.as_ref()) {
        let full = abridged(arrows.full_length, arrows.full_length, DIGITS);
        made.push(format!("arrows {name}, full at {full}"));
    }
    made.extend(derived.contours.iter().map(|it| format!("contours of {}", it.quantity.name())));
    made.extend(filters.condition.iter().map(|condition| format!("where {}", condition.text())));
    if matches!(derived.inside, Inside::Cut(_)) {
        made.push("cut open".into());
    }
    // A note already names the filter that it is about.
    if derived.notes.is_empty() && derived.misfits.is_empty() {
        captions.extend(made);
    }
    captions.iter().map(|caption| printable(caption)).collect()
}
