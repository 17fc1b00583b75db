//! The tree. Its nodes are immutable and shared, so a copy of a shape costs one pointer.

use super::geometry::NODE_BYTES;
use super::{Camera, Color, ColorRange, Dataset, Geometry, Mesh};
use crate::error::Result;
use crate::limits::{Budget, Weight};
use crate::space::Affine;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone)]
pub enum Item {
    Geometry(Geometry),
    Dataset(Arc<Dataset>),
    Group(Arc<Group>),
    Animation(Arc<Animation>),
}

impl From<Group> for Item {
    fn from(group: Group) -> Self {
        Self::Group(Arc::new(group))
    }
}

impl From<Dataset> for Item {
    fn from(mut dataset: Dataset) -> Self {
        dataset.share_arrays();
        Self::Dataset(Arc::new(dataset))
    }
}

impl From<Mesh> for Item {
    fn from(mesh: Mesh) -> Self {
        Self::Geometry(Geometry::Mesh(Arc::new(mesh)))
    }
}

impl Item {
    pub fn weight(&self) -> Weight {
        match self {
            Self::Geometry(geometry) => geometry.weight(),
            Self::Dataset(dataset) => dataset.weight(),
            Self::Group(group) => group.weight,
            Self::Animation(animation) => animation.weight(),
        }
    }

    /// Returns how many object numbers the item takes up.
    pub(super) fn numbers(&self) -> u32 {
        match self {
            Self::Group(group) => group.numbers,
            Self::Geometry(_) | Self::Dataset(_) | Self::Animation(_) => 0,
        }
    }
}

/// An item in its group.
#[derive(Clone)]
pub struct Child {
    pub item: Item,
    /// The number of its first object, counted within the group. Objects are numbered as they are
    /// stated, so deleting one leaves a gap and renumbers none.
    pub first_number: u32,
}

#[derive(Clone)]
pub enum GroupTransform {
    Fixed(Affine),
    /// A function of the time. Where it is undefined, the group is not drawn.
    Moving(Arc<dyn Fn(f64) -> Option<Affine> + Send + Sync>),
}

/// The facts that the group of a whole input keeps about that input.
#[derive(Clone)]
pub struct InputInfo {
    /// The input's name, for errors.
    pub source: String,
    pub budget: Budget,
}

/// Some items that move together. With a name, it is an object.
#[derive(Clone, Default)]
pub struct Group {
    pub name: Option<Arc<str>>,
    /// The colour of whatever inside the group states none.
    pub color: Option<Color>,
    /// The group's transforms, in the order that they are applied.
    pub transforms: Vec<GroupTransform>,
    pub children: Vec<Child>,
    pub input: Option<Box<InputInfo>>,
    /// The cameras. They are in no leaf, since how many are drawn, and how large, depends on the view.
    pub cameras: Option<Arc<[Camera]>>,
    /// Whether the data sets inside are the pieces of one mesh, which has one skin.
    pub is_one_mesh: bool,
    /// Whether what is inside has [`Origin::Mark`](super::Origin::Mark).
    pub is_of_marks: bool,

    // The remaining fields sum up what is inside, so that nothing need walk the tree for it.
    pub weight: Weight,
    /// The number of levels of groups, this one included.
    pub depth: usize,
    pub is_animated: bool,
    pub(super) color_range: ColorRange,
    numbers: u32,
}

impl Group {
    pub fn of(items: impl IntoIterator<Item = Item>) -> Self {
        let mut numbers = 0u32;
        let number = |item: Item| {
            let first_number = numbers;
            numbers = numbers.wrapping_add(item.numbers());
            Child { item, first_number }
        };
        let children = items.into_iter().map(number).collect();
        Self::of_children(children, numbers)
    }

