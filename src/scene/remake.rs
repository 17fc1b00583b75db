//! A scene with the same objects, and other leaves.

use super::group::Child;
use super::{Geometry, Group, GroupTransform, Item, Scene};
use crate::error::Result;
use crate::space::Affine;
use rayon::prelude::*;
use std::sync::Arc;

/// Makes a leaf from one copy of another, and the map from there to the world.
type NewLeaf<'a> = &'a (dyn Fn(&Geometry, &Affine) -> Geometry + Sync);

impl Scene {
    /// It stays as it is at this moment. Its weights are still the old one's.
    pub(crate) fn with_leaves(&self, seconds: f64, new_leaf: NewLeaf) -> Result<Self> {
        let root = remade(&self.root, Affine::identity(), seconds, new_leaf)?;
        Ok(Self { root: Arc::new(root), ..self.clone() })
    }
}

fn remade(group: &Group, around: Affine, seconds: f64, new_leaf: NewLeaf) -> Result<Group> {
    let mut remade = group.clone();
    remade.is_animated = false;
    for transform in &mut remade.transforms {
        if let GroupTransform::Moving(moving) = transform {
            let Some(fixed) = moving(seconds) else { return Ok(Group::of([])) };
            *transform = GroupTransform::Fixed(fixed);
        }
    }
    // What is out of range is never drawn.
    let Some(to_world) = remade.placed(around, seconds).filter(Affine::is_drawable) else {
        return Ok(remade);
    };
    let inner = |group: &Group| self::remade(group, to_world, seconds, new_leaf).map(Item::from);
    let remake_child = |Child { item, .. }: &mut Child| -> Result<()> {
        *item = match item {
            Item::Geometry(geometry) => Item::Geometry(new_leaf(geometry, &to_world)),
            Item::Group(group) => inner(group)?,
            Item::Animation(animation) => inner(&*animation.at(seconds, &|_| Ok(()))?)?,
        };
        Ok(())
    };
    remade.children.par_iter_mut().try_for_each(remake_child)?;
    Ok(remade)
}
