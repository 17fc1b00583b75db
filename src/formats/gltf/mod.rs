//! glTF and GLB: the default scene's nodes, with their transforms and meshes. `gltf-json` reads the
//! document. Its indices are followed here, each with a check, because the `gltf` crate either
//! refuses a file for faults in parts that are not drawn or panics on them.

mod accessor;
mod container;

use crate::error::{Error, Result};
use crate::formats::model::Piece;
use crate::input::buffer::Input;
use crate::input::number::index;
use crate::limits;
use crate::scene::{Color, Group, GroupBuilder, GroupTransform, Item, Vertices};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::printable;
use accessor::Data;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked;
use gltf_json::{Node, Root};
use nalgebra::{Quaternion, UnitQuaternion};
use std::collections::HashMap;
use std::sync::Arc;

const COMPRESSIONS: [&str; 3] =
    ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    while input.read_more()? {
        sink.check_bytes(input.buffered().len())?;
    }
    let (root, embedded) = container::open(input.buffered())?;
    let is_child: std::collections::HashSet<_> = root.nodes.iter().flat_map(children).collect();
    let tops: Vec<usize> = match root.scenes.get(root.scene.map_or(0, |scene| scene.value())) {
        Some(scene) => scene.nodes.iter().map(|node| node.value()).collect(),
        None => (0..root.nodes.len()).filter(|node| !is_child.contains(node)).collect(),
    };
    let data = Data::new(&root, embedded);
    let mut reader =
        Reader { root: &root, data, sink, meshes: HashMap::new(), nodes: HashMap::new(), bytes: 0 };
    for node in tops {
        let group = reader.node(node, 0)?;
        reader.sink.geometry.add(Item::Group(group));
        reader.sink.check_bytes(reader.bytes)?;
    }
    // A library of meshes has no nodes to place them.
    for mesh in (0..root.meshes.len()).filter(|_| root.nodes.is_empty()) {
        let group = reader.mesh(mesh)?;
        reader.sink.geometry.add(Item::Group(group));
    }
    Ok(())
}

fn children(node: &Node) -> impl Iterator<Item = usize> {
    node.children.iter().flatten().map(|child| child.value())
}

fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    list.get(index).ok_or_else(|| {
        Error::new(format!("{what} {index} is out of range: there are {}", list.len()))
    })
}

struct Reader<'a, 'b> {
    root: &'a Root,
    data: Data<'a>,
    sink: &'a mut Sink<'b>,
    meshes: HashMap<usize, Arc<Group>>,
    /// `None` while a node's children are being read.
    nodes: HashMap<usize, Option<Arc<Group>>>,
    /// Held by the meshes.
    bytes: usize,
}

impl Reader<'_, '_> {
    fn node(&mut self, number: usize, depth: usize) -> Result<Arc<Group>> {
        match self.nodes.get(&number) {
            Some(Some(group)) => return Ok(group.clone()),
            Some(None) => return Err(Error::new(format!("node {number} contains itself"))),
            None => self.nodes.insert(number, None),
        };
        let node = entry(&self.root.nodes, number, "node")?;
        let too_deep =
            || limits::exceeded(format_args!("{} nodes one inside another", limits::NESTING));
        if depth > limits::NESTING {
            return Err(too_deep());
        }
        let mut items = children(node)
            .map(|child| self.node(child, depth + 1).map(Item::Group))
            .collect::<Result<Vec<_>>>()?;
        if let Some(mesh) = node.mesh {
            let mesh = self.mesh(mesh.value())?;
            let copy = |place| {
                Group::sharing(Item::Group(mesh.clone()))
                    .transformed(GroupTransform::Fixed(place))
                    .into()
            };
            items.extend(self.instances(node)?.into_iter().map(copy));
        }
        let place = placement(node);
        if !place.is_drawable() {
            return Err(Error::new(format!("node {number} has a transform that is not finite")));
        }
        let name = self.node_name(node, number).into();
        let group =
            Arc::new(Group::of(items).named(name).transformed(GroupTransform::Fixed(place)));
        group.weight.check_copies()?;
        if group.depth > limits::NESTING + 4 {
            return Err(too_deep());
        }
        self.nodes.insert(number, Some(group.clone()));
        Ok(group)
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
        let extension = node
            .extensions
            .as_ref()
            .and_then(|extensions| extensions.others.get("EXT_mesh_gpu_instancing"));
        let Some(extension) = extension else { return Ok(vec![Affine::identity()]) };
        let mut values = |name: &str| match extension["attributes"][name].as_u64() {
            Some(accessor) => self.data.values(accessor as usize, self.sink),
            None => Ok(Vec::new()),
        };
        let (shifts, turns, scales) =
            (values("TRANSLATION")?, values("ROTATION")?, values("SCALE")?);
        let count = shifts.len().max(turns.len()).max(scales.len());
        limits::Weight { nodes: count as u64, ..Default::default() }.check_copies()?;
        Ok((0..count)
            .map(|at| {
                compose(shifts.get(at).map(xyz), turns.get(at).copied(), scales.get(at).map(xyz))
            })
            .collect())
    }

