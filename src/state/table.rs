//! The one table of settings. The options and their help, the prompt, saved views, `view` in the
//! JSON and `Viewer::command` all come from it. A new setting is a row here, a member in
//! `view_state.rs`, and the code that reads that member.

use super::setting::Setting;
use super::setting::Topic::{Camera, Drawing, Inside, LookingCloser, Moving, Numbers, Terminal};
use super::syntax::{
    choice, count, definition, direction, expression, field, flag, iso, line, number, object,
    oblique, position, positive, range, scaling, section, step, text, vector, views, warp, window,
    within,
};
use super::view_state::{Ceiling, ColorChoice, Fill};
use crate::camera::{Mode, Projection, Stereo};
use crate::cells::Glyphs;
use crate::picture::{Background, ColorBy, ColorMap};
use crate::scene::Style;
use std::sync::LazyLock;

/// The rows are in the order of `--help` and of a saved view.
#[rustfmt::skip]
pub static SETTINGS: LazyLock<Vec<Setting>> = LazyLock::new(|| vec![
    Setting::new(Terminal, "glyphs SET", choice::<Glyphs>(), |it| &mut it.terminal.glyphs,
        "The characters to draw with [default: auto]"),
    Setting::new(Terminal, "color DEPTH", choice::<ColorChoice>(), |it| &mut it.terminal.colors,
        "How many colours to use [default: auto]"),
    Setting::new(Terminal, "background KIND", choice::<Background>(), |it| &mut it.terminal.background,
        "What the colours must stand out from [default: auto]"),

    Setting::new(Drawing, "style NAME", choice::<Style>(), |it| &mut it.view.look.style,
        "How faces are drawn [default: auto]"),
    Setting::new(Drawing, "fill NAME", choice::<Fill>(), |it| &mut it.view.look.fill,
        "How tone and colour are shown: braille dots, two-colour cells, or real pixels [default: auto]"),
    Setting::new(Drawing, "color-by WHAT", choice::<ColorBy>(), |it| &mut it.view.coloring.color_by,
        "What colour shows; file is the stated colours exactly [default: auto]"),
    Setting::new(Drawing, "field NAME[:COMPONENT]", field(), |it| &mut it.view.coloring.field,
        "Colour by a field; a vector shows its length, or x, y or z; a tensor shows mises, or xx, xy, p1 and so on; quality is that of the cells")
        .replacing(&["color-by"]),
    Setting::new(Drawing, "range LOW,HIGH", range(), |it| &mut it.view.coloring.range,
        "The ends of the colour map [default: the field's own, less far outliers]"),
    Setting::new(Drawing, "colormap NAME", choice::<ColorMap>(), |it| &mut it.view.look.color_map,
        "The colours for values [default: viridis]"),
    Setting::new(Drawing, "log", flag(), |it| &mut it.view.coloring.is_log,
        "Make the colour map logarithmic"),
    Setting::new(Drawing, "bands N", count(2..=256), |it| &mut it.view.coloring.bands,
        "Show the colour map in this many steps"),
    Setting::new(Drawing, "point-size N", within(1.0..=32.0), |it| &mut it.view.look.point_size,
        "Draw each point this many dots or pixels wide, and never as a surface [default: to suit the cloud]"),
    Setting::new(Drawing, "axes", flag(), |it| &mut it.view.look.has_axes,
        "Show the axes' directions in a corner [default: in an exported image of a field]"),
    Setting::new(Drawing, "title TEXT", text(), |it| &mut it.view.look.title,
        "Write a title over the picture"),
    Setting::new(Drawing, "grid", flag(), |it| &mut it.view.look.has_grid,
        "Show a grid on the ground"),
    Setting::new(Drawing, "scale X,Y,Z|fit|none|auto", scaling(), |it| &mut it.view.camera.scaling,
        "Stretch the axes, for display only; fit makes the bounds a cube [default: auto]"),
    Setting::new(Drawing, "box", flag(), |it| &mut it.view.camera.has_box,
        "Show the bounds, with numbered ticks and the axes' names; --no-box leaves them out [default: when stretched]"),
    Setting::new(Drawing, "ceiling WHAT", choice::<Ceiling>(), |it| &mut it.view.camera.ceiling,
        "Whether a scan of a room loses its ceiling when seen from above [default: cut, unless --eye is given]"),

    Setting::new(Inside, "let NAME=EXPRESSION", definition(), |it| &mut it.view.filters.definitions,
        "Make a new field from x, y, z and the others"),
    Setting::new(Inside, "where EXPRESSION", expression(), |it| &mut it.view.filters.condition,
        "Keep the cells, faces or points where this is true, as in 'T > 300 and z < 1'"),
    Setting::new(Inside, "iso [FIELD=]V,V|auto", iso(), |it| &mut it.view.filters.iso,
        "Show the surfaces where a field has these values, or on a surface the lines")
        .opening_solids(),
    Setting::new(Inside, "contours N", count(1..=256), |it| &mut it.view.filters.contours,
        "Draw about this many contour lines, at round values"),
    Setting::new(Inside, "arrows FIELD", vector(), |it| &mut it.view.filters.arrows,
        "Draw a vector as arrows; X,Y,Z names three scalars"),
    Setting::new(Inside, "streamlines FIELD", vector(), |it| &mut it.view.filters.streamlines,
        "Show the lines that follow a vector")
        .opening_solids(),
    Setting::new(Inside, "seed X,Y,Z", position(), |it| &mut it.view.filters.seeds,
        "Trace a streamline through here [default: seeds that cover the flow]"),
    Setting::new(Inside, "warp FIELD[=FACTOR]", warp(), |it| &mut it.view.filters.warp,
        "Move each node by a vector, or raise a flat mesh by a scalar [default factor: a tenth of the model]"),
    Setting::new(Inside, "skin", flag(), |it| &mut it.view.filters.keeps_skin,
        "Open on a solid's outside, even where that says nothing about the field"),

    Setting::new(Numbers, "probe X,Y,Z", position(), |it| &mut it.view.numbers.probes,
        "Mark a place, and give every field there; a click does the same"),
    Setting::new(Numbers, "profile X,Y,Z,X,Y,Z", line(), |it| &mut it.view.numbers.profile,
        "Chart the field along this line; -o FILE.csv saves the table"),
    Setting::new(Numbers, "history", flag(), |it| &mut it.view.numbers.has_history,
        "Chart the field over all steps: its least, mean and greatest value, and that at each probe"),
    Setting::new(Numbers, "extremes", flag(), |it| &mut it.view.numbers.marks_extremes,
        "Mark where the field is highest and lowest, and where it is first not finite"),

    Setting::new(LookingCloser, "section AXIS[=VALUE]", section(), |it| &mut it.view.filters.section,
        "Cut away what lies beyond a plane: x=2 removes x > 2, -x=2 removes x < 2, and X,Y,Z=D has any normal")
        .opening_solids(),
    Setting::new(LookingCloser, "hide NAME", object(), |it| &mut it.view.visibility.hide,
        "Leave out the objects with this name on their path; * stands for any text"),
    Setting::new(LookingCloser, "only NAME", object(), |it| &mut it.view.visibility.only,
        "Show only the objects with this name on their path"),
    Setting::new(LookingCloser, "show NAME", object(), |it| &mut it.view.visibility.show,
        "Show the objects with this name, in spite of --hide and --only"),
    Setting::new(LookingCloser, "faults", flag(), |it| &mut it.view.filters.marks_faults,
        "Mark a mesh's holes, inverted cells and other faults in the picture"),
    Setting::new(LookingCloser, "at N|last|t=TIME", step(), |it| &mut it.view.step,
        "The step of a series to show: by its number from 1, or the nearest to a time"),

    Setting::new(Camera, "eye X,Y,Z", position(), |it| &mut it.view.camera.eye,
        "Where the camera stands [default: where it frames the whole scene]")
        .replacing(&["view"]).placing_the_camera(),
    Setting::new(Camera, "look-at X,Y,Z", position(), |it| &mut it.view.camera.look_at,
        "What the camera looks at, which is also the pivot")
        .placing_the_camera(),
    Setting::new(Camera, "up AXIS", direction(), |it| &mut it.view.camera.up,
        "x, y, z, -x, -y, -z or X,Y,Z [default: y for worlds, OBJ, PLY, OFF and glTF, otherwise z]")
        .replacing(&["roll"]).placing_the_camera(),
    Setting::new(Camera, "roll DEG", number(), |it| &mut it.view.camera.roll,
        "Tilt the camera from level, as the key e does")
        .placing_the_camera(),
    Setting::new(Camera, "view NAME[,NAME...]", views(), |it| &mut it.view.camera.view,
        "Look from a standard direction; a list gives a pane for each, at one scale")
        .replacing(&["eye", "look-at", "roll"]).placing_the_camera(),
    Setting::new(Camera, "split", flag(), |it| &mut it.view.camera.is_split,
        "Give each input a pane of its own, and the reference of --compare too"),
    Setting::new(Camera, "fov DEG", within(0.001..=179.99), |it| &mut it.view.camera.fov,
        "The vertical field of view [default: 30, or 45 if the camera is placed]")
        .replacing(&["frustum"]),
    Setting::new(Camera, "near N", positive(), |it| &mut it.view.camera.near,
        "Hide what is closer than this"),
    Setting::new(Camera, "far N", positive(), |it| &mut it.view.camera.far,
        "Hide what is further than this"),
    Setting::new(Camera, "projection NAME", choice::<Projection>(), |it| &mut it.view.camera.projection,
        "How depth is shown [default: perspective]"),
    Setting::new(Camera, "oblique FACTOR,DEG", oblique(), |it| &mut it.view.camera.projection,
        "Any other oblique projection: depth's scale and its angle"),
    Setting::new(Camera, "frustum L,R,B,T", window(), |it| &mut it.view.camera.window,
        "The window itself: on the near plane (1 unless given), or the sides of a parallel view"),
    Setting::new(Camera, "stereo MODE", choice::<Stereo>(), |it| &mut it.view.camera.stereo,
        "A picture for each eye [default: off]"),
    Setting::new(Camera, "eye-separation E", within(0.0..=1e15), |it| &mut it.view.camera.eye_separation,
        "The distance between the eyes [default: a thirtieth of the pivot's distance]"),

    Setting::new(Moving, "mode MODE", choice::<Mode>(), |it| &mut it.view.controls.mode,
        "What arrows and drags do [default: fly if the world or --eye places the camera]"),
    Setting::new(Moving, "step K", positive(), |it| &mut it.view.controls.step,
        "How far one key flies [default: to suit the scene]"),
    Setting::new(Moving, "turn DEG", positive(), |it| &mut it.view.controls.turn,
        "How far one key turns [default: 5]"),
    Setting::new(Moving, "drag-speed C", number(), |it| &mut it.view.controls.drag_speed,
        "How far a drag turns [default: 1]"),
    Setting::new(Moving, "spin", flag(), |it| &mut it.view.camera.spins,
        "Turn the scene like a turntable"),
    Setting::new(Moving, "spin-rate DEG", number(), |it| &mut it.view.controls.spin_rate,
        "Degrees a second of a spin [default: 45]"),
    Setting::new(Moving, "time SECONDS", number(), |it| &mut it.view.time,
        "The animation's clock [default: 0]"),
]);

pub fn setting_named(name: &str) -> Option<&'static Setting> {
    SETTINGS.iter().find(|setting| setting.name.eq_ignore_ascii_case(name))
}
