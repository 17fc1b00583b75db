//! A material's base colour texture.

use super::transform::numbers;
use crate::formats::meshes::images::Images;
use crate::scene::{Texture, TexturePoint, Wrap};
use serde_json::Value;
use std::sync::Arc;

/// OpenGL's numbers for the ways to wrap.
const CLAMP_TO_EDGE: u64 = 33071;
const MIRRORED_REPEAT: u64 = 33648;

const USUAL_CUTOFF: f64 = 0.5;
/// Nothing is drawn see-through, so a blended material is left out only where it is nearly clear.
const BLENDED_CUTOFF: f64 = 0.25;

/// A texture, and the way to find each vertex's place on it.
pub struct Textured {
    pub texture: Arc<Texture>,
    /// The number of the attribute `TEXCOORD_n`.
    pub set: u32,
    offset: [f64; 2],
    radians: f64,
    scale: [f64; 2],
}

impl Textured {
    /// `looks` has the document's materials, textures and samplers.
    pub fn of(material: usize, looks: &Value, images: &mut Images<usize>) -> Option<Self> {
        let material = &looks["materials"][material];
        let of_old_model =
            &material["extensions"]["KHR_materials_pbrSpecularGlossiness"]["diffuseTexture"];
        let usual = &material["pbrMetallicRoughness"]["baseColorTexture"];
        let reference = if of_old_model.is_object() { of_old_model } else { usual };
        let named = |list: &str, number: &Value| {
            number.as_u64().map_or(&Value::Null, |it| &looks[list][it as usize])
        };

        let texture = named("textures", &reference["index"]);
        // An extension may name the only image, in a format of its own.
        let extensions = texture["extensions"].as_object().into_iter().flat_map(|all| all.values());
        let image = [texture].into_iter().chain(extensions).find_map(|it| it["source"].as_u64())?;
        let wrap = |name: &str| match named("samplers", &texture["sampler"])[name].as_u64() {
            Some(CLAMP_TO_EDGE) => Wrap::Clamp,
            Some(MIRRORED_REPEAT) => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let cutoff = match material["alphaMode"].as_str() {
            Some("MASK") => Some(material["alphaCutoff"].as_f64().unwrap_or(USUAL_CUTOFF)),
            Some("BLEND") => Some(BLENDED_CUTOFF),
            _ => None,
        };

        let transform = &reference["extensions"]["KHR_texture_transform"];
        Some(Self {
            texture: Arc::new(Texture {
                image: images.get(image as usize),
                wraps: [wrap("wrapS"), wrap("wrapT")],
                cutoff: cutoff.map(|it| it as f32),
                is_tinted: true,
            }),
            set: transform["texCoord"].as_u64().or(reference["texCoord"].as_u64()).unwrap_or(0)
                as u32,
            offset: numbers(&transform["offset"]).unwrap_or([0.0; 2]),
            radians: transform["rotation"].as_f64().unwrap_or(0.0),
            scale: numbers(&transform["scale"]).unwrap_or([1.0; 2]),
        })
    }

    /// Scales, turns and then shifts a vertex's coordinates.
    pub fn place(&self, stated: [f64; 2]) -> TexturePoint {
        let [u, v] = [0, 1].map(|axis| stated[axis] * self.scale[axis]);
        let (sin, cos) = self.radians.sin_cos();
        [(cos * u + sin * v + self.offset[0]) as f32, (cos * v - sin * u + self.offset[1]) as f32]
    }
}
