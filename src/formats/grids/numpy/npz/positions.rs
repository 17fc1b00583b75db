//! The choice of the arrays that hold the positions, and the reading of them.

use super::super::array::Array;
use super::super::names::Claim;
use super::super::points::{Points, position_claim};
use super::members::{Member, Rows, take_named};
use crate::error::{Error, Result};
use crate::scene::{Numbers, Vertices};
use crate::sink::Sink;
use crate::space::{AXIS_NAMES, Vec3};
use crate::text::quoted;
use std::ops::Range;

/// The number of points that are unpacked at once, which fill a leaf of a cloud.
const BATCH_POINTS: usize = 1 << 17;

const HEIGHT_NAMES: [&str; 5] = ["z", "height", "heights", "elevation", "altitude"];
/// The dimensions of a grid that x, y and z may run along, from the most usual. The rows of a plane
/// go along y, as `meshgrid` and images have them.
const PLANE_ORDERS: &[&[usize]] = &[&[1, 0], &[0, 1]];
const VOLUME_ORDERS: &[&[usize]] = &[&[0, 1, 2], &[2, 1, 0], &[1, 0, 2]];

pub struct Positions<'a> {
    /// The shape in which the points are arranged.
    pub shape: Vec<usize>,
    source: Source<'a>,
}

