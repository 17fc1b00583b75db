//! Triangle meshes. What only some frames need is worked out when it is first asked for.

mod coarse;
mod creases;
mod faces;
mod polygon;
mod weld;

pub use faces::Faces;
pub use weld::Welder;

use super::{Ink, Vertices};
use crate::space::{Bounds, Vec3, widen};
use coarse::Level;
use creases::Crease;
use std::sync::OnceLock;

/// Triangles are culled in runs of this many.
pub const RUN_LENGTH: usize = 512;

#[derive(Debug)]
pub struct Mesh {
    /// All drawable, and all used.
    pub vertices: Vertices,
    pub faces: Faces,
    /// n − 2 for each face of n corners in the input, whether or not it can be drawn.
    pub stated_triangles: usize,
    /// Whether this is an arbitrary piece of a larger surface.
    pub is_fragment: bool,
    creases: OnceLock<Vec<Crease>>,
    edge_spacing: OnceLock<f64>,
    runs: OnceLock<Vec<Run>>,
    levels: OnceLock<Vec<Level>>,
}

#[derive(Debug)]
pub struct Run {
    pub bounds: Bounds,
    /// Spans the indices that its triangles use.
    pub vertices: std::ops::Range<usize>,
}

impl Mesh {
    fn new(vertices: Vertices, faces: Faces, stated_triangles: usize) -> Self {
        Self {
            vertices,
            faces,
            stated_triangles,
            is_fragment: false,
            creases: OnceLock::new(),
            edge_spacing: OnceLock::new(),
            runs: OnceLock::new(),
            levels: OnceLock::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.vertices.bytes() + self.faces.bytes()
    }

    /// A triangle's corners, as offsets from the origin.
    #[inline]
    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        // Written out, because `array::map` is not reliably inlined and this is the hottest path.
        let (corner, [a, b, c]) = (
            |index: u32| widen(self.vertices.offsets[index as usize]),
            self.faces.triangles[triangle],
        );
        [corner(a), corner(b), corner(c)]
    }

    /// The colour of a triangle at one of its vertices.
    #[inline]
    pub fn ink(&self, triangle: usize, vertex: u32) -> Ink {
        self.vertices.inks.get(vertex as usize).or(self.faces.inks.get(triangle))
    }

    /// Borders and sharp folds.
    pub fn creases(&self) -> &[Crease] {
        self.creases.get_or_init(|| creases::find(self))
    }

    /// Surface area for each unit of edge length, where most of the edges are: drawn at `s` dots
    /// a unit, edges light about one dot in `s` times this.
    pub fn edge_spacing(&self) -> f64 {
        *self.edge_spacing.get_or_init(|| {
            let stride = (self.faces.len() / 2048) | 1;
            let measure =
                |triangle| Some(self.spacing_of(triangle)).filter(|(spacing, _)| *spacing > 0.0);
            let mut sample: Vec<_> =
                (0..self.faces.len()).step_by(stride).filter_map(measure).collect();
            sample.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut to_median = sample.iter().map(|(_, length)| length).sum::<f64>() / 2.0;
            let median = sample.iter().find(|(_, length)| {
                to_median -= length;
                to_median <= 0.0
            });
            median.map_or(f64::INFINITY, |(spacing, _)| *spacing)
        })
    }

    /// One triangle's share of [`Self::edge_spacing`], and the length of its sides.
    #[inline]
    pub fn spacing_of(&self, triangle: usize) -> (f64, f64) {
        let corners = self.corners(triangle);
        let length: f64 = self
            .faces
            .sides(triangle)
            .map(|from| (corners[(from + 1) % 3] - corners[from]).norm())
            .sum();
        let twice_area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).norm();
        (twice_area / length, length)
    }

    /// Builds the runs and the coarser copies. It is slow, so call it off the main thread.
    pub fn prepare_for_motion(&self) {
        if self.faces.len() > coarse::SMALL {
            self.prepare_runs();
            self.levels.get_or_init(|| coarse::levels(self));
        }
    }

    fn prepare_runs(&self) {
        let run = |triangles: &[[u32; 3]]| {
            let indices = || triangles.as_flattened().iter().map(|index| *index as usize);
            let position =
                |index: usize| self.vertices.origin + widen(self.vertices.offsets[index]);
            let vertices = indices().min().unwrap_or(0)..indices().max().map_or(0, |last| last + 1);
            Run { bounds: indices().map(position).collect(), vertices }
        };
        self.runs.get_or_init(|| self.faces.triangles.chunks(RUN_LENGTH).map(run).collect());
    }

    pub fn awaits_preparation(&self) -> bool {
        self.faces.len() > coarse::SMALL && self.levels.get().is_none()
    }

    /// One for each [`RUN_LENGTH`] triangles, once they are prepared.
    pub fn runs(&self) -> Option<&[Run]> {
        self.runs.get().map(Vec::as_slice)
    }

    /// From fine to coarse. Empty until they are prepared, and for a small mesh.
    pub fn levels(&self) -> &[Level] {
        self.levels.get().map_or(&[], Vec::as_slice)
    }
}
