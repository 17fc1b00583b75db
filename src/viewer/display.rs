//! How the picture looks, and the making of it.

use super::actions::DisplayAction;
use super::axis_box::AxisBox;
use super::callouts::{FaultMarks, boxed};
use super::coloring::Coloring;
use super::content::Content;
use super::fill::{FillContext, Materials};
use super::ground::ground_grid;
use super::pointer::Picked;
use super::section::Sectioning;
use super::settings::{DisplaySettings, Settings};
use super::setup::{EyeView, Setup};
use crate::camera::{Pose, Stereo};
use crate::cells::{CELL, Colors};
use crate::picture::{
    ColorBy, Coverage, Look, Medium, ObjectColors, Picture, Surfaces, class_name,
};
use crate::render::{
    Callout, Finish, PickArea, Quality, RenderRequest, Renderer, ValueScale, pick,
};
use crate::scene::{ObjectId, Part, Parts, Quantity, Selection, Style};
use crate::space::Vec3;
use crate::survey::DenseCloud;
use crate::text::{Named, abridged};

/// How much to spend on one picture.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    pub quality: Quality<'a>,
    /// Whether to use fewer colours, for a slow link.
    pub saves_bytes: bool,
}

impl Effort<'_> {
    pub const FULL: Self = Self { quality: Quality::Exact, saves_bytes: false };
}

/// The grid stays put while a scene moves on it, so it is made once for a scene and an up axis.
struct Ground {
    revision: u64,
    up: Vec3,
    part: Part,
}

pub struct Display {
    pub settings: DisplaySettings,
    pub coloring: Coloring,
    pub section: Sectioning,
    pub faults: FaultMarks,
    /// The object that is picked out, and its box.
    pub chosen: Option<ObjectId>,
    chosen_box: Option<Callout>,
    ground: Option<Ground>,
    /// The last picture's ground, cut faces and numbered box.
    guides: Vec<Part>,
    object_colors: ObjectColors,
    /// If the last picture closed its clouds.
    dense_cloud: Option<DenseCloud>,
    /// One for each eye.
    renderers: [Renderer; 2],
}

