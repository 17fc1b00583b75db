//! The drawing of the figures that are stated by numbers alone.

use super::arguments::vector_at;
use super::context::Context;
use super::solids;
use super::statements::Primitive;
use super::weight::{SEGMENT_BYTES, weight_of};
use crate::camera::{Handedness, Orientation, Pose};
use crate::error::{Error, Result};
use crate::limits::{Weight, exceeded};
use crate::scene::{AXIS_COLORS, Camera, Color, Group, GroupBuilder, GroupTransform, Item};
use crate::space::{AXIS_NAMES, Affine, Bounds, Mat3, Vec3, is_drawable, perpendicular, rotation};
use crate::text::counted;

/// The most lines each way in a grid. It is far more than any screen can tell apart, and under 100
/// MB.
const MOST_GRID_LINES: u64 = 1_000_000;
/// The share by which a grid's size is taken to be larger, so that 0.3 holds three steps of 0.1.
const GRID_TOLERANCE: f64 = 1e-9;
/// The length of an arrow's head, as a share of the arrow's. It is large enough to show in a few
/// cells.
const HEAD_LENGTH: f64 = 0.2;
/// The radius of an arrow's head, as a share of the arrow's length.
const HEAD_RADIUS: f64 = 0.07;
/// The corners of each side of a box. Bits 0, 1 and 2 of a corner are set where x, y and z are high.
const BOX_SIDES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// Returns how many numbers a primitive takes, in a statement that has `words` left.
#[inline]
pub fn number_count(primitive: Primitive, words: usize) -> usize {
    let at_least_points = |points: usize| words.next_multiple_of(3).max(3 * points);
    match primitive {
        Primitive::Line => at_least_points(2),
        Primitive::Loop | Primitive::Face => at_least_points(3),
        Primitive::Axes => 1,
        Primitive::Grid => 2,
        Primitive::Point => 3,
        Primitive::Sphere => 4,
        Primitive::Torus => 5,
        Primitive::Box | Primitive::Arrow => 6,
        Primitive::Frustum | Primitive::WireBox => words.clamp(6, 7),
        Primitive::Cylinder | Primitive::Cone => 7,
    }
}

/// Draws a primitive. There must be as many `numbers` as [`number_count`] says.
#[inline]
pub fn draw(
    primitive: Primitive,
    numbers: &[f64],
    context: &Context,
    builder: &mut GroupBuilder,
) -> Result<()> {
    let color = context.color;
    match primitive {
        Primitive::Point => builder.point(vector_at(numbers, 0), color),
        Primitive::Line => draw_line(numbers, color, builder),
        Primitive::Loop => draw_loop(numbers, color, builder),
        Primitive::Face => draw_face(numbers, color, builder),
        Primitive::Box => draw_box(numbers, color, builder)?,
        Primitive::Sphere => builder.add(sphere(numbers, context)?),
        Primitive::Torus => builder.add(torus(numbers, context)?),
        Primitive::Cylinder => builder.add(solid_between(&solids::CYLINDER, numbers, color)?),
        Primitive::Cone => builder.add(solid_between(&solids::CONE, numbers, color)?),
        Primitive::Arrow => draw_arrow(numbers, color, builder),
        Primitive::Frustum => draw_wires(&frustum(numbers, context)?, color, builder)?,
        Primitive::WireBox => draw_wires(&wire_box(numbers, context), color, builder)?,
        Primitive::Grid => draw_grid(numbers, context, builder)?,
        Primitive::Axes => draw_axes(numbers[0], color, builder),
    }
    Ok(())
}

#[inline]
fn draw_line(numbers: &[f64], color: Option<Color>, builder: &mut GroupBuilder) {
    let (points, _) = numbers.as_chunks::<3>();
    for [from, to] in points.array_windows() {
        builder.segment([Vec3::from(*from), Vec3::from(*to)], [color; 2]);
    }
}

fn draw_loop(numbers: &[f64], color: Option<Color>, builder: &mut GroupBuilder) {
    draw_line(numbers, color, builder);
    let first = vector_at(numbers, 0);
    let last = vector_at(numbers, numbers.len() - 3);
    builder.segment([last, first], [color; 2]);
}

