//! E57 scans, by way of the `e57` crate's raw records, which keep every value as it is stated.

mod colors;
mod trim;

use crate::error::{Error, Result};
use crate::formats::guard::guarded;
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::scalar::Scalar;
use crate::scene::{Field, FieldInfo, Location, Numbers};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::{Affine, Vec3};
use crate::text::{excerpt, printable};
use colors::ColorLimits;
use e57::{E57Reader, PointCloud, RecordDataType, RecordName, RecordValue};
use nalgebra::{Quaternion, UnitQuaternion};
use std::collections::HashMap;
use std::io::{Cursor, Read, Seek};

/// The most characters of the `e57` crate's message that an error repeats, since it quotes the
/// file.
const LONGEST_CAUSE: usize = 160;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    guarded(|| read_file(input, sink)).unwrap_or_else(|| Err(Error::new("the E57 data is damaged")))
}

/// Only a pipe, or a file that must be mended, is held whole.
fn read_file(input: &mut Input, sink: &mut Sink) -> Result<()> {
    if let Some(file) = sink.seekable(input) {
        let length = file.length;
        if let Ok(reader) = E57Reader::new(file.buffered()?) {
            // Passing over the input in step with the points is what shows progress.
            let advance = |share: f64| input.skip((share * length as f64) as u64).map(drop);
            return read_scans(reader, sink, advance);
        }
    }
    let bytes = read_to_end(input, sink)?;
    let trimmed;
    let reader = match E57Reader::new(Cursor::new(bytes)) {
        Ok(reader) => reader,
        Err(error) => {
            sink.check_bytes(2 * bytes.len())?;
            trimmed = trim::trimmed(bytes).ok_or_else(|| refused(error))?;
            E57Reader::new(Cursor::new(&trimmed[..])).map_err(refused)?
        }
    };
    read_scans(reader, sink, |_| Ok(()))
}

/// Reads every scan. `advance` is told each further share of the points that has been read.
fn read_scans(
    mut reader: E57Reader<impl Read + Seek>,
    sink: &mut Sink,
    mut advance: impl FnMut(f64) -> Result<()>,
) -> Result<()> {
    let total: f64 = reader.pointclouds().iter().map(|scan| scan.records as f64).sum();
    let color_limits = ColorLimits::of_each_scan(reader.xml());
    for (place, scan) in reader.pointclouds().iter().enumerate().filter(|(_, it)| it.records > 0) {
        let name = scan.name.as_deref().filter(|name| !name.is_empty()).map(printable);
        let name = name.unwrap_or_else(|| format!("scan{}", place + 1));
        let added = sink.object(name.as_str().into(), |sink| {
            let layout = Layout::of(scan, color_limits.get(place).copied().unwrap_or_default())?;
            let mut values = Vec::new();
            for (count, record) in (1u64..).zip(reader.pointcloud_raw(scan).map_err(refused)?) {
                layout.add(&record.map_err(refused)?, &mut values, sink)?;
                if count.is_multiple_of(ROWS_BETWEEN_CHECKS) {
                    advance(ROWS_BETWEEN_CHECKS as f64 / total)?;
                }
            }
            Ok(())
        });
        added.map_err(|error| error.within(format_args!("`{name}`")).at_byte(scan.file_offset))?;
    }
    Ok(())
}

fn refused(error: e57::Error) -> Error {
    let cause = excerpt(error.to_string().as_bytes(), LONGEST_CAUSE);
    Error::new(format!("the E57 file is cut short or damaged: {cause}"))
}

/// The places of some of a record's values, and of the flag that marks them as invalid.
struct Values<const COUNT: usize> {
    places: [usize; COUNT],
    invalidity: Option<usize>,
}

struct Layout<'a> {
    scan: &'a PointCloud,
    pose: Affine,
    cartesian: Option<Values<3>>,
    spherical: Option<Values<3>>,
    color: Option<Values<3>>,
    color_limits: ColorLimits,
    /// The values that are kept as fields, one for each of `columns`.
    others: Vec<Values<1>>,
    columns: Vec<Field>,
}

