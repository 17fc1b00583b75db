//! Building a scene from another program's memory.

use super::partial::Opened;
use crate::error::{Error, Result};
use crate::input::number::index;
use crate::limits::Budget;
use crate::scene::{
    Color, Field, FieldInfo, GroupBuilder, Hints, InputInfo, Location, Piece, Point, Scene, Units,
    Vertices,
};
use crate::sink::undrawable;
use crate::space::{Vec3, is_drawable};
use crate::text::{counted, printable};
use std::borrow::Cow;

/// Makes a [`Scene`] from slices: points, the triangles and lines that join them, and values on
/// them. A point that nothing joins is drawn as a point. Everything is copied.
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
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneBuilder {
    vertices: Vertices,
    triangles: Vec<[u32; 3]>,
    lines: Vec<[u32; 2]>,
    colors: Option<Vec<[u8; 3]>>,
    fields: Vec<Field>,
    up: Option<Vec3>,
}

impl SceneBuilder {
    /// Begins with the points, as x, y and z. One that is not finite is left out with whatever
    /// joins it, and [`Scene::warnings`] says so.
    pub fn new<T: Copy + Into<f64>>(points: &[[T; 3]]) -> Self {
        let mut vertices = Vertices::default();
        for point in points {
            vertices.push(point.map(Into::into).into(), None);
        }
        Self {
            vertices,
            triangles: Vec::new(),
            lines: Vec::new(),
            colors: None,
            fields: Vec::new(),
            up: None,
        }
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

    /// Gives each point a red, a green and a blue.
    pub fn colors(mut self, colors: &[[u8; 3]]) -> Self {
        self.colors = Some(colors.into());
        self
    }

    /// Adds a field with a number for each point. NaN is a missing value. Where there are no
    /// colours, the first field is shown until [`Viewer::set_field`](crate::Viewer::set_field)
    /// names another.
    pub fn point_field<T: Copy + Into<f64>>(self, name: &str, values: &[T]) -> Self {
        self.field(name, Location::Points, values)
    }

    /// Adds a field with a number for each triangle. It is otherwise like [`Self::point_field`].
    pub fn triangle_field<T: Copy + Into<f64>>(self, name: &str, values: &[T]) -> Self {
        self.field(name, Location::Cells, values)
    }

    /// Says which way is up, where that is not y.
    pub fn up(mut self, direction: [f64; 3]) -> Self {
        self.up = Some(direction.into());
        self
    }

    /// Builds the scene. `name` appears in errors and in picks.
    ///
    /// Fails if an index is out of range, if there is not one colour or value for each point or
    /// triangle, or if up has no direction.
    pub fn build(self, name: &str) -> Result<Scene> {
        let name = printable(name);
        self.check().map_err(|error| error.in_source(&name))?;
        let left_out = self.vertices.undrawable();
        let warning = (left_out > 0).then(|| undrawable(left_out).in_source(&name).summary());
        let mut hints = Hints { up: self.up.map(|up| up.normalize()), ..Hints::default() };
        hints.axes.units = Units::Lengths;

        let (vertices, piece) = self.into_piece();
        let mut group = GroupBuilder::default();
        piece.add_to(Cow::Owned(vertices), &mut group);
        let input = InputInfo { source: name.clone(), budget: Budget::new(None, false) };
        let opened = Opened { name: name.into(), format: "slices", input };
        Ok(Scene { warnings: Vec::from_iter(warning), ..opened.scene(group.finish(), hints) })
    }

    fn field<T: Copy + Into<f64>>(mut self, name: &str, location: Location, values: &[T]) -> Self {
        let values: Vec<f64> = values.iter().copied().map(Into::into).collect();
        let field = Field::new(FieldInfo::of_result(name.as_bytes(), location, 1), values);
        self.fields.retain(|other| other.info.name != field.info.name);
        self.fields.push(field);
        self
    }

    fn check(&self) -> Result<()> {
        let points = self.vertices.len();
        check_places(&self.triangles, "triangle", points)?;
        check_places(&self.lines, "line", points)?;
        if let Some(colors) = &self.colors {
            check_count(colors.len(), "colour", points, "point")?;
        }
        for field in &self.fields {
            let (count, noun) = match field.info.location {
                Location::Points => (points, "point"),
                Location::Cells => (self.triangles.len(), "triangle"),
            };
            let within =
                |error: Error| error.within(format_args!("the field `{}`", field.info.name));
            check_count(field.rows(), "value", count, noun).map_err(within)?;
        }
        match self.up {
            Some(up) if !is_drawable(&up) || up.norm() == 0.0 => {
                Err(Error::new("up has no direction"))
            }
            _ => Ok(()),
        }
    }

    fn into_piece(self) -> (Vertices, Piece) {
        let mut vertices = self.vertices;
        let mut piece = Piece::default();
        let mut are_joined = vec![false; vertices.len()];
        for place in self.triangles.as_flattened().iter().chain(self.lines.as_flattened()) {
            are_joined[*place as usize] = true;
        }
        for triangle in self.triangles {
            piece.faces.push_triangle(triangle);
        }
        for line in &self.lines {
            piece.polyline(line, None);
        }
        let loose = (0..).zip(are_joined).filter(|(_, is_joined)| !is_joined);
        piece.points.extend(loose.map(|(vertex, _)| Point { vertex, color: None }));
        for (row, color) in self.colors.into_iter().flatten().enumerate() {
            vertices.fields.set_color(row, Some(Color::from(color)));
        }
        for field in self.fields {
            match field.info.location {
                Location::Points => vertices.fields.list.push(field),
                Location::Cells => piece.faces.fields.list.push(field),
            }
        }
        (vertices, piece)
    }
}

fn check_places<const CORNERS: usize>(
    all: &[[u32; CORNERS]],
    noun: &str,
    points: usize,
) -> Result<()> {
    for (number, places) in all.iter().enumerate() {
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
