//! What to draw of each part: whether it is in view, and how much of it, as lists of jobs.

use super::clip::{ClipVolume, PlaneSet};
use super::cull::{Specks, cull};
use super::frame::PartIndex;
use super::mesh_style::{Edges, MOST_FOR_CREASES, MeshStyle};
use super::{Finish, Quality, RenderRequest};
use crate::camera::Projector;
use crate::scene::{
    Cloud, Cluster, Coarsening, Geometry, Label, Lines, Mesh, Origin, Part, RUN_LENGTH, Style,
};
use crate::space::{Bounds, Clip, Local, Offset, Point, Transform, Vec3};
use crate::survey::FEWEST_IN_A_CLOUD;
use std::ops::Range;

/// The size of the detail that a moving frame may always lose, in dots.
const MOVING_CELL: f64 = 3.2;
/// The most triangles, segments or points that a moving frame draws for each dot. It loses more
/// detail if it must, to keep to this number.
const MOVING_ELEMENTS_A_DOT: usize = 4;
/// The greatest width of a round solid's facets in an exact frame, in dots. No facet is then a dot
/// from the true ones.
const EXACT_FACET: f64 = 2.0;
/// A smaller frame is allowed as much as one of this many dots, about 140x36 cells: that much
/// takes only a few milliseconds anyway.
const FEWEST_BUDGETED_DOTS: usize = 40_000;
/// The cost of a triangle without its edges, counted in points.
const POINTS_A_TRIANGLE: u64 = 2;
/// The cost of a triangle with its edges, counted in points.
const POINTS_A_WIRED_TRIANGLE: u64 = 8;
/// Drawing this many dots of a line costs about as much as setting one up.
const DOTS_A_SEGMENT: usize = 8;
/// A set of fewer lines is a drawing, which is never thinned.
const FEWEST_THINNED_SEGMENTS: usize = 256;
/// A disc's radius is at most this share of the frame's height. From closer, the discs come apart.
pub const LARGEST_RADIUS: f64 = 0.06;
/// The first tier of streamlines suits a model whose diagonal is this many line widths long.
const FIRST_TIER_DIAGONAL: f64 = 130.0;
/// The number of elements in a job. It is enough to be worth handing to a thread, and few enough to
/// share out evenly.
const JOB_LENGTH: usize = 8 * RUN_LENGTH;

/// One part that is in view.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub index: PartIndex,
    pub part: &'a Part,
    pub to_clip: Transform<Local, Clip>,
    /// The planes of the view volume that cut the part.
    pub planes: PlaneSet,
}

#[derive(Clone, Copy)]
pub struct PlacedMesh<'a> {
    pub placed: Placed<'a>,
    /// The part's own mesh, or a coarser copy.
    pub mesh: &'a Mesh,
    pub style: MeshStyle,
    /// Whether the mesh is a sphere, a cylinder or a cone, which is closed, convex and wound outwards.
    pub is_round: bool,
    least_depth: f64,
}

impl PlacedMesh<'_> {
    pub fn offset_to_clip(&self) -> Transform<Offset, Clip> {
        self.placed.to_clip.after(&self.mesh.positions.to_local())
    }
}

/// Some triangles, creases or vertices of one of [`Plan::meshes`].
#[derive(Clone)]
pub struct MeshSpan {
    pub mesh: usize,
    pub range: Range<usize>,
}

pub enum LineJob<'a> {
    Edges(MeshSpan),
    Creases(MeshSpan),
    /// The segments of one of [`Plan::others`].
    Segments {
        placed: usize,
        lines: &'a Lines,
    },
}

pub enum PointJob<'a> {
    Vertices(MeshSpan),
    /// The corners of some triangles, for where a vertex takes its paint from its faces.
    Corners(MeshSpan),
    Cluster(ClusterSample<'a>),
}

/// The first `count` points of a cluster of one of [`Plan::others`].
#[derive(Clone, Copy)]
pub struct ClusterSample<'a> {
    pub placed: usize,
    pub cluster: &'a Cluster,
    pub count: usize,
}

