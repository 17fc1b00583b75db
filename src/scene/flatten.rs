//! Flattening the tree into its parts and objects at one moment.

use super::object::{Object, ObjectId};
use super::part::Spending;
use super::{
    Animation, Color, ColorRange, Group, InputInfo, Item, Origin, Part, Parts, PlacedCameras,
    PlacedDataset,
};
use crate::error::Result;
use crate::limits::{Budget, Weight};
use crate::space::{Affine, Transform};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Flattens the tree at one moment. The bounds come from the leaves' boxes, so no vertex is
/// visited.
pub fn flatten(root: &Group, seconds: f64) -> Parts {
    let mut walk = Walk { seconds, is_one_input: root.input.is_some(), ..Walk::default() };
    let outermost = Inherited {
        to_world: Affine::identity(),
        color: None,
        color_range: ColorRange::Declared,
        object: None,
        first_number: 0,
        input: None,
        whole: None,
        origin: Origin::Stated,
    };
    walk.visit(root, outermost);
    walk.parts.sum_up();
    walk.parts
}

/// The properties that a group inherits from the groups around it.
#[derive(Clone, Copy)]
struct Inherited<'a> {
    to_world: Affine,
    color: Option<Color>,
    color_range: ColorRange,
    object: Option<usize>,
    first_number: u32,
    /// The input that the group is in. Where one file includes another, it is the innermost.
    input: Option<&'a InputInfo>,
    /// The mesh that the group is a piece of, as in [`PlacedDataset::whole`].
    whole: Option<usize>,
    origin: Origin,
}

#[derive(Default)]
struct Walk {
    seconds: f64,
    is_one_input: bool,
    parts: Parts,
    /// The number of objects so far that have had each path.
    namesakes: FxHashMap<ObjectId, u32>,
    /// The outermost input's budget, and its weight with the animations so far as they are now.
    spending: Option<(Budget, Weight)>,
    /// The outermost input, as it was read.
    input: Option<Arc<Spending>>,
    /// The animations whose memory has been counted. Their other copies share it.
    counted: FxHashSet<*const Animation>,
}

impl Walk {
    fn visit<'a>(&mut self, group: &'a Group, mut context: Inherited<'a>) {
        let Some(to_world) = group.placed(context.to_world, self.seconds) else { return };
        if !to_world.is_drawable() {
            self.parts.overflows = true;
            return;
        }
        context.to_world = to_world;
        context.color = group.color.or(context.color);
        if group.is_of_marks {
            context.origin = Origin::Mark;
        }
        let outer_whole = context.whole.filter(|_| group.transforms.is_empty());
        context.whole = outer_whole.or(group.is_one_mesh.then_some(self.parts.datasets.len()));
        if let Some(input) = &group.input {
            if context.input.is_none() {
                self.spending = Some((input.budget, group.weight));
                let InputInfo { source, budget } = (**input).clone();
                self.input = Some(Arc::new(Spending { source, budget, weight: group.weight }));
            }
            context.input = Some(input);
            context.color_range = group.color_range;
        }
        if let Some(name) = &group.name {
            context.object = Some(self.add_object(name, &context));
            context.first_number = context.first_number.wrapping_add(1);
        }
        if let Some(cameras) = group.cameras.clone() {
            let Inherited { to_world, color, object, .. } = context;
            self.parts.cameras.push(PlacedCameras { cameras, to_world, color, object });
        }
        for child in &group.children {
            let first_number = context.first_number.wrapping_add(child.first_number);
            self.visit_item(&child.item, Inherited { first_number, ..context });
        }
    }

    fn visit_item<'a>(&mut self, item: &'a Item, context: Inherited<'a>) {
        match item {
            Item::Geometry(geometry) => self.parts.list.push(Part {
                geometry: geometry.clone(),
                to_world: Transform::new(context.to_world),
                color: context.color,
                color_range: context.color_range,
                object: context.object,
                origin: context.origin,
            }),
            Item::Dataset(dataset) => self.parts.datasets.push(PlacedDataset {
                dataset: dataset.clone(),
                to_world: Transform::new(context.to_world),
                color: context.color,
                color_range: context.color_range,
                object: context.object,
                place: self.parts.list.len(),
                input: self.input.clone(),
                whole: context.whole.unwrap_or(self.parts.datasets.len()),
            }),
            Item::Group(group) => self.visit(group, context),
            Item::Animation(animation) => match self.build(animation) {
                Ok(group) => self.visit(&group, context),
                Err(error) => {
                    let source = context.input.map_or("input", |input| &input.source);
                    self.parts.failure.get_or_insert_with(|| error.in_source(source));
                }
            },
        }
    }

    fn add_object(&mut self, name: &Arc<str>, context: &Inherited) -> usize {
        let objects = &mut self.parts.objects;
        let is_the_input = self.is_one_input && objects.is_empty();
        let parent = context.object.map(|parent| objects[parent].id);
        let by_path =
            if is_the_input { ObjectId::lone_input() } else { ObjectId::new(parent, name) };
        let namesakes = self.namesakes.entry(by_path).or_default();
        objects.push(Object {
            id: by_path.repeated(*namesakes),
            name: name.clone(),
            earlier_namesakes: *namesakes,
            parent: context.object,
            number: context.first_number,
            bounds: Default::default(),
            counts: Default::default(),
            is_hidden: false,
        });
        *namesakes += 1;
        objects.len() - 1
    }

    /// Builds an animation, unless it has outgrown its input's budget since that was read.
    fn build(&mut self, animation: &Arc<Animation>) -> Result<Arc<Group>> {
        let Some((budget, spent)) = &mut self.spending else {
            return animation.at(self.seconds, &|_| Ok(()));
        };
        let identity = Arc::as_ptr(animation);
        let growth = |weight: Weight| {
            let growth = weight - animation.weight();
            let is_shared = growth.bytes > 0 && self.counted.contains(&identity);
            if is_shared { Weight { bytes: 0, ..growth } } else { growth }
        };
        let group = animation.at(self.seconds, &|weight| budget.check(*spent + growth(weight)))?;
        let grown = growth(group.weight);
        budget.check(*spent + grown)?;
        *spent = *spent + grown;
        if grown.bytes > 0 {
            self.counted.insert(identity);
        }
        Ok(group)
    }
}
