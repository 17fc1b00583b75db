//! What a key can ask for, by which part of the viewer it concerns.

use crate::camera::View;
use crate::space::Vec3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Camera(CameraAction),
    Display(DisplayAction),
    Section(SectionAction),
    Pause,
    Ask(Request),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CameraAction {
    /// By this many steps.
    Fly(Direction, u8),
    Turn(Direction),
    Tilt(Direction),
    Zoom(Direction),
    /// Doubles the step, or halves it.
    Step(Direction),
    Level,
    FrameAll,
    OpeningView,
    Look(View),
    Undo,
    Redo,
    Spin,
    NextMode,
    NextProjection,
    NextStereo,
    NextUpAxis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DisplayAction {
    NextStyle,
    NextFill,
    NextGlyphs,
    NextColoring,
    NextField,
    PreviousField,
    NextColorMap,
    ToggleGuides,
    ToggleFaults,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionAction {
    Next,
    /// These two change the number that it is spelled with.
    Lower,
    Raise,
    Flip,
}

/// What only the program around the viewer can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Help,
    Facts,
    Log,
    Objects,
    /// Of the chosen object.
    ShowAlone,
    NextStep,
    PreviousStep,
    Save,
    Leave,
}

/// As the camera sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
    Left,
    Right,
    Up,
    Down,
}

impl Direction {
    pub fn vector(self) -> Vec3 {
        match self {
            Self::Right => Vec3::x(),
            Self::Left => -Vec3::x(),
            Self::Up => Vec3::y(),
            Self::Down => -Vec3::y(),
            Self::Forward => Vec3::z(),
            Self::Back => -Vec3::z(),
        }
    }
}

impl CameraAction {
    /// Whether it needs the scene as it is at this very moment.
    pub fn frames_the_scene(self) -> bool {
        matches!(self, Self::FrameAll | Self::OpeningView | Self::Look(_) | Self::NextUpAxis)
    }
}
