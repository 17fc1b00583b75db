//! NIfTI 1 and 2, in one file. Positions are in its RAS space.

use super::volume::{Encoding, Skip, Volume};
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use nalgebra::{Quaternion, UnitQuaternion};

/// The offset and the type of one of a header's numbers, or of the first of a list.
type Member = (usize, Scalar);

struct Version {
    /// The length of the header, which is also its first number.
    length: usize,
    magic: (usize, &'static [u8]),
    sizes: Member,
    data_type: Member,
    spacings: Member,
    data_offset: Member,
    /// The slope, and then the intercept.
    scaling: Member,
    /// Whether there is a quaternion, and then whether there is a matrix.
    codes: Member,
    /// Three numbers of a quaternion, three of a shift, and then the three rows of a matrix.
    placing: Member,
}

#[rustfmt::skip]
const VERSIONS: [Version; 2] = {
    use Scalar::{F32, F64, I16, I32, I64};
    [
        Version {
            length: 348, magic: (344, b"n+1\0"), sizes: (40, I16), data_type: (70, I16), spacings: (76, F32),
            data_offset: (108, F32), scaling: (112, F32), codes: (252, I16), placing: (256, F32),
        },
        Version {
            length: 540, magic: (4, b"n+2\0"), sizes: (16, I64), data_type: (12, I16), spacings: (104, F64),
            data_offset: (168, I64), scaling: (176, F64), codes: (344, I32), placing: (352, F64),
        },
    ]
};

/// The axis of time, and the one after it, of components.
const TIME: usize = 4;
const COMPONENTS: usize = 5;

fn version_of(head: &[u8]) -> Option<(&'static Version, ByteOrder)> {
    let has_magic =
        |it: &&Version| head.get(it.magic.0..).is_some_and(|at| at.starts_with(it.magic.1));
    let version = VERSIONS.iter().find(has_magic)?;
    let fits = |order: &ByteOrder| Scalar::I32.read(head, *order) == version.length as f64;
    Some((version, [ByteOrder::Little, ByteOrder::Big].into_iter().find(fits)?))
}

pub fn is_head(head: &[u8]) -> bool {
    version_of(head).is_some()
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let bytes = input.peek(VERSIONS[1].length)?;
    let (version, order) =
        version_of(bytes)
            .filter(|(version, _)| bytes.len() >= version.length)
            .ok_or_else(|| Error::new("it has no whole header of NIfTI in one file"))?;
    let get = |(offset, scalar): Member, place: usize| {
        scalar.read(&bytes[offset + place * scalar.size()..], order)
    };
    let size = |axis: usize| {
        if axis as f64 <= get(version.sizes, 0) { get(version.sizes, axis) } else { 1.0 }
    };
    let (scalar, channels) = type_of(get(version.data_type, 0))?;
    // Each component is a volume of its own, and comes after all the times of the one before.
    let planes = if size(TIME) == 1.0 && channels == 1.0 { size(COMPONENTS) } else { 1.0 };
    let [slope, intercept] = [0, 1].map(|place| get(version.scaling, place));
    let is_scaled = slope.is_normal() && intercept.is_finite() && [slope, intercept] != [1.0, 0.0];
    let volume = Volume {
        are_components_apart: planes > 1.0,
        scaling: (is_scaled && channels == 1.0).then_some([slope, intercept]),
        skipped_lines: 0,
        size: [1, 2, 3].map(size),
        components: channels * planes,
        blocks: (TIME..8).map(size).product::<f64>() / planes,
        placing: placing(version, get),
        encoding: Encoding::Raw,
        skip: Skip::of(get(version.data_offset, 0).max(version.length as f64)),
        scalar,
        order,
    };
    volume.read(input, None, sink)
}

/// Returns the placing by the matrix, else by the quaternion, else by the spacings alone.
fn placing(version: &Version, get: impl Fn(Member, usize) -> f64) -> Affine {
    const SHIFT: usize = 3;
    const MATRIX: usize = 6;
    let at = |place: usize| get(version.placing, place);
    if get(version.codes, 1) > 0.0 {
        let linear = Mat3::from_fn(|row, column| at(MATRIX + 4 * row + column));
        return Affine { linear, shift: Vec3::from_fn(|row, _| at(MATRIX + 4 * row + 3)) };
    }
    let spacing = |axis: usize| Some(get(version.spacings, axis + 1)).filter(|it| it.is_normal());
    let mut spacings = Vec3::from_fn(|axis, _| spacing(axis).unwrap_or(1.0));
    if get(version.codes, 0) <= 0.0 {
        return Affine { linear: Mat3::from_diagonal(&spacings), shift: Vec3::zeros() };
    }
    if get(version.spacings, 0) < 0.0 {
        spacings.z = -spacings.z;
    }
    let imaginary = Vec3::from_fn(|axis, _| at(axis));
    let real = (1.0 - imaginary.norm_squared()).max(0.0).sqrt();
    let turn = UnitQuaternion::from_quaternion(Quaternion::from_parts(real, imaginary));
    let linear = turn.to_rotation_matrix().into_inner() * Mat3::from_diagonal(&spacings);
    Affine { linear, shift: Vec3::from_fn(|axis, _| at(SHIFT + axis)) }
}

/// Returns the type of a sample's numbers, and how many it has.
fn type_of(code: f64) -> Result<(Scalar, f64)> {
    Ok(match code as i16 {
        2 => (Scalar::U8, 1.0),
        4 => (Scalar::I16, 1.0),
        8 => (Scalar::I32, 1.0),
        16 => (Scalar::F32, 1.0),
        32 => (Scalar::F32, 2.0),
        64 => (Scalar::F64, 1.0),
        128 => (Scalar::U8, 3.0),
        256 => (Scalar::I8, 1.0),
        512 => (Scalar::U16, 1.0),
        768 => (Scalar::U32, 1.0),
        1024 => (Scalar::I64, 1.0),
        1280 => (Scalar::U64, 1.0),
        1792 => (Scalar::F64, 2.0),
        2304 => (Scalar::U8, 4.0),
        _ => return Err(Error::new(format!("samples of type {code} are not read"))),
    })
}
