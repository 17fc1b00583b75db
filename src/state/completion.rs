//! The completions that Tab offers at the end of a line at the prompt.

use super::change::quote;
use super::command::{self, FILE, HELP, command_names, verb_named};
use super::names::Names;
use super::syntax::{AUTO, OFF, ValueKind};
use super::table::setting_named;
use crate::scene::{FieldInfo, Selection, VectorField, spell_field};
use indexmap::IndexSet;
use std::sync::Arc;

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
        let command = command::split_line(name).0;
        let is_an_expression = setting_named(command)
            .is_some_and(|it| matches!(it.kind, ValueKind::Expression | ValueKind::Definition));
        let word = if is_an_expression { last_term(value) } else { value.trim_start() };
        let choices = starting_with(word, values(command, word, names));
        Self { start: line.len() - word.len(), choices, is_of_a_command: false }
    }
}

fn is_in_a_term(character: char) -> bool {
    character.is_alphanumeric() || "_@:".contains(character)
}

/// Returns the name that an expression ends in.
fn last_term(expression: &str) -> &str {
    let is_in_quotes = expression.matches('"').count() % 2 == 1;
    let start = expression.rfind('"').filter(|_| is_in_quotes);
    &expression[start.unwrap_or(expression.trim_end_matches(is_in_a_term).len())..]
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
    let all = &names.all_fields();
    let vectors = || VectorField::all(all).into_iter().map(|vector| vector.spelled(all));
    let mut values: Vec<String> = match setting.kind {
        ValueKind::Field => fields(word, all).iter().map(|name| quote(name)).collect(),
        ValueKind::Vector | ValueKind::Displacement => vectors().map(|name| quote(&name)).collect(),
        ValueKind::Levels => {
            fields(word, all).into_iter().map(|name| name + "=").chain([AUTO.into()]).collect()
        }
        ValueKind::Expression | ValueKind::Definition => {
            let classes = all.iter().flat_map(|info| info.named_classes()).map(|(name, _)| name);
            let as_a_term = |name: String| match name.chars().all(is_in_a_term) {
                true => name,
                false => serde_json::Value::from(name).to_string(),
            };
            fields(word, all)
                .into_iter()
                .chain(classes.filter(|_| !word.is_empty()))
                .map(as_a_term)
                .collect()
        }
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
fn fields(word: &str, all: &[Arc<FieldInfo>]) -> Vec<String> {
    let mut selections = Vec::new();
    for info in all {
        selections.push(Selection::whole(info));
        if info.components > 1 && word.contains(':') {
            selections.extend(Selection::components(info).take(MOST_CHOICES));
        }
    }
    selections.iter().map(|selection| spell_field(selection, all)).collect()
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
