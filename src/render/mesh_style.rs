//! How one mesh is drawn: by its edges or by its outline, and in how much detail.

use super::{Finish, RenderRequest};
use crate::camera::Projector;
use crate::scene::{Mesh, Origin, Part, Style};
use crate::space::{Clip, Offset, Point, Transform, Vec3};

/// Edges are readable when they would light no more than one dot in this many, which is about a
/// quarter of the dots on a surface that faces the eye. Closer edges merge into a blob.
const READABLE_SPACING: f64 = 4.2;
/// A mesh is seen up close when its radius is this many times the frame's longer side.
const CLOSE_UP: f64 = 0.85;
/// Anything thinner than this many dots is drawn by its edges: its faces may miss every dot. Among
/// very many meshes, one that is shorter is drawn as the dots that it covers, which is true to
/// within a dot.
pub const SLENDER: f64 = 2.0;
/// The most triangles in a mesh whose creases are drawn as exact lines. Finding creases sorts every
/// edge, so a larger mesh has them found on the frame, where short ones may be missed.
pub const MOST_FOR_CREASES: usize = 200_000;
/// The creases for each triangle at which a mesh gets no stipple. A box has one for each triangle.
/// With so many, creases say all that there is to say, and a stipple would only clutter them.
const ALL_CREASES: f64 = 0.8;
/// A mesh's near side is taken to be this many radii in front of its centre: a ball's is 0.58,
/// since the radius is its box's.
const NEAR_SIDE_RADII: f64 = 0.6;
/// From inside a mesh, its surface is taken to be this many radii away.
const INSIDE_RADII: f64 = 0.1;
/// A mesh is judged whole as if from no closer than this many radii, where it about fills the view.
const WHOLE_VIEW_RADII: f64 = 1.2;

/// The triangles of a mesh that have their edges drawn. The rest get the outline.
#[derive(Clone, Copy, PartialEq)]
pub enum Edges {
    None,
    All,
    /// The triangles whose edge spacing, times the dots for a unit of length, is at least this
    /// number.
    Spaced(f64),
}

#[derive(Clone, Copy)]
pub struct MeshStyle {
    pub edges: Edges,
    /// Whether the edges leave out the diagonals of flat polygons.
    pub hides_diagonals: bool,
    pub is_outlined: bool,
    pub is_shaded: bool,
    /// The dots for each unit of the mesh's own length, where the mesh is nearest the eye.
    pub scale: f64,
    /// The index of the coarser copy that stands in for the mesh.
    level: Option<usize>,
}

impl MeshStyle {
    pub fn choose(request: &RenderRequest, part: &Part, mesh: &Mesh) -> Self {
        let size = SizeInView::of(request, part, mesh);
        // Lines would only hide an image.
        let is_a_picture = request.style == Style::Shaded
            && request.finish.fills_every_face()
            && request.scale.is_none()
            && mesh.faces.is_textured();
        let edges = match request.style {
            Style::Wire | Style::Hidden => Edges::All,
            // The surface's own pass draws a slender mesh, which would only be specks over it.
            Style::Shaded if request.finish == Finish::Cells => Edges::None,
            _ if size.is_slender(&request.projector) => Edges::All,
            Style::Outline | Style::Shaded | Style::Points => Edges::None,

            // The triangles of an isosurface are only where it passes from cell to cell.
            Style::Auto if matches!(part.origin, Origin::Level(_)) => Edges::None,
            Style::Auto => readable_edges(request, mesh, &size),
        };
        let is_outlined = edges != Edges::All
            && request.style != Style::Points
            && !request.is_tone_alone()
            && !is_a_picture;
        let wants_shading = match request.style {
            Style::Shaded => true,
            Style::Auto => is_outlined && !is_all_creases(mesh),
            _ => false,
        };
        let near_side =
            (size.distance - size.radius * NEAR_SIDE_RADII).max(size.radius * INSIDE_RADII);
        let scale = size.growth * request.projector.dots_per_unit(near_side);
        // A simulation's triangles are its cells, which mean something even where they lie flat.
        let hides_diagonals = request.style == Style::Auto
            && edges != Edges::None
            && !matches!(part.origin, Origin::Dataset | Origin::Section)
            && mesh.faces.len() <= MOST_FOR_CREASES
            && !mesh.diagonals().is_empty();
        let is_shaded = is_outlined && wants_shading;
        Self { edges, hides_diagonals, is_outlined, is_shaded, scale, level: None }
    }

