//! The command line.

use super::values::{self, Auto, auto_or, choice, within};
use crate::camera::{Projection, Stereo, View, Window};
use crate::cells::{Colors, Glyphs};
use crate::formats::Format;
use crate::graphics::GraphicsChoice;
use crate::input::number::Decimal;
use crate::input::source::DEMOS;
use crate::picture::{Background, ColorBy, ColorMap};
use crate::scene::Style;
use crate::space::Vec3;
use crate::survey::Scaling;
use crate::viewer::{Ceiling, DEFAULT_SPIN_RATE, DEFAULT_TURN, Fill, Mode, Section};
use clap::builder::PossibleValuesParser;
use clap::{Args, Parser};
use ratatui::layout::Size;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  wirefly                                  fly through a built-in world
  wirefly model.stl                        look around; ? lists the keys, Esc quits
  ./simulation | wirefly                   watch geometry as it arrives
  wirefly scan.ply --print                 one frame, then exit
  wirefly part.obj --view iso -o part.svg  a drawing without its hidden lines
  ssh -t host 'wirefly job/mesh.ply'       look at a file on another machine

WIREFLY_OPTIONS holds default options, which the command line overrides.";

/// For `-h`. It fits a terminal of 80x48.
pub const BRIEF_HELP: &str = "\
A 3D viewer for the terminal: meshes, scans, results and live geometry

Usage: wirefly [OPTIONS] [FILE]...

  wirefly                       fly through a built-in world
  wirefly model.stl             look around; ? lists the keys, Esc quits
  ./simulation | wirefly        watch geometry as it arrives
  ssh -t host wirefly scan.laz  look at a file on another machine

Input:
  --demo [NAME]           A built-in world, such as city, heat or knot
  --watch                 Reload the files when they change
  --exec COMMAND          Show what a shell command prints
  --each                  Page through the files as steps
  --columns A,B,C         Which columns of a table are x, y and z
  --connect               Join a table's rows into paths

Drawing:
  --style NAME            auto, wire, hidden, outline, shaded or points
  --fill NAME             auto, dots, cells or pixels
  --field NAME            Colour by a field; --info lists them
  --color DEPTH           auto, always, truecolor, 256, 16 or never
  --view NAME             front, back, left, right, top, bottom or iso
  --up AXIS               x, y, z, -x, -y or -z
  --spin                  Turn the scene like a turntable

Looking closer:
  --section AXIS[=VALUE]  Cut away what lies beyond a plane, as in x=2
  --objects               Print the tree of named objects
  --only NAME             Show only these objects; --hide leaves them out
  --check                 Report a mesh's faults, with status 3
  --compare REFERENCE     Colour by the distance to another file

Output:
  --print                 Print one frame and exit
  --preview               The same, but always quick, for a file manager
  --size COLSxROWS        The frame's size in cells
  -o, --output FILE       Write a .txt, .ans, .png, .svg or .gif
  --info, --json          Describe the input instead of drawing it

--help lists every option, and --man prints the manual page.
";

/// A 3D viewer for the terminal: meshes, scans, simulations' results and live geometry.
#[derive(Parser)]
#[command(name = "wirefly", version, after_help = EXAMPLES, args_override_self = true, max_term_width = 100)]
#[command(disable_help_flag = true)]
pub struct Options {
    /// Worlds, meshes, scans, simulations' results, arrays or tables, perhaps compressed. - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print this; -h prints only the common options
    #[arg(short, long, action = clap::ArgAction::Help)]
    help: Option<bool>,
    #[command(flatten, next_help_heading = "Input")]
    pub input: Input,
    #[command(flatten, next_help_heading = "Frame")]
    pub frame: Frame,
    #[command(flatten, next_help_heading = "Drawing")]
    pub drawing: Drawing,
    #[command(flatten, next_help_heading = "Looking closer")]
    pub closer: Closer,
    #[command(flatten, next_help_heading = "Camera")]
    pub camera: Camera,
    #[command(flatten, next_help_heading = "Moving")]
    pub moving: Moving,
    #[command(flatten, next_help_heading = "Output")]
    pub output: Output,
}

#[derive(Args)]
pub struct Input {
    /// Read the input as this format, whatever it looks like
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = values::format())]
    pub format: Option<&'static Format>,
    /// Which columns of a table are x, y and z, by name or from 1
    #[arg(long, value_name = "A,B,C")]
    pub columns: Option<String>,
    /// A table's decimal mark, for when 1,234 could mean either
    #[arg(long, value_name = "MARK", value_parser = choice::<Decimal>())]
    pub decimal: Option<Decimal>,
    /// Join a table's rows into paths, broken at blank lines
    #[arg(long)]
    pub connect: bool,
    /// Show what a shell command prints; its standard error goes to the log. With --watch it runs again when a FILE, or else a file that it names, is saved
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["demo", "each"])]
    pub exec: Option<String>,
    /// Reload the files when they change, and keep the camera; follow a series as it grows
    #[arg(long)]
    pub watch: bool,
    /// Open a built-in world
    #[arg(long, value_name = "NAME", num_args = 0..=1, conflicts_with = "files", default_missing_value = DEMOS[0].0,
        value_parser = PossibleValuesParser::new(DEMOS.iter().map(|(name, _)| *name)))]
    pub demo: Option<String>,
    /// The most geometry to hold for one input [default: 8192, or 1024 for a live stream, or half of what the system allows]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..))]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
