//! The files that `--watch` follows for `--exec`. Saving one runs the command again.

use super::options::Options;
use std::path::PathBuf;

const OPERATORS: [char; 7] = [';', '|', '&', '<', '>', '(', ')'];
/// The words that come just before the name of a file that a command writes.
const BEFORE_OUTPUTS: [&str; 3] = [">", "-o", "--output"];

/// Returns the files to watch for `--exec`: the FILE arguments, or else the files that the command
/// names. The list is empty without `--watch`.
pub fn dependencies(options: &Options) -> Vec<PathBuf> {
    match options.input.exec.as_deref().filter(|_| options.input.watch) {
        Some(command) if options.files.is_empty() => named_in(command),
        Some(_) => options.files.clone(),
        None => Vec::new(),
    }
}

/// Returns the input files that a command names. Watching a file that the command writes would run
/// it again for ever. So a file is left out if it looks like an output, or if it is named twice:
/// written, and then read.
fn named_in(command: &str) -> Vec<PathBuf> {
    let spaced = OPERATORS.iter().fold(command.to_string(), |text, operator| {
        text.replace(*operator, &format!(" {operator} "))
    });
    let words = shell_words::split(&spaced).unwrap_or_default();
    // A value may be joined to its option.
    let words: Vec<&str> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
    let is_an_input = |(place, word): &(usize, &&str)| {
        let is_written = words[..*place].last().is_some_and(|it| BEFORE_OUTPUTS.contains(it));
        !is_written && words.iter().filter(|other| other == word).count() == 1
    };
    let inputs = words.iter().enumerate().filter(is_an_input);
    inputs.map(|(_, word)| PathBuf::from(word)).filter(|path| path.is_file()).collect()
}
