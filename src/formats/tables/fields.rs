//! The choice of a table's other columns to keep as fields.

use super::cells::{is_missing, is_text};
use super::colors::Coloring;
use super::sample::Sample;
use crate::limits::FIELDS;
use crate::scene::{Field, FieldInfo, Labels, Location, Meaning};
use std::collections::HashSet;

/// The most distinct words in a column of classes. Each must also appear twice or more on average.
const MOST_SAMPLED_LABELS: usize = 64;

#[derive(Default)]
pub struct FieldColumns {
    pub columns: Vec<Field>,
    /// The place in `columns` of each column of the table, if it is kept.
    pub places: Vec<Option<usize>>,
}

impl FieldColumns {
    pub fn of(sample: &Sample, axes: &[usize], coloring: Coloring) -> Self {
        let colors: &[usize] = match &coloring {
            Coloring::None => &[],
            Coloring::Channels(columns) => columns,
            Coloring::Css(column) => std::slice::from_ref(column),
        };
        let mut kept = Self::default();
        for column in 0..sample.width {
            let is_free = !axes.contains(&column) && !colors.contains(&column);
            let info = (is_free && kept.columns.len() < FIELDS).then(|| kept.info(sample, column));
            let field = info.flatten().map(|info| Field::new(info, Vec::<f64>::new()));
            kept.places.push(field.is_some().then_some(kept.columns.len()));
            kept.columns.extend(field);
        }
        kept
    }

    /// Returns the words of a column of classes.
    pub fn labels(&self, place: usize) -> Option<&Labels> {
        match &self.columns[place].info.meaning {
            Meaning::Labels(labels) => Some(labels),
            _ => None,
        }
    }

    /// Describes a column as a field. Returns `None` for a column of names or of notes, and for one
    /// that is not there.
    fn info(&self, sample: &Sample, column: usize) -> Option<FieldInfo> {
        let is_taken = |name: &str| self.columns.iter().any(|other| *other.info.name == *name);
        let stated = sample.headings.get(column).filter(|_| sample.is_named);
        let stated = stated.filter(|name| !name.is_empty() && !is_taken(name));
        let name = stated.cloned().unwrap_or_else(|| format!("column{}", column + 1));
        let info = FieldInfo::new(name.as_bytes(), Location::Points);

        let words: Vec<&[u8]> = sample.cells(column).filter(|cell| is_text(cell)).collect();
        if words.len() <= sample.values(column).len() {
            let is_marked = sample.cells(column).any(|cell| !cell.is_empty());
            return (stated.is_some() || is_marked).then_some(info);
        }
        let distinct = words.iter().collect::<HashSet<_>>().len();
        let repeats = distinct <= MOST_SAMPLED_LABELS && 2 * distinct <= words.len();
        let is_of_classes = repeats || matches!(info.meaning, Meaning::Classes);
        is_of_classes.then(|| FieldInfo { meaning: Meaning::Labels(Labels::default()), ..info })
    }
}

/// Returns the number that stands for a cell of a column of words.
pub fn label_number(labels: &Labels, cell: &[u8]) -> f64 {
    if is_missing(cell) { f64::NAN } else { labels.number_of(cell) }
}