pub struct Frame {
    /// Print one frame and exit, even on a terminal
    #[arg(long)]
    pub print: bool,
    /// Like --print, for a file manager: in colour, with a caption, and quick however large the file
    #[arg(long, conflicts_with_all = ["exec", "each", "compare", "check", "objects", "info", "json", "file", "replay", "record", "keys"])]
    pub preview: bool,
    /// The frame's size in cells [default: the terminal's, else 80x24]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells)]
    pub size: Option<Size>,
    /// The characters to draw with
    #[arg(long, value_name = "SET", default_value = "auto", value_parser = auto_or::<Glyphs>(&["auto"]))]
    pub glyphs: Auto<Glyphs>,
    /// How many colours to use
    #[arg(long, value_name = "DEPTH", default_value = "auto", value_parser = auto_or::<Colors>(&["auto", "always"]))]
    pub color: Auto<Colors>,
    /// How the terminal shows pixels
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = choice::<GraphicsChoice>())]
    pub graphics: GraphicsChoice,
    /// What the colours must stand out from
    #[arg(long, value_name = "KIND", default_value = "auto", value_parser = auto_or::<Background>(&["auto"]))]
    pub background: Auto<Background>,
    /// A cell's height over its width [default: what the terminal reports, else 2]
    #[arg(long, value_name = "A", value_parser = within(0.1..=10.0))]
    pub cell_aspect: Option<f64>,
    /// The most frames a second [default: 60, or 20 in a GIF, or 5 steps]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub fps: Option<u32>,
    /// The most kilobits to send in a second [default: what the link carries, or 256 where a far multiplexer hides it]
    #[arg(long, value_name = "KBIT", value_parser = clap::value_parser!(u32).range(1..))]
    pub bandwidth: Option<u32>,
}

#[derive(Args)]
pub struct Drawing {
    /// How faces are drawn [default: auto]
    #[arg(long, value_name = "NAME", value_parser = choice::<Style>())]
    pub style: Option<Style>,
    /// How tone and colour are shown: braille dots, two-colour cells, or real pixels
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = choice::<Fill>())]
    pub fill: Fill,
    /// What colour shows; file is the stated colours exactly
    #[arg(long, value_name = "WHAT", default_value = "auto", value_parser = choice::<ColorBy>())]
    pub color_by: ColorBy,
    /// Colour by a field; a vector shows its length, or the component x, y, z or a number from 1
    #[arg(long, value_name = "NAME[:COMPONENT]")]
    pub field: Option<String>,
    /// The ends of the colour map [default: the field's own, less far outliers]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = values::range)]
    pub range: Option<[f64; 2]>,
    /// The colours for values [default: viridis]
    #[arg(long, value_name = "NAME", value_parser = choice::<ColorMap>())]
    pub colormap: Option<ColorMap>,
    /// Make the colour map logarithmic
    #[arg(long)]
    pub log: bool,
    /// Show the axes' directions in a corner
    #[arg(long)]
    pub axes: bool,
    /// Show a grid on the ground
    #[arg(long)]
    pub grid: bool,
    /// Stretch the axes, for display only; fit makes the bounds a cube [default: auto]
    #[arg(long, value_name = "X,Y,Z|fit|none|auto", allow_hyphen_values = true, value_parser = values::scaling)]
    pub scale: Option<Scaling>,
    /// Show the bounds, with numbered ticks and the axes' names [default: when stretched]
    #[arg(long = "box", overrides_with = "no_box")]
    pub has_box: bool,
    /// Leave out the numbered box
    #[arg(long, overrides_with = "has_box")]
    pub no_box: bool,
    /// Whether a scan of a room loses its ceiling when seen from above [default: cut, unless --eye is given]
    #[arg(long, value_name = "WHAT", value_parser = choice::<Ceiling>())]
    pub ceiling: Option<Ceiling>,
}

