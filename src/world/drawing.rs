//! The statements that draw.

use super::arguments::Arguments;
use super::expression::{Expression, name_length};
use super::solids;
use crate::camera::{Handedness, Orientation};
use crate::error::{Error, Result};
use crate::limits::Weight;
use crate::limits::exceeded;
use crate::scene::{AXIS_COLORS, Color, Faces, Group, GroupBuilder, GroupTransform, Vertices};
use crate::space::{Affine, Mat3, Vec3, is_drawable, perpendicular};
use crate::text::{counted, quoted};
use std::sync::Arc;

/// The most segments or faces that one statement may make, and the most terms it may evaluate.
const MOST_STEPS: f64 = 2e7;
const MOST_TERMS: f64 = 2e9;
const MOST_GRID_LINES: u64 = 1_000_000;
/// Two ends in full precision; and three indices, a mask and half a vertex.
const SEGMENT_BYTES: u64 = 48;
const TRIANGLE_BYTES: u64 = 19;

#[derive(Clone)]
pub enum Drawing {
    Point,
    Path {
        closed: bool,
    },
    Face,
    Label(Arc<str>),
    Box,
    Sphere,
    Torus,
    Cylinder,
    Cone,
    Arrow,
    Grid,
    Axes,
    /// x, y and z of a curve, with one variable, or of a surface, with two.
    Formula(Arc<[Expression; 3]>),
}

impl Drawing {
    /// Reads the rest of a statement that draws. `None` if `keyword` is not one.
    #[inline]
    pub fn parse(
        keyword: &str,
        arguments: &mut Arguments,
    ) -> Result<Option<(Self, Option<Color>)>> {
        let (drawing, least) = match keyword {
            "point" => (Self::Point, 3),
            "line" => (Self::Path { closed: false }, 6),
            "loop" => (Self::Path { closed: true }, 9),
            "face" => (Self::Face, 9),
            "box" => (Self::Box, 6),
            "sphere" => (Self::Sphere, 4),
            "torus" => (Self::Torus, 5),
            "cylinder" => (Self::Cylinder, 7),
            "cone" => (Self::Cone, 7),
            "arrow" => (Self::Arrow, 6),
            "grid" => (Self::Grid, 2),
            "axes" => (Self::Axes, 1),
            "label" => {
                let color = arguments.trailing_color(4);
                arguments.take_numbers(3)?;
                return Ok(Some((Self::Label(arguments.text("the text")?.into()), color)));
            }
            "curve" => return Self::parse_formula(arguments, 1).map(Some),
            "surface" => return Self::parse_formula(arguments, 2).map(Some),
            _ => return Ok(None),
        };
        let color = arguments.trailing_color(0);
        let count = if matches!(drawing, Self::Path { .. } | Self::Face) {
            arguments.remaining().next_multiple_of(3)
        } else {
            0
        };
        arguments.take_numbers(count.max(least))?;
        Ok(Some((drawing, color)))
    }

    fn parse_formula(arguments: &mut Arguments, variables: usize) -> Result<(Self, Option<Color>)> {
        let color = arguments.trailing_color(4 * variables + 3);
        let mut names = Vec::new();
        for _ in 0..variables {
            let name = arguments.word("the variable")?;
            if name[0].is_ascii_digit() || name_length(name) < name.len() || names.contains(&name) {
                return Err(
                    arguments.fault(format!("{} cannot name a variable here", quoted(name)))
                );
            }
            names.push(name);
            arguments.take_numbers(3)?;
        }
        let mut formula = |axis| Expression::parse(arguments.word(axis)?, &names);
        let formulas = [formula("X")?, formula("Y")?, formula("Z")?];
        // Checked now, because an animation that is too large would only fail to appear.
        let numbers = &*arguments.numbers;
        let fixed = (0..variables).map(|variable| {
            if numbers.is_fixed(3 * variable + 2) { numbers.values[3 * variable + 2] } else { 1.0 }
        });
        check_steps(fixed, &formulas)?;
        Ok((Self::Formula(Arc::new(formulas)), color))
    }

    pub fn uses_time(&self) -> bool {
        matches!(self, Self::Formula(formulas) if formulas.iter().any(Expression::uses_time))
    }

    /// Whether one such statement can add much to a scene.
    pub fn is_large(&self) -> bool {
        matches!(self, Self::Formula(_) | Self::Grid)
    }

