//! The statements that say how to look at a world.

use super::arguments::Arguments;
use crate::camera::Waypoint;
use crate::error::{Error, Result};
use crate::scene::{CameraPath, Hints, StatedCamera};
use crate::space::Vec3;
use std::sync::Arc;

const MOST_WAYPOINTS: usize = 100_000;

/// Reads the rest of such a statement into `hints`. False if `keyword` is not one.
pub fn parse(
    keyword: &str,
    arguments: &mut Arguments,
    has_drawn: bool,
    hints: &mut Hints,
) -> Result<bool> {
    // A stream may repeat its opening lines, so only a change comes too late.
    let in_time = |changes: bool| match changes && has_drawn {
        true => Err(Error::new(format!("`{keyword}` must come before any drawing"))),
        false => Ok(true),
    };
    match keyword {
        "handedness" => {
            let handedness = arguments.choice("handedness")?;
            arguments.end()?;
            in_time(handedness != hints.handedness.unwrap_or_default())?;
            hints.handedness = Some(handedness);
        }
        "up" => {
            let axis = ["x", "y", "z"].iter().position(|name| arguments.keyword(name));
            let up = Vec3::ith(axis.ok_or_else(|| arguments.fault("expected an axis"))?, 1.0);
            arguments.end()?;
            in_time(up != hints.up.unwrap_or_else(Vec3::y))?;
            hints.up = Some(up);
        }
        "projection" => {
            hints.projection = Some(
                arguments
                    .choice("projection")
                    .and_then(|choice| arguments.end().map(|()| choice))?,
            )
        }
        "style" => {
            hints.style = Some(
                arguments.choice("style").and_then(|choice| arguments.end().map(|()| choice))?,
            )
        }
        "camera" => parse_camera(arguments, hints)?,
        "waypoint" => parse_waypoint(arguments, hints)?,
        _ => return Ok(false),
    }
    Ok(true)
}

/// `eye P look P` or `eye P toward X Y Z`. Says whether it was the second.
fn parse_sight(arguments: &mut Arguments) -> Result<bool> {
    arguments.expect("eye")?;
    arguments.take_numbers(3)?;
    let is_direction = arguments.keyword("toward");
    if !is_direction {
        arguments.expect("look")?;
    }
    arguments.take_numbers(3).map(|()| is_direction)
}

fn sight(numbers: &[f64], is_direction: bool) -> Result<(Vec3, Vec3)> {
    let (eye, second) =
        (Vec3::from_column_slice(&numbers[..3]), Vec3::from_column_slice(&numbers[3..6]));
    let target = if is_direction { eye + second } else { second };
    if (target - eye).norm() == 0.0 {
        return Err(Error::new("the camera has no direction: it looks at its own eye"));
    }
    Ok((eye, target))
}

fn parse_camera(arguments: &mut Arguments, hints: &mut Hints) -> Result<()> {
    let is_direction = parse_sight(arguments)?;
    let (mut up_at, mut fov_at) = (None, None);
    while arguments.remaining() > 0 {
        let place = Some(arguments.numbers.values.len());
        if arguments.keyword("up") {
            up_at = arguments.take_numbers(3).map(|()| place)?;
        } else if arguments.keyword("fov") {
            fov_at = arguments.take_numbers(1).map(|()| place)?;
        } else {
            arguments.end()?;
        }
    }
    let camera = move |numbers: &[f64]| {
        let (eye, target) = sight(numbers, is_direction)?;
        let up = up_at
            .map(|place| Vec3::from_column_slice(&numbers[place..place + 3]).try_normalize(0.0));
        let up = up.map(|up| up.ok_or_else(|| Error::new("`up` has no length"))).transpose()?;
        let fov = fov_at.map(|place| numbers[place]);
        if fov.is_some_and(|fov| !(1e-3..180.0).contains(&fov)) {
            return Err(Error::new("`fov` must be above 0 and below 180 degrees"));
        }
        Ok(StatedCamera { eye, target, up, fov, has_pivot: !is_direction })
    };
    let numbers = arguments.numbers.clone();
    if numbers.is_animated() {
        let path = CameraPath(Arc::new(move |seconds| camera(&numbers.at(seconds)?).ok()));
        (hints.camera, hints.camera_path) = (path.0(0.0), Some(path));
    } else {
        (hints.camera, hints.camera_path) = (Some(camera(&numbers.values)?), None);
    }
    Ok(())
}

fn parse_waypoint(arguments: &mut Arguments, hints: &mut Hints) -> Result<()> {
    arguments.take_numbers(1)?;
    let is_direction = parse_sight(arguments)?;
    arguments.end()?;
    if arguments.numbers.is_animated() {
        return Err(Error::new("a waypoint has its own moment, so it cannot use `time`"));
    }
    let (seconds, (eye, target)) =
        (arguments.numbers.values[0], sight(&arguments.numbers.values[1..], is_direction)?);
    if hints.waypoints.len() >= MOST_WAYPOINTS {
        return Err(crate::limits::exceeded(crate::text::counted(
            MOST_WAYPOINTS as u64,
            "waypoint",
        )));
    }
    let place = hints.waypoints.partition_point(|earlier| earlier.seconds < seconds);
    if hints.waypoints.get(place).is_some_and(|other| other.seconds == seconds) {
        return Err(Error::new(format!("there is a waypoint at {seconds} seconds already")));
    }
    Arc::make_mut(&mut hints.waypoints).insert(place, Waypoint { seconds, eye, target });
    Ok(())
}
