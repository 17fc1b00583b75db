//! One model file of a 3MF package: its objects, their colours, and what is to be built.

use super::mesh::MeshBuilder;
use super::properties::{Properties, hex_color, opacity};
use super::slicer::Project;
use crate::error::{Error, Result};
use crate::formats::xml::{Node, Stream, Tag, parse};
use crate::scene::{Color, Group};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{printable, quoted};
use rustc_hash::FxHashMap;
use std::str::FromStr;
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
    /// Whether the object is of the type `other`, which is never built.
    pub is_other: bool,
    /// Whether the object is what other shapes leave of its first component.
    pub is_cut: bool,
}

#[derive(Default)]
pub struct Model {
    pub objects: FxHashMap<u32, Object>,
    pub items: Vec<Reference>,
    /// The memory that the meshes hold.
    pub bytes: usize,
}

struct Parser<'a> {
    project: &'a Project,
    /// Whether this is the file whose objects the project's settings describe.
    is_main: bool,
    model: Model,
    properties: Properties,
    /// The group of properties that is open.
    group: u32,
    /// The groups that the open group's layers are from.
    layers: Vec<u32>,
    /// The way that each layer after the first is laid over those before it.
    blend_methods: Vec<String>,
    /// The group that the open group's composites are mixed from, and their materials in it.
    ingredients: (u32, Vec<u32>),
    /// The object that is open, with its id and the depth of its tag.
    object: Option<(u32, usize, Object, MeshBuilder<'a>)>,
}

pub fn read(text: &str, project: &Project, is_main: bool, sink: &mut Sink) -> Result<Model> {
    let mut stream = Stream::new(text);
    let mut parser = Parser {
        project,
        is_main,
        model: Model::default(),
        properties: Properties::default(),
        group: 0,
        layers: Vec::new(),
        blend_methods: Vec::new(),
        ingredients: (0, Vec::new()),
        object: None,
    };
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

impl Parser<'_> {
    fn bytes(&self) -> usize {
        self.model.bytes + self.object.as_ref().map_or(0, |(.., mesh)| mesh.bytes())
    }

    fn start(&mut self, tag: &Tag, depth: usize) -> Result<()> {
        match (tag.name(), &mut self.object) {
            ("vertex", Some((.., mesh))) => mesh.add_vertex(tag)?,
            ("triangle", Some((.., mesh))) => mesh.add_triangle(tag, &self.properties)?,
            ("beam", Some((.., mesh))) => mesh.add_beam(tag)?,
            ("component", Some((_, _, object, _))) => object.components.push(reference(tag)?),
            ("booleanshape", Some((_, _, object, _))) => {
                object.components.push(reference(tag)?);
                object.is_cut = tag.attribute("operation")?.is_some_and(|it| it != "union");
            }
            ("boolean", Some((_, _, object, _))) if !object.is_cut => {
                object.components.push(reference(tag)?)
            }
            ("object", None) => self.begin_object(tag, depth)?,
            ("item", None) => self.model.items.push(reference(tag)?),
            ("basematerials" | "colorgroup" | "multiproperties", None) => {
                self.group = tag.needed("id")?;
                self.layers = list(tag, "pids")?;
                self.blend_methods = list(tag, "blendmethods")?;
            }
            ("compositematerials", None) => {
                self.group = tag.needed("id")?;
                self.ingredients = (tag.needed("matid")?, list(tag, "matindices")?);
            }
            ("composite", None) => {
                let (group, indices) = &self.ingredients;
                self.add_color(self.properties.mixed(*group, indices, &list(tag, "values")?)?);
            }
            ("base", None) => self.add_color(color(tag, "displaycolor")?),
            ("color", None) => {
                self.add_color(color(tag, "color")?);
                let opacity = opacity(&tag.attribute("color")?.unwrap_or_default());
                self.properties.opacities.entry(self.group).or_default().push(opacity);
            }
            ("multi", None) => self.add_color(self.properties.layered(
                &self.layers,
                &list(tag, "pindices")?,
                &self.blend_methods,
            )?),
            _ => {}
        }
        Ok(())
    }

    fn begin_object(&mut self, tag: &Tag, depth: usize) -> Result<()> {
        let id = tag.needed("id")?;
        let name = tag.attribute("name")?.filter(|name| !name.is_empty());
        let settings = self.project.objects.get(&id).filter(|_| self.is_main);
        let part = self.project.solid_parts.get(&id);
        let slicers_name = || settings.and_then(|it| it.name.clone()).or_else(|| part?.clone());
        let object = Object {
            name: name.map(|name| printable(&name).into()).or_else(slicers_name),
            // A slicer's solid part may share its mesh with a modifier, which is of this type.
            is_other: tag.attribute("type")?.is_some_and(|kind| kind == "other") && part.is_none(),
            ..Object::default()
        };
        let mesh = MeshBuilder::of(tag, &self.properties, self.project, settings)?;
        self.object = Some((id, depth, object, mesh));
        Ok(())
    }

    fn end(&mut self, depth: usize, sink: &mut Sink) {
        if let Some((id, _, object, mesh)) = self.object.take_if(|(_, own, ..)| *own > depth) {
            let mesh = mesh.finish(sink);
            self.model.bytes += mesh.as_ref().map_or(0, |mesh| mesh.weight.bytes as usize);
            // The type of an object that has components means nothing.
            let is_other = object.is_other && object.components.is_empty();
            self.model.objects.insert(id, Object { mesh: mesh.map(Arc::new), is_other, ..object });
        }
    }

    fn add_color(&mut self, color: Option<Color>) {
        self.properties.colors.entry(self.group).or_default().push(color);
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

fn list<T: FromStr>(tag: &Tag, name: &str) -> Result<Vec<T>> {
    let list = tag.attribute(name)?.unwrap_or_default();
    list.split_ascii_whitespace().map(|word| parse(name, word)).collect()
}

fn color(tag: &Tag, name: &str) -> Result<Option<Color>> {
    let Some(text) = tag.attribute(name)? else { return Ok(None) };
    let fault = || Error::new(format!("{} is not a colour", quoted(text.as_bytes())));
    hex_color(&text).map(Some).ok_or_else(fault)
}