    pub fn with_level(self, level: Option<usize>) -> Self {
        // A coarser copy's triangles are not the mesh's own, so judging each would mislead.
        let is_misleading = level.is_some() && matches!(self.edges, Edges::Spaced(_));
        let edges = if is_misleading { Edges::None } else { self.edges };
        Self { edges, hides_diagonals: self.hides_diagonals && level.is_none(), level, ..self }
    }

    pub fn is_coarse(&self) -> bool {
        self.level.is_some()
    }

    /// Returns the mesh itself, or the copy that stands in for it.
    pub fn mesh<'a>(&self, whole: &'a Mesh) -> &'a Mesh {
        self.level.map_or(whole, |level| &whole.levels()[level].mesh)
    }

    #[inline]
    pub fn has_edges(
        &self,
        projector: &Projector,
        to_clip: &Transform<Offset, Clip>,
        mesh: &Mesh,
        triangle: usize,
    ) -> bool {
        let Edges::Spaced(least) = self.edges else { return self.edges == Edges::All };
        let [a, b, c] = mesh.corners(triangle);
        let depth = to_clip.apply(Point::new((*a + *b + *c) / 3.0)).z;
        mesh.edge_density(triangle).spacing * projector.dots_per_unit(depth) >= least
    }
}

/// A mesh's size and its distance from the eye. Lengths are in world space.
struct SizeInView {
    /// The factor by which the part's transform stretches the mesh.
    growth: f64,
    radius: f64,
    /// The second longest side of the mesh's box.
    width: f64,
    /// The distance from the eye to the mesh's centre. Unlike depth, it stays the same as the
    /// camera turns or circles, and so the style does too.
    distance: f64,
}

impl SizeInView {
    fn of(request: &RenderRequest, part: &Part, mesh: &Mesh) -> Self {
        let bounds = mesh.positions.bounds();
        let to_world = part.to_world.affine();
        let mut sides =
            Vec3::from_fn(|axis, _| to_world.linear.column(axis).norm() * bounds.size()[axis]);
        sides.as_mut_slice().sort_unstable_by(f64::total_cmp);
        let centre = part.to_world.apply(Point::new(bounds.centre()));
        Self {
            growth: to_world.typical_scale(),
            radius: sides.norm() / 2.0,
            width: sides[1],
            distance: request.pose.world_to_camera().apply(centre).norm(),
        }
    }

    fn is_slender(&self, projector: &Projector) -> bool {
        self.width * projector.dots_per_unit(self.distance - self.radius) < SLENDER
    }
}

fn readable_edges(request: &RenderRequest, mesh: &Mesh, size: &SizeInView) -> Edges {
    let projector = &request.projector;
    let needed = READABLE_SPACING * f64::from(request.line_width) / size.growth;
    let whole_view = size.distance.max(size.radius * WHOLE_VIEW_RADII);
    let longer_side = projector.whole.width.max(projector.whole.height) as f64;
    if mesh.edge_spacing() * projector.dots_per_unit(whole_view) >= needed {
        Edges::All
    } else if size.radius * projector.dots_per_unit(size.distance) > CLOSE_UP * longer_side {
        // Up close a mesh spans many depths and sizes, so each triangle is judged alone.
        Edges::Spaced(needed)
    } else {
        Edges::None
    }
}

fn is_all_creases(mesh: &Mesh) -> bool {
    let triangles = mesh.faces.len();
    triangles <= MOST_FOR_CREASES && mesh.creases().len() as f64 >= triangles as f64 * ALL_CREASES
}
