//! glTF and GLB: the default scene's nodes, with their transforms and meshes. `gltf-json` reads the
//! document. Its indices are followed here, each with a check, because the `gltf` crate either
//! refuses a file for faults in parts that are not drawn or panics on them.

mod accessor;
mod container;
mod material;
mod primitive;
mod transform;

use crate::error::{Error, Result};
use crate::formats::read_to_end;
use crate::input::buffer::Input;
use crate::limits::{self, NESTING, Weight};
use crate::scene::{Group, GroupBuilder, GroupTransform, Item};
use crate::sink::Sink;
use crate::space::Affine;
use crate::text::printable;
use accessor::Accessors;
use container::Document;
use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::{Node, Root};
use material::BaseColor;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The deepest node has groups of its own below it, for a copy of its mesh and for the mesh.
const MOST_GROUPS_DEEP: usize = NESTING + 4;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let document = Document::parse(read_to_end(input, sink)?)?;
    let root = &document.root;
    let mut reader = Reader {
        root,
        accessors: Accessors::new(&document),
        sink,
        meshes: HashMap::new(),
        nodes: HashMap::new(),
        mesh_bytes: 0,
    };
    for node in top_nodes(root) {
        let group = reader.node(node, 0)?;
        reader.sink.geometry.add(Item::Group(group));
        reader.sink.check_bytes(reader.mesh_bytes)?;
    }
    // A library of meshes has no nodes to place them.
    if root.nodes.is_empty() {
        for mesh in 0..root.meshes.len() {
            let group = reader.mesh(mesh)?;
            reader.sink.geometry.add(Item::Group(group));
        }
    }
    Ok(())
}

/// The nodes of the default scene or, with no scene, every node that has no parent.
fn top_nodes(root: &Root) -> Vec<usize> {
    let default = root.scene.map_or(0, |scene| scene.value());
    if let Some(scene) = root.scenes.get(default) {
        return scene.nodes.iter().map(|node| node.value()).collect();
    }
    let with_parent: HashSet<usize> = root.nodes.iter().flat_map(children).collect();
    (0..root.nodes.len()).filter(|node| !with_parent.contains(node)).collect()
}

fn children(node: &Node) -> impl Iterator<Item = usize> {
    node.children.iter().flatten().map(|child| child.value())
}

fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    list.get(index).ok_or_else(|| {
        Error::new(format!("{what} {index} is out of range: there are {}", list.len()))
    })
}

fn too_deep() -> Error {
    limits::exceeded(format_args!("{NESTING} nodes one inside another"))
}

enum Visit {
    /// The node's children are being read.
    Begun,
    Finished(Arc<Group>),
}

struct Reader<'a, 'b> {
    root: &'a Root,
    accessors: Accessors<'a>,
    sink: &'a mut Sink<'b>,
    meshes: HashMap<usize, Arc<Group>>,
    nodes: HashMap<usize, Visit>,
    mesh_bytes: usize,
}

impl Reader<'_, '_> {
    /// Each node is read once, however many parents it has.
    fn node(&mut self, number: usize, depth: usize) -> Result<Arc<Group>> {
        match self.nodes.get(&number) {
            Some(Visit::Finished(group)) => return Ok(group.clone()),
            Some(Visit::Begun) => return Err(Error::new(format!("node {number} contains itself"))),
            None => {}
        }
        self.nodes.insert(number, Visit::Begun);
        let group = Arc::new(self.read_node(number, depth)?);
        group.weight.check_copies()?;
        if group.depth > MOST_GROUPS_DEEP {
            return Err(too_deep());
        }
        self.nodes.insert(number, Visit::Finished(group.clone()));
        Ok(group)
    }

