//! What the user has chosen, by options at first and by keys later. `None` leaves a choice to the
//! world, and then to a default that suits the scene.

use super::coloring::FieldSettings;
use super::fill::Fill;
use super::section::Section;
use crate::camera::{Projection, Stereo, View, Window};
use crate::cells::CellFormat;
use crate::picture::{Background, ColorBy};
use crate::scene::{Rgb, Style, Visibility};
use crate::space::Vec3;
use crate::survey::Scaling;
use crate::text::named;

/// In degrees for a key, and degrees a second.
pub const DEFAULT_TURN: f64 = 5.0;
pub const DEFAULT_SPIN_RATE: f64 = 45.0;

/// What the arrows and a drag do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Fly,
    Orbit,
}
named!(Mode { "fly" => Fly, "orbit" => Orbit });

/// What becomes of the ceiling in a scan of a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ceiling {
    /// While the eye is above it.
    Cut,
    Keep,
}
named!(Ceiling { "cut" => Cut, "keep" => Keep });

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub display: DisplaySettings,
    pub field: FieldSettings,
    pub camera: CameraSettings,
    pub scaling: Option<Scaling>,
    pub visibility: Visibility,
    pub marks_faults: bool,
    /// What the clock starts at.
    pub time: f64,
}

impl Settings {
    /// Whoever places the eye has the true shape in mind.
    pub fn scaling(&self) -> Scaling {
        let usual =
            if self.camera.eye.is_some() { Scaling::TRUE_PROPORTION } else { Scaling::Auto };
        self.scaling.unwrap_or(usual)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct DisplaySettings {
    pub cells: CellFormat,
    /// Whether the user chose the glyphs, and so wants to see them.
    pub has_stated_glyphs: bool,
    pub fill: Fill,
    /// Whether the terminal can show pixels.
    pub has_graphics: bool,
    pub background: Background,
    /// The terminal's background colour, if it has said.
    pub paper: Option<Rgb>,
    pub style: Option<Style>,
    pub color_by: ColorBy,
    pub has_axes: bool,
    pub has_grid: bool,
}

impl DisplaySettings {
    /// Takes the terminal's word for its background colour.
    pub fn set_paper(&mut self, paper: Rgb) {
        self.background = Background::behind(paper);
        self.paper = Some(paper);
    }
}

#[derive(Clone, Debug)]
pub struct CameraSettings {
    pub eye: Option<Vec3>,
    pub look_at: Option<Vec3>,
    pub up: Option<Vec3>,
    pub view: Option<View>,
    pub fov: Option<f64>,
    pub near: Option<f64>,
    pub far: Option<f64>,
    pub projection: Option<Projection>,
    pub window: Option<Window>,
    pub stereo: Stereo,
    pub eye_separation: Option<f64>,

    pub mode: Option<Mode>,
    pub step: Option<f64>,
    pub turn: f64,
    pub drag_speed: f64,
    pub spin_rate: f64,
    pub starts_spinning: bool,
    pub ceiling: Option<Ceiling>,
    /// The one that the view opens with, whose face should show.
    pub section: Option<Section>,
    /// Whether the numbered box is shown, and so must be in frame.
    pub has_box: Option<bool>,
    /// The first view keeps an animation in frame for this many seconds.
    pub framed_for: f64,
}

impl Default for CameraSettings {
    fn default() -> Self {
        Self {
            eye: None,
            look_at: None,
            up: None,
            view: None,
            fov: None,
            near: None,
            far: None,
            projection: None,
            window: None,
            stereo: Stereo::Off,
            eye_separation: None,
            mode: None,
            step: None,
            turn: DEFAULT_TURN,
            drag_speed: 1.0,
            spin_rate: DEFAULT_SPIN_RATE,
            starts_spinning: false,
            ceiling: None,
            section: None,
            has_box: None,
            framed_for: 0.0,
        }
    }
}
