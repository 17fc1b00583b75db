//! The arrays whose names leave nothing to guess: fields under `point_data/` and `cell_data/`, a
//! grid's `spacing` and `origin`, and cells of any kind as VTK lists them.

use super::super::grid;
use super::members::{Member, take_named};
use super::positions::Positions;
use super::values::{self, ValueReader};
use crate::error::{Error, Result};
use crate::formats::dataset::cell_types::CellBuilder;
use crate::formats::dataset::draft::{self, Draft};
use crate::input::number::index;
use crate::limits::FIELDS;
use crate::scene::{Location, Units};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{Named, quoted};

const CELL_TYPES: &str = "cell_types";
const SPACING: &str = "spacing";

/// The arrays that are stated to be fields.
pub struct Stated<'a> {
    on_points: Vec<Member<'a>>,
    on_cells: Vec<Member<'a>>,
}

impl<'a> Stated<'a> {
    pub fn take(members: &mut Vec<Member<'a>>) -> Self {
        let mut under = |folder: &str| {
            let mut taken =
                Vec::from_iter(members.extract_if(.., |it| it.name.starts_with(folder)));
            taken.truncate(FIELDS);
            for member in &mut taken {
                member.name.drain(..folder.len());
                member.is_a_result = true;
            }
            taken
        };
        Self { on_points: under("point_data/"), on_cells: under("cell_data/") }
    }

    /// Returns whether the other arrays describe a grid, or cells as VTK lists them.
    pub fn is_a_data_set(&self, members: &[Member]) -> bool {
        let has = |name: &str| members.iter().any(|member| member.is_named(name));
        let has_fields = self.on_points.len() + self.on_cells.len() > 0;
        [CELL_TYPES, "offsets", "connectivity"].into_iter().all(has) || has(SPACING) && has_fields
    }

    /// Returns the fields on points and on cells, each with a row for each of those.
    pub fn fitted(
        mut self,
        points: &[usize],
        cells: usize,
    ) -> Result<(Vec<Member<'a>>, Vec<Member<'a>>)> {
        let of_points = self.on_points.iter_mut().map(|it| (it, points, Location::Points));
        let cells = [cells];
        let of_cells = self.on_cells.iter_mut().map(|it| (it, &cells[..], Location::Cells));
        for (member, shape, location) in of_points.chain(of_cells) {
            if !values::fit(&mut member.array, shape) {
                return Err(misfit(member, shape, location));
            }
        }
        Ok((self.on_points, self.on_cells))
    }

    pub fn read_data_set(self, mut members: Vec<Member<'a>>, sink: &mut Sink) -> Result<()> {
        let draft = match numbers_of(CELL_TYPES, &mut members, sink)? {
            Some(types) => self.read_listed(&types, &mut members, sink)?,
            None => self.read_grid(&mut members, sink)?,
        };
        for member in members {
            let cause = format!(
                "{} is in neither point_data nor cell_data",
                quoted(member.name.as_bytes())
            );
            sink.warn(Error::new(cause).hint("it is left out"));
        }
        sink.hints.axes.units = Units::Lengths;
        draft::add_to(draft, sink)
    }

    fn read_listed(
        self,
        types: &[f64],
        members: &mut Vec<Member<'a>>,
        sink: &mut Sink,
    ) -> Result<Draft> {
        let offsets = numbers_of("offsets", members, sink)?.unwrap_or_default();
        let connectivity = numbers_of("connectivity", members, sink)?.unwrap_or_default();
        if offsets.len() != types.len() + 1 {
            return Err(Error::new("`offsets` must have one number more than `cell_types`"));
        }
        let colors = take_named(members, &["colors"], |_| true);
        let no_points = || Error::new("there are cells, but no array of `points`");
        let mut positions = Positions::take(members, true, sink)?.ok_or_else(no_points)?;
        let mut vertices = positions.read_all(sink)?;

        let mut cells = CellBuilder::new(vertices.len());
        let mut nodes = Vec::new();
        for (cell, [start, end]) in offsets.array_windows().enumerate() {
            let within = |error: Error| error.within(format_args!("cell {cell}"));
            let outside = || within(Error::new("its `offsets` are not within `connectivity`"));
            nodes.clear();
            for number in connectivity.get(*start as usize..*end as usize).ok_or_else(outside)? {
                nodes.push(index(*number, vertices.len() as u64).map_err(within)?);
            }
            cells.add(types[cell], &nodes)?;
            sink.check_bytes(vertices.bytes() + cells.list.bytes())?;
        }

        let mut stated = self;
        stated.on_points.extend(colors);
        let (mut on_points, mut on_cells) = stated.fitted(&positions.shape, types.len())?;
        ValueReader::read_all(&mut on_points, Location::Points, &mut vertices.fields, sink)?;
        let mut draft = draft::listed(vertices, cells, sink);
        ValueReader::read_all(
            &mut on_cells,
            Location::Cells,
            &mut draft.dataset.cell_fields,
            sink,
        )?;
        Ok(draft)
    }

    fn read_grid(self, members: &mut Vec<Member<'a>>, sink: &Sink) -> Result<Draft> {
        let mut vector = |name: &str| match numbers_of(name, members, sink)?.as_deref() {
            None => Ok(Vec3::zeros()),
            Some(&[x, y, z]) if (x + y + z).is_finite() => Ok(Vec3::new(x, y, z)),
            Some(_) => Err(Error::new(format!("`{name}` must be three finite numbers"))),
        };
        let placing =
            Affine { linear: Mat3::from_diagonal(&vector(SPACING)?), shift: vector("origin")? };

        // The first field gives the size. There is one node more than there are cells.
        let of_points = self.on_points.into_iter().map(|it| (it, Location::Points, 0));
        let of_cells = self.on_cells.into_iter().map(|it| (it, Location::Cells, 1));
        let fields = Vec::from_iter(of_points.chain(of_cells));
        let (first, _, more) = &fields[0];
        let nodes = grid::samples(&first.array)?.map(|count| (count + more) as f64);
        let grid = draft::grid(nodes, sink)?;
        let mut draft = draft::image(Vec3::zeros(), placing, grid);

        for (mut member, location, _) in fields {
            let size = if location == Location::Points { grid.nodes } else { grid.cells() };
            if grid::samples(&member.array)? != size {
                return Err(misfit(&member, &size, location));
            }
            let bytes = member.unpack(sink)?;
            let values = grid::values(&member.array, &bytes)?;
            let array = draft::Array::for_rows(&member.name, values, size.iter().product());
            draft::add_array(&mut draft.dataset, location, array)?;
            sink.check_bytes(draft.dataset.bytes())?;
        }
        Ok(draft)
    }
}

/// Removes the array of this name, and returns its numbers.
fn numbers_of(name: &str, members: &mut Vec<Member>, sink: &Sink) -> Result<Option<Vec<f64>>> {
    let Some(mut member) = take_named(members, &[name], |array| array.is_plain()) else {
        return Ok(None);
    };
    member.array.flatten();
    sink.check_bytes(member.array.rows.saturating_mul(size_of::<f64>()))?;
    let data = member.unpack(sink)?;
    Ok(Some(member.array.numbers(&data).collect()))
}

fn misfit(member: &Member, shape: &[usize], location: Location) -> Error {
    let counts = Vec::from_iter(shape.iter().map(usize::to_string)).join("×");
    Error::new(format!(
        "the field {} has shape {}, for {counts} {}",
        quoted(member.name.as_bytes()),
        member.array.spelled_shape(),
        location.name(),
    ))
}
