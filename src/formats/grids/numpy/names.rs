//! What the name of an array, or of a record's field, says that it holds.

use std::cmp::Reverse;

#[rustfmt::skip]
const POSITION_WORDS: &[&str] = &[
    "vertices", "verts", "points", "xyz", "positions", "position", "pos", "coords", "coordinates",
    "pts", "nodes", "pointcloud", "cloud", "pc", "pcd", "vertex", "point", "coord", "coordinate",
    "location", "locations", "loc", "means", "xy",
];
/// The letters that physics has for a position. They say less than a word does.
const POSITION_LETTERS: &[&str] = &["x", "r", "p", "q"];
#[rustfmt::skip]
const OTHER_VECTOR_WORDS: &[&str] = &[
    "velocity", "velocities", "vel", "v", "u", "normal", "normals", "n", "vn", "vt", "uv", "force",
    "forces", "f", "acceleration", "accelerations", "acc", "momentum", "momenta", "displacement",
    "displacements", "direction", "directions", "flow", "gradient", "error", "scale", "scales",
    "color", "colors", "colour", "colours", "rgb", "rgba",
];

/// The strength of a name's claim to hold the positions, from the weakest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    OtherVector,
    None,
    Letter,
    /// A word of the name says so, as in `atom_pos`.
    Word,
    /// The whole name says so. Of two such names, the more usual wins.
    Name(Reverse<usize>),
}

impl Claim {
    pub const STRONGEST: Self = Self::Name(Reverse(0));

    pub fn of(name: &str) -> Self {
        let name = name.to_ascii_lowercase();
        let words = || name.split(|character: char| !character.is_ascii_alphabetic());
        let has_word_of = |list: &[&str]| words().any(|word| list.contains(&word));
        if let Some(place) = POSITION_WORDS.iter().position(|word| *word == name) {
            Self::Name(Reverse(place))
        } else if words()
            .rfind(|it| !it.is_empty())
            .is_some_and(|it| OTHER_VECTOR_WORDS.contains(&it))
        {
            Self::OtherVector
        } else if has_word_of(POSITION_WORDS) {
            Self::Word
        } else if has_word_of(OTHER_VECTOR_WORDS) {
            Self::OtherVector
        } else if POSITION_LETTERS.contains(&name.as_str()) {
            Self::Letter
        } else {
            Self::None
        }
    }
}
