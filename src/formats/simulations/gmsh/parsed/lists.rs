//! The lists of separate elements in parsed views, and the meshes that they are joined into.

use super::super::rounding::Rounding;
use crate::error::Result;
use crate::formats::simulations::gmsh::elements::ElementType;
use crate::scene::{CellList, Cells, Dataset, Field, FieldInfo, Group, Location, Nodes, Vertices};
use crate::sink::Sink;
use crate::text::{decode, printable};
use indexmap::IndexMap;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// Elements that each have their own corners. A corner is any node of one element.
#[derive(Default)]
pub struct List {
    types: Vec<ElementType>,
    corners: Vec<[f64; 3]>,
    /// The components at each corner.
    values: Vec<f64>,
}

impl List {
    pub fn push(&mut self, element_type: ElementType, corners: &[[f64; 3]], values: &[f64]) {
        self.types.push(element_type);
        self.corners.extend(corners);
        self.values.extend(values);
    }

    pub fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.types[..])
            + size_of_val(&self.corners[..])
            + size_of_val(&self.values[..])
    }

    /// Returns the corners of each element.
    fn elements(&self) -> impl Iterator<Item = Range<usize>> {
        self.types.iter().scan(0, |end, element_type| {
            *end += element_type.nodes;
            Some(*end - element_type.nodes..*end)
        })
    }

    /// Returns the node of each corner, where corners in one position share a node. Nodes are
    /// numbered as they are met.
    fn welded(&self) -> Vec<u32> {
        let mut nodes = HashMap::new();
        let node_at = |corner: &[f64; 3]| {
            let next = nodes.len() as u32;
            // Adding zero turns −0 into 0.
            *nodes.entry(corner.map(|it| (it + 0.0).to_bits())).or_insert(next)
        };
        self.corners.iter().map(node_at).collect()
    }
}

/// A view's values at every corner of a list.
struct CornerValues {
    components: usize,
    values: Vec<f64>,
}

impl CornerValues {
    fn at(&self, corner: usize) -> &[f64] {
        &self.values[corner * self.components..][..self.components]
    }

    /// Returns the values at the nodes, or `None` if the corners at some node disagree.
    fn on_nodes(&self, nodes: &[u32]) -> Option<Vec<f64>> {
        let rounding = Rounding::of(&self.values);
        let mut on_nodes = Vec::new();
        for (corner, node) in nodes.iter().enumerate() {
            let earlier = &on_nodes[*node as usize * self.components..];
            if earlier.is_empty() {
                on_nodes.extend_from_slice(self.at(corner));
            } else if !rounding.explains(earlier, self.at(corner)) {
                return None;
            }
        }
        Some(on_nodes)
    }

    fn is_constant_in_each_element(&self, list: &List) -> bool {
        list.elements().all(|mut corners| {
            let first = self.at(corners.start);
            corners.all(|corner| self.at(corner) == first)
        })
    }

    fn means(&self, list: &List) -> Vec<f64> {
        let mut means = Vec::new();
        for corners in list.elements() {
            for component in 0..self.components {
                let sum: f64 = corners.clone().map(|corner| self.at(corner)[component]).sum();
                means.push(sum / corners.len() as f64);
            }
        }
        means
    }
}

/// The views in a row that have the same elements. They become one object with a field for each.
#[derive(Default)]
pub struct Lists {
    name: Vec<u8>,
    list: List,
    fields: IndexMap<Vec<u8>, CornerValues>,
}

impl Lists {
    /// Adds a view's list. `components` is `None` if its values are to be left out.
    pub fn add(
        &mut self,
        mut list: List,
        name: Vec<u8>,
        components: Option<usize>,
        sink: &mut Sink,
    ) -> Result<()> {
        let values = std::mem::take(&mut list.values);
        if list.types != self.list.types || list.corners != self.list.corners {
            let next = Self { name: name.clone(), list, ..Self::default() };
            std::mem::replace(self, next).flush(sink)?;
        }
        if let Some(components) = components {
            self.fields.insert(name, CornerValues { components, values });
        }
        Ok(())
    }

    /// Adds the object to the scene.
    pub fn flush(self, sink: &mut Sink) -> Result<()> {
        if self.list.is_empty() {
            return Ok(());
        }
        let nodes = self.nodes();
        let mut vertices = Vertices::default();
        for (node, corner) in nodes.iter().zip(&self.list.corners) {
            if *node as usize == vertices.len() {
                vertices.push((*corner).into(), None);
            }
        }
        let mut cells = CellList::default();
        for (element_type, corners) in self.list.types.iter().zip(self.list.elements()) {
            element_type.cell_kind().add(&nodes[corners], &mut cells)?;
        }
        let mut on_cells = Vec::new();
        for (name, field) in &self.fields {
            let info = |location| FieldInfo::of_result(name, location, field.components);
            match field.on_nodes(&nodes) {
                Some(values) => {
                    vertices.fields.list.push(Field::new(info(Location::Points), values))
                }
                None => on_cells.push(Field::new(info(Location::Cells), field.means(&self.list))),
            }
        }
        sink.count_undrawable(vertices.undrawable());
        let dataset =
            Dataset::new(Arc::new(Nodes::Listed(vertices)), Cells::Listed(cells), on_cells.into());
        sink.geometry.add(Group::of([dataset.into()]).named(printable(&decode(&self.name)).into()));
        sink.check_bytes(0)
    }

    /// Returns the node of each corner. Solids must share nodes to have a skin. Other elements stay
    /// apart if a field would lose values by it.
    fn nodes(&self) -> Vec<u32> {
        let welded = self.list.welded();
        let has_solids = self.list.types.iter().any(|element_type| element_type.dimension() == 3);
        let is_kept = |field: &CornerValues| {
            field.on_nodes(&welded).is_some() || field.is_constant_in_each_element(&self.list)
        };
        if has_solids || self.fields.values().all(is_kept) {
            return welded;
        }
        (0..self.list.corners.len() as u32).collect()
    }
}
