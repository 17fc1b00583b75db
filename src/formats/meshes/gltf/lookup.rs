//! The indices by which the parts of a document name one another.

use crate::error::{Error, Result};
use gltf_json::Node;

pub fn children(node: &Node) -> impl Iterator<Item = usize> {
    node.children.iter().flatten().map(|child| child.value())
}

pub fn extension<'a>(node: &'a Node, name: &str) -> Option<&'a serde_json::Value> {
    node.extensions.as_ref()?.others.get(name)
}

pub fn entry<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    list.get(index).ok_or_else(|| {
        Error::new(format!("{what} {index} is out of range: there are {}", list.len()))
    })
}
