//! The colour of a dot, before any terminal's limits.

use super::color_map::Ramp;
use super::tone::{Lighting, PLAIN_SURFACE, with_sheen};
use super::{Background, ColorBy, ColorMap, DepthRange, Look, classes};
use crate::render::{Dot, Frame, Mark, Paint, Stroke};
use crate::scene::{Origin, Rgb, mix};

/// The share by which a line fades towards the background, in each quarter of the scene's depth.
/// Few distinct shades mean few colour codes, which matters on a slow link.
const LINE_FADES: [f32; 4] = [0.0, 0.0, 0.14, 0.28];
/// A factor just short of the number of [`LINE_FADES`], so that the farthest thing has the last.
const LAST_FADE: f32 = 3.99;
/// A stipple is dimmer than the outline around it, and a cloud a little dimmer than its rim.
const STIPPLE_FADE: f32 = 0.42;
const CLOUD_FADE: f32 = 0.28;
/// The least difference in luma from the background. Thin dark marks on white need more than light
/// ones on black.
const CONTRAST_ON_DARK: f32 = 0.33;
const CONTRAST_ON_LIGHT: f32 = 0.46;
/// The extra contrast that a colour has before it fades, so that the fading still shows.
const ROOM_TO_FADE: f32 = 0.1;
/// A scene less deep than this share of the frame's height is taken to be that deep: its depth is
/// not worth showing.
const LEAST_DEPTH: f32 = 0.25;
/// The least and the greatest share of its colour that a drawing's face lays over the background.
const DRAWN_FACE_STRENGTHS: [f32; 2] = [0.05, 0.5];
/// The least luma of a material. On a darker one, light would show no shape.
const DARKEST_MATERIAL: f32 = 0.35;
/// The least and the greatest share of ink on a surface that has no colour, and shows a value by
/// its strength.
const VALUE_STRENGTHS: [f32; 2] = [0.12, 0.9];
/// The colour where there is no value.
const MISSING: Rgb = [128; 3];
/// The colour of an object that is picked out.
pub const CHOSEN: Rgb = [255, 150, 30];

/// The way that a dot is shown, which decides how much its colour fades.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Line,
    /// A face, as scattered dots.
    Stipple,
    /// A dense cloud's inside, as scattered dots.
    CloudStipple,
    /// A mark that never fades: text, or a surface that the output lights for itself.
    Plain,
}

impl Role {
    /// Returns a mark's role in an output that has only dots.
    pub fn of(mark: Mark) -> Self {
        match mark {
            Mark::Face => Self::Stipple,
            Mark::Cloud => Self::CloudStipple,
            _ => Self::Line,
        }
    }
}

pub struct Palette<'a> {
    frame: Frame<'a>,
    look: Look<'a>,
    ramp: Ramp,
    class_colors: Vec<Rgb>,
    /// The one colour of this eye's frame in an anaglyph.
    filter: Option<Rgb>,
    pub depths: DepthRange,
}

impl<'a> Palette<'a> {
    /// Creates the palette for one frame. `eye` is 0 for the first frame of a picture, and 1 for a
    /// second.
    pub(super) fn new(frame: Frame<'a>, look: Look<'a>, eye: usize) -> Self {
        let [farthest, nearest] = frame.nearness_range();
        let frame_height =
            frame.projector.nearness_per_dot(nearest) * frame.viewport().height as f32;
        Self {
            frame,
            look,
            ramp: Ramp::new(look.color_map, look.background, look.coverage),
            class_colors: look.scale.map(classes::colors).unwrap_or_default(),
            filter: look.is_anaglyph.then(|| look.background.anaglyph([eye == 0, eye == 1])),
            depths: DepthRange {
                nearest,
                spread: (nearest - farthest).max(frame_height * LEAST_DEPTH),
            },
        }
    }