impl ClusterSample<'_> {
    fn thin(&mut self, share: f64) {
        self.count = (self.count as f64 * share).ceil() as usize;
    }
}

impl LineJob<'_> {
    /// Returns the place in [`Plan::meshes`] of the mesh that the lines are of, if any.
    pub fn mesh(&self) -> Option<usize> {
        match self {
            Self::Edges(span) | Self::Creases(span) => Some(span.mesh),
            Self::Segments { .. } => None,
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Edges(span) | Self::Creases(span) => span.range.len(),
            Self::Segments { lines, .. } => lines.len(),
        }
    }
}

impl PointJob<'_> {
    pub fn len(&self) -> usize {
        match self {
            Self::Vertices(span) | Self::Corners(span) => span.range.len(),
            Self::Cluster(sample) => sample.count,
        }
    }

    fn thin(&mut self, share: f64) {
        let kept = (self.len() as f64 * share).ceil() as usize;
        match self {
            Self::Vertices(span) | Self::Corners(span) => span.range.end = span.range.start + kept,
            Self::Cluster(sample) => sample.thin(share),
        }
    }
}

#[derive(Default)]
pub struct Plan<'a> {
    pub volume: ClipVolume,
    /// The meshes in view, in the order of their parts.
    pub meshes: Vec<PlacedMesh<'a>>,
    /// The clouds and lines in view.
    pub others: Vec<Placed<'a>>,
    pub labels: Vec<(Placed<'a>, &'a Label)>,
    pub face_jobs: Vec<MeshSpan>,
    pub line_jobs: Vec<LineJob<'a>>,
    pub point_jobs: Vec<PointJob<'a>>,
    /// The points that are closed into a surface.
    pub splat_jobs: Vec<ClusterSample<'a>>,
    pub specks: Specks<'a>,
    pub has_outlines: bool,
    /// The number of points in view, before any thinning.
    pub points: usize,
    /// Whether any detail is left out.
    pub is_rough: bool,
    /// A moving frame draws one in this many of the segments stated as such.
    segment_stride: usize,
}

/// The most that a frame may draw, and whether the scene has more than that.
struct DetailBudget {
    elements: usize,
    coarsens_meshes: bool,
    thins_clouds: bool,
}

impl DetailBudget {
    fn of(request: &RenderRequest) -> Self {
        if !matches!(request.quality, Quality::Moving) {
            return Self { elements: usize::MAX, coarsens_meshes: false, thins_clouds: false };
        }
        let dots = request.projector.viewport.dots() / request.finish.grain().pow(2);
        let elements = dots.max(FEWEST_BUDGETED_DOTS) * MOVING_ELEMENTS_A_DOT;
        let counts = request.scene.counts();
        let has_edges = matches!(request.style, Style::Wire | Style::Hidden);
        let triangle_cost = if has_edges { POINTS_A_WIRED_TRIANGLE } else { POINTS_A_TRIANGLE };
        Self {
            elements,
            coarsens_meshes: counts.triangles * triangle_cost > elements as u64,
            thins_clouds: counts.points > elements as u64,
        }
    }
}

/// Returns whether a frame is moving, and has more surface than it can draw finely in time.
pub fn is_hurried(request: &RenderRequest) -> bool {
    let has_discs = request.dense_cloud.is_some() && matches!(request.quality, Quality::Moving);
    has_discs || DetailBudget::of(request).coarsens_meshes
}

