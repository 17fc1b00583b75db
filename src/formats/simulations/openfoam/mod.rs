//! An OpenFOAM case, by its folder or by an empty `.foam` file in that.

mod case;
mod cells;
mod dictionary;
mod fields;
mod lexer;
mod mesh;
mod parser;
mod poly_mesh;

use crate::error::{Error, Result};
use crate::formats::steps::{Kept, StepReader, merged};
use crate::scene::{Cells, Dataset, Fields, Group, Location, Nodes};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::printable;
use case::Layout;
use fields::FieldOfMesh;
use mesh::{Builder, Mesh};
use poly_mesh::{PolyMesh, file_in, read_file};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The meshes of the last step, one for each region, which the next most often shares.
static MESHES: Kept<Vec<Mesh>> = Kept::new();

struct Case {
    folder: PathBuf,
    layouts: Vec<Layout>,
    times: Vec<f64>,
}

pub fn claims(path: &Path) -> bool {
    let is_a_marker = |extension: &std::ffi::OsStr| extension == "foam" || extension == "OpenFOAM";
    if path.is_dir() { case::is_a_case(path) } else { path.extension().is_some_and(is_a_marker) }
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    let folder = match path.parent().filter(|_| !path.is_dir()) {
        Some(parent) if parent.as_os_str().is_empty() => Path::new("."),
        parent => parent.unwrap_or(path),
    };
    let layouts = case::layouts(folder)?;
    let mut times = merged(layouts.iter().flat_map(|it| &it.times).map(|(time, _)| *time));
    if times.is_empty() {
        times.push(0.0);
    }
    Ok(Box::new(Case { folder: folder.into(), layouts, times }))
}

impl StepReader for Case {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        let time = self.times[step];
        let name_in = |layout: &'_ Layout| layout.times.iter().position(|(own, _)| *own == time);
        let layout =
            self.layouts.iter().find(|it| name_in(it).is_some()).unwrap_or(&self.layouts[0]);
        let name = name_in(layout).map_or("0", |place| &layout.times[place].1);
        let meshes = self.meshes(layout, time, sink)?;
        for (region, mesh) in layout.regions.iter().zip(meshes.iter()) {
            let group = self.region(mesh, &layout.folders(name, region), sink)?;
            sink.geometry.add(if region.is_empty() {
                group
            } else {
                group.named(printable(region).into())
            });
            sink.check_bytes(0)?;
        }
        sink.hints.up = self.up(sink).or(sink.hints.up);
        Ok(())
    }
}

impl Case {
    fn meshes(&self, layout: &Layout, time: f64, sink: &Sink) -> Result<Arc<Vec<Mesh>>> {
        let sources_of = |region: &String| {
            let [faces, points] = ["faces", "points"].map(|file| {
                let folders = layout.folders(layout.instance_of(file, region, time), region);
                folders.into_iter().map(|folder| folder.join("polyMesh"))
            });
            Vec::from_iter(faces.zip(points.map(|folder| file_in(&folder, "points"))))
        };
        let sources = Vec::from_iter(layout.regions.iter().map(sources_of));
        let files = sources.iter().flatten().flat_map(|(folder, points)| {
            let others = ["faces", "owner", "neighbour", "boundary"].map(|it| file_in(folder, it));
            others.into_iter().chain([points.clone()])
        });
        let files = Vec::from_iter(files);
        files.iter().for_each(|file| sink.watch(file));
        let read = |pieces: &Vec<(PathBuf, PathBuf)>| {
            let mut builder = Builder::default();
            for (folder, points) in pieces {
                builder.add(PolyMesh::read(&self.folder, folder, points, sink)?);
                sink.check_bytes(builder.bytes())?;
            }
            Ok(builder.finish())
        };
        MESHES.of_files(&files, || sources.iter().map(read).collect())
    }

    /// Returns a region's cells and its patches, with the fields in these folders.
    fn region(&self, mesh: &Mesh, folders: &[PathBuf], sink: &mut Sink) -> Result<Group> {
        // A field that the solver has yet to write changes only its folder.
        sink.watch(&folders[0]);
        if folders.iter().any(|folder| folder.join("lagrangian").is_dir()) {
            sink.warn(Error::new("its Lagrangian particles are not read"));
        }
        let mut on_points = Fields::default();
        let mut on_cells = Fields::default();
        let mut on_boundaries = vec![Fields::default(); mesh.boundaries.len()];
        let names = fields::names_in(&folders[0]);
        for name in names.iter().filter(|name| sink.options.wants_field(name.as_bytes())) {
            match fields::read(&self.folder, folders, name, mesh, sink) {
                Err(error) if error.is_fatal() || error.is_too_large() => return Err(error),
                Err(error) => sink.warn(error.hint("the field is left out")),
                Ok(None) => {}
                Ok(Some(FieldOfMesh { inner, on_boundaries: more })) => {
                    on_boundaries
                        .iter_mut()
                        .zip(more)
                        .for_each(|(all, field)| all.list.push(field));
                    let is_on_points = inner.info.location == Location::Points;
                    if is_on_points { &mut on_points } else { &mut on_cells }.list.push(inner);
                }
            }
            sink.check_bytes(on_points.bytes() + on_cells.bytes())?;
        }
        let mut nodes = mesh.nodes.clone();
        if !on_points.is_empty() {
            on_points.share();
            *Arc::make_mut(&mut nodes).fields_mut() = on_points;
        }
        if let Nodes::Listed(vertices) = &*nodes {
            sink.count_undrawable(vertices.undrawable());
        }
        let dataset = |cells: &Arc<Cells>, fields: Fields| Dataset {
            cells: cells.clone(),
            ..Dataset::new(nodes.clone(), Cells::default(), fields)
        };
        let object = |name: &str, dataset: Dataset| {
            Group::of([dataset.into()]).named(printable(name).into()).into()
        };
        let inside = Dataset { stated_cells: mesh.cells.len(), ..dataset(&mesh.cells, on_cells) };
        let patches = mesh.boundaries.iter().zip(on_boundaries).map(|((name, faces), fields)| {
            object(name, Dataset { owns_nodes: false, is_boundary: true, ..dataset(faces, fields) })
        });
        Ok(Group::of([object("internalMesh", inside)].into_iter().chain(patches)).into_one_mesh())
    }

    /// Returns the axis that is most nearly against gravity, if the case has any.
    fn up(&self, sink: &Sink) -> Option<Vec3> {
        let path = Some(file_in(&self.folder.join("constant"), "g")).filter(|it| it.is_file())?;
        let file =
            read_file(&self.folder, &path, sink, |_, lexer, parser| parser.rest(lexer)).ok()?;
        let gravity =
            Vec3::from(<[f64; 3]>::try_from(dictionary::numbers(file.tokens("value"))?).ok()?);
        let axis = gravity.iamax();
        gravity[axis].is_normal().then(|| Vec3::ith(axis, -gravity[axis].signum()))
    }
}
