//! The stage, which turns a document and a view's state into all that is drawn: the filters in
//! their order, with their caches. The interactive view runs it on a worker. A printed frame and
//! the widget call it directly.

pub mod answers;
mod appearance;
mod coloring;
mod content;
mod derivation;
mod faults;
mod flatness;
mod historian;
mod history;
mod inside;
mod levels;
mod order;
mod other_step;
mod pipeline;
mod run;
mod section;
mod shared;
mod split;
mod statistics;
#[cfg(test)]
mod tests;
mod warp;
mod worker;

pub use appearance::{FRAMING_FOV, whole_view};
pub use content::Content;
pub use faults::Faults;
pub use historian::{Historian, HistoryOrder};
pub use history::{History, Question, Record};
pub use order::{ColorOrder, Document, Held, Inside, Order, Restretch, Subject};
pub use pipeline::{Derived, Stage};
pub use shared::Shared;
pub use statistics::{FieldSummary, Statistics};
pub use worker::Worker;
