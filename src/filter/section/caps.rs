//! The geometry where a plane passes through meshes: caps for the closed ones, and outlines for the
//! rest.

use super::shells::Shells;
use crate::filter::planar::{Crossings, Plane, Region, loops};
use crate::scene::{Color, Faces, Fields, Geometry, Lines, Mesh, Origin, Part};
use crate::space::Vec3;
use std::sync::Arc;

/// A mesh that is neither the skin of a solid nor an isosurface.
#[derive(Clone, Copy)]
pub struct Surface<'a> {
    pub part: &'a Part,
    pub mesh: &'a Arc<Mesh>,
}

impl<'a> Surface<'a> {
    pub fn of(part: &'a Part) -> Option<Self> {
        match &part.geometry {
            Geometry::Mesh(mesh) if !mesh.is_skin && !matches!(part.origin, Origin::Level(_)) => {
                Some(Self { part, mesh })
            }
            _ => None,
        }
    }
}

/// The segments along which a plane crosses some triangles.
struct Trace {
    positions: Vec<Vec3>,
    segments: Vec<[u32; 2]>,
    /// The triangle that each segment crosses, in rising order.
    triangles: Vec<usize>,
}

impl Trace {
    fn of(shells: &Shells, plane: &Plane, is_wanted: impl Fn(usize) -> bool) -> Self {
        let welded = &shells.welded;
        let is_beyond: Vec<bool> = welded.positions.iter().map(|at| plane.is_beyond(at)).collect();
        let mut crossings = Crossings::default();
        let mut segments = Vec::new();
        let mut triangles = Vec::new();
        for (triangle, corners) in welded.triangles.iter().enumerate() {
            let [a, b, c] = corners.map(|vertex| is_beyond[vertex as usize]);
            if (a != b || b != c) && is_wanted(triangle) && !welded.repeats_a_vertex(triangle) {
                crossings.cross(corners, |vertex| is_beyond[vertex as usize], &mut segments);
                triangles.push(triangle);
            }
        }
        let position = |edge: &[u32; 2]| {
            let ends @ [kept, removed] = edge.map(|vertex| welded.positions[vertex as usize]);
            kept + (removed - kept) * plane.share(&ends)
        };
        Self { positions: crossings.0.iter().map(position).collect(), segments, triangles }
    }
}

/// Returns the caps of the closed shells. `shells` must have been made from `surfaces`. Each cap
/// has the colour and the object of a face around it.
pub fn caps(shells: &Shells, surfaces: &[Surface], plane: &Plane) -> Vec<Part> {
    let trace = Trace::of(shells, plane, |triangle| shells.is_closed(triangle));
    let loops = loops(&trace.segments);
    let mut regions = Region::all(&loops, &trace.positions, plane);
    let source_of = |region: &Region| shells.source_of(trace.triangles[region.outer().segment]);
    regions.sort_by_key(source_of);
    let cap = |regions: &[Region]| {
        let surface = surfaces[source_of(&regions[0]).0];
        let mut faces = Faces::default();
        for region in regions {
            region.fill(color_of(surface.mesh, source_of(region).1), &mut faces);
        }
        let mesh = Mesh::of_pieces(faces, &trace.positions, &Fields::default())?;
        Some(made_from(surface, Geometry::Mesh(Arc::new(mesh))))
    };
    regions.chunk_by(|a, b| source_of(a).0 == source_of(b).0).filter_map(cap).collect()
}

/// Returns the lines along which the plane crosses the triangles that are wanted.
pub fn outlines(
    shells: &Shells,
    surfaces: &[Surface],
    plane: &Plane,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<Part> {
    let trace = Trace::of(shells, plane, is_wanted);
    let mesh_of = |triangle: &usize| shells.source_of(*triangle).0;
    let mut segments = trace.segments.iter();
    let outline = |triangles: &[usize]| {
        let own = segments.by_ref().take(triangles.len());
        let ends = own.map(|ends| ends.map(|corner| trace.positions[corner as usize])).collect();
        let lines = Lines::new(ends, Fields::default());
        made_from(surfaces[mesh_of(&triangles[0])], Geometry::Lines(Arc::new(lines)))
    };
    trace.triangles.chunk_by(|a, b| mesh_of(a) == mesh_of(b)).map(outline).collect()
}

fn color_of(mesh: &Mesh, triangle: usize) -> Option<Color> {
    let corner = mesh.faces.triangles()[triangle][0] as usize;
    mesh.vertex_fields.colors().get(corner).or(mesh.faces.fields.colors().get(triangle))
}

fn made_from(surface: Surface, geometry: Geometry) -> Part {
    Part { geometry, origin: Origin::Section, ..*surface.part }
}
