//! What a frame is for, which decides what becomes of faces and of dense clouds.

use crate::scene::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// Everything is a dot: lines, and lit faces and clouds to be stippled between them.
    Stipple,
    /// Every face is in a surface of finer samples. The dots have only the wires over it.
    Cells,
    /// Faces are in a surface that has one sample for each dot. Unless `fills_every_face`, the
    /// surface has only the faces that would be stippled, as in a drawing.
    Image { fills_every_face: bool },
    /// The renderer's own pass for the surface of [`Self::Cells`].
    Samples { a_dot: usize },
}

impl Finish {
    pub fn fills_every_face(self) -> bool {
        !matches!(self, Self::Stipple | Self::Image { fills_every_face: false })
    }

    pub(super) fn is_samples(self) -> bool {
        matches!(self, Self::Samples { .. })
    }

    /// Returns the width, in the frame's dots, of the least detail that is worth its time while
    /// moving.
    pub(super) fn grain(self) -> usize {
        match self {
            Self::Stipple | Self::Cells => 1,
            Self::Image { .. } => 2,
            Self::Samples { a_dot } => a_dot,
        }
    }

    /// Returns the style to draw in. A filled surface shows its own shape, and needs no edges
    /// unless they are asked for.
    pub(super) fn style_for(self, style: Style) -> Style {
        match (self, style) {
            (Self::Samples { .. }, Style::Hidden | Style::Outline) => Style::Shaded,
            (_, Style::Auto) if self.fills_every_face() => Style::Shaded,
            _ => style,
        }
    }
}
