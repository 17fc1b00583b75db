//! Everything that decides a picture of a scene, as plain data. Where a member is `None`, the
//! choice is left to the world, and then to a default that suits the scene.

use super::filters::Filters;
use super::numbers::Numbers;
use crate::camera::{Mode, Projection, Stereo, View, Views, Window};
use crate::cells::{Colors, Glyphs};
use crate::picture::{Background, ColorBy, ColorMap};
use crate::scene::{Style, Visibility};
use crate::space::Vec3;
use crate::survey::Scaling;
use crate::text::named;

/// The degrees that one key turns, and that a spin turns in a second.
const DEFAULT_TURN: f64 = 5.0;
const DEFAULT_SPIN_RATE: f64 = 45.0;

/// All that the table of settings reads and writes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub view: ViewState,
    pub terminal: TerminalChoices,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ViewState {
    pub look: Appearance,
    pub coloring: Coloring,
    pub visibility: Visibility,
    pub filters: Filters,
    pub numbers: Numbers,
    pub camera: CameraSettings,
    pub controls: Controls,
    /// The step of a series. A viewer turns it into a number as soon as it knows the steps.
    pub step: Option<At>,
    /// The seconds at which the clock starts.
    pub time: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum At {
    /// The step of this number, counted from 1.
    Number(usize),
    Last,
    /// The step that is nearest to this time.
    Time(f64),
}

impl ViewState {
    pub fn step_number(&self) -> Option<usize> {
        if let Some(At::Number(number)) = self.step { Some(number) } else { None }
    }

    /// Returns whether any setting may name a field, or read the values of all.
    pub fn may_ask_for_fields(&self) -> bool {
        self.coloring.field.is_some()
            || self.filters != Filters::default()
            || self.numbers != Numbers::default()
    }

    /// Returns whether nothing says how to show a solid, so that it may open on its inside.
    pub fn leaves_the_inside_open(&self) -> bool {
        self.filters == Filters::default()
            && self.coloring.color_by == ColorBy::Auto
            && self.look.style.is_none()
    }
}

/// The settings that only drawing reads. A change costs one frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Appearance {
    pub style: Option<Style>,
    pub fill: Fill,
    pub color_map: ColorMap,
    /// Whether the axes' directions are shown. A figure of a field has them unless this says no.
    pub has_axes: Option<bool>,
    pub title: Option<String>,
    pub has_grid: bool,
    /// The width of points, in dots or pixels.
    pub point_size: Option<f64>,
}

impl Default for Appearance {
    fn default() -> Self {
        Self {
            style: None,
            // The default of `Fill` itself is for the library, whose widget starts in dots.
            fill: Fill::Auto,
            color_map: ColorMap::default(),
            has_axes: None,
            title: None,
            has_grid: false,
            point_size: None,
        }
    }
}

/// The settings that say which values are shown as colours. The stage reads them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coloring {
    /// The source of the colours. Anything but `Auto` takes the place of the field.
    pub color_by: ColorBy,
    /// The field, as `--field` spells it.
    pub field: Option<String>,
    pub range: Option<[f64; 2]>,
    pub is_log: bool,
    pub bands: Option<usize>,
}

/// The settings that decide where the camera starts, and its lens. Positions are in the file's
/// numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CameraSettings {
    pub eye: Option<Vec3>,
    pub look_at: Option<Vec3>,
    /// The degrees by which the camera is tilted from level.
    pub roll: Option<f64>,
    /// The up axis, which may have any length.
    pub up: Option<Vec3>,
    pub view: Option<Views>,
    /// Whether each input has a pane of its own.
    pub is_split: bool,
    pub fov: Option<f64>,
    pub near: Option<f64>,
    pub far: Option<f64>,
    pub projection: Option<Projection>,
    pub window: Option<Window>,
    pub stereo: Stereo,
    pub eye_separation: Option<f64>,
    pub scaling: Option<Scaling>,
    pub ceiling: Option<Ceiling>,
    /// Whether the numbered box is shown, and so must be in frame.
    pub has_box: Option<bool>,
    pub spins: bool,
}

