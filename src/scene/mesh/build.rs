//! Turning a reader's faces and vertices into meshes, each with its own vertices and its own
//! origin.

use super::{Faces, Mesh};
use crate::scene::positions::PRECISION_MARGIN;
use crate::scene::{Fields, Positions, Vertices};
use crate::space::{Bounds, Vec3};
use rayon::prelude::*;

/// Faces are split at a gap of at least one part in this many of their extent.
const GAP_BINS: usize = 64;
/// Each split passes over the faces again, so after this many the rest keep full precision instead.
const MOST_SPLITS_DEEP: usize = 10;
/// A table renumbers much faster than a search, unless the indices are this few and far apart.
const SPARSE_SPAN: usize = 16;
/// The fewest triangles that are shared among threads. Fewer are checked sooner on one thread than
/// another could be woken.
const TRIANGLES_A_THREAD: usize = 1 << 16;

impl Faces {
    /// Builds meshes from the faces, whose every index must be in range. Faces with an undrawable
    /// corner are left out, as are unused vertices. There is one mesh, unless small things lie too
    /// far apart to share an origin.
    pub fn into_meshes(mut self, vertices: &Vertices) -> Vec<Mesh> {
        let stated = self.len();
        if vertices.undrawable() > 0 {
            self = self.filter(|vertex, _| vertices.is_drawable(vertex));
        }
        let left_out = stated - self.len();
        let mut meshes = Vec::new();
        add_meshes(self, vertices, MOST_SPLITS_DEEP, &mut meshes);
        if let Some(first) = meshes.first_mut() {
            first.stated_triangles += left_out;
        }
        meshes
    }

    /// Builds meshes as [`Self::into_meshes`] does, but a large mesh that can use the vertices as
    /// they are takes them over. That saves a copy at the peak of a load.
    pub fn into_meshes_taking(mut self, mut vertices: Vertices) -> Vec<Mesh> {
        let may_take = self.len() >= TRIANGLES_A_THREAD && vertices.undrawable() == 0;
        let remainders = &vertices.remainders;
        let restore = |index: usize, rounded: [f32; 3]| remainders.restore(index, rounded);
        if may_take && let Some(mut positions) = Positions::taking(&mut vertices.rounded, restore) {
            let exact =
                |vertex: u32| restore(vertex as usize, positions.rounded()[vertex as usize]);
            let (uses_all, loses_detail) = rayon::join(
                || uses_all(&self, positions.len()),
                || loses_detail(&self, &positions, exact),
            );
            if uses_all && !loses_detail {
                self.mend_concave(exact);
                positions.remember_by(vertices.remainders);
                return vec![Mesh::new(positions, vertices.fields, self)];
            }
            vertices.rounded = positions.into_rounded();
        }
        self.into_meshes(&vertices)
    }
}

impl Mesh {
    /// Builds a mesh from faces that are triangles already, and whose corners are drawable. Returns
    /// `None` if there are no faces.
    pub fn of_pieces(mut faces: Faces, positions: &[Vec3], fields: &Fields) -> Option<Self> {
        if faces.is_empty() {
            return None;
        }
        let used = renumber(&mut faces);
        let positions = Positions::new(used.len(), |index| positions[used[index] as usize]);
        Some(Self::new(positions, fields.select(used.iter().map(|row| *row as usize)), faces))
    }
}

fn add_meshes(mut faces: Faces, vertices: &Vertices, splits_left: usize, meshes: &mut Vec<Mesh>) {
    if faces.is_empty() {
        return;
    }
    // Where a mesh uses every vertex, as most do, they keep their numbers.
    let old_numbers = (!uses_all(&faces, vertices.len())).then(|| renumber(&mut faces));
    let count = old_numbers.as_ref().map_or(vertices.len(), Vec::len);
    let old_number =
        |vertex: u32| old_numbers.as_ref().map_or(vertex, |numbers| numbers[vertex as usize]);
    let exact = |vertex: u32| vertices.position(old_number(vertex));

    let mut positions = Positions::new(count, |index| exact(index as u32));
    if loses_detail(&faces, &positions, exact) {
        if splits_left > 0
            && let Some((axis, gap)) = find_gap(&faces, &positions.bounds(), exact)
        {
            for is_below in [true, false] {
                let mut side = faces.filter(|vertex, _| (exact(vertex)[axis] < gap) == is_below);
                for vertex in side.triangles.as_flattened_mut() {
                    *vertex = old_number(*vertex);
                }
                add_meshes(side, vertices, splits_left - 1, meshes);
            }
            return;
        }
        positions.keep_full_precision(|index| exact(index as u32));
    }
    faces.mend_concave(exact);
    if positions.worst_error() > 0.0 {
        positions.remember(|index| exact(index as u32));
    }
    let fields =
        vertices.fields.select((0..count as u32).map(|vertex| old_number(vertex) as usize));
    meshes.push(Mesh::new(positions, fields, faces));
}

