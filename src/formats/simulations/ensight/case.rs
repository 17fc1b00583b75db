//! The `.case` file, which names the files of the geometry and the variables, and their times.

use crate::error::{Error, Result};
use crate::formats::steps::MOST_STEPS;
use crate::input::buffer::lines;
use crate::input::number::{count, not_a_number, numeral};
use crate::limits::FIELDS;
use crate::scene::Location;
use crate::text::{decode, quoted};
use std::collections::HashMap;

/// The places of the components of each kind of variable, in the order that they are kept in.
const KINDS: [(&str, &[usize]); 4] = [
    ("scalar", &[0]),
    ("vector", &[0, 1, 2]),
    ("tensor symm", &[0, 1, 2, 3, 5, 4]),
    ("tensor asym", &[0, 1, 2, 3, 4, 5, 6, 7, 8]),
];

#[derive(Default)]
pub struct Case {
    pub geometry: Option<Files>,
    /// The step of the geometry that has the elements, if the others have only coordinates.
    pub step_with_elements: Option<usize>,
    pub variables: Vec<Variable>,
    pub time_sets: HashMap<u64, TimeSet>,
    pub warnings: Vec<Error>,
}

/// A file for each time, or one file for them all.
pub struct Files {
    /// The name, in which stars stand for a number.
    name: String,
    time_set: Option<u64>,
}

pub struct Variable {
    pub name: String,
    pub location: Location,
    pub order: &'static [usize],
    pub files: Files,
}

#[derive(Default)]
pub struct TimeSet {
    pub times: Vec<f64>,
    numbers: Vec<f64>,
    start: f64,
    increment: f64,
}

/// Returns the line without its comment.
fn content(line: &[u8]) -> String {
    let line = decode(line);
    line.split('#').next().unwrap_or_default().trim().into()
}

pub fn is_head(head: &[u8]) -> bool {
    let mut lines = lines(head).map(content).filter(|line| !line.is_empty());
    lines.next().is_some_and(|line| line.eq_ignore_ascii_case("FORMAT"))
        && lines.next().is_some_and(|line| line.to_lowercase().contains("ensight"))
}

/// Splits a text at its blanks, except those between quotation marks.
fn words(text: &str) -> Vec<&str> {
    let parts = text.split('"').enumerate();
    let words_of = |(place, part)| match place % 2 {
        0 => str::split_whitespace(part).collect(),
        _ => vec![part],
    };
    parts.flat_map(words_of).collect()
}

fn numbers(text: &str) -> Result<Vec<f64>> {
    let number = |word: &str| {
        let number = numeral(word.as_bytes()).filter(|number| number.is_finite());
        number.ok_or_else(|| not_a_number(word.as_bytes()))
    };
    text.split_whitespace().map(number).collect()
}

impl Files {
    /// `sets` are the numbers of the time set and the file set, if the line has them.
    fn new(sets: &[&str], name: &str) -> Result<Self> {
        let time_set = sets.first().map(|word| count(word.as_bytes())).transpose()?;
        Ok(Self { name: name.into(), time_set })
    }
}

impl Case {
    pub fn parse(text: &[u8]) -> Result<Self> {
        let mut case = Self::default();
        let mut key = String::new();
        let mut set = 1;
        for (number, line) in (1..).zip(text.split(|byte| *byte == b'\n')) {
            let content = content(line);
            // A list of numbers may go on over the next lines.
            let value = match content.split_once(':') {
                Some((new, value)) => {
                    key = words(&new.to_lowercase()).join(" ");
                    value
                }
                None if content.starts_with(|first: char| first.is_alphabetic()) => {
                    key.clear();
                    continue;
                }
                None if content.is_empty() => continue,
                None => &content,
            };
            case.add(&key, value, &mut set).map_err(|error| error.on_line(number, line))?;
        }
        Ok(case)
    }

    fn add(&mut self, key: &str, value: &str, set: &mut u64) -> Result<()> {
        let words = words(value);
        let first =
            || numbers(value)?.first().copied().ok_or_else(|| Error::new("it needs a number"));
        let mut left_out = |what: &str| {
            self.warnings.push(Error::new(format!("{} is not read", quoted(what.as_bytes()))));
        };
        match key {
            "type" if !value.to_lowercase().split_whitespace().eq(["ensight", "gold"]) => {
                return Err(Error::new("of EnSight's formats, only Gold is read"));
            }
            "model" => {
                let option = words.iter().position(|word| *word == "change_coords_only");
                let (words, option) = words.split_at(option.unwrap_or(words.len()));
                let [sets @ .., name] = words else { return Err(Error::new("it names no file")) };
                self.geometry = Some(Files::new(sets, name)?);
                self.step_with_elements = match option {
                    [] => None,
                    [_] => Some(0),
                    [_, step, ..] => Some(count(step.as_bytes())? as usize),
                };
            }
            "time set" => *set = count(words.first().unwrap_or(&"").as_bytes())?,
            "filename start number" => self.time_sets.entry(*set).or_default().start = first()?,
            "filename increment" => self.time_sets.entry(*set).or_default().increment = first()?,
            "filename numbers" => {
                self.time_sets.entry(*set).or_default().numbers.extend(numbers(value)?)
            }
            "time values" => {
                let times = &mut self.time_sets.entry(*set).or_default().times;
                times.extend(numbers(value)?);
                times.truncate(MOST_STEPS as usize);
            }
            "filename index" | "time values file" | "filename numbers file" => {
                return Err(Error::new(format!("`{key}` is not read")));
            }
            "measured" | "rigid_body" => left_out(key),
            _ if key.starts_with("constant") => {}
            _ => {
                let Some((kind, place)) = key.split_once(" per ") else { return Ok(()) };
                let order = KINDS.iter().find(|(name, _)| *name == kind).map(|(_, order)| *order);
                let location = [("node", Location::Points), ("element", Location::Cells)]
                    .into_iter()
                    .find_map(|(name, location)| (name == place).then_some(location));
                let (Some(order), Some(location), ..FIELDS) =
                    (order, location, self.variables.len())
                else {
                    left_out(key);
                    return Ok(());
                };
                let [sets @ .., name, file] = &words[..] else {
                    return Err(Error::new("a variable needs a name and a file"));
                };
                let files = Files::new(sets, file)?;
                self.variables.push(Variable { name: (*name).into(), location, order, files });
            }
        }
        Ok(())
    }

    /// Returns the time set of some files. One with stars and no set has the first.
    pub fn time_set(&self, files: &Files) -> Option<&TimeSet> {
        let usual = self.time_sets.keys().min().filter(|_| files.name.contains('*'));
        self.time_sets.get(files.time_set.as_ref().or(usual)?)
    }

    /// Returns which of the files' own steps holds at a time.
    pub fn step_at(&self, files: &Files, time: f64) -> usize {
        let times = self.time_set(files).map_or(&[][..], |set| &set.times);
        times.iter().rposition(|own| *own <= time).unwrap_or(0)
    }

    /// Returns the name of the file that has a step, and the place of the step in that file.
    pub fn file_of(&self, files: &Files, step: usize) -> (String, usize) {
        let (Some(start), Some(set)) = (files.name.find('*'), self.time_set(files)) else {
            return (files.name.clone(), step);
        };
        let rest = files.name[start..].trim_start_matches('*');
        let width = files.name.len() - start - rest.len();
        let counted = set.start + set.increment * step as f64;
        let number = set.numbers.get(step).copied().unwrap_or(counted) as u64;
        (format!("{}{number:0width$}{rest}", &files.name[..start], width = width.min(20)), 0)
    }
}
