//! "This view": the settings that give the present picture again, with the same inputs.
//!
//! They are the state, with all that the view has come to by itself stated in it: the camera, the
//! field, a range that is held from an earlier step, the stretch and the time.

use super::Viewer;
use super::navigator::Spin;
use super::section::with_rounded_limit;
use crate::camera::{Pose, Projection};
use crate::picture::ColorBy;
use crate::scene::{Quantity, select_field, spell_field};
use crate::space::{Bounds, Vec3};
use crate::stage::{Content, Inside};
use crate::state::{CameraSettings, Ceiling, Change, ColorChoice, Coloring, Filters, Settings};
use crate::survey::Scaling;
use crate::text::rounded_number;
use ratatui::layout::Rect;

/// Numbers are given to this many digits of the size that matters. That is far less than a pixel,
/// and still drops the noise in the last digits of round numbers.
const DIGITS: i32 = 10;
/// Directions that differ by less than this count as the same.
const SAME_DIRECTION: f64 = 1e-7;

impl Viewer {
    pub(crate) fn this_view(&self) -> Settings {
        let content = self.content();
        let mut settings = self.settings();
        let view = &mut settings.view;
        view.camera = self.present_camera();
        view.controls.mode = Some(self.setup().mode());
        view.coloring = self.present_coloring();
        view.filters = self.present_filters(view.coloring.field.is_some());
        view.filters.section =
            view.filters.section.map(|it| with_rounded_limit(it, content, DIGITS));
        view.time = match content.document() {
            document if document.is_animated() => Some(content.seconds()),
            // A comparison is of the moment at which the clock started.
            document => view.time.filter(|_| document.reference.is_some()),
        };
        // A stated time would turn the turntable that much further.
        view.camera.spins &= view.time.is_none_or(|seconds| seconds == 0.0);
        settings
    }

    pub(crate) fn has_the_model_in_frame(&self) -> bool {
        super::framing::holds_the_bulk(&self.setup(), self.navigator().pose())
    }

    /// Returns this view as arguments of the program.
    pub(crate) fn arguments(&self) -> Vec<String> {
        Change::all_of(&self.this_view()).iter().flat_map(Change::arguments).collect()
    }

    /// Returns this view as a line that is safe to paste into a shell, whole or in part.
    pub(crate) fn shell_arguments(&self) -> String {
        let changes = Change::all_of(&self.this_view());
        changes.iter().flat_map(Change::arguments_for_pasting).collect::<Vec<_>>().join(" ")
    }

    /// Returns this view, with the defaults that are in force stated too.
    pub(super) fn effective_settings(&self) -> Settings {
        let mut settings = self.this_view();
        let cells = self.terminal().cells();
        settings.terminal.glyphs = Some(cells.glyphs);
        settings.terminal.colors = Some(ColorChoice::Exactly(cells.colors));
        settings.terminal.background = Some(self.terminal().background());
        let view = &mut settings.view;
        view.look.style = Some(self.style());
        view.camera.projection = Some(self.setup().projection());
        view.controls.step = Some(self.navigator().step(self.state()));
        view.time = Some(self.clock().time());
        let scale = self.derived().scale.as_ref().filter(|scale| scale.classes().is_empty());
        view.coloring.range = view.coloring.range.or(scale.map(|scale| scale.range.ends));
        settings
    }

    /// Returns the filters, with what the stage has chosen for them once it has caught up.
    fn present_filters(&self, names_a_field: bool) -> Filters {
        let derived = self.derived();
        let is_current = derived.order.filters == self.state().filters
            && derived.order.colors.coloring == self.state().coloring
            && (self.pane.may_open_inside() || derived.inside == Inside::Skin);
        let filters = if is_current { derived.filters.clone() } else { self.pane.filters() };
        Filters { keeps_skin: filters.keeps_skin && !names_a_field, ..filters }
    }

