//! The meaning of the names in a header.

use crate::space::AXIS_NAMES;

/// The most x's that are tried. Columns are matched with one another, so more would take too long.
const MOST_CANDIDATES: usize = 64;

const EASTINGS: &[&str] = &["easting", "eastings", "east", "rechtswert", "ostwert"];
const NORTHINGS: &[&str] = &["northing", "northings", "north", "hochwert", "nordwert"];
const LONGITUDES: &[&str] = &["longitude", "lon", "lng", "long", "lons", "longitud", "längengrad"];
const LATITUDES: &[&str] = &["latitude", "lat", "lats", "latitud", "breitengrad"];
const HEIGHTS: &[&str] = &["z", "elevation", "elev", "height", "altitude", "alt"];
/// Names that are heights only on a map. Beside x and y, `h` is as likely the size of a box.
#[rustfmt::skip]
const MAP_HEIGHTS: &[&str] = &[
    "ele", "hgt", "h", "rl", "msl", "amsl", "up", "u", "level", "höhe", "hoehe", "altura", "altitud",
    "cota", "topo", "topography", "bathymetry",
];
/// Other names for the sides of a long thing.
#[rustfmt::skip]
const LENGTHS: &[&str] = &[
    "length", "width", "along", "across", "station", "chainage", "offset", "forward", "left", "right",
    "up", "down", "depth", "east", "north", "easting", "northing",
];
const OTHER_HEIGHT_UNITS: [(&str, f64); 3] = [("km", 1000.0), ("ft", 0.3048), ("feet", 0.3048)];
const DEPTHS: &[&str] = &["depth", "dep", "down", "tiefe"];

#[rustfmt::skip]
const UNITS: &[&str] = &[
    "m", "mm", "cm", "km", "um", "µm", "nm", "ft", "feet", "metres", "meters", "deg", "degrees", "dd",
];
#[rustfmt::skip]
const POSITION_WORDS: &[&str] = &[
    "pos", "position", "positions", "point", "points", "pt", "coord", "coords", "coordinate",
    "coordinates", "loc", "location", "translation", "center", "centre", "centroid", "vertex", "xyz",
];
/// The letters that mark a position, as in `px`, a pose's `tx`, and LAMMPS's unwrapped and scaled
/// `xu` and `xs`.
const POSITION_LETTERS: &[&str] = &["p", "t", "c", "u", "s", "su"];
/// Words for the things other than a position that have an x, a y and a z.
#[rustfmt::skip]
const OTHER_WORDS: &[&str] = &[
    "std", "stdev", "stddev", "sd", "sig", "sigma", "err", "error", "rms", "var", "variance", "cov",
    "covariance", "accuracy", "precision", "uncertainty", "residual", "score", "vel", "velocity",
    "speed", "acc", "accel", "acceleration", "twist", "angular", "gyro", "mag", "force", "torque",
    "momentum", "normal", "normals", "norm", "dir", "direction", "orientation", "rot", "rotation",
    "quat", "quaternion", "angle", "scale", "size", "delta", "disp", "displacement", "grad", "geoid",
];
/// The letters for velocity, normal, force, quaternion, difference, and LAMMPS's image flags.
const OTHER_LETTERS: &[&str] = &["v", "n", "f", "q", "d", "i"];

/// Names of columns that only number the rows, and so are never a plot's axis.
const ROW_NUMBERS: &[&str] = &["id", "index", "row", "no", "nr"];
/// Names of columns that say which row this is, or when. They are an axis only for want of three
/// others.
#[rustfmt::skip]
const COUNTERS: &[&str] = &[
    "idx", "num", "number", "pid", "fid", "objectid", "unnamed", "seq", "step", "timestep", "frame",
    "iter", "iteration", "time", "timestamp", "stamp", "epoch",
];
/// Names of properties that are often listed before a position. They are an axis only for want of
/// three others.
const PROPERTIES: &[&str] =
    &["intensity", "mass", "charge", "energy", "weight", "label", "class", "cluster", "type"];
const WHOLE_NAME_COUNTERS: &[&str] = &["t", "i", "n", "point", "pt", "node", "atom"];

const CHANNELS: [&[&str]; 3] = [&["r", "red"], &["g", "green"], &["b", "blue"]];

