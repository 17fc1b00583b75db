//! Finding columns by what a header calls them.

pub type Wanted = [&'static [&'static str]; 3];

pub const AXES: Wanted = [
    &["x", "easting", "east"],
    &["y", "northing", "north"],
    &["z", "elevation", "elev", "height", "altitude", "alt"],
];
pub const CHANNELS: Wanted = [&["r", "red"], &["g", "green"], &["b", "blue"]];
/// Columns that number the rows.
pub const COUNTERS: [&str; 6] = ["", "id", "index", "row", "no", "nr"];

fn has_word(name: &str, word: &str) -> bool {
    name.split(|c: char| !c.is_alphanumeric()).any(|part| part == word)
}

/// Lower is surer: the whole name, then a word of a name for a position, then a word of any name.
pub fn match_rank(name: &str, word: &str) -> Option<u8> {
    let is_position = ["pos", "point", "coord", "loc"].iter().any(|stem| name.contains(stem));
    has_word(name, word).then(|| if name == word { 0 } else { 2 - u8::from(is_position) })
}

/// The columns for as many of `wanted` as are there, in order.
pub fn find_all(names: &[String], wanted: &Wanted) -> Vec<usize> {
    let mut found: Vec<usize> = Vec::new();
    for choices in wanted {
        let free = || (0..names.len()).filter(|column| !found.contains(column));
        let surest = |word: &&str| {
            free().filter_map(|column| Some((match_rank(&names[column], word)?, column))).min()
        };
        let Some((_, column)) = choices.iter().find_map(surest) else { break };
        found.push(column);
    }
    found
}
