//! One turn of a car's lidar, as KITTI and nuScenes keep it: nothing but little-endian floats, a few
//! for each point.

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::Scalar;
use crate::scene::{Field, FieldInfo, Location, Numbers};
use crate::sink::{Sink, cut_short};
use crate::space::Vec3;

const FLOAT: Scalar = Scalar::F32;
/// The sizes that a real value has, in metres. No lidar sees beyond 100 km, and other bytes taken
/// as floats are mostly far outside this range.
const PLAUSIBLE_SIZES: std::ops::Range<f64> = 1e-12..1e5;
/// The greatest intensity in a frame that is told by its content. nuScenes's run to 255, and
/// KITTI's to 1.
const GREATEST_INTENSITY: f64 = 255.0;
/// The fewest points away from the origin that tell the format, where no name does.
const POINTS_TO_DETECT: usize = 8;
/// The number of points for each one that may be implausible. A name or `--format` vouches for the
/// file, so a few bad points do not refuse it.
const POINTS_PER_OUTLIER: usize = 10;

pub struct Layout {
    name: &'static str,
    /// The names of the values that follow x, y and z.
    fields: &'static [&'static str],
}

pub const KITTI: Layout = Layout { name: "KITTI", fields: &["intensity"] };
pub const NUSCENES: Layout = Layout { name: "nuScenes", fields: &["intensity", "ring"] };

impl Layout {
    /// Returns whether `head`, about two dozen points, begins such a frame. There is no header, so
    /// every value must be plausible.
    pub fn is_head(&self, head: &[u8]) -> bool {
        let fits = |point: &[u8]| {
            let mut others = floats(point).skip(3);
            is_plausible(point)
                && others
                    .next()
                    .is_some_and(|intensity| (0.0..=GREATEST_INTENSITY).contains(&intensity))
                && others.all(|ring| f64::from(ring as u8) == ring)
        };
        let points = head.chunks_exact(self.point_bytes());
        let placed = points.clone().filter(|point| floats(point).take(3).any(|value| value != 0.0));
        placed.count() >= POINTS_TO_DETECT && points.into_iter().all(fits)
    }

    pub fn read(&self, input: &mut Input, sink: &mut Sink) -> Result<()> {
        let length = self.point_bytes();
        let column = |name: &&str| {
            Field::new(FieldInfo::new(name.as_bytes(), Location::Points), FLOAT.no_values())
        };
        let columns: Vec<Field> = self.fields.iter().map(column).collect();
        let mut values = Vec::new();
        let mut points = 0;
        let mut implausible = 0;
        while let Some(point) = input.take(length)? {
            points += 1;
            // A beam that met nothing may be NaN.
            implausible += usize::from(!is_plausible(point) && !floats(point).any(f64::is_nan));
            values.clear();
            values.extend(floats(point).skip(3));
            sink.point_with(
                Vec3::from(FLOAT.three_at(point, 0)),
                None,
                Numbers { columns: &columns, values: &values },
            )?;
        }
        if implausible * POINTS_PER_OUTLIER > points {
            let floats = 3 + self.fields.len();
            let cause =
                format!("this is not a {} frame, of {floats} floats for each point", self.name);
            return Err(Error::new(cause).hint("if it is another format, name that with --format"));
        }
        if !input.buffered().is_empty() {
            let cause = format!(
                "cut short, or not a {} frame: its size is no multiple of {length} bytes",
                self.name
            );
            sink.warn(cut_short(cause));
        }
        Ok(())
    }

    fn point_bytes(&self) -> usize {
        (3 + self.fields.len()) * FLOAT.size()
    }
}

fn floats(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.chunks_exact(FLOAT.size()).map(|float| FLOAT.at(float, 0))
}

fn is_plausible(point: &[u8]) -> bool {
    let has_an_intensity = floats(point).nth(3).is_some_and(|intensity| intensity >= 0.0);
    has_an_intensity
        && floats(point).all(|value| value == 0.0 || PLAUSIBLE_SIZES.contains(&value.abs()))
}
