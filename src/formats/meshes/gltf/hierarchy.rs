//! The tree of nodes, followed upward from a node to the scene.

use super::container::Document;
use super::lookup::{children, entry};
use crate::error::{Error, Result};
use crate::limits::{self, NESTING};
use crate::space::Affine;
use std::collections::HashMap;

/// The parent and the transform of each node.
pub struct Hierarchy<'a> {
    placements: &'a [Affine],
    parents: HashMap<usize, usize>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(document: &'a Document) -> Self {
        let mut parents = HashMap::new();
        for (number, node) in document.root.nodes.iter().enumerate() {
            parents.extend(children(node).map(|child| (child, number)));
        }
        Self { placements: &document.placements, parents }
    }

    pub fn has_parent(&self, node: usize) -> bool {
        self.parents.contains_key(&node)
    }

    /// Returns the transform from a node's own space to the scene's.
    pub fn to_scene(&self, mut node: usize) -> Result<Affine> {
        let mut map = Affine::identity();
        for _ in 0..=NESTING {
            map = entry(self.placements, node, "node")?.after(&map);
            let Some(parent) = self.parents.get(&node) else { return Ok(map) };
            node = *parent;
        }
        Err(too_deep())
    }
}

pub fn too_deep() -> Error {
    limits::exceeded(format_args!("{NESTING} nodes one inside another"))
}
