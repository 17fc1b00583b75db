//! The status bar.

use super::link::CAREFUL_KBIT;
use super::status::{Page, Status};
use super::text_panel::wrapped;
use crate::cells::Glyphs;
use crate::scene::{OVERFLOW, Style as FaceStyle};
use crate::sink::Extent;
use crate::survey::differ_only_by_rounding;
use crate::text::{Named, abridged, counted, grouped, printable};
use crate::viewer::{Material, Viewer, reports, spelled_section};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

/// The hints, longest first. How to quit is the last thing to be squeezed out.
const HINTS: [&str; 2] = ["  ? help  Esc quit ", "? Esc"];

/// The space between two notes.
const GAP: &str = "  ";
/// A long message covers no more rows of the picture than this.
const MOST_ROWS_ABOVE: usize = 3;

/// How the input stands.
#[derive(Clone, Copy)]
pub struct FeedState<'a> {
    pub status: &'a Status,
    /// How far a load has got.
    pub progress: &'a str,
    /// What the stage or an export is busy with.
    pub work: Option<&'a str>,
    /// How many lines the producer has written to the log.
    pub said: u64,
    /// The last of those lines that is not blank, if the producer has failed.
    pub last_said: Option<&'a str>,
    pub is_frozen: bool,
    pub is_link_guessed: bool,
}

pub fn text_without_a_scene(message: Option<&str>, name: &str, feed: FeedState) -> String {
    let state = match &feed.status.stale {
        Some(error) => format!("{}{GAP}waiting for a save", printable(error.reason())),
        None => format!("loading {name}: {}", feed.work.unwrap_or(feed.progress)),
    };
    message
        .map(String::from)
        .into_iter()
        .chain([state])
        .chain(messages(feed))
        .collect::<Vec<_>>()
        .join(GAP)
}

fn messages(feed: FeedState) -> Option<String> {
    (feed.said > 0).then(|| format!("{} (L)", counted(feed.said, "message")))
}

/// Returns what there is to say about a view, the most pressing first.
pub fn text(viewer: &Viewer, name: &str, feed: FeedState, shows_the_scene: bool) -> String {
    let FeedState { status, .. } = feed;
    let mut notes = Vec::from_iter(
        status.page.as_ref().map(|page| about_step(page, viewer.state().step_number())),
    );
    notes.extend(feed.work.map(String::from));
    notes.extend(status.preview.map(|extent| match extent {
        Extent::Sample => format!("a sample, loading: {}", feed.progress),
        Extent::SoFar => format!("loading: {}", feed.progress),
    }));
    notes.extend(troubles(viewer, feed, shows_the_scene));
    let materials = viewer.materials();
    if let Some(message) = viewer.message() {
        notes.push(message.into());
        notes.extend(materials.shortfall.map(String::from));
        return notes.join(GAP);
    }
    // The cause of a failure may take rows of its own, so nothing else is added to it.
    if feed.last_said.is_some() {
        return notes.join(GAP);
    }
    if feed.is_frozen {
        notes.push("frozen: Space catches up".into());
    }
    notes.extend(viewer.about_the_sample());
    notes.extend(results(viewer));
    notes.extend(status.exit.filter(|exit| exit.is_success()).map(|exit| exit.to_string()));
    notes.extend(messages(feed));
    notes.extend(materials.shortfall.map(String::from));
    notes.extend(viewer.log_shortfall());
    let warnings = viewer.input_warnings().len() as u64;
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
    if status.is_streaming && !feed.is_frozen {
        notes.push("live".into());
    }
    // It is why tone gives way to dots while the view moves.
    if feed.is_link_guessed && materials.at_rest != Material::Dots {
        notes.push(format!("--bandwidth {CAREFUL_KBIT}"));
    }
    let setup = viewer.setup();
    notes.extend([name, setup.mode().name()].map(String::from));
    if viewer.style() != FaceStyle::Auto {
        notes.push(viewer.style().name().into());
    }
    notes.push(setup.projection().kind().into());
    if materials.at_rest != Material::Dots {
        notes.push(materials.at_rest.name().into());
    }
    notes.extend(size(viewer));
    notes.join(GAP)
}

fn size(viewer: &Viewer) -> Option<String> {
    const DIGITS: i32 = 3;
    let bounds = viewer.content().file().stated_parts().bounds;
    let sides = [0, 1, 2].map(|axis| bounds.size()[axis]);
    // An animation's box is loose, and changes with every frame.
    let is_known = !bounds.is_empty() && !viewer.content().is_animated();
    is_known.then(|| sides.map(|side| abridged(side, side, DIGITS)).join(" x "))
}

fn about_step(page: &Page, wanted: Option<usize>) -> String {
    let shown = format!("step {}/{} {}", page.place + 1, page.count, page.name);
    match wanted.filter(|wanted| *wanted != page.place + 1) {
        _ if page.is_passing => format!("{shown}{GAP}playing"),
        Some(wanted) => format!("{shown}{GAP}loading {wanted}"),
        None => shown,
    }
}

