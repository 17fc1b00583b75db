//! Every position in the scene, in runs that each have a box.

use super::{Geometry, Lines, Part, Parts, Positions};
use crate::space::{Affine, Bounds, Vec3};

/// The vertices of a mesh, a cluster of a cloud, or the ends of some lines, in world space.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    storage: Storage<'a>,
    to_world: &'a Affine,
}

#[derive(Clone, Copy)]
enum Storage<'a> {
    Positions(&'a Positions),
    Ends(&'a Lines),
}

impl Parts {
    pub fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.list.iter().flat_map(runs_of)
    }

    /// Returns each run, and how many of its first positions make an even sample of the scene. That
    /// is all of them, unless the run is of a thinned cloud's detail.
    pub fn even_runs(&self) -> impl Iterator<Item = (Run<'_>, usize)> {
        let usual = self.thinned_share(false).unwrap_or(1.0);
        self.list.iter().flat_map(move |part| {
            let share = match &part.geometry {
                Geometry::Cloud(it) if it.thinning.is_detail => {
                    (usual / it.thinning.share).min(1.0)
                }
                _ => 1.0,
            };
            runs_of(part).map(move |run| (run, (run.len() as f64 * share).ceil() as usize))
        })
    }
}

fn runs_of(part: &Part) -> impl Iterator<Item = Run<'_>> {
    let (single, clusters) = match &part.geometry {
        Geometry::Mesh(mesh) => (Some(Storage::Positions(&mesh.positions)), &[][..]),
        Geometry::Lines(lines) => (Some(Storage::Ends(lines)), &[][..]),
        Geometry::Cloud(cloud) => (None, &cloud.clusters[..]),
        Geometry::Label(_) => (None, &[][..]),
    };
    let clusters = clusters.iter().map(|cluster| Storage::Positions(&cluster.positions));
    clusters.chain(single).map(|storage| Run { storage, to_world: part.to_world.affine() })
}

impl Run<'_> {
    pub fn len(&self) -> usize {
        match self.storage {
            Storage::Positions(positions) => positions.len(),
            Storage::Ends(lines) => 2 * lines.len(),
        }
    }

    pub fn bounds(&self) -> Bounds {
        let local = match self.storage {
            Storage::Positions(positions) => positions.bounds(),
            Storage::Ends(lines) => lines.bounds,
        };
        local.transformed(self.to_world)
    }

    #[inline]
    pub fn get(&self, index: usize) -> Vec3 {
        let local = match self.storage {
            Storage::Positions(positions) => positions.get(index),
            Storage::Ends(lines) => lines.end(index),
        };
        self.to_world.apply(&local)
    }

    pub fn points(self) -> impl Iterator<Item = Vec3> {
        (0..self.len()).map(move |index| self.get(index))
    }
}