    /// About what it will weigh, if it is large, so that it can be refused before it is built.
    pub fn foresee(&self, numbers: &[f64]) -> Result<Weight> {
        let (elements, bytes_each) = match self {
            Self::Grid => (2.0 * (grid_cells(numbers[0], numbers[1])? + 1.0), SEGMENT_BYTES),
            Self::Formula(formulas) => {
                let steps = || numbers.chunks(3).map(|range| range[2].round());
                check_steps(steps(), formulas)?;
                match steps().product::<f64>() {
                    segments if steps().len() == 1 => (segments, SEGMENT_BYTES),
                    faces => (2.0 * faces, TRIANGLE_BYTES),
                }
            }
            _ => return Ok(Weight::default()),
        };
        Ok(Weight { nodes: 1, elements: elements as u64, bytes: elements as u64 * bytes_each })
    }

    /// If it is large, [`Self::foresee`] must have passed these numbers.
    #[inline]
    pub fn draw(
        &self,
        numbers: &[f64],
        seconds: f64,
        up: &Vec3,
        color: Option<Color>,
        block: &mut GroupBuilder,
    ) -> Result<()> {
        let point = |place: usize| Vec3::from_column_slice(&numbers[3 * place..3 * place + 3]);
        let (count, last) = (numbers.len() / 3, numbers[numbers.len() - 1]);
        let ground = || Orientation { handedness: Handedness::Right, up: *up }.ground();
        let upright = || Mat3::from_columns(&[ground().0, -ground().1, *up]);
        let is_round = matches!(self, Self::Sphere | Self::Torus | Self::Cylinder | Self::Cone);
        if is_round && last < 0.0 || matches!(self, Self::Torus) && numbers[3] < 0.0 {
            return Err(Error::new("a radius cannot be negative"));
        }
        match self {
            Self::Point => block.point(point(0), color),
            Self::Path { closed } => (1..count + usize::from(*closed))
                .for_each(|next| block.segment([point(next - 1), point(next % count)], [color; 2])),
            Self::Face => block.face(&(0..count).map(point).collect::<Vec<_>>(), color),
            Self::Label(text) => block.label(point(0), text.clone(), color),
            Self::Box => draw_box(point(0), point(1), color, block)?,
            Self::Sphere => place(
                Group::sharing(solids::SPHERE.clone()),
                upright() * last,
                point(0),
                color,
                block,
            ),
            // Built at half size, so that the sum of the radii stays within the coordinate limit.
            Self::Torus => place(
                Group::of([solids::torus(numbers[3], last).into()]),
                upright() * 2.0,
                point(0),
                color,
                block,
            ),
            Self::Cylinder | Self::Cone => {
                let (along, across, beside) = frame_between(point(0), point(1))?;
                let solid =
                    if matches!(self, Self::Cone) { &solids::CONE } else { &solids::CYLINDER };
                place(
                    Group::sharing((*solid).clone()),
                    Mat3::from_columns(&[across * last, beside * last, along]),
                    point(0),
                    color,
                    block,
                );
            }
            Self::Arrow => draw_arrow(point(0), point(1), color, block),
            Self::Grid => draw_grid(numbers[0], last, ground(), color, block)?,
            Self::Axes => {
                for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                    let color = color.or(Some(AXIS_COLORS[axis].into()));
                    block.segment([Vec3::zeros(), Vec3::ith(axis, last)], [color; 2]);
                    block.label(Vec3::ith(axis, last), name.into(), color);
                }
            }
            Self::Formula(formulas) => draw_formula(formulas, numbers, seconds, color, block)?,
        }
        Ok(())
    }
}

fn place(solid: Group, linear: Mat3, shift: Vec3, color: Option<Color>, block: &mut GroupBuilder) {
    block.add(solid.colored(color).transformed(GroupTransform::Fixed(Affine { linear, shift })));
}

/// The vector between two points, and two unit vectors at right angles to it.
fn frame_between(from: Vec3, to: Vec3) -> Result<(Vec3, Vec3, Vec3)> {
    let direction =
        (to - from).try_normalize(0.0).ok_or_else(|| Error::new("the two points are the same"))?;
    let across = perpendicular(&direction);
    Ok((to - from, across, direction.cross(&across)))
}

