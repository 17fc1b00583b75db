//! The values that stand for an empty and a full channel in a scan.

use crate::formats::xml::Element;
use crate::scene::{Color, ColorRange};
use e57::{Record, RecordDataType, RecordName};

const CHANNELS: [(&str, RecordName); 3] = [
    ("Red", RecordName::ColorRed),
    ("Green", RecordName::ColorGreen),
    ("Blue", RecordName::ColorBlue),
];
/// Bounds that are this far apart are those of a type. Writers keep 8-bit colours in such types too.
const SPAN_OF_A_TYPE: f64 = u16::MAX as f64;

/// The least and the greatest value of each channel, if they are known.
#[derive(Clone, Copy, Default)]
pub struct ColorLimits([Option<[f64; 2]>; 3]);

impl ColorLimits {
    /// Returns the limits that each scan states. They are read from the XML because the `e57` crate
    /// drops the scale of a limit that is a scaled integer.
    pub fn of_each_scan(xml: &str) -> Vec<Self> {
        let root = Element::parse(xml).ok();
        let scans =
            root.iter().flat_map(|root| root.all("data3D")).flat_map(|it| it.all("vectorChild"));
        scans
            .map(|scan| scan.child("colorLimits").map_or_else(Self::default, Self::stated))
            .collect()
    }

    fn stated(limits: &Element) -> Self {
        Self(CHANNELS.map(|(channel, _)| {
            let limit = |end: &str| number(limits.child(&format!("color{channel}{end}"))?);
            Some([limit("Minimum")?, limit("Maximum")?])
                .filter(|[least, greatest]| least < greatest)
        }))
    }

    /// Fills in the limits that are not stated with the bounds of the channels' records.
    pub fn or_those_of(mut self, prototype: &[Record]) -> Self {
        for (limits, (_, name)) in self.0.iter_mut().zip(CHANNELS) {
            let record = prototype.iter().find(|record| record.name == name);
            *limits = limits.or_else(|| bounds(&record?.data_type));
        }
        self
    }

    #[inline]
    pub fn color(&self, channels: [f64; 3]) -> Option<Color> {
        let [Some(red), Some(green), Some(blue)] = self.0 else {
            return Color::in_open_range(channels, ColorRange::Fractions);
        };
        let share = |value: f64, [least, greatest]: [f64; 2]| (value - least) / (greatest - least);
        Color::scaled(
            [share(channels[0], red), share(channels[1], green), share(channels[2], blue)],
            1.0,
        )
    }
}

/// Returns the value of an integer, a scaled integer or a float. An empty element is zero.
fn number(element: &Element) -> Option<f64> {
    let raw: f64 = if element.text.is_empty() { 0.0 } else { element.text.trim().parse().ok()? };
    let scale = element.tag.parsed("scale").ok()?.unwrap_or(1.0);
    let offset = element.tag.parsed("offset").ok()?.unwrap_or(0.0);
    Some(raw * scale + offset)
}

fn bounds(data_type: &RecordDataType) -> Option<[f64; 2]> {
    let [least, greatest] = match *data_type {
        RecordDataType::Single { min, max } => [min?, max?].map(f64::from),
        RecordDataType::Double { min, max } => [min?, max?],
        RecordDataType::Integer { min, max } => [min as f64, max as f64],
        RecordDataType::ScaledInteger { min, max, scale, offset } => {
            [min, max].map(|raw| raw as f64 * scale + offset)
        }
    };
    (least < greatest && greatest - least < SPAN_OF_A_TYPE).then_some([least, greatest])
}