/// A column's name, as words in lower case.
pub struct Name {
    words: Vec<String>,
    /// Whether the name's words were run together, as in `posX` or `x1`.
    is_compound: bool,
    /// Whether the rows hold words in this column.
    pub is_text: bool,
}

/// The coordinate systems, in order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum System {
    Cartesian,
    Map,
    Geographic,
}

/// The quantity that a name's x belongs to, going by the rest of the name. The variants run from
/// the surest position to the least sure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Unqualified,
    Position,
    Unknown,
    Other,
}

/// Columns that could be x, y and perhaps z.
pub struct Position {
    pub columns: Vec<usize>,
    pub system: System,
    pub quantity: Quantity,
    /// Whether the names only suggest their axes, as `px` or `N` does.
    pub is_implied: bool,
}

/// One way to read a column's name as an axis.
struct Reading {
    column: usize,
    axis: usize,
    system: System,
    /// The rest of the name, which the columns of one vector share.
    stem: Vec<String>,
    is_implied: bool,
}

impl Name {
    pub fn new(heading: &str) -> Self {
        let mut words = Vec::new();
        let mut is_compound = false;
        for part in heading.split(|c: char| !c.is_alphanumeric()) {
            let before = words.len();
            split_compound(part, &mut words);
            is_compound |= words.len() > before + 1;
        }
        Self { words, is_compound, is_text: false }
    }

    fn has(&self, list: &[&str]) -> bool {
        self.words.iter().any(|word| list.contains(&word.as_str()))
    }

    fn is(&self, list: &[&str]) -> bool {
        matches!(&self.without(UNITS)[..], [word] if list.contains(&word.as_str()))
    }

    fn without(&self, list: &[&str]) -> Vec<String> {
        self.words.iter().filter(|word| !list.contains(&word.as_str())).cloned().collect()
    }

    /// Returns the words that name neither an axis nor a unit.
    fn stem(&self) -> Vec<String> {
        let lists = [&AXIS_NAMES[..], EASTINGS, NORTHINGS, LONGITUDES, LATITUDES, HEIGHTS, UNITS];
        let is_listed = |word: &String| lists.iter().any(|list| list.contains(&word.as_str()));
        self.words.iter().filter(|word| !is_listed(word)).cloned().collect()
    }

    pub fn is_row_number(&self) -> bool {
        self.words.is_empty() || self.is(ROW_NUMBERS)
    }

    /// Returns whether the column says which row this is, or when, or what, and so not where.
    pub fn is_label(&self) -> bool {
        let is_timed = self.words == ["t", "s"];
        self.is_row_number()
            || self.has(ROW_NUMBERS)
            || self.has(COUNTERS)
            || self.is(WHOLE_NAME_COUNTERS)
            || self.is(PROPERTIES)
            || is_timed
    }

    pub fn is_longitude(&self) -> bool {
        self.has(LONGITUDES)
    }

    pub fn is_latitude(&self) -> bool {
        self.has(LATITUDES)
    }

    pub fn is_depth(&self) -> bool {
        self.has(DEPTHS)
    }

    /// Returns whether the name says what the column holds, as `cost` does and `V1` or `a` does
    /// not.
    pub fn names_a_quantity(&self) -> bool {
        let is_numbered = self.words.last().is_some_and(|word| word.parse::<u32>().is_ok());
        let is_an_axis = self.has(&AXIS_NAMES)
            || self.has(HEIGHTS)
            || self.has(MAP_HEIGHTS)
            || self.has(LENGTHS);
        !is_numbered && !is_an_axis && self.words.iter().any(|word| word.chars().count() > 1)
    }

    /// Returns the length in metres of the unit of height in the name, if it has one other than the
    /// metre.
    pub fn metres_per_unit(&self) -> Option<f64> {
        let unit = OTHER_HEIGHT_UNITS.into_iter().find(|(word, _)| self.has(&[word]));
        unit.map(|(_, metres)| metres)
    }

    pub fn is_color(&self) -> bool {
        self.is(&["color", "colour"])
    }

