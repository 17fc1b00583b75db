//! Sets of elements as objects. Sets overlap, and an element is drawn once, so each lies inside all
//! the sets that hold it, from the largest. Any set can then be named in `--only` or `--hide`.

use crate::scene::{CellList, Cells, Dataset, Fields, Group, Item, Nodes};
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::sync::Arc;

/// An element is in no more objects than this.
const DEEPEST: usize = 16;

#[derive(Default)]
struct Branch {
    /// The branches inside, by the index of their set.
    inner: IndexMap<usize, usize>,
    depth: usize,
    cells: CellList,
}

/// Returns the mesh of these cells, given each set's name and the indices of its cells.
pub fn grouped(nodes: Arc<Nodes>, cells: &CellList, mut sets: Vec<(Arc<str>, Vec<u32>)>) -> Group {
    for (_, members) in &mut sets {
        members.sort_unstable();
        members.dedup();
    }
    sets.sort_by_key(|(_, members)| Reverse(members.len()));
    let mut branches = vec![Branch::default()];
    let mut branch_of = vec![0; cells.len()];
    for (set, (_, members)) in sets.iter().enumerate() {
        for &cell in members {
            let next = branches.len();
            let outer = &mut branches[branch_of[cell as usize]];
            if outer.depth < DEEPEST {
                let depth = outer.depth + 1;
                branch_of[cell as usize] = *outer.inner.entry(set).or_insert(next);
                if branch_of[cell as usize] == next {
                    branches.push(Branch { depth, ..Branch::default() });
                }
            }
        }
    }
    for (cell, branch) in branch_of.iter().enumerate() {
        branches[*branch].cells.push_cell(cells.get(cell));
    }
    let names = Vec::from_iter(sets.into_iter().map(|(name, _)| name));
    Tree { branches, names, nodes, has_counted_nodes: false }.group(0).into_one_mesh()
}

struct Tree {
    branches: Vec<Branch>,
    names: Vec<Arc<str>>,
    nodes: Arc<Nodes>,
    has_counted_nodes: bool,
}

impl Tree {
    fn group(&mut self, branch: usize) -> Group {
        let Branch { inner, cells, .. } = std::mem::take(&mut self.branches[branch]);
        let mut items: Vec<Item> = Vec::new();
        // With no elements at all, the nodes are shown.
        if cells.len() > 0 || inner.is_empty() {
            let owns_nodes = !std::mem::replace(&mut self.has_counted_nodes, true);
            let dataset = Dataset::new(self.nodes.clone(), Cells::Listed(cells), Fields::default());
            items.push(Dataset { owns_nodes, ..dataset }.into());
        }
        for (set, branch) in inner {
            items.push(self.group(branch).named(self.names[set].clone()).into());
        }
        Group::of(items)
    }
}
