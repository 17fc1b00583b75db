//! What to draw of each part: whether it is in view, in which style, and in how much detail.

use super::clip::{Volume, corners};
use super::{Quality, Shot};
use crate::camera::{Projector, Viewport};
use crate::render::Ink;
use crate::scene::{Cloud, Geometry, Mesh, Part, RUN_LENGTH, Style};
use crate::space::{Affine, Bounds, Vec3};
use std::ops::Range;

/// Edges are readable when they would light no more than one dot in this many.
const READABLE_SPACING: f64 = 4.2;
/// A mesh is seen up close when its radius is this many times the frame's longer side.
const CLOSE_UP: f64 = 0.85;
/// Anything thinner than this many dots is drawn by its edges: its faces may miss every dot.
const SLENDER: f64 = 2.0;
/// Past this many triangles, creases are found on the frame and not from the mesh.
const MOST_FOR_CREASES: usize = 200_000;
/// A moving frame may lose detail of this many dots...
const MOVING_CELL: f64 = 3.2;
/// ...and more, to keep to this many triangles, segments or points for each dot.
const MOVING_ELEMENTS_A_DOT: usize = 4;
const JOB_LENGTH: usize = 8 * RUN_LENGTH;

/// Which of a mesh's triangles have their edges drawn. The rest get the outline.
#[derive(Clone, Copy, PartialEq)]
pub enum Edges {
    None,
    All,
    /// Those whose edge spacing, times the dots for a unit of length, is at least this.
    Spaced(f64),
}

/// How one part is drawn.
#[derive(Clone, Copy)]
pub struct Treatment {
    /// From the part's own space.
    pub to_clip: Affine,
    pub ink: Ink,
    pub range: crate::scene::ColorRange,
    /// Dots for each unit of the part's own length, where it is nearest the eye.
    pub scale: f64,
    /// Which coarser copy stands in for the mesh.
    level: Option<usize>,
    pub edges: Edges,
    pub outlined: bool,
    pub shaded: bool,
}

impl Treatment {
    #[inline]
    pub fn has_edges(&self, projector: &Projector, mesh: &Mesh, triangle: usize) -> bool {
        // A coarser copy's triangles are not the mesh's own, and would mislead.
        let (Edges::Spaced(least), None) = (self.edges, self.level) else {
            return self.edges == Edges::All;
        };
        let [a, b, c] = mesh.corners(triangle);
        let depth = self
            .to_clip
            .apply(&mesh.positions.to_local().affine().apply(&((*a + *b + *c) / 3.0)))
            .z;
        mesh.crowding(triangle).spacing * projector.dots_per_unit(depth) >= least
    }

    pub fn ink_at(&self, mesh: &Mesh, triangle: usize, vertex: u32) -> Ink {
        let own = mesh.vertex_fields.colors().get(vertex as usize);
        Ink::of(own.or(mesh.faces.fields.colors().get(triangle)), self.range).or(self.ink)
    }

    pub fn mesh<'a>(&self, whole: &'a Mesh) -> &'a Mesh {
        self.level.map_or(whole, |level| &whole.levels()[level].mesh)
    }
}

/// A share of the work: some of one part's elements, or for a cloud one cluster's.
#[derive(Clone)]
pub struct Job {
    pub part: u32,
    pub cluster: usize,
    pub range: Range<usize>,
    /// Whether to draw a mesh's creases instead of its edges.
    pub creases: bool,
}

#[derive(Default)]
pub struct Plan {
    /// One for each part.
    pub treatments: Vec<Treatment>,
    pub face_jobs: Vec<Job>,
    pub line_jobs: Vec<Job>,
    pub point_jobs: Vec<Job>,
    pub labels: Vec<u32>,
    pub has_outlines: bool,
    pub points: usize,
    /// Whether any detail is left out.
    pub is_rough: bool,
    /// A moving frame draws one in this many of the segments stated as such.
    pub segment_stride: usize,
}

pub fn elements(jobs: &[Job]) -> usize {
    jobs.iter().map(|job| job.range.len()).sum()
}