#[derive(Args)]
pub struct Closer {
    /// Cut away what lies beyond a plane: x=2 removes x > 2, -x=2 removes x < 2, and X,Y,Z=D has any normal
    #[arg(long, value_name = "AXIS[=VALUE]", allow_hyphen_values = true, value_parser = values::section)]
    pub section: Option<Section>,
    /// Print the tree of named objects, with their counts
    #[arg(long)]
    pub objects: bool,
    /// Leave out the objects with this name on their path; * stands for any text
    #[arg(long, value_name = "NAME")]
    pub hide: Vec<String>,
    /// Show only the objects with this name on their path
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Report a mesh's faults; the status is 3 if it has open, non-manifold or flipped edges
    #[arg(long)]
    pub check: bool,
    /// Colour by the distance to the nearest place on another file
    #[arg(long, value_name = "REFERENCE")]
    pub compare: Option<PathBuf>,
    /// Page through the files as steps, as with a folder or a .pvd
    #[arg(long, requires = "files")]
    pub each: bool,
    /// The step to start at, from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub at: Option<u32>,
}

#[derive(Args)]
pub struct Camera {
    /// Where the camera stands [default: where it frames the whole scene]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    pub eye: Option<Vec3>,
    /// What it looks at, which is also the pivot
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    pub look_at: Option<Vec3>,
    /// x, y, z, -x, -y, -z or X,Y,Z [default: y for worlds, OBJ, PLY, OFF and glTF, otherwise z]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = values::direction)]
    pub up: Option<Vec3>,
    /// Look from a standard direction
    #[arg(long, value_name = "NAME", value_parser = choice::<View>())]
    pub view: Option<View>,
    /// The vertical field of view [default: 30, or 45 if the camera is placed]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = within(0.001..=179.99))]
    pub fov: Option<f64>,
    /// Hide what is closer than this
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = values::positive)]
    pub near: Option<f64>,
    /// Hide what is further than this
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = values::positive)]
    pub far: Option<f64>,
    /// How depth is shown [default: perspective]
    #[arg(long, value_name = "NAME", value_parser = choice::<Projection>())]
    pub projection: Option<Projection>,
    /// Any other oblique projection: depth's scale and its angle
    #[arg(long, value_name = "FACTOR,DEG", allow_hyphen_values = true, conflicts_with = "projection", value_parser = values::oblique)]
    pub oblique: Option<Projection>,
    /// The window itself: on the near plane (1 unless given), or the sides of a parallel view
    #[arg(long, value_name = "L,R,B,T", allow_hyphen_values = true, value_parser = values::window)]
    pub frustum: Option<Window>,
    /// A picture for each eye
    #[arg(long, value_name = "MODE", default_value = "off", value_parser = choice::<Stereo>())]
    pub stereo: Stereo,
    /// The distance between the eyes [default: a thirtieth of the pivot's distance]
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = within(0.0..=1e15))]
    pub eye_separation: Option<f64>,
}

#[derive(Args)]
pub struct Moving {
    /// What arrows and drags do [default: fly if the world or --eye places the camera]
    #[arg(long, value_parser = choice::<Mode>())]
    pub mode: Option<Mode>,
    /// How far one key flies [default: to suit the scene]
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = values::positive)]
    pub step: Option<f64>,
    /// How far one key turns
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, default_value_t = DEFAULT_TURN, value_parser = values::positive)]
    pub turn: f64,
    /// How far a drag turns
    #[arg(long, value_name = "C", allow_negative_numbers = true, default_value_t = 1.0, value_parser = values::number)]
    pub drag_speed: f64,
    /// Turn the scene like a turntable
    #[arg(long)]
    pub spin: bool,
    /// Degrees a second of a spin
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, default_value_t = DEFAULT_SPIN_RATE, value_parser = values::number)]
    pub spin_rate: f64,
    /// Act as if these were typed first, as in 'ww<Left>q'. Also <Right> <Up> <Down> <Tab> <Home> <Space> <Enter> <PageDown> <PageUp>
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub keys: Option<String>,
    /// Save the movements to a file
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Fly recorded movements again. Printed, it shows their end, or the moment --time
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// The animation's clock [default: 0]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = values::number)]
    pub time: Option<f64>,
    /// Leave the mouse to the terminal, for selecting text
    #[arg(long)]
    pub no_mouse: bool,
}

#[derive(Args)]
pub struct Output {
    /// Write a .txt, .ans, .png, .svg or .gif instead
    #[arg(short = 'o', long = "output", value_name = "FILE", conflicts_with_all = ["info", "json"])]
    pub file: Option<PathBuf>,
    /// A picture's size in pixels [default: 1280x960, 640x480 for a GIF, or a printed frame's]
    #[arg(long, value_name = "WxH", value_parser = values::pixels)]
    pub image_size: Option<Size>,
    /// A GIF's length [default: the whole series, replay, tour or turn, else 6]
    #[arg(long, value_name = "SECONDS", requires = "file", value_parser = within(0.01..=600.0))]
    pub duration: Option<f64>,
    /// Describe the input instead of drawing it
    #[arg(long)]
    pub info: bool,
    /// Like --info, as JSON
    #[arg(long)]
    pub json: bool,
    /// Print completions for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the manual page
    #[arg(long)]
    pub man: bool,
}