    fn read_node(&mut self, number: usize, depth: usize) -> Result<Group> {
        let node = entry(&self.root.nodes, number, "node")?;
        if depth > NESTING {
            return Err(too_deep());
        }
        let mut items = Vec::new();
        for child in children(node) {
            items.push(Item::Group(self.node(child, depth + 1)?));
        }
        if let Some(mesh) = node.mesh {
            let mesh = self.mesh(mesh.value())?;
            for placement in self.instances(node)? {
                let copy = Group::sharing(Item::Group(mesh.clone()));
                items.push(copy.transformed(GroupTransform::Fixed(placement)).into());
            }
        }
        let placement = transform::of_node(node);
        if !placement.is_drawable() {
            return Err(Error::new(format!("node {number} has a transform that is not finite")));
        }
        let name = self.node_name(node, number).into();
        Ok(Group::of(items).named(name).transformed(GroupTransform::Fixed(placement)))
    }

    /// Its own name, or else its mesh's, or else its number.
    fn node_name(&self, node: &Node, number: usize) -> String {
        let mesh = node.mesh.and_then(|mesh| self.root.meshes.get(mesh.value()));
        let names = [node.name.as_deref(), mesh.and_then(|mesh| mesh.name.as_deref())];
        let stated = names.into_iter().flatten().find(|name| !name.is_empty());
        stated.map_or_else(|| format!("node{number}"), printable)
    }

    /// Where a node's mesh goes: once where it is, or many times by `EXT_mesh_gpu_instancing`.
    fn instances(&mut self, node: &Node) -> Result<Vec<Affine>> {
        let extensions = node.extensions.as_ref();
        let instancing = extensions.and_then(|all| all.others.get("EXT_mesh_gpu_instancing"));
        let Some(instancing) = instancing else { return Ok(vec![Affine::identity()]) };
        let attributes = &instancing["attributes"];
        let translations = self.instance_values::<3>(&attributes["TRANSLATION"])?;
        let rotations = self.instance_values::<4>(&attributes["ROTATION"])?;
        let scales = self.instance_values::<3>(&attributes["SCALE"])?;
        let count = translations.len().max(rotations.len()).max(scales.len());
        Weight { nodes: count as u64, ..Weight::default() }.check_copies()?;
        let placement = |instance: usize| {
            let translation = translations.get(instance).copied().map(Into::into);
            let scale = scales.get(instance).copied().map(Into::into);
            transform::compose(translation, rotations.get(instance).copied(), scale)
        };
        Ok((0..count).map(placement).collect())
    }

    fn instance_values<const WIDTH: usize>(
        &mut self,
        accessor: &serde_json::Value,
    ) -> Result<Vec<[f64; WIDTH]>> {
        match accessor.as_u64() {
            Some(accessor) => self.accessors.arrays(accessor as usize, self.sink),
            None => Ok(Vec::new()),
        }
    }

    /// Each mesh is read once, however many nodes have it.
    fn mesh(&mut self, number: usize) -> Result<Arc<Group>> {
        if let Some(group) = self.meshes.get(&number) {
            return Ok(group.clone());
        }
        let mut builder = GroupBuilder::default();
        for primitive in &entry(&self.root.meshes, number, "mesh")?.primitives {
            self.primitive(primitive, &mut builder).map_err(|error| self.explain(error, number))?;
            self.sink.check_bytes(self.mesh_bytes + builder.weight().bytes as usize)?;
        }
        self.mesh_bytes += builder.weight().bytes as usize;
        let group = Arc::new(builder.finish());
        self.meshes.insert(number, group.clone());
        Ok(group)
    }

    /// A compressed file's accessors point at nothing, which is best explained by the compression.
    fn explain(&self, error: Error, mesh: usize) -> Error {
        match container::compression(&self.root.extensions_used) {
            Some(refusal) => refusal,
            None if error.is_fatal() => error,
            None => error.hint(format!("this is in mesh {mesh}")),
        }
    }

    fn primitive(&mut self, primitive: &Primitive, builder: &mut GroupBuilder) -> Result<()> {
        let positions = match primitive::attribute(primitive, Semantic::Positions) {
            Some(accessor) => self.accessors.vectors(accessor, self.sink)?,
            None => Vec::new(),
        };
        let material =
            primitive.material.and_then(|material| self.root.materials.get(material.value()));
        let base_color = BaseColor::of(material);
        primitive::add(primitive, &positions, &base_color, &mut self.accessors, self.sink, builder)
    }
}
