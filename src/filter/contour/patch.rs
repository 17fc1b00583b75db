//! The surface within some crossed cells.

use super::cases::rings;
use super::crossed::rises;
use super::function::Function;
use crate::filter::cargo::Cargo;
use crate::filter::planar::{Crossings, Region, loops};
use crate::scene::{Cell, Cells, Dataset, Faces, Fields, Layout, Nodes, places};
use crate::space::{Vec3, is_drawable};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A place on an edge of a cell, a `share` of the way from its first node.
#[derive(Clone, Copy)]
struct Crossing {
    nodes: [u32; 2],
    share: f64,
}

/// The heights of a lattice's nodes above a plane, as the sum of one term for each axis.
struct Slope {
    terms: [Vec<f64>; 3],
    cells: [usize; 3],
}

impl Slope {
    fn of(dataset: &Dataset, function: Function) -> Option<Self> {
        let (Nodes::Lattice(lattice), Cells::Grid(grid)) = (&*dataset.nodes, &*dataset.cells)
        else {
            return None;
        };
        let mut terms = rises(lattice, function.plane()?);
        let first = function.height(dataset, 0);
        terms[0].iter_mut().for_each(|term| *term += first);
        Some(Self { terms, cells: grid.cells() })
    }

    #[inline]
    fn heights(&self, cell: u32) -> [f64; 8] {
        let place = places(cell as usize, self.cells);
        std::array::from_fn(|corner| {
            let step = Layout::HEXAHEDRON.corners[corner];
            let term = |axis: usize| self.terms[axis][place[axis] + step[axis] as usize];
            term(0) + term(1) + term(2)
        })
    }
}

pub struct Patch<'a> {
    dataset: &'a Dataset,
    function: Function<'a>,
    has_middles: bool,
    pub positions: Vec<Vec3>,
    pub faces: Faces,
    /// The cell of each triangle.
    cells: Vec<u32>,
    /// Each vertex is the mean of these `crossings`. That is one, unless it is the middle of a loop.
    sources: Vec<Range<u32>>,
    crossings: Vec<Crossing>,
    /// The vertex on each edge, or at each node that the surface passes through.
    known: FxHashMap<[u32; 2], u32>,
    /// The vertices of the loop that is being added.
    ring: Vec<u32>,
}

impl<'a> Patch<'a> {
    /// With `has_middles`, every loop of more than three corners is a fan about its middle.
    pub fn of(
        dataset: &'a Dataset,
        function: Function<'a>,
        has_middles: bool,
        cells: &[u32],
    ) -> Self {
        let mut patch = Self {
            dataset,
            function,
            has_middles,
            positions: Vec::with_capacity(2 * cells.len()),
            faces: Faces::default(),
            cells: Vec::new(),
            sources: Vec::new(),
            crossings: Vec::new(),
            known: FxHashMap::with_capacity_and_hasher(2 * cells.len(), Default::default()),
            ring: Vec::new(),
        };
        let mut of_a_lattice = None;
        let slope = Slope::of(dataset, function);
        for &index in cells {
            let is_inverted = || dataset.signed_volume(index as usize) < 0.0;
            let is_inverted = match *dataset.nodes {
                _ if function.plane().is_some() => false,
                Nodes::Lattice(_) => *of_a_lattice.get_or_insert_with(is_inverted),
                Nodes::Listed(_) => is_inverted(),
            };
            dataset.cells.with_cell(index as usize, |cell| match cell.shape.layout() {
                Some(layout) => {
                    let mut heights = [0.0; 8];
                    match &slope {
                        Some(slope) => heights = slope.heights(index),
                        None => {
                            let corners = &cell.nodes[..layout.corners.len()];
                            for (height, node) in heights.iter_mut().zip(corners) {
                                *height = function.height(dataset, *node);
                            }
                        }
                    }
                    patch.add_by_table(cell, layout, &heights, is_inverted);
                }
                None => patch.add_polyhedron(cell),
            });
            patch.cells.resize(patch.faces.len(), index);
        }
        patch.known = FxHashMap::default();
        patch
    }

    #[inline]
    fn add_by_table(
        &mut self,
        cell: Cell,
        layout: &'static Layout,
        heights: &[f64; 8],
        is_inverted: bool,
    ) {
        let threshold = self.function.threshold();
        let mut beyond = 0;
        for (corner, height) in heights[..layout.corners.len()].iter().enumerate() {
            beyond |= usize::from(*height > threshold) << corner;
        }
        for ring in rings(layout, beyond) {
            self.ring.clear();
            for ends in &ring.edges {
                let vertex =
                    self.vertex(ends.map(|end| cell.nodes[end]), ends.map(|end| heights[end]));
                self.ring.push(vertex);
            }
            if is_inverted {
                self.ring[1..].reverse();
            }
            self.add_ring(ring.needs_a_middle || self.has_middles);
        }
    }

