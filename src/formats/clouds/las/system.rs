//! The little of a coordinate system that bears on the picture: whether x and y are degrees, and the
//! unit of heights.

use crate::input::scalar::u16_at;
use crate::scene::{Axes, Units};

const FOOT: f64 = 0.3048;
const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The size of a GeoTIFF key, and of the keys' heading: an id, a location, a count and a value, of
/// 16 bits each.
const KEY_BYTES: usize = 8;
const KEY_VALUE_AT: usize = 6;
const MODEL_TYPE_KEY: u16 = 1024;
const GEOGRAPHIC_SYSTEM_KEY: u16 = 2048;
const PROJECTED_SYSTEM_KEY: u16 = 3072;
const VERTICAL_SYSTEM_KEY: u16 = 4096;
const VERTICAL_UNIT_KEY: u16 = 4099;
const GEOGRAPHIC_MODEL: u16 = 2;

/// EPSG's codes for units of length, with their metres.
const UNITS: [(u16, f64); 6] =
    [(9001, 1.0), (9002, FOOT), (9003, SURVEY_FOOT), (9036, 1e3), (1033, 1e-2), (1025, 1e-3)];
/// EPSG's codes for the systems of heights and depths that are in feet.
#[rustfmt::skip]
const SYSTEMS_IN_FEET: [(u16, f64); 14] = [
    (5614, FOOT), (5754, FOOT), (6130, FOOT), (6131, FOOT), (6132, FOOT), (8050, FOOT), (8051, FOOT), (8228, FOOT),
    (5702, SURVEY_FOOT), (6358, SURVEY_FOOT), (6359, SURVEY_FOOT), (6360, SURVEY_FOOT), (8052, SURVEY_FOOT), (8053, SURVEY_FOOT),
];

// These are keywords of both versions of WKT, and of Esri's.
const GEOGRAPHIC: [&str; 4] = ["GEOGCS[", "GEOGCRS[", "GEOGRAPHICCRS[", "CS[ELLIPSOIDAL"];
const PROJECTED: [&str; 3] = ["PROJCS[", "PROJCRS[", "PROJECTEDCRS["];
/// Each keyword after which heights are described, with the keyword of their unit.
#[rustfmt::skip]
const HEIGHTS: [(&str, &str); 6] = [
    ("VERT_CS[", "UNIT["), ("VERTCS[", "UNIT["), ("VERTCRS[", "UNIT["), ("VERTICALCRS[", "UNIT["),
    ("CS[ELLIPSOIDAL,3", "LENGTHUNIT["), ("GEOGCS[", "LINUNIT["),
];

#[derive(Clone, Copy, Default)]
pub struct System {
    /// Whether x and y are longitude and latitude, if that is stated.
    is_geographic: Option<bool>,
    metres_a_height: Option<f64>,
}

impl System {
    pub fn of_keys(directory: &[u8]) -> Self {
        let value = |id: u16| {
            let key = directory.chunks_exact(KEY_BYTES).skip(1).find(|key| u16_at(key, 0) == id);
            // A value of zero means that it is not defined.
            key.map(|key| u16_at(key, KEY_VALUE_AT)).filter(|value| *value != 0)
        };
        let metres = |id: u16, codes: &[(u16, f64)]| {
            codes.iter().find(|(code, _)| Some(*code) == value(id)).map(|(_, metres)| *metres)
        };
        let by_model = value(MODEL_TYPE_KEY).map(|model| model == GEOGRAPHIC_MODEL);
        let by_system = value(GEOGRAPHIC_SYSTEM_KEY).map(|_| value(PROJECTED_SYSTEM_KEY).is_none());
        Self {
            is_geographic: by_model.or(by_system),
            metres_a_height: metres(VERTICAL_UNIT_KEY, &UNITS)
                .or(metres(VERTICAL_SYSTEM_KEY, &SYSTEMS_IN_FEET)),
        }
    }

    pub fn of_wkt(text: &[u8]) -> Self {
        let unquoted = text.split(|byte| *byte == b'"').step_by(2).flatten();
        let marks = unquoted.filter(|byte| byte.is_ascii_graphic()).map(|byte| char::from(*byte));
        let text =
            marks.collect::<String>().to_ascii_uppercase().replace('(', "[").replace(')', "]");
        let has = |keywords: &[&str]| keywords.iter().any(|keyword| text.contains(keyword));
        // With its name gone, a unit reads `UNIT[,0.3048`.
        let metres = |(heights, unit): &(&str, &str)| {
            let (_, rest) = text.split_once(heights)?.1.split_once(unit)?;
            let metres: f64 = rest.split([',', ']']).nth(1)?.parse().ok()?;
            (metres.is_normal() && metres > 0.0).then_some(metres)
        };
        Self {
            // A projected system holds the geographic one that it is based on.
            is_geographic: (has(&GEOGRAPHIC) || has(&PROJECTED)).then(|| !has(&PROJECTED)),
            metres_a_height: HEIGHTS.iter().find_map(metres),
        }
    }

    /// Fills what this leaves unsaid from `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            is_geographic: self.is_geographic.or(other.is_geographic),
            metres_a_height: self.metres_a_height.or(other.metres_a_height),
        }
    }

    pub fn is_stated(&self) -> bool {
        self.is_geographic.is_some()
    }

    pub fn axes(&self) -> Axes {
        let units = if self.is_geographic == Some(true) { Units::Degrees } else { Units::Lengths };
        Axes { units, metres_a_height: self.metres_a_height, ..Axes::default() }
    }
}
