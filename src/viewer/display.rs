//! The making of a pane's picture, and of a pick in it.

use super::axis_box::AxisBox;
use super::captions::headings;
use super::frustums::Frustums;
use super::ground::Ground;
use super::materials::Styling;
use super::pointer::Picked;
use super::setup::{EyeView, Setup};
use crate::camera::Pose;
use crate::cells::{CELL, Colors};
use crate::picture::{
    CHOSEN, Chart, ColorBy, Coverage, Heading, Look, Medium, ObjectColors, Picture, Surfaces,
    class_name,
};
use crate::render::{
    Callout, Finish, PickArea, Quality, RenderRequest, Renderer, ValueScale, pick, widest_reach,
};
use crate::scene::{Camera, Geometry, ObjectId, Origin, Part, Parts, Quantity, Style};
use crate::space::{Bounds, Point, Vec3};
use crate::stage::Derived;
use crate::text::abridged;

/// The effort to spend on one picture.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    pub quality: Quality<'a>,
    /// Whether to use fewer colours, for a slow link.
    pub saves_bytes: bool,
}

impl Effort<'_> {
    pub const FULL: Self = Self { quality: Quality::Exact, saves_bytes: false };
}

/// The buffers that frames are drawn with, and what is drawn beside the scene. It holds no setting.
#[derive(Default)]
pub struct Display {
    /// The object that is picked out, and its box.
    pub chosen: Option<ObjectId>,
    chosen_box: Option<Callout>,
    ground: Ground,
    headings: Vec<Heading>,
    /// The charts for the next picture.
    pub charts: Vec<Chart>,
    object_colors: ObjectColors,
    /// Whether the last picture closed dense clouds into a surface.
    closes_clouds: bool,
    eyes: Vec<EyeBuffers>,
}

/// What one eye or one pane keeps from frame to frame.
#[derive(Default)]
struct EyeBuffers {
    renderer: Renderer,
    frustums: Frustums,
    /// The frustums, and then the ground, the cut faces and the numbered box.
    guides: Vec<Part>,
}

impl EyeBuffers {
    fn prepare(
        &mut self,
        setup: &Setup,
        derived: &Derived,
        pose: &Pose,
        grid: Option<&Part>,
        line_width: f32,
    ) {
        self.frustums.update(setup, &derived.content, pose, line_width);
        self.guides.clone_from(&self.frustums.parts);
        self.guides.extend(grid.cloned());
        self.guides.extend(derived.cut_open.iter().flat_map(|it| it.parts.iter().cloned()));
    }
}

/// Returns what an eye shows, which in a split is one input.
fn shown_by<'a>(eye: &EyeView, all: &'a Derived) -> &'a Derived {
    all.inputs.get(eye.pane.map_or(0, |pane| pane.input)).map_or(all, |(_, derived)| derived)
}

impl Display {
    pub fn chosen_among(&self, parts: &Parts) -> Option<usize> {
        let chosen = self.chosen?;
        parts.objects.iter().position(|object| object.id == chosen)
    }

