//! A data set as it is read: a mesh, and then the arrays on it.

use super::cell_types::CellBuilder;
use super::lagrange::{DEGREES, LagrangeCells};
use super::planes::{Picker, Planes};
use crate::error::{Error, Result};
use crate::input::number::is_one_of;
use crate::limits::check_claim;
use crate::scene::{
    Cells, CoarseGrid, Color, Component, Dataset, Field, FieldInfo, Fields, Grid, Lattice,
    Location, Nodes, Prominence, Values, Vertices,
};
use crate::sink::Sink;
use crate::space::{Affine, Vec3};
use crate::text::{Named, counted, quoted};
use std::sync::Arc;

/// The bits of `vtkGhostType` that leave a cell out: it is another piece's, refined, or blanked.
const HIDDEN_CELL_BITS: u8 = 1 | 8 | 32;
const HIDDEN_POINT_BIT: u8 = 2;

/// The purpose that a file states for an array.
#[derive(Clone, Copy, PartialEq)]
pub enum ArrayRole {
    Unstated,
    /// The array to colour by.
    Active,
    /// Ids, normals and the like, which are no result.
    Auxiliary,
}

/// An array with a tuple for each point or each cell.
pub struct Array {
    pub name: Vec<u8>,
    pub components: usize,
    pub values: Values,
    pub usage: ArrayRole,
}

impl Array {
    /// Makes an array with as many components as its values give each of `rows`.
    pub fn for_rows(name: &str, values: Values, rows: usize) -> Self {
        let components = values.len().checked_div(rows).unwrap_or(1).max(1);
        Self { name: name.into(), components, values, usage: ArrayRole::Unstated }
    }
}

/// A data set whose arrays are still being read.
#[derive(Clone)]
pub struct Draft {
    pub dataset: Dataset,
    pub lagrange: LagrangeCells,
    /// The planes of the file's grid that the data set has, if it has not all.
    pub planes: Option<[Planes; 3]>,
}

impl Draft {
    /// Returns the picker of the data set's values from one of the file's arrays.
    pub fn picker(&self, location: Location) -> Picker {
        Picker::new(self.planes.as_ref().map(|planes| match location {
            Location::Points => planes.clone(),
            Location::Cells => planes.each_ref().map(Planes::of_cells),
        }))
    }

    /// Returns the number of nodes or cells that the file's arrays are for.
    pub fn stated_rows(&self, location: Location) -> usize {
        self.picker(location).stated_rows().unwrap_or(count(&self.dataset, location))
    }
}

pub fn coarse_grid(planes: &[Planes; 3]) -> CoarseGrid {
    CoarseGrid {
        size: planes.each_ref().map(|it| it.length),
        steps: planes.each_ref().map(|it| it.step),
    }
}

fn without_fields(nodes: Nodes, cells: Cells) -> Draft {
    let dataset = Dataset::new(Arc::new(nodes), cells, Fields::default());
    Draft { dataset, lagrange: LagrangeCells::default(), planes: None }
}

pub fn listed(points: Vertices, cells: CellBuilder, sink: &Sink) -> Draft {
    if let Some((count, cell_type)) = cells.unknown {
        let cells = counted(count, "cell");
        let warning =
            Error::new(format!("{cells} of a type that is not read, such as {cell_type}"));
        sink.warn(warning.hint("showing only their nodes"));
    }
    let draft = without_fields(Nodes::Listed(points), Cells::Listed(cells.list));
    Draft { lagrange: cells.lagrange, ..draft }
}

pub fn structured(points: Vertices, grid: Grid) -> Result<Draft> {
    let needed: usize = grid.nodes.iter().product();
    if points.len() != needed {
        let found = counted(points.len() as u64, "point");
        return Err(Error::new(format!("the grid has {needed} nodes, but there are {found}")));
    }
    Ok(without_fields(Nodes::Listed(points), Cells::Grid(grid)))
}

pub fn rectilinear(coordinates: [Values; 3], grid: Grid) -> Result<Draft> {
    let axes = coordinates.map(|values| values.iter().collect::<Vec<f64>>());
    let lattice = Lattice { axes, placing: Affine::identity(), fields: Fields::default() };
    if lattice.size() != grid.nodes {
        let (stated, found) = (grid.nodes, lattice.size());
        return Err(Error::new(format!(
            "the grid's size is {stated:?}, but its coordinates are {found:?}"
        )));
    }
    Ok(without_fields(Nodes::Lattice(lattice), Cells::Grid(grid)))
}

