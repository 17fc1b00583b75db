//! The tree. Its nodes are immutable and shared, so a copy of a shape costs one pointer.

use super::{Cloud, Ink, Lines, Mesh};
use crate::limits::Weight;
use crate::space::{Affine, Bounds, Vec3};
use std::sync::{Arc, Mutex};

/// What a node costs beyond its vertices and indices, allocator overhead included.
const NODE_BYTES: u64 = 400;

#[derive(Debug)]
pub struct Label {
    pub position: Vec3,
    /// Printable text.
    pub text: Arc<str>,
    pub ink: Ink,
}

#[derive(Clone, Debug)]
pub enum Geometry {
    Mesh(Arc<Mesh>),
    Cloud(Arc<Cloud>),
    Lines(Arc<Lines>),
    Label(Arc<Label>),
}

impl Geometry {
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Mesh(mesh) => mesh.vertices.bounds,
            Self::Cloud(cloud) => cloud.bounds,
            Self::Lines(lines) => lines.bounds,
            Self::Label(label) => Bounds { min: label.position, max: label.position },
        }
    }
}

#[derive(Clone)]
pub enum Item {
    Geometry(Geometry),
    Group(Arc<Group>),
    Animation(Arc<Animation>),
}

impl From<Group> for Item {
    fn from(group: Group) -> Self {
        Self::Group(Arc::new(group))
    }
}

impl From<Mesh> for Item {
    fn from(mesh: Mesh) -> Self {
        Self::Geometry(Geometry::Mesh(Arc::new(mesh)))
    }
}

impl Item {
    pub fn weight(&self) -> Weight {
        let (elements, bytes) = match self {
            Self::Group(group) => return group.weight,
            Self::Animation(animation) => return animation.weight,
            Self::Geometry(Geometry::Mesh(mesh)) => (mesh.faces.len(), mesh.bytes()),
            Self::Geometry(Geometry::Cloud(cloud)) => (cloud.count, cloud.bytes()),
            Self::Geometry(Geometry::Lines(lines)) => {
                (lines.segments.len(), size_of_val(&lines.segments[..]))
            }
            Self::Geometry(Geometry::Label(label)) => (1, label.text.len()),
        };
        Weight { nodes: 1, elements: elements as u64, bytes: bytes as u64 + NODE_BYTES }
    }
}

#[derive(Clone)]
pub enum GroupTransform {
    Fixed(Affine),
    /// A function of the time. Where it is undefined, the group is not drawn.
    Moving(Arc<dyn Fn(f64) -> Option<Affine> + Send + Sync>),
}

#[derive(Clone, Default)]
pub struct Group {
    pub name: Option<Arc<str>>,
    /// For whatever inside states no colour.
    pub ink: Ink,
    /// The first acts first.
    pub transforms: Vec<GroupTransform>,
    pub items: Vec<Item>,
    pub weight: Weight,
    /// How many groups deep it goes, itself included.
    pub depth: usize,
    pub animated: bool,
}

impl Group {
    pub fn of(items: Vec<Item>) -> Self {
        let mut group = Self {
            weight: Weight { nodes: 1, elements: 0, bytes: NODE_BYTES },
            depth: 1,
            ..Self::default()
        };
        for item in &items {
            group.weight = group.weight + item.weight();
            match item {
                Item::Group(inner) => {
                    group.depth = group.depth.max(inner.depth + 1);
                    group.animated |= inner.animated;
                }
                Item::Animation(_) => group.animated = true,
                Item::Geometry(_) => {}
            }
        }
        Self { items, ..group }
    }

    /// A copy of something whose memory is counted elsewhere.
    pub fn sharing(item: Item) -> Self {
        let mut group = Self::of(vec![item]);
        group.weight.bytes = NODE_BYTES;
        group
    }

    pub fn named(self, name: Option<Arc<str>>) -> Self {
        let bytes = name.as_ref().map_or(0, |name| name.len() as u64);
        Self { name, weight: self.weight + Weight { bytes, ..Weight::default() }, ..self }
    }

    pub fn inked(self, ink: Ink) -> Self {
        Self { ink, ..self }
    }

    pub fn transformed(mut self, transform: GroupTransform) -> Self {
        self.animated |= matches!(transform, GroupTransform::Moving(_));
        self.transforms.push(transform);
        self
    }
}

/// Geometry whose very shape depends on the time.
pub struct Animation {
    build: Box<dyn Fn(f64) -> Group + Send + Sync>,
    weight: Weight,
    /// Copies of a shape all ask for the same moment, so it is built once.
    latest: Mutex<Option<(f64, Arc<Group>)>>,
}

impl Animation {
    pub fn new(weight: Weight, build: impl Fn(f64) -> Group + Send + Sync + 'static) -> Self {
        Self { build: Box::new(build), weight, latest: Mutex::new(None) }
    }

    pub fn at(&self, seconds: f64) -> Arc<Group> {
        let mut latest = self.latest.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        match &*latest {
            Some((built_for, group)) if *built_for == seconds => group.clone(),
            _ => latest.insert((seconds, Arc::new((self.build)(seconds)))).1.clone(),
        }
    }
}
