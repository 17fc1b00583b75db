//! Arrows, evenly spaced on the screen. On faces, each is read from the face that shows at a point of
//! a grid. Among points, each is of the best point near one.

use super::RenderRequest;
use super::frame::{Canvas, PartIndex};
use super::occluders::Occluders;
use super::paint::Paint;
use super::plan::{Placed, Plan};
use super::spacing::{Flat, Pen, Spacing, arrow_gap, flat, on_frame};
use crate::scene::{Arrows, Origin, Sampler, VectorField};
use crate::space::{Clip, Point, ScreenPoint, Vec3};
use rustc_hash::FxHashMap;

/// These lengths are in gaps. An arrow is `LENGTHS` long, from the least vector to a full one.
const LENGTHS: [f64; 2] = [0.54, 0.76];
const BARB: f64 = 0.27;
/// An arrow that looks shorter has no room for a head, and is a dot.
const SHORTEST: f64 = 0.4;
/// A point counts as at its grid point within this distance, and no two arrows are nearer than `APART`.
const CENTRAL: f64 = 0.25;
const APART: f64 = 0.8;
/// A vector under this share of the full length is a dot.
const NEGLIGIBLE: f64 = 0.02;
/// No more points than about this many are looked at.
const MOST_POINTS: usize = 60_000;

struct Arrow {
    seen: ScreenPoint,
    /// The vector, in world space.
    vector: Vec3,
}

/// The rows are staggered, which leaves more room for each arrow.
#[derive(Clone, Copy)]
struct Grid {
    gap: f64,
}

impl Grid {
    fn point(self, [column, row]: [i32; 2]) -> Flat {
        Flat::new(f64::from(column) + f64::from(row & 1) / 2.0 + 0.5, f64::from(row) + 0.5)
            * self.gap
    }

    fn nearest(self, place: Flat) -> [i32; 2] {
        let row = (place.y / self.gap) as i32;
        [(place.x / self.gap - f64::from(row & 1) / 2.0).floor() as i32, row]
    }
}

/// Draws the request's arrows, and returns their lengths in world space.
pub fn draw(
    request: &RenderRequest,
    plan: &Plan,
    occluders: Occluders,
    canvas: &mut Canvas,
) -> Vec<f64> {
    let Some(arrows) = request.arrows.filter(|it| it.full_length > 0.0) else { return Vec::new() };
    let grid = Grid { gap: arrow_gap(request) };
    let placer = Placer { request, plan, occluders, arrows, grid };
    let mut placed = if arrows.inner.is_empty() { placer.on_faces() } else { Vec::new() };
    placed.extend(placer.among_points());
    let mut spacing = Spacing::new(APART * grid.gap);
    placed.retain(|it| it.vector.norm().is_finite() && spacing.take(flat(request, &it.seen)));
    placed.iter().filter_map(|arrow| placer.draw(arrow, canvas)).collect()
}

struct Placer<'a> {
    request: &'a RenderRequest<'a>,
    plan: &'a Plan<'a>,
    occluders: Occluders<'a>,
    arrows: &'a Arrows,
    grid: Grid,
}