/// Makes a uniform grid. `placing` takes a node's three indices, counted from `first`, to its
/// position.
pub fn image(first: Vec3, placing: Affine, grid: Grid) -> Draft {
    let is_empty = grid.nodes.contains(&0);
    let indices = |axis: usize| {
        let count = if is_empty { 0 } else { grid.nodes[axis] };
        (0..count).map(|step| first[axis] + step as f64).collect()
    };
    lattice([0, 1, 2].map(indices), placing, grid)
}

pub fn lattice(axes: [Vec<f64>; 3], placing: Affine, grid: Grid) -> Draft {
    let lattice = Lattice { axes, placing, fields: Fields::default() };
    without_fields(Nodes::Lattice(lattice), Cells::Grid(grid))
}

pub fn count(dataset: &Dataset, location: Location) -> usize {
    match location {
        Location::Points => dataset.nodes.len(),
        Location::Cells => dataset.cells.len(),
    }
}

/// Adds an array as a field, or as the flags that hide cells or nodes. Fails if it is not of the
/// right length.
pub fn add_array(dataset: &mut Dataset, location: Location, array: Array) -> Result<()> {
    let Array { name, components, values, usage } = array;
    let rows = count(dataset, location);
    if components == 0 || Some(values.len()) != rows.checked_mul(components) {
        let found = counted(values.len() as u64, "value");
        let name = quoted(&name);
        let cause =
            format!("{name} has {found}, for {rows} {} of {components} each", location.name());
        return Err(Error::new(cause));
    }
    let is_hidden = |bits: u8| -> Vec<bool> {
        values.iter().take(rows).map(|flags| flags as u8 & bits != 0).collect()
    };
    match (&name[..], location) {
        (b"vtkGhostType", Location::Points) => {
            dataset.hidden_nodes = is_hidden(HIDDEN_POINT_BIT).into()
        }
        (b"vtkGhostType", Location::Cells) => dataset.hidden_cells = is_hidden(HIDDEN_CELL_BITS),
        (b"vtkGhostLevels", Location::Cells) => dataset.hidden_cells = is_hidden(u8::MAX),
        _ => add_field(dataset, location, Array { name, components, values, usage }),
    }
    Ok(())
}

/// Returns whether an array must be read, for its field or for what it says about the cells.
pub fn is_needed(name: &str, sink: &Sink) -> bool {
    let is_of_the_mesh = name.starts_with("vtkGhost") || name == DEGREES;
    is_of_the_mesh || name.is_empty() || sink.options.wants_field(name.as_bytes())
}

/// Returns whether an array that describes a whole data set is its time. ParaView calls it
/// `TimeValue`, and VisIt `TIME`.
pub fn is_the_time(name: &[u8]) -> bool {
    is_one_of(name, &["TIMEVALUE", "TIME"])
}

/// Notes the time of a data set.
pub fn note_time(values: &Values, sink: &Sink) {
    sink.note_time(time_at(values, 0));
}

/// Returns one of a list of times. One in single precision is taken for the decimal that it was.
fn time_at(values: &Values, place: usize) -> f64 {
    match values {
        Values::F32(times) if let Some(time) = times.get(place) => {
            time.to_string().parse().unwrap_or(f64::NAN)
        }
        _ => values.get(place),
    }
}

#[cfg(feature = "hdf5")]
pub fn times(values: &Values) -> Vec<f64> {
    (0..values.len()).map(|place| time_at(values, place)).collect()
}

/// Returns the warning for an array of which only the first values are used.
pub fn too_long(needed: usize) -> Error {
    let cause = format!("it has more than the {} that it needs", counted(needed as u64, "value"));
    Error::new(cause).hint("the others are left out")
}

/// Hides each node whose value is zero. This is the oldest way to blank a grid's nodes.
pub fn set_visibility(dataset: &mut Dataset, visibility: &Values) {
    dataset.hidden_nodes =
        (0..dataset.nodes.len()).map(|node| visibility.get(node) == 0.0).collect();
}

pub fn add_to(draft: Draft, sink: &mut Sink) -> Result<()> {
    let dataset = finish(draft, sink)?;
    sink.geometry.add(dataset);
    sink.check_bytes(0)
}

/// Completes a data set whose arrays have all been read. Only then do hidden nodes hide their cells,
/// because a later array may replace either list.
pub fn finish(Draft { mut dataset, lagrange, planes }: Draft, sink: &mut Sink) -> Result<Dataset> {
    sink.hints.coarse_grid = planes.as_ref().map(coarse_grid).or(sink.hints.coarse_grid);
    // Cells that steps share are copied only if they change.
    if !lagrange.list.is_empty()
        && let Cells::Listed(cells) = Arc::make_mut(&mut dataset.cells)
    {
        let degrees = dataset.cell_fields.list.iter().find(|field| &*field.info.name == DEGREES);
        lagrange.lay_out(cells, &dataset.nodes, degrees, sink)?;
    }
    sink.count_undrawable(dataset.nodes.undrawable());
    let hidden_nodes = std::mem::take(&mut dataset.hidden_nodes);
    dataset.hide_nodes(hidden_nodes);
    Ok(dataset)
}

