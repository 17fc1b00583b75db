//! Building a scene from another program's memory.

use super::partial::Opened;
use crate::error::{Error, Result};
use crate::input::number::index;
use crate::limits::{Budget, check_claim};
use crate::scene::{
    CellList, Cells, Color, Dataset, Field, FieldInfo, Fields, Grid, GroupBuilder, Hints,
    InputInfo, Lattice, Location, Nodes, Piece, Point, Scene, Shape, Units, Vertices,
};
use crate::sink::undrawable;
use crate::space::{Affine, Mat3, Vec3, is_drawable};
use crate::text::{counted, printable};
use std::borrow::Cow;
use std::sync::Arc;

/// Makes a [`Scene`] from slices: points, the triangles, lines and solid cells that join them, and
/// values on them. A point that nothing joins is drawn as a point. Everything is copied.
///
/// ```
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let scene = wirefly::SceneBuilder::new(&corners)
///     .triangles(&[[0, 1, 2]])
///     .lines(&[[0, 3]])
///     .point_field("heat", &[20.0, 35.0, 50.0, 90.0])
///     .build("probe")?;
/// assert!(scene.warnings().is_empty());
///
/// let error = wirefly::SceneBuilder::new(&corners).triangles(&[[0, 1, 4]]).build("probe").unwrap_err();
/// assert!(error.to_string().starts_with("probe: triangle 0: "));
/// # Ok::<(), wirefly::Error>(())
/// ```
///
/// The default has no points, and is for holding [objects](Self::object).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SceneBuilder {
    vertices: Vertices,
    /// The number of a grid's points along each axis, and the map from their indices to the world.
    grid: Option<([usize; 3], Affine)>,
    triangles: Vec<[u32; 3]>,
    lines: Vec<[u32; 2]>,
    solids: CellList,
    colors: Option<Vec<[u8; 3]>>,
    fields: Vec<(Owner, Field)>,
    objects: Vec<(String, Self)>,
    up: Option<Vec3>,
}

/// The things that a field has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owner {
    Points,
    Triangles,
    Cells,
}

impl SceneBuilder {
    /// Begins with the points, as x, y and z. One that is not finite is left out with whatever
    /// joins it, and [`Scene::warnings`] says so.
    pub fn new<T: Copy + Into<f64>>(points: &[[T; 3]]) -> Self {
        let mut vertices = Vertices::default();
        for point in points {
            vertices.push(point.map(Into::into).into(), None);
        }
        Self { vertices, ..Self::default() }
    }

    /// Begins with a regular grid that has `size` points along x, y and z. Its points and its
    /// cells are numbered with x changing fastest.
    ///
    /// ```
    /// let heat: Vec<f32> = (0..4 * 3 * 2).map(|point| point as f32).collect();
    /// let block = wirefly::SceneBuilder::grid([4, 3, 2], [0.0; 3], [0.5; 3]).point_field("heat", &heat);
    /// let mut viewer = wirefly::Viewer::new(block.build("block")?);
    /// viewer.command("iso heat=12")?;
    /// # Ok::<(), wirefly::Error>(())
    /// ```
    pub fn grid(size: [usize; 3], origin: [f64; 3], spacing: [f64; 3]) -> Self {
        let placing = Affine { linear: Mat3::from_diagonal(&spacing.into()), shift: origin.into() };
        Self { grid: Some((size, placing)), ..Self::default() }
    }

    /// Adds triangles, each as the indices of three points, from 0.
    pub fn triangles(mut self, triangles: &[[u32; 3]]) -> Self {
        self.triangles.extend(triangles);
        self
    }

    /// Adds lines, each as the indices of two points, from 0.
    pub fn lines(mut self, lines: &[[u32; 2]]) -> Self {
        self.lines.extend(lines);
        self
    }

    /// Adds solid cells of four points. The points of each kind of cell are in VTK's order.
    pub fn tetrahedra(self, cells: &[[u32; 4]]) -> Self {
        self.solids(Shape::Tetrahedron, cells)
    }

    /// Adds solid cells of five points: a base, and then the tip.
    pub fn pyramids(self, cells: &[[u32; 5]]) -> Self {
        self.solids(Shape::Pyramid, cells)
    }

    /// Adds solid cells of six points: one triangle, and then the other.
    pub fn wedges(self, cells: &[[u32; 6]]) -> Self {
        self.solids(Shape::Wedge, cells)
    }

    /// Adds solid cells of eight points: around the bottom, and then around the top.
    pub fn hexahedra(self, cells: &[[u32; 8]]) -> Self {
        self.solids(Shape::Hexahedron, cells)
    }

