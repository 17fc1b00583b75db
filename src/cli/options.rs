//! The command line.

use super::settings::Changes;
use super::values::{self, choice, within};
use crate::formats::Format;
use crate::graphics::GraphicsChoice;
use crate::input::number::Decimal;
use crate::input::source::DEMOS;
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

In the view, : changes any setting of the view by its option's name, as in :section z=2.
--no-FLAG turns such a flag off, and the value off restores a default.
WIREFLY_OPTIONS holds default options. A saved view overrides those, and the command line both.";

/// The text for `-h`, which fits a terminal of 80x48.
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
  --split                 Show each file in a pane of its own

Output:
  --print                 Print one frame and exit
  --preview               The same, but always quick, for a file manager
  --size COLSxROWS        The frame's size in cells
  -o, --output FILE       Write a .txt, .ans, .png, .svg or .gif
  --save-view FILE        Save the camera and settings, for --load-view
  --info, --json          Describe the input instead of drawing it

In the view, :section x=2 and the like change a setting.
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
    #[command(flatten)]
    pub settings: Changes,
    #[command(flatten, next_help_heading = "Looking closer")]
    pub closer: Closer,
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
    /// Leave the images of textures unread
    #[arg(long)]
    pub no_textures: bool,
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
    /// What to call an input in its pane and in messages: once for each FILE, and then for --compare
    #[arg(long, value_name = "TEXT")]
    pub name: Vec<String>,
    /// Start from a saved view, which other options override
    #[arg(long, value_name = "FILE")]
    pub load_view: Option<PathBuf>,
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
    #[arg(long, conflicts_with_all = ["exec", "each", "compare", "check", "objects", "info", "json", "file", "replay", "record", "keys", "save_view"])]
    pub preview: bool,
    /// The frame's size in cells [default: the terminal's, else 80x24]
    #[arg(long, value_name = "COLSxROWS", value_parser = values::cells)]
    pub size: Option<Size>,
    /// How the terminal shows pixels
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = choice::<GraphicsChoice>())]
    pub graphics: GraphicsChoice,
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
pub struct Closer {
    /// Print the tree of named objects, with their counts
    #[arg(long)]
    pub objects: bool,
    /// Report a mesh's faults; the status is 3 if it has open, non-manifold or flipped edges
    #[arg(long)]
    pub check: bool,
    /// Colour by the distance to the nearest place on another file
    #[arg(long, value_name = "REFERENCE")]
    pub compare: Option<PathBuf>,
    /// Page through the files as steps, as with a folder or a .pvd
    #[arg(long, requires = "files")]
    pub each: bool,
}

#[derive(Args)]
pub struct Moving {
    /// Act as if these were typed first, as in 'ww<Left>q' or ':field T<Enter>'. Also <Right> <Up> <Down> <Tab> <Home> <Space> <Esc> <PageDown> <PageUp>
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub keys: Option<String>,
    /// Save the movements to a file
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Fly recorded movements again. Printed, it shows their end, or the moment --time
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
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
    /// Save the camera and the settings: at once, or on quitting the view
    #[arg(long, value_name = "FILE")]
    pub save_view: Option<PathBuf>,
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