enum Source<'a> {
    Table(Box<(Member<'a>, Points)>),
    Coordinates(Vec<Coordinate<Member<'a>>>),
}

enum Coordinate<T> {
    /// An array with a number for each point.
    Listed(T),
    /// An axis of a grid, each of whose numbers holds for `run` points in turn.
    Axis { numbers: Vec<f64>, run: usize },
}

impl<'a> Positions<'a> {
    /// Finds the positions, and removes their arrays. Returns `None` if no array could hold them.
    pub fn take(
        members: &mut Vec<Member<'a>>,
        has_cells: bool,
        sink: &mut Sink,
    ) -> Result<Option<Self>> {
        let claim = |member: &Member| match position_claim(&member.array) {
            // Beside faces, `v` is vertices and no velocity.
            _ if has_cells && member.is_named("v") => Claim::of("vertex"),
            Claim::Name(_) => Claim::of(&member.name).max(Claim::Word),
            _ => Claim::of(&member.name),
        };
        let rank = |member: &Member| {
            let Array { columns, width, rows, .. } = &member.array;
            let is_real = !columns.iter().all(|column| column.element.is_whole());
            let name = claim(member);
            let is_named_so = matches!(name, Claim::Name(_));
            let has_three = *width == 3 || name >= Claim::Word;
            (
                is_named_so.then_some(name),
                is_real,
                name != Claim::OtherVector,
                has_three,
                *rows,
                name,
            )
        };
        let tables = || members.iter().enumerate().filter(|(_, it)| it.array.is_a_table());
        let best = tables().rev().max_by_key(|(_, member)| rank(member));
        let has_rival = best
            .is_some_and(|(_, best)| tables().filter(|(_, it)| rank(it) == rank(best)).count() > 1);
        let x_count = members.iter().find(|it| it.is_named("x")).map_or(0, |x| x.array.count());
        let is_sure = best.is_some_and(|(_, member)| {
            matches!(claim(member), Claim::Name(_)) && member.array.rows >= x_count
        });
        let best = best.map(|(place, _)| place);
        if !is_sure && let Some(positions) = Self::take_coordinates(members, sink)? {
            return Ok(Some(positions));
        }
        let Some(place) = best else { return Ok(None) };
        let mut member = members.remove(place);
        let name = quoted(member.name.as_bytes());
        if has_rival {
            let cause = format!("several arrays could be the points, so showing {name}");
            sink.warn(Error::new(cause).hint("to choose another, save it as `points`"));
        }
        let points = Points::of(member.array, sink).map_err(|error| error.within(&name))?;
        member.array = points.array.clone();
        let shape = points.array.row_shape.clone();
        Ok(Some(Self { shape, source: Source::Table(Box::new((member, points))) }))
    }

    /// Takes the arrays called `x`, `y` and perhaps `z`, if they are the axes of a grid or have a
    /// number for each point.
    fn take_coordinates(members: &mut Vec<Member<'a>>, sink: &Sink) -> Result<Option<Self>> {
        // Beside as many x's as y's, a square array may as well be about pairs of points.
        let has_a_square =
            members.iter().any(|it| matches!(it.array.shape[..], [a, b, ..] if a == b && a > 3));
        let may_be_square =
            has_a_square && is_an_axis(members, "x", sink)? && is_an_axis(members, "y", sink)?;
        let find = |name: &str| {
            let member = members.iter().find(|it| it.is_named(name) && it.array.is_plain())?;
            Some(&member.array)
        };
        let (Some(x), Some(y)) = (find("x"), find("y")) else { return Ok(None) };
        let heights = HEIGHT_NAMES.iter().find_map(|name| find(name));
        let others = || members.iter().map(|member| &member.array).filter(|it| it.is_plain());
        let volume = find("z")
            .and_then(|z| others().find_map(|array| grid_of(&[x, y, z], array, VOLUME_ORDERS)));
        let plane = || match heights {
            Some(heights) => grid_of(&[x, y], heights, PLANE_ORDERS),
            None if x.count() == y.count() && !may_be_square => None,
            None => others().find_map(|array| grid_of(&[x, y], array, PLANE_ORDERS)),
        };
        let (shape, order) = match volume.or_else(plane) {
            Some(grid) => grid,
            None if y.has_one_for_each(&x.shape) => (x.shape.clone(), &[][..]),
            None => return Ok(None),
        };
        let mut coordinates = Vec::new();
        for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
            let names = if axis == 2 && order.len() == 2 { &HEIGHT_NAMES[..] } else { &[name] };
            let dimension = order.get(axis);
            let suits =
                |it: &Array| it.is_plain() && (dimension.is_some() || it.has_one_for_each(&shape));
            let Some(mut member) = take_named(members, names, suits) else { break };
            member.array.flatten();
            coordinates.push(match dimension {
                None => Coordinate::Listed(member),
                Some(dimension) => {
                    let data = member.unpack(sink)?;
                    let numbers = member.array.numbers(&data).collect();
                    Coordinate::Axis { numbers, run: shape[dimension + 1..].iter().product() }
                }
            });
        }
        Ok(Some(Self { shape, source: Source::Coordinates(coordinates) }))
    }

    pub fn count(&self) -> usize {
        self.shape.iter().copied().fold(1, usize::saturating_mul)
    }

    pub fn read_all(&mut self, sink: &Sink) -> Result<Vertices> {
        let mut vertices = Vertices::default();
        let count = self.count();
        let mut reader = self.open()?;
        for batch in batches(count) {
            reader.read(batch, &mut vertices, sink)?;
        }
        Ok(vertices)
    }

    pub fn open(&mut self) -> Result<PositionReader<'_, 'a>> {
        Ok(match &mut self.source {
            Source::Table(table) => {
                let (member, points) = &mut **table;
                PositionReader(Open::Table(Box::new(member.open()?), points))
            }
            Source::Coordinates(coordinates) => {
                let mut opened = Vec::new();
                for coordinate in coordinates {
                    opened.push(match coordinate {
                        Coordinate::Listed(member) => Coordinate::Listed(member.open()?),
                        Coordinate::Axis { numbers, run } => {
                            Coordinate::Axis { numbers: std::mem::take(numbers), run: *run }
                        }
                    });
                }
                PositionReader(Open::Coordinates(opened))
            }
        })
    }
}

pub fn batches(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(BATCH_POINTS).map(move |start| start..count.min(start + BATCH_POINTS))
}

/// Returns whether the list of this name only rises, or only falls.
fn is_an_axis(members: &mut [Member], name: &str, sink: &Sink) -> Result<bool> {
    let is_a_list =
        |it: &&mut Member| it.is_named(name) && it.array.is_plain() && it.array.shape.len() == 1;
    let Some(member) = members.iter_mut().find(is_a_list) else { return Ok(false) };
    let data = member.unpack(sink)?;
    let numbers = || member.array.numbers(&data);
    Ok(numbers().is_sorted_by(|a, b| a < b) || numbers().is_sorted_by(|a, b| a > b))
}

/// Returns the shape of `array` and the dimension that each axis runs along, if it has a number or
/// a vector at each combination of the axes.
fn grid_of(
    axes: &[&Array],
    array: &Array,
    orders: &[&'static [usize]],
) -> Option<(Vec<usize>, &'static [usize])> {
    let fits = |order: &&&[usize]| {
        let runs_along = |(axis, dimension): (&&Array, &usize)| {
            axis.is_a_list() && array.shape[*dimension] == axis.count()
        };
        matches!(array.shape.get(axes.len()..), Some([] | [2 | 3]))
            && axes.iter().zip(**order).all(runs_along)
    };
    orders.iter().find(fits).map(|order| (array.shape[..axes.len()].to_vec(), *order))
}

pub struct PositionReader<'m, 'a>(Open<'m, 'a>);

enum Open<'m, 'a> {
    Table(Box<Rows<'m, 'a>>, &'m mut Points),
    Coordinates(Vec<Coordinate<Rows<'m, 'a>>>),
}

impl PositionReader<'_, '_> {
    /// Reads the next points, and adds them to `vertices`.
    pub fn read(
        &mut self,
        range: Range<usize>,
        vertices: &mut Vertices,
        sink: &Sink,
    ) -> Result<()> {
        match &mut self.0 {
            Open::Table(rows, points) => {
                rows.advance_to(range.clone(), vertices.bytes(), sink)?;
                if range.start == 0 {
                    points.guess_color(&rows.data, range.len());
                }
                let mut values = Vec::new();
                for row in range {
                    let (position, color) = points.read(&rows.data, row - rows.first, &mut values);
                    let numbers = Numbers { columns: &points.fields, values: &values };
                    vertices.fields.set_numbers(vertices.len(), numbers);
                    vertices.push(position, color);
                }
            }
            Open::Coordinates(coordinates) => {
                for coordinate in coordinates.iter_mut() {
                    if let Coordinate::Listed(rows) = coordinate {
                        rows.advance_to(range.clone(), vertices.bytes(), sink)?;
                    }
                }
                for row in range {
                    let along = |axis: usize, _| match coordinates.get(axis) {
                        Some(Coordinate::Listed(rows)) => rows.value(row, 0),
                        Some(Coordinate::Axis { numbers, run }) => {
                            numbers[row / run % numbers.len()]
                        }
                        None => 0.0,
                    };
                    vertices.push(Vec3::from_fn(along), None);
                }
            }
        }
        Ok(())
    }
}