    /// Gives each point a red, a green and a blue.
    pub fn colors(mut self, colors: &[[u8; 3]]) -> Self {
        self.colors = Some(colors.into());
        self
    }

    /// Adds a field with a number for each point. NaN is a missing value. Where there are no
    /// colours, the first field is shown until [`Viewer::set_field`](crate::Viewer::set_field)
    /// names another.
    pub fn point_field<T: Copy + Into<f64>>(self, name: &str, values: &[T]) -> Self {
        self.field(name, Owner::Points, values, 1)
    }

    /// Adds a field with a number for each triangle. It is otherwise like [`Self::point_field`].
    pub fn triangle_field<T: Copy + Into<f64>>(self, name: &str, values: &[T]) -> Self {
        self.field(name, Owner::Triangles, values, 1)
    }

    /// Adds a field with a number for each solid cell, in the order that they were added, or for
    /// each cell of a grid.
    pub fn cell_field<T: Copy + Into<f64>>(self, name: &str, values: &[T]) -> Self {
        self.field(name, Owner::Cells, values, 1)
    }

    /// Adds a field with a vector for each point, which can be shown as arrows, streamlines or a warp.
    pub fn point_vectors<T: Copy + Into<f64>>(self, name: &str, vectors: &[[T; 3]]) -> Self {
        self.field(name, Owner::Points, vectors.as_flattened(), 3)
    }

    /// Adds a field with a vector for each cell, as [`Self::cell_field`] does a number.
    pub fn cell_vectors<T: Copy + Into<f64>>(self, name: &str, vectors: &[[T; 3]]) -> Self {
        self.field(name, Owner::Cells, vectors.as_flattened(), 3)
    }

    /// Adds all that another builder has as an object, which picks name and commands can hide.
    /// Objects may hold objects.
    pub fn object(mut self, name: &str, object: Self) -> Self {
        self.objects.push((printable(name), object));
        self
    }

    /// Says which way is up, where that is not y. Only the outermost builder's counts.
    pub fn up(mut self, direction: [f64; 3]) -> Self {
        self.up = Some(direction.into());
        self
    }

    /// Builds the scene. `name` appears in errors and in picks.
    ///
    /// Fails if an index is out of range, if there is not one colour or value for each point,
    /// triangle or cell, if a grid is given other cells, or if up has no direction.
    pub fn build(self, name: &str) -> Result<Scene> {
        let name = printable(name);
        if self.up.is_some_and(|up| !is_drawable(&up) || up.norm() == 0.0) {
            return Err(Error::new("up has no direction").in_source(&name));
        }
        let mut hints = Hints { up: self.up.map(|up| up.normalize()), ..Hints::default() };
        hints.axes.units = Units::Lengths;
        let left_out = self.undrawable();
        let warning = (left_out > 0).then(|| undrawable(left_out).in_source(&name).summary());
        let group = self.into_group().map_err(|error| error.in_source(&name))?;
        let input = InputInfo { source: name.clone(), budget: Budget::new(None, false) };
        let opened = Opened { name: name.into(), format: "slices", input };
        Ok(Scene { warnings: Vec::from_iter(warning), ..opened.scene(group.finish(), hints) })
    }

    fn solids<const NODES: usize>(mut self, shape: Shape, cells: &[[u32; NODES]]) -> Self {
        for nodes in cells {
            self.solids.push(shape, *nodes);
        }
        self
    }

    fn field<T: Copy + Into<f64>>(
        mut self,
        name: &str,
        owner: Owner,
        values: &[T],
        components: usize,
    ) -> Self {
        let location = if owner == Owner::Points { Location::Points } else { Location::Cells };
        let values: Vec<f64> = values.iter().copied().map(Into::into).collect();
        let field = Field::new(FieldInfo::of_result(name.as_bytes(), location, components), values);
        self.fields.retain(|(_, other)| other.info.name != field.info.name);
        self.fields.push((owner, field));
        self
    }

    fn undrawable(&self) -> u64 {
        let of_objects = self.objects.iter().map(|(_, object)| object.undrawable());
        self.vertices.undrawable() + of_objects.sum::<u64>()
    }

