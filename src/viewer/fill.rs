//! How tone and colour are shown: what the user asks for, and what that comes to.

use super::appearance::Appearance;
use super::settings::DisplaySettings;
use crate::cells::Glyphs;
use crate::picture::ColorBy;
use crate::scene::Style;
use crate::text::named;

/// How tone and colour are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fill {
    /// Braille or ASCII, with a stipple.
    #[default]
    Dots,
    /// A block element and two colours in each cell, under wires that stay dots. It needs 256 colours.
    Cells,
    /// A real picture, in a terminal that has graphics. Elsewhere, and in the widget, it is `Cells`.
    Pixels,
    /// `Dots` for line drawings and plain meshes, and `Cells` where dots cannot tell the story.
    Auto,
}
named!(Fill { "dots" => Dots, "cells" => Cells, "pixels" => Pixels, "auto" => Auto });

/// What a picture is made of, from the cheapest to send.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Material {
    Dots,
    Cells,
    Pixels,
}
named!(Material { "dots" => Dots, "cells" => Cells, "pixels" => Pixels });

/// What a [`Fill`] comes to, for one scene on one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Materials {
    /// The best that is characters.
    pub text: Material,
    /// While the picture changes, if the link can carry it.
    pub moving: Material,
    pub at_rest: Material,
    /// Why it is less than was asked for.
    pub shortfall: Option<&'static str>,
}

impl Materials {
    pub const DOTS: Self = Self::only(Material::Dots);

    pub const fn only(material: Material) -> Self {
        Self { text: material, moving: material, at_rest: material, shortfall: None }
    }
}

/// What decides them.
pub struct FillContext<'a> {
    pub settings: &'a DisplaySettings,
    pub appearance: Appearance<'a>,
    pub style: Style,
    pub is_anaglyph: bool,
    pub shows_a_field: bool,
}

impl FillContext<'_> {
    pub fn materials(&self) -> Materials {
        let settings = self.settings;
        let obstacle = match settings.cells.colors.can_show_tone() {
            false => Some("dots, since cells need 256 colours (--color 256)"),
            true if self.is_anaglyph => Some("dots, since an anaglyph cannot be in cells"),
            true => None,
        };
        let usual = || match obstacle.is_none() && self.needs_tone() {
            true => Material::Cells,
            false => Material::Dots,
        };
        match (settings.fill, obstacle) {
            (Fill::Dots, _) => Materials::DOTS,
            (Fill::Pixels, _) if settings.has_graphics => {
                Materials { text: usual(), ..Materials::only(Material::Pixels) }
            }
            (Fill::Cells | Fill::Pixels, Some(_)) => {
                Materials { shortfall: obstacle, ..Materials::DOTS }
            }
            (Fill::Cells, None) => Materials::only(Material::Cells),
            (Fill::Pixels, None) => Materials {
                shortfall: Some("cells, since no graphics were found (--graphics)"),
                ..Materials::only(Material::Cells)
            },
            (Fill::Auto, _) => match usual() {
                Material::Cells if settings.has_graphics => {
                    Materials { at_rest: Material::Pixels, ..Materials::only(Material::Cells) }
                }
                material => Materials::only(material),
            },
        }
    }

    /// Whether dots cannot tell the story. The camera has no part in it, so that turning changes nothing.
    fn needs_tone(&self) -> bool {
        let settings = self.settings;
        if settings.has_stated_glyphs || settings.cells.glyphs == Glyphs::Ascii {
            return false;
        }
        let has_color_to_show =
            || self.appearance.dense_cloud().is_some() || self.has_colorful_faces();
        match self.style {
            Style::Wire | Style::Points => false,
            Style::Hidden | Style::Outline => has_color_to_show(),
            Style::Shaded | Style::Auto => {
                has_color_to_show() || self.appearance.has_dense_outlines()
            }
        }
    }

    /// Whether colour changes over a mesh, and means something.
    pub fn has_colorful_faces(&self) -> bool {
        match self.settings.color_by {
            _ if self.shows_a_field => self.appearance.has_faces(),
            ColorBy::Auto | ColorBy::File => self.appearance.colors().vary_on_a_mesh,
            ColorBy::Height => self.appearance.has_faces(),
            ColorBy::Depth | ColorBy::Object => false,
        }
    }
}
