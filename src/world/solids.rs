//! The meshes of the built-in solids. Spheres, cylinders and cones are all copies of one of each.

use crate::scene::{Faces, Item, Mesh, Welder};
use crate::space::{Vec3, sin_cos_degrees};
use std::sync::LazyLock;

/// A multiple of four, so that a solid reaches its full radius along the axes.
const AROUND: usize = 24;

/// Radius 1, with poles on z.
pub static SPHERE: LazyLock<Item> = LazyLock::new(|| {
    let ring = |step: usize| sin_cos_degrees(180.0 * step as f64 / 12.0);
    revolve(&(0..=12).map(ring).collect::<Vec<_>>(), false).into()
});
/// Radius 1, from z = 0 to z = 1.
pub static CYLINDER: LazyLock<Item> =
    LazyLock::new(|| revolve(&[(1.0, 0.0), (1.0, 1.0)], true).into());
pub static CONE: LazyLock<Item> = LazyLock::new(|| revolve(&[(1.0, 0.0), (0.0, 1.0)], true).into());

/// Around z.
pub fn torus(ring: f64, tube: f64) -> Mesh {
    let section = |step: usize| sin_cos_degrees(360.0 * step as f64 / 12.0);
    revolve(
        &(0..=12)
            .map(section)
            .map(|(sin, cos)| (ring / 2.0 + tube / 2.0 * cos, tube / 2.0 * sin))
            .collect::<Vec<_>>(),
        false,
    )
}

/// Sweeps a profile of (radius, z) around z.
fn revolve(profile: &[(f64, f64)], capped: bool) -> Mesh {
    let (mut welder, mut faces) = (Welder::default(), Faces::default());
    let mut vertex = |(radius, z): (f64, f64), step: usize| {
        let (sin, cos) = sin_cos_degrees(360.0 * step as f64 / AROUND as f64);
        welder.index(Vec3::new(radius * cos, radius * sin, z))
    };
    for (band, step) in
        profile.windows(2).flat_map(|band| (0..AROUND).map(move |step| (band, step)))
    {
        let mut corners = vec![
            vertex(band[0], step),
            vertex(band[0], step + 1),
            vertex(band[1], step + 1),
            vertex(band[1], step),
        ];
        // At a pole two corners are one.
        if band[0].0 == 0.0 || band[1].0 == 0.0 {
            corners.remove(if band[0].0 == 0.0 { 0 } else { 2 });
        }
        faces.push(&corners, None);
    }
    for end in profile.iter().filter(|(radius, _)| capped && *radius > 0.0) {
        faces.push(&(0..AROUND).map(|step| vertex(*end, step)).collect::<Vec<_>>(), None);
    }
    faces
        .into_meshes(&welder.finish())
        .pop()
        .expect("a profile within the coordinate limit has faces")
}