    /// Returns a dot's colour, or `None` for the foreground colour.
    pub fn color(&self, dot: &Dot, role: Role) -> Option<Rgb> {
        if self.filter.is_some() || self.look.is_monochrome {
            return self.filter;
        }
        if self.is_chosen(dot) {
            return self.faded(Some(CHOSEN), dot, role);
        }
        let stated = match dot.paint {
            Paint::Value(_) | Paint::Class(_) => {
                return Some(self.mapped(dot.paint, Ramp::stepped));
            }
            Paint::Color(color) => Some(color),
            Paint::Unstated => None,
        };
        let chosen = match (self.look.color_by, self.frame.object(dot)) {
            (ColorBy::File, _) => return stated,
            (ColorBy::Depth, Some(_)) => return Some(self.ramp.stepped(self.depth_share(dot))),
            (ColorBy::Object, Some(object)) => Some(self.look.object_colors.of(object)),
            _ => stated,
        };
        self.faded(chosen, dot, role)
    }

    /// Returns the colour of a sample of the surface, in its light.
    #[inline]
    pub fn tone(&self, sample: &Dot) -> Rgb {
        let background = self.look.background;
        let is_face = sample.mark != Mark::Cloud;
        let is_colorless = self.filter.is_some() || self.look.is_monochrome;
        if let Some(place) = self.place_of(sample.paint).filter(|_| is_colorless) {
            return self.inked(self.filter, place);
        }
        let is_cut = self.frame.is_cut(sample);
        if is_face && self.look.is_a_drawing || is_colorless {
            let [least, greatest] = DRAWN_FACE_STRENGTHS;
            let greatest = if is_face { greatest } else { 1.0 };
            let color = self.color(sample, Role::Plain).unwrap_or(background.foreground());
            let ink = if is_cut { 1.0 } else { background.ink_for(sample.brightness()) };
            let strength = least + (greatest - least) * ink;
            return mix(self.look.paper, color, strength);
        }
        let is_a_level =
            self.frame.part(sample).is_some_and(|it| matches!(it.origin, Origin::Level(_)));
        // An isosurface has one colour or few, so light is what shows its shape.
        let of_values = if is_a_level { Lighting::SOFT } else { self.lighting_of_values(is_face) };
        let (color, lighting) = match (sample.paint, self.look.color_by) {
            _ if self.is_chosen(sample) => (CHOSEN, Lighting::SOFT),
            (Paint::Value(_), _) if is_face && !is_cut && self.ramp.map != ColorMap::Gray => (
                with_sheen(self.mapped(sample.paint, Ramp::smooth), sample.brightness()),
                of_values,
            ),
            (Paint::Value(_), _) => (self.mapped(sample.paint, Ramp::smooth), of_values),
            (Paint::Class(_), _) => (self.mapped(sample.paint, Ramp::smooth), Lighting::SOFT),
            (Paint::Color(color), ColorBy::File) => return color,
            (_, ColorBy::Depth) => (self.ramp.smooth(self.depth_share(sample)), of_values),
            (_, ColorBy::Object) => {
                let object = self.frame.object(sample);
                let color = object.map(|object| self.look.object_colors.of(object));
                (color.unwrap_or(PLAIN_SURFACE), Lighting::STRONG)
            }
            (Paint::Color(color), _) => match self.look.exposure.apply(color) {
                Some(exposed) => (exposed, Lighting::SOFT),
                None => (Background::Dark.readable(color, DARKEST_MATERIAL), Lighting::STRONG),
            },
            (Paint::Unstated, _) => (PLAIN_SURFACE, Lighting::STRONG),
        };
        let lighting = if is_cut { Lighting::NONE } else { lighting };
        lighting.apply(color, sample.brightness(), background)
    }

    #[inline]
    fn is_chosen(&self, dot: &Dot) -> bool {
        self.look.chosen.is_some_and(|[first, last]| {
            let object = self.frame.part(dot).and_then(|part| part.object);
            object.is_some_and(|object| (first..=last).contains(&object))
        })
    }

    /// Returns how far along its map a paint is, if it is a field's. The place is NaN where there
    /// is no value.
    #[inline]
    pub fn place_of(&self, paint: Paint) -> Option<f32> {
        let scale = self.look.scale.filter(|scale| scale.is_of_a_field())?;
        matches!(paint, Paint::Value(_) | Paint::Class(_)).then(|| scale.place(paint))
    }

