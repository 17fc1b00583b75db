//! A material's one colour, which its texture is multiplied by.

use super::transform::numbers;
use crate::scene::Color;
use crate::space::{Vec3, widen};
use gltf_json::Material;

const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
const WHITE: Vec3 = Vec3::new(1.0, 1.0, 1.0);
/// The value below which sRGB's curve is a straight line.
const SRGB_LINEAR_LIMIT: f64 = 0.003_130_8;

/// A material's base colour, in linear light.
pub struct BaseColor {
    factor: Vec3,
    is_stated: bool,
}

impl BaseColor {
    pub fn of(material: Option<&Material>) -> Self {
        let Some(material) = material else { return Self { factor: WHITE, is_stated: false } };
        let extensions = material.extensions.as_ref();
        // Where a material has both models, the usual one is only a fallback.
        if let Some(surface) = extensions.and_then(|all| all.others.get(SPECULAR_GLOSSINESS)) {
            let diffuse = numbers::<4>(&surface["diffuseFactor"]);
            let factor = diffuse.map_or(WHITE, |[rgb @ .., _alpha]| Vec3::from(rgb));
            return Self::new(factor, surface["diffuseTexture"].is_object());
        }
        let surface = &material.pbr_metallic_roughness;
        let [rgb @ .., _alpha] = surface.base_color_factor.0;
        Self::new(widen(rgb), surface.base_color_texture.is_some())
    }

    /// Makes a base colour. White under a texture does not count as a stated colour.
    fn new(factor: Vec3, has_texture: bool) -> Self {
        Self { factor, is_stated: !has_texture || factor != WHITE }
    }

    pub fn color(&self) -> Option<Color> {
        if self.is_stated { to_srgb(self.factor) } else { None }
    }

    /// Returns the colour of a vertex that states one of its own.
    pub fn times(&self, vertex_color: &Vec3) -> Option<Color> {
        to_srgb(vertex_color.component_mul(&self.factor))
    }
}

/// Converts glTF's linear colour to a terminal's sRGB. The curve is that of IEC 61966-2-1.
fn to_srgb(color: Vec3) -> Option<Color> {
    let encode = |linear: f64| {
        if linear <= SRGB_LINEAR_LIMIT {
            12.92 * linear
        } else {
            1.055 * linear.powf(1.0 / 2.4) - 0.055
        }
    };
    Color::scaled(color.map(encode).into(), 1.0)
}