    fn check(&self) -> Result<()> {
        let (points, cells) = match self.grid {
            Some((size, placing)) => {
                check_grid(size, &placing)?;
                if self.triangles.len() + self.lines.len() + self.solids.len() > 0 {
                    return Err(
                        Error::new("a grid has no other cells").hint("add them as an object")
                    );
                }
                (size.iter().product(), Cells::Grid(Grid { nodes: size }).len())
            }
            None => (self.vertices.len(), self.solids.len()),
        };
        check_places(self.triangles.iter().map(|it| &it[..]), "triangle", points)?;
        check_places(self.lines.iter().map(|it| &it[..]), "line", points)?;
        check_places((0..self.solids.len()).map(|it| self.solids.get(it).nodes), "cell", points)?;
        if let Some(colors) = &self.colors {
            check_count(colors.len(), "colour", points, "point")?;
        }
        for (owner, field) in &self.fields {
            let (count, noun) = match owner {
                Owner::Points => (points, "point"),
                Owner::Triangles => (self.triangles.len(), "triangle"),
                Owner::Cells => (cells, "cell"),
            };
            let within =
                |error: Error| error.within(format_args!("the field `{}`", field.info.name));
            check_count(field.rows(), "value", count, noun).map_err(within)?;
        }
        Ok(())
    }

    fn into_group(mut self) -> Result<GroupBuilder> {
        self.check()?;
        let mut piece = self.piece();
        let mut fields_of = |wanted: Owner| {
            let own = self.fields.extract_if(.., |(owner, _)| *owner == wanted);
            Fields::from(Vec::from_iter(own.map(|(_, field)| field)))
        };
        piece.faces.fields = fields_of(Owner::Triangles);
        let on_cells = fields_of(Owner::Cells);
        let colors = self.colors.into_iter().flatten().map(|color| Some(Color::from(color)));
        self.vertices.fields = fields_of(Owner::Points).colored(colors);

        let mut group = GroupBuilder::default();
        if let Some((size, placing)) = self.grid {
            let axes = size.map(|count| (0..count).map(|step| step as f64).collect());
            let nodes = Nodes::Lattice(Lattice { axes, placing, fields: self.vertices.fields });
            group.add(Dataset::new(Arc::new(nodes), Cells::Grid(Grid { nodes: size }), on_cells));
        } else if self.solids.len() > 0 {
            piece.add_to(Cow::Borrowed(&self.vertices), &mut group);
            let nodes = Arc::new(Nodes::Listed(self.vertices));
            group.add(Dataset::new(nodes, Cells::Listed(self.solids), on_cells));
        } else {
            piece.add_to(Cow::Owned(self.vertices), &mut group);
        }
        for (name, object) in self.objects {
            let within = |error: Error| error.within(format_args!("the object `{name}`"));
            group.add(object.into_group().map_err(within)?.finish().named(name.into()));
        }
        Ok(group)
    }

    /// Returns the triangles, the lines, and the points that nothing joins.
    fn piece(&self) -> Piece {
        let mut piece = Piece::default();
        let mut are_joined = vec![false; self.vertices.len()];
        let of_solids = (0..self.solids.len()).flat_map(|cell| self.solids.get(cell).nodes);
        for place in
            self.triangles.as_flattened().iter().chain(self.lines.as_flattened()).chain(of_solids)
        {
            are_joined[*place as usize] = true;
        }
        for triangle in &self.triangles {
            piece.faces.push_triangle(*triangle);
        }
        for line in &self.lines {
            piece.polyline(line, None);
        }
        let loose = (0..).zip(are_joined).filter(|(_, is_joined)| !is_joined);
        piece.points.extend(loose.map(|(vertex, _)| Point { vertex, color: None }));
        piece
    }
}

fn check_grid(size: [usize; 3], placing: &Affine) -> Result<()> {
    check_claim(size.iter().fold(1, |all: u64, count| all.saturating_mul(*count as u64)), "point")?;
    let last = placing.apply(&Vec3::from(size.map(|count| count as f64)));
    let has_room = placing.linear.diagonal().iter().all(|spacing| *spacing != 0.0);
    if size.contains(&0) || !has_room || !is_drawable(&placing.shift) || !is_drawable(&last) {
        return Err(Error::new(
            "a grid needs a size and a spacing that are not zero, and finite numbers",
        ));
    }
    Ok(())
}

fn check_places<'a>(all: impl Iterator<Item = &'a [u32]>, noun: &str, points: usize) -> Result<()> {
    for (number, places) in all.enumerate() {
        for place in places {
            index(f64::from(*place), points as u64)
                .map_err(|error| error.within(format_args!("{noun} {number}")))?;
        }
    }
    Ok(())
}

fn check_count(found: usize, noun: &str, wanted: usize, owner: &str) -> Result<()> {
    if found == wanted {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} for {}",
        counted(found as u64, noun),
        counted(wanted as u64, owner)
    )))
}
