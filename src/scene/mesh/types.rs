//! A mesh, and the types of what is worked out from it and kept with it.

use super::Faces;
use crate::scene::{Fields, Positions};
use crate::space::{Bounds, Offset, Point, Vec3};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::OnceLock;

/// Triangles are culled in runs of this many.
pub const RUN_LENGTH: usize = 512;
/// About this many triangles stand for all in [`Mesh::edge_spacing`].
const SPACING_SAMPLE: usize = 2048;

#[derive(Debug)]
pub struct Mesh {
    /// The positions of the vertices, which are all used.
    pub positions: Positions,
    pub vertex_fields: Fields,
    pub faces: Faces,
    /// The input's count of triangles: n − 2 for each face of n corners, whether or not it can be
    /// drawn.
    pub stated_triangles: usize,
    /// Whether the mesh is an arbitrary piece of a larger surface.
    pub is_fragment: bool,
    /// Whether the mesh is the outside of solid cells.
    pub is_skin: bool,
    pub(super) creases: OnceLock<Vec<Crease>>,
    pub(super) diagonals: OnceLock<Box<[[bool; 3]]>>,
    pub(super) normals: OnceLock<Vec<CornerNormals>>,
    edge_spacing: OnceLock<f64>,
    first_sides: OnceLock<Box<[[bool; 3]]>>,
    has_a_side_at_each_vertex: OnceLock<bool>,
    runs: OnceLock<Vec<Run>>,
    pub(super) levels: OnceLock<Vec<Level>>,
}

#[derive(Debug)]
pub struct Run {
    /// The box around the run's triangles, in local space.
    pub bounds: Bounds,
    /// The range that spans the indices that the run's triangles use.
    pub vertices: Range<usize>,
}

/// The density of one triangle's edges.
#[derive(Clone, Copy)]
pub struct EdgeDensity {
    /// The triangle's share of [`Mesh::edge_spacing`].
    pub spacing: f64,
    pub edge_length: f64,
}

#[derive(Debug)]
pub struct Level {
    /// The side of the grid's cells, about the size of the detail that is lost.
    pub cell: f64,
    pub mesh: Mesh,
    pub coarsening: Coarsening,
}

/// The way that a level differs from its mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coarsening {
    /// The level has lost any detail that is smaller than a cell.
    Clustered,
    /// The level is the same round solid, in facets that are a cell wide.
    Ball,
    /// The level is the same round solid, in facets that are a cell wide around z. Along z it loses
    /// nothing.
    Tube,
}

#[derive(Clone, Copy, Debug)]
pub struct Crease {
    pub ends: [u32; 2],
    /// One of the triangles that the crease bounds.
    pub triangle: u32,
    /// The length of the whole curve that the crease is part of, less for a gentle fold. A crease
    /// is worth drawing when this is several dots.
    pub prominence: f32,
}

/// Unit normals in 16 bits an axis, on the side that the triangle's winding gives.
#[derive(Clone, Copy, Debug)]
pub struct CornerNormals(pub(super) [[i16; 3]; 3]);

impl CornerNormals {
    #[inline]
    pub fn get(&self, corner: usize) -> Vec3 {
        Vec3::from(self.0[corner].map(f64::from)) / f64::from(i16::MAX)
    }
}

impl Mesh {
    pub(super) fn new(positions: Positions, vertex_fields: Fields, faces: Faces) -> Self {
        Self {
            positions,
            vertex_fields,
            stated_triangles: faces.len(),
            faces,
            is_fragment: false,
            is_skin: false,
            creases: OnceLock::new(),
            diagonals: OnceLock::new(),
            normals: OnceLock::new(),
            edge_spacing: OnceLock::new(),
            first_sides: OnceLock::new(),
            has_a_side_at_each_vertex: OnceLock::new(),
            runs: OnceLock::new(),
            levels: OnceLock::new(),
        }
    }

    /// Returns a mesh of the same kind and counts, in which these take the place of its own.
    pub fn remade(&self, positions: Positions, vertex_fields: Fields, faces: Faces) -> Self {
        Self {
            stated_triangles: self.stated_triangles,
            is_fragment: self.is_fragment,
            is_skin: self.is_skin,
            ..Self::new(positions, vertex_fields, faces)
        }
    }