    fn readings(&self, column: usize) -> Vec<Reading> {
        let mut readings = Vec::new();
        let mut add = |system: System, axis: usize, stem: Vec<String>, is_implied: bool| {
            // Words under `x_label` show that it is no axis. Under `x` they are an error.
            if !self.is_text || (stem.is_empty() && !is_implied) {
                readings.push(Reading { column, axis, system, stem, is_implied });
            }
        };
        for (axis, letter) in AXIS_NAMES.into_iter().enumerate() {
            if self.has(&[letter]) {
                add(System::Cartesian, axis, self.stem(), self.is_compound);
            } else if let Some(stem) = self.beside_letter(letter) {
                add(System::Cartesian, axis, stem, true);
            }
        }
        for (axis, (words, letter)) in [(EASTINGS, "e"), (NORTHINGS, "n")].into_iter().enumerate() {
            if self.has(words) {
                add(System::Map, axis, self.stem(), false);
            } else if self.is(&[letter]) {
                add(System::Map, axis, Vec::new(), true);
            }
        }
        for (axis, words) in [LONGITUDES, LATITUDES].into_iter().enumerate() {
            if self.has(words) {
                add(System::Geographic, axis, self.stem(), false);
            }
        }
        readings
    }

    /// Returns the stem of a name that runs an axis's letter into its first word, as `px` and
    /// `xpos` do.
    fn beside_letter(&self, letter: &str) -> Option<Vec<String>> {
        let mut stem = self.stem();
        let first = stem.first_mut()?;
        *first = first.strip_suffix(letter).or(first.strip_prefix(letter))?.to_string();
        Some(stem)
    }

    /// Returns the stem and the number of a name such as `Points:0` or `pos[1]`.
    fn component(&self) -> Option<(&[String], usize)> {
        let (last, stem) = self.words.split_last()?;
        let is_position = self.has(POSITION_WORDS) && quantity(stem) == Quantity::Position;
        Some((stem, last.parse().ok().filter(|_| is_position && !self.is_text)?))
    }
}

/// Adds the words of `posX` or `x1`.
fn split_compound(part: &str, words: &mut Vec<String>) {
    let mut word = String::new();
    let mut last: Option<char> = None;
    for (place, c) in part.char_indices() {
        // A word also begins after an acronym, as in `GPSLatitude`, though not in `IDs`.
        let lower_after =
            || part[place..].chars().skip(1).take_while(|c| c.is_lowercase()).take(2).count();
        let begins_word = last.is_some_and(|last| {
            (c.is_uppercase() && (last.is_lowercase() || lower_after() == 2))
                || last.is_numeric() != c.is_numeric()
        });
        if begins_word {
            words.push(std::mem::take(&mut word));
        }
        word.extend(c.to_lowercase());
        last = Some(c);
    }
    if !word.is_empty() {
        words.push(word);
    }
}

fn quantity(stem: &[String]) -> Quantity {
    let has = |list: &[&str]| stem.iter().any(|word| list.contains(&word.as_str()));
    if stem.is_empty() {
        Quantity::Unqualified
    } else if has(OTHER_WORDS) || (stem.len() == 1 && has(OTHER_LETTERS)) {
        Quantity::Other
    } else if has(POSITION_WORDS) || (stem.len() == 1 && has(POSITION_LETTERS)) {
        Quantity::Position
    } else {
        Quantity::Unknown
    }
}

impl Reading {
    fn quantity(&self) -> Quantity {
        match quantity(&self.stem) {
            // Whatever a longitude or an easting belongs to, it is a position.
            Quantity::Unknown if self.system != System::Cartesian => Quantity::Position,
            known => known,
        }
    }
}

impl Position {
    /// Returns a rank that is lower for a surer position. Names that are surely positions rank
    /// alike.
    pub fn rank(&self) -> Quantity {
        self.quantity.max(Quantity::Position)
    }

    pub fn is_flat(&self) -> bool {
        self.columns.len() < 3
    }
}

/// Returns every set of columns that could be the coordinates, the likeliest first.
pub fn positions(names: &[Name]) -> Vec<Position> {
    let readings: Vec<Reading> =
        names.iter().enumerate().flat_map(|(column, name)| name.readings(column)).collect();
    let mut firsts: Vec<&Reading> = readings.iter().filter(|reading| reading.axis == 0).collect();
    firsts.sort_by_key(|x| x.quantity());
    firsts.truncate(MOST_CANDIDATES);
    let mut positions: Vec<Position> =
        firsts.iter().filter_map(|x| position(x, &firsts, &readings, names)).collect();
    positions.extend(numbered_position(names));
    positions.sort_by_key(|position| {
        (position.rank(), position.is_flat(), position.system, position.quantity)
    });
    positions
}

