//! What the colours stand for, in the bottom right corner: the inputs, if there are several, and
//! then a bar with numbers or a list of classes.

use super::inputs::{self, Input};
use super::{Alignment, Area, ColorBy, Picture, Swatch, Text, class_name, color_bar, ticks};
use crate::render::{Paint, ValueScale};
use crate::scene::Quantity;
use crate::text::fitted;
use std::cmp::Reverse;
use unicode_width::UnicodeWidthStr;

/// The length of a bar with ticks under it, in characters.
const LONG_BAR: usize = 32;
/// The length of a bar that stands between its two end values, in characters.
const SHORT_BAR: usize = 12;
/// The fewest rows of text in a picture that has a legend. In a smaller one it would cover too
/// much.
const FEWEST_ROWS: usize = 4;
/// The fewest rows of text in a picture whose legend takes a second row for ticks.
const FEWEST_ROWS_FOR_TICKS: usize = 8;
/// A name is cut to no fewer characters for the sake of the ticks.
const SHORTEST_NAME: usize = 8;
const LONGEST_NAME: usize = 32;
const MOST_LISTED: usize = 16;
const GAP_LABEL: &str = " NaN ";

/// A stretch of one row.
enum Item {
    Text(String),
    /// A patch of colour, one character wide.
    Swatch(Paint),
}

type Row = Vec<Item>;

pub fn add(picture: &mut Picture) {
    let look = picture.look;
    let is_colorless = look.is_monochrome || look.is_anaglyph;
    let viewport = picture.scene_viewport();
    let lettering = picture.medium.lettering;
    let [character_width, row_height] = lettering.character;
    let columns = viewport.width / character_width;
    let rows = viewport.height / row_height;
    if rows < FEWEST_ROWS || picture.eyes.is_empty() {
        return;
    }
    let spell = |text: &str| fitted(&lettering.spell(text), LONGEST_NAME);
    let mut legend = Vec::new();
    let has_own_colors =
        !is_colorless && !matches!(look.color_by, ColorBy::Depth | ColorBy::Object);
    if let Some(parts) = look.of_several_inputs.filter(|_| has_own_colors) {
        legend = list_of_inputs(&inputs::shown(parts, look.scale), [columns, rows], spell);
    }
    if let Some(scale) = look.scale.filter(|scale| !is_colorless || scale.is_of_a_field()) {
        let name = spell(&scale.quantity.name());
        if look.margins.bottom > 0 {
            color_bar::add(picture, scale);
        } else if scale.classes().is_empty() {
            let wants_ticks = scale.is_of_a_field() && rows >= FEWEST_ROWS_FOR_TICKS;
            let with_ticks = wants_ticks.then(|| bar_with_ticks(scale, &name, columns)).flatten();
            legend.extend(
                with_ticks.unwrap_or_else(|| vec![bar_between_ends(scale, &name, columns)]),
            );
        } else {
            legend.extend(list_of_classes(scale, &name, [columns, rows], spell));
        }
    }
    place(legend, picture);
}

fn bar(scale: &ValueScale, width: usize) -> impl Iterator<Item = Item> {
    let last = (width - 1) as f64;
    (0..width).map(move |step| Item::Swatch(scale.paint(scale.value_at(step as f64 / last))))
}

fn bar_with_ticks(scale: &ValueScale, name: &str, columns: usize) -> Option<Vec<Row>> {
    // The row has a space on each side of the name, and one after the bar.
    let gap_width = if scale.has_gaps { 1 + GAP_LABEL.len() } else { 0 };
    let room = columns.checked_sub(3 + gap_width)?;
    let width = LONG_BAR.min(room.checked_sub(name.width().min(SHORTEST_NAME))?);
    // Each number is a text of its own, so that it keeps its place in a proportional font.
    let blank = |columns: usize| Item::Text(" ".repeat(columns));
    let mut numbers = Vec::new();
    let mut used = 0;
    for tick in ticks::along(scale, width).filter(|_| width >= SHORT_BAR)? {
        let start = 1 + tick.start;
        numbers.push(blank(start - used));
        used = start + tick.text.len();
        numbers.push(Item::Text(tick.text));
    }
    numbers.push(blank(1 + gap_width));
    let mut upper = vec![Item::Text(format!(" {} ", fitted(name, room - width)))];
    upper.extend(bar(scale, width));
    upper.push(Item::Text(" ".into()));
    if scale.has_gaps {
        upper.extend([Item::Swatch(Paint::MISSING), Item::Text(GAP_LABEL.into())]);
    }
    Some(vec![upper, numbers])
}

