//! The metadata of a field, which every piece of the field shares.

use super::tensor;
use crate::text::{excerpt, named};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

/// The greatest length of a field's name, in characters.
const LONGEST_NAME: usize = 120;
/// The greatest length of a label, in characters.
const LONGEST_LABEL: usize = 40;
/// The most labels that a column may have. With more it is not of classes after all, and the rest
/// are missing.
const MOST_LABELS: usize = 1024;
/// A label's number is a hash of this many bits, which an `f64` holds exactly.
const LABEL_BITS: u32 = 48;

/// The words in a name that make whole numbers classes.
#[rustfmt::skip]
const CLASS_WORDS: [&str; 24] = [
    "class", "classes", "classification", "label", "labels", "category", "type", "kind", "segment",
    "segmentation", "semantic", "instance", "cluster", "material", "mat", "region", "zone", "group",
    "part", "block", "physical", "tag", "tags", "marker",
];
/// The classes of LAS 1.4. Classes 8 and 12, which it reserves, have the names of LAS 1.2.
#[rustfmt::skip]
const LAS_CLASSES: [&str; 23] = [
    "never classified", "unclassified", "ground", "low vegetation", "medium vegetation", "high vegetation",
    "building", "low noise", "model key point", "water", "rail", "road surface", "overlap", "wire guard",
    "wire conductor", "transmission tower", "wire connector", "bridge deck", "high noise", "overhead structure",
    "ignored ground", "snow", "temporal exclusion",
];
const ID_WORDS: [&str; 8] =
    ["id", "ids", "index", "indices", "num", "physical", "geometrical", "tags"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    Points,
    Cells,
}
named!(Location { "points" => Points, "cells" => Cells });

/// A field's claim to be shown when none is asked for, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prominence {
    OnRequest,
    /// A result of a simulation.
    Result,
    /// The field that its file says to show.
    Active,
    /// The distance that `--compare` adds, which is in no file.
    Distance,
}

/// The kind of thing that a field's numbers stand for.
#[derive(Debug)]
pub enum Meaning {
    Amounts,
    /// Classes, as long as the numbers are whole and few.
    Classes,
    LasClasses,
    Labels(Labels),
}

#[derive(Debug)]
pub struct FieldInfo {
    /// The field's name, which is printable text.
    pub name: Arc<str>,
    pub location: Location,
    /// The number of values in each row, which is at least 1.
    pub components: usize,
    pub prominence: Prominence,
    pub meaning: Meaning,
    /// Whether each row is only the number that is shown of the field, as on a cut. It is then
    /// that number whatever component is asked for.
    pub is_reduced: bool,
}

impl FieldInfo {
    /// Describes a field of one number a row, which has this name in a file.
    pub fn new(name: &[u8], location: Location) -> Self {
        let name: Arc<str> = excerpt(name, LONGEST_NAME).into();
        let is_of_classes = words(&name).iter().any(|word| CLASS_WORDS.contains(&word.as_str()));
        let meaning = if is_of_classes { Meaning::Classes } else { Meaning::Amounts };
        Self {
            name,
            location,
            components: 1,
            prominence: Prominence::OnRequest,
            meaning,
            is_reduced: false,
        }
    }

    /// Describes a field as a result of a simulation, unless its name says that it only numbers
    /// things.
    pub fn of_result(name: &[u8], location: Location, components: usize) -> Self {
        let info = Self::new(name, location);
        let is_id = info.name.starts_with("vtk")
            || words(&info.name).last().is_some_and(|word| ID_WORDS.contains(&word.as_str()));
        let prominence = if is_id { Prominence::OnRequest } else { Prominence::Result };
        Self { components, prominence, ..info }
    }

    /// Describes the quality of cells, which is worked out only if it is named.
    pub fn quality() -> Arc<Self> {
        static QUALITY: LazyLock<Arc<FieldInfo>> =
            LazyLock::new(|| FieldInfo::new(b"quality", Location::Cells).into());
        QUALITY.clone()
    }

    /// Returns whether the two describe one field, perhaps in different files.
    pub fn matches(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    /// Returns what tells this field from others. The name is not enough, since a file may have a
    /// field of its own that is called `distance`.
    pub fn identity(&self) -> (Location, bool, &str) {
        (self.location, self.is_distance(), &self.name)
    }

    pub fn is_a_tensor(&self) -> bool {
        tensor::component_names(self.components).is_some()
    }

    /// Describes the number that is shown of this field.
    pub fn reduced(&self) -> Self {
        let Self { location, prominence, .. } = *self;
        let name = self.name.clone();
        Self {
            name,
            location,
            components: 1,
            prominence,
            meaning: Meaning::Amounts,
            is_reduced: true,
        }
    }

    /// Returns the usual name of a class of LAS, if the field is of those.
    pub fn las_class_name(&self, value: f64) -> Option<&'static str> {
        let is_las = matches!(self.meaning, Meaning::LasClasses);
        LAS_CLASSES.get(value as usize).copied().filter(|_| is_las)
    }

    /// Returns the classes that have names, each with its number.
    pub fn named_classes(&self) -> Vec<(String, f64)> {
        match &self.meaning {
            Meaning::Labels(labels) => {
                let known = labels.known();
                known.iter().map(|(number, label)| (label.to_string(), *number as f64)).collect()
            }
            // A scan that was converted from LAS keeps its numbers under this name.
            _ if self.name.eq_ignore_ascii_case("classification") => {
                let names = LAS_CLASSES.iter().map(|name| name.replace(' ', "_"));
                names.zip((0..).map(f64::from)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Returns the number of the class that has this name. An underscore may stand for a blank.
    pub fn class_named(&self, name: &str) -> Option<f64> {
        let plain = |text: &str| text.replace('_', " ").to_lowercase();
        let mut classes = self.named_classes();
        classes.retain(|(own, _)| plain(own) == plain(name));
        let best = classes.iter().min_by_key(|(own, _)| (own != name, own));
        best.map(|(_, number)| *number)
    }

    pub fn is_distance(&self) -> bool {
        self.prominence == Prominence::Distance
    }
}

/// Splits a name into words in lower case. `GlobalNodeId` and `global_node_id` have the same three.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut is_after_lower_case = false;
    for character in name.chars() {
        if character.is_uppercase() && is_after_lower_case {
            spaced.push(' ');
        }
        is_after_lower_case = character.is_lowercase();
        spaced.push(if character.is_alphabetic() { character.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// The words in a column of text. Each stands in the field as a number that depends on the word
/// alone, so that several files agree. A stream adds to them while they are shown.
#[derive(Debug, Default)]
pub struct Labels(Mutex<FxHashMap<u64, Arc<str>>>);

impl Labels {
    /// Returns the number that stands for a label, or NaN if the label is new and there is no room
    /// for another.
    pub fn number_of(&self, label: &[u8]) -> f64 {
        let number = FxBuildHasher.hash_one(label) & ((1 << LABEL_BITS) - 1);
        let mut known = self.known();
        if known.len() >= MOST_LABELS && !known.contains_key(&number) {
            return f64::NAN;
        }
        known.entry(number).or_insert_with(|| excerpt(label, LONGEST_LABEL).into());
        number as f64
    }

    pub fn label_of(&self, number: f64) -> Option<Arc<str>> {
        self.known().get(&(number as u64)).cloned()
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<u64, Arc<str>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
