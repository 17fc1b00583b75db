//! A Gmsh mesh as its sections are read, and the objects that it comes to.

use super::elements::ElementType;
use crate::error::{Error, Result};
use crate::scene::{
    CellList, Cells, Component, Dataset, Field, Fields, Group, Location, Nodes, Vertices,
};
use crate::sink::Sink;
use crate::space::Vec3;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The word for a physical group of each dimension.
const GROUP_KINDS: [&str; 4] = ["point", "curve", "surface", "volume"];

/// A dimension, and a tag among the things of that dimension.
pub type Key = (u8, i64);

/// A map from the tags of nodes or elements to their places. Most files count them up from one.
#[derive(Default)]
pub struct Numbering {
    first: u64,
    /// The number of tags that follow on from the first without a gap.
    run: u32,
    others: FxHashMap<u64, u32>,
    count: u32,
}

impl Numbering {
    #[inline]
    fn add(&mut self, tag: u64) {
        if self.count == 0 {
            self.first = tag;
        }
        if self.run == self.count && tag.wrapping_sub(self.first) == u64::from(self.run) {
            self.run += 1;
        } else {
            self.others.insert(tag, self.count);
        }
        self.count += 1;
    }

    #[inline]
    pub fn place_of(&self, tag: u64) -> Option<u32> {
        match tag.checked_sub(self.first) {
            Some(place) if place < u64::from(self.run) => Some(place as u32),
            _ => self.others.get(&tag).copied(),
        }
    }

    pub fn len(&self) -> usize {
        self.count as usize
    }
}

#[derive(Default)]
struct PhysicalGroup {
    /// The group's elements, by their places in the mesh.
    elements: Vec<u32>,
    /// The number of its elements that are in no earlier group.
    own: usize,
}

#[derive(Default)]
pub struct Mesh {
    pub names: FxHashMap<Key, Arc<str>>,
    /// The physical tags of each entity.
    pub entities: FxHashMap<Key, Vec<i64>>,
    pub fields: Vec<Field>,
    pub node_tags: Numbering,
    pub element_tags: Numbering,
    vertices: Vertices,
    elements: CellList,
    /// The physical groups. A tag of zero is for the elements that are in none.
    groups: IndexMap<Key, PhysicalGroup, rustc_hash::FxBuildHasher>,
    memberships: usize,
    /// Scratch space for the nodes of one element.
    nodes: Vec<u32>,
}

impl Mesh {
    pub fn bytes(&self) -> usize {
        let of_fields: usize = self.fields.iter().map(|field| field.values.bytes()).sum();
        self.vertices.bytes()
            + self.elements.bytes()
            + of_fields
            + self.memberships * size_of::<u32>()
    }

    pub fn add_node(&mut self, tag: u64, position: Vec3) {
        self.node_tags.add(tag);
        self.vertices.push(position, None);
    }

    /// Adds an element. `next_node` reads the tag of one of its nodes.
    #[inline]
    pub fn add_element(
        &mut self,
        tag: u64,
        element_type: ElementType,
        physical_tags: &[i64],
        mut next_node: impl FnMut() -> Result<u64>,
    ) -> Result<()> {
        self.nodes.clear();
        for _ in 0..element_type.nodes {
            let node = next_node()?;
            let missing = || {
                Error::new(format!("element {tag} has node {node}, which is not among the nodes"))
            };
            self.nodes.push(self.node_tags.place_of(node).ok_or_else(missing)?);
        }
        let physical_tags = if physical_tags.is_empty() { &[0] } else { physical_tags };
        for (place, physical) in physical_tags.iter().enumerate() {
            // The sign gives only an orientation.
            let group = self
                .groups
                .entry((element_type.dimension(), physical.saturating_abs()))
                .or_default();
            group.elements.push(self.elements.len() as u32);
            group.own += usize::from(place == 0);
        }
        self.memberships += physical_tags.len();
        self.element_tags.add(tag);
        element_type.cell_kind().add(&self.nodes, &mut self.elements)
    }

    pub fn add_to(mut self, sink: &mut Sink) -> Result<()> {
        sink.count_undrawable(self.vertices.undrawable());
        let (on_nodes, on_elements): (Vec<Field>, Vec<Field>) =
            self.fields.into_iter().partition(|field| field.info.location == Location::Points);
        let on_elements = Fields::from(on_elements);
        self.vertices.fields = on_nodes.into();
        let nodes = Arc::new(Nodes::Listed(self.vertices));
        if self.groups.is_empty() {
            self.groups.insert((0, 0), PhysicalGroup::default());
        }
        let mut owns_nodes = true;
        for (key @ (dimension, tag), PhysicalGroup { elements, own }) in self.groups {
            let places = elements.iter().map(|element| *element as usize);
            let mut cells = CellList::default();
            for cell in places.clone().map(|place| self.elements.get(place)) {
                cells.push_cell(cell);
            }
            let mut fields = on_elements.select(places);
            // A field with no value in this group is dropped: a result on the volumes is not
            // missing from the surfaces, but has nothing to do with them.
            fields.list.retain(|it| {
                (0..it.rows()).any(|row| !it.number(row, Component::Only(0)).is_nan())
            });
            let dataset = Dataset::new(nodes.clone(), Cells::Listed(cells), fields);
            let group = Group::of([Dataset { stated_cells: own, owns_nodes, ..dataset }.into()]);
            owns_nodes = false;
            let unnamed = || format!("{}{tag}", GROUP_KINDS[usize::from(dimension)]).into();
            let name = (tag != 0).then(|| self.names.get(&key).cloned().unwrap_or_else(unnamed));
            sink.geometry.add(match name {
                Some(name) => group.named(name),
                None => group,
            });
            sink.check_bytes(self.elements.bytes())?;
        }
        Ok(())
    }
}
