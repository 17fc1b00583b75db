//! The data of a chart, and the room that charts take under the scene.

use super::Medium;
use crate::scene::Rgb;
use std::ops::RangeInclusive;

/// Charts take about this share of the rows of text, and none if they cannot have the fewest.
const SHARE_OF_ROWS: f64 = 0.44;
const ROWS: RangeInclusive<usize> = 5..=16;

#[derive(Default)]
pub struct Chart {
    pub title: String,
    /// Words at the far end of the title's row, which matter more than the legend.
    pub notes: Vec<(String, Option<Rgb>)>,
    /// The name of the horizontal axis.
    pub across: String,
    /// The place of each value along that axis.
    pub places: Vec<f64>,
    pub are_places_whole: bool,
    pub curves: Vec<Curve>,
    /// Upright lines, at these places.
    pub rules: Vec<(f64, Rgb)>,
    pub is_log: bool,
}

pub struct Curve {
    /// The word at the curve's end, which tells it from the others where there is no colour.
    pub tag: String,
    /// The curve's entry in the legend.
    pub entry: String,
    pub color: Option<Rgb>,
    /// The values. One that is not finite leaves a gap.
    pub values: Vec<f64>,
}

impl Medium {
    /// Returns the medium less the room for charts.
    pub fn above_charts(mut self) -> Self {
        let row_height = self.lettering.character[1];
        let rows = ((self.viewport.height / row_height) as f64 * SHARE_OF_ROWS) as usize;
        if rows >= *ROWS.start() {
            self.viewport.height -= rows.min(*ROWS.end()) * row_height;
        }
        self
    }
}
