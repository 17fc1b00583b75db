//! Files that only name others: the pieces of a parallel run, and trees of blocks.

use super::image::Placement;
use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::limits::check_nesting;
use crate::scene::{Group, GroupBuilder, Item};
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
pub fn children(parent: &Element, depth: usize, sink: &Sink) -> Result<Group> {
    let mut group = GroupBuilder::default();
    for (place, child) in parent.children.iter().enumerate() {
        add_child(parent, place, depth, &mut group, sink).map_err(|error| child.place(error))?;
    }
    let group = group.finish();
    Ok(if IN_PIECES.contains(&parent.tag.name()) { group.into_one_mesh() } else { group })
}

fn add_child(
    parent: &Element,
    place: usize,
    depth: usize,
    group: &mut GroupBuilder,
    sink: &Sink,
) -> Result<()> {
    let child = &parent.children[place];
    let tag = &child.tag;
    let name = tag.attribute("name")?.filter(|name| !name.is_empty()).map(|name| printable(&name));
    let Some(file) =
        tag.attribute("file")?.or(tag.attribute("Source")?).filter(|it| !it.is_empty())
    else {
        let inner = children(child, depth + 1, sink)?;
        if inner.weight.elements > 0 {
            let unnamed = || format!("{}{place}", printable(tag.name()).to_lowercase());
            group.add(inner.named(name.unwrap_or_else(unnamed).into()));
        }
        return Ok(());
    };
    let Some(whole) = include(&file, depth, |error| child.place(error), sink)? else {
        return Ok(());
    };
    match Placement::of(&parent.tag, tag)?.and_then(|placement| placement.moved(&whole)) {
        Some(copy) => {
            group.add(copy);
            sink.check(group.weight())
        }
        None => add_shared(whole, name, group),
    }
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
