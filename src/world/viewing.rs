//! The statements that say how to look at a world.

use super::arguments::{Arguments, vector_at};
use super::statements::Setting;
use crate::camera::Waypoint;
use crate::error::{Error, Result};
use crate::limits::exceeded;
use crate::scene::{CameraPath, Hints, StatedCamera};
use crate::space::Vec3;
use crate::text::counted;
use std::ops::Range;
use std::sync::Arc;

/// The most waypoints in a world. They are not weighed with the geometry, so a stream of them needs
/// a limit of its own.
const MOST_WAYPOINTS: usize = 100_000;
/// The range of a field of view. A perspective has no meaning at either end.
const FOV_DEGREES: Range<f64> = 1e-3..180.0;

/// Reads the words after the keyword into `hints`.
pub fn apply(
    setting: Setting,
    arguments: &mut Arguments,
    has_drawn: bool,
    hints: &mut Hints,
) -> Result<()> {
    // A stream may repeat its opening lines, so only a change of axes can come too late.
    match setting {
        Setting::Handedness => {
            let handedness = arguments.choice("handedness")?;
            if has_drawn && handedness != hints.handedness.unwrap_or_default() {
                return Err(too_late("handedness"));
            }
            hints.handedness = Some(handedness);
        }
        Setting::Up => {
            let up = arguments.axis().ok_or_else(|| arguments.usage_error("expected an axis"))?;
            arguments.end()?;
            if has_drawn && up != hints.up.unwrap_or_else(Vec3::y) {
                return Err(too_late("up"));
            }
            hints.up = Some(up);
        }
        Setting::Projection => hints.projection = Some(arguments.choice("projection")?),
        Setting::Style => hints.style = Some(arguments.choice("style")?),
        Setting::Mode => hints.mode = Some(arguments.choice("mode")?),
        Setting::Camera => set_camera(arguments, hints)?,
        Setting::Waypoint => add_waypoint(parse_waypoint(arguments)?, hints)?,
    }
    Ok(())
}

fn too_late(keyword: &str) -> Error {
    Error::new(format!("`{keyword}` must come before any drawing"))
}

/// The places among a statement's numbers of `eye X Y Z`, and then of `look X Y Z` or
/// `toward X Y Z`.
struct LookAt {
    eye: usize,
    aim: usize,
    is_direction: bool,
}

impl LookAt {
    fn parse(arguments: &mut Arguments) -> Result<Self> {
        arguments.expect("eye")?;
        let eye = arguments.take_placed_numbers(3)?;
        let is_direction = arguments.keyword("toward");
        if !is_direction {
            arguments.expect("look")?;
        }
        let aim = arguments.take_placed_numbers(3)?;
        Ok(Self { eye, aim, is_direction })
    }

    fn camera(&self, numbers: &[f64]) -> Result<StatedCamera> {
        let eye = vector_at(numbers, self.eye);
        let aim = vector_at(numbers, self.aim);
        let target = if self.is_direction { eye + aim } else { aim };
        if (target - eye).norm() == 0.0 {
            return Err(Error::new("the camera has no direction: it looks at its own eye"));
        }
        Ok(StatedCamera { eye, target, up: None, fov: None, has_pivot: !self.is_direction })
    }
}

/// The parts of a `camera` statement, as places among its numbers.
struct CameraForm {
    look_at: LookAt,
    up: Option<usize>,
    fov: Option<usize>,
}

impl CameraForm {
    fn parse(arguments: &mut Arguments) -> Result<Self> {
        let mut form = Self { look_at: LookAt::parse(arguments)?, up: None, fov: None };
        loop {
            if arguments.keyword("up") {
                form.up = Some(arguments.take_placed_numbers(3)?);
            } else if arguments.keyword("fov") {
                form.fov = Some(arguments.take_placed_numbers(1)?);
            } else {
                arguments.end()?;
                return Ok(form);
            }
        }
    }

    fn camera(&self, numbers: &[f64]) -> Result<StatedCamera> {
        let mut camera = self.look_at.camera(numbers)?;
        if let Some(place) = self.up {
            let up = vector_at(numbers, place).try_normalize(0.0);
            camera.up = Some(up.ok_or_else(|| Error::new("`up` has no length"))?);
        }
        if let Some(place) = self.fov {
            if !FOV_DEGREES.contains(&numbers[place]) {
                return Err(Error::new("`fov` must be above 0 and below 180 degrees"));
            }
            camera.fov = Some(numbers[place]);
        }
        Ok(camera)
    }
}

fn set_camera(arguments: &mut Arguments, hints: &mut Hints) -> Result<()> {
    let form = CameraForm::parse(arguments)?;
    if arguments.numbers.is_animated() {
        let numbers = arguments.numbers.clone();
        let path = CameraPath(Arc::new(move |seconds| form.camera(&numbers.at(seconds)?).ok()));
        hints.camera = path.0(0.0);
        hints.camera_path = Some(path);
    } else {
        hints.camera = Some(form.camera(&arguments.numbers.values)?);
        hints.camera_path = None;
    }
    Ok(())
}

fn parse_waypoint(arguments: &mut Arguments) -> Result<Waypoint> {
    let moment = arguments.take_placed_numbers(1)?;
    let look_at = LookAt::parse(arguments)?;
    arguments.end()?;
    if arguments.numbers.is_animated() {
        return Err(Error::new("a waypoint has its own moment, so it cannot use `time`"));
    }
    let numbers = &arguments.numbers.values;
    let camera = look_at.camera(numbers)?;
    Ok(Waypoint { seconds: numbers[moment], eye: camera.eye, target: camera.target })
}

/// Keeps the waypoints in order of time.
fn add_waypoint(waypoint: Waypoint, hints: &mut Hints) -> Result<()> {
    if hints.waypoints.len() >= MOST_WAYPOINTS {
        return Err(exceeded(counted(MOST_WAYPOINTS as u64, "waypoint")));
    }
    let seconds = waypoint.seconds;
    let place = hints.waypoints.partition_point(|earlier| earlier.seconds < seconds);
    if hints.waypoints.get(place).is_some_and(|other| other.seconds == seconds) {
        return Err(Error::new(format!("there is a waypoint at {seconds} seconds already")));
    }
    Arc::make_mut(&mut hints.waypoints).insert(place, waypoint);
    Ok(())
}