    /// Draws the picture. `setup` must have the viewport that the charts leave of the medium.
    pub fn picture<'a>(
        &'a mut self,
        setup: &Setup<'a>,
        styling: Styling<'a>,
        pose: &Pose,
        medium: Medium,
        effort: Effort<'a>,
    ) -> Picture<'a> {
        let Styling { state, derived, terminal } = styling;
        let parts = setup.content.parts();
        if state.coloring.color_by == ColorBy::Object {
            self.object_colors.admit(&parts.objects);
        }
        // An object that is the whole scene is not picked out, since that would say nothing.
        let chosen = self.chosen_among(parts).map(|object| parts.family(object));
        let chosen = chosen.filter(|family| family.len() < parts.objects.len());
        self.chosen_box = chosen.as_ref().and_then(|it| boxed(&parts.objects[it.start].bounds));
        let eyes = setup.eyes(pose);
        self.headings = headings(setup, derived, &eyes);
        self.eyes.resize_with(eyes.len(), EyeBuffers::default);

        let is_stippled = medium.surfaces == Surfaces::Stippled;
        let is_monochrome = terminal.cells().colors == Colors::Never;
        let is_lined =
            is_stippled && styling.style() == Style::Auto && has_lines_over_faces(derived);
        // With no colour, only the density of a stipple can show a value.
        let has_no_values =
            is_stippled && is_monochrome && (is_lined || !has_values_on_faces(derived));
        let scale = derived.scale.as_ref().filter(|_| !has_no_values);
        let shows_a_field = scale.is_some_and(ValueScale::is_of_a_field);
        let style = match styling.style() {
            // Lines could not be read over a stipple, nor among edges.
            _ if is_lined => Style::Outline,
            // Edges alone would show none of the values between them. A plotter has only its lines.
            Style::Auto if shows_a_field && !medium.is_for_a_pen() => Style::Shaded,
            style => style,
        };

        let is_anaglyph = styling.is_anaglyph();
        let has_no_tone = is_stippled || is_anaglyph || is_monochrome;
        let is_colorful = !has_no_tone
            && !matches!(style, Style::Wire | Style::Points)
            && styling.has_colorful_faces();
        let finish = match medium.surfaces {
            Surfaces::Stippled => Finish::Stipple,
            Surfaces::InCells => Finish::Cells,
            Surfaces::InPixels => Finish::Image { fills_every_face: is_colorful },
        };
        let has_lines_on_faces =
            finish != Finish::Cells || matches!(style, Style::Hidden | Style::Outline);
        let is_a_drawing = has_lines_on_faces && !is_colorful;
        let point_size = state.look.point_size.map(|size| size as f32);
        let closes_clouds = !is_stippled && point_size.is_none();
        self.closes_clouds = closes_clouds;

        let grid = self.ground.grid(setup, pose);
        let chosen_box = self.chosen_box.as_slice();
        let render = |(eye, buffers): (EyeView, &'a mut EyeBuffers)| {
            let shown = shown_by(&eye, derived);
            let pose = &eye.pose;
            buffers.prepare(setup, shown, pose, grid, medium.line_width);
            buffers.guides.extend_from_slice(&shown.cut_contours);
            if setup.has_box() {
                let projector = setup.projector(pose, 0.0);
                let lettering = medium.lettering;
                buffers
                    .guides
                    .extend(AxisBox { content: setup.content, pose, projector, lettering }.parts());
            }

            let EyeBuffers { renderer, guides, .. } = buffers;
            let section = shown.section();
            let faults = shown.faults.as_ref().map(|faults| &faults.callouts[..]);
            let projector = eye.projector.reduced(medium.coarseness);
            let request = RenderRequest {
                scale: shown.scale.as_ref().filter(|_| !has_no_values),
                guides,
                ceiling: setup.cut_seen_from(pose),
                section,
                hatches: section.is_some()
                    && !has_lines_over_faces(derived)
                    && (has_no_tone || is_a_drawing && finish != Finish::Cells),
                callouts: [faults.unwrap_or_default(), chosen_box, &shown.answers.callouts],
                arrows: shown.arrows.as_deref(),
                has_axis_marker: state.look.has_axes.unwrap_or(
                    shows_a_field && medium.lettering.is_of_a_figure() && !medium.is_for_a_pen(),
                ),
                line_width: (medium.line_width / medium.coarseness as f32).max(1.0),
                // A pen draws a wide point by itself.
                point_size: point_size.map(|size| match medium.is_for_a_pen() {
                    true => 1.0,
                    false => size / medium.coarseness as f32,
                }),
                keeps_strokes: medium.draws_strokes,
                quality: effort.quality,
                finish,
                dense_cloud: closes_clouds.then(|| shown.content.dense_cloud()).flatten(),
                ..RenderRequest::new(shown.content.parts(), *pose, projector, style)
            };
            let [left, top] = eye.corner;
            let Some(strip) = medium.strip else {
                return Some(([left, top], renderer.render(&request)));
            };
            let overlap = widest_reach(&projector);
            let first = strip.top.saturating_sub(top + overlap);
            let end = projector.whole.height.min((strip.bottom + overlap).saturating_sub(top));
            let request = (first < end)
                .then(|| RenderRequest { projector: projector.strip(first..end), ..request })?;
            Some(([left, top + first], renderer.render_surface(&request)))
        };

        // Height is lit strongly, for which the map's dark end leaves no room.
        // Nor would a thin line or a surface of one colour show at that end.
        let is_made =
            |part: &Part| matches!(part.origin, Origin::Level(_) | Origin::Streamlines { .. });
        let has_whole_map = shows_a_field
            && (is_colorful || closes_clouds && setup.content.dense_cloud().is_some())
            && !parts.list.iter().any(is_made);
        let shares_a_pane = !setup.content.is_one_input() && derived.inputs.is_empty();
        let look = Look {
            color_by: state.coloring.color_by,
            background: terminal.background(),
            paper: terminal.paper(),
            is_monochrome,
            is_anaglyph,
            saves_bytes: effort.saves_bytes,
            scale,
            color_map: state.look.color_map,
            coverage: if has_whole_map { Coverage::Surfaces } else { Coverage::Marks },
            of_several_inputs: shares_a_pane.then_some(parts),
            object_colors: &self.object_colors,
            exposure: setup.content.exposure(),
            is_a_drawing,
            point_size,
            chosen: chosen.map(|family| [family.start, family.end - 1]),
            title: state.look.title.as_deref(),
            time: setup.content.scene().time,
            margins: setup.margins(),
            headings: &self.headings,
            charts: &self.charts,
        };
        Picture::new(eyes.into_iter().zip(&mut self.eyes).filter_map(render), look, medium)
    }

    /// Returns what is in the cell whose top left dot this is.
    pub fn pick(
        &mut self,
        setup: &Setup,
        styling: Styling,
        pose: &Pose,
        dot: [usize; 2],
    ) -> Option<Picked> {
        let eye = setup.eyes(pose).into_iter().rfind(|eye| eye.holds(dot))?;
        let shown = shown_by(&eye, styling.derived);
        let line_width = styling.terminal.cells().glyphs.line_width();
        let mut buffers = EyeBuffers::default();
        buffers.prepare(setup, shown, &eye.pose, self.ground.grid(setup, pose), line_width);

        let parts = shown.content.parts();
        let request = RenderRequest {
            guides: &buffers.guides,
            scale: shown.scale.as_ref().filter(|scale| scale.is_of_a_field()),
            ceiling: setup.cut_seen_from(&eye.pose),
            section: shown.section(),
            line_width,
            dense_cloud: self.closes_clouds.then(|| shown.content.dense_cloud()).flatten(),
            ..RenderRequest::new(parts, eye.pose, eye.projector, styling.style())
        };
        let corner = [0, 1].map(|axis| dot[axis] - eye.corner[axis]);
        let found = pick(&request, PickArea { corner, size: CELL })?;
        let part = found.part.among(parts, &buffers.guides);
        let object = part.and_then(|part| part.object);
        if let Some((position, camera)) =
            part.and_then(|part| picked_camera(part, &found.position, parts, &buffers))
        {
            let name = camera.spelled();
            return Some(Picked {
                position,
                object,
                name,
                is_a_camera: true,
                reading: None,
                value: f64::NAN,
            });
        }
        let name = match (object, part.map(|part| part.origin)) {
            (Some(object), _) => shown.content.name_of(object),
            (None, Some(Origin::Outline)) => "outline".into(),
            (None, _) => "grid".into(),
        };
        let reading = request.scale.map(|scale| reading(scale, found.value));
        Some(Picked {
            position: *found.position,
            object,
            name,
            is_a_camera: false,
            reading,
            value: found.value,
        })
    }
}

