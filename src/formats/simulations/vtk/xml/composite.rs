//! Files that only name others: the pieces of a parallel run, and trees of blocks.

use super::image::Placement;
use super::overlap::Coverage;
use super::refinement::Refinement;
use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::limits::check_nesting;
use crate::scene::{Dataset, Group, GroupBuilder, Item};
use crate::sink::Sink;
use crate::text::printable;
use std::sync::Arc;

/// The elements whose children are the pieces of one mesh, and not meshes of their own.
const IN_PIECES: [&str; 9] = [
    "PUnstructuredGrid",
    "PPolyData",
    "PStructuredGrid",
    "PRectilinearGrid",
    "PImageData",
    "vtkMultiPieceDataSet",
    "vtkPartitionedDataSet",
    "Piece",
    "Partitions",
];

/// Makes an object of each child that names a file, or that holds others which do. `depth` is the
/// number of blocks around the children.
pub fn children(
    parent: &Element,
    depth: usize,
    refinement: Refinement,
    sink: &Sink,
) -> Result<Group> {
    let coverage = Coverage::of(parent, sink)?;
    let mut children =
        Children { parent, depth, coverage, refinement, group: GroupBuilder::default() };
    for (place, child) in parent.children.iter().enumerate() {
        children.add(child, place, sink).map_err(|error| child.place(error))?;
    }
    let group = children.group.finish();
    Ok(if IN_PIECES.contains(&parent.tag.name()) { group.into_one_mesh() } else { group })
}

struct Children<'a> {
    parent: &'a Element<'a>,
    depth: usize,
    coverage: Option<Coverage>,
    refinement: Refinement,
    group: GroupBuilder,
}

impl Children<'_> {
    fn add(&mut self, child: &Element, place: usize, sink: &Sink) -> Result<()> {
        let tag = &child.tag;
        let name =
            tag.attribute("name")?.filter(|name| !name.is_empty()).map(|name| printable(&name));
        if let Some(file) =
            tag.attribute("file")?.or(tag.attribute("Source")?).filter(|it| !it.is_empty())
        {
            return self.add_file(child, &file, name, sink);
        }
        let inner = children(child, self.depth + 1, Refinement::of(child, self.parent), sink)?;
        if inner.weight.elements > 0 {
            let unnamed = || format!("{}{place}", printable(tag.name()).to_lowercase());
            self.group.add(inner.named(name.unwrap_or_else(unnamed).into()));
        }
        Ok(())
    }

    fn add_file(
        &mut self,
        child: &Element,
        file: &str,
        name: Option<String>,
        sink: &Sink,
    ) -> Result<()> {
        let Some(whole) = include(file, self.depth, |error| child.place(error), sink)? else {
            return Ok(());
        };
        let placement = Placement::of(&self.parent.tag, &child.tag)?;
        let moved = placement.and_then(|placement| changed(&whole, |it| placement.moved(it)));
        let trimmed = changed(moved.as_ref().unwrap_or(&whole), |dataset| {
            let hidden_cells = match &mut self.coverage {
                Some(coverage) => coverage.add(&child.tag, dataset)?,
                None => self.refinement.hidden_cells(&child.tag, dataset)?,
            };
            Some(Dataset { hidden_cells, ..dataset.clone() })
        });
        let Some(copy) = trimmed.or(moved) else { return add_shared(whole, name, &mut self.group) };
        self.group.add(copy);
        sink.check(self.group.weight())
    }
}

/// Returns a copy of a file that holds one data set, if `change` gives another in its place.
fn changed(file: &Group, change: impl FnOnce(&Dataset) -> Option<Dataset>) -> Option<Group> {
    let [only] = &file.children[..] else { return None };
    let item = match &only.item {
        Item::Group(group) => changed(group, change)?.into(),
        Item::Dataset(dataset) => change(dataset)?.into(),
        _ => return None,
    };
    let copy = Group::of([item]);
    Some(match &file.name {
        Some(name) => copy.named(name.clone()),
        None => copy,
    })
}

/// Returns the geometry of a file that is named from inside `depth` blocks, or `None` if it is left
/// out. `placed` puts an error at the element that names the file.
pub fn include(
    file: &str,
    depth: usize,
    placed: impl Fn(Error) -> Error,
    sink: &Sink,
) -> Result<Option<Arc<Group>>> {
    match sink.include_within(file, depth) {
        // A file that was read before, from less deep, has not been held to this depth.
        Ok(whole) => return check_nesting(depth + whole.depth).map(|()| Some(whole)),
        // A process that has none of the mesh still writes a piece.
        Err(error) if error.is_about_emptiness() => {}
        Err(error) if error.is_fatal() => return Err(error),
        Err(error) => sink.warn(placed(error).hint("that piece is left out")),
    }
    Ok(None)
}

/// Adds the geometry of a file as an object.
pub fn add_shared(whole: Arc<Group>, name: Option<String>, group: &mut GroupBuilder) -> Result<()> {
    let named = name.map_or(whole.clone(), |name| whole.renamed(name.into()).into());
    group.add(Group::sharing(Item::Group(named)));
    group.weight().check_copies()
}
