//! The geometry that a plane lays open: the cut faces of solids, the caps of closed meshes, and the
//! outlines of open ones. The renderer's clipping takes away what lies beyond the plane.

mod caps;
mod shells;

use super::cargo::Cargo;
use super::contour::{Function, contour};
use super::job::{Job, Outcome};
use super::planar::Plane;
use crate::scene::{Geometry, Origin, Part, Parts, PlacedDataset};
use crate::space::Cut;
use caps::Surface;
use rustc_hash::FxHashMap;
use shells::Shells;
use std::sync::Arc;

/// The shells of each set of meshes, keyed by the meshes' addresses. Finding which shells are
/// closed is the slow part, so they are kept while the plane slides through them.
type Known = FxHashMap<Vec<usize>, Arc<Shells>>;

#[derive(Default)]
pub struct Slicer {
    known: Known,
    /// The shells of the cut before. Those that this cut does not use are forgotten.
    earlier: Known,
}

impl Slicer {
    /// Returns the faces and outlines that lie in the plane. Anything no more than `slack` beyond
    /// the plane counts as on it.
    pub fn slice(
        &mut self,
        parts: &Parts,
        cut: &Cut,
        slack: f64,
        cargo: &[Cargo],
        job: &Job,
    ) -> Outcome<Vec<Part>> {
        self.earlier.extend(self.known.drain());
        let rows = |placed: &PlacedDataset| placed.dataset.nodes.len() + placed.dataset.cells.len();
        job.begin("cutting", parts.datasets.iter().map(rows).sum());
        let mut made = Vec::new();
        for placed in &parts.datasets {
            let plane = Plane::new(cut, slack, &placed.to_world);
            for mut face in contour(&placed.dataset, Function::Plane(&plane), cargo, job)? {
                face.is_skin = true;
                made.push(placed.part(Geometry::Mesh(Arc::new(face)), Origin::Section));
            }
        }
        let is_a_patch = parts.patch_test();
        for alike in parts.list.chunk_by(|a, b| a.to_world == b.to_world) {
            let plane = Plane::new(cut, slack, &alike[0].to_world);
            self.slice_surfaces(alike, &plane, &is_a_patch, &mut made);
            job.check()?;
        }
        self.earlier.clear();
        Ok(made)
    }

    /// Slices the meshes among `parts`, which are all in one space. A mesh that is open alone may
    /// be closed together with the other open ones, as when a file has one for each material.
    fn slice_surfaces(
        &mut self,
        parts: &[Part],
        plane: &Plane,
        is_a_patch: &impl Fn(&Part) -> bool,
        made: &mut Vec<Part>,
    ) {
        let surfaces = || parts.iter().filter_map(Surface::of);
        let mut cuts_an_open_one = false;
        for surface in surfaces().filter(|it| plane.passes_through(&it.mesh.positions.bounds())) {
            let shells = self.shells(&[surface]);
            if is_a_patch(surface.part) {
                made.extend(caps::outlines(&shells, &[surface], plane, |_| true));
            } else if shells.are_all_closed() {
                made.extend(caps::caps(&shells, &[surface], plane));
            } else {
                cuts_an_open_one = true;
            }
        }
        if cuts_an_open_one {
            let is_open =
                |it: &Surface| !is_a_patch(it.part) && !self.shells(&[*it]).are_all_closed();
            let open: Vec<Surface> = surfaces().filter(is_open).collect();
            let shells = self.shells(&open);
            made.extend(caps::caps(&shells, &open, plane));
            made.extend(caps::outlines(&shells, &open, plane, |it| !shells.is_closed(it)));
        }
    }

    fn shells(&mut self, surfaces: &[Surface]) -> Arc<Shells> {
        let addresses = surfaces.iter().map(|it| Arc::as_ptr(it.mesh).addr()).collect();
        let find = |addresses: &Vec<usize>| {
            let meshes = || surfaces.iter().map(|it| it.mesh.clone()).collect();
            self.earlier.remove(addresses).unwrap_or_else(|| Arc::new(Shells::of(meshes())))
        };
        self.known.entry(addresses).or_insert_with_key(find).clone()
    }
}