    fn present_coloring(&self) -> Coloring {
        let colors = self.pane.order(&self.common).colors;
        let field = colors.field(self.content(), &self.pane.filters());
        let fields = &self.names().all_fields();
        let of_heights = || Some(self.derived().scale.as_ref()?.quantity.clone());
        let quantity = field.clone().map(Quantity::Stored).or_else(of_heights);
        // A range that is held may have been widened for this step.
        let shown =
            self.derived().scale.as_ref().filter(|it| Some(&it.quantity) == quantity.as_ref());
        let held = quantity.as_ref().and_then(|it| colors.fixed_ends(it));
        let range =
            colors.coloring.range.or(held.map(|held| shown.map_or(held, |it| it.range.ends)));
        // A field that only hidden objects have colours nothing, and keeps the usual one away.
        let stated = colors.coloring.field.as_ref();
        let in_force = stated.filter(|_| colors.coloring.color_by == ColorBy::Auto);
        let of_hidden = || select_field(in_force?, fields).ok();
        Coloring {
            field: field.or_else(of_hidden).map(|field| spell_field(&field, fields)),
            // A range that reaches zero is shown on a linear map.
            is_log: colors.coloring.is_log && range.is_none_or(|[low, _]| low > 0.0),
            range,
            ..colors.coloring
        }
    }

    fn present_camera(&self) -> CameraSettings {
        let setup = self.setup();
        let content = self.content();
        let pose = self.pose_without_panels();
        let stretch = content.stretch();
        let scales = stretch.stated_lengths(pose.distance);
        let stated = |shown: Vec3| {
            stretch.stated(&shown).zip_map(&scales, |it, scale| rounded_number(it, scale, DIGITS))
        };
        let eye = stated(pose.eye());
        let look_at = stated(pose.pivot());
        // The roll is measured from the level camera that those rounded numbers give.
        let level =
            Pose::looking(stretch.shown(&eye), stretch.shown(&look_at), &setup.orientation());
        let turn = pose.matrix * level.matrix.transpose();
        let roll = rounded_number(turn[(1, 0)].atan2(turn[(0, 0)]).to_degrees(), 1.0, DIGITS - 3);
        let is_on_diagonal =
            (setup.on_diagonal(&pose).forward() - pose.forward()).norm() < SAME_DIRECTION;
        let up = setup.orientation().up.map(|along| rounded_number(along, 1.0, DIGITS));
        CameraSettings {
            eye: Some(eye),
            look_at: Some(look_at),
            roll: Some(roll).filter(|degrees| *degrees != 0.0),
            up: setup.camera().up.or(Some(up)),
            view: setup.camera().view.clone().filter(|views| !views.fixed.is_empty()),
            fov: Some(setup.lens(pose.distance).fov),
            projection: Some(match setup.projection() {
                Projection::Isometric if !is_on_diagonal => Projection::Orthographic,
                projection => projection,
            }),
            scaling: present_scaling(content),
            ceiling: setup.ceiling_cut().map(|_| Ceiling::Cut),
            spins: matches!(self.navigator().spin, Some(Spin::Turntable)),
            ..setup.camera().clone()
        }
    }

    /// Returns the pose that the camera would have with no panel open. A camera that frames the
    /// scene steps back for a panel, which is no part of the view.
    fn pose_without_panels(&self) -> Pose {
        if self.margin == 0 || !self.navigator().follows_the_scene() {
            return *self.navigator().pose();
        }
        let area = self.pane.pointer.area;
        let whole = Rect { width: area.width + self.margin, ..area };
        let mut navigator = self.navigator().clone();
        navigator.resize(self.pane.viewed(), self.terminal().cells().medium(whole));
        *navigator.pose()
    }
}

/// Returns what `--scale` must be beside `--eye`, if anything.
fn present_scaling(content: &Content) -> Option<Scaling> {
    /// Factors have no size to be judged against, so they keep a few more digits.
    const FACTOR_DIGITS: i32 = DIGITS + 2;
    let survey = content.survey();
    let stated = content.subject().scaling;
    let usual = survey.stretch(Scaling::TRUE_PROPORTION, &Bounds::default());
    let is_as_stated =
        survey.stretch(stated, &content.file().stated_parts().bounds) == content.stretch();
    match content.stretch() {
        _ if stated == Scaling::Fit && is_as_stated => Some(stated),
        stretch if stretch == usual => None,
        stretch if stretch.is_none() => Some(Scaling::NONE),
        _ if is_as_stated => Some(stated),
        stretch => {
            let factors = usual.stated(&stretch.factors());
            Some(Scaling::Times(factors.map(|it| rounded_number(it, it.abs(), FACTOR_DIGITS))))
        }
    }
}