/// Returns a row with a short bar between its end values, or an empty row if that does not fit. The
/// name gives way first.
fn bar_between_ends(scale: &ValueScale, name: &str, columns: usize) -> Row {
    let [low, high] = ticks::ends(scale).map(|end| format!(" {end} "));
    let Some(room) = columns.checked_sub(low.len() + SHORT_BAR + high.len()) else {
        return Vec::new();
    };
    let mut row = Vec::new();
    if room > name.width().min(SHORTEST_NAME) {
        row.push(Item::Text(format!(" {}", fitted(name, room - 1))));
    }
    row.push(Item::Text(low));
    row.extend(bar(scale, SHORT_BAR));
    row.push(Item::Text(high));
    row
}

/// Returns a list of the first inputs, in at most a quarter of the height. It is empty unless their
/// colours tell some of them apart.
fn list_of_inputs(
    inputs: &[Input],
    [columns, rows]: [usize; 2],
    spell: impl Fn(&str) -> String,
) -> Vec<Row> {
    let room = (rows / 4).min(MOST_LISTED);
    let ranks = |input: &Input| input.paints.map(Paint::rank);
    if room < 2 || inputs.iter().all(|input| ranks(input) == ranks(&inputs[0])) {
        return Vec::new();
    }
    let listed = inputs.iter().take(if inputs.len() > room { room - 1 } else { room });
    let entries: Vec<_> = listed.map(|input| (input.paints, spell(input.name))).collect();
    list(None, &entries, inputs.len(), columns)
}

/// Returns a list of the commonest classes, in at most half the height.
fn list_of_classes(
    scale: &ValueScale,
    name: &str,
    [columns, rows]: [usize; 2],
    spell: impl Fn(&str) -> String,
) -> Vec<Row> {
    let Quantity::Stored(selection) = &scale.quantity else { return Vec::new() };
    let classes = scale.classes();
    let room = (rows / 2 - 1).min(MOST_LISTED);
    let mut listed: Vec<usize> = (0..classes.len()).collect();
    listed.sort_by_key(|place| Reverse(classes[*place].count));
    listed.truncate(if classes.len() > room { room - 1 } else { room });
    listed.sort_by_key(|place| (classes[*place].label.clone(), *place));
    let entry = |place: usize| {
        ([Paint::Class(place as u16); 2], spell(&class_name(&selection.info, &classes[place])))
    };
    list(Some(name), &Vec::from_iter(listed.into_iter().map(entry)), classes.len(), columns)
}

/// Returns a row for each entry, and one that counts the rest of the `total`.
fn list(
    title: Option<&str>,
    entries: &[([Paint; 2], String)],
    total: usize,
    columns: usize,
) -> Vec<Row> {
    /// The width of a space and two swatches.
    const INDENT: usize = 3;
    let ending = (total > entries.len()).then(|| format!("and {} more", total - entries.len()));
    let widths = entries.iter().map(|(_, name)| INDENT + name.width());
    let widest = widths.chain(title.into_iter().chain(ending.as_deref()).map(str::width)).max();
    let width = widest.unwrap_or(0).min(columns.saturating_sub(2));
    if width <= INDENT {
        return Vec::new();
    }
    let padded = |text: &str, width: usize| {
        let text = fitted(text, width);
        Item::Text(format!(" {text}{:1$} ", "", width - text.width()))
    };
    let mut list = Vec::from_iter(title.map(|title| vec![padded(title, width)]));
    for (paints, name) in entries {
        let [first, second] = paints.map(Item::Swatch);
        list.push(vec![Item::Text(" ".into()), first, second, padded(name, width - INDENT)]);
    }
    list.extend(ending.map(|ending| vec![padded(&ending, width)]));
    list
}

/// Adds the rows to the picture. Each row ends at the right edge, and the last is at the bottom.
fn place(rows: Vec<Row>, picture: &mut Picture) {
    let viewport = picture.scene_viewport();
    let lettering = picture.medium.lettering;
    let [character_width, height] = lettering.character;
    let width_of = |item: &Item| match item {
        Item::Text(text) => lettering.width_of(text),
        Item::Swatch(_) => character_width,
    };
    // A figure's legend keeps clear of the edges, and of the colour bar.
    let [right_margin, bottom_margin] = match lettering.is_of_a_figure() {
        true => [character_width / 2, height / 2 + picture.look.margins.bottom * height],
        false => [0, 0],
    };
    let Some(mut top) = viewport.height.checked_sub(rows.len() * height + bottom_margin) else {
        return;
    };
    for row in rows {
        let mut left =
            viewport.width.saturating_sub(row.iter().map(width_of).sum::<usize>() + right_margin);
        for item in row {
            let area = Area { left, top, width: width_of(&item), height };
            left = area.right();
            match item {
                _ if area.right() > viewport.width => {}
                Item::Text(text) => picture.texts.push(Text::plain(area, text, Alignment::Left)),
                Item::Swatch(paint) => {
                    let color = picture.eyes[0].palette.swatch(paint);
                    picture.swatches.push(Swatch { area, color, paint });
                }
            }
        }
        top += height;
    }
}
