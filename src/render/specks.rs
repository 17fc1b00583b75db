//! Meshes that are too small on the frame to be worth their triangles. The smallest are drawn as
//! the dots that they cover. In a moving frame, larger ones are lit balls and rods.

use super::cull::MemberSizer;
use super::depth::{DepthBuffer, centres_before};
use super::facet::RasterPoint;
use super::frame::{Canvas, Dot, Mark, PartIndex};
use super::layers::Layers;
use super::mesh_style::SLENDER;
use super::min_max::most;
use super::paint::Paint;
use super::painter::Painter;
use super::plan::Plan;
use super::shade::{Normal, brightness, light, soft_brightness};
use super::{Finish, RenderRequest};
use crate::camera::{Projector, Viewport};
use crate::scene::{Geometry, Member, Style};
use crate::space::{Clip, Point, widen};
use nalgebra::Vector2;
use std::ops::Range;

/// The least radius of a lit speck, in dots. A thinner rod could pass between the centres of dots.
const LEAST_RADIUS: f32 = 0.5;
/// The width of a ball's outline in a stipple, in dots.
const RIM: f32 = 0.7;

/// Returns a canvas of its own, with the nearest speck in each dot, in its stated colour.
pub fn draw<'a>(
    request: &RenderRequest,
    plan: &Plan,
    layers: &'a mut Layers<Canvas>,
) -> &'a Canvas {
    layers.begin(request);
    let sizer = MemberSizer::new(request);
    let bunches = &plan.specks.bunches;
    let members = bunches.iter().map(|(bunch, _)| bunch.members.len()).sum();
    layers.draw(request, bunches, members, |canvas, (bunch, planes)| {
        // A member whose centre is past a side of the frame may still reach in.
        let planes = planes.among(plan.volume.all_but_the_border());
        for member in &bunch.members {
            let centre = Point::new(sizer.world_to_clip.apply(&member.centre));
            let length = sizer.length(member, centre.z);
            if length >= plan.specks.limit || !plan.volume.outcode(centre, planes).is_empty() {
                continue;
            }
            let speck = Speck::new(&sizer.projector, member, centre);
            if length < SLENDER as f32 {
                speck.draw_solid(&sizer.projector, length, canvas);
            } else {
                speck.draw_lit(request, spine_on_frame(&sizer, member, centre), canvas);
            }
        }
    });
    layers.finish()
}

/// Lays over `dots` the specks that no face hides, and for whose marks `is_wanted` holds.
pub fn add(
    request: &RenderRequest,
    specks: &Canvas,
    depth: &DepthBuffer,
    dots: &mut [Dot],
    is_wanted: impl Fn(Mark) -> bool,
) {
    // An outlined ball has nothing inside, but still hides what is behind it.
    let are_hollow = request.finish == Finish::Stipple && request.style == Style::Outline;
    for ((dot, speck), face) in dots.iter_mut().zip(&specks.dots).zip(&depth.nearness) {
        let shows = speck.nearness > dot.nearness && speck.nearness >= *face;
        if !shows || !is_wanted(speck.mark) {
            continue;
        }
        *dot = match request.scale {
            _ if are_hollow && speck.mark == Mark::Face => Dot::EMPTY,
            Some(_) => Dot { paint: value_of(request, speck.part), ..*speck },
            None => *speck,
        };
    }
}

/// Returns the paint at the first corner of a part's mesh.
fn value_of(request: &RenderRequest, part: PartIndex) -> Paint {
    let part = &request.scene.list[part.get()];
    let Geometry::Mesh(mesh) = &part.geometry else { return Paint::Unstated };
    Painter::of_mesh(request, part, mesh).at_vertex(mesh, mesh.faces.triangles()[0][0], 0)
}

/// Returns the step on the frame from a member's centre to the centre of one end, in dots' heights.
fn spine_on_frame(sizer: &MemberSizer, member: &Member, centre: Point<Clip>) -> Vector2<f32> {
    if member.spine == [0.0; 3] {
        return Vector2::zeros();
    }
    let projector = &sizer.projector;
    let mut end = *centre + sizer.world_to_clip.linear * widen(member.spine);
    end.z = end.z.max(projector.near);
    let [from, to] = [centre, Point::new(end)].map(|point| projector.divide(point));
    Vector2::new((to.x - from.x) / projector.viewport.dot_aspect, to.y - from.y).cast()
}

struct Speck {
    /// The position of the speck's centre on the frame.
    x: f32,
    y: f32,
    /// The radius, in dots' heights.
    radius: f32,
    /// The distance from the centre to the farthest corner, in dots' heights.
    reach: f32,
    solid: Dot,
}

impl Speck {
    #[inline(always)]
    fn new(projector: &Projector, member: &Member, centre: Point<Clip>) -> Self {
        let RasterPoint { x, y, nearness } = projector.divide(centre).into();
        let paint = member.color.map_or(Paint::Unstated, Paint::Color);
        let scale = projector.dots_per_unit(centre.z) as f32;
        Self {
            x,
            y,
            reach: member.reach * scale,
            radius: member.width / 2.0 * scale,
            solid: Dot::unlit(nearness, paint, PartIndex(member.part), Mark::Point),
        }
    }

