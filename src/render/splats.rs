//! A dense cloud's points as discs that reach their neighbours, so that nothing shows between.

use super::RenderRequest;
use super::depth::centres_before;
use super::frame::{Canvas, Dot, Mark};
use super::layers::Layers;
use super::painter::Painter;
use super::plan::{ClusterSample, LARGEST_RADIUS, Placed, Plan};
use crate::camera::{Projector, Viewport};
use crate::scene::{Disc, Geometry};
use crate::space::{Clip, Mat3, Point, ScreenPoint, Vec3};
use nalgebra::{Matrix2, Matrix3x2, Vector2};

/// Points that are closer together than this many samples leave only pinholes, which are closed on
/// the frame. They need no discs, and so a large cloud never pays for fitting them.
const CLOSED_SPACING: f64 = 0.9;
/// A disc of a smaller radius, in samples, is drawn as one sample.
const SMALLEST_RADIUS: f64 = 0.8;
/// The square of the thickness, in samples, that a disc still has when it is seen edge on.
const LEAST_VARIANCE: f64 = 0.3;
/// A disc's rim is this many radii behind its plane, so that each sample goes to the nearest point.
const DOME: f64 = 0.2;
/// A ball closes no surface, and so is drawn only up to this share of the widest disc.
const BALL_SHARE: f64 = 0.3;
/// A disc costs about as much as this many points.
const POINTS_A_DISC: usize = 8;

/// Adds the plan's splats to the canvas, unlit. A point that is too lonely for one stays a point.
pub fn draw(request: &RenderRequest, plan: &Plan, layers: &mut Layers<Canvas>) {
    let points: usize = plan.splat_jobs.iter().map(|job| job.count).sum();
    layers.draw(request, &plan.splat_jobs, points * POINTS_A_DISC, |canvas, job| {
        draw_cluster(request, plan, job, canvas);
    });
    layers.finish();
}

fn draw_cluster(request: &RenderRequest, plan: &Plan, job: &ClusterSample, canvas: &mut Canvas) {
    let projector = &request.projector;
    let placed = &plan.others[job.placed];
    let positions = &job.cluster.positions;
    let to_clip = placed.to_clip.after(&positions.to_local());
    let planes = plan.volume.planes_cutting(&positions.outer_bounds(), &placed.to_clip);
    let planes = planes.unwrap_or(placed.planes);
    let painter = Painter::new(request, placed.part, &job.cluster.fields, None);
    let stretch = placed.part.to_world.affine().axis_scales();

    // Fewer points must each cover more.
    let growth = (positions.len() as f64 / job.count.max(1) as f64).sqrt();
    // Other clouds fill the gaps between this one's points.
    let overlap = match (request.dense_cloud, &placed.part.geometry) {
        (Some(dense_cloud), Geometry::Cloud(cloud)) => dense_cloud.layers_of(cloud).sqrt(),
        _ => 1.0,
    };
    let spacing = job.cluster.spacing(&stretch) / overlap * greatest_scale(projector, placed, job);
    let discs = (spacing > CLOSED_SPACING).then(|| job.cluster.discs(&stretch));
    let disc_projector = discs.as_ref().map(|discs| {
        let world_size = stretch.max() / discs.scale.max();
        let unscale = Mat3::from_diagonal(&discs.scale.map(f64::recip));
        DiscProjector {
            projector,
            to_clip: to_clip.affine().linear * unscale,
            world_size,
            widest: request.dense_cloud.map_or(0.0, |dense_cloud| dense_cloud.widest_gap)
                / world_size,
            overlap,
            growth,
        }
    });
    let plain = Footprint::round(spacing * growth);

    for point in 0..job.count {
        let in_clip = to_clip.apply(positions.offset(point));
        if !plan.volume.outcode(in_clip, planes).is_empty() {
            continue;
        }
        let centre = projector.divide(in_clip);
        let footprint = match (&disc_projector, &discs) {
            (Some(disc_projector), Some(discs)) => {
                disc_projector.footprint(&discs.list[point], in_clip, centre)
            }
            _ => plain,
        };
        let dot = |nearness: f32, mark: Mark| {
            let paint = painter.paint(point, 0, || positions.get(point));
            Dot::unlit(nearness, paint, placed.index, mark)
        };
        match footprint {
            Footprint::Sample(mark) if projector.viewport.contains(&centre) => {
                let index =
                    centre.y as u32 as usize * projector.viewport.width + centre.x as u32 as usize;
                if centre.nearness as f32 >= canvas.dots[index].nearness {
                    canvas.plot(index, dot(centre.nearness as f32, mark));
                }
            }
            Footprint::Sample(_) => {}
            Footprint::Ellipse(ellipse) => {
                ellipse.fill(canvas, &projector.viewport, centre, dot(0.0, Mark::Cloud));
            }
        }
    }
}

/// Returns the samples for a unit of length in world space, where a cluster is nearest.
fn greatest_scale(projector: &Projector, placed: &Placed, job: &ClusterSample) -> f64 {
    let bounds = job.cluster.positions.bounds();
    let corners = placed.to_clip.corners(&bounds);
    projector.dots_per_unit(corners.map(|corner| corner.z).fold(f64::INFINITY, f64::min))
}

