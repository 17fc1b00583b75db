//! The colour of a dot, before the terminal's limits.

use crate::render::Ink;
use crate::render::{Dot, Frame, Mark, OVERLAY, Shot};
use crate::scene::{Rgb, mix};
use crate::space::Vec3;
use crate::text::named;

/// What the colours must stand out from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    #[default]
    Dark,
    Light,
}
named!(Background { "dark" => Dark, "light" => Light });

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColorBy {
    /// The stated colours, kept readable and faded with depth.
    #[default]
    Auto,
    /// The stated colours exactly.
    File,
    Depth,
    Height,
    Object,
}
named!(ColorBy { "auto" => Auto, "file" => File, "depth" => Depth, "height" => Height, "object" => Object });

/// Few distinct shades mean few colour codes, which matters on a slow link.
const FADE_STEPS: [f32; 4] = [0.0, 0.0, 0.14, 0.28];
const RAMP_STEPS: f32 = 15.0;

pub fn luma(rgb: Rgb) -> f32 {
    (0.299 * f32::from(rgb[0]) + 0.587 * f32::from(rgb[1]) + 0.114 * f32::from(rgb[2])) / 255.0
}

impl Background {
    pub(crate) fn behind(rgb: Rgb) -> Self {
        if luma(rgb) > 0.5 { Self::Light } else { Self::Dark }
    }

    pub(crate) fn paper(self) -> Rgb {
        match self {
            Self::Dark => [16, 16, 20],
            Self::Light => [255; 3],
        }
    }

    /// Stands in for the terminal's own foreground where a real colour is needed.
    pub(crate) fn pen(self) -> Rgb {
        match self {
            Self::Dark => [224; 3],
            Self::Light => [24; 3],
        }
    }

    /// Moves a colour away from the background until it differs in luma by `least`.
    fn readable(self, rgb: Rgb, least: f32) -> Rgb {
        let (contrast, extreme) = match self {
            Self::Dark => (luma(rgb), [255; 3]),
            Self::Light => (1.0 - luma(rgb), [0; 3]),
        };
        if contrast >= least {
            rgb
        } else {
            mix(rgb, extreme, (least - contrast) / (1.0 - contrast))
        }
    }

    /// The colour that just the left eye, just the right, or both will see. The red lens is on the
    /// left: it passes red light, and so hides red ink on white.
    pub(crate) fn anaglyph(self, [left, right]: [bool; 2]) -> Rgb {
        let level = |seen: bool| if seen == (self == Self::Dark) { 255 } else { 0 };
        [level(left), level(right), level(right)]
    }

    /// Viridis, less the end that would sink into the background.
    pub(crate) fn ramp(self, share: f32) -> Rgb {
        let share = f64::from((share.clamp(0.0, 1.0) * RAMP_STEPS).round() / RAMP_STEPS);
        let place = match self {
            Self::Dark => 0.28 + 0.72 * share,
            Self::Light => 0.72 * share,
        };
        colorous::VIRIDIS.eval_continuous(place).into_array()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Line,
    /// Dimmer than the outline around it.
    Stipple,
    /// A dense cloud's inside, a little dimmer than its rim.
    Mass,
    /// Never faded.
    Text,
}

impl Role {
    pub fn of(mark: Mark) -> Self {
        match mark {
            Mark::Shade(_) => Self::Stipple,
            Mark::Mass(_) => Self::Mass,
            _ => Self::Line,
        }
    }
}

pub struct Palette<'a> {
    shot: &'a Shot<'a>,
    pub objects: &'a [crate::scene::Object],
    color_by: ColorBy,
    background: Background,
    /// The greatest nearness on the frame, and how much less the least is.
    nearest: f32,
    spread: f32,
    /// The world's up, and the least and greatest heights along it.
    pub heights: (Vec3, [f64; 2]),
    /// Rounds a cloud's colours to a few, to send fewer bytes.
    pub thrifty: bool,
}

impl<'a> Palette<'a> {
    pub fn new(shot: &'a Shot, frame: &Frame, color_by: ColorBy, background: Background) -> Self {
        let marked = frame.dots.iter().filter(|dot| dot.mark != Mark::Empty && dot.part != OVERLAY);
        let (farthest, nearest) = marked.fold((f32::MAX, f32::MIN), |(low, high), dot| {
            (low.min(dot.nearness), high.max(dot.nearness))
        });
        // A scene that is nearly flat to the screen has no depth worth showing.
        let shallowest =
            shot.projector.nearness_per_dot(nearest) * shot.projector.viewport.height as f32 / 4.0;
        let spread = (nearest - farthest).max(shallowest);
        Self {
            shot,
            objects: &[],
            color_by,
            background,
            nearest,
            spread,
            heights: (Vec3::y(), [0.0, 1.0]),
            thrifty: false,
        }
    }

    /// The colour of a dot at `position` on the frame. `None` is the terminal's own foreground.
    pub fn color(&self, dot: &Dot, position: [f32; 2], role: Role) -> Option<Rgb> {
        let remoteness = ((self.nearest - dot.nearness) / self.spread).clamp(0.0, 1.0);
        let is_scenery = (dot.part as usize) >= self.shot.parts.len();
        let ink = match self.color_by {
            ColorBy::File => return dot.ink.rgb(),
            ColorBy::Auto => dot.ink,
            _ if is_scenery => dot.ink,
            ColorBy::Object => Ink::distinct(
                self.shot
                    .part(dot.part)
                    .object
                    .map_or(0, |object| self.objects[object].number as usize),
            ),
            ColorBy::Depth if self.background == Background::Dark => {
                return Some(self.background.ramp(1.0 - remoteness));
            }
            ColorBy::Depth => return Some(self.background.ramp(remoteness)),
            ColorBy::Height => return Some(self.background.ramp(self.height_share(dot, position))),
        };
        let fade = match role {
            Role::Text => 0.0,
            Role::Stipple => 0.42,
            Role::Mass => 0.28,
            Role::Line => FADE_STEPS[(remoteness * 3.99) as usize],
        };
        // Thin dark marks on white need more contrast than light ones on black.
        let least = if self.background == Background::Dark { 0.33 } else { 0.46 };
        let few = |rgb: Rgb| {
            if self.thrifty && role == Role::Mass {
                rgb.map(|value| value & 0xc0 | 0x20)
            } else {
                rgb
            }
        };
        let full = ink.rgb().map(few).map(|rgb| self.background.readable(rgb, least + 0.1));
        if fade == 0.0 {
            return full;
        }
        let faded = mix(full.unwrap_or(self.background.pen()), self.background.paper(), fade);
        Some(self.background.readable(faded, least))
    }

    fn height_share(&self, dot: &Dot, [x, y]: [f32; 2]) -> f32 {
        let (up, [lowest, highest]) = self.heights;
        let in_camera = self.shot.projector.unproject(x.into(), y.into(), dot.nearness.into());
        let height = self.shot.pose.camera_to_world(&in_camera).dot(&up);
        if highest > lowest { ((height - lowest) / (highest - lowest)) as f32 } else { 0.5 }
    }
}
