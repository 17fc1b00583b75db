//! CalculiX's results, and the input decks that it shares with Abaqus. No crate reads either.

mod deck;
mod elements;
pub mod frd;
pub mod inp;
mod sets;