    fn add_polyhedron(&mut self, cell: Cell) {
        let Self { dataset, function, .. } = *self;
        let height = |node: u32| function.height(dataset, node);
        let mut edges = Crossings::default();
        let mut segments = Vec::new();
        cell.for_each_face(|outline| {
            edges.cross(outline, |node| height(node) > function.threshold(), &mut segments);
        });
        let vertices: Vec<u32> =
            edges.0.iter().map(|ends| self.vertex(*ends, ends.map(height))).collect();
        let positions: Vec<Vec3> = vertices.iter().map(|it| self.positions[*it as usize]).collect();
        if !positions.iter().all(is_drawable) {
            return;
        }
        let loops = loops(&segments);
        // A cut through a polyhedron may be concave, or have holes.
        if let Some(plane) = function.plane() {
            let mut faces = Faces::default();
            Region::all(&loops, &positions, plane).iter().for_each(|it| it.fill(None, &mut faces));
            for (row, corners) in faces.triangles().iter().enumerate() {
                let is_own = |side: usize| faces.sides(row).any(|own| own == side);
                self.add_triangle(corners.map(|it| vertices[it as usize]), [0, 1, 2].map(is_own));
            }
            return;
        }
        for found in loops {
            let mut normal = Vec3::zeros();
            let mut uphill = Vec3::zeros();
            let first = positions[found.corners[0] as usize];
            for (from, to) in found.corners.iter().zip(found.corners.iter().cycle().skip(1)) {
                normal +=
                    (positions[*from as usize] - first).cross(&(positions[*to as usize] - first));
                let [kept, beyond] =
                    edges.0[*from as usize].map(|node| dataset.nodes.position(node));
                uphill += beyond - kept;
            }
            self.ring = found.corners.iter().map(|it| vertices[*it as usize]).collect();
            if normal.dot(&uphill) > 0.0 {
                self.ring.reverse();
            }
            self.add_ring(true);
        }
    }

    /// Returns the vertex on the edge from a kept node to one beyond, which have these heights.
    #[inline]
    fn vertex(&mut self, [kept, beyond]: [u32; 2], [start, end]: [f64; 2]) -> u32 {
        let nodes = [kept, if start >= 0.0 { kept } else { beyond }];
        *self.known.entry(nodes).or_insert_with(|| {
            let share = (start / (start - end)).max(0.0);
            let [from, to] = nodes.map(|node| self.dataset.nodes.position(node));
            let first = self.crossings.len() as u32;
            self.crossings.push(Crossing { nodes, share });
            self.sources.push(first..first + 1);
            self.positions.push(from + (to - from) * share);
            self.positions.len() as u32 - 1
        })
    }

    #[inline]
    fn add_ring(&mut self, wants_a_middle: bool) {
        let mut ring = std::mem::take(&mut self.ring);
        // Where the surface passes through a node, several edges have one vertex.
        ring.dedup();
        if ring.first() == ring.last() {
            ring.pop();
        }
        if !ring.iter().all(|vertex| is_drawable(&self.positions[*vertex as usize])) {
            ring.clear();
        }
        if wants_a_middle && ring.len() > 3 {
            let middle = self.add_middle(&ring);
            for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                self.add_triangle([*from, *to, middle], [true, false, false]);
            }
        } else {
            for next in 2..ring.len() {
                let corners = [ring[0], ring[next - 1], ring[next]];
                self.add_triangle(corners, [next == 2, true, next + 1 == ring.len()]);
            }
        }
        self.ring = ring;
    }

    fn add_middle(&mut self, ring: &[u32]) -> u32 {
        let first = self.crossings.len() as u32;
        let mut sum = Vec3::zeros();
        for vertex in ring.iter().map(|vertex| *vertex as usize) {
            self.crossings.push(self.crossings[self.sources[vertex].start as usize]);
            sum += self.positions[vertex];
        }
        self.sources.push(first..self.crossings.len() as u32);
        self.positions.push(sum / ring.len() as f64);
        self.positions.len() as u32 - 1
    }

    #[inline]
    fn add_triangle(&mut self, corners @ [a, b, c]: [u32; 3], are_sides_own: [bool; 3]) {
        if a != b && b != c && c != a {
            self.faces.push_piece(corners, are_sides_own, None);
        }
    }

    /// Returns the cargo and the stated colours, on the vertices and on the triangles.
    pub fn fields(&self, cargo: &[Cargo]) -> [Fields; 2] {
        let on_nodes = self.dataset.nodes.fields();
        let on_cells = &self.dataset.cell_fields;
        let mut on_vertices = Fields::default();
        let mut on_faces = Fields::default();
        for cargo in cargo {
            if let Some(source) = on_nodes.find(&cargo.info) {
                let mut values = Vec::with_capacity(self.sources.len());
                for sources in &self.sources {
                    cargo.blend(source, self.weights(sources), &mut values);
                }
                on_vertices.list.push(cargo.field(values));
            }
            on_faces
                .list
                .extend(on_cells.find(&cargo.info).map(|it| cargo.picked(it, &self.cells)));
        }
        let nearer = |sources: &Range<u32>| {
            let Crossing { nodes, share } = self.crossings[sources.start as usize];
            on_nodes.colors().get(nodes[usize::from(share > 0.5)] as usize)
        };
        let of_cell = |cell: &u32| on_cells.colors().get(*cell as usize);
        [
            on_vertices.colored(self.sources.iter().map(nearer)),
            on_faces.colored(self.cells.iter().map(of_cell)),
        ]
    }

    /// Returns the nodes that a vertex is made of, with their weights.
    #[inline]
    fn weights(&self, sources: &Range<u32>) -> impl Iterator<Item = (u32, f64)> + Clone {
        let count = sources.len() as f64;
        self.crossings[sources.start as usize..sources.end as usize].iter().flat_map(move |it| {
            [(it.nodes[0], (1.0 - it.share) / count), (it.nodes[1], it.share / count)]
        })
    }
}
