//! The statements that move an object.

use super::arguments::{Arguments, vector_at};
use super::statements::Transform;
use crate::error::{Error, Result};
use crate::scene::GroupTransform;
use crate::space::{Affine, Mat3, Vec3, rotation};
use std::sync::Arc;

/// The ways to write a transform, each with the numbers that it has.
#[derive(Clone, Copy)]
enum Form {
    /// A translation, with its offset.
    Translation,
    /// A matrix, with three rows of four.
    Matrix,
    /// A scaling, with one factor and the centre.
    UniformScale,
    /// A scaling, with three factors and the centre.
    Scale,
    /// A rotation, with the angle, the direction of the axis, and a point on it.
    RotationAboutAxis,
    /// A rotation, with the angle and two points on the axis.
    RotationAboutLine,
}

impl Form {
    /// Returns the transform, or `None` for a rotation whose axis has no length.
    fn affine(self, numbers: &[f64]) -> Option<Affine> {
        let vector = |start: usize| vector_at(numbers, start);
        match self {
            Self::Translation => Some(Affine::translation(vector(0))),
            Self::Matrix => {
                let (rows, _) = numbers.as_chunks::<4>();
                let linear = Mat3::from_fn(|row, column| rows[row][column]);
                let shift = Vec3::from_fn(|row, _| rows[row][3]);
                Some(Affine { linear, shift })
            }
            Self::UniformScale => Some(Affine::about(Mat3::identity() * numbers[0], vector(1))),
            Self::Scale => Some(Affine::about(Mat3::from_diagonal(&vector(0)), vector(3))),
            Self::RotationAboutAxis => rotate(numbers[0], vector(1), vector(4)),
            Self::RotationAboutLine => rotate(numbers[0], vector(4) - vector(1), vector(1)),
        }
    }
}

fn rotate(degrees: f64, axis: Vec3, through: Vec3) -> Option<Affine> {
    let axis = axis.try_normalize(0.0)?;
    Some(Affine::about(rotation(&axis, degrees), through))
}

/// Reads the words after the keyword.
pub fn parse(transform: Transform, arguments: &mut Arguments) -> Result<GroupTransform> {
    let form = match transform {
        Transform::Translate => {
            arguments.take_numbers(3)?;
            Form::Translation
        }
        Transform::Matrix => {
            arguments.take_numbers(3 * 4)?;
            Form::Matrix
        }
        Transform::Scale => parse_scale(arguments)?,
        Transform::Rotate => parse_rotation(arguments)?,
    };
    arguments.end()?;
    if arguments.numbers.is_animated() {
        let numbers = arguments.numbers.clone();
        let at_time = move |seconds| form.affine(&numbers.at(seconds)?);
        return Ok(GroupTransform::Moving(Arc::new(at_time)));
    }
    match form.affine(&arguments.numbers.values) {
        Some(affine) => Ok(GroupTransform::Fixed(affine)),
        None => Err(Error::new("the axis of the rotation has no length")),
    }
}

fn parse_scale(arguments: &mut Arguments) -> Result<Form> {
    let is_uniform = arguments.count_before("about") <= 1;
    arguments.take_numbers(if is_uniform { 1 } else { 3 })?;
    take_point_after("about", arguments)?;
    Ok(if is_uniform { Form::UniformScale } else { Form::Scale })
}

fn parse_rotation(arguments: &mut Arguments) -> Result<Form> {
    arguments.take_numbers(1)?;
    if arguments.keyword("from") {
        arguments.take_numbers(3)?;
        arguments.expect("to")?;
        arguments.take_numbers(3)?;
        return Ok(Form::RotationAboutLine);
    }
    match arguments.axis() {
        Some(axis) => arguments.assume(axis),
        None => arguments.take_numbers(3)?,
    }
    take_point_after("through", arguments)?;
    Ok(Form::RotationAboutAxis)
}

/// Takes the point that `keyword` introduces, or else assumes the origin.
fn take_point_after(keyword: &str, arguments: &mut Arguments) -> Result<()> {
    if arguments.keyword(keyword) {
        return arguments.take_numbers(3);
    }
    arguments.assume(Vec3::zeros());
    Ok(())
}
