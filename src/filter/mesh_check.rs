//! The check of whether a mesh is fit to print or to mesh: its faults, its area and its volume.

use super::edges::{self, Side};
use super::job::{Job, Outcome};
use super::quality::CellCheck;
use super::welded::Welded;
use crate::scene::{DisjointSets, Geometry, Mesh, Parts};
use crate::space::{Affine, Vec3};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// Corners are collinear if they miss a line by no more than this share of their coordinates, which
/// is a few roundings.
const IN_LINE: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Hole,
    NonManifold,
    Flipped,
    Degenerate,
    /// A solid cell that is inside out.
    Inverted,
}

impl FaultKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hole => "hole",
            Self::NonManifold => "non-manifold",
            Self::Flipped => "flipped",
            Self::Degenerate => "degenerate",
            Self::Inverted => "inverted",
        }
    }
}

/// A connected run of faulty edges, a degenerate triangle, or an inverted cell.
pub struct Fault {
    pub kind: FaultKind,
    pub edges: Vec<[Vec3; 2]>,
}

#[derive(Default)]
pub struct MeshCheck {
    pub shells: u64,
    pub faults: Vec<Fault>,
    pub area: f64,
    pub cells: CellCheck,
    /// The volume, which is negative if the faces are wound clockwise from outside.
    signed_volume: f64,
}

impl MeshCheck {
    /// Checks all the faces as one mesh, except that the skin of each solid mesh is checked alone,
    /// since the skins of two neighbours would share a wall. Boundary patches are left out.
    pub fn of(parts: &Parts, job: &Job) -> Outcome<Self> {
        let mut cells = CellCheck::of(parts, job)?;
        let inverted =
            cells.marked.drain(..).map(|edges| Fault { kind: FaultKind::Inverted, edges });
        let mut mesh_check = Self { faults: inverted.collect(), cells, ..Self::default() };
        job.begin("checking the mesh", 0);
        let mut surfaces = Vec::new();
        let mut skins: IndexMap<usize, Vec<_>> = IndexMap::new();
        let wholes = wholes_by_object(parts);
        let is_a_patch = parts.patch_test();
        for part in parts.list.iter().filter(|part| !is_a_patch(part)) {
            let Geometry::Mesh(mesh) = &part.geometry else { continue };
            let placed = (&**mesh, *part.to_world.affine());
            match wholes.get(&part.object) {
                _ if !mesh.is_skin => surfaces.push(placed),
                Some(Some(whole)) => skins.entry(*whole).or_default().push(placed),
                _ => mesh_check.add(&[placed], job)?,
            }
        }
        for meshes in skins.values().chain([&surfaces]) {
            mesh_check.add(meshes, job)?;
        }
        Ok(mesh_check)
    }

    /// Returns the number of faults of this kind, each of which is a run of edges or a triangle.
    pub fn count(&self, kind: FaultKind) -> u64 {
        self.of_kind(kind).count() as u64
    }

    pub fn edges(&self, kind: FaultKind) -> u64 {
        self.of_kind(kind).map(|fault| fault.edges.len() as u64).sum()
    }

    /// Returns whether the mesh has no open, non-manifold or flipped edge.
    pub fn is_sound(&self) -> bool {
        self.faults.iter().all(|it| matches!(it.kind, FaultKind::Degenerate | FaultKind::Inverted))
    }

    pub fn has_passed(&self) -> bool {
        self.is_sound() && self.cells.inverted == 0
    }

    pub fn volume(&self) -> Option<f64> {
        self.is_sound().then_some(self.signed_volume.abs())
    }

    pub fn is_inside_out(&self) -> bool {
        self.is_sound() && self.signed_volume < 0.0
    }

    fn of_kind(&self, kind: FaultKind) -> impl Iterator<Item = &Fault> {
        self.faults.iter().filter(move |fault| fault.kind == kind)
    }

