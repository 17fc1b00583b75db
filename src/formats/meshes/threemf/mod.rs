//! 3MF: a ZIP archive of XML model files, whose objects are meshes or are made of other objects.

mod mesh;
mod model;
mod paint;
mod properties;
mod slicer;

use crate::error::{Error, Result};
use crate::formats::archive::Archive;
use crate::formats::whole::read_to_end;
use crate::formats::xml::{Element, as_text};
use crate::input::buffer::Input;
use crate::limits::{NESTING, exceeded};
use crate::scene::{Group, GroupTransform, Item};
use crate::sink::Sink;
use crate::text::{counted, decode, quoted};
use model::{Model, Reference};
use percent_encoding::percent_decode;
use rustc_hash::FxHashMap;
use slicer::{ObjectSettings, Project, Role, Settings};
use std::sync::Arc;

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_MODEL: &str = "3D/3dmodel.model";

pub fn is_member(name: &[u8]) -> bool {
    name.ends_with(b".model") || name.starts_with(b"3D/")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let archive = Archive::new(read_to_end(input, sink)?)?;
    let names = archive.names().into_iter().map(|name| (normalized(&name), name)).collect();
    let mut package = Package {
        archive,
        names,
        main: Part::new(),
        project: Project::default(),
        models: FxHashMap::default(),
        objects: FxHashMap::default(),
    };
    let root = package.root(sink)?;
    package.main = root.clone();
    package.read_project(sink)?;
    let mut items = package.model(&root, sink)?.items.clone();
    if items.is_empty() {
        let mut ids: Vec<u32> = package.model(&root, sink)?.objects.keys().copied().collect();
        ids.sort_unstable();
        items.extend(ids.into_iter().map(|object| Reference {
            object,
            path: None,
            transform: None,
        }));
        sink.warn(Error::new("the model has no items to build").hint("showing every object"));
    }
    for item in &items {
        let group = package.place(item, &root, 0, sink)?;
        sink.geometry.add(group.colored(package.project.first_color()));
        sink.check_bytes(0)?;
    }
    if package.project.negative_parts > 0 {
        let parts = counted(package.project.negative_parts, "negative part");
        sink.warn(Error::new(format!("left out {parts}")).hint("showing the solid parts uncut"));
    }
    let is_other = |item: &Reference| {
        package.models[&root].objects.get(&item.object).is_some_and(|it| it.is_other)
    };
    if items.iter().any(|item| item.path.is_none() && is_other(item)) {
        sink.warn(Error::new("left out an object of the type `other`, which is never built"));
    }
    Ok(())
}

/// The name of a part, as the archive spells it.
type Part = Vec<u8>;

/// Returns a part's name in a form that can be compared. Parts are named by URIs, in upper or lower
/// case.
fn normalized(name: &[u8]) -> Vec<u8> {
    let decoded = percent_decode(name).map(|byte| byte.to_ascii_lowercase());
    decoded.skip_while(|byte| *byte == b'/').collect()
}

struct Package<'a> {
    archive: Archive<'a>,
    /// The archive's parts, by their normalized names.
    names: FxHashMap<Vec<u8>, Part>,
    /// The model file that has the items to build.
    main: Part,
    project: Project,
    models: FxHashMap<Part, Model>,
    /// The objects that have been built, with `None` for one that is being built.
    objects: FxHashMap<(Part, u32), Option<Arc<Group>>>,
}