impl Plan {
    pub fn make(&mut self, shot: &Shot) -> &Self {
        self.treatments.clear();
        self.labels.clear();
        [&mut self.face_jobs, &mut self.line_jobs, &mut self.point_jobs]
            .into_iter()
            .for_each(Vec::clear);
        self.has_outlines = false;

        let viewport = shot.projector.viewport;
        let moving = matches!(shot.quality, Quality::Moving);
        let budget = if moving {
            (viewport.width * viewport.height).max(40_000) * MOVING_ELEMENTS_A_DOT
        } else {
            usize::MAX
        };
        let size = |part: &Part| match &part.geometry {
            Geometry::Mesh(mesh) => (mesh.faces.len(), 0),
            Geometry::Cloud(cloud) => (0, cloud.count),
            _ => (0, 0),
        };
        let (triangles, points) =
            shot.parts.iter().map(size).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
        let volume = Volume::new(&shot.projector, 1.0);
        let world_to_clip = shot.projector.to_clip.after(&shot.pose.world_to_camera());
        let mut segments = 0;
        for (part, number) in shot.parts.iter().chain(shot.ground).zip(0..) {
            let to_clip = world_to_clip.after(part.to_world.affine());
            let mut treatment = Treatment {
                to_clip,
                ink: Ink::of(part.color, part.color_range),
                range: part.color_range,
                scale: 0.0,
                level: None,
                edges: Edges::None,
                outlined: false,
                shaded: false,
            };
            if !volume.excludes(&part.geometry.bounds(), &to_clip) {
                let whole =
                    |count| Job { part: number, cluster: 0, range: 0..count, creases: false };
                match &part.geometry {
                    Geometry::Mesh(mesh) => {
                        choose_style(shot, part, mesh, &mut treatment);
                        if triangles > budget / 2 {
                            treatment.level = choose_level(mesh, &treatment, &volume, budget);
                        }
                        self.add_mesh(shot, number, mesh, &treatment, &volume);
                    }
                    Geometry::Cloud(cloud) => {
                        self.add_cloud(shot, number, cloud, &to_clip, points > budget)
                    }
                    Geometry::Lines(lines) => {
                        // The first one's length stands for them all. A long line costs as much as many.
                        let [from, to] = [0, 1].map(|row| lines.end(row));
                        let depth =
                            to_clip.apply(&lines.bounds.centre()).z.max(lines.bounds.radius());
                        let dots = (part.to_world.affine().linear * (to - from)).norm()
                            * shot.projector.dots_per_unit(depth);
                        segments += lines.len() * (1 + (dots as usize).min(viewport.width) / 8);
                        self.line_jobs.push(whole(lines.len()));
                    }
                    Geometry::Label(_) => self.labels.push(number),
                }
            }
            self.treatments.push(treatment);
        }
        self.segment_stride = segments.div_ceil(budget).max(1);
        self.points = elements(&self.point_jobs);
        self.is_rough = points > budget
            || self.points > budget
            || self.segment_stride > 1
            || self.treatments.iter().any(|treatment| treatment.level.is_some());
        if self.points > budget {
            let share = budget as f64 / self.points as f64;
            for Job { range, .. } in &mut self.point_jobs {
                range.end = range.start + (range.len() as f64 * share).ceil() as usize;
            }
        }
        self
    }

    fn add_mesh(
        &mut self,
        shot: &Shot,
        part: u32,
        whole: &Mesh,
        treatment: &Treatment,
        volume: &Volume,
    ) {
        let mesh = treatment.mesh(whole);
        let job = |range, creases| Job { part, cluster: 0, range, creases };
        if shot.style == Style::Points {
            return self
                .point_jobs
                .extend(pieces(0..mesh.positions.len()).map(|range| job(range, false)));
        }
        // A mesh smaller than a dot is one dot, and its first triangle is enough to light it.
        let size =
            mesh.positions.bounds().size().norm() * shot.part(part).to_world.affine().linear.norm();
        let depth = treatment.to_clip.apply(&mesh.positions.bounds().centre()).z - size;
        if size * shot.projector.dots_per_unit(depth) < 1.0 {
            return self.line_jobs.push(job(0..1, false));
        }
        for_each_visible(mesh, &treatment.to_clip, volume, |visible| {
            for range in pieces(visible) {
                if shot.style != Style::Wire {
                    self.face_jobs.push(job(range.clone(), false));
                }
                if treatment.edges == Edges::All
                    || treatment.edges != Edges::None && treatment.level.is_none()
                {
                    self.line_jobs.push(job(range, false));
                }
            }
        });
        self.has_outlines |= treatment.outlined;
        if treatment.outlined && treatment.level.is_none() && mesh.faces.len() <= MOST_FOR_CREASES {
            self.line_jobs.extend(pieces(0..mesh.creases().len()).map(|range| job(range, true)));
        }
    }

