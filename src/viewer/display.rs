//! The making of a pane's picture, and of a pick in it.

use super::axis_box::AxisBox;
use super::captions::captions;
use super::ground::Ground;
use super::materials::Styling;
use super::pointer::Picked;
use super::setup::{EyeView, Setup};
use crate::camera::Pose;
use crate::cells::{CELL, Colors};
use crate::picture::{
    CHOSEN, Chart, ColorBy, Coverage, Look, Medium, ObjectColors, Picture, Surfaces, class_name,
};
use crate::render::{
    Callout, Finish, PickArea, Quality, RenderRequest, Renderer, ValueScale, pick, widest_reach,
};
use crate::scene::{ObjectId, Origin, Part, Parts, Quantity, Style};
use crate::space::{Bounds, Point};
use crate::stage::Derived;
use crate::survey::DenseCloud;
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
    /// The last picture's ground, cut faces and numbered box.
    guides: Vec<Part>,
    captions: Vec<String>,
    /// The charts for the next picture.
    pub charts: Vec<Chart>,
    object_colors: ObjectColors,
    /// The clouds that the last picture closed into a surface.
    dense_cloud: Option<DenseCloud>,
    /// A renderer for each eye.
    renderers: [Renderer; 2],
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
        self.prepare(setup, styling, pose);
        let parts = setup.content.parts();
        // An object that is the whole scene is not picked out, since that would say nothing.
        let chosen = self.chosen_among(parts).map(|object| parts.family(object));
        let chosen = chosen.filter(|family| family.len() < parts.objects.len());
        self.chosen_box = chosen.as_ref().and_then(|it| boxed(&parts.objects[it.start].bounds));
        if setup.has_box() {
            let projector = setup.projector(pose, 0.0);
            let lettering = medium.lettering;
            self.guides
                .extend(AxisBox { content: setup.content, pose, projector, lettering }.parts());
        }
        self.captions = captions(derived);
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
        let dense_cloud = if is_stippled { None } else { setup.content.dense_cloud() };
        self.dense_cloud = dense_cloud;
        let guides = &self.guides[..];
        let is_a_drawing = has_lines_on_faces && !is_colorful;
        let section = derived.cut_open.as_ref().map(|cut_open| cut_open.removed);
        let faults = derived.faults.as_ref().map(|faults| &faults.callouts[..]);
        let callouts =
            [faults.unwrap_or_default(), self.chosen_box.as_slice(), &derived.answers.callouts];
        let render = |(eye, renderer): (EyeView, &'a mut Renderer)| {
            let projector = eye.projector.reduced(medium.coarseness);
            let request = RenderRequest {
                scale,
                guides,
                ceiling: setup.cut_seen_from(pose),
                section,
                hatches: section.is_some()
                    && !has_lines_over_faces(derived)
                    && (has_no_tone || is_a_drawing && finish != Finish::Cells),
                callouts,
                arrows: derived.arrows.as_deref(),
                has_axis_marker: state.look.has_axes,
                line_width: (medium.line_width / medium.coarseness as f32).max(1.0),
                keeps_strokes: medium.draws_strokes,
                quality: effort.quality,
                finish,
                dense_cloud,
                ..RenderRequest::new(setup.content.parts(), *pose, projector, style)
            };
            let Some(strip) = medium.strip else {
                return ([eye.left, 0], renderer.render(&request));
            };
            let overlap = widest_reach(&projector);
            let top = strip.top.saturating_sub(overlap);
            let projector =
                projector.strip(top..projector.whole.height.min(strip.bottom + overlap));
            ([eye.left, top], renderer.render_surface(&RenderRequest { projector, ..request }))
        };
        // Height is lit strongly, for which the map's dark end leaves no room.
        // Nor would a thin line or a surface of one colour show at that end.
        let is_made =
            |part: &Part| matches!(part.origin, Origin::Level(_) | Origin::Streamlines { .. });
        let has_whole_map = shows_a_field
            && (is_colorful || dense_cloud.is_some())
            && !parts.list.iter().any(is_made);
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
            of_several_inputs: (!setup.content.is_one_input()).then_some(parts),
            object_colors: &self.object_colors,
            exposure: setup.content.exposure(),
            is_a_drawing,
            chosen: chosen.map(|family| [family.start, family.end - 1]),
            captions: &self.captions,
            charts: &self.charts,
        };
        let frames = setup.eyes(pose).into_iter().zip(&mut self.renderers).map(render);
        Picture::new(frames, look, medium)
    }

    /// Returns what is in the cell whose top left dot this is.
    pub fn pick(
        &mut self,
        setup: &Setup,
        styling: Styling,
        pose: &Pose,
        [x, y]: [usize; 2],
    ) -> Option<Picked> {
        self.prepare(setup, styling, pose);
        self.guides.retain(|part| part.origin != Origin::Contour);
        let eye = setup.eyes(pose).into_iter().rfind(|eye| eye.left <= x)?;
        let parts = setup.content.parts();
        let request = RenderRequest {
            guides: &self.guides,
            scale: styling.derived.scale.as_ref().filter(|scale| scale.is_of_a_field()),
            ceiling: setup.cut_seen_from(pose),
            section: styling.derived.cut_open.as_ref().map(|cut_open| cut_open.removed),
            line_width: styling.terminal.cells().glyphs.line_width(),
            dense_cloud: self.dense_cloud,
            ..RenderRequest::new(parts, *pose, eye.projector, styling.style())
        };
        let found = pick(&request, PickArea { corner: [x - eye.left, y], size: CELL })?;
        let part = found.part.among(parts, &self.guides);
        let object = part.and_then(|part| part.object);
        let name = match (object, part.map(|part| part.origin)) {
            (Some(object), _) => setup.content.name_of(object),
            (None, Some(Origin::Outline)) => "outline".into(),
            (None, _) => "grid".into(),
        };
        let reading = request.scale.map(|scale| reading(scale, found.value));
        Some(Picked { position: *found.position, object, name, reading, value: found.value })
    }

    /// Brings the guides and the objects' colours up to date.
    fn prepare(&mut self, setup: &Setup, styling: Styling, pose: &Pose) {
        let parts = setup.content.parts();
        self.guides.clear();
        self.guides.extend(self.ground.grid(setup, pose).cloned());
        self.guides.extend(styling.derived.cut_open.iter().flat_map(|it| it.parts.iter().cloned()));
        self.guides.extend_from_slice(&styling.derived.cut_contours);
        if styling.state.coloring.color_by == ColorBy::Object {
            self.object_colors.admit(&parts.objects);
        }
    }
}

/// Returns the length of each arrow in the picture.
pub fn arrow_lengths(setup: &Setup, derived: &Derived, pose: &Pose) -> Vec<f64> {
    let Some(arrows) = derived.arrows.as_deref().filter(|_| setup.viewport.dots() > 0) else {
        return Vec::new();
    };
    let request = RenderRequest {
        guides: derived.cut_open.as_ref().map_or(&[], |cut_open| &cut_open.parts),
        section: derived.cut_open.as_ref().map(|cut_open| cut_open.removed),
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
    let lines = derived.content.parts().list.iter().chain(&*derived.cut_contours);
    derived.arrows.is_some() || lines.into_iter().any(|part| part.origin == Origin::Contour)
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
