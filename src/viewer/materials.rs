//! The materials that a fill resolves to, for one scene on one terminal.

use super::terminal::Terminal;
use crate::camera::Stereo;
use crate::cells::Glyphs;
use crate::picture::ColorBy;
use crate::scene::Style;
use crate::stage::Derived;
use crate::state::{Fill, ViewState};
use crate::text::named;

/// The material that a picture is made of, from the cheapest to send.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Material {
    Dots,
    Cells,
    Pixels,
}
named!(Material { "dots" => Dots, "cells" => Cells, "pixels" => Pixels });

/// The materials that a [`Fill`] resolves to, for one scene on one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Materials {
    /// The best material that is made of characters.
    pub text: Material,
    /// The material while the picture changes, if the link can carry it.
    pub moving: Material,
    pub at_rest: Material,
    /// The reason that the materials are less than was asked for.
    pub shortfall: Option<&'static str>,
}

impl Materials {
    pub const DOTS: Self = Self::only(Material::Dots);

    pub const fn only(material: Material) -> Self {
        Self { text: material, moving: material, at_rest: material, shortfall: None }
    }
}

/// Everything that decides how a pane's picture looks, the camera aside.
#[derive(Clone, Copy)]
pub struct Styling<'a> {
    pub state: &'a ViewState,
    pub derived: &'a Derived,
    pub terminal: &'a Terminal,
}

impl Styling<'_> {
    pub fn style(&self) -> Style {
        self.state.look.style.or(self.derived.content.hints().style).unwrap_or_default()
    }

    pub fn is_anaglyph(&self) -> bool {
        self.state.camera.stereo == Stereo::Anaglyph && !self.state.camera.has_panes()
    }

    pub fn materials(&self) -> Materials {
        let obstacle = match self.terminal.cells().colors.can_show_tone() {
            false => Some("dots, since cells need 256 colours (--color 256)"),
            true if self.is_anaglyph() => Some("dots, since an anaglyph cannot be in cells"),
            true => None,
        };
        let usual = || match obstacle.is_none() && self.needs_tone() {
            true => Material::Cells,
            false => Material::Dots,
        };
        match (self.state.look.fill, obstacle) {
            (Fill::Dots, _) => Materials::DOTS,
            (Fill::Pixels, _) if self.terminal.has_graphics => {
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
                Material::Cells if self.terminal.has_graphics => {
                    Materials { at_rest: Material::Pixels, ..Materials::only(Material::Cells) }
                }
                material => Materials::only(material),
            },
        }
    }

    /// Returns whether the scene needs more tone than dots can show. The camera has no part in
    /// this, so that turning changes nothing.
    fn needs_tone(&self) -> bool {
        // Whoever chooses the glyphs wants to see them.
        if self.terminal.choices.glyphs.is_some() || self.terminal.cells().glyphs == Glyphs::Ascii {
            return false;
        }
        let has_color_to_show =
            || self.derived.content.dense_cloud().is_some() || self.has_colorful_faces();
        match self.style() {
            Style::Wire | Style::Points => false,
            Style::Hidden | Style::Outline => has_color_to_show(),
            Style::Shaded | Style::Auto => {
                has_color_to_show() || self.derived.content.has_dense_outlines()
            }
        }
    }

    /// Returns whether colour changes over a mesh, and means something.
    pub fn has_colorful_faces(&self) -> bool {
        match self.state.coloring.color_by {
            _ if self.derived.field().is_some() => self.derived.content.has_faces(),
            ColorBy::Auto | ColorBy::File => self.derived.content.stated_colors().vary_on_a_mesh,
            ColorBy::Height => self.derived.content.has_faces(),
            ColorBy::Depth | ColorBy::Object => false,
        }
    }
}