impl<'a> Plan<'a> {
    pub fn new(request: &RenderRequest<'a>) -> Self {
        let Projector { viewport, whole, .. } = request.projector;
        // A point outside a strip may have a disc that reaches into it.
        let has_margin = viewport != whole && request.dense_cloud.is_some();
        let margin = if has_margin { LARGEST_RADIUS * whole.height as f64 } else { 0.0 };
        let mut plan = Self { volume: ClipVolume::of(request, margin), ..Self::default() };
        let budget = DetailBudget::of(request);
        let world_to_clip = request.world_to_clip();
        let mut line_cost = 0;
        let count = request.scene.list.len() as u32;
        let places = match request.scene.hierarchy() {
            Some(hierarchy) => {
                let (specks, places) = cull(request, &plan.volume, hierarchy);
                plan.is_rough = specks.are_rough();
                plan.specks = specks;
                places
            }
            None => (0..count).collect(),
        };
        let of_scene = places.into_iter().map(|place| (&request.scene.list[place as usize], place));
        for (part, index) in of_scene.chain(request.guides.iter().zip(count..)) {
            let to_clip = world_to_clip.after(&part.to_world);
            let planes = match part.object {
                Some(_) if part.origin != Origin::Section => {
                    plan.volume.planes_cutting(&part.geometry.outer_bounds(), &to_clip)
                }
                _ => Some(plan.volume.sides()),
            };
            let Some(planes) = planes else { continue };
            let placed = Placed { index: PartIndex(index), part, to_clip, planes };
            match &part.geometry {
                Geometry::Mesh(mesh) => plan.add_mesh(request, placed, mesh, &budget),
                Geometry::Cloud(cloud) => plan.add_cloud(request, placed, cloud, &budget),
                Geometry::Lines(_) | Geometry::Label(_) if request.finish.is_samples() => {}
                Geometry::Lines(_) if is_too_crowded(request, part) => {}
                Geometry::Lines(lines) => {
                    line_cost += cost_of_lines(&request.projector, &placed, lines);
                    plan.line_jobs.push(LineJob::Segments { placed: plan.others.len(), lines });
                    plan.others.push(placed);
                }
                Geometry::Label(label) => plan.labels.push((placed, label)),
            }
        }

        // With the nearest first, most of what is hidden is known to be so before it is filled.
        plan.face_jobs.sort_by(|a, b| {
            plan.meshes[a.mesh].least_depth.total_cmp(&plan.meshes[b.mesh].least_depth)
        });
        plan.segment_stride = line_cost.div_ceil(budget.elements).max(1);
        plan.points = plan.point_jobs.iter().map(PointJob::len).sum();
        plan.is_rough |= budget.thins_clouds || plan.segment_stride > 1;
        if plan.points > budget.elements {
            plan.is_rough = true;
            for job in &mut plan.point_jobs {
                job.thin(budget.elements as f64 / plan.points as f64);
            }
        }
        let splats: usize = plan.splat_jobs.iter().map(|job| job.count).sum();
        if splats > budget.elements {
            for job in &mut plan.splat_jobs {
                job.thin(budget.elements as f64 / splats as f64);
            }
        }
        let has_wires = !plan.line_jobs.is_empty()
            || plan.points > 0
            || !plan.labels.is_empty()
            || request.arrows.is_some();
        if request.finish == Finish::Cells && !has_wires && !plan.has_outlines && !request.hatches {
            // The faces would have nothing to hide.
            plan.face_jobs.clear();
            if request.style == Style::Shaded {
                plan.specks.bunches.clear();
            }
        }
        plan
    }

    /// Returns the stride for these segments: one in that many is drawn.
    pub fn stride_of(&self, lines: &Lines) -> usize {
        if lines.len() < FEWEST_THINNED_SEGMENTS { 1 } else { self.segment_stride }
    }

    /// Returns the place in [`Self::meshes`] of a mesh that is in view.
    pub fn place_of(&self, part: PartIndex) -> usize {
        self.meshes.partition_point(|mesh| mesh.placed.index < part)
    }

    pub fn style_of(&self, part: PartIndex) -> &MeshStyle {
        &self.meshes[self.place_of(part)].style
    }

