//! The walk through a document's nodes, which makes a group of each.

use super::accessor::Accessors;
use super::container::Document;
use super::hierarchy::{Hierarchy, too_deep};
use super::lookup::{children, entry, extension};
use super::material::BaseColor;
use super::skin::Skin;
use super::texture::Textured;
use super::{primitive, skin, transform};
use crate::error::{Error, Result};
use crate::formats::meshes::images::Images;
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::limits::{NESTING, Weight};
use crate::scene::{Group, GroupBuilder, GroupTransform, Item};
use crate::sink::Sink;
use crate::space::Affine;
use crate::text::printable;
use gltf_json::mesh::Primitive;
use gltf_json::{Node, Root};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The limit on the depth of groups. The deepest node has groups of its own below it, for a copy of
/// its mesh and for the mesh.
const MOST_GROUPS_DEEP: usize = NESTING + 4;

/// Reads glTF or GLB. `not_gltf` makes the error for JSON of any other kind.
pub fn read(input: &mut Input, sink: &mut Sink, not_gltf: fn() -> Error) -> Result<()> {
    let document = Document::parse(read_to_end(input, sink)?, not_gltf)?;
    let root = &document.root;
    let mut reader = Reader {
        document: &document,
        root,
        hierarchy: Hierarchy::new(&document),
        accessors: Accessors::new(&document),
        sink,
        meshes: HashMap::new(),
        skins: HashMap::new(),
        nodes: HashMap::new(),
        mesh_bytes: 0,
        images: Images::default(),
    };
    for node in reader.top_nodes() {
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

    let Reader { images, mut accessors, sink, .. } = reader;
    let image = |number: &usize| &document.looks["images"][number];
    let name_of = |number: &usize| {
        let file = image(number)["uri"].as_str().filter(|uri| !uri.starts_with("data:"));
        file.or(image(number)["name"].as_str()).map_or_else(|| number.to_string(), String::from)
    };
    images.read(sink, name_of, |number, sink| accessors.image(image(number), sink).map(Into::into));
    Ok(())
}

enum Visit {
    /// The node's children are being read.
    Begun,
    Finished(Arc<Group>),
}

/// The changes that a node makes to the vertices of its mesh.
#[derive(Default)]
struct Pose<'a> {
    /// The weights of the morph targets, in place of the mesh's own.
    morph_weights: Option<&'a [f32]>,
    skinning: Option<Skinning>,
}

struct Skinning {
    skin: Rc<Skin>,
    /// The transform from the node's space to the scene's, for any primitive that has no joints.
    node_to_scene: Affine,
}

struct Reader<'a, 'b> {
    document: &'a Document<'a>,
    root: &'a Root,
    hierarchy: Hierarchy<'a>,
    accessors: Accessors<'a>,
    sink: &'a mut Sink<'b>,
    meshes: HashMap<usize, Arc<Group>>,
    skins: HashMap<usize, Rc<Skin>>,
    nodes: HashMap<usize, Visit>,
    mesh_bytes: usize,
    images: Images<usize>,
}