/// The area that a point covers on the frame.
#[derive(Clone, Copy)]
enum Footprint {
    Sample(Mark),
    Ellipse(Ellipse),
}

impl Footprint {
    /// Returns the footprint of a disc that faces the eye.
    fn round(radius: f64) -> Self {
        /// Thinned points are at most about a sample apart, wherever their box overstates it.
        const LARGEST: f64 = 1.5;
        if radius < SMALLEST_RADIUS {
            return Self::Sample(Mark::Cloud);
        }
        let covariance = Matrix2::identity() * radius.min(LARGEST).powi(2);
        Self::Ellipse(Ellipse::new(covariance, Vector2::zeros(), 0.0))
    }
}

/// A projector of one cluster's discs.
struct DiscProjector<'a> {
    projector: &'a Projector,
    /// The linear map to clip space from the space that the discs are in.
    to_clip: Mat3,
    /// The length in world space of a unit of the discs' space.
    world_size: f64,
    /// The largest radius that is drawn.
    widest: f64,
    /// The factor by which the discs are too wide, because other clouds fill the gaps between them.
    overlap: f64,
    growth: f64,
}

impl DiscProjector<'_> {
    #[inline]
    fn footprint(&self, disc: &Disc, in_clip: Point<Clip>, centre: ScreenPoint) -> Footprint {
        let projector = self.projector;
        let radius = f64::from(disc.radius) / self.overlap;
        let normal = disc.normal();
        let widest = if normal == Vec3::zeros() { self.widest * BALL_SHARE } else { self.widest };
        if radius == 0.0 || radius > widest {
            return Footprint::Sample(Mark::Point);
        }
        let scale = self.world_size * projector.dots_per_unit(in_clip.z);
        let largest = LARGEST_RADIUS * projector.whole.height as f64;
        let samples = (radius * self.growth * scale).min(largest);
        if samples < SMALLEST_RADIUS {
            return Footprint::Sample(Mark::Cloud);
        }
        let per_sample = f64::from(projector.nearness_per_dot(centre.nearness as f32));
        if normal == Vec3::zeros() {
            // A point with no plane to lie in is a ball.
            let covariance = Matrix2::identity() * samples * samples;
            return Footprint::Ellipse(Ellipse::new(
                covariance,
                Vector2::zeros(),
                samples * per_sample,
            ));
        }
        let first = normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize() * (samples / scale);
        let radii = self.to_clip * Matrix3x2::from_columns(&[first, normal.cross(&first)]);
        // These rows say how position and nearness on the frame change along each radius.
        let mut on_frame: Matrix2<f64> = radii.fixed_rows::<2>(0).into();
        let depths = radii.row(2);
        if projector.is_perspective {
            on_frame = (on_frame - Vector2::new(centre.x, centre.y) * depths) * centre.nearness;
        }
        let nearness_per_unit = -per_sample * projector.dots_per_unit(in_clip.z);
        let covariance = on_frame * on_frame.transpose() + Matrix2::identity() * LEAST_VARIANCE;
        let tilt = on_frame * depths.transpose() * nearness_per_unit;
        Footprint::Ellipse(Ellipse::new(covariance, tilt, DOME * samples * per_sample))
    }
}

/// The steps `d` from a centre for which dᵀ·form·d is at most 1.
#[derive(Clone, Copy)]
struct Ellipse {
    /// The form's coefficients of across², across·down and down².
    form: [f32; 3],
    /// Half the ellipse's width and half its height.
    reach: [f32; 2],
    /// The change in nearness for a step across, and one down.
    gradient: [f32; 2],
    /// The nearness by which the rim lies behind the disc's plane.
    sag: f32,
}

impl Ellipse {
    /// Creates an ellipse from the covariance of its steps. `tilt` is the covariance of the steps
    /// with nearness.
    #[inline]
    fn new(covariance: Matrix2<f64>, tilt: Vector2<f64>, sag: f64) -> Self {
        let form = covariance.try_inverse().unwrap_or_else(Matrix2::identity);
        Self {
            form: [form.m11 as f32, 2.0 * form.m12 as f32, form.m22 as f32],
            reach: [covariance.m11.sqrt() as f32, covariance.m22.sqrt() as f32],
            gradient: (form * tilt).cast().into(),
            sag: sag as f32,
        }
    }

    #[inline]
    fn fill(&self, canvas: &mut Canvas, viewport: &Viewport, centre: ScreenPoint, dot: Dot) {
        let x = centre.x as f32;
        let y = centre.y as f32;
        let span = |middle: f32, reach: f32, limit: usize| {
            centres_before(middle - reach, limit)..centres_before(middle + reach, limit)
        };
        let columns = span(x, self.reach[0], viewport.width);
        for row in span(y, self.reach[1], viewport.height) {
            let down = row as f32 + 0.5 - y;
            for column in columns.clone() {
                let across = column as f32 + 0.5 - x;
                let outwards = (self.form[0] * across + self.form[1] * down) * across
                    + self.form[2] * down * down;
                let nearness = centre.nearness as f32
                    + (self.gradient[0] * across + self.gradient[1] * down - self.sag * outwards);
                let index = row * viewport.width + column;
                if outwards <= 1.0 && nearness >= canvas.dots[index].nearness {
                    canvas.plot(index, Dot { nearness, ..dot });
                }
            }
        }
    }
}
