//! VTK's XML files, whose arrays may follow the XML as raw bytes.

mod arrays;
mod binary;
pub mod collection;
mod composite;
mod compressor;
mod contents;
mod image;
mod overlap;
mod piece;
mod refinement;
pub mod series;

use crate::error::{Error, Result};
use crate::formats::dataset::draft;
use crate::formats::xml::{Element, Node, Stream, as_text};
use crate::input::buffer::Input;
use crate::sink::{Sink, cut_short};
use crate::text::quoted;
use arrays::{Arrays, Wanted};
use contents::{Contents, Outline};
use overlap::Coverage;
use piece::Piece;

const MESHES: [&str; 5] =
    ["UnstructuredGrid", "PolyData", "StructuredGrid", "RectilinearGrid", "ImageData"];
const COMPOSITES: [&str; 7] = [
    "vtkMultiBlockDataSet",
    "vtkMultiPieceDataSet",
    "vtkPartitionedDataSet",
    "vtkPartitionedDataSetCollection",
    "vtkOverlappingAMR",
    "vtkNonOverlappingAMR",
    "vtkHierarchicalBoxDataSet",
];

/// Returns whether the file holds this kind of mesh, or names the pieces of one.
pub fn is_of(head: &[u8], mesh: &str) -> bool {
    file_type(head).is_some_and(|own| own == mesh || own.strip_prefix('P') == Some(mesh))
}

pub fn is_composite(head: &[u8]) -> bool {
    file_type(head).is_some_and(|own| COMPOSITES.contains(&own.as_str()))
}

fn file_type(head: &[u8]) -> Option<String> {
    if !head.trim_ascii_start().starts_with(b"<") {
        return None;
    }
    let text = as_text(head);
    let mut stream = Stream::new(&text);
    loop {
        if let Node::Start(tag) = stream.next().ok()?? {
            return tag.parsed("type").ok().flatten().filter(|_| tag.name() == "VTKFile");
        }
    }
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let contents = Contents::of(input, sink)?;
    let Outline { xml, appended_at } = contents.outline(sink)?;
    let text = as_text(&xml);
    let file = Element::parse(&text)?;
    let kind: String = file.tag.needed("type").map_err(|error| file.place(error))?;
    let Some(mesh) = file.child(&kind) else { return Err(file.place(file.tag.lacks(&kind))) };
    if MESHES.contains(&kind.as_str()) {
        let arrays =
            Arrays::of(&file, &contents, appended_at).map_err(|error| file.place(error))?;
        read_time(mesh, &arrays, sink);
        read_pieces(mesh, &arrays, sink)?;
    } else if COMPOSITES.contains(&kind.as_str())
        || MESHES.iter().any(|it| kind.strip_prefix('P') == Some(it))
    {
        let objects = composite::children(mesh, 0, Default::default(), sink)?;
        sink.geometry.add(objects);
    } else if kind == collection::TYPE {
        collection::read(mesh, sink)?;
    } else {
        let cause = format!("{} is not a kind of VTK file that is read", quoted(kind.as_bytes()));
        return Err(file.place(Error::new(cause)));
    }
    if !mesh.is_closed {
        sink.warn(cut_short("cut short: its XML is never closed"));
    }
    Ok(())
}

/// A time that cannot be read is only not shown.
fn read_time(mesh: &Element, arrays: &Arrays, sink: &Sink) {
    let is_the_time = |array: &&Element| {
        let name = array.tag.attribute("Name").ok().flatten();
        let tuples: Option<u32> = array.tag.parsed("NumberOfTuples").ok().flatten();
        name.is_some_and(|name| draft::is_the_time(name.as_bytes())) && tuples.unwrap_or(1) == 1
    };
    let time = mesh.all("FieldData").flat_map(|group| &group.children).find(is_the_time);
    if let Some(Ok(values)) = time.map(|array| arrays.numbers(array, Wanted::Values(1), sink)) {
        draft::note_time(&values, sink);
    }
}

fn read_pieces(mesh: &Element, arrays: &Arrays, sink: &mut Sink) -> Result<()> {
    let mut coverage = Coverage::of(mesh, sink)?;
    for (whole, element) in mesh.all("Piece").enumerate() {
        let draft = match element.is_closed {
            true => Piece { mesh, element, arrays, sink }.read(),
            false => Err(element.place(Error::new("cut short within this piece").unfinished())),
        };
        match draft {
            Err(error) if error.is_unfinished() && whole > 0 => {
                sink.warn(error.hint("showing the pieces that are whole"));
                break;
            }
            draft => {
                let mut draft = draft?;
                if let Some(hidden) =
                    coverage.as_mut().and_then(|it| it.add(&element.tag, &draft.dataset))
                {
                    draft.dataset.hidden_cells = hidden;
                }
                draft::add_to(draft, sink)?;
            }
        }
    }
    let pieces = std::mem::take(&mut sink.geometry).finish();
    sink.geometry.add(pieces.into_one_mesh());
    Ok(())
}