impl Display {
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.display,
            section: Sectioning::new(settings.camera.section),
            faults: FaultMarks::new(settings.marks_faults),
            chosen: None,
            chosen_box: None,
            ground: None,
            guides: Vec::new(),
            coloring: Coloring::new(settings.field.clone()),
            object_colors: ObjectColors::default(),
            dense_cloud: None,
            renderers: Default::default(),
        }
    }

    pub fn style(&self, content: &Content) -> Style {
        self.settings.style.or(content.hints().style).unwrap_or_default()
    }

    pub fn materials(&self, setup: &Setup) -> Materials {
        self.fill_context(setup).materials()
    }

    fn fill_context<'a>(&'a self, setup: &Setup<'a>) -> FillContext<'a> {
        FillContext {
            settings: &self.settings,
            appearance: setup.content.appearance(),
            style: self.style(setup.content),
            is_anaglyph: setup.settings.stereo == Stereo::Anaglyph,
            shows_a_field: self.field(setup.content).is_some(),
        }
    }

    pub fn field(&self, content: &Content) -> Option<Selection> {
        self.coloring.field(content, self.settings.color_by)
    }

    pub fn chosen_among(&self, parts: &Parts) -> Option<usize> {
        let chosen = self.chosen?;
        parts.objects.iter().position(|object| object.id == chosen)
    }

    /// Returns what to tell the user.
    pub fn act(&mut self, action: DisplayAction, content: &Content) -> Option<String> {
        let style = self.style(content);
        let settings = &mut self.settings;
        Some(match action {
            DisplayAction::ToggleFaults => {
                self.faults.are_shown = !self.faults.are_shown;
                return (!self.faults.are_shown).then(|| "faults not marked".into());
            }
            DisplayAction::NextStyle => {
                settings.style = Some(style.next());
                format!("style: {}", style.next().name())
            }
            DisplayAction::NextFill => {
                settings.fill = settings.fill.next();
                format!("fill: {}", settings.fill.name())
            }
            DisplayAction::NextGlyphs => {
                settings.has_stated_glyphs = true;
                settings.cells.glyphs = settings.cells.glyphs.next();
                format!("glyphs: {}", settings.cells.glyphs.name())
            }
            DisplayAction::NextColoring => {
                settings.color_by = settings.color_by.next();
                format!("colour by: {}", settings.color_by.name())
            }
            DisplayAction::NextField | DisplayAction::PreviousField => {
                let color_by = std::mem::take(&mut settings.color_by);
                self.coloring.step(action == DisplayAction::NextField, content, color_by)
            }
            DisplayAction::NextColorMap => self.coloring.next_color_map(),
            DisplayAction::ToggleGuides => {
                let are_shown = !(settings.has_axes && settings.has_grid);
                settings.has_axes = are_shown;
                settings.has_grid = are_shown;
                format!("axes and grid {}", if are_shown { "on" } else { "off" })
            }
        })
    }

    /// `setup` must have the medium's viewport.
    pub fn picture<'a>(
        &'a mut self,
        setup: &Setup<'a>,
        pose: &Pose,
        medium: Medium,
        effort: Effort<'a>,
    ) -> Picture<'a> {
        self.prepare(setup, pose);
        self.faults.prepare(setup.content);
        let parts = setup.content.parts();
        // To pick out everything would say nothing.
        let chosen = self.chosen_among(parts).map(|object| parts.family(object));
        let chosen = chosen.filter(|family| family.len() < parts.objects.len());
        self.chosen_box = chosen.as_ref().and_then(|it| boxed(&parts.objects[it.start].bounds));
        if setup.has_box() {
            let projector = setup.projector(pose, 0.0);
            let lettering = medium.lettering;
            self.guides
                .extend(AxisBox { content: setup.content, pose, projector, lettering }.parts());
        }
        let settings = self.settings;
        let scale = self.coloring.scale();
        let shows_a_field = scale.is_some_and(ValueScale::is_of_a_field);
        let style = match self.style(setup.content) {
            // Edges alone would show none of the values between them. A plotter has only its lines.
            Style::Auto if shows_a_field && !medium.is_for_a_pen() => Style::Shaded,
            style => style,
        };
        let appearance = setup.content.appearance();
        let is_stippled = medium.surfaces == Surfaces::Stippled;
        let is_anaglyph = setup.settings.stereo == Stereo::Anaglyph;
        let is_monochrome = settings.cells.colors == Colors::Never;
        let has_no_tone = is_stippled || is_anaglyph || is_monochrome;
        let is_colorful = !has_no_tone
            && !matches!(style, Style::Wire | Style::Points)
            && self.fill_context(setup).has_colorful_faces();
        let finish = match medium.surfaces {
            Surfaces::Stippled => Finish::Stipple,
            Surfaces::InCells => Finish::Cells,
            Surfaces::InPixels => Finish::Image { fills_every_face: is_colorful },
        };
        let has_lines_on_faces =
            finish != Finish::Cells || matches!(style, Style::Hidden | Style::Outline);
        let dense_cloud = if is_stippled { None } else { appearance.dense_cloud() };
        self.dense_cloud = dense_cloud;
        let guides = &self.guides[..];
        let is_a_drawing = has_lines_on_faces && !is_colorful;
        let section = self.section.cut(setup.content);
        let callouts = [self.faults.callouts(), self.chosen_box.as_slice()];
        let render = |(eye, renderer): (EyeView, &'a mut Renderer)| {
            let projector = eye.projector.reduced(medium.coarseness);
            let request = RenderRequest {
                scale,
                guides,
                ceiling: setup.cut_seen_from(pose),
                section,
                hatches: section.is_some()
                    && (has_no_tone || is_a_drawing && finish != Finish::Cells),
                callouts,
                has_axis_marker: settings.has_axes,
                line_width: (medium.line_width / medium.coarseness as f32).max(1.0),
                keeps_strokes: medium.draws_strokes,
                quality: effort.quality,
                finish,
                dense_cloud,
                ..RenderRequest::new(setup.content.parts(), *pose, projector, style)
            };
            (eye.left, renderer.render(&request))
        };
        let stated_map = self.coloring.settings.color_map;
        // Height is lit strongly, for which the map's dark end leaves no room.
        let has_whole_map = shows_a_field && (is_colorful || dense_cloud.is_some());
        let look = Look {
            color_by: settings.color_by,
            background: settings.background,
            paper: settings.paper.unwrap_or(settings.background.color()),
            is_monochrome,
            is_anaglyph,
            saves_bytes: effort.saves_bytes,
            scale,
            color_map: stated_map.unwrap_or_default(),
            coverage: if has_whole_map { Coverage::Surfaces } else { Coverage::Marks },
            object_colors: &self.object_colors,
            exposure: appearance.exposure(),
            is_a_drawing,
            chosen: chosen.map(|family| [family.start, family.end - 1]),
        };
        let frames = setup.eyes(pose).into_iter().zip(&mut self.renderers).map(render);
        Picture::new(frames, look, medium)
    }

    /// Lets go of the buffers, after a picture much larger than the usual ones.
    pub fn free_buffers(&mut self) {
        self.renderers = Default::default();
    }

    /// What is in the cell whose top left dot this is.
    pub fn pick(&mut self, setup: &Setup, pose: &Pose, [x, y]: [usize; 2]) -> Option<Picked> {
        self.prepare(setup, pose);
        let eye = setup.eyes(pose).into_iter().rfind(|eye| eye.left <= x)?;
        let parts = setup.content.parts();
        let request = RenderRequest {
            guides: &self.guides,
            scale: self.coloring.scale().filter(|scale| scale.is_of_a_field()),
            ceiling: setup.cut_seen_from(pose),
            section: self.section.cut(setup.content),
            line_width: self.settings.cells.glyphs.line_width(),
            dense_cloud: self.dense_cloud,
            ..RenderRequest::new(parts, *pose, eye.projector, self.style(setup.content))
        };
        let found = pick(&request, PickArea { corner: [x - eye.left, y], size: CELL })?;
        let object = found.part.among(parts, &self.guides).and_then(|part| part.object);
        let name = object.map_or("grid".into(), |object| setup.content.name_of(object));
        let reading = request.scale.map(|scale| reading(scale, found.value));
        Some(Picked { position: *found.position, object, name, reading, value: found.value })
    }

    /// Keeps the field, its range and the section as they are for this scene, for the steps to come.
    pub fn hold(&mut self, setup: &Setup) {
        self.coloring.prepare(self.quantity(setup), setup);
        self.coloring.hold();
        self.section.pin(setup.content);
    }

    pub fn widen_range(&mut self, setup: &Setup) {
        self.coloring.widen(self.quantity(setup), setup);
    }

    fn quantity(&self, setup: &Setup) -> Option<Quantity> {
        let height = || Quantity::Height(setup.content.stretch().stated(&setup.orientation().up));
        let field = self.field(setup.content).map(Quantity::Stored);
        field.or_else(|| self.is_by_height(setup.content).then(height))
    }

    /// Brings up to date what is worked out from the scene.
    fn prepare(&mut self, setup: &Setup, pose: &Pose) {
        let parts = setup.content.parts();
        let orientation = setup.orientation();
        let revision = setup.content.revision();
        let has_grid = self.settings.has_grid;
        self.ground.take_if(|ground| {
            !has_grid || ground.revision != revision || ground.up != orientation.up
        });
        if has_grid && self.ground.is_none() && !parts.bounds.is_empty() {
            let part = ground_grid(setup.content, &orientation, pose.distance);
            self.ground = Some(Ground { revision, up: orientation.up, part });
        }
        self.guides.clear();
        self.guides.extend(self.ground.iter().map(|ground| ground.part.clone()));

        self.coloring.prepare(self.quantity(setup), setup);
        self.section.prepare(setup.content, self.coloring.scale());
        self.guides.extend_from_slice(self.section.parts());
        if self.settings.color_by == ColorBy::Object {
            self.object_colors.admit(&parts.objects);
        }
    }

    fn is_by_height(&self, content: &Content) -> bool {
        let appearance = content.appearance();
        match self.settings.color_by {
            ColorBy::Height => true,
            // Anything else in the scene that has a colour of its own should keep it.
            ColorBy::Auto if self.settings.cells.colors != Colors::Never => {
                appearance.dense_cloud().is_some() && !appearance.colors().are_stated
            }
            _ => false,
        }
    }
}

/// A field's name, and one of its values.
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
