//! Files that only name others: the pieces of a parallel run, and trees of blocks.

use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::scene::{Group, GroupBuilder, Item};
use crate::sink::Sink;
use crate::text::printable;

/// Adds an object for each child that names a file, or that holds others which do.
pub fn add_children(parent: &Element, group: &mut GroupBuilder, sink: &Sink) -> Result<()> {
    for (place, child) in parent.children.iter().enumerate() {
        add_child(child, place, group, sink).map_err(|error| child.place(error))?;
    }
    Ok(())
}

fn add_child(child: &Element, place: usize, group: &mut GroupBuilder, sink: &Sink) -> Result<()> {
    let tag = &child.tag;
    let name = tag.attribute("name")?.filter(|name| !name.is_empty()).map(|name| printable(&name));
    let Some(file) =
        tag.attribute("file")?.or(tag.attribute("Source")?).filter(|it| !it.is_empty())
    else {
        let mut inner = GroupBuilder::default();
        add_children(child, &mut inner, sink)?;
        if inner.weight().elements > 0 {
            let unnamed = || format!("{}{place}", printable(tag.name()).to_lowercase());
            group.add(inner.finish().named(name.unwrap_or_else(unnamed).into()));
        }
        return Ok(());
    };
    add_file(&file, name, |error| child.place(error), group, sink)
}

/// Adds the geometry of a file as an object. `placed` puts an error at the element that names the file.
pub fn add_file(
    file: &str,
    name: Option<String>,
    placed: impl Fn(Error) -> Error,
    group: &mut GroupBuilder,
    sink: &Sink,
) -> Result<()> {
    match sink.include(file) {
        Ok(whole) => {
            let named = name.map_or(whole.clone(), |name| whole.renamed(name.into()).into());
            group.add(Group::sharing(Item::Group(named)));
            group.weight().check_copies()?;
        }
        // A process that has none of the mesh still writes a piece.
        Err(error) if error.is_about_emptiness() => {}
        Err(error) if error.is_fatal() => return Err(error),
        Err(error) => sink.warn(left_out(placed(error))),
    }
    Ok(())
}

fn left_out(error: Error) -> Error {
    error.hint("that piece is left out")
}
