//! The part of XPath and XPointer that XDMF files use: names, `*`, `//`, positions, attributes and
//! `self::`.

use super::tree::Node;
use crate::error::{Error, Result};
use crate::text::quoted;
use std::collections::HashSet;
use std::sync::Arc;

/// Returns the elements at a path. `root` is above the outermost element.
pub fn select(root: &Arc<Node>, path: &str) -> Result<Vec<Arc<Node>>> {
    let inside = |scheme: &str| path.strip_prefix(scheme)?.strip_suffix(')');
    let by_numbers = inside("element(").map(|numbers| {
        String::from_iter(numbers.split('/').skip(1).map(|number| format!("/*[{number}]")))
    });
    let steps = by_numbers.as_deref().or(inside("xpointer(")).unwrap_or(path);
    walk(root, steps.trim()).ok_or_else(|| {
        Error::new(format!("the path {} is not understood", quoted(path.as_bytes())))
    })
}

fn walk(root: &Arc<Node>, mut rest: &str) -> Option<Vec<Arc<Node>>> {
    let mut nodes = vec![root.clone()];
    while !rest.is_empty() {
        rest = rest.strip_prefix('/')?;
        if let Some(after) = rest.strip_prefix('/') {
            rest = after;
            nodes = with_descendants(nodes);
        }
        let name;
        (name, rest) = rest.split_at(rest.find(['/', '[']).unwrap_or(rest.len()));
        let mut tests = Vec::new();
        while let Some(after) = rest.strip_prefix('[') {
            let test;
            (test, rest) = after.split_once(']')?;
            tests.push(test.trim());
        }
        let mut found = Vec::new();
        for node in &nodes {
            let named = node.children.iter().filter(|child| name == "*" || child.name == name);
            found.extend(
                tests.iter().try_fold(named.cloned().collect(), |it, test| keep(it, test))?,
            );
        }
        nodes = found;
    }
    Some(nodes)
}

/// Returns the nodes and all that are inside them, each once and in the order of the document.
fn with_descendants(mut waiting: Vec<Arc<Node>>) -> Vec<Arc<Node>> {
    let mut seen = HashSet::new();
    let mut all = Vec::new();
    waiting.reverse();
    while let Some(node) = waiting.pop() {
        if seen.insert(Arc::as_ptr(&node)) {
            waiting.extend(node.children.iter().rev().cloned());
            all.push(node);
        }
    }
    all
}

/// Keeps the nodes that pass a test, or returns `None` if the test is not understood.
fn keep(nodes: Vec<Arc<Node>>, test: &str) -> Option<Vec<Arc<Node>>> {
    if let Ok(position) = test.parse::<usize>() {
        return Some(nodes.into_iter().skip(position.checked_sub(1)?).take(1).collect());
    }
    let mut kept = Vec::new();
    for node in nodes {
        let mut passes = false;
        for alternative in test.split(" or ").map(str::trim) {
            passes |= match alternative.strip_prefix("self::") {
                Some(name) => node.name == name,
                None => {
                    let (name, value) = alternative.strip_prefix('@')?.split_once('=')?;
                    node.attribute(name.trim()) == Some(value.trim().trim_matches(['"', '\'']))
                }
            };
        }
        kept.extend(passes.then_some(node));
    }
    Some(kept)
}
