//! Picking: from a place on the frame back to the world.

use super::frame::{Dot, Mark, PartIndex};
use super::plan::LARGEST_RADIUS;
use super::{Finish, Paint, RenderRequest, Renderer, ValueScale};
use crate::scene::{Geometry, Origin, Part, Quantity, Sampler};
use crate::space::{Local, Point, ScreenPoint, Vec3, World};
use crate::survey::ValueRange;

/// In snapping to a vertex, a dot of depth counts for this much of a dot across the frame.
const DEPTH_WEIGHT: f64 = 0.5;

/// A rectangle of dots.
#[derive(Clone, Copy)]
pub struct PickArea {
    pub corner: [usize; 2],
    pub size: [usize; 2],
}

pub struct Pick {
    pub position: Point<World>,
    pub part: PartIndex,
    /// The value of the request's quantity there, or NaN if there is none.
    pub value: f64,
}

/// The thing that shows at one dot.
#[derive(Clone, Copy)]
struct Hit {
    point: ScreenPoint,
    part: PartIndex,
    mark: Mark,
    paint: Paint,
}

/// A vertex or a point, and its own value if it has one.
struct Vertex<Space> {
    position: Point<Space>,
    value: Option<f64>,
}

/// Returns what is in a cell, or failing that beside it, since thin things are hard to hit. A
/// vertex near there is preferred: its position is true, and not rounded to a dot.
pub fn pick(request: &RenderRequest, cell: PickArea) -> Option<Pick> {
    let mut renderer = Renderer::default();
    let closes_clouds = request.dense_cloud.is_some();
    let finish =
        if closes_clouds { Finish::Image { fills_every_face: false } } else { request.finish };
    // On a scale from 0 to 1, a paint is the value itself.
    let unit = ValueRange { ends: [0.0, 1.0], is_exceeded: [false; 2] };
    let scale = request.scale.map(|scale| match scale.classes() {
        [] => ValueScale::linear(scale.quantity.clone(), unit),
        _ => scale.clone(),
    });
    renderer.render(&RenderRequest { finish, scale: scale.as_ref(), ..*request });
    let hit =
        best_hit(&renderer, request, cell, 0).or_else(|| best_hit(&renderer, request, cell, 1))?;
    let on_ray = request.pose.camera_to_world(request.projector.unproject(hit.point));
    // A disc is only a stand-in, so its own point is meant however far off that is.
    let disc = if hit.mark == Mark::Cloud { LARGEST_RADIUS } else { 0.0 };
    let reach = cell.size[1] as f64 + disc * request.projector.viewport.height as f64;
    let vertex = nearest_vertex(&renderer, request, hit, reach);
    let painted = match (hit.paint, &scale) {
        (Paint::Value(value), _) => value.into(),
        (Paint::Class(place), Some(scale)) => scale.classes()[usize::from(place)].value,
        _ => f64::NAN,
    };
    let Vertex { position, value } = vertex.unwrap_or(Vertex { position: on_ray, value: None });
    Some(Pick { position, part: hit.part, value: value.unwrap_or(painted) })
}

/// Returns the hit that is closest to the cell's middle, among the dots within `slack` cells. Lines
/// and points come first.
fn best_hit(
    renderer: &Renderer,
    request: &RenderRequest,
    cell: PickArea,
    slack: usize,
) -> Option<Hit> {
    let viewport = request.projector.viewport;
    let span = |axis: usize, limit: usize| {
        let start = cell.corner[axis].saturating_sub(slack * cell.size[axis]);
        start..limit.min(cell.corner[axis] + (1 + slack) * cell.size[axis])
    };
    let indices = span(1, viewport.height)
        .flat_map(|y| span(0, viewport.width).map(move |x| y * viewport.width + x));
    let middle = [0, 1].map(|axis| cell.corner[axis] as f64 + cell.size[axis] as f64 / 2.0);
    let distance = |hit: &Hit| (hit.point.x - middle[0]).hypot(hit.point.y - middle[1]);
    let hits = indices.filter_map(|index| hit_at(renderer, request, index));
    hits.min_by(|a, b| {
        b.mark.is_solid().cmp(&a.mark.is_solid()).then(distance(a).total_cmp(&distance(b)))
    })
}

fn hit_at(renderer: &Renderer, request: &RenderRequest, index: usize) -> Option<Hit> {
    let marked = renderer.marks.merged.dots[index];
    let on_surface = renderer.surface.samples().get(index).filter(|_| !marked.is_in_scene());
    let dot = on_surface.copied().unwrap_or(marked);
    let depth = &renderer.depth.merged;
    let Dot { nearness, part, paint, .. } = if dot.is_in_scene() {
        dot
    } else {
        depth.facet(index)?.dot(&request.projector, index, depth.nearness[index], Mark::Face)
    };
    let [x, y] = request.projector.viewport.centre(index).map(f64::from);
    Some(Hit {
        point: ScreenPoint { x, y, nearness: nearness.into() },
        part,
        mark: dot.mark,
        paint,
    })
}

/// Returns the visible vertex of the part that was hit that is closest to the hit, within `reach`
/// dots.
fn nearest_vertex(
    renderer: &Renderer,
    request: &RenderRequest,
    hit: Hit,
    reach: f64,
) -> Option<Vertex<World>> {
    let projector = &request.projector;
    let part = hit.part.among(request.scene, request.guides)?;
    let to_clip = request.world_to_clip().after(&part.to_world);
    let per_dot = f64::from(projector.nearness_per_dot(hit.point.nearness as f32));
    let mut closest = None;
    let mut least_distance = reach;
    let quantity = request.scale.map(|scale| &scale.quantity);
    for_each_vertex(part, quantity, |Vertex { position: vertex, value }| {
        let in_clip = to_clip.apply(vertex);
        let seen = projector.divide(in_clip);
        let depth_apart = (seen.nearness - hit.point.nearness) / per_dot * DEPTH_WEIGHT;
        let distance = Vec3::new(seen.x - hit.point.x, seen.y - hit.point.y, depth_apart).norm();
        let is_in_view = || {
            (projector.near..=projector.far).contains(&in_clip.z)
                && projector.viewport.contains(&seen)
                && (part.origin == Origin::Section
                    || !request.cuts().any(|cut| cut.removes(part.to_world.apply(vertex))))
        };
        if distance < least_distance
            && is_in_view()
            && !renderer.depth.merged.hides(projector, seen.into())
        {
            least_distance = distance;
            closest = Some(Vertex { position: part.to_world.apply(vertex), value });
        }
    });
    closest
}

fn for_each_vertex(part: &Part, quantity: Option<&Quantity>, mut visit: impl FnMut(Vertex<Local>)) {
    if let Geometry::Label(label) = &part.geometry {
        visit(Vertex { position: Point::new(label.position), value: None });
    }
    for points in part.geometry.point_sets() {
        let sampler =
            quantity.map(|quantity| quantity.sampler(&part.to_world, points.fields(), None));
        let sampler = sampler.filter(|sampler| !matches!(sampler, Sampler::Absent));
        for row in 0..points.len() {
            let position = points.position(row);
            visit(Vertex { position, value: sampler.map(|it| it.value(row, row, || position)) });
        }
    }
}
