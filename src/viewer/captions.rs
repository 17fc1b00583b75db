//! The few words in the picture that say what has been derived.

use super::readings;
use crate::stage::{Derived, Inside};
use crate::state::{Warp, print_iso, print_numbers};
use crate::text::{abridged, printable};

const DIGITS: i32 = 3;
/// More levels than this are counted, and not listed.
const MOST_LISTED: usize = 5;

/// Returns them in the order in which they matter.
pub fn captions(derived: &Derived) -> Vec<String> {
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