fn uses_all(faces: &Faces, vertices: usize) -> bool {
    let indices = faces.triangles.as_flattened();
    if indices.len() < vertices {
        return false;
    }
    let mut is_used = vec![false; vertices];
    for index in indices {
        is_used[*index as usize] = true;
    }
    !is_used.contains(&false)
}

/// Numbers the vertices in use from zero, and returns their old numbers.
fn renumber(faces: &mut Faces) -> Vec<u32> {
    const UNSEEN: u32 = u32::MAX;
    let indices = faces.triangles.as_flattened_mut();
    let first = indices.iter().copied().min().unwrap_or(0);
    let last = indices.iter().copied().max().unwrap_or(0);
    let span = (last - first) as usize + 1;
    let mut used = Vec::new();
    if span > SPARSE_SPAN * indices.len() {
        used.extend(&*indices);
        used.sort_unstable();
        used.dedup();
        for index in indices {
            *index = used.partition_point(|other| *other < *index) as u32;
        }
        return used;
    }
    let mut numbers = vec![UNSEEN; span];
    for index in indices {
        let number = &mut numbers[(*index - first) as usize];
        if *number == UNSEEN {
            *number = used.len() as u32;
            used.push(*index);
        }
        *index = *number;
    }
    used
}

/// Returns whether rounding to offsets has bent any triangle out of shape.
fn loses_detail(faces: &Faces, positions: &Positions, exact: impl Fn(u32) -> Vec3 + Sync) -> bool {
    let safe_size = (positions.worst_error() * PRECISION_MARGIN) as f32;
    let is_bent = |&[a, b, c]: &[u32; 3]| {
        let size = (exact(b) - exact(a)).amax().max((exact(c) - exact(a)).amax());
        let error = |vertex: u32| (*positions.get(vertex as usize) - exact(vertex)).amax();
        size > 0.0 && size < error(a).max(error(b)).max(error(c)) * PRECISION_MARGIN
    };
    let has_bent = |triangles: &[[u32; 3]]| {
        for triangle @ [a, b, _] in triangles {
            // Most triangles are cleared by one side, which is quick to measure.
            if positions.rough_distance(*a as usize, *b as usize) < safe_size && is_bent(triangle) {
                return true;
            }
        }
        false
    };
    if safe_size == 0.0 {
        false
    } else if faces.len() < TRIANGLES_A_THREAD {
        has_bent(&faces.triangles)
    } else {
        faces.triangles.par_chunks(TRIANGLES_A_THREAD).any(has_bent)
    }
}

/// Returns an axis, and a place on it that has faces on both sides and none across it.
fn find_gap(faces: &Faces, bounds: &Bounds, exact: impl Fn(u32) -> Vec3) -> Option<(usize, f64)> {
    let axis = bounds.size().imax();
    let bin_width = bounds.size()[axis] / GAP_BINS as f64;
    let bin_of = |vertex: u32| {
        (((exact(vertex)[axis] - bounds.min[axis]) / bin_width) as usize).min(GAP_BINS - 1)
    };
    let mut is_taken = [false; GAP_BINS];
    for triangle in &faces.triangles {
        let [a, b, c] = triangle.map(bin_of);
        is_taken[a.min(b).min(c)..=a.max(b).max(c)].fill(true);
    }
    let empty = (0..GAP_BINS).filter(|bin| !is_taken[*bin]);
    let middlemost = empty.min_by_key(|bin| bin.abs_diff(GAP_BINS / 2))?;
    Some((axis, bounds.min[axis] + (middlemost as f64 + 0.5) * bin_width))
}