    fn add_mesh(
        &mut self,
        request: &RenderRequest,
        placed: Placed<'a>,
        whole: &'a Mesh,
        budget: &DetailBudget,
    ) {
        let mut style = MeshStyle::choose(request, placed.part, whole);
        if budget.coarsens_meshes {
            style = style.with_level(self.choose_level(
                &placed,
                whole,
                style.scale / request.finish.grain() as f64,
                budget.elements,
            ));
            self.is_rough |= style.is_coarse();
        } else if request.scene.hierarchy().is_some() {
            style = style.with_level(faithful_level(&request.projector, &placed, whole));
        }
        let mesh = style.mesh(whole);
        let number = self.meshes.len();
        let spans = |range: Range<usize>| {
            let starts = range.clone().step_by(JOB_LENGTH);
            starts.map(move |start| MeshSpan {
                mesh: number,
                range: start..range.end.min(start + JOB_LENGTH),
            })
        };
        let to_clip = placed.to_clip.affine();
        let towards_eye = -to_clip.linear.row(2).transpose();
        let least_depth = to_clip.shift.z - mesh.positions.bounds().reach(&towards_eye);
        let is_round =
            whole.levels().first().is_some_and(|it| it.coarsening != Coarsening::Clustered);
        self.meshes.push(PlacedMesh { placed, mesh, style, is_round, least_depth });

        if request.style == Style::Points {
            if mesh.faces.fields.is_empty() {
                self.point_jobs.extend(spans(0..mesh.positions.len()).map(PointJob::Vertices));
            } else {
                self.point_jobs.extend(spans(0..mesh.faces.len()).map(PointJob::Corners));
            }
            return;
        }
        if is_smaller_than_a_dot(&request.projector, &placed, mesh) {
            // The mesh's first triangle is enough to light that dot.
            if style.edges != Edges::None || request.finish != Finish::Cells {
                self.line_jobs.extend(spans(0..1).map(LineJob::Edges));
            }
            return;
        }
        for_each_visible(&self.volume, &placed, mesh, |triangles| {
            if request.style != Style::Wire {
                self.face_jobs.extend(spans(triangles.clone()));
            }
            if style.edges != Edges::None {
                self.line_jobs.extend(spans(triangles).map(LineJob::Edges));
            }
        });
        self.has_outlines |= style.is_outlined;
        if style.is_outlined && !style.is_coarse() && mesh.faces.len() <= MOST_FOR_CREASES {
            self.line_jobs.extend(spans(0..mesh.creases().len()).map(LineJob::Creases));
        }
    }

    /// Returns the coarsest copy that is fine enough, or else the finest that is within
    /// `most_triangles`.
    fn choose_level(
        &self,
        placed: &Placed,
        whole: &Mesh,
        scale: f64,
        most_triangles: usize,
    ) -> Option<usize> {
        let levels = whole.levels();
        let is_affordable = |level: &Option<usize>| {
            let mesh = level.map_or(whole, |level| &levels[level].mesh);
            let mut visible = 0;
            for_each_visible(&self.volume, placed, mesh, |triangles| visible += triangles.len());
            visible <= most_triangles
        };
        let fine_enough = levels.iter().rposition(|level| level.cell * scale <= MOVING_CELL);
        let coarser = fine_enough.map_or(0, |level| level + 1)..levels.len();
        let coarsest = levels.len().checked_sub(1);
        std::iter::once(fine_enough)
            .chain(coarser.map(Some))
            .find(is_affordable)
            .unwrap_or(coarsest)
    }

    fn add_cloud(
        &mut self,
        request: &RenderRequest,
        placed: Placed<'a>,
        cloud: &'a Cloud,
        budget: &DetailBudget,
    ) {
        let is_closed = request.dense_cloud.is_some()
            && request.finish != Finish::Stipple
            && !matches!(request.style, Style::Wire | Style::Points)
            && cloud.count >= FEWEST_IN_A_CLOUD;
        let is_for_another_pass = match request.finish {
            Finish::Cells => is_closed,
            Finish::Samples { .. } => !is_closed,
            Finish::Stipple | Finish::Image { .. } => false,
        };
        if is_for_another_pass {
            return;
        }
        for cluster in &cloud.clusters {
            let bounds = cluster.positions.outer_bounds();
            if !is_in_view(&self.volume, &placed, &bounds) {
                continue;
            }
            let mut count = cluster.positions.len();
            if budget.thins_clouds {
                let dots = dots_covered(&request.projector, &bounds, &placed.to_clip)
                    / request.finish.grain().pow(2) as f64;
                count = count.min((dots * MOVING_ELEMENTS_A_DOT as f64) as usize);
            }
            let sample = ClusterSample { placed: self.others.len(), cluster, count };
            if is_closed {
                self.splat_jobs.push(sample);
            } else {
                self.point_jobs.push(PointJob::Cluster(sample));
            }
        }
        self.others.push(placed);
    }
}

