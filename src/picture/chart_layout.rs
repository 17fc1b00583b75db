//! Charts, side by side under the scene. They are laid out as text and lines, so that one layout
//! serves cells, pixels and strokes.
//!
//! ```text
//! title  the legend
//! 340 ┤        ╭── tag
//! 300 ┤────────╯
//!     └┬───────┬───────┬
//!      0       1       2  the name of the axis
//! ```

use super::chart_axis::Axis;
use super::{Alignment, Area, Chart, Curve, Picture, Plot, Text, standing_out};
use crate::scene::Rgb;
use crate::text::fitted;
use unicode_width::UnicodeWidthStr;

/// A plot has at least this many columns.
const NARROWEST_PLOT: usize = 8;
const AXIS_COLOR: Rgb = [140; 3];

pub fn add(picture: &mut Picture) {
    let charts = picture.look.charts;
    let [character_width, row_height] = picture.medium.lettering.character;
    let top = picture.scene_viewport().height;
    let rows = (picture.medium.viewport.height - top) / row_height;
    let columns = picture.medium.viewport.width / character_width / charts.len().max(1);
    for (place, chart) in charts.iter().enumerate().filter(|_| rows > 0) {
        let left = place * columns * character_width;
        Board { picture, corner: [left, top], columns, rows }.draw(chart);
    }
}

/// The room for one chart. Places on it are in columns and rows of text.
struct Board<'a, 'b> {
    picture: &'a mut Picture<'b>,
    corner: [usize; 2],
    columns: usize,
    rows: usize,
}

impl Board<'_, '_> {
    fn draw(&mut self, chart: &Chart) {
        self.heading(chart);
        let last_row = self.rows - 2;
        let values = chart.curves.iter().flat_map(|curve| curve.values.iter().copied());
        let Some(up) = Axis::of_values(values, chart.is_log, last_row - 1) else { return };
        let ticks = up.ticks_on_rows(last_row - 1);
        let left = 2 + ticks.iter().map(|(_, text)| text.len()).max().unwrap_or(0);
        let tags = chart.curves.iter().map(|curve| curve.tag.width());
        let right_margin = 2 + tags.chain([chart.across.width()]).max().unwrap_or(0);
        let right = self.columns.saturating_sub(right_margin);
        let Some(across) =
            Axis::of_places(&chart.places).filter(|_| right >= left + NARROWEST_PLOT)
        else {
            return;
        };
        // The ends of both axes are in the middle of a character, where their numbers are.
        let x = |place: f64| left as f64 + 0.25 + across.share(place) * (right - left) as f64;
        let y = |value: f64| last_row as f64 + 0.4 - up.share(value) * (last_row - 1) as f64;
        let [edge, floor] = [left as f64 - 0.4, last_row as f64 + 0.9];
        let corners = vec![[edge, 1.1], [edge, floor], [right as f64 + 0.25, floor]];
        self.line(corners, Some(AXIS_COLOR));
        for (value, text) in &ticks {
            self.line(vec![[edge - 0.5, y(*value)], [edge, y(*value)]], Some(AXIS_COLOR));
            self.text(left - 1 - text.len(), y(*value) as usize, text, None);
        }
        for (place, text) in across.spaced_ticks(right - left, chart.are_places_whole) {
            self.line(vec![[x(place), floor - 0.25], [x(place), floor]], Some(AXIS_COLOR));
            let start = (x(place) as usize).saturating_sub((text.len() - 1) / 2);
            self.text(start.min((right + 1).saturating_sub(text.len())), last_row + 1, &text, None);
        }
        self.text(right + 2, last_row + 1, &chart.across, None);
        for (place, color) in &chart.rules {
            for row in 1..=last_row {
                let dash = [0.3, 0.55].map(|down| [x(*place), row as f64 + down]);
                self.line(dash.into(), Some(*color));
            }
        }
        let mut ends = Vec::new();
        for curve in &chart.curves {
            let points = chart.places.iter().zip(&curve.values);
            let points = Vec::from_iter(points.map(|(place, value)| [x(*place), y(*value)]));
            let is_a_gap = |point: &[f64; 2]| !point.iter().all(|along| along.is_finite());
            for run in points.split(is_a_gap).filter(|run| !run.is_empty()) {
                self.line(run.into(), curve.color);
            }
            ends.extend(points.iter().rfind(|it| !is_a_gap(it)).map(|[_, row]| (*row, curve)));
        }
        self.tags(ends, right + 2, last_row);
    }

    /// Writes the title, the notes and the legend, less those that do not fit.
    fn heading(&mut self, chart: &Chart) {
        let entries = chart.curves.iter().map(|curve| (&curve.entry, curve.color));
        let title = fitted(&chart.title, self.columns.saturating_sub(2));
        self.text(1, 0, &title, None);
        let mut column = title.width() + 3;
        let mut end = self.columns;
        for (text, color) in &chart.notes {
            if column + text.width() < end {
                end -= text.width() + 1;
                self.text(end, 0, text, *color);
                end -= 1;
            }
        }
        for (text, color) in entries {
            if column + text.width() < end {
                self.text(column, 0, text, color);
                column += text.width() + 2;
            }
        }
    }

    /// Writes each curve's tag as near to the row of its end as the others allow, and in their order.
    fn tags(&mut self, mut ends: Vec<(f64, &Curve)>, column: usize, last_row: usize) {
        ends.truncate(last_row);
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut free = 1;
        for (place, (row, curve)) in ends.iter().enumerate() {
            let lowest = last_row + 1 + place - ends.len();
            let row = (*row as usize).clamp(free, lowest);
            self.text(column, row, &curve.tag, curve.color);
            free = row + 1;
        }
    }

    fn ink(&self, color: Option<Rgb>) -> Option<Rgb> {
        let look = &self.picture.look;
        color.filter(|_| !look.is_anaglyph).map(|color| standing_out(color, look.paper))
    }

    fn text(&mut self, column: usize, row: usize, text: &str, color: Option<Rgb>) {
        // Digits fill their columns, so numbers keep their places however they are aligned.
        let alignment = Alignment::Left;
        let lettering = self.picture.medium.lettering;
        let [character_width, height] = lettering.character;
        let text = lettering.spell(text).into_owned();
        let area = Area {
            left: self.corner[0] + column * character_width,
            top: self.corner[1] + row * height,
            width: lettering.width_of(&text),
            height,
        };
        if !text.is_empty() && column + text.width() <= self.columns {
            let color = self.ink(color);
            self.picture.texts.push(Text { area, text, color, is_of_the_legend: true, alignment });
        }
    }

    fn line(&mut self, points: Vec<[f64; 2]>, color: Option<Rgb>) {
        let character = self.picture.medium.lettering.character;
        let in_dots = |point: [f64; 2]| {
            [0, 1].map(|axis| {
                (self.corner[axis] as f64 + point[axis] * character[axis] as f64) as f32
            })
        };
        let mut points = Vec::from_iter(points.into_iter().map(in_dots));
        // A value between two gaps is a dot.
        if let [[x, y]] = points[..] {
            points.push([x + 0.1, y]);
        }
        let color = self.ink(color);
        self.picture.plots.push(Plot { points, color });
    }
}