fn add_field(
    dataset: &mut Dataset,
    location: Location,
    Array { name, components, values, usage }: Array,
) {
    let name = if name.is_empty() { b"unnamed" } else { &name[..] };
    let mut info = FieldInfo::of_result(name, location, components);
    let lowered = info.name.to_ascii_lowercase();
    // VTK itself shows such bytes as colours, and not through a map.
    let are_colors = matches!((&values, components), (Values::U8(_), 3 | 4))
        && (usage == ArrayRole::Active
            || lowered.starts_with("rgb")
            || lowered.starts_with("color"));
    info.prominence = match usage {
        _ if &*info.name == DEGREES => Prominence::OnRequest,
        _ if are_colors || matches!(&*lowered, "normals" | "tcoords") => Prominence::OnRequest,
        ArrayRole::Active => Prominence::Active,
        ArrayRole::Auxiliary => Prominence::OnRequest,
        ArrayRole::Unstated => info.prominence,
    };
    let field = Field::new(info, values);
    let fields = match location {
        Location::Points => Arc::make_mut(&mut dataset.nodes).fields_mut(),
        Location::Cells => &mut dataset.cell_fields,
    };
    if are_colors && fields.colors().is_empty() {
        for row in 0..field.rows() {
            let channels = [0, 1, 2].map(|channel| field.number(row, Component::Only(channel)));
            fields.set_color(row, Color::scaled(channels, u8::MAX.into()));
        }
    }
    // When two arrays have one name, VTK keeps the later.
    fields.list.retain(|other| other.info.name != field.info.name);
    fields.list.push(field);
}

/// Returns a grid with this many nodes along each axis, if the budget has room for it.
pub fn grid(size: [f64; 3], sink: &Sink) -> Result<Grid> {
    let nodes = size.map(|count| count.max(0.0) as u64);
    check_claim(nodes.into_iter().map(|count| count.max(1)).fold(1, u64::saturating_mul), "node")?;
    let grid = Grid { nodes: nodes.map(|count| count as usize) };
    sink.check_bytes(grid.outside().saturating_mul(Dataset::BYTES_A_FACE))?;
    sink.expansion().note_grid(grid.nodes.iter().product());
    Ok(grid)
}

/// Makes vertices from their coordinates. With fewer than three components, the others are zero.
pub fn points(mut coordinates: Values, components: usize) -> Vertices {
    if let (Values::F32(floats), 3) = (&mut coordinates, components) {
        floats.shrink_to_fit();
        match bytemuck::try_cast_vec::<f32, [f32; 3]>(std::mem::take(floats)) {
            Ok(positions) => return positions.into(),
            Err((_, uneven)) => *floats = uneven,
        }
    }
    let mut vertices = Vertices::default();
    for first in (0..coordinates.len()).step_by(components) {
        let coordinate =
            |axis: usize| if axis < components { coordinates.get(first + axis) } else { 0.0 };
        vertices.push(Vec3::new(coordinate(0), coordinate(1), coordinate(2)), None);
    }
    vertices
}

/// Makes tuples of components that a file keeps apart. One that is `None` is zero.
pub fn interleaved(mut components: Vec<Option<Values>>, rows: usize) -> Values {
    if let [only] = &mut components[..]
        && let Some(only) = only.take()
    {
        return only;
    }
    let of_row = |row| components.iter().map(move |it| it.as_ref().map_or(0.0, |it| it.get(row)));
    let numbers = (0..rows).flat_map(of_row);
    match components.iter().flatten().all(|it| matches!(it, Values::F32(_))) {
        true => Values::F32(numbers.map(|number| number as f32).collect()),
        false => Values::F64(numbers.collect()),
    }
}

/// Converts numbers that count from `first` to indices.
pub fn indices_from(first: u32, numbers: Values) -> Result<Vec<u32>> {
    let wrong = |number| Error::new(format!("{number} is not an index that counts from {first}"));
    let mut indices = numbers.into_indices().map_err(wrong)?;
    if first > 0 {
        for index in &mut indices {
            *index = index.checked_sub(first).ok_or_else(|| wrong(f64::from(*index)))?;
        }
    }
    Ok(indices)
}

/// Unpacks an array of bits, which are packed from the highest.
pub fn unpack_bits(bytes: &[u8], count: usize) -> Values {
    let bits = bytes.iter().flat_map(|byte| (0..u8::BITS).rev().map(move |bit| byte >> bit & 1));
    Values::U8(bits.take(count).collect())
}