fn draw_face(numbers: &[f64], color: Option<Color>, builder: &mut GroupBuilder) {
    let corners: Vec<Vec3> = numbers.chunks_exact(3).map(Vec3::from_column_slice).collect();
    builder.face(&corners, color);
}

fn draw_box(numbers: &[f64], color: Option<Color>, builder: &mut GroupBuilder) -> Result<()> {
    let centre = vector_at(numbers, 0);
    let size = vector_at(numbers, 3);
    if !is_drawable(&(centre.abs() + size.abs() / 2.0)) {
        return Err(Error::new("the box reaches beyond 1e30"));
    }
    let corner = |bits: usize| {
        let halves = Vec3::from_fn(|axis, _| if bits & (1 << axis) == 0 { -0.5 } else { 0.5 });
        centre + size.component_mul(&halves)
    };
    for side in BOX_SIDES {
        builder.face(&side.map(corner), color);
    }
    Ok(())
}

fn sphere(numbers: &[f64], context: &Context) -> Result<Group> {
    let centre = vector_at(numbers, 0);
    let radius = check_radius(numbers[3])?;
    let placement = Affine { linear: upright(context.up) * radius, shift: centre };
    Ok(place(Group::sharing(solids::SPHERE.clone()), placement, context.color))
}

fn torus(numbers: &[f64], context: &Context) -> Result<Group> {
    let centre = vector_at(numbers, 0);
    let ring_radius = check_radius(numbers[3])?;
    let tube_radius = check_radius(numbers[4])?;
    // The mesh is built at half size, so that the sum of the radii stays within the coordinate
    // limit.
    let mesh = solids::torus(ring_radius / 2.0, tube_radius / 2.0);
    let placement = Affine { linear: upright(context.up) * 2.0, shift: centre };
    Ok(place(Group::of([mesh.into()]), placement, context.color))
}

/// Returns a copy of a cylinder or a cone, from one point to another.
fn solid_between(solid: &Item, numbers: &[f64], color: Option<Color>) -> Result<Group> {
    let from = vector_at(numbers, 0);
    let along = vector_at(numbers, 3) - from;
    let radius = check_radius(numbers[6])?;
    let Some([across, beside]) = perpendiculars(along) else {
        return Err(Error::new("the two points are the same"));
    };
    let linear = Mat3::from_columns(&[across * radius, beside * radius, along]);
    Ok(place(Group::sharing(solid.clone()), Affine { linear, shift: from }, color))
}

fn check_radius(radius: f64) -> Result<f64> {
    if radius < 0.0 {
        return Err(Error::new("a radius cannot be negative"));
    }
    Ok(radius)
}

fn place(solid: Group, placement: Affine, color: Option<Color>) -> Group {
    solid.colored(color).transformed(GroupTransform::Fixed(placement))
}

/// Returns the directions on the ground that are to the side and to the front.
fn ground(up: Vec3) -> (Vec3, Vec3) {
    Orientation { handedness: Handedness::Right, up }.ground()
}

/// Returns the rotation that takes z to `up`.
fn upright(up: Vec3) -> Mat3 {
    let (side, front) = ground(up);
    Mat3::from_columns(&[side, -front, up])
}

/// Returns two unit vectors at right angles to `along` and to each other, or `None` if it has no
/// length.
fn perpendiculars(along: Vec3) -> Option<[Vec3; 2]> {
    let direction = along.try_normalize(0.0)?;
    let across = perpendicular(&direction);
    Some([across, direction.cross(&across)])
}

fn draw_arrow(numbers: &[f64], color: Option<Color>, builder: &mut GroupBuilder) {
    let tail = vector_at(numbers, 0);
    let tip = vector_at(numbers, 3);
    builder.segment([tail, tip], [color; 2]);
    let along = tip - tail;
    // An arrow of no length, as a velocity often is, has no head.
    let Some([across, beside]) = perpendiculars(along) else { return };
    for outward in [across, -across, beside, -beside] {
        let barb = tip - along * HEAD_LENGTH + outward * along.norm() * HEAD_RADIUS;
        builder.segment([tip, barb], [color; 2]);
    }
}

