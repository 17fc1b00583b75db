//! A normal for each corner of each triangle: the mean of the faces that meet there without a
//! crease between them. Light then runs smoothly over a curve, and breaks at a fold.

use super::creases::{CREASE_COSINE, weld};
use super::{CornerNormals, Mesh};
use nalgebra::Vector3;
use rayon::prelude::*;

/// The most faces at a vertex whose normals are averaged. At the hub of a larger fan, each face
/// keeps its own normal: comparing them all would be slow.
const MOST_FACES_A_VERTEX: usize = 256;

/// A triangle's unit normal, and the angle at each corner, which is its weight there.
struct Face {
    normal: Vector3<f32>,
    angles: [f32; 3],
}

impl Mesh {
    /// Returns the normals for smooth light. The first call uses every core, so it must not come
    /// from a parallel job.
    pub fn normals(&self) -> &[CornerNormals] {
        self.normals.get_or_init(|| find(self))
    }
}

fn find(mesh: &Mesh) -> Vec<CornerNormals> {
    let welded = weld(mesh);
    let triangles = mesh.faces.triangles();
    let faces: Vec<Face> =
        (0..triangles.len()).into_par_iter().map(|triangle| face(mesh, triangle)).collect();
    let fans = Fans::of(triangles.as_flattened().iter().map(|vertex| welded[*vertex as usize]));

    let normal_at = |own: &Face, vertex: u32| {
        let fan = fans.get(welded[vertex as usize]);
        let mut sum = Vector3::zeros();
        for corner in fan.iter().filter(|_| fan.len() <= MOST_FACES_A_VERTEX) {
            let other = &faces[*corner as usize / 3];
            let cosine = other.normal.dot(&own.normal);
            // Either sign counts, since a file's windings need not agree.
            if cosine.abs() >= CREASE_COSINE as f32 {
                sum += other.normal * other.angles[*corner as usize % 3].copysign(cosine);
            }
        }
        let unit = sum.try_normalize(0.0).unwrap_or(own.normal);
        unit.map(|along| (along * f32::from(i16::MAX)) as i16).into()
    };
    let of_triangle = |(own, vertices): (&Face, &[u32; 3])| {
        CornerNormals(vertices.map(|vertex| normal_at(own, vertex)))
    };
    faces.par_iter().zip(triangles).map(of_triangle).collect()
}

fn face(mesh: &Mesh, triangle: usize) -> Face {
    let corners = mesh.corners(triangle);
    let sides = [0, 1, 2].map(|from| {
        (corners[(from + 1) % 3] - corners[from]).try_normalize(0.0).unwrap_or_default()
    });
    let angle = |corner: usize| {
        (-sides[corner].dot(&sides[(corner + 2) % 3]) as f32).clamp(-1.0, 1.0).acos()
    };
    let normal = sides[0].cross(&sides[1]).try_normalize(0.0).unwrap_or_default();
    Face { normal: normal.cast(), angles: [0, 1, 2].map(angle) }
}

/// The corners at each vertex. Corner `c` is of triangle `c / 3`.
struct Fans {
    /// The index at which each vertex's corners begin, and then the index at which the last one's
    /// end.
    starts: Vec<u32>,
    corners: Vec<u32>,
}

impl Fans {
    /// Groups the corners by a counting sort of each corner's vertex.
    fn of(vertices: impl Iterator<Item = u32> + Clone) -> Self {
        let count = vertices.clone().max().map_or(0, |last| last as usize + 1);
        let mut starts = vec![0; count + 1];
        for vertex in vertices.clone() {
            starts[vertex as usize] += 1;
        }
        for vertex in 1..=count {
            starts[vertex] += starts[vertex - 1];
        }
        let mut corners = vec![0; starts[count] as usize];
        for (vertex, corner) in vertices.zip(0..) {
            starts[vertex as usize] -= 1;
            corners[starts[vertex as usize] as usize] = corner;
        }
        Self { starts, corners }
    }

    fn get(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.corners[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}