impl<'a> Layout<'a> {
    fn of(scan: &'a PointCloud, color_limits: ColorLimits) -> Result<Self> {
        use RecordName::*;
        let mut layout = Self {
            scan,
            pose: pose(scan),
            cartesian: find(
                scan,
                [CartesianX, CartesianY, CartesianZ],
                Some(CartesianInvalidState),
            ),
            spherical: find(
                scan,
                [SphericalRange, SphericalAzimuth, SphericalElevation],
                Some(SphericalInvalidState),
            ),
            color: find(scan, [ColorRed, ColorGreen, ColorBlue], Some(IsColorInvalid)),
            color_limits: color_limits.or_those_of(&scan.prototype),
            others: Vec::new(),
            columns: Vec::new(),
        };
        // The crate would make records that take no bytes without end.
        let takes_no_bits = scan.prototype.iter().all(|record| match record.data_type {
            RecordDataType::Integer { min, max }
            | RecordDataType::ScaledInteger { min, max, .. } => min >= max,
            _ => false,
        });
        if takes_no_bits || layout.cartesian.is_none() && layout.spherical.is_none() {
            return Err(Error::new("its points have no coordinates"));
        }
        let mut counts_by_name = HashMap::new();
        for (place, record) in scan.prototype.iter().enumerate() {
            let (name, invalidity) = match &record.name {
                Intensity => ("intensity", Some(IsIntensityInvalid)),
                TimeStamp => ("timeStamp", Some(IsTimeStampInvalid)),
                ReturnIndex => ("returnIndex", None),
                Unknown { name, .. } => (name.as_str(), None),
                _ => continue,
            };
            let invalidity = invalidity.and_then(|name| place_of(scan, &name));
            layout.others.push(Values { places: [place], invalidity });
            // The crate drops an extension's prefix, so two values may have one name.
            let count = counts_by_name.entry(name).and_modify(|count| *count += 1).or_insert(1);
            let name = if *count > 1 { format!("{name}_{count}") } else { name.into() };
            let info = FieldInfo::new(name.as_bytes(), Location::Points);
            layout.columns.push(Field::new(info, narrowest(&record.data_type).no_values()));
        }
        Ok(layout)
    }

    /// Adds the point of one record. `values` is scratch space.
    fn add(&self, record: &[RecordValue], values: &mut Vec<f64>, sink: &mut Sink) -> Result<()> {
        let from_spherical = |[range, azimuth, elevation]: [f64; 3]| {
            Vec3::new(
                elevation.cos() * azimuth.cos(),
                elevation.cos() * azimuth.sin(),
                elevation.sin(),
            ) * range
        };
        let cartesian = self.get(record, self.cartesian.as_ref()).map(Vec3::from);
        // A beam that met nothing gives no point, and is no error.
        let Some(position) =
            cartesian.or_else(|| self.get(record, self.spherical.as_ref()).map(from_spherical))
        else {
            return Ok(());
        };
        let color =
            self.get(record, self.color.as_ref()).and_then(|it| self.color_limits.color(it));
        values.clear();
        values.extend(
            self.others
                .iter()
                .map(|it| self.get(record, Some(it)).map_or(f64::NAN, |[value]| value)),
        );
        sink.point_with(
            self.pose.apply(&position),
            color,
            Numbers { columns: &self.columns, values },
        )
    }

    #[inline]
    fn get<const COUNT: usize>(
        &self,
        record: &[RecordValue],
        values: Option<&Values<COUNT>>,
    ) -> Option<[f64; COUNT]> {
        let number = |place: usize| {
            record[place].to_f64(&self.scan.prototype[place].data_type).unwrap_or(f64::NAN)
        };
        let valid =
            values.filter(|values| values.invalidity.is_none_or(|place| number(place) == 0.0));
        valid.map(|values| values.places.map(number))
    }
}

fn place_of(scan: &PointCloud, name: &RecordName) -> Option<usize> {
    scan.prototype.iter().position(|record| record.name == *name)
}

fn find(
    scan: &PointCloud,
    names: [RecordName; 3],
    invalidity: Option<RecordName>,
) -> Option<Values<3>> {
    let [first, second, third] = names.map(|name| place_of(scan, &name));
    Some(Values {
        places: [first?, second?, third?],
        invalidity: invalidity.and_then(|name| place_of(scan, &name)),
    })
}

fn pose(scan: &PointCloud) -> Affine {
    let Some(e57::Transform { rotation: turn, translation: shift }) = &scan.transform else {
        return Affine::identity();
    };
    let turn = UnitQuaternion::try_new(Quaternion::new(turn.w, turn.x, turn.y, turn.z), 0.0);
    let linear = turn.unwrap_or_default().to_rotation_matrix().into_inner();
    Affine { linear, shift: Vec3::new(shift.x, shift.y, shift.z) }
}

/// Returns the narrowest type that holds every value of `data_type`.
fn narrowest(data_type: &RecordDataType) -> Scalar {
    match *data_type {
        RecordDataType::Integer { min: 0.., max: ..=0xff } => Scalar::U8,
        RecordDataType::Integer { min: 0.., max: ..=0xffff } => Scalar::U16,
        RecordDataType::Single { .. } => Scalar::F32,
        _ => Scalar::F64,
    }
}
