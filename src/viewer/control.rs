//! The methods by which a program that embeds the viewer sets and queries it, beyond passing it
//! events. Positions are in the scene's own numbers.

use super::Viewer;
use crate::camera::{Orientation, Pose};
use crate::cells::CELL;
use crate::error::{Error, Result};
use crate::scene::select_field;
use crate::space::{Vec3, is_drawable};
use crate::state::Section;
use ratatui::layout::Position;

/// The place and direction that a [`Viewer`] looks from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The place where the camera stands.
    pub eye: [f64; 3],
    /// The point that the camera looks at, and circles in orbit mode.
    pub target: [f64; 3],
    /// A direction that is towards the top of the picture.
    pub up: [f64; 3],
}

/// A section's plane. What lies on the side that its normal points to is cut away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// Any point on the plane.
    pub point: [f64; 3],
    /// The plane's normal, of any length.
    pub normal: [f64; 3],
}

/// The result of [`Viewer::pick`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pick {
    /// The position, which is that of a vertex or a point if one shows within about a cell.
    pub position: [f64; 3],
    /// The object's path, such as `engine/piston`, or else the scene's name.
    pub object: String,
    /// The value of the field that is shown, if it has one there.
    pub value: Option<f64>,
}

impl Viewer {
    /// Colours by a field: `NAME`, or `NAME:x` for a vector's component. `None` brings back the
    /// usual colours. It lasts through [`Self::set_scene`].
    ///
    /// Fails if the scene has no such field, and lists those that it has.
    pub fn set_field(&mut self, name: Option<&str>) -> Result<()> {
        name.map(|name| select_field(name, self.names().fields)).transpose().map_err(in_viewer)?;
        self.choose_field(name.map(String::from));
        Ok(())
    }

    /// Cuts the scene open, or with `None` makes it whole again.
    ///
    /// Fails if the normal has no length, or a number is not finite.
    pub fn set_section(&mut self, plane: Option<Plane>) -> Result<()> {
        let section = |plane: Plane| {
            let direction = direction(plane.normal, "the normal")?;
            Ok(Section {
                direction,
                limit: Some(direction.dot(&position(plane.point, "the point")?)),
            })
        };
        self.pane.state.filters.section = plane.map(section).transpose().map_err(in_viewer)?;
        Ok(())
    }

    /// Returns where the camera is now. While it frames the scene, that depends on the area last
    /// drawn in.
    pub fn camera(&self) -> Camera {
        let pose = self.navigator().pose();
        let stated = |shown: Vec3| self.content().stretch().stated(&shown).into();
        Camera { eye: stated(pose.eye()), target: stated(pose.pivot()), up: pose.up().into() }
    }

    /// Moves the camera, as the user would: it no longer frames the scene, and `u` undoes it.
    ///
    /// Fails if the eye is at the target, `up` has no length, or a number is not finite.
    pub fn set_camera(&mut self, camera: Camera) -> Result<()> {
        let pose = self.pose_of(camera).map_err(in_viewer)?;
        let (navigator, viewed) = self.pane.camera_mut();
        navigator.jump(viewed, pose);
        Ok(())
    }

    /// Returns what shows in a cell, or failing that beside it. The cell is counted in the buffer
    /// that was last drawn in, as a mouse event's is.
    pub fn pick(&mut self, column: u16, row: u16) -> Option<Pick> {
        let area = self.pane.pointer.area;
        if !area.contains(Position::new(column, row)) {
            return None;
        }
        let picked = self.pick_at([
            usize::from(column - area.x) * CELL[0],
            usize::from(row - area.y) * CELL[1],
        ])?;
        Some(Pick {
            position: self.content().stretch().stated(&picked.position).into(),
            value: Some(picked.value).filter(|value| picked.reading.is_some() && !value.is_nan()),
            object: picked.name,
        })
    }

    fn pose_of(&self, camera: Camera) -> Result<Pose> {
        let stretch = self.content().stretch();
        let eye = stretch.shown(&position(camera.eye, "the eye")?);
        let target = stretch.shown(&position(camera.target, "the target")?);
        if (target - eye).norm() == 0.0 {
            return Err(Error::new("the eye and the target are the same point"));
        }
        let orientation =
            Orientation { up: direction(camera.up, "up")?, ..self.setup().orientation() };
        Ok(Pose::looking(eye, target, &orientation))
    }
}

fn in_viewer(error: Error) -> Error {
    error.in_source("viewer")
}

fn position(numbers: [f64; 3], what: &str) -> Result<Vec3> {
    let fault = || Error::new(format!("{what} has a number that is not finite, or is beyond 1e30"));
    Some(Vec3::from(numbers)).filter(is_drawable).ok_or_else(fault)
}

/// Returns the unit vector along `numbers`. `what` names them in an error.
fn direction(numbers: [f64; 3], what: &str) -> Result<Vec3> {
    position(numbers, what)?
        .try_normalize(0.0)
        .ok_or_else(|| Error::new(format!("{what} has no length")))
}