/// Returns whether a part is a tier of streamlines that would make the others a mat.
fn is_too_crowded(request: &RenderRequest, part: &Part) -> bool {
    let Origin::Streamlines { tier: tier @ 1.. } = part.origin else { return false };
    let bounds = request.scene.bounds;
    let distance = (bounds.centre() - request.pose.eye()).norm().max(bounds.radius());
    let diagonal = 2.0 * bounds.radius() * request.projector.dots_per_unit(distance);
    diagonal < FIRST_TIER_DIAGONAL * f64::from(request.line_width) * f64::from(tier).exp2()
}

/// Returns the coarsest copy of a round solid that differs from it by less than a dot.
fn faithful_level(projector: &Projector, placed: &Placed, whole: &Mesh) -> Option<usize> {
    let levels = whole.levels();
    let scales = placed.part.to_world.affine().axis_scales();
    let growth = match levels.first()?.coarsening {
        Coarsening::Clustered => return None,
        Coarsening::Ball => scales.max(),
        Coarsening::Tube => scales.xy().max(),
    };
    let bounds = whole.positions.bounds();
    let depths = placed.to_clip.corners(&bounds).map(|corner| corner.z);
    let scale = growth * projector.dots_per_unit(depths.fold(f64::INFINITY, f64::min));
    levels.iter().rposition(|level| level.cell * scale <= EXACT_FACET)
}

/// Returns whether a box within a part may be in view.
fn is_in_view(volume: &ClipVolume, placed: &Placed, bounds: &Bounds) -> bool {
    placed.planes.is_empty() || volume.planes_cutting(bounds, &placed.to_clip).is_some()
}

/// Visits each stretch of triangles that may be in view.
fn for_each_visible(
    volume: &ClipVolume,
    placed: &Placed,
    mesh: &Mesh,
    mut visit: impl FnMut(Range<usize>),
) {
    let mut start = 0;
    for (index, run) in mesh.runs().unwrap_or_default().iter().enumerate() {
        if !is_in_view(volume, placed, &run.bounds) {
            visit(start..index * RUN_LENGTH);
            start = (index + 1) * RUN_LENGTH;
        }
    }
    visit(start.min(mesh.faces.len())..mesh.faces.len());
}

fn is_smaller_than_a_dot(projector: &Projector, placed: &Placed, mesh: &Mesh) -> bool {
    let bounds = mesh.positions.bounds();
    let size = bounds.size().norm() * placed.part.to_world.affine().linear.norm();
    let least_depth = placed.to_clip.apply(Point::new(bounds.centre())).z - size;
    size * projector.dots_per_unit(least_depth) < 1.0
}

/// Returns the cost of drawing some lines, counted in short segments. The first segment's length
/// stands for them all.
fn cost_of_lines(projector: &Projector, placed: &Placed, lines: &Lines) -> usize {
    let length = (placed.part.to_world.affine().linear * (lines.end(1) - lines.end(0))).norm();
    let depth =
        placed.to_clip.apply(Point::new(lines.bounds.centre())).z.max(lines.bounds.radius());
    let dots = (length * projector.dots_per_unit(depth)) as usize;
    lines.len() * (1 + dots.min(projector.viewport.width) / DOTS_A_SEGMENT)
}

/// Returns the area of the rectangle around a box on the frame.
fn dots_covered(projector: &Projector, bounds: &Bounds, to_clip: &Transform<Local, Clip>) -> f64 {
    let mut on_frame = Bounds::default();
    for corner in to_clip.corners(bounds) {
        if corner.z < projector.near {
            return f64::INFINITY;
        }
        let seen = projector.divide(corner);
        on_frame.include(&Vec3::new(seen.x, seen.y, 0.0));
    }
    (on_frame.size().x + 1.0) * (on_frame.size().y + 1.0)
}
