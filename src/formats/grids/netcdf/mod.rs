//! NetCDF by the CF conventions. The variable with the most axes in space gives the grid, and each
//! variable on that grid is a field.

mod axes;
mod packing;

use super::bare;
use crate::error::{Error, Result};
use crate::formats::containers::{NetCdf, Variable};
use crate::formats::dataset::coarse;
use crate::formats::dataset::draft::{self, Draft};
use crate::formats::dataset::planes::{Picker, Planes};
use crate::formats::steps::{MOST_STEPS, StepReader, rising};
use crate::limits::FIELDS;
use crate::scene::{Grid, Units, Values, Vertices};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{counted, quoted};
use axes::{Axes, axis_on_the_globe, coordinate, points_down};
use packing::unpacked;
use std::collections::HashSet;

struct Gridded {
    file: NetCdf,
    /// The variable that gives the grid.
    main: String,
    times: Vec<f64>,
}

/// One axis of the grid.
struct Axis {
    dimension: String,
    /// The positions, made to rise.
    positions: Vec<f64>,
    is_reversed: bool,
}

pub fn open(file: NetCdf) -> Result<Box<dyn StepReader>> {
    let rank = |(variable, axes): &(Variable, Axes)| {
        let sizes = axes.space.iter().map(|place| variable.dimensions()[*place].size);
        let long_axes = sizes.clone().filter(|size| *size > 1).count();
        (long_axes, axes.time.is_some(), sizes.fold(1, u64::saturating_mul))
    };
    let Some((main, axes)) = results(&file).into_iter().rev().max_by_key(rank) else {
        return Err(Error::new("no variable in it has two axes in space")
            .hint("only grids are read from NetCDF, and only outside groups"));
    };
    let mut times = Vec::new();
    if let Some(dimension) = axes.time.map(|place| &main.dimensions()[place]) {
        times = match coordinate(&file, &dimension.name) {
            Some(stated) => draft::times(&unpacked(stated, stated.all(None)?)),
            None => (0..dimension.size.min(MOST_STEPS)).map(|it| it as f64).collect(),
        };
        // A record that is being written has no time yet.
        times.pop_if(|time| time.is_nan());
        if times.is_empty() {
            return Err(Error::new("it has no times yet").unfinished());
        }
    }
    Ok(Box::new(Gridded { main: main.name().into(), times: rising(times), file }))
}

/// Returns the variables that have two axes in space or more, and that describe no other variable.
fn results(file: &NetCdf) -> Vec<(Variable<'_>, Axes)> {
    let attributes = ["bounds", "climatology", "coordinates"];
    let lists = file.variables().flat_map(|it| attributes.map(|name| it.text(name))).flatten();
    let described = Vec::from_iter(lists).join(" ");
    let described: HashSet<&str> = described.split_whitespace().collect();
    let variables =
        file.variables().filter(|it| it.is_of_numbers() && !described.contains(it.name()));
    variables.map(|it| (it, Axes::of(file, it))).filter(|(_, axes)| axes.space.len() > 1).collect()
}

impl StepReader for Gridded {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, step: usize, sink: &mut Sink) -> Result<()> {
        self.file.store.note_read(sink);
        let main = self.file.needed(&self.main)?;
        let places = Axes::of(&self.file, main).space;
        let size = |axis| places.get(axis).map_or(1, |it: &usize| main.dimensions()[*it].size);
        let grid = coarse::unfitted_grid([0, 1, 2].map(|axis| size(axis) as f64), sink)?;
        let axis = |place: &usize| self.axis(main, *place, sink);
        let axes: Vec<Axis> = places.iter().map(axis).collect::<Result<_>>()?;
        let whole = self.placed(grid, main, &axes, sink)?;
        let mut wanted = Vec::new();
        let mut left_out = Vec::new();
        for (count, (variable, own)) in results(&self.file).into_iter().enumerate() {
            let names = own.space.iter().map(|place| &variable.dimensions()[*place].name);
            let is_on_the_grid = own.space.len() == axes.len()
                && axes.iter().all(|axis| names.clone().any(|name| *name == axis.dimension));
            if !is_on_the_grid || count >= FIELDS {
                left_out.push(quoted(variable.name().as_bytes()));
            } else if sink.options.wants_field(variable.name().as_bytes()) {
                wanted.push((variable, own.time));
            }
        }
        let bytes_a_node: usize = wanted.iter().map(|(variable, _)| variable.value_bytes()).sum();
        let mut draft = coarse::fit(whole, bytes_a_node as f64, sink)?;
        for (variable, time) in wanted {
            let values = samples(variable, time, step, &axes, draft.planes.as_ref(), sink)?;
            bare::add_field(&mut draft, variable.name(), values)?;
            sink.check_bytes(draft.dataset.bytes())?;
        }
        if let [first, ..] = &left_out[..] {
            let main = quoted(self.main.as_bytes());
            let cause = format!(
                "left out {} not on the grid of {main}, such as {first}",
                counted(left_out.len() as u64, "variable")
            );
            sink.warn(Error::new(cause));
        }
        draft::add_to(draft, sink)
    }
}

