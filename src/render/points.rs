//! Points, vertices and the anchors of labels.

use super::RenderRequest;
use super::batch::BatchProjector;
use super::clip::ClipVolume;
use super::facet::RasterPoint;
use super::frame::{Anchor, Canvas, Dot, Mark, PartIndex};
use super::layers::Layers;
use super::occluders::Occluders;
use super::paint::Paint;
use super::painter::Painter;
use super::plan::{ClusterSample, Placed, Plan, PointJob};
use crate::camera::{Neighbour, Projector};
use crate::scene::{Fields, Positions};
use crate::space::simd;
use crate::space::{Clip, Point, ScreenPoint};
use std::ops::Range;

/// The face index for a point that is no face's corner. Its painter has no fields on faces to look
/// the index up in.
const NO_FACE: usize = 0;

/// Returns a canvas of its own, with the nearest point in each dot.
pub fn draw<'a>(
    request: &RenderRequest,
    plan: &Plan,
    occluders: Occluders,
    layers: &'a mut Layers<Canvas>,
) -> &'a mut Canvas {
    layers.begin(request);
    let plotter = Plotter { projector: request.projector, volume: &plan.volume, occluders };
    let elements = plan.point_jobs.iter().map(PointJob::len).sum();
    layers.draw(request, &plan.point_jobs, elements, |canvas, job| match job {
        PointJob::Cluster(ClusterSample { placed, cluster, count }) => {
            let placed = &plan.others[*placed];
            let painter = Painter::new(request, placed.part, &cluster.fields, None);
            plotter.plot_run(canvas, placed, &cluster.positions, &painter, 0..*count);
        }
        PointJob::Vertices(span) => {
            let own = &plan.meshes[span.mesh];
            let painter = Painter::of_mesh(request, own.placed.part, own.mesh);
            plotter.plot_run(
                canvas,
                &own.placed,
                &own.mesh.positions,
                &painter,
                span.range.clone(),
            );
        }
        PointJob::Corners(span) => {
            let own = &plan.meshes[span.mesh];
            let painter = Painter::of_mesh(request, own.placed.part, own.mesh);
            let to_clip = own.offset_to_clip();
            for triangle in span.range.clone() {
                for vertex in own.mesh.faces.triangles()[triangle] {
                    let position = to_clip.apply(own.mesh.vertex(vertex));
                    if let Some(seen) = plotter.on_frame(&own.placed, position) {
                        let paint = || painter.at_vertex(own.mesh, vertex, triangle);
                        plotter.plot(canvas, seen, own.placed.index, paint);
                    }
                }
            }
        }
    });
    layers.finish()
}

/// Adds each of `points` to the canvas as a disc that is `size` dots wide.
pub fn add_widened(request: &RenderRequest, points: &Canvas, size: f32, canvas: &mut Canvas) {
    let viewport = request.projector.viewport;
    let width = size.round().max(1.0);
    // A disc of an even width has its middle on a corner of the point's own dot.
    let middle = if width % 2.0 == 0.0 { 0.5 } else { 0.0 };
    let is_inside = |dot: &Neighbour| {
        (dot.across as f32 - middle).powi(2) + (dot.down as f32 - middle).powi(2)
            <= (width / 2.0).powi(2)
    };
    for (index, dot) in points.dots.iter().enumerate().filter(|(_, dot)| dot.mark != Mark::Empty) {
        for other in viewport.around(index, width as usize / 2).filter(is_inside) {
            canvas.plot(other.index, *dot);
        }
    }
}

/// Lists the labels that show, nearest first.
pub fn find_anchors(
    request: &RenderRequest,
    plan: &Plan,
    occluders: Occluders,
    anchors: &mut Vec<Anchor>,
) {
    anchors.clear();
    let plotter = Plotter { projector: request.projector, volume: &plan.volume, occluders };
    let no_fields = Fields::default();
    for (placed, label) in &plan.labels {
        let position = Point::new(label.position);
        let Some(seen) = plotter.on_frame(placed, placed.to_clip.apply(position)) else { continue };
        let seen = RasterPoint::from(seen);
        if occluders.hide(&request.projector, seen) {
            continue;
        }
        let painter = Painter::new(request, placed.part, &no_fields, None).or_colored(label.color);
        let dot = Dot::unlit(
            seen.nearness,
            painter.paint(0, NO_FACE, || position),
            placed.index,
            Mark::Point,
        );
        anchors.push(Anchor { position: [seen.x, seen.y], text: label.text.clone(), dot });
    }
    anchors.sort_unstable_by(|a, b| {
        b.dot.nearness.total_cmp(&a.dot.nearness).then_with(|| a.text.cmp(&b.text))
    });
}

struct Plotter<'a> {
    projector: Projector,
    volume: &'a ClipVolume,
    occluders: Occluders<'a>,
}

impl Plotter<'_> {
    fn plot_run(
        &self,
        canvas: &mut Canvas,
        placed: &Placed,
        positions: &Positions,
        painter: &Painter,
        points: Range<usize>,
    ) {
        let planes = self.volume.planes_cutting(&positions.outer_bounds(), &placed.to_clip);
        let batches = BatchProjector {
            to_clip: placed.to_clip.after(&positions.to_local()),
            projector: &self.projector,
            volume: self.volume,
            planes: planes.map_or(placed.planes, |it| it.among(placed.planes)),
            level: simd::level(),
        };
        batches.for_each(positions, points, |point, outcode, seen| {
            if outcode.is_empty() & self.projector.viewport.contains(&seen) {
                let paint = || painter.paint(point, NO_FACE, || positions.get(point));
                self.plot(canvas, seen, placed.index, paint);
            }
        });
    }

    /// Plots a point, unless it is hidden. The point must be on the frame.
    #[inline(always)]
    fn plot(
        &self,
        canvas: &mut Canvas,
        seen: ScreenPoint,
        part: PartIndex,
        paint: impl FnOnce() -> Paint,
    ) {
        // The conversion goes by way of `u32`, which a processor converts to faster than to
        // `usize`.
        let column = seen.x as u32 as usize;
        let row = seen.y as u32 as usize;
        let index = row * self.projector.viewport.width + column;
        let seen = RasterPoint::from(seen);
        if seen.nearness >= canvas.dots[index].nearness
            && !self.occluders.hide(&self.projector, seen)
        {
            canvas.plot(index, Dot::unlit(seen.nearness, paint(), part, Mark::Point));
        }
    }

    /// Returns where a point is on the frame, if it is in view.
    #[inline(always)]
    fn on_frame(&self, placed: &Placed, point: Point<Clip>) -> Option<ScreenPoint> {
        if !self.volume.outcode(point, placed.planes).is_empty() {
            return None;
        }
        // The volume includes the right and the bottom border, which are in no dot.
        Some(self.projector.divide(point)).filter(|seen| self.projector.viewport.contains(seen))
    }
}