/// Returns the edges of a level camera, from its tip to the middle of its picture.
fn frustum(numbers: &[f64], context: &Context) -> Result<[[Vec3; 2]; 10]> {
    let position = vector_at(numbers, 0);
    let along = vector_at(numbers, 3) - position;
    let forward =
        along.try_normalize(0.0).ok_or_else(|| Error::new("the two points are the same"))?;
    let [width, height] = Camera::USUAL_HALF_SIZE;
    let widening = match numbers.get(6) {
        None => 1.0,
        Some(degrees) if *degrees > 0.0 && *degrees < 180.0 => {
            (degrees / 2.0).to_radians().tan() / height
        }
        Some(_) => return Err(Error::new("FOV must be between 0 and 180 degrees")),
    };
    let level =
        Pose::facing(&forward, &Orientation { handedness: Handedness::Right, up: context.up });
    let axes = Mat3::from_columns(&[level.row(0).transpose(), -level.row(1).transpose(), forward]);
    let half_size = [width * widening, height * widening];
    Ok(Camera { position, axes, half_size, number: 0, name: None }.frustum(along.norm()))
}

/// Returns the edges of a box, which may be turned about the up axis.
fn wire_box(numbers: &[f64], context: &Context) -> Vec<[Vec3; 2]> {
    let half = vector_at(numbers, 3).abs() / 2.0;
    let turn = rotation(&context.up, numbers.get(6).copied().unwrap_or(0.0));
    let edges = Bounds { min: -half, max: half }.edges().into_iter();
    edges.map(|ends| ends.map(|end| vector_at(numbers, 0) + turn * end)).collect()
}

fn draw_wires(edges: &[[Vec3; 2]], color: Option<Color>, builder: &mut GroupBuilder) -> Result<()> {
    if !edges.as_flattened().iter().all(is_drawable) {
        return Err(Error::new("it reaches beyond 1e30"));
    }
    for ends in edges {
        builder.segment(*ends, [color; 2]);
    }
    Ok(())
}

fn draw_axes(length: f64, color: Option<Color>, builder: &mut GroupBuilder) {
    for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
        let color = color.or(Some(AXIS_COLORS[axis].into()));
        let tip = Vec3::ith(axis, length);
        builder.segment([Vec3::zeros(), tip], [color; 2]);
        builder.label(tip, name.into(), color);
    }
}

struct Grid {
    size: f64,
    step: f64,
    /// The number of whole cells that fit along a side.
    cells: u32,
}

impl Grid {
    fn new(numbers: &[f64]) -> Result<Self> {
        let size = numbers[0];
        let step = numbers[1];
        if size <= 0.0 || step <= 0.0 {
            return Err(Error::new("a grid's SIZE and STEP must be above zero"));
        }
        let cells = (size / step * (1.0 + GRID_TOLERANCE)).floor();
        if cells > MOST_GRID_LINES as f64 {
            let most = counted(MOST_GRID_LINES, "line");
            return Err(exceeded(format_args!("{most} each way in a grid")).too_large());
        }
        Ok(Self { size, step, cells: cells as u32 })
    }
}

pub fn grid_weight(numbers: &[f64]) -> Result<Weight> {
    let lines_each_way = u64::from(Grid::new(numbers)?.cells) + 1;
    Ok(weight_of(2 * lines_each_way, SEGMENT_BYTES))
}

fn draw_grid(numbers: &[f64], context: &Context, builder: &mut GroupBuilder) -> Result<()> {
    let grid = Grid::new(numbers)?;
    let (side, front) = ground(context.up);
    for line in 0..=grid.cells {
        let offset = (f64::from(line) - f64::from(grid.cells) / 2.0) * grid.step;
        for (across, along) in [(side, front), (front, side)] {
            let middle = across * offset;
            let half = along * (grid.size / 2.0);
            builder.segment([middle - half, middle + half], [context.color; 2]);
        }
    }
    Ok(())
}
