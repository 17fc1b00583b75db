//! Inputs for the benchmarks, and a pty to run programs in.

// Each benchmark uses a different part of this.
#![allow(dead_code)]

pub mod figures;
pub mod inputs;
pub mod peer;
pub mod pty;
pub mod survey;

pub const WIREFLY: &str = env!("CARGO_BIN_EXE_wirefly");

/// Returns the arguments that are not cargo's flags.
pub fn arguments() -> impl Iterator<Item = String> {
    std::env::args().skip(1).filter(|argument| !argument.starts_with('-'))
}

pub fn argument() -> Option<String> {
    arguments().next()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
