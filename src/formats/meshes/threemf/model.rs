//! One model file of a 3MF package: its objects, their colours, and what is to be built.

use super::mesh::MeshBuilder;
use super::properties::Properties;
use crate::error::{Error, Result};
use crate::formats::xml::{Node, Stream, Tag};
use crate::scene::{Color, Group};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{printable, quoted};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A use of an object, as a component of another or as an item to build.
#[derive(Clone)]
pub struct Reference {
    pub object: u32,
    /// The model file that has the object, if that is another file.
    pub path: Option<String>,
    pub transform: Option<Affine>,
}

#[derive(Clone, Default)]
pub struct Object {
    pub name: Option<Arc<str>>,
    pub mesh: Option<Arc<Group>>,
    pub components: Vec<Reference>,
}

#[derive(Default)]
pub struct Model {
    pub objects: FxHashMap<u32, Object>,
    pub items: Vec<Reference>,
    /// The memory that the meshes hold.
    pub bytes: usize,
}

#[derive(Default)]
struct Parser {
    model: Model,
    properties: Properties,
    /// The group of properties that is open.
    group: u32,
    /// The groups that the open group's layers are from.
    layers: Vec<u32>,
    /// The object that is open, with its id and the depth of its tag.
    object: Option<(u32, usize, Object, MeshBuilder)>,
}

pub fn read(text: &str, sink: &mut Sink) -> Result<Model> {
    let mut stream = Stream::new(text);
    let mut parser = Parser::default();
    let mut tags = 0u64;
    while let Some(node) = stream.next()? {
        match node {
            Node::Start(tag) => {
                parser.start(&tag, stream.depth()).map_err(|error| stream.place(error))?;
                tags += 1;
                if tags.is_multiple_of(ROWS_BETWEEN_CHECKS) {
                    sink.check_bytes(text.len() + parser.bytes())?;
                }
            }
            Node::End => parser.end(stream.depth(), sink),
            Node::Text(_) => {}
        }
    }
    if stream.depth() > 0 {
        return Err(stream.place(Error::new("cut short: its XML is never closed")));
    }
    Ok(parser.model)
}

impl Parser {
    fn bytes(&self) -> usize {
        self.model.bytes + self.object.as_ref().map_or(0, |(.., mesh)| mesh.bytes())
    }

    fn start(&mut self, tag: &Tag, depth: usize) -> Result<()> {
        match (tag.name(), &mut self.object) {
            ("vertex", Some((.., mesh))) => mesh.add_vertex(tag)?,
            ("triangle", Some((.., mesh))) => mesh.add_triangle(tag, &self.properties)?,
            ("beam", Some((.., mesh))) => mesh.add_beam(tag)?,
            ("component", Some((_, _, object, _))) => object.components.push(reference(tag)?),
            ("object", None) => {
                let name = tag.attribute("name")?.filter(|name| !name.is_empty());
                let object =
                    Object { name: name.map(|name| printable(&name).into()), ..Object::default() };
                self.object = Some((
                    tag.needed("id")?,
                    depth,
                    object,
                    MeshBuilder::of(tag, &self.properties)?,
                ));
            }
            ("item", None) => self.model.items.push(reference(tag)?),
            ("basematerials" | "colorgroup" | "multiproperties", None) => {
                self.group = tag.needed("id")?;
                self.layers = indices(tag, "pids")?;
            }
            ("base", None) => self.add_color(color(tag, "displaycolor")?),
            ("color", None) => self.add_color(color(tag, "color")?),
            ("multi", None) => self.add_color(self.top_color(&indices(tag, "pindices")?)?),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, depth: usize, sink: &mut Sink) {
        if let Some((id, _, object, mesh)) = self.object.take_if(|(_, own, ..)| *own > depth) {
            let mesh = mesh.finish(sink);
            self.model.bytes += mesh.as_ref().map_or(0, |mesh| mesh.weight.bytes as usize);
            self.model.objects.insert(id, Object { mesh: mesh.map(Arc::new), ..object });
        }
    }

    fn add_color(&mut self, color: Option<Color>) {
        self.properties.0.entry(self.group).or_default().push(color);
    }

    /// Returns the colour of the last layer that has one. An index that is left out is zero.
    fn top_color(&self, indices: &[u32]) -> Result<Option<Color>> {
        let mut top = None;
        for (place, group) in self.layers.iter().enumerate() {
            top = self.properties.color(*group, indices.get(place).copied().unwrap_or(0))?.or(top);
        }
        Ok(top)
    }
}

fn reference(tag: &Tag) -> Result<Reference> {
    // 3MF's matrix multiplies a row from the right, so each three numbers are a column of ours.
    let transform = tag.numbers::<12>("transform")?.map(|numbers| Affine {
        linear: Mat3::from_column_slice(&numbers[..9]),
        shift: Vec3::from_column_slice(&numbers[9..]),
    });
    Ok(Reference { object: tag.needed("objectid")?, path: tag.parsed("path")?, transform })
}

fn indices(tag: &Tag, name: &str) -> Result<Vec<u32>> {
    let list = tag.attribute(name)?.unwrap_or_default();
    list.split_ascii_whitespace().map(|index| crate::formats::xml::parse(name, index)).collect()
}

/// Parses an attribute that holds `#RRGGBB`, and perhaps an opacity.
fn color(tag: &Tag, name: &str) -> Result<Option<Color>> {
    let Some(text) = tag.attribute(name)? else { return Ok(None) };
    let digits = text.trim().strip_prefix('#').and_then(|digits| digits.get(..6));
    match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(u32::to_be_bytes) {
        Some([_, rgb @ ..]) => Ok(Some(rgb.into())),
        None => Err(Error::new(format!("{} is not a colour", quoted(text.as_bytes())))),
    }
}
