//! The meshes of the built-in solids. Spheres, cylinders and cones are all copies of one of each.

use crate::scene::{Coarsening, Faces, Item, Level, Mesh, Welder};
use crate::space::{Vec3, sin_cos_degrees};
use std::sync::LazyLock;

/// The number of steps around a solid. It is a multiple of four, so that the solid reaches its full
/// radius along the axes.
const STEPS_AROUND: usize = 24;
/// The numbers of steps around the coarser copies, which stand in for a solid that is small on the
/// frame.
const FEWER_STEPS_AROUND: [usize; 3] = [12, 8, 4];
const STEPS_AROUND_A_TUBE: usize = 12;

/// A sphere of radius 1, with its poles on z.
pub static SPHERE: LazyLock<Item> = LazyLock::new(|| with_levels(Coarsening::Ball, sphere));
/// A cylinder of radius 1, from z = 0 to z = 1.
pub static CYLINDER: LazyLock<Item> =
    LazyLock::new(|| with_levels(Coarsening::Tube, |steps| tapered(1.0, steps)));
/// A cone of radius 1 at z = 0, with its tip at z = 1.
pub static CONE: LazyLock<Item> =
    LazyLock::new(|| with_levels(Coarsening::Tube, |steps| tapered(0.0, steps)));

/// A circle around z.
#[derive(Clone, Copy)]
struct Ring {
    radius: f64,
    z: f64,
}

impl Ring {
    fn point(self, step: usize, steps: usize) -> Vec3 {
        let (sin, cos) = sin_cos_degrees(360.0 * step as f64 / steps as f64);
        Vec3::new(self.radius * cos, self.radius * sin, self.z)
    }
}

#[derive(PartialEq)]
enum Ends {
    Open,
    Capped,
}

/// Returns a torus around z.
pub fn torus(ring_radius: f64, tube_radius: f64) -> Mesh {
    let ring = |(sin, cos)| Ring { radius: ring_radius + tube_radius * cos, z: tube_radius * sin };
    let profile: Vec<Ring> = arc(360.0, STEPS_AROUND_A_TUBE).map(ring).collect();
    revolve(&profile, STEPS_AROUND, Ends::Open)
}

/// Builds a solid and its coarser copies. `solid` takes the number of steps around it, and has
/// radius 1.
fn with_levels(coarsening: Coarsening, solid: impl Fn(usize) -> Mesh) -> Item {
    let level = |steps: usize| {
        let (half_chord, _) = sin_cos_degrees(180.0 / steps as f64);
        Level { cell: 2.0 * half_chord, mesh: solid(steps), coarsening }
    };
    solid(STEPS_AROUND).with_levels(FEWER_STEPS_AROUND.map(level).into()).into()
}

fn sphere(steps: usize) -> Mesh {
    let ring = |(sin, cos): (f64, f64)| Ring { radius: sin, z: -cos };
    let profile: Vec<Ring> = arc(180.0, steps / 2).map(ring).collect();
    revolve(&profile, steps, Ends::Open)
}

fn tapered(top_radius: f64, steps: usize) -> Mesh {
    let base = Ring { radius: 1.0, z: 0.0 };
    let top = Ring { radius: top_radius, z: 1.0 };
    revolve(&[base, top], steps, Ends::Capped)
}

/// Returns the sine and cosine at each step from zero to `degrees`.
fn arc(degrees: f64, steps: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..=steps).map(move |step| sin_cos_degrees(degrees * step as f64 / steps as f64))
}

/// Joins each ring to the next.
fn revolve(profile: &[Ring], steps: usize, ends: Ends) -> Mesh {
    let mut welder = Welder::default();
    let mut faces = Faces::default();
    for [from, to] in profile.array_windows() {
        for step in 0..steps {
            let corners = [(from, step), (from, step + 1), (to, step + 1), (to, step)];
            let [a, b, c, d] = corners.map(|(ring, step)| welder.index(ring.point(step, steps)));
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
            let mut cap: Vec<u32> =
                (0..steps).map(|step| welder.index(ring.point(step, steps))).collect();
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