    /// Creates a group. `numbers` is how many object numbers the children take up, with any gaps.
    pub(super) fn of_children(children: Vec<Child>, numbers: u32) -> Self {
        let weight = Weight { nodes: 1, elements: 0, bytes: NODE_BYTES };
        let mut group = Self { weight, depth: 1, numbers, ..Self::default() };
        for Child { item, .. } in &children {
            group.weight = group.weight + item.weight();
            match item {
                Item::Group(inner) => {
                    group.depth = group.depth.max(inner.depth + 1);
                    group.is_animated |= inner.is_animated;
                    group.color_range = group.color_range.max(inner.color_range);
                }
                Item::Dataset(dataset) => {
                    group.color_range = group.color_range.max(dataset.color_range());
                }
                Item::Animation(_) => group.is_animated = true,
                Item::Geometry(geometry) => {
                    group.color_range = group.color_range.max(geometry.color_range());
                }
            }
        }
        Self { children, ..group }
    }

    /// Creates a group that holds a copy of an item whose memory is counted elsewhere.
    pub fn sharing(item: Item) -> Self {
        let mut group = Self::of([item]);
        group.weight.bytes = NODE_BYTES;
        group
    }

    pub fn of_cameras(cameras: Vec<Camera>) -> Self {
        let empty = Self::of([]);
        let bytes = size_of_val(&cameras[..]) as u64;
        let weight = empty.weight + Weight { nodes: 0, elements: cameras.len() as u64, bytes };
        Self { cameras: Some(cameras.into()), weight, ..empty }
    }

    /// Makes the group an object. `name` must be printable.
    pub fn named(self, name: Arc<str>) -> Self {
        Self {
            weight: self.weight + Weight::of_bytes(name.len() as u64),
            numbers: self.numbers.wrapping_add(1),
            name: Some(name),
            ..self
        }
    }

    /// Returns the same object under another name.
    pub fn renamed(&self, name: Arc<str>) -> Self {
        Self { name: Some(name), ..self.clone() }
    }

    /// Returns the map from the group's own space to the world, given the map from the space around
    /// it. Returns `None` if a transform is undefined at this moment.
    pub(super) fn placed(&self, mut to_world: Affine, seconds: f64) -> Option<Affine> {
        for transform in self.transforms.iter().rev() {
            to_world = match transform {
                GroupTransform::Fixed(inner) => to_world.after(inner),
                GroupTransform::Moving(inner) => to_world.after(&inner(seconds)?),
            };
        }
        Some(to_world)
    }

    pub fn into_one_mesh(self) -> Self {
        Self { is_one_mesh: true, ..self }
    }

    pub fn colored(self, color: Option<Color>) -> Self {
        Self { color, ..self }
    }

    pub fn transformed(mut self, transform: GroupTransform) -> Self {
        self.is_animated |= matches!(transform, GroupTransform::Moving(_));
        self.transforms.push(transform);
        self
    }
}

/// A check that refuses a weight that there is no room for. It is called before anything large is
/// built.
pub type RoomCheck<'a> = &'a dyn Fn(Weight) -> Result<()>;

type Build = dyn Fn(f64, RoomCheck) -> Result<Group> + Send + Sync;

/// Geometry whose very shape depends on the time.
pub struct Animation {
    build: Box<Build>,
    weight: Weight,
    /// The last moment that was built, and its result. Copies of a shape all ask for the same
    /// moment, so it is built once.
    latest: Mutex<Option<(f64, Arc<Group>)>>,
}

impl Animation {
    /// Creates an animation. `weight` is its weight when it was read; at another moment it may be
    /// more.
    pub fn new(
        weight: Weight,
        build: impl Fn(f64, RoomCheck) -> Result<Group> + Send + Sync + 'static,
    ) -> Self {
        Self { build: Box::new(build), weight, latest: Mutex::new(None) }
    }

    pub fn weight(&self) -> Weight {
        self.weight
    }

    pub fn at(&self, seconds: f64, has_room: RoomCheck) -> Result<Arc<Group>> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((built_for, group)) = &*latest
            && *built_for == seconds
        {
            return Ok(group.clone());
        }
        *latest = None;
        let group = Arc::new((self.build)(seconds, has_room)?);
        *latest = Some((seconds, group.clone()));
        Ok(group)
    }
}