    /// Lights the dot that the speck is in, and any dot beside that whose centre it covers. The
    /// speck must be under two dots long.
    #[inline(always)]
    fn draw_solid(&self, projector: &Projector, length: f32, canvas: &mut Canvas) {
        let Viewport { width, height, .. } = projector.viewport;
        let touches = |position: f32, limit: usize| {
            (-length / 2.0..limit as f32 + length / 2.0).contains(&position)
        };
        if !(touches(self.x, width) & touches(self.y, height)) {
            return;
        }
        let column = (self.x as u32 as usize).min(width - 1);
        let row = (self.y as u32 as usize).min(height - 1);
        // On one axis, this gives the next dot and the squared distances to its centre and to the
        // own dot's.
        let beside = |position: f32, own: usize, limit: usize| {
            let off_centre = position - own as f32 - 0.5;
            let next =
                if off_centre < 0.0 { own.saturating_sub(1) } else { (own + 1).min(limit - 1) };
            (next, (1.0 - off_centre.abs()).powi(2), off_centre.powi(2))
        };
        let (next_column, across_to_next, across_to_own) = beside(self.x, column, width);
        let (next_row, down_to_next, down_to_own) = beside(self.y, row, height);
        let candidates = [
            (row * width + column, 0.0),
            (row * width + next_column, across_to_next + down_to_own),
            (next_row * width + column, across_to_own + down_to_next),
            (next_row * width + next_column, across_to_next + down_to_next),
        ];
        // The radius is large enough that each corner of the mesh is in a dot that is lit, or
        // beside one.
        let radius = most(self.radius, self.reach - 0.5);
        // The dots take the depth of the speck's front, which shows even if its centre is sunk in a
        // face.
        let bulge = self.reach * projector.nearness_per_dot(self.solid.nearness);
        let dot = Dot { nearness: self.solid.nearness + bulge, ..self.solid };
        for (index, squared_distance) in candidates {
            let is_covered = squared_distance <= radius * radius;
            // This uses `&` and not `&&`, because one branch is predicted better than two.
            if is_covered & (dot.nearness >= canvas.dots[index].nearness) {
                canvas.plot(index, dot);
            }
        }
    }

    /// Draws the speck as a lit rod with round ends. With no spine, that is a ball.
    fn draw_lit(&self, request: &RenderRequest, spine: Vector2<f32>, canvas: &mut Canvas) {
        let Viewport { width, height, dot_aspect } = request.projector.viewport;
        let aspect = dot_aspect as f32;
        let radius = self.radius.max(LEAST_RADIUS);
        let per_dot = request.projector.nearness_per_dot(self.solid.nearness);
        let nearest = self.solid.nearness + radius * per_dot;
        let reach = spine.abs().add_scalar(radius);
        let towards_end = spine / spine.norm_squared().max(f32::MIN_POSITIVE);
        let columns = centres_within(self.x, reach.x * aspect, width);
        for row in centres_within(self.y, reach.y, height) {
            for column in columns.clone() {
                let index = row * width + column;
                if canvas.dots[index].nearness > nearest {
                    continue;
                }
                let from_centre = Vector2::new(
                    (column as f32 + 0.5 - self.x) / aspect,
                    row as f32 + 0.5 - self.y,
                );
                let outward = from_centre - spine * from_centre.dot(&towards_end).clamp(-1.0, 1.0);
                let squared_bulge = radius * radius - outward.norm_squared();
                if squared_bulge >= 0.0 {
                    let bulge = squared_bulge.sqrt();
                    let dot = Dot { nearness: self.solid.nearness + bulge * per_dot, ..self.solid };
                    let normal = Normal::new(outward.x, -outward.y, -bulge);
                    canvas.plot(index, lit(request, dot, normal, radius));
                }
            }
        }
    }
}

/// Returns one dot of a ball or a rod, in its light. `normal` is as long as the radius.
#[inline(always)]
fn lit(request: &RenderRequest, solid: Dot, normal: Normal, radius: f32) -> Dot {
    let is_stippled = request.finish == Finish::Stipple;
    let is_all_edges = matches!(request.style, Style::Wire | Style::Hidden | Style::Points);
    if is_all_edges || is_stippled && normal.xy().norm() > radius - RIM {
        return solid;
    }
    let lamp = if is_stippled { brightness } else { soft_brightness };
    Dot { mark: Mark::Face, light: light(lamp(&(normal / radius))), ..solid }
}

/// Returns the dots on an axis, among the first `limit`, whose centres are within `reach` of a
/// position.
#[inline(always)]
fn centres_within(position: f32, reach: f32, limit: usize) -> Range<usize> {
    centres_before(position - reach, limit)..centres_before(position + reach, limit)
}
