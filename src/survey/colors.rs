//! What the stated colours are like: whether they vary over a surface, and how dark they are.

use crate::scene::{Geometry, Part, Parts, Rgb, RowColors};
use rustc_hash::FxHashSet;

/// About this many rows of each mesh or cloud stand for it.
const SAMPLED_ROWS: usize = 1024;
/// The most parts whose colours are sampled.
const SAMPLED_PARTS: usize = 256;
/// Faces in more colours than this are a picture, and not a few materials.
const MOST_MATERIALS: usize = 32;
/// The share of colours that are no brighter than [`StatedColors::levels`].
const LEVEL_SHARES: [f64; 2] = [0.5, 0.97];

#[derive(Clone, Copy, Debug, Default)]
pub struct StatedColors {
    /// Whether anything has a colour.
    pub are_stated: bool,
    /// Whether a mesh's colour changes from vertex to vertex, or from face to face.
    pub vary_on_a_mesh: bool,
    /// The brightest channel of the median colour, and of nearly the brightest colour. Only colours
    /// that vary over a mesh or a cloud count.
    pub levels: Option<[u8; 2]>,
}

impl StatedColors {
    /// Returns whether there are colours to see a shape by. Black stands for "none" in a cloud of
    /// which only a part is labelled.
    pub fn show_the_shape(&self) -> bool {
        self.are_stated && self.levels.is_none_or(|[median, _]| median > 0)
    }

    pub fn of(parts: &Parts) -> Self {
        let mut vary_on_a_mesh = false;
        let mut levels: Vec<u8> = Vec::new();
        for part in parts.list.iter().step_by(parts.list.len().div_ceil(SAMPLED_PARTS).max(1)) {
            let varying = varying_colors(part);
            vary_on_a_mesh |= !varying.is_empty() && matches!(part.geometry, Geometry::Mesh(_));
            levels.extend(varying.iter().map(|[red, green, blue]| red.max(green).max(blue)));
        }
        levels.sort_unstable();
        let level = |share: f64| levels[(levels.len() as f64 * share) as usize];
        Self {
            are_stated: parts.list.iter().any(Part::has_colors),
            vary_on_a_mesh,
            levels: (!levels.is_empty()).then(|| LEVEL_SHARES.map(level)),
        }
    }
}

/// Returns a sample of a part's colours. It is empty if they are only the colours of its materials.
fn varying_colors(part: &Part) -> Vec<Rgb> {
    let sample = |colors: RowColors, rows: usize, wanted: usize| -> Vec<Rgb> {
        let rows = (0..rows).step_by(rows.div_ceil(wanted.max(1)).max(1));
        rows.filter_map(|row| colors.get(row)).map(|color| color.within(part.color_range)).collect()
    };
    let with_more_than = |most: usize, colors: Vec<Rgb>| {
        (colors.iter().collect::<FxHashSet<_>>().len() > most).then_some(colors)
    };
    let colors = match &part.geometry {
        Geometry::Mesh(mesh) if mesh.faces.is_textured() => {
            let triangles = (0..mesh.faces.len()).step_by(mesh.faces.len().div_ceil(SAMPLED_ROWS));
            Some(
                triangles.filter_map(|triangle| mesh.textured_color(triangle, None, 1.0)).collect(),
            )
        }
        Geometry::Mesh(mesh) => {
            let on_vertices =
                sample(mesh.vertex_fields.colors(), mesh.positions.len(), SAMPLED_ROWS);
            let on_faces = || sample(mesh.faces.fields.colors(), mesh.faces.len(), SAMPLED_ROWS);
            with_more_than(1, on_vertices).or_else(|| with_more_than(MOST_MATERIALS, on_faces()))
        }
        Geometry::Cloud(cloud) => {
            let wanted = SAMPLED_ROWS / cloud.clusters.len();
            let clusters = cloud.clusters.iter();
            let colors = clusters.flat_map(|cluster| {
                sample(cluster.fields.colors(), cluster.positions.len(), wanted)
            });
            with_more_than(1, colors.collect())
        }
        Geometry::Lines(_) | Geometry::Label(_) => None,
    };
    colors.unwrap_or_default()
}
