//! The request for one frame, which every stage of the renderer reads.

use super::finish::Finish;
use super::scale::ValueScale;
use crate::camera::{Pose, Projector};
use crate::scene::{Arrows, Part, Parts, Rgb, Style};
use crate::space::{Clip, Cut, Point, Transform, World};
use crate::survey::DenseCloud;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Everything that decides one eye's frame.
#[derive(Clone, Copy)]
pub struct RenderRequest<'a> {
    pub scene: &'a Parts,
    pub pose: Pose,
    pub projector: Projector,
    pub style: Style,
    /// The scale of the marks' values. Without one, marks carry the stated colours.
    pub scale: Option<&'a ValueScale>,
    /// The ground, the numbered box and what a section lays open. They are numbered after the scene's
    /// parts.
    pub guides: &'a [Part],
    pub ceiling: Option<Cut>,
    pub section: Option<Cut>,
    /// Whether a section's faces are hatched, where they show no value.
    pub hatches: bool,
    /// The callouts for faults, for the chosen object, and for numbers.
    pub callouts: [&'a [Callout]; 3],
    pub arrows: Option<&'a Arrows>,
    pub has_axis_marker: bool,
    /// The width of the finest line that the output can show, in dots. It is 1 for braille. It
    /// sets how much detail is drawn, and widens no line.
    pub line_width: f32,
    /// The width of points in dots, if it is stated. They are then never drawn as a surface.
    pub point_size: Option<f32>,
    /// Whether every visible line is also kept as a [`Stroke`].
    pub keeps_strokes: bool,
    pub quality: Quality<'a>,
    pub finish: Finish,
    /// The scene's dense cloud, if its points are to be closed into a surface.
    pub dense_cloud: Option<DenseCloud>,
}

#[derive(Clone, Copy)]
pub enum Quality<'a> {
    Exact,
    /// An exact frame that is given up half done if the flag is raised.
    Interruptible(&'a AtomicBool),
    /// A frame with no more detail than it can show, so that the cost follows the screen.
    Moving,
}

impl Quality<'_> {
    pub fn is_given_up(self) -> bool {
        matches!(self, Self::Interruptible(flag) if flag.load(Ordering::Relaxed))
    }
}

impl<'a> RenderRequest<'a> {
    /// Creates a request for an exact frame in braille's dots, in the stated colours and with
    /// nothing added.
    pub fn new(scene: &'a Parts, pose: Pose, projector: Projector, style: Style) -> Self {
        Self {
            scene,
            pose,
            projector,
            style,
            scale: None,
            guides: &[],
            ceiling: None,
            section: None,
            hatches: false,
            callouts: [&[]; 3],
            arrows: None,
            has_axis_marker: false,
            line_width: 1.0,
            point_size: None,
            keeps_strokes: false,
            quality: Quality::Exact,
            finish: Finish::Stipple,
            dense_cloud: None,
        }
    }

    pub(super) fn cuts(&self) -> impl Iterator<Item = Cut> {
        self.ceiling.into_iter().chain(self.section)
    }

    /// Returns whether meshes hide what is behind them.
    pub(super) fn has_faces(&self) -> bool {
        !matches!(self.style, Style::Wire | Style::Points)
    }

    /// Returns whether meshes show by their tone, with no lines on them.
    pub(super) fn is_tone_alone(&self) -> bool {
        matches!(self.finish, Finish::Cells | Finish::Samples { .. }) && self.style == Style::Shaded
    }

    pub(super) fn world_to_clip(&self) -> Transform<World, Clip> {
        self.projector.to_clip.after(&self.pose.world_to_camera())
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.quality.is_given_up()
    }
}

pub struct Callout {
    pub segments: Vec<[Point<World>; 2]>,
    pub color: Rgb,
    pub name: Option<Arc<str>>,
}