    /// Returns the colour that shows a paint in the legend.
    pub(super) fn swatch(&self, paint: Paint) -> Rgb {
        match self.place_of(paint).filter(|_| self.filter.is_some() || self.look.is_monochrome) {
            Some(place) => self.inked(None, place),
            None if !matches!(paint, Paint::Value(_) | Paint::Class(_)) => {
                let color = self.color(&Dot { paint, ..Dot::EMPTY }, Role::Plain);
                color.unwrap_or(self.look.background.foreground())
            }
            None if self.frame.surface.is_none() => self.mapped(paint, Ramp::stepped),
            None => {
                Lighting::NONE.apply(self.mapped(paint, Ramp::smooth), 1.0, self.look.background)
            }
        }
    }

    /// Returns the colour of a value or a class.
    #[inline]
    fn mapped(&self, paint: Paint, on_ramp: fn(&Ramp, f32) -> Rgb) -> Rgb {
        match (paint, self.look.scale) {
            (Paint::Class(place), _) => self.class_colors[usize::from(place)],
            (Paint::Value(share), Some(scale)) if !share.is_nan() => {
                on_ramp(&self.ramp, scale.place(paint))
            }
            _ => MISSING,
        }
    }

    /// Returns the colour for a place on the map, where there is only one ink to show it with.
    fn inked(&self, ink: Option<Rgb>, place: f32) -> Rgb {
        let [least, greatest] = VALUE_STRENGTHS;
        let strength = if place.is_nan() { 0.0 } else { least + (greatest - least) * place };
        mix(self.look.paper, ink.unwrap_or(self.look.background.foreground()), strength)
    }

    /// Returns the lighting for a surface that is coloured by a map. A cloud's shape shows only by
    /// its light, and a height can be read from the shape too.
    #[inline]
    fn lighting_of_values(&self, is_face: bool) -> Lighting {
        let is_field = self.look.scale.is_some_and(|scale| scale.is_of_a_field());
        match (is_field, is_face) {
            (true, _) if self.ramp.map == ColorMap::Gray => Lighting::FAINT,
            (_, true) => Lighting::GENTLE,
            (true, false) => Lighting::MILD,
            (false, false) => Lighting::LIFTED,
        }
    }

    /// Returns the colour a `share` of the way along a stroke. Only colours that mean something
    /// change along it. It fades as its middle does, so that a plain line stays one stroke of a
    /// pen.
    pub fn color_along(&self, stroke: &Stroke, share: f32) -> Option<Rgb> {
        let mut dot = self.frame.dot_along(stroke, share);
        if self.look.color_by != ColorBy::Depth {
            dot.nearness = stroke.dots[0].nearness.midpoint(stroke.dots[1].nearness);
        }
        self.color(&dot, Role::Line)
    }

    /// Returns how far back a dot is, from 0 at the nearest thing on the frame to 1 at the
    /// farthest.
    fn remoteness(&self, dot: &Dot) -> f32 {
        ((self.depths.nearest - dot.nearness) / self.depths.spread).clamp(0.0, 1.0)
    }

    /// Returns a dot's place on the ramp by depth. The nearest things get the end that stands out
    /// most.
    fn depth_share(&self, dot: &Dot) -> f32 {
        self.look.background.ink_for(1.0 - self.remoteness(dot))
    }

    fn faded(&self, mut color: Option<Rgb>, dot: &Dot, role: Role) -> Option<Rgb> {
        let background = self.look.background;
        let fade = match role {
            Role::Plain => 0.0,
            Role::Stipple => STIPPLE_FADE,
            Role::CloudStipple => CLOUD_FADE,
            Role::Line => LINE_FADES[(self.remoteness(dot) * LAST_FADE) as usize],
        };
        let least = match background {
            Background::Dark => CONTRAST_ON_DARK,
            Background::Light => CONTRAST_ON_LIGHT,
        };
        if self.look.saves_bytes && role == Role::CloudStipple {
            color = color.map(one_of_64);
        }
        let full = color.map(|color| background.readable(color, least + ROOM_TO_FADE));
        if fade == 0.0 {
            return full;
        }
        let faded = mix(full.unwrap_or(background.foreground()), background.color(), fade);
        Some(background.readable(faded, least))
    }
}

/// Rounds a colour to one of 64, by moving each channel to the middle of its quarter.
fn one_of_64(color: Rgb) -> Rgb {
    color.map(|channel| channel / 64 * 64 + 32)
}
