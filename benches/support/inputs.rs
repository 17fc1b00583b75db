//! Meshes and clouds of a chosen size.

use nalgebra::Vector3;
use std::collections::HashMap;
use std::io::Write;

#[derive(Clone, Default)]
pub struct Mesh {
    pub vertices: Vec<Vector3<f64>>,
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// The OBJ that the command line names, or else a generated mesh of about the bunny's size.
    pub fn from_argument() -> Self {
        match super::argument() {
            Some(path) => Self::from_obj(&std::fs::read_to_string(path).unwrap()),
            None => Self::generated(186),
        }
    }

    /// A bumpy ring of 2·`steps`² triangles.
    pub fn generated(steps: usize) -> Self {
        let mut mesh = Self::default();
        let index = |u: usize, v: usize| u % steps * steps + v % steps;
        for (u, v) in (0..steps).flat_map(|u| (0..steps).map(move |v| (u, v))) {
            let [a, b] = [u, v].map(|step| step as f64 / steps as f64 * std::f64::consts::TAU);
            let tube = 2.4 + 0.4 * (7.0 * a).sin() * (5.0 * b).cos();
            let ring = 5.0 + tube * b.cos();
            mesh.vertices.push(Vector3::new(ring * a.cos(), ring * a.sin(), tube * b.sin()));
            mesh.triangles.push([index(u, v), index(u + 1, v), index(u + 1, v + 1)]);
            mesh.triangles.push([index(u, v), index(u + 1, v + 1), index(u, v + 1)]);
        }
        mesh
    }

    /// From an OBJ with positive indices, scaled by 100.
    pub fn from_obj(text: &str) -> Self {
        let mut mesh = Self::default();
        for line in text.lines() {
            let mut words = line.split_whitespace();
            let keyword = words.next();
            let numbers: Vec<f64> =
                words.filter_map(|word| word.split('/').next()?.parse().ok()).collect();
            match keyword {
                Some("v") => mesh.vertices.push(Vector3::from_column_slice(&numbers[..3]) * 100.0),
                Some("f") => mesh.triangles.extend(
                    numbers[1..]
                        .windows(2)
                        .map(|two| [numbers[0], two[0], two[1]].map(|index| index as usize - 1)),
                ),
                _ => {}
            }
        }
        mesh
    }

    /// Each triangle as `parts`² smaller ones, which share their vertices.
    pub fn split(&self, parts: usize) -> Self {
        let (mut finer, mut known) = (Self::default(), HashMap::new());
        for corners in &self.triangles {
            let mut vertex = |u: usize, v: usize| {
                let weights = [parts - u - v, u, v];
                let mut key = [0, 1, 2].map(|corner| {
                    if weights[corner] == 0 {
                        (0, 0)
                    } else {
                        (corners[corner] as u32, weights[corner] as u8)
                    }
                });
                key.sort_unstable();
                *known.entry(key).or_insert_with(|| {
                    finer.vertices.push(
                        (0..3)
                            .map(|corner| {
                                self.vertices[corners[corner]] * weights[corner] as f64
                                    / parts as f64
                            })
                            .sum(),
                    );
                    finer.vertices.len() - 1
                })
            };
            for (u, v) in (0..parts).flat_map(|u| (0..parts - u).map(move |v| (u, v))) {
                finer.triangles.push([vertex(u, v), vertex(u + 1, v), vertex(u, v + 1)]);
                if u + v + 1 < parts {
                    finer.triangles.push([
                        vertex(u + 1, v),
                        vertex(u + 1, v + 1),
                        vertex(u, v + 1),
                    ]);
                }
            }
        }
        finer
    }

    /// Split as evenly as can be to about `triangles`.
    pub fn split_to(&self, triangles: f64) -> Self {
        self.split(
            (triangles / self.triangles.len() as f64).sqrt().round().clamp(1.0, 255.0) as usize
        )
    }

    pub fn obj(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.vertices
            .iter()
            .for_each(|at| writeln!(out, "v {:.6} {:.6} {:.6}", at.x, at.y, at.z).unwrap());
        self.triangles
            .iter()
            .for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1).unwrap());
        out
    }

    /// A binary PLY of coloured points on the surface, in no order, which is the hard case.
    pub fn cloud(&self, points: usize) -> Vec<u8> {
        let properties =
            ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"]
                .join("\nproperty ");
        let mut out = format!("ply\nformat binary_little_endian 1.0\nelement vertex {points}\nproperty {properties}\nend_header\n").into_bytes();
        let mut state = 1u64;
        let mut random = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 11) as f64 / (1u64 << 53) as f64
        };
        for _ in 0..points {
            let triangle = (random() * self.triangles.len() as f64) as usize;
            let ([a, b, c], u, v) = (
                self.triangles[triangle].map(|index| self.vertices[index]),
                random().sqrt(),
                random(),
            );
            let at = a * (1.0 - u) + b * (u * (1.0 - v)) + c * (u * v);
            out.extend(at.iter().flat_map(|value| (*value as f32).to_le_bytes()));
            out.extend([200, 160, (triangle * 255 / self.triangles.len()) as u8]);
        }
        out
    }
}