    fn add_cloud(
        &mut self,
        shot: &Shot,
        part: u32,
        cloud: &Cloud,
        to_clip: &Affine,
        thinned: bool,
    ) {
        let volume = Volume::new(&shot.projector, 1.0);
        for (index, cluster) in cloud.clusters.iter().enumerate() {
            if !volume.excludes(&cluster.positions.bounds(), to_clip) {
                let enough = if thinned {
                    dots_covered(shot, &cluster.positions.bounds(), to_clip) * 4.0
                } else {
                    f64::INFINITY
                };
                let range = 0..cluster.positions.len().min(enough as usize);
                self.point_jobs.push(Job { part, cluster: index, range, creases: false });
            }
        }
    }
}

fn pieces(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(JOB_LENGTH).map(move |start| start..(start + JOB_LENGTH).min(range.end))
}

/// Visits each stretch of triangles that may be in view.
fn for_each_visible(
    mesh: &Mesh,
    to_clip: &Affine,
    volume: &Volume,
    mut visit: impl FnMut(Range<usize>),
) {
    let mut start = 0;
    for (index, run) in mesh.runs().unwrap_or_default().iter().enumerate() {
        if volume.excludes(&run.bounds, to_clip) {
            visit(start..index * RUN_LENGTH);
            start = (index + 1) * RUN_LENGTH;
        }
    }
    visit(start.min(mesh.faces.len())..mesh.faces.len());
}

/// The area of the rectangle around a box on the frame.
fn dots_covered(shot: &Shot, bounds: &Bounds, to_clip: &Affine) -> f64 {
    let mut seen = Bounds::default();
    for corner in corners(bounds).map(|corner| to_clip.apply(&corner)) {
        if corner.z < shot.projector.near {
            return f64::INFINITY;
        }
        seen.include(&shot.projector.divide(&corner));
    }
    (seen.size().x + 1.0) * (seen.size().y + 1.0)
}

fn choose_style(shot: &Shot, part: &Part, mesh: &Mesh, treatment: &mut Treatment) {
    let (projector, bounds) = (&shot.projector, mesh.positions.bounds());
    let growth = part.to_world.affine().typical_scale();
    let mut sides = Vec3::from_fn(|axis, _| {
        part.to_world.affine().linear.column(axis).norm() * bounds.size()[axis]
    });
    sides.as_mut_slice().sort_by(f64::total_cmp);
    let radius = sides.norm() / 2.0;
    // Distance, unlike depth, stays the same as the camera turns or circles, so the style does too.
    let distance =
        shot.pose.world_to_camera().apply(&part.to_world.affine().apply(&bounds.centre())).norm();
    treatment.scale = growth * projector.dots_per_unit((distance - radius * 0.6).max(radius * 0.1));

    let is_slender = sides[1] * projector.dots_per_unit(distance - radius) < SLENDER;
    treatment.edges = match shot.style {
        Style::Wire | Style::Hidden => Edges::All,
        _ if is_slender => Edges::All,
        Style::Outline | Style::Shaded | Style::Points => Edges::None,
        Style::Auto => {
            let needed = READABLE_SPACING * f64::from(shot.grain) / growth;
            let Viewport { width, height, .. } = projector.viewport;
            if mesh.edge_spacing() * projector.dots_per_unit(distance.max(radius * 1.2)) >= needed {
                Edges::All
            } else if radius * projector.dots_per_unit(distance)
                > CLOSE_UP * width.max(height) as f64
            {
                // Up close a mesh spans many depths and sizes, so each triangle is judged alone.
                Edges::Spaced(needed)
            } else {
                Edges::None
            }
        }
    };
    treatment.outlined = treatment.edges != Edges::All && shot.style != Style::Points;
    // A box's creases say all that there is to say, and a stipple would only clutter them.
    let is_all_creases =
        || mesh.faces.len() <= MOST_FOR_CREASES && mesh.creases().len() * 5 >= mesh.faces.len() * 4;
    treatment.shaded = treatment.outlined
        && (shot.style == Style::Shaded || shot.style == Style::Auto && !is_all_creases());
}

fn choose_level(
    mesh: &Mesh,
    treatment: &Treatment,
    volume: &Volume,
    budget: usize,
) -> Option<usize> {
    let levels = mesh.levels();
    let fine_enough = levels.iter().rposition(|level| level.cell * treatment.scale <= MOVING_CELL);
    let coarser = fine_enough.map_or(0, |level| level + 1)..levels.len();
    let within_budget = |level: &Option<usize>| {
        let mut visible = 0;
        let mesh = level.map_or(mesh, |level| &levels[level].mesh);
        for_each_visible(mesh, &treatment.to_clip, volume, |range| visible += range.len());
        visible <= budget
    };
    let mut choices = std::iter::once(fine_enough).chain(coarser.map(Some));
    choices.find(within_budget).unwrap_or(levels.len().checked_sub(1))
}