impl Package<'_> {
    fn part(&self, name: &str) -> Result<Part> {
        let found = self.names.get(&normalized(name.as_bytes())).cloned();
        found.ok_or_else(|| Error::new(format!("the archive has no {}", quoted(name.as_bytes()))))
    }

    /// Returns the model file that the package's relationships start from.
    fn root(&mut self, sink: &Sink) -> Result<Part> {
        let Ok(part) = self.part(RELATIONSHIPS) else { return self.part(USUAL_MODEL) };
        let bytes = self.archive.unpack(&part, sink)?;
        let text = as_text(&bytes);
        let target = || {
            for relationship in Element::parse(&text)?.all("Relationship") {
                if relationship
                    .tag
                    .attribute("Type")?
                    .is_some_and(|kind| kind.ends_with("/3dmodel"))
                {
                    return relationship.tag.needed("Target");
                }
            }
            Ok(String::from(USUAL_MODEL))
        };
        self.part(&target().map_err(|error| error.within(RELATIONSHIPS))?)
    }

    /// Reads a slicer's settings, if there are any. The model can be shown without those that are damaged.
    fn read_project(&mut self, sink: &Sink) -> Result<()> {
        for (name, read) in slicer::FILES {
            let Ok(part) = self.part(name) else { continue };
            let bytes = self.archive.unpack(&part, sink)?;
            if let Err(error) = read(&mut self.project, &as_text(&bytes)) {
                sink.warn(error.within(name).hint("showing the model without these settings"));
            }
        }
        Ok(())
    }

    fn model(&mut self, part: &Part, sink: &mut Sink) -> Result<&Model> {
        if !self.models.contains_key(part) {
            let bytes = self.archive.unpack(part, sink)?;
            let model = model::read(&as_text(&bytes), &self.project, *part == self.main, sink)
                .map_err(|error| error.within(decode(part)))?;
            self.models.insert(part.clone(), model);
        }
        Ok(&self.models[part])
    }

    /// Returns a copy of an object that the model file `from` refers to.
    fn place(
        &mut self,
        reference: &Reference,
        from: &Part,
        depth: usize,
        sink: &mut Sink,
    ) -> Result<Group> {
        let part = reference.path.as_deref().map_or(Ok(from.clone()), |path| self.part(path))?;
        let key = (part, reference.object);
        let copy = match self.objects.get(&key) {
            Some(Some(object)) if object.depth + depth <= 2 * NESTING => {
                Group::sharing(Item::Group(object.clone()))
            }
            Some(None) => {
                return Err(Error::new(format!("object {} is a component of itself", key.1)));
            }
            None if depth < NESTING => {
                self.objects.insert(key.clone(), None);
                let object = Arc::new(self.build(&key.0, key.1, depth, sink)?);
                self.objects.insert(key, Some(object.clone()));
                Group::of([Item::Group(object)])
            }
            _ => return Err(exceeded(format_args!("{NESTING} objects inside one another"))),
        };
        Ok(match reference.transform {
            Some(transform) => copy.transformed(GroupTransform::Fixed(transform)),
            None => copy,
        })
    }

    fn settings(&self, part: &Part, id: u32) -> Option<&ObjectSettings> {
        self.project.objects.get(&id).filter(|_| *part == self.main)
    }

    fn build(&mut self, part: &Part, id: u32, depth: usize, sink: &mut Sink) -> Result<Group> {
        let missing = || Error::new(format!("{} has no object {id}", quoted(part)));
        let object = self.model(part, sink)?.objects.get(&id).ok_or_else(missing)?.clone();
        if object.is_other {
            return Ok(Group::of([]));
        }
        let name = object.name.unwrap_or_else(|| format!("object{id}").into());
        if object.is_cut {
            let cause = format!("left out the shapes that cut {}", quoted(name.as_bytes()));
            sink.warn(Error::new(cause).hint("showing it uncut"));
        }
        let mut items = Vec::from_iter(object.mesh.map(Item::Group));
        let mut uses: FxHashMap<u32, usize> = FxHashMap::default();
        for component in &object.components {
            let earlier = uses.entry(component.object).or_default();
            let settings =
                self.settings(part, id).map(|it| it.of_component(component.object, *earlier));
            let Settings { role, filament } = settings.unwrap_or_default();
            *earlier += 1;
            if role == Role::Solid {
                let copy = self.place(component, part, depth + 1, sink)?;
                items.push(copy.colored(self.project.color_of_part(filament)).into());
            }
        }
        let color = self.settings(part, id).and_then(|it| self.project.color_of_part(it.filament));
        let group = Group::of(items).named(name).colored(color);
        group.weight.check_copies()?;
        Ok(group)
    }
}