impl Gridded {
    fn axis(&self, main: Variable, place: usize, sink: &Sink) -> Result<Axis> {
        let dimension = &main.dimensions()[place];
        let mut positions: Vec<f64> = match coordinate(&self.file, &dimension.name) {
            Some(stated) => unpacked(stated, stated.all(Some(sink))?).iter().collect(),
            None => (0..dimension.size).map(|index| index as f64).collect(),
        };
        let is_reversed = positions.is_sorted_by(|a, b| a > b);
        if is_reversed {
            positions.reverse();
        }
        if !positions.is_sorted_by(|a, b| a < b) || positions.iter().any(|it| !it.is_finite()) {
            let name = quoted(dimension.name.as_bytes());
            let cause = format!("the values of {name} neither rise nor fall");
            sink.warn(Error::new(cause).hint("showing its indices"));
            positions = (0..dimension.size).map(|index| index as f64).collect();
        }
        Ok(Axis { dimension: dimension.name.clone(), positions, is_reversed })
    }

    fn placed(&self, grid: Grid, main: Variable, axes: &[Axis], sink: &mut Sink) -> Result<Draft> {
        let positions =
            [0, 1, 2].map(|it| axes.get(it).map_or(vec![0.0], |it| it.positions.clone()));
        if axes.get(2).is_some_and(|axis| points_down(&self.file, &axis.dimension)) {
            sink.hints.up = Some(-Vec3::z());
        }
        let curved = self.longitude_and_latitude(main, axes);
        let is_in_degrees = |axis: &Axis| {
            coordinate(&self.file, &axis.dimension).and_then(axis_on_the_globe).is_some()
        };
        if axes.len() > 2 && (curved.is_some() || axes.iter().any(is_in_degrees)) {
            sink.hints.axes.units = Units::Quantities;
        }
        let Some(curved) = curved else {
            return draft::rectilinear(positions.map(Values::F64), grid);
        };
        let grid = draft::grid(grid.nodes.map(|count| count as f64), sink)?;
        sink.check_bytes(grid.nodes.iter().product::<usize>() * size_of::<Vec3>())?;
        let [across, along] = curved.map(|it| samples(it, None, 0, &axes[..2], None, sink));
        let (across, along) = (across?, along?);
        let mut points = Vertices::default();
        for z in &positions[2] {
            for (x, y) in across.iter().zip(along.iter()) {
                points.push(Vec3::new(x, y, *z), None);
            }
        }
        draft::structured(points, grid)
    }

    /// Returns the variables that place each column of a grid whose own axes have no positions.
    fn longitude_and_latitude(&self, main: Variable, axes: &[Axis]) -> Option<[Variable<'_>; 2]> {
        let has_positions = |axis: &Axis| coordinate(&self.file, &axis.dimension).is_some();
        let names = main.text("coordinates").filter(|_| !axes[..2].iter().any(has_positions))?;
        let is_over_the_grid = |variable: &Variable| {
            let has =
                |axis: &Axis| variable.dimensions().iter().any(|it| it.name == axis.dimension);
            axes[..2].iter().all(has)
        };
        let [longitude, latitude] = [0, 1].map(|axis| {
            let named = names.split_whitespace().filter_map(|name| self.file.variable(name));
            named.filter(is_over_the_grid).find(|it| axis_on_the_globe(*it) == Some(axis))
        });
        Some([longitude?, latitude?])
    }
}

/// Reads a variable's values at one step, in the order of the grid's nodes. `time` is the place of
/// that dimension, and the variable has each of `axes`. Only `planes` are kept, if they are given.
fn samples(
    variable: Variable,
    time: Option<usize>,
    step: usize,
    axes: &[Axis],
    planes: Option<&[Planes; 3]>,
    sink: &Sink,
) -> Result<Values> {
    let kept_count =
        |axis: usize| planes.map_or(axes[axis].positions.len(), |all| all[axis].count());
    let mut ranges = vec![None; variable.dimensions().len()];
    // The place and the axis of each dimension in space, from the one that changes fastest.
    let mut in_space = Vec::new();
    let mut strides = [0; 3];
    let mut stride = 1;
    for (place, dimension) in variable.dimensions().iter().enumerate().rev() {
        if let Some(axis) = axes.iter().position(|axis| axis.dimension == dimension.name) {
            strides[axis] = stride;
            stride *= kept_count(axis);
            in_space.push((place, axis));
        } else if Some(place) == time {
            ranges[place] = Some(step as u64..step as u64 + 1);
        } else {
            ranges[place] = Some(0..1);
            if dimension.size > 1 {
                let [name, along] =
                    [variable.name(), &dimension.name].map(|it| quoted(it.as_bytes()));
                sink.warn(Error::new(format!("{name} is shown at the first index of {along}")));
            }
        }
    }
    let as_stored = |all: &[Planes; 3]| {
        [0, 1, 2].map(|order| match in_space.get(order) {
            Some((_, axis)) => all[*axis].reversed_if(axes[*axis].is_reversed),
            None => Planes::all(1),
        })
    };
    let slowest = in_space.last().map_or(0, |(place, _)| *place);
    let read = |layers| {
        let mut ranges = ranges.clone();
        ranges[slowest] = Some(layers);
        variable.block(&ranges, Some(sink))
    };
    let layers = variable.dimensions()[slowest].size;
    let values =
        unpacked(variable, Picker::new(planes.map(as_stored)).read_layers(layers, sink, &read)?);
    let [across, along, deep] = [0, 1, 2].map(|place| {
        let Some(axis) = axes.get(place) else { return vec![0] };
        let mut offsets = Vec::from_iter((0..kept_count(place)).map(|it| it * strides[place]));
        if axis.is_reversed {
            offsets.reverse();
        }
        offsets
    });
    let rows = deep.iter().flat_map(|z| along.iter().map(move |y| z + y));
    Ok(values.select(rows.flat_map(|row| across.iter().map(move |x| row + x))))
}
