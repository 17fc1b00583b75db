//! Curves, surfaces and volumes: x, y and z as expressions of one, two or three variables.

use super::arguments::{Arguments, Numbers};
use super::expression::{Expression, Variables};
use super::weight::{SEGMENT_BYTES, TRIANGLE_BYTES, weight_of};
use super::words::is_name;
use crate::error::{Error, Result};
use crate::limits::{Weight, exceeded};
use crate::scene::{
    Cells, Color, Dataset, Faces, Field, FieldInfo, Fields, Grid, Group, GroupBuilder, Location,
    Nodes, Prominence, Vertices,
};
use crate::space::{Vec3, is_drawable};
use crate::text::{counted, quoted};
use std::sync::Arc;

/// The most steps in one statement. This many segments or faces take about a gigabyte.
const MOST_STEPS: u64 = 20_000_000;
/// The most terms in one statement. This many take some seconds to work out, during which nothing
/// else is read.
const MOST_TERMS: u64 = 2_000_000_000;
/// The count of a statement's numbers for each variable: FROM, TO and STEPS.
const RANGE_NUMBERS: usize = 3;
const STEPS_PLACE: usize = 2;
/// The size of a position in full precision.
const POSITION_BYTES: usize = 24;
const VECTOR_COMPONENTS: usize = 3;

#[derive(Clone, Copy)]
pub enum Domain {
    Curve,
    Surface,
    Volume,
}

impl Domain {
    fn variables(self) -> usize {
        match self {
            Self::Curve => 1,
            Self::Surface => 2,
            Self::Volume => 3,
        }
    }

    /// Returns the number of words in the statement: a name and a range for each variable, and then
    /// X, Y and Z.
    pub fn words(self) -> usize {
        self.variables() * (1 + RANGE_NUMBERS) + 3
    }
}

/// The values that a variable takes.
struct Range {
    from: f64,
    to: f64,
    steps: u32,
}

impl Range {
    fn of(variable: usize, numbers: &[f64]) -> Self {
        let (ranges, _) = numbers.as_chunks::<RANGE_NUMBERS>();
        let [from, to, steps] = ranges[variable];
        Self { from, to, steps: steps.round() as u32 }
    }

    fn at(&self, step: u32) -> f64 {
        let share = f64::from(step) / f64::from(self.steps);
        self.from * (1.0 - share) + self.to * share
    }
}

pub struct Formula {
    domain: Domain,
    coordinates: [Expression; 3],
    /// A volume's fields, each with its components.
    fields: Vec<(Arc<FieldInfo>, Vec<Expression>)>,
}

impl Formula {
    pub fn parse(domain: Domain, arguments: &mut Arguments) -> Result<Self> {
        let mut names = Vec::new();
        for _ in 0..domain.variables() {
            let name = arguments.word("the variable")?;
            if !is_name(name) || names.contains(&name) {
                let cause = format!("{} cannot name a variable here", quoted(name));
                return Err(arguments.usage_error(cause));
            }
            names.push(name);
            arguments.take_numbers(RANGE_NUMBERS)?;
        }
        let x = arguments.expression("X", &names)?;
        let y = arguments.expression("Y", &names)?;
        let z = arguments.expression("Z", &names)?;
        let mut formula = Self { domain, coordinates: [x, y, z], fields: Vec::new() };
        if let Domain::Volume = domain {
            formula.fields.push(field(arguments, &names)?);
            while arguments.remaining() > 0 && arguments.count_before_text() == 0 {
                formula.fields.push(field(arguments, &names)?);
            }
        }
        formula.check_fixed_steps(arguments.numbers)?;
        Ok(formula)
    }

    pub fn uses_time(&self) -> bool {
        self.expressions().any(Expression::uses_time)
    }

    fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.coordinates.iter().chain(self.fields.iter().flat_map(|(_, components)| components))
    }

    pub fn estimate_weight(&self, numbers: &[f64]) -> Result<Weight> {
        let steps = self.total_steps(|place| numbers[place].round())?;
        Ok(match self.domain {
            Domain::Curve => weight_of(steps, SEGMENT_BYTES),
            Domain::Surface => weight_of(2 * steps, TRIANGLE_BYTES),
            Domain::Volume => {
                let grid = grid(numbers);
                let nodes: usize = grid.nodes.iter().product();
                let values: usize = self.fields.iter().map(|(info, _)| info.components).sum();
                let node_bytes = POSITION_BYTES + values * size_of::<f64>();
                let bytes = nodes * node_bytes + grid.outside() * Dataset::BYTES_A_FACE;
                Weight { bytes: bytes as u64, ..weight_of(2 * grid.outside() as u64, 0) }
            }
        })
    }

    /// Refuses at once what is too large at every moment, which would only fail to appear.
    fn check_fixed_steps(&self, numbers: &Numbers) -> Result<()> {
        self.total_steps(|place| numbers.fixed(place).unwrap_or(1.0))?;
        Ok(())
    }

    /// Returns the product of each variable's STEPS, if it is within the limits.
    fn total_steps(&self, number_at: impl Fn(usize) -> f64) -> Result<u64> {
        let mut total = 1.0;
        for variable in 0..self.domain.variables() {
            let steps = number_at(variable * RANGE_NUMBERS + STEPS_PLACE);
            if steps.round() < 1.0 {
                return Err(Error::new("STEPS must be at least 1"));
            }
            total *= steps;
        }
        if total > MOST_STEPS as f64 {
            let most = counted(MOST_STEPS, "step");
            let limit = format!("{most} in one statement: this has {total:e}");
            return Err(exceeded(limit).too_large());
        }
        let terms: usize = self.expressions().map(Expression::len).sum();
        if total * terms as f64 > MOST_TERMS as f64 {
            let most = counted(MOST_TERMS, "term");
            let limit = format!("{most} to work out in one statement");
            return Err(exceeded(limit).too_large());
        }
        Ok(total as u64)
    }

    pub fn draw(
        &self,
        numbers: &[f64],
        seconds: f64,
        color: Option<Color>,
        builder: &mut GroupBuilder,
    ) {
        let mut stack = Vec::new();
        let mut position = |u: f64, v: f64| {
            let variables = Variables { seconds, parameters: &[u, v] };
            Vec3::from_fn(|axis, _| self.coordinates[axis].value(&variables, &mut stack))
        };
        let first = Range::of(0, numbers);
        match self.domain {
            Domain::Curve => draw_curve(&first, |u| position(u, 0.0), color, builder),
            Domain::Surface => {
                let second = Range::of(1, numbers);
                builder.add(surface(&first, &second, position).colored(color));
            }
            Domain::Volume => builder.add(self.volume(numbers, seconds)),
        }
    }

    /// Builds a volume, less the cells in which a position is undefined.
    fn volume(&self, numbers: &[f64], seconds: f64) -> Dataset {
        let ranges = [0, 1, 2].map(|variable| Range::of(variable, numbers));
        let grid = grid(numbers);
        let mut stack = Vec::new();
        let mut vertices = Vertices::default();
        let mut values = vec![Vec::new(); self.fields.len()];
        for node in 0..grid.nodes.iter().product() {
            let steps = grid.place_of(node);
            let parameters = &[0, 1, 2].map(|variable| ranges[variable].at(steps[variable] as u32));
            let mut value =
                |it: &Expression| it.value(&Variables { seconds, parameters }, &mut stack);
            vertices.push(Vec3::from_fn(|axis, _| value(&self.coordinates[axis])), None);
            for (values, (_, components)) in values.iter_mut().zip(&self.fields) {
                values.extend(components.iter().map(&mut value));
            }
        }
        for (values, (info, _)) in values.into_iter().zip(&self.fields) {
            vertices.fields.list.push(Field { info: info.clone(), values: values.into() });
        }
        let is_undefined =
            (0..vertices.len() as u32).map(|node| !vertices.is_drawable(node)).collect();
        let mut dataset =
            Dataset::new(Nodes::Listed(vertices).into(), Cells::Grid(grid), Fields::default());
        dataset.hide_nodes(is_undefined);
        dataset
    }
}

/// Reads a field's name, and then its value or the three components of a vector.
fn field(arguments: &mut Arguments, names: &[&[u8]]) -> Result<(Arc<FieldInfo>, Vec<Expression>)> {
    let info = FieldInfo::new(arguments.text("the field's name")?.as_bytes(), Location::Points);
    let is_a_vector = arguments.count_before_text() == VECTOR_COMPONENTS;
    let components = if is_a_vector { VECTOR_COMPONENTS } else { 1 };
    let values = (0..components).map(|_| arguments.expression("the value", names));
    let info = FieldInfo { prominence: Prominence::Result, components, ..info };
    Ok((info.into(), values.collect::<Result<_>>()?))
}

fn grid(numbers: &[f64]) -> Grid {
    Grid { nodes: [0, 1, 2].map(|variable| Range::of(variable, numbers).steps as usize + 1) }
}

/// Draws a curve, with a gap wherever it is undefined.
fn draw_curve(
    range: &Range,
    mut position: impl FnMut(f64) -> Vec3,
    color: Option<Color>,
    builder: &mut GroupBuilder,
) {
    let mut last = position(range.at(0));
    for step in 1..=range.steps {
        let next = position(range.at(step));
        if is_drawable(&last) && is_drawable(&next) {
            builder.segment([last, next], [color; 2]);
        }
        last = next;
    }
}

/// Builds a surface, with a hole wherever it is undefined.
fn surface(rows: &Range, columns: &Range, mut position: impl FnMut(f64, f64) -> Vec3) -> Group {
    let mut vertices = Vertices::default();
    let mut faces = Faces::default();
    let row_length = columns.steps + 1;
    for row in 0..=rows.steps {
        for column in 0..=columns.steps {
            vertices.push(position(rows.at(row), columns.at(column)), None);
            if row == 0 || column == 0 {
                continue;
            }
            let here = row * row_length + column;
            let above = here - row_length;
            let corners = [above - 1, here - 1, here, above];
            if corners.iter().all(|corner| vertices.is_drawable(*corner)) {
                faces.push(&corners, None);
            }
        }
    }
    Group::of(faces.into_meshes(&vertices).into_iter().map(Into::into))
}