    fn mesh(&mut self, number: usize) -> Result<Arc<Group>> {
        if let Some(group) = self.meshes.get(&number) {
            return Ok(group.clone());
        }
        let mut block = GroupBuilder::default();
        for primitive in &entry(&self.root.meshes, number, "mesh")?.primitives {
            self.primitive(primitive, &mut block).map_err(|error| self.explain(error, number))?;
            self.sink.check_bytes(self.bytes + block.weight().bytes as usize)?;
        }
        self.bytes += block.weight().bytes as usize;
        Ok(self.meshes.entry(number).or_insert(Arc::new(block.finish())).clone())
    }

    /// A compressed file's accessors point at nothing, which is best explained by the compression.
    fn explain(&self, error: Error, mesh: usize) -> Error {
        match container::compression(&self.root.extensions_used) {
            Some(refusal) => refusal,
            None if error.is_fatal() => error,
            None => error.hint(format!("this is in mesh {mesh}")),
        }
    }

    fn primitive(&mut self, primitive: &Primitive, block: &mut GroupBuilder) -> Result<()> {
        let mut attribute = |semantic| match primitive.attributes.get(&Checked::Valid(semantic)) {
            Some(accessor) => self.data.values(accessor.value(), self.sink),
            None => Ok(Vec::new()),
        };
        let (positions, colors) =
            (attribute(Semantic::Positions)?, attribute(Semantic::Colors(0))?);
        let material =
            primitive.material.and_then(|material| self.root.materials.get(material.value()));
        let surface = material.map(|material| &material.pbr_metallic_roughness);
        let base = surface.map_or([1.0; 4], |surface| surface.base_color_factor.0.map(f64::from));
        // White under a texture is no colour of its own.
        let is_stated = surface
            .is_some_and(|surface| surface.base_color_texture.is_none() || base[..3] != [1.0; 3]);
        let color = if is_stated { from_linear(xyz(&base)) } else { None };

        let mut vertices = Vertices::default();
        for (place, position) in positions.iter().enumerate() {
            vertices.push(
                xyz(position),
                colors
                    .get(place)
                    .and_then(|color| from_linear(xyz(color).component_mul(&xyz(&base)))),
            );
        }
        let mut corners: Vec<u32> = match primitive.indices.filter(|_| !positions.is_empty()) {
            Some(accessor) => self.data.indices(accessor.value(), self.sink, |value| {
                index(value, positions.len() as u64)
            })?,
            None => (0..positions.len() as u32).collect(),
        };
        let mut piece = Piece::default();
        match primitive.mode {
            Checked::Valid(Mode::Points) => {
                corners.chunks(1).for_each(|point| piece.polygon(point, color))
            }
            Checked::Valid(Mode::Lines) => {
                corners.chunks_exact(2).for_each(|ends| piece.polyline(ends, color))
            }
            Checked::Valid(Mode::LineStrip) => piece.polyline(&corners, color),
            Checked::Valid(Mode::LineLoop) => {
                corners.extend(corners.first().copied());
                piece.polyline(&corners, color);
            }
            Checked::Valid(Mode::Triangles) => {
                corners.chunks_exact(3).for_each(|three| piece.faces.push(three, color))
            }
            Checked::Valid(Mode::TriangleStrip) => piece.faces.push_strip(&corners, color),
            Checked::Valid(Mode::TriangleFan) => corners
                .windows(2)
                .skip(1)
                .for_each(|two| piece.faces.push(&[corners[0], two[0], two[1]], color)),
            Checked::Invalid => return Err(Error::new("a primitive's mode is not one of 0 to 6")),
        }
        self.sink.count_undrawable(vertices.undrawable());
        piece.add_to(&vertices, block);
        Ok(())
    }
}

fn xyz(values: &[f64; 4]) -> Vec3 {
    Vec3::new(values[0], values[1], values[2])
}

/// glTF's colours are linear, and a terminal's are sRGB.
fn from_linear(color: Vec3) -> Option<Color> {
    let encode = |linear: f64| {
        if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
    };
    Color::scaled(color.map(encode).into(), 1.0)
}

fn placement(node: &Node) -> Affine {
    if let Some(columns) = node.matrix {
        let linear = Mat3::from_fn(|row, column| columns[column * 4 + row].into());
        return Affine { linear, shift: Vec3::from_fn(|row, _| columns[12 + row].into()) };
    }
    let widen = crate::space::widen;
    compose(
        node.translation.map(widen),
        node.rotation.map(|turn| turn.0.map(f64::from)),
        node.scale.map(widen),
    )
}

fn compose(shift: Option<Vec3>, turn: Option<[f64; 4]>, scale: Option<Vec3>) -> Affine {
    let turn = turn
        .and_then(|[x, y, z, w]| UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 0.0))
        .unwrap_or_default();
    let linear = turn.to_rotation_matrix().matrix()
        * Mat3::from_diagonal(&scale.unwrap_or(Vec3::repeat(1.0)));
    Affine { linear, shift: shift.unwrap_or_default() }
}