    /// Returns the mesh with coarser copies that were made along with it, from fine to coarse.
    pub fn with_levels(self, levels: Vec<Level>) -> Self {
        Self { levels: levels.into(), ..self }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.positions.bytes() + self.vertex_fields.bytes() + self.faces.bytes()
    }

    #[inline(always)]
    pub fn vertex(&self, index: u32) -> Point<Offset> {
        self.positions.offset(index as usize)
    }

    #[inline(always)]
    pub fn corners(&self, triangle: usize) -> [Point<Offset>; 3] {
        // This is written out, because `array::map` is not reliably inlined and this is the hottest
        // path.
        let [a, b, c] = self.faces.triangles[triangle];
        [self.vertex(a), self.vertex(b), self.vertex(c)]
    }

    /// Returns, for each side of each triangle, whether no earlier triangle has that edge.
    pub fn first_sides(&self) -> &[[bool; 3]] {
        self.first_sides.get_or_init(|| {
            let mut seen = FxHashSet::default();
            let of_triangle = |corners: &[u32; 3]| {
                let edges = [0, 1, 2].map(|from| [corners[from], corners[(from + 1) % 3]]);
                edges.map(|[a, b]| seen.insert((a.min(b), a.max(b))))
            };
            self.faces.triangles.iter().map(of_triangle).collect()
        })
    }

    /// Returns whether each vertex is an end of some polygon's own side. One within a curved face is not.
    pub fn has_a_side_at_each_vertex(&self) -> bool {
        *self.has_a_side_at_each_vertex.get_or_init(|| {
            let mut has_one = vec![false; self.positions.len()];
            for (triangle, corners) in self.faces.triangles.iter().enumerate() {
                for from in self.faces.sides(triangle) {
                    has_one[corners[from] as usize] = true;
                }
            }
            !has_one.contains(&false)
        })
    }

    /// Returns the surface area for each unit of edge length, where most of the edges are. Drawn at
    /// `s` dots a unit, edges light about one dot in `s` times this.
    pub fn edge_spacing(&self) -> f64 {
        *self.edge_spacing.get_or_init(|| self.median_spacing())
    }

    /// Returns the median spacing, weighted by edge length, over a sample of the triangles.
    fn median_spacing(&self) -> f64 {
        // An odd stride takes both halves of four-sided faces.
        let stride = (self.faces.len() / SPACING_SAMPLE) | 1;
        let triangles = (0..self.faces.len()).step_by(stride);
        let mut sample: Vec<EdgeDensity> =
            triangles.map(|triangle| self.edge_density(triangle)).collect();
        sample.retain(|density| density.spacing > 0.0);
        sample.sort_by(|a, b| a.spacing.total_cmp(&b.spacing));

        let mut to_median = sample.iter().map(|density| density.edge_length).sum::<f64>() / 2.0;
        for density in sample {
            to_median -= density.edge_length;
            if to_median <= 0.0 {
                return density.spacing;
            }
        }
        f64::INFINITY
    }

    #[inline]
    pub fn edge_density(&self, triangle: usize) -> EdgeDensity {
        let corners = self.corners(triangle);
        let side_length = |from: usize| (corners[(from + 1) % 3] - corners[from]).norm();
        let edge_length: f64 = self.faces.sides(triangle).map(side_length).sum();
        let twice_area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).norm();
        EdgeDensity { spacing: twice_area / edge_length, edge_length }
    }

    pub(super) fn prepare_runs(&self) {
        let run = |triangles: &[[u32; 3]]| {
            let indices = || triangles.as_flattened().iter().map(|index| *index as usize);
            let first = indices().min().unwrap_or(0);
            let last = indices().max().unwrap_or(0);
            let bounds = indices().map(|index| *self.positions.get(index)).collect();
            Run { bounds, vertices: first..last + 1 }
        };
        self.runs.get_or_init(|| self.faces.triangles.chunks(RUN_LENGTH).map(run).collect());
    }

    /// Returns a run for each [`RUN_LENGTH`] triangles, once the runs are prepared.
    pub fn runs(&self) -> Option<&[Run]> {
        self.runs.get().map(Vec::as_slice)
    }

    /// Returns the coarser copies, from fine to coarse. There are none until they are prepared, and
    /// none for most small meshes.
    pub fn levels(&self) -> &[Level] {
        self.levels.get().map_or(&[], Vec::as_slice)
    }
}