fn draw_box(
    centre: Vec3,
    size: Vec3,
    color: Option<Color>,
    block: &mut GroupBuilder,
) -> Result<()> {
    if !is_drawable(&(centre.abs() + size.abs() / 2.0)) {
        return Err(Error::new("the box reaches beyond 1e30"));
    }
    let corner = |bits: usize| {
        centre + Vec3::from_fn(|axis, _| size[axis] * ((bits >> axis & 1) as f64 - 0.5))
    };
    for side in [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
    {
        block.face(&side.map(corner), color);
    }
    Ok(())
}

/// An arrow of no length, as a velocity often is, has no head.
fn draw_arrow(from: Vec3, to: Vec3, color: Option<Color>, block: &mut GroupBuilder) {
    block.segment([from, to], [color; 2]);
    if let Ok((along, across, beside)) = frame_between(from, to) {
        for barb in [across, -across, beside, -beside] {
            block.segment([to, to - along * 0.2 + barb * along.norm() * 0.07], [color; 2]);
        }
    }
}

/// How many whole cells fit along a grid's side.
fn grid_cells(size: f64, step: f64) -> Result<f64> {
    if size <= 0.0 || step <= 0.0 {
        return Err(Error::new("a grid's SIZE and STEP must be above zero"));
    }
    // A hair more, so that 0.3 holds three steps of 0.1.
    let cells = (size / step * (1.0 + 1e-9)).floor();
    if cells > MOST_GRID_LINES as f64 {
        return Err(exceeded(counted(MOST_GRID_LINES, "line") + " each way in a grid").too_large());
    }
    Ok(cells)
}

fn draw_grid(
    size: f64,
    step: f64,
    (side, front): (Vec3, Vec3),
    color: Option<Color>,
    block: &mut GroupBuilder,
) -> Result<()> {
    let cells = grid_cells(size, step)?;
    for offset in (0..=cells as u32).map(|line| (f64::from(line) - cells / 2.0) * step) {
        for (across, along) in [(side, front), (front, side)] {
            block
                .segment([-0.5, 0.5].map(|end| across * offset + along * (size * end)), [color; 2]);
        }
    }
    Ok(())
}

fn check_steps(steps: impl Iterator<Item = f64> + Clone, formulas: &[Expression; 3]) -> Result<()> {
    if steps.clone().any(|count| count.round() < 1.0) {
        return Err(Error::new("STEPS must be at least 1"));
    }
    let total: f64 = steps.product();
    if total > MOST_STEPS {
        return Err(exceeded(format_args!(
            "{} in one curve or surface: this has {total:e}",
            counted(MOST_STEPS as u64, "step")
        ))
        .too_large());
    }
    if total * formulas.iter().map(Expression::len).sum::<usize>() as f64 > MOST_TERMS {
        return Err(exceeded(
            counted(MOST_TERMS as u64, "term") + " to work out in one curve or surface",
        )
        .too_large());
    }
    Ok(())
}

/// `ranges` holds FROM, TO and STEPS for each variable.
fn draw_formula(
    formulas: &[Expression; 3],
    ranges: &[f64],
    seconds: f64,
    color: Option<Color>,
    block: &mut GroupBuilder,
) -> Result<()> {
    let steps = |variable: usize| ranges[3 * variable + 2].round() as u32;
    let value = |variable: usize, step: u32| {
        let share = f64::from(step) / f64::from(steps(variable));
        ranges[3 * variable] * (1.0 - share) + ranges[3 * variable + 1] * share
    };
    let mut stack = Vec::new();
    let mut at = |u, v| Vec3::from_fn(|axis, _| formulas[axis].value(&[seconds, u, v], &mut stack));
    if ranges.len() == 3 {
        let mut last = at(value(0, 0), 0.0);
        for step in 1..=steps(0) {
            let next = at(value(0, step), 0.0);
            if is_drawable(&last) && is_drawable(&next) {
                block.segment([last, next], [color; 2]);
            }
            last = next;
        }
        return Ok(());
    }
    let (mut vertices, mut faces, row) = (Vertices::default(), Faces::default(), steps(1) + 1);
    for (u, v) in (0..=steps(0)).flat_map(|u| (0..row).map(move |v| (u, v))) {
        vertices.push(at(value(0, u), value(1, v)), None);
        if u > 0 && v > 0 {
            let corners = [u * row + v - row - 1, u * row + v - 1, u * row + v, u * row + v - row];
            if corners.iter().all(|corner| vertices.is_drawable(*corner)) {
                faces.push(&corners, None);
            }
        }
    }
    let meshes = faces.into_meshes(&vertices).into_iter().map(Into::into);
    block.add(Group::of(meshes).colored(color));
    Ok(())
}
