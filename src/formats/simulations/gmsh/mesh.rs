//! A Gmsh mesh as its sections are read, and the objects that it comes to.

use super::elements::ElementType;
use crate::error::{Error, Result};
use crate::formats::simulations::numbering::Numbering;
use crate::scene::{
    CellList, Cells, Component, Dataset, Field, Fields, Group, Location, Nodes, Vertices,
};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::counted;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The word for a physical group of each dimension.
const GROUP_KINDS: [&str; 4] = ["point", "curve", "surface", "volume"];

/// A dimension, and a tag among the things of that dimension.
pub type Key = (u8, i64);

#[derive(Default)]
struct PhysicalGroup {
    /// The group's elements, by their places in the mesh.
    elements: Vec<u32>,
    /// The number of the file's elements that are counted with this group and with no other.
    own: usize,
}

/// A field, at the latest step that has been read.
pub struct View {
    pub step: usize,
    pub time: f64,
    /// The partition of the latest section.
    pub partition: usize,
    pub field: Field,
}

#[derive(Default)]
pub struct Mesh {
    pub names: FxHashMap<Key, Arc<str>>,
    /// The physical tags of each entity.
    pub entities: FxHashMap<Key, Vec<i64>>,
    /// The entities that only repeat elements of other partitions.
    pub ghosts: FxHashSet<Key>,
    pub views: Vec<View>,
    pub node_tags: Numbering,
    pub element_tags: Numbering,
    vertices: Vertices,
    elements: CellList,
    /// The type of each run of elements, with the place of the run's first.
    types: Vec<(u32, ElementType)>,
    /// The physical groups. A tag of zero is for the elements that are in none.
    groups: IndexMap<Key, PhysicalGroup, rustc_hash::FxBuildHasher>,
    memberships: usize,
    /// The number of nodes that have taken the tag of a node somewhere else.
    clashing_nodes: u64,
    /// Scratch space for the nodes of one element.
    nodes: Vec<u32>,
}

impl Mesh {
    pub fn bytes(&self) -> usize {
        let of_fields: usize = self.views.iter().map(|view| view.field.values.bytes()).sum();
        self.vertices.bytes()
            + self.elements.bytes()
            + of_fields
            + self.memberships * size_of::<u32>()
    }

    /// Adds a node, unless it is there already. Each view that is appended to a file states the
    /// mesh again.
    pub fn add_node(&mut self, tag: u64, position: Vec3) {
        if let Some(place) = self.node_tags.place_of(tag) {
            if self.vertices.position(place) == position {
                return;
            }
            self.clashing_nodes += 1;
        }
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
        let stated_before =
            self.element_tags.place_of(tag).filter(|it| self.is_at(*it, element_type));
        let physical_tags = match physical_tags {
            [] | [0] if stated_before.is_some() => return Ok(()),
            [] => &[0],
            tags => tags,
        };
        // The sign gives only an orientation.
        let key = |physical: i64| (element_type.dimension(), physical.saturating_abs());
        let place = if let Some(place) = stated_before {
            place
        } else if let Some(place) = self.last_in_another_group(key(physical_tags[0]), element_type)
        {
            self.element_tags.add_alias(tag, place);
            place
        } else {
            if self.types.last().is_none_or(|(_, last)| *last != element_type) {
                self.types.push((self.elements.len() as u32, element_type));
            }
            element_type.cell_kind().add(&self.nodes, &mut self.elements)?;
            self.element_tags.add(tag)
        };
        for (order, physical) in physical_tags.iter().enumerate() {
            let group = self.groups.entry(key(*physical)).or_default();
            group.elements.push(place);
            group.own += usize::from(order == 0 && stated_before.is_none());
        }
        self.memberships += physical_tags.len();
        Ok(())
    }

    /// Returns each node that an element has kept, with its place in the file's list of that
    /// element's nodes.
    pub fn nodes_as_stated(&self, element: u32) -> Result<Vec<(u32, usize)>> {
        let (_, kind) = self.types[self.types.partition_point(|(first, _)| *first <= element) - 1];
        let mut model = CellList::default();
        kind.cell_kind().add(&Vec::from_iter(0..kind.nodes as u32), &mut model)?;
        let places = model.get(0).nodes.iter().map(|place| *place as usize);
        Ok(self.elements.get(element as usize).nodes.iter().copied().zip(places).collect())
    }

    /// Returns whether the element that is being read is the one at `place`.
    #[inline]
    fn is_at(&self, place: u32, element_type: ElementType) -> bool {
        let earlier = self.elements.get(place as usize);
        if !earlier.nodes.iter().all(|node| self.nodes.contains(node)) {
            return false;
        }
        let mut own = CellList::default();
        element_type.cell_kind().add(&self.nodes, &mut own).is_ok()
            && own.get(0).shape == earlier.shape
            && own.get(0).nodes == earlier.nodes
    }

    /// Returns the place of the last element, if the one that is being read only adds it to a group.
    /// Version 2 states an element once for each of its groups, and its values only once.
    #[inline]
    fn last_in_another_group(&self, group: Key, element_type: ElementType) -> Option<u32> {
        let last = (self.elements.len() as u32).checked_sub(1)?;
        let has_last = |group: &PhysicalGroup| group.elements.last() == Some(&last);
        (self.is_at(last, element_type) && !self.groups.get(&group).is_some_and(has_last))
            .then_some(last)
    }

    pub fn add_to(mut self, sink: &mut Sink) -> Result<()> {
        sink.count_undrawable(self.vertices.undrawable());
        if self.clashing_nodes > 0 {
            let nodes = counted(self.clashing_nodes, "node");
            let cause = format!("the file states {nodes} again, in another position");
            sink.warn(Error::new(cause).hint("showing every mesh that it holds"));
        }
        let fields = self.views.into_iter().map(|view| view.field);
        let (on_nodes, on_elements): (Vec<Field>, Vec<Field>) =
            fields.partition(|field| field.info.location == Location::Points);
        let on_elements = Fields::from(on_elements);
        self.vertices.fields = on_nodes.into();
        self.vertices.fields.share();
        let nodes = Arc::new(Nodes::Listed(self.vertices));
        if self.groups.is_empty() {
            self.groups.insert((0, 0), PhysicalGroup::default());
        }
        let mut owns_nodes = true;
        for (key @ (dimension, tag), PhysicalGroup { mut elements, own }) in self.groups {
            elements.sort_unstable();
            elements.dedup();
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
