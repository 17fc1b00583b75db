//! The images that `comment TextureFile` names, and the places of corners on them.

use crate::formats::meshes::images::Images;
use crate::scene::{Component, Faces, Field, Fields, Mapping, Texture, TexturePoint};
use std::sync::Arc;

/// The names that writers give to a vertex's two coordinates.
const VERTEX_NAMES: [[&str; 2]; 4] =
    [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

/// The property of a face that says which of the files it uses.
pub const TEXTURE_NUMBER: &str = "texnumber";

#[derive(Default)]
pub struct Textures {
    pub images: Images<String>,
    list: Vec<Arc<Texture>>,
}

impl Textures {
    pub fn new(files: Vec<String>) -> Self {
        let mut images = Images::default();
        let texture = |file| Arc::new(Texture { image: images.get(file), ..Texture::default() });
        Self { list: files.into_iter().map(texture).collect(), images }
    }

    /// Maps the last polygon, if `coordinates` has a pair for each of its `corners`.
    pub fn map_polygon(&self, faces: &mut Faces, corners: usize, coordinates: &[f64], number: f64) {
        let (pairs, _) = coordinates.as_chunks::<2>();
        let Some(texture) =
            self.list.get(number as usize).filter(|_| pairs.len() == corners && number >= 0.0)
        else {
            return;
        };
        for next in 2..corners {
            let mapping = Mapping {
                texture: texture.clone(),
                corners: [0, next - 1, next].map(|it| place(pairs[it])),
            };
            faces.set_mapping(faces.len() + next - corners, mapping);
        }
    }

    /// Maps faces that state no coordinates of their own, if the vertices do.
    pub fn map_vertices(&self, faces: &mut Faces, on_vertices: &Fields) {
        let named = |name: &str| on_vertices.list.iter().find(|field| &*field.info.name == name);
        let fields = VERTEX_NAMES.iter().find_map(|[u, v]| Some([named(u)?, named(v)?]));
        if let Some((texture, fields)) =
            self.list.first().zip(fields).filter(|_| faces.textures().is_empty())
        {
            let at = |vertex: u32| {
                fields.map(|field: &Field| field.number(vertex as usize, Component::Whole))
            };
            faces.map_by_vertices(texture, |vertex| place(at(vertex)));
        }
    }
}

/// The second coordinate runs upwards.
fn place([u, v]: [f64; 2]) -> TexturePoint {
    [u as f32, 1.0 - v as f32]
}