impl Placer<'_> {
    fn has_arrows(&self, placed: &Placed) -> bool {
        match placed.part.origin {
            Origin::Section => true,
            Origin::Streamlines { .. } | Origin::Contour => false,
            _ => !self.arrows.is_on_the_cut,
        }
    }

    fn on_faces(&self) -> Vec<Arrow> {
        let viewport = self.request.projector.viewport;
        let corner = Flat::new(viewport.width as f64 / viewport.dot_aspect, viewport.height as f64);
        let [columns, rows] = self.grid.nearest(corner);
        let points = (0..=rows).flat_map(|row| (0..=columns).map(move |column| [column, row]));
        points.filter_map(|point| self.on_the_face_at(self.grid.point(point))).collect()
    }

    fn on_the_face_at(&self, place: Flat) -> Option<Arrow> {
        let projector = &self.request.projector;
        let viewport = projector.viewport;
        let [x, y] = [place.x * viewport.dot_aspect, place.y].map(|along| along.floor() + 0.5);
        let index = y as usize * viewport.width + x as usize;
        let is_on_the_frame = viewport.contains(&ScreenPoint { x, y, nearness: 0.0 });
        let facet = is_on_the_frame.then(|| self.occluders.depth.facet(index))??;
        let placed = &self.plan.meshes[self.plan.place_of(facet.part())];
        let mesh = Some(placed.mesh).filter(|_| self.has_arrows(&placed.placed))?;
        let samplers =
            self.arrows.vector.samplers(&mesh.vertex_fields, Some(&mesh.faces.fields))?;

        let seen = ScreenPoint { x, y, nearness: self.occluders.depth.nearness[index].into() };
        let triangle = facet.attributes.triangle as usize;
        let here = projector.to_clip.apply(projector.unproject(seen));
        let corners = mesh.corners(triangle).map(|corner| placed.offset_to_clip().apply(corner));
        let weights = mesh.faces.triangles()[triangle].into_iter().zip(weights(corners, here));
        let value = |sampler: &Sampler| -> f64 {
            let at = |vertex: usize| sampler.value(vertex, triangle, || mesh.positions.get(vertex));
            weights.clone().map(|(vertex, weight)| at(vertex as usize) * weight).sum()
        };
        let own = VectorField::assemble(&samplers, value);
        Some(Arrow { seen, vector: placed.placed.part.to_world.affine().linear * own })
    }

    /// Returns the best point near each of the grid's. Inside a solid that is the fastest, and
    /// otherwise the nearest to the eye.
    fn among_points(&self) -> Vec<Arrow> {
        let mut best: FxHashMap<[i32; 2], ((bool, f64), Arrow)> = FxHashMap::default();
        let is_inside = !self.arrows.inner.is_empty();
        let mut offer = |point: Point<Clip>, vector: &dyn Fn() -> Vec3| {
            let Some(seen) = on_frame(self.request, &self.plan.volume, point) else { return };
            if !self.arrows.shows_through
                && self.occluders.hide(&self.request.projector, seen.into())
            {
                return;
            }
            let place = flat(self.request, &seen);
            let nearest = self.grid.nearest(place);
            let distance = (self.grid.point(nearest) - place).norm();
            let rank = match distance < CENTRAL * self.grid.gap {
                true => (true, if is_inside { vector().norm() } else { seen.nearness }),
                false => (false, -distance),
            };
            if best.get(&nearest).is_none_or(|(known, _)| *known < rank) {
                best.insert(nearest, (rank, Arrow { seen, vector: vector() }));
            }
        };
        let world_to_clip = self.request.world_to_clip();
        for (position, vector) in &self.arrows.inner {
            offer(world_to_clip.apply(Point::new(*position)), &|| *vector);
        }
        // With no faces to read them from, a mesh's arrows are of its vertices.
        let meshes =
            self.plan.meshes.iter().map(|it| &it.placed).filter(|_| !self.request.has_faces());
        let parts = Vec::from_iter(
            self.plan.others.iter().chain(meshes).filter(|it| !is_inside && self.has_arrows(it)),
        );
        let elements: u64 = parts.iter().map(|placed| placed.part.geometry.weight().elements).sum();
        for placed in parts {
            let linear = placed.part.to_world.affine().linear;
            for points in placed.part.geometry.point_sets() {
                let Some(samplers) = self.arrows.vector.samplers(points.fields(), None) else {
                    continue;
                };
                for row in (0..points.len()).step_by(elements as usize / MOST_POINTS + 1) {
                    let value = |sampler: &Sampler| sampler.value(row, 0, || points.position(row));
                    let vector = || linear * VectorField::assemble(&samplers, value);
                    offer(placed.to_clip.apply(points.position(row)), &vector);
                }
            }
        }
        let mut best = Vec::from_iter(best);
        best.sort_by_key(|(point, ((is_central, _), _))| (!is_central, *point));
        best.into_iter().map(|(_, (_, arrow))| arrow).collect()
    }

    /// Returns the arrow's length in world space, unless it is only a dot.
    fn draw(&self, Arrow { seen, vector }: &Arrow, canvas: &mut Canvas) -> Option<f64> {
        let Self { request, grid: Grid { gap }, .. } = *self;
        let projector = &request.projector;
        let share = (vector.norm() / self.arrows.full_length).min(1.0);
        let here = projector.unproject(*seen);
        let a_dot = projector.dots_per_unit(here.z).recip();
        let ahead = Point::new(*here + request.pose.matrix * vector.normalize() * a_dot);
        let middle = flat(request, seen);
        let dots = (LENGTHS[0] + (LENGTHS[1] - LENGTHS[0]) * share) * gap;
        let foreshortened =
            flat(request, &projector.divide(projector.to_clip.apply(ahead))) - middle;
        // Full foreshortening would leave too few dots for a head.
        let shaft = (foreshortened / foreshortened.norm().sqrt()).cap_magnitude(1.0) * dots;

        let nearness =
            seen.nearness + gap * f64::from(projector.nearness_per_dot(seen.nearness as f32));
        let mut pen =
            Pen { request, canvas, part: PartIndex::OVERLAY, paint: Paint::Unstated, nearness };
        let has_a_head = share >= NEGLIGIBLE && shaft.norm() >= SHORTEST * gap;
        if !has_a_head {
            pen.line([middle, middle + Flat::x() * f64::from(request.line_width) / 4.0]);
            return None;
        }
        let tip = pen.snapped(middle + shaft / 2.0);
        pen.line([tip - shaft, tip]);
        pen.barbs(tip, -shaft.normalize() * BARB * gap);
        Some(dots * a_dot)
    }
}

/// Returns the weight of each corner of a triangle at a point on it.
fn weights([a, b, c]: [Point<Clip>; 3], point: Point<Clip>) -> [f64; 3] {
    let areas =
        [(b, c), (c, a), (a, b)].map(|(from, to)| (from - point).cross(&(to - point)).norm());
    areas.map(|area| area / areas.iter().sum::<f64>())
}
