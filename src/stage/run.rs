//! One filling of an order, and what it has to say about the filters that did not go as asked.

use super::order::Order;
use crate::error::{Error, Result};
use crate::filter::{Job, Outcome, Stop};
use crate::state::Filters;

/// A setting that does not fit the data.
#[derive(Clone)]
pub struct Misfit {
    pub setting: &'static str,
    pub error: Error,
}

pub struct Run<'a> {
    pub order: &'a Order,
    pub job: &'a Job,
    /// The filters in force. Each choice that is left to the stage is written in as it is made.
    pub filters: Filters,
    pub failure: Option<Error>,
    pub misfits: Vec<Misfit>,
    /// A note for each filter that has left nothing.
    pub notes: Vec<String>,
}

impl Run<'_> {
    /// Returns a filter's result, or `None` if it has failed and is left out.
    pub fn attempt<T>(&mut self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        match outcome {
            Err(Stop::Failed(error)) => {
                self.failure.get_or_insert(error);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Returns what a setting names, or `None` if it does not fit.
    pub fn fit<T>(&mut self, setting: &'static str, found: Result<T>) -> Option<T> {
        found.map_err(|error| self.misfits.push(Misfit { setting, error })).ok()
    }
}
