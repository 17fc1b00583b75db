//! The edges of a mesh that is finer than the frame. An edge whose ends are in one dot, or in two that
//! touch, lights only those. So it matters only if one of its ends is the nearest in its dot.

use super::RenderRequest;
use super::batch::BatchProjector;
use super::clip::ClipVolume;
use super::mesh_style::Edges;
use super::min_max::most;
use super::occluders::Occluders;
use super::plan::PlacedMesh;
use crate::scene::Origin;
use crate::space::simd;
use rayon::prelude::*;

/// With fewer triangles in view, noting the vertices first gains nothing.
const FEWEST_TRIANGLES: usize = 20_000;
/// At this spacing of edges, in dots, about half of them are short.
const WIDEST_SPACING: f64 = 0.4;
const VERTICES_A_BLOCK: usize = 4096;

#[derive(Default)]
pub struct ShortEdges {
    vertices: Vec<Vertex>,
    /// The nearness of the nearest vertex that shows in each dot.
    fronts: Vec<f32>,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    column: u16,
    row: u16,
    /// The nearness is infinite if all the edges here must be drawn, and negative infinity if faces
    /// hide the vertex.
    nearness: f32,
}

impl Vertex {
    const NEEDED: f32 = f32::INFINITY;
    const HIDDEN: f32 = f32::NEG_INFINITY;

    /// This uses `|` and not `||`, because one branch is predicted better than several.
    #[inline(always)]
    fn needs_edge_to(self, other: Self) -> bool {
        (self.nearness == Self::NEEDED)
            | (other.nearness == Self::NEEDED)
            | (self.column.abs_diff(other.column) | self.row.abs_diff(other.row) > 1)
    }
}

impl ShortEdges {
    /// Returns whether most edges of a mesh, of which so many triangles are in view, can be passed over.
    pub fn suit(request: &RenderRequest, placed: &PlacedMesh, triangles: usize) -> bool {
        let PlacedMesh { mesh, style, .. } = placed;
        let viewport = request.projector.viewport;
        triangles >= FEWEST_TRIANGLES.max(mesh.faces.len() / 4)
            && style.edges == Edges::All
            && !style.hides_diagonals
            && !request.keeps_strokes
            && placed.placed.part.origin != Origin::Outline
            && viewport.width.max(viewport.height) <= u16::MAX.into()
            && mesh.edge_spacing() * style.scale < WIDEST_SPACING
            && mesh.has_a_side_at_each_vertex()
    }

    /// Notes the dot of each vertex, and whether it is the nearest there. `is_first` says that no
    /// other mesh of this frame has been noted.
    pub fn note(
        &mut self,
        request: &RenderRequest,
        volume: &ClipVolume,
        placed: &PlacedMesh,
        occluders: Occluders,
        is_first: bool,
    ) {
        let projector = &request.projector;
        let viewport = projector.viewport;
        let positions = &placed.mesh.positions;
        let batches = BatchProjector {
            to_clip: placed.offset_to_clip(),
            projector,
            volume,
            planes: placed.placed.planes,
            level: simd::level(),
        };
        self.vertices.resize(positions.len(), Vertex::default());
        self.vertices.par_chunks_mut(VERTICES_A_BLOCK).enumerate().for_each(|(block, vertices)| {
            let start = block * VERTICES_A_BLOCK;
            batches.for_each(positions, start..start + vertices.len(), |vertex, outcode, seen| {
                let [column, row] = [seen.x as u16, seen.y as u16];
                let is_on_frame = outcode.is_empty()
                    && usize::from(column) < viewport.width
                    && usize::from(row) < viewport.height;
                let nearness = match is_on_frame {
                    true if occluders.hide(projector, seen.into()) => Vertex::HIDDEN,
                    true => seen.nearness as f32,
                    false => Vertex::NEEDED,
                };
                vertices[vertex - start] = Vertex { column, row, nearness };
            });
        });

        if is_first {
            self.fronts.clear();
            self.fronts.resize(viewport.dots(), f32::NEG_INFINITY);
        }
        let dot_of =
            |vertex: &Vertex| usize::from(vertex.row) * viewport.width + usize::from(vertex.column);
        for vertex in self.vertices.iter().filter(|vertex| vertex.nearness.is_finite()) {
            let front = &mut self.fronts[dot_of(vertex)];
            *front = most(vertex.nearness, *front);
        }
        for vertex in self.vertices.iter_mut().filter(|vertex| vertex.nearness.is_finite()) {
            let is_front = vertex.nearness == self.fronts[dot_of(vertex)];
            vertex.nearness = if is_front { Vertex::NEEDED } else { vertex.nearness };
        }
    }

    /// Returns a bit for each side of a triangle that may light a dot. Side k runs from corner k.
    #[inline(always)]
    pub fn needed_sides(&self, [a, b, c]: [u32; 3]) -> u8 {
        let [a, b, c] =
            [self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]];
        u8::from(a.needs_edge_to(b))
            | u8::from(b.needs_edge_to(c)) << 1
            | u8::from(c.needs_edge_to(a)) << 2
    }
}