    fn add(&mut self, meshes: &[(&Mesh, Affine)], job: &Job) -> Outcome {
        let welded = Welded::of(meshes);
        job.check()?;
        let is_kept = self.add_triangles(&welded, meshes);
        job.check()?;
        let mut faulty = Vec::new();
        let note = |ends, sides: &[Side]| faulty.extend(fault_of(sides).map(|kind| (kind, ends)));
        let mut shells = edges::walk(&welded, |triangle| is_kept[triangle], note);
        let kept = (0..is_kept.len()).filter(|triangle| is_kept[*triangle]);
        self.shells += kept.filter(|triangle| shells.root(*triangle) == *triangle).count() as u64;
        for kind in [FaultKind::Hole, FaultKind::NonManifold, FaultKind::Flipped] {
            let of_kind = faulty.iter().filter(|(own, _)| *own == kind).map(|(_, ends)| *ends);
            let runs = runs(&of_kind.collect::<Vec<_>>(), &welded.positions);
            self.faults.extend(runs.map(|edges| Fault { kind, edges }));
        }
        Ok(())
    }

    /// Adds up the triangles' areas and volumes. Returns for each triangle whether it is kept,
    /// rather than set aside as degenerate.
    fn add_triangles(&mut self, welded: &Welded, meshes: &[(&Mesh, Affine)]) -> Vec<bool> {
        // Volumes are measured from one of the mesh's vertices, so that map coordinates cost no
        // digits.
        let apex = welded.positions.first().copied().unwrap_or_default();
        let stated_sides = meshes.iter().flat_map(|(mesh, _)| {
            (0..mesh.faces.len()).map(|triangle| mesh.faces.sides(triangle).count())
        });
        let mut is_kept = Vec::with_capacity(welded.triangles.len());
        for (triangle, stated_sides) in stated_sides.enumerate() {
            let corners @ [a, b, c] = welded.corners(triangle);
            let normal = (b - a).cross(&(c - a));
            // A piece of a polygon may have no area and still be needed, to close a straight
            // corner.
            let is_degenerate = welded.repeats_a_vertex(triangle)
                || stated_sides == corners.len() && are_in_line(corners, &normal);
            is_kept.push(!is_degenerate);
            if !is_degenerate {
                self.area += normal.norm() / 2.0;
                self.signed_volume += normal.dot(&(a - apex)) / 6.0;
            } else if stated_sides > 0 {
                let edges = vec![[a, b], [b, c]];
                self.faults.push(Fault { kind: FaultKind::Degenerate, edges });
            }
        }
        is_kept
    }
}

/// Returns the mesh that each object's data sets are pieces of, or `None` if they are of several.
fn wholes_by_object(parts: &Parts) -> FxHashMap<Option<usize>, Option<usize>> {
    let mut wholes = FxHashMap::default();
    for placed in &parts.datasets {
        let whole = wholes.entry(placed.object).or_insert(Some(placed.whole));
        *whole = whole.filter(|whole| *whole == placed.whole);
    }
    wholes
}

fn fault_of(sides: &[Side]) -> Option<FaultKind> {
    match sides {
        [_] => Some(FaultKind::Hole),
        [one, other] => (one.is_rising == other.is_rising).then_some(FaultKind::Flipped),
        _ => Some(FaultKind::NonManifold),
    }
}

/// Returns whether three corners are collinear. The length of `normal` is twice the triangle's
/// area.
fn are_in_line([a, b, c]: [Vec3; 3], normal: &Vec3) -> bool {
    let length = (b - a).amax().max((c - a).amax());
    let magnitude = a.amax().max(b.amax()).max(c.amax());
    normal.amax() <= IN_LINE * length * magnitude
}

/// Groups the edges into connected runs.
fn runs(edges: &[[u32; 2]], positions: &[Vec3]) -> impl Iterator<Item = Vec<[Vec3; 2]>> + use<> {
    let mut joined = DisjointSets::new(if edges.is_empty() { 0 } else { positions.len() });
    for [from, to] in edges {
        joined.join(*from as usize, *to as usize);
    }
    let mut runs: IndexMap<usize, Vec<[Vec3; 2]>> = IndexMap::new();
    for ends in edges {
        let run = runs.entry(joined.root(ends[0] as usize)).or_default();
        run.push(ends.map(|vertex| positions[vertex as usize]));
    }
    runs.into_values()
}