/// Returns the position that `x` makes with its y and its z. `firsts` are all the x's.
fn position(
    x: &Reading,
    firsts: &[&Reading],
    readings: &[Reading],
    names: &[Name],
) -> Option<Position> {
    let partner = |axis: usize, system: System, taken: &[usize]| {
        let candidates = readings.iter().filter(|other| {
            other.axis == axis && other.system == system && !taken.contains(&other.column)
        });
        // Failing one with the same stem, a name will do that is part of no other vector.
        let is_unattached = |other: &&Reading| {
            let has_own_x = firsts.iter().any(|x| x.system == system && x.stem == other.stem);
            !other.is_implied && other.quantity() != Quantity::Other && !has_own_x
        };
        let same_stem = candidates.clone().find(|other| other.stem == x.stem);
        same_stem.or_else(|| candidates.filter(is_unattached).min_by_key(|other| other.quantity()))
    };
    let y = partner(1, x.system, &[x.column]).filter(|y| !x.is_implied || y.stem == x.stem)?;
    let mut columns = vec![x.column, y.column];
    let lettered = partner(2, System::Cartesian, &columns).filter(|z| {
        x.system == System::Cartesian || z.quantity() == Quantity::Unqualified || z.stem == x.stem
    });
    let z = lettered.map(|z| z.column).or_else(|| height(x, names, &columns));
    columns.extend(z);
    let position =
        Position { columns, system: x.system, quantity: x.quantity(), is_implied: x.is_implied };
    // `max` and `may` are not an x and a y, nor are `e` and `n` on their own.
    let is_chance = x.is_implied && position.is_flat() && x.quantity() != Quantity::Position;
    (!is_chance).then_some(position)
}

/// Returns the column that is named as a height, and best of all as the height of the same thing as
/// `x`.
fn height(x: &Reading, names: &[Name], taken: &[usize]) -> Option<usize> {
    let mut words = HEIGHTS[1..].to_vec();
    if x.system != System::Cartesian {
        words.extend([MAP_HEIGHTS, DEPTHS].concat());
    }
    let rank = |column: usize| {
        let name = &names[column];
        let order = words.iter().position(|word| name.has(&[word]))?;
        let mut stem = name.stem();
        stem.retain(|word| word != words[order]);
        let quantity = quantity(&stem);
        // `noise_level` and `speed (km/h)` are not heights, though `level` and `h` are.
        let is_vague = MAP_HEIGHTS.contains(&words[order]) && !stem.is_empty() && stem != x.stem;
        let is_usable = !name.is_text && !is_vague && quantity != Quantity::Other;
        is_usable.then_some((stem != x.stem, quantity, order))
    };
    let free = (0..names.len()).filter(|column| !taken.contains(column));
    let (_, column) = free.filter_map(|column| Some((rank(column)?, column))).min()?;
    Some(column)
}

/// Returns the three components of a position that are numbered from 0 or from 1.
fn numbered_position(names: &[Name]) -> Option<Position> {
    let (stem, _) = names.iter().find_map(Name::component)?;
    let column =
        |number: usize| names.iter().position(|name| name.component() == Some((stem, number)));
    let first = if column(0).is_some() { 0 } else { 1 };
    let columns = (first..first + 3).map(column).collect::<Option<_>>()?;
    Some(Position {
        columns,
        system: System::Cartesian,
        quantity: Quantity::Position,
        is_implied: true,
    })
}

/// Returns the columns of red, green and blue.
pub fn channels(names: &[Name]) -> Option<[usize; 3]> {
    let find = |words: &[&str]| {
        let exact = names.iter().position(|name| name.is(words));
        exact.or_else(|| names.iter().position(|name| name.has(words) && !name.is_compound))
    };
    let [red, green, blue] = CHANNELS.map(find);
    let [red, green, blue] = [red?, green?, blue?];
    (red != green && green != blue && blue != red).then_some([red, green, blue])
}