/// Returns the camera whose frustum has been picked, or that stands at a picked place on a path.
fn picked_camera<'a>(
    part: &Part,
    place: &Vec3,
    parts: &'a Parts,
    buffers: &'a EyeBuffers,
) -> Option<(Vec3, &'a Camera)> {
    if let Some(frustum) =
        buffers.guides.element_offset(part).filter(|_| part.origin == Origin::Camera)
    {
        let (position, camera) = &buffers.frustums.cameras[frustum];
        return Some((*position, camera));
    }
    let own = parts.cameras.iter().filter(|placed| placed.object == part.object);
    let all = own.flat_map(|placed| placed.positions().zip(&*placed.cameras));
    let nearest = all.min_by(|a, b| (a.0 - place).norm().total_cmp(&(b.0 - place).norm()));
    // A cloud in the same object is picked as a cloud.
    let is_a_path = matches!(part.geometry, Geometry::Lines(_));
    nearest.filter(|_| is_a_path)
}

/// Returns the length of each arrow in the picture.
pub fn arrow_lengths(setup: &Setup, derived: &Derived, pose: &Pose) -> Vec<f64> {
    let Some(arrows) = derived.arrows.as_deref().filter(|_| setup.viewport.dots() > 0) else {
        return Vec::new();
    };
    let request = RenderRequest {
        guides: derived.cut_open.as_ref().map_or(&[], |cut_open| &cut_open.parts),
        section: derived.section(),
        arrows: Some(arrows),
        ..RenderRequest::new(
            setup.content.parts(),
            *pose,
            setup.projector(pose, 0.0),
            Style::Outline,
        )
    };
    let mut renderer = Renderer::default();
    renderer.render(&request);
    renderer.arrow_lengths().into()
}