/// Returns what the user has asked to see, and what came of it.
fn results(viewer: &Viewer) -> Vec<String> {
    const DIGITS: i32 = 3;
    let content = viewer.content();
    let derived = viewer.derived();
    let mut notes =
        Vec::from_iter(derived.faults.as_ref().map(|faults| reports::verdict(&faults.check)));
    if viewer.is_opened_inside() {
        notes.push("inside: press I for the skin".into());
    }
    if let Some(section) = viewer.state().filters.section {
        notes.push(format!("section {}", spelled_section(section, content)));
        // The values of a plane that has since moved on would be wrong.
        let cut_open = derived.cut_open.as_ref().filter(|cut_open| cut_open.section == section);
        notes.extend(cut_open.and_then(|cut_open| cut_open.values).map(|[least, greatest]| {
            if least == greatest || differ_only_by_rounding(&[], [least, greatest]) {
                return format!("{} on it", abridged(least, least.abs(), 2 * DIGITS));
            }
            let spell = |end: f64| abridged(end, greatest - least, DIGITS);
            format!("{} to {} on it", spell(least), spell(greatest))
        }));
    }
    notes.extend(content.deviation().map(reports::about_deviation_briefly));
    let hidden = content.parts().hidden;
    if hidden > 0 {
        notes.push(format!("{} hidden (O)", grouped(hidden as u64)));
    }
    notes
}

fn troubles(viewer: &Viewer, feed: FeedState, shows_the_scene: bool) -> Vec<String> {
    let FeedState { status, .. } = feed;
    let parts = viewer.content().parts();
    if let Some(error) = status.broken_step() {
        return vec![error.summary()];
    }
    let mut notes = Vec::new();
    if let Some(error) =
        status.failure.as_ref().or(status.stale.as_ref()).or(viewer.derived().failure.as_ref())
    {
        notes.push(error.summary());
    } else if let Some(exit) = status.exit.filter(|exit| !exit.is_success()) {
        notes.push(format!("the producer {exit}"));
        notes.extend(feed.last_said.map(|cause| format!("{} (L)", cause.trim())));
    }
    if status.skipped > 0 {
        notes.push(format!("{} skipped (L)", counted(status.skipped, "bad line")));
    }
    if parts.overflows {
        notes.push(OVERFLOW.into());
    }
    if !shows_the_scene {
        let cause = match parts.bounds.is_empty() {
            true if parts.hidden > 0 => "everything is hidden",
            true => "the scene is empty",
            false => "nothing in view: 0 frames everything",
        };
        notes.push(cause.into());
    }
    notes
}

/// Like [`draw`], but what does not fit goes on the rows above, over the picture.
pub fn draw_whole(text: &str, glyphs: Glyphs, area: Rect, buffer: &mut Buffer) {
    let room = usize::from(area.width).saturating_sub(HINTS[0].len() + 1);
    if text.width() <= room || area.y == 0 {
        return draw(text, glyphs, area, buffer);
    }
    let width = usize::from(area.width).saturating_sub(2);
    let mut gaps = text.rmatch_indices(GAP).map(|(gap, _)| gap);
    let (on_the_bar, above) = match gaps.find(|gap| text[..*gap].width() <= room) {
        Some(gap) => (&text[..gap], text[gap..].trim_start()),
        // One long note runs down to the bar, which gets its end: that is where the advice is.
        None => {
            let mut breaks = text.match_indices("; ").chain(text.match_indices(' '));
            let start = breaks.find(|(at, between)| text[at + between.len()..].width() <= room);
            let (above, end) = text.split_at(start.map_or(0, |(at, between)| at + between.len()));
            (end, above.trim_end())
        }
    };
    draw(on_the_bar, glyphs, area, buffer);
    let mut rows = if above.is_empty() { Vec::new() } else { wrapped(above, width) };
    rows.truncate(MOST_ROWS_ABOVE.min(area.y.into()));
    let style = Style::reset().add_modifier(Modifier::REVERSED);
    for (row, y) in rows.iter().zip(area.y - rows.len() as u16..) {
        let row = format!(" {} ", glyphs.spell(row));
        let place = Rect { y, width: area.width.min(row.width() as u16), ..area };
        Clear.render(place, buffer);
        buffer.set_stringn(place.x, place.y, row, place.width.into(), style);
    }
}

/// Draws the bar in an area of one row.
pub fn draw(text: &str, glyphs: Glyphs, area: Rect, buffer: &mut Buffer) {
    let style = Style::new().add_modifier(Modifier::REVERSED);
    let width = usize::from(area.width);
    let hint = HINTS.into_iter().find(|hint| hint.len() <= width).unwrap_or_default();
    // A note that does not fit is left out whole, unless it is the only one.
    let ends = text.match_indices(GAP).map(|(gap, _)| gap).chain([text.len()]);
    let end = ends.take_while(|end| text[..*end].width() + hint.len() < width).last();
    let text = &text[..end.unwrap_or(text.len())];
    buffer.set_string(area.x, area.y, format!("{hint:>width$}"), style);
    buffer.set_stringn(
        area.x,
        area.y,
        format!(" {}", glyphs.spell(text)),
        width - hint.len(),
        style,
    );
}
