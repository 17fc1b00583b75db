//! The statements that move an object.

use super::arguments::Arguments;
use crate::error::{Error, Result};
use crate::scene::GroupTransform;
use crate::space::{Affine, Mat3, Vec3, rotation};
use std::sync::Arc;

type Formula = fn(&[f64]) -> Option<Affine>;

fn vector(numbers: &[f64], start: usize) -> Vec3 {
    Vec3::from_column_slice(&numbers[start..start + 3])
}

fn about_line(degrees: f64, axis: Vec3, through: Vec3) -> Option<Affine> {
    Some(Affine::about(rotation(&axis.try_normalize(0.0)?, degrees), through))
}

/// Reads the rest of a transform. `None` if `keyword` is not one.
pub fn parse(keyword: &str, arguments: &mut Arguments) -> Result<Option<GroupTransform>> {
    let formula: Formula = match keyword {
        "translate" => {
            arguments.take_numbers(3)?;
            |numbers| Some(Affine::translation(vector(numbers, 0)))
        }
        "matrix" => {
            arguments.take_numbers(12)?;
            |rows| {
                Some(Affine {
                    linear: Mat3::from_fn(|row, column| rows[4 * row + column]),
                    shift: Vec3::from_fn(|row, _| rows[4 * row + 3]),
                })
            }
        }
        "scale" if arguments.count_before("about") <= 1 => {
            arguments.take_numbers(1)?;
            point_after("about", arguments)?;
            |numbers| Some(Affine::about(Mat3::identity() * numbers[0], vector(numbers, 1)))
        }
        "scale" => {
            arguments.take_numbers(3)?;
            point_after("about", arguments)?;
            |numbers| {
                Some(Affine::about(Mat3::from_diagonal(&vector(numbers, 0)), vector(numbers, 3)))
            }
        }
        "rotate" => parse_rotation(arguments)?,
        _ => return Ok(None),
    };
    arguments.end()?;
    if arguments.numbers.is_animated() {
        let numbers = arguments.numbers.clone();
        return Ok(Some(GroupTransform::Moving(Arc::new(move |seconds| {
            formula(&numbers.at(seconds)?)
        }))));
    }
    let fixed = formula(&arguments.numbers.values)
        .ok_or_else(|| Error::new("the axis of the rotation has no length"))?;
    Ok(Some(GroupTransform::Fixed(fixed)))
}

fn parse_rotation(arguments: &mut Arguments) -> Result<Formula> {
    arguments.take_numbers(1)?;
    if arguments.keyword("from") {
        arguments.take_numbers(3)?;
        arguments.expect("to")?;
        arguments.take_numbers(3)?;
        return Ok(|numbers| {
            about_line(numbers[0], vector(numbers, 4) - vector(numbers, 1), vector(numbers, 1))
        });
    }
    match ["x", "y", "z"].iter().position(|name| arguments.keyword(name)) {
        Some(axis) => arguments.assume(Vec3::ith(axis, 1.0).as_slice()),
        None => arguments.take_numbers(3)?,
    }
    point_after("through", arguments)?;
    Ok(|numbers| about_line(numbers[0], vector(numbers, 1), vector(numbers, 4)))
}

/// A point that is the origin unless `keyword` introduces it.
fn point_after(keyword: &str, arguments: &mut Arguments) -> Result<()> {
    if arguments.keyword(keyword) {
        return arguments.take_numbers(3);
    }
    arguments.assume(&[0.0; 3]);
    Ok(())
}