impl CameraSettings {
    /// Returns the standard direction that the camera starts from, if any.
    pub fn standard_view(&self) -> Option<View> {
        self.view.as_ref().map(|views| views.steered)
    }

    pub fn has_panes(&self) -> bool {
        self.is_split || !self.fixed_views().is_empty()
    }

    /// Returns the directions of the panes that come before the camera's own.
    pub fn fixed_views(&self) -> &[View] {
        self.view.as_ref().map_or(&[], |views| &views.fixed)
    }

    /// Returns how the axes are stretched. Whoever places the eye has the true shape in mind.
    pub fn scaling(&self) -> Scaling {
        let usual = if self.eye.is_some() { Scaling::TRUE_PROPORTION } else { Scaling::Auto };
        self.scaling.unwrap_or(usual)
    }

    /// Returns what becomes of a room's ceiling. Whoever places the eye gets the whole room.
    pub fn ceiling(&self) -> Ceiling {
        self.ceiling.unwrap_or(if self.eye.is_some() { Ceiling::Keep } else { Ceiling::Cut })
    }
}

/// The settings that say how far keys and the mouse move the camera.
#[derive(Clone, Debug, PartialEq)]
pub struct Controls {
    pub mode: Option<Mode>,
    pub step: Option<f64>,
    pub turn: f64,
    pub drag_speed: f64,
    pub spin_rate: f64,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            mode: None,
            step: None,
            turn: DEFAULT_TURN,
            drag_speed: 1.0,
            spin_rate: DEFAULT_SPIN_RATE,
        }
    }
}

/// The user's choices for the terminal. They override what is detected, and are in no saved view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TerminalChoices {
    pub glyphs: Option<Glyphs>,
    pub colors: Option<ColorChoice>,
    pub background: Option<Background>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorChoice {
    /// The terminal's own depth is used, even in a pipe.
    Always,
    Exactly(Colors),
}

impl crate::text::Named for ColorChoice {
    const ALL: &'static [(&'static str, Self)] = &[
        ("always", Self::Always),
        ("truecolor", Self::Exactly(Colors::True)),
        ("256", Self::Exactly(Colors::Indexed256)),
        ("16", Self::Exactly(Colors::Ansi16)),
        ("never", Self::Exactly(Colors::Never)),
        ("off", Self::Exactly(Colors::Never)),
    ];
}

/// The way that tone and colour are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fill {
    /// Braille or ASCII, with a stipple.
    #[default]
    Dots,
    /// A block element and two colours in each cell, under wires that stay dots. It needs 256
    /// colours.
    Cells,
    /// A real picture, in a terminal that has graphics. Elsewhere, and in the widget, it is
    /// `Cells`.
    Pixels,
    /// `Dots` for line drawings and plain meshes, and `Cells` where dots cannot tell the story.
    Auto,
}
named!(Fill { "dots" => Dots, "cells" => Cells, "pixels" => Pixels, "auto" => Auto });

/// The treatment of the ceiling in a scan of a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ceiling {
    /// The ceiling is cut away while the eye is above it.
    Cut,
    Keep,
}
named!(Ceiling { "cut" => Cut, "keep" => Keep });

impl Settings {
    /// Fails if settings that are each valid contradict each other.
    pub fn check(&self) -> Result<(), &'static str> {
        let ViewState { coloring, camera, .. } = &self.view;
        if coloring.is_log && coloring.range.is_some_and(|[low, _]| low <= 0.0) {
            return Err("--log needs a --range above zero");
        }
        if camera.eye.is_some() && camera.eye == camera.look_at {
            return Err("--eye and --look-at are the same point");
        }
        if camera.near.zip(camera.far).is_some_and(|(near, far)| near >= far) {
            return Err("--near must be less than --far");
        }
        Ok(())
    }
}