fn has_lines_over_faces(derived: &Derived) -> bool {
    let parts = derived.content.parts();
    let is_a_contour = |part: &Part| part.origin == Origin::Contour;
    // This is asked for each frame, so very many meshes are not looked through.
    let has_contours = match parts.hierarchy() {
        Some(hierarchy) => {
            hierarchy.others.iter().any(|it| is_a_contour(&parts.list[*it as usize]))
        }
        None => parts.list.iter().any(is_a_contour),
    };
    derived.inputs.iter().any(|(_, input)| has_lines_over_faces(input))
        || derived.arrows.is_some()
        || has_contours
        || derived.cut_contours.iter().any(is_a_contour)
}

/// Returns whether what has been derived has faces or points whose values need showing.
fn has_values_on_faces(derived: &Derived) -> bool {
    // The caption gives the levels, which leaves the stipple free to show their shapes.
    let shows_the_levels = derived.iso.as_ref().is_some_and(|it| it.field() == derived.field());
    let has_values = |part: &Part| match part.origin {
        Origin::Level(_) => !shows_the_levels,
        origin => !matches!(origin, Origin::Streamlines { .. } | Origin::Outline),
    };
    let parts = &derived.content.parts().list;
    parts.is_empty() || parts.iter().any(has_values)
}

/// Returns the edges of a box. They show where an object is, even inside another or with no colour.
fn boxed(bounds: &Bounds) -> Option<Callout> {
    let segments = bounds.edges().iter().map(|ends| ends.map(Point::new)).collect();
    (!bounds.is_empty()).then_some(Callout { segments, color: CHOSEN, name: None })
}

/// Spells a field's name, and one of its values.
fn reading(scale: &ValueScale, value: f64) -> String {
    const DIGITS: i32 = 5;
    let [low, high] = scale.range.ends;
    let class = scale.classes().iter().find(|class| class.value == value);
    let text = match (&scale.quantity, class) {
        (Quantity::Stored(selection), Some(class)) => class_name(&selection.info, class),
        _ if high > low => abridged(value, value.abs().min(high - low), DIGITS),
        _ => abridged(value, value.abs(), DIGITS),
    };
    format!("{} {text}", scale.quantity.name())
}