impl<'a> Reader<'a, '_> {
    /// Returns the nodes of the default scene, or else of the first scene that has any, or else
    /// every node that has no parent.
    fn top_nodes(&self) -> Vec<usize> {
        let scenes = &self.root.scenes;
        let mut scene = scenes.get(self.root.scene.map_or(0, |scene| scene.value()));
        if scene.is_some_and(|default| default.nodes.is_empty()) && !self.root.nodes.is_empty() {
            scene = scenes.iter().find(|other| !other.nodes.is_empty());
            let shown = if scene.is_some() { "the first scene that has any" } else { "every node" };
            self.sink.warn(
                Error::new("the default scene has no nodes").hint(format!("showing {shown}")),
            );
        }
        match scene {
            Some(scene) => scene.nodes.iter().map(|node| node.value()).collect(),
            None => (0..self.root.nodes.len())
                .filter(|node| !self.hierarchy.has_parent(*node))
                .collect(),
        }
    }

    /// Returns a node's group. Each node is read once, however many parents it has.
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
        if extension(node, "KHR_node_visibility").is_some_and(|it| it["visible"] == false) {
            return Ok(Group::of([]));
        }
        let mut items = Vec::new();
        for child in children(node) {
            items.push(Item::Group(self.node(child, depth + 1)?));
        }
        let name: Arc<str> = self.node_name(node, number).into();
        if let Some(mesh) = node.mesh {
            let pose = self.pose(number, mesh.value())?;
            let shape = self.posed_mesh(mesh.value(), &pose)?;
            let copy = || Group::sharing(Item::Group(shape.clone()));
            if pose.skinning.is_some() {
                // The joints have placed the mesh, so the transforms of this node and those above
                // must not.
                self.sink.geometry.add(copy().named(name.clone()));
            } else {
                for placement in self.instances(node)? {
                    items.push(copy().transformed(GroupTransform::Fixed(placement)).into());
                }
            }
        }
        let placement = self.document.placements[number];
        if !placement.is_drawable() {
            return Err(Error::new(format!("node {number} has a transform that is not finite")));
        }
        Ok(Group::of(items).named(name).transformed(GroupTransform::Fixed(placement)))
    }

    fn pose(&mut self, node: usize, mesh: usize) -> Result<Pose<'a>> {
        let Node { weights, skin, .. } = &self.root.nodes[node];
        let primitives = &entry(&self.root.meshes, mesh, "mesh")?.primitives;
        let skinning = match skin {
            Some(skin) if primitives.iter().any(skin::has_joints) => Some(Skinning {
                skin: self.skin(skin.value()).map_err(|error| in_mesh(error, mesh))?,
                node_to_scene: self.hierarchy.to_scene(node)?,
            }),
            _ => None,
        };
        Ok(Pose { morph_weights: weights.as_deref(), skinning })
    }

    /// Returns a skin. Each skin is read once, however many nodes have it.
    fn skin(&mut self, number: usize) -> Result<Rc<Skin>> {
        if let Some(skin) = self.skins.get(&number) {
            return Ok(skin.clone());
        }
        let skin =
            Skin::read(number, self.document, &self.hierarchy, &mut self.accessors, self.sink)?;
        Ok(self.skins.entry(number).or_insert(Rc::new(skin)).clone())
    }

    /// Returns the node's own name, or else its mesh's, or else its number.
    fn node_name(&self, node: &Node, number: usize) -> String {
        let mesh = node.mesh.and_then(|mesh| self.root.meshes.get(mesh.value()));
        let names = [node.name.as_deref(), mesh.and_then(|mesh| mesh.name.as_deref())];
        let stated = names.into_iter().flatten().find(|name| !name.is_empty());
        stated.map_or_else(|| format!("node{number}"), printable)
    }

    /// Returns the placements of a node's mesh: one at the node, or many by
    /// `EXT_mesh_gpu_instancing`.
    fn instances(&mut self, node: &Node) -> Result<Vec<Affine>> {
        let Some(instancing) = extension(node, "EXT_mesh_gpu_instancing") else {
            return Ok(vec![Affine::identity()]);
        };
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

    fn posed_mesh(&mut self, number: usize, pose: &Pose) -> Result<Arc<Group>> {
        if pose.morph_weights.is_none() && pose.skinning.is_none() {
            self.mesh(number)
        } else {
            self.read_mesh(number, pose)
        }
    }

    /// Returns a mesh in its own pose. Each is read once, however many nodes have it.
    fn mesh(&mut self, number: usize) -> Result<Arc<Group>> {
        if let Some(group) = self.meshes.get(&number) {
            return Ok(group.clone());
        }
        let group = self.read_mesh(number, &Pose::default())?;
        self.meshes.insert(number, group.clone());
        Ok(group)
    }

    fn read_mesh(&mut self, number: usize, pose: &Pose) -> Result<Arc<Group>> {
        let mesh = entry(&self.root.meshes, number, "mesh")?;
        let morph_weights = pose.morph_weights.or(mesh.weights.as_deref()).unwrap_or_default();
        let mut builder = GroupBuilder::default();
        for primitive in &mesh.primitives {
            self.primitive(primitive, morph_weights, pose.skinning.as_ref(), &mut builder)
                .map_err(|error| in_mesh(error, number))?;
            self.sink.check_bytes(self.mesh_bytes + builder.weight().bytes as usize)?;
        }
        self.mesh_bytes += builder.weight().bytes as usize;
        Ok(Arc::new(builder.finish()))
    }

    fn primitive(
        &mut self,
        primitive: &Primitive,
        morph_weights: &[f32],
        skinning: Option<&Skinning>,
        builder: &mut GroupBuilder,
    ) -> Result<()> {
        self.accessors.decompress(primitive, self.sink)?;
        let corners = primitive::Corners::read(primitive, &mut self.accessors, self.sink)?;
        let mut positions = primitive::positions(
            primitive,
            &corners,
            morph_weights,
            &mut self.accessors,
            self.sink,
        )?;
        match skinning {
            Some(Skinning { skin, .. }) if skin::has_joints(primitive) => {
                skin.pose(
                    primitive,
                    corners.wanted(),
                    &mut positions,
                    &mut self.accessors,
                    self.sink,
                )?;
            }
            Some(Skinning { node_to_scene, .. }) => {
                for position in &mut positions {
                    *position = node_to_scene.apply(position);
                }
            }
            None => {}
        }
        let material =
            primitive.material.and_then(|material| self.root.materials.get(material.value()));
        let base_color = BaseColor::of(material);
        let with_texture = primitive.material.filter(|_| !self.sink.options.skips_textures);
        let textured = with_texture
            .and_then(|it| Textured::of(it.value(), &self.document.looks, &mut self.images));
        primitive::add(
            primitive,
            (corners, &positions),
            (&base_color, textured.as_ref()),
            &mut self.accessors,
            self.sink,
            builder,
        )
    }
}

fn in_mesh(error: Error, mesh: usize) -> Error {
    if error.is_fatal() { error } else { error.hint(format!("this is in mesh {mesh}")) }
}
