//! The completions that Tab offers at the end of a line at the prompt.

use super::change::quote;
use super::command::{self, FILE, HELP, command_names, verb_named};
use super::names::Names;
use super::syntax::{OFF, ValueKind};
use super::table::setting_named;
use crate::scene::{Selection, spell_field};
use indexmap::IndexSet;

/// The most choices that are listed, and the most entries of a folder that are read.
const MOST_CHOICES: usize = 2000;

pub struct Completion {
    /// The byte of the line at which the word begins.
    pub start: usize,
    pub choices: Vec<String>,
    /// Whether the word is a command's name, which a value may follow.
    pub is_of_a_command: bool,
}

impl Completion {
    pub fn of(line: &str, names: Names) -> Self {
        let Some((name, value)) = line.trim_start().split_once(' ') else {
            let word = line.trim_start();
            let choices = starting_with(word, command_names().map(String::from));
            return Self { start: line.len() - word.len(), choices, is_of_a_command: true };
        };
        let word = value.trim_start();
        let choices = starting_with(word, values(command::split_line(name).0, word, names));
        Self { start: line.len() - word.len(), choices, is_of_a_command: false }
    }
}

/// Returns the choices that begin with `word`. Case is ignored only if no choice has the word as it
/// was typed.
fn starting_with(word: &str, all: impl IntoIterator<Item = String>) -> Vec<String> {
    let lowered = word.to_lowercase();
    let matching = all.into_iter().filter(|choice| choice.to_lowercase().starts_with(&lowered));
    let mut choices: IndexSet<String> = matching.collect();
    if choices.iter().any(|choice| choice.starts_with(word)) {
        choices.retain(|choice| choice.starts_with(word));
    }
    choices.into_iter().take(MOST_CHOICES).collect()
}

fn values(command: &str, word: &str, names: Names) -> Vec<String> {
    let Some(setting) = setting_named(command) else {
        return match verb_named(command) {
            Some(verb) if verb.name == HELP => command_names().map(String::from).collect(),
            Some(verb) if verb.argument == FILE => files(word),
            _ => Vec::new(),
        };
    };
    let mut values: Vec<String> = match setting.kind {
        ValueKind::Field => fields(word, names),
        ValueKind::Object => names.objects.iter().map(|object| quote(&object.name)).collect(),
        _ => setting.words.iter().map(|word| word.to_string()).collect(),
    };
    // `off` is offered only once it is begun, so that a lone field or object is completed at once.
    if !word.is_empty() && !values.iter().any(|value| value.starts_with(word)) {
        values.push(OFF.into());
    }
    values
}

/// Returns the names of the fields. Components are offered once the colon has been typed.
fn fields(word: &str, names: Names) -> Vec<String> {
    let mut selections = Vec::new();
    for info in names.fields {
        selections.push(Selection::whole(info));
        if info.components > 1 && word.contains(':') {
            selections.extend(Selection::components(info).take(MOST_CHOICES));
        }
    }
    selections.iter().map(|selection| quote(&spell_field(selection, names.fields))).collect()
}

/// Lists the folder that the word is in. Hidden files are offered once their dot has been typed.
fn files(word: &str) -> Vec<String> {
    let (folder, begun) = word.split_at(word.rfind('/').map_or(0, |slash| slash + 1));
    let entries = command::path(&format!("{folder}.")).read_dir().into_iter().flatten().flatten();
    let spelled = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_offered =
            !name.contains(char::is_control) && name.starts_with('.') == begun.starts_with('.');
        let ending = if entry.file_type().ok()?.is_dir() { "/" } else { "" };
        is_offered.then(|| format!("{folder}{name}{ending}"))
    };
    let is_begun = |path: &String| path.starts_with(word);
    let mut files: Vec<String> =
        entries.filter_map(spelled).filter(is_begun).take(MOST_CHOICES).collect();
    files.sort();
    files
}
