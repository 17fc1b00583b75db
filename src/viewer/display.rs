//! How the picture looks, and the making of it.

use super::actions::DisplayAction;
use super::axis_box::AxisBox;
use super::content::Content;
use super::fill::{Circumstances, Materials};
use super::ground::ground_grid;
use super::pointer::Picked;
use super::settings::DisplaySettings;
use super::setup::{EyeView, Setup};
use crate::camera::{Pose, Stereo};
use crate::cells::{CELL, Colors};
use crate::picture::{ColorBy, Look, Medium, ObjectColors, Picture, Surfaces};
use crate::render::{Finish, PickArea, Quality, RenderRequest, Renderer, ValueScale, pick};
use crate::scene::{Part, Quantity, Style};
use crate::space::Vec3;
use crate::survey::Crowd;
use crate::text::Named;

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
    ground: Option<Ground>,
    /// The last picture's ground and numbered box.
    guides: Vec<Part>,
    /// What the last picture's values were of.
    scale: Option<ValueScale>,
    /// The scene's revision and the up axis that `scale` was found for.
    scale_subject: Option<(u64, Vec3)>,
    object_colors: ObjectColors,
    /// If the last picture closed its clouds.
    crowd: Option<Crowd>,
    /// One for each eye.
    renderers: [Renderer; 2],
}

impl Display {
    pub fn new(settings: DisplaySettings) -> Self {
        Self {
            settings,
            ground: None,
            guides: Vec::new(),
            scale: None,
            scale_subject: None,
            object_colors: ObjectColors::default(),
            crowd: None,
            renderers: Default::default(),
        }
    }

    pub fn style(&self, content: &Content) -> Style {
        self.settings.style.or(content.hints().style).unwrap_or_default()
    }

    pub fn materials(&self, setup: &Setup) -> Materials {
        self.circumstances(setup).materials()
    }

    fn circumstances<'a>(&'a self, setup: &Setup<'a>) -> Circumstances<'a> {
        Circumstances {
            settings: &self.settings,
            appearance: setup.content.appearance(),
            style: self.style(setup.content),
            is_anaglyph: setup.settings.stereo == Stereo::Anaglyph,
        }
    }

    /// Returns what to tell the user.
    pub fn act(&mut self, action: DisplayAction, content: &Content) -> String {
        let style = self.style(content);
        let settings = &mut self.settings;
        match action {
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
            DisplayAction::ToggleGuides => {
                let are_shown = !(settings.has_axes && settings.has_grid);
                settings.has_axes = are_shown;
                settings.has_grid = are_shown;
                format!("axes and grid {}", if are_shown { "on" } else { "off" })
            }
        }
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
        if setup.has_box() {
            let projector = setup.projector(pose, 0.0);
            let lettering = medium.lettering;
            self.guides
                .extend(AxisBox { content: setup.content, pose, projector, lettering }.parts());
        }
        let settings = self.settings;
        let style = self.style(setup.content);
        let appearance = setup.content.appearance();
        let is_stippled = medium.surfaces == Surfaces::Stippled;
        let is_anaglyph = setup.settings.stereo == Stereo::Anaglyph;
        let is_monochrome = settings.cells.colors == Colors::Never;
        let has_no_tone = is_stippled || is_anaglyph || is_monochrome;
        let is_colorful = !has_no_tone
            && !matches!(style, Style::Wire | Style::Points)
            && self.circumstances(setup).has_colorful_faces();
        let finish = match medium.surfaces {
            Surfaces::Stippled => Finish::Stipple,
            Surfaces::InCells => Finish::Cells,
            Surfaces::InPixels => Finish::Image { fills_every_face: is_colorful },
        };
        let has_lines_on_faces =
            finish != Finish::Cells || matches!(style, Style::Hidden | Style::Outline);
        let crowd = if is_stippled { None } else { appearance.crowd() };
        self.crowd = crowd;
        let guides = &self.guides[..];
        let scale = self.scale.as_ref();
        let render = |(eye, renderer): (EyeView, &'a mut Renderer)| {
            let request = RenderRequest {
                scale,
                guides,
                cut: setup.cut_seen_from(pose),
                has_axis_marker: settings.has_axes,
                line_width: medium.line_width,
                keeps_strokes: medium.draws_strokes,
                quality: effort.quality,
                finish,
                crowd,
                ..RenderRequest::new(setup.content.parts(), *pose, eye.projector, style)
            };
            (eye.left, renderer.render(&request))
        };
        let look = Look {
            color_by: settings.color_by,
            background: settings.background,
            paper: settings.paper.unwrap_or(settings.background.color()),
            is_monochrome,
            is_anaglyph,
            saves_bytes: effort.saves_bytes,
            scale,
            object_colors: &self.object_colors,
            exposure: appearance.exposure(),
            is_a_drawing: has_lines_on_faces && !is_colorful,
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
            cut: setup.cut_seen_from(pose),
            line_width: self.settings.cells.glyphs.line_width(),
            crowd: self.crowd,
            ..RenderRequest::new(parts, *pose, eye.projector, self.style(setup.content))
        };
        let found = pick(&request, PickArea { corner: [x - eye.left, y], size: CELL })?;
        let mut path = match parts.list.get(found.part.get()).and_then(|part| part.object) {
            Some(object) => parts.path(object),
            None => vec!["grid"],
        };
        // With one input, its name is on the status bar already.
        if path.len() > 1 && setup.content.scene().formats.len() == 1 {
            path.remove(0);
        }
        Some(Picked { position: *found.position, name: path.join("/") })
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

        let subject = self.is_by_height(setup.content).then_some((revision, orientation.up));
        // An animation's heights change with the time.
        if subject != self.scale_subject || setup.content.is_animated() {
            self.scale = subject.and_then(|_| height_scale(setup));
            self.scale_subject = subject;
        }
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
                appearance.crowd().is_some() && !appearance.colors().are_stated
            }
            _ => false,
        }
    }
}

/// In the file's own numbers, however the axes are stretched. A room's ends where it is cut open.
fn height_scale(setup: &Setup) -> Option<ValueScale> {
    let content = setup.content;
    let up = setup.orientation().up;
    let quantity = Quantity::Height(content.stretch().stated(&up));
    let extremes = quantity.range(content.parts())?;
    let mut range = content.survey().value_range(|position| position.dot(&up), extremes);
    if let (Some(room), Some(_)) = (content.survey().room, setup.ceiling_cut()) {
        range.ends[1] = room.cut;
        range.is_exceeded[1] = true;
    }
    Some(ValueScale { quantity, range })
}
