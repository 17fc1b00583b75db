//! The meshes of the built-in solids. Spheres, cylinders and cones are all copies of one of each.

use crate::scene::{Faces, Item, Mesh, Welder};
use crate::space::{Vec3, sin_cos_degrees};
use std::sync::LazyLock;

/// A multiple of four, so that a solid reaches its full radius along the axes.
const STEPS_AROUND: usize = 24;
/// From pole to pole of a sphere, and around the tube of a torus. A multiple of four too.
const PROFILE_STEPS: usize = 12;

/// Radius 1, with poles on z.
pub static SPHERE: LazyLock<Item> = LazyLock::new(|| {
    let profile = arc(180.0).map(|(sin, cos)| Ring { radius: sin, z: -cos });
    revolve(&profile, Ends::Open).into()
});
/// Radius 1, from z = 0 to z = 1.
pub static CYLINDER: LazyLock<Item> = LazyLock::new(|| tapered(1.0).into());
/// Radius 1 at z = 0, with its tip at z = 1.
pub static CONE: LazyLock<Item> = LazyLock::new(|| tapered(0.0).into());

/// A circle around z.
#[derive(Clone, Copy)]
struct Ring {
    radius: f64,
    z: f64,
}

impl Ring {
    fn point(self, step: usize) -> Vec3 {
        let (sin, cos) = sin_cos_degrees(360.0 * step as f64 / STEPS_AROUND as f64);
        Vec3::new(self.radius * cos, self.radius * sin, self.z)
    }
}

#[derive(PartialEq)]
enum Ends {
    Open,
    Capped,
}

/// Around z.
pub fn torus(ring_radius: f64, tube_radius: f64) -> Mesh {
    let profile = arc(360.0)
        .map(|(sin, cos)| Ring { radius: ring_radius + tube_radius * cos, z: tube_radius * sin });
    revolve(&profile, Ends::Open)
}

fn tapered(top_radius: f64) -> Mesh {
    let base = Ring { radius: 1.0, z: 0.0 };
    let top = Ring { radius: top_radius, z: 1.0 };
    revolve(&[base, top], Ends::Capped)
}

/// The sine and cosine at each step from zero to `degrees`.
fn arc(degrees: f64) -> [(f64, f64); PROFILE_STEPS + 1] {
    std::array::from_fn(|step| sin_cos_degrees(degrees * step as f64 / PROFILE_STEPS as f64))
}

/// Joins each ring to the next.
fn revolve(profile: &[Ring], ends: Ends) -> Mesh {
    let mut welder = Welder::default();
    let mut faces = Faces::default();
    for [from, to] in profile.array_windows() {
        for step in 0..STEPS_AROUND {
            let corners =
                [from.point(step), from.point(step + 1), to.point(step + 1), to.point(step)];
            let [a, b, c, d] = corners.map(|corner| welder.index(corner));
            // At a pole two corners are one.
            if from.radius == 0.0 {
                faces.push(&[b, c, d], None);
            } else if to.radius == 0.0 {
                faces.push(&[a, b, d], None);
            } else {
                faces.push(&[a, b, c, d], None);
            }
        }
    }
    if ends == Ends::Capped {
        for (place, ring) in profile.iter().enumerate().filter(|(_, ring)| ring.radius > 0.0) {
            let mut cap: [u32; STEPS_AROUND] =
                std::array::from_fn(|step| welder.index(ring.point(step)));
            // The base faces down.
            if place == 0 {
                cap.reverse();
            }
            faces.push(&cap, None);
        }
    }
    let mut meshes = faces.into_meshes(&welder.finish());
    meshes.pop().expect("a profile within the coordinate limit has faces")
}
