//! The meshes of a scene that has very many, in bunches of near neighbours. A frame can cull a
//! bunch whole, and can place a mesh that is small in it without visiting the mesh.

use super::{Geometry, Part, Rgb};
use crate::space::{Bounds, Point, Vec3, narrow};
use rayon::prelude::*;

/// With fewer meshes, visiting each takes a frame only a few milliseconds.
pub const MANY_MESHES: usize = 2000;
/// The most meshes in a bunch. It is small enough to cull finely, and large enough that a bunch's
/// own cost is small beside that of its members.
const BUNCH_SIZE: usize = 256;
/// This many members are enough to find which side of a set is the longest.
const SIDE_SAMPLE: usize = 32;

#[derive(Clone, Debug)]
pub struct Hierarchy {
    pub bunches: Vec<Bunch>,
    /// The indices of the parts that are not meshes.
    pub others: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Bunch {
    pub members: Vec<Member>,
    /// The box around the members' bounding balls.
    pub bounds: Bounds,
    /// The greatest length of any member.
    pub longest: f32,
}

/// A mesh's box in world space, as a rod with round ends.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub centre: Vec3,
    /// The vector from the rod's centre to the centre of one end. It is zero for a cube.
    pub spine: [f32; 3],
    /// The longest side of the box, and the next.
    pub length: f32,
    pub width: f32,
    /// The radius of a ball that holds the box.
    pub reach: f32,
    /// The mesh's index in the list of parts.
    pub part: u32,
    pub triangles: u32,
    /// The stated colour of the mesh's first corner.
    pub color: Option<Rgb>,
    /// Whether the mesh has coarser copies, or will have.
    pub can_coarsen: bool,
}

impl Hierarchy {
    /// Builds the hierarchy, or returns `None` unless there are very many meshes.
    pub fn of(parts: &[Part]) -> Option<Self> {
        let is_mesh = |part: &Part| matches!(part.geometry, Geometry::Mesh(_));
        if parts.iter().filter(|part| is_mesh(part)).count() < MANY_MESHES {
            return None;
        }
        let mut members: Vec<Member> =
            parts.par_iter().enumerate().filter_map(Member::of).collect();
        let others = (0..).zip(parts).filter(|(_, part)| !is_mesh(part));
        Some(Self {
            bunches: split(&mut members),
            others: others.map(|(place, _)| place).collect(),
        })
    }
}

impl Member {
    fn of((place, part): (usize, &Part)) -> Option<Self> {
        let Geometry::Mesh(mesh) = &part.geometry else { return None };
        let bounds = mesh.positions.outer_bounds();
        let linear = &part.to_world.affine().linear;
        let mut sides = [0, 1, 2].map(|axis| linear.column(axis) * bounds.size()[axis]);
        sides.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
        let [first, second, third] = sides;
        let diagonals = [
            first + second + third,
            first + second - third,
            first - second + third,
            first - second - third,
        ];
        let length = first.norm();
        let width = second.norm();
        let first_corner = mesh.faces.triangles().first()?[0] as usize;
        let color =
            mesh.vertex_fields.colors().get(first_corner).or(mesh.faces.fields.colors().get(0));
        Some(Self {
            color: color.or(part.color).map(|color| color.within(part.color_range)),
            centre: *part.to_world.apply(Point::new(bounds.centre())),
            spine: narrow(first.try_normalize(0.0).unwrap_or_default() * (length - width) / 2.0),
            length: length as f32,
            width: width as f32,
            reach: (diagonals.iter().map(Vec3::norm).fold(0.0, f64::max) / 2.0) as f32,
            part: place as u32,
            triangles: mesh.faces.len() as u32,
            can_coarsen: mesh.awaits_preparation() || !mesh.levels().is_empty(),
        })
    }
}

/// Splits the members into bunches, by halving them along the longest side until they are few.
fn split(members: &mut [Member]) -> Vec<Bunch> {
    if members.len() <= BUNCH_SIZE {
        return vec![Bunch::of(members)];
    }
    let sample = members.iter().step_by(members.len() / SIDE_SAMPLE);
    let axis = sample.map(|member| member.centre).collect::<Bounds>().size().imax();
    let middle = members.len() / 2;
    members.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (low, high) = members.split_at_mut(middle);
    let (mut bunches, rest) = rayon::join(|| split(low), || split(high));
    bunches.extend(rest);
    bunches
}

impl Bunch {
    fn of(members: &[Member]) -> Self {
        let corners = |member: &Member| {
            [-member.reach, member.reach].map(|reach| member.centre.add_scalar(reach.into()))
        };
        Self {
            members: members.to_vec(),
            bounds: members.iter().flat_map(corners).collect(),
            longest: members.iter().map(|member| member.length).fold(0.0, f32::max),
        }
    }
}
