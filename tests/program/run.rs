//! Running the program without a terminal, and reading what it prints.

use serde_json::Value;
use std::collections::BTreeSet;
use std::io::Write;
use std::num::NonZeroU16;
use std::path::Path;
use std::process::{Command, Stdio};

pub const WIREFLY: &str = env!("CARGO_BIN_EXE_wirefly");
pub const CUBE: &str = "box 0 0 0 2 2 2\n";
/// What the program reads from its environment, which must not leak in from whoever runs the tests.
#[rustfmt::skip]
pub const TERMINAL_VARIABLES: [&str; 13] = [
    "TERM", "COLORTERM", "NO_COLOR", "COLORFGBG", "LANG", "LC_ALL", "LC_CTYPE", "STY", "TMUX",
    "SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY", "WIREFLY_OPTIONS",
];

pub type Dots = BTreeSet<(i32, i32)>;

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub errors: String,
}

/// `arguments` are separated by spaces.
pub fn run_in(folder: &Path, arguments: &str, input: impl AsRef<[u8]>) -> Run {
    run_command(Command::new(WIREFLY), folder, arguments, input)
}

/// Runs the program with files limited to one block, so that a longer write fails part way. Unlike
/// permissions, the limit holds for root too.
#[cfg(unix)]
pub fn run_with_file_limit(folder: &Path, arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -f 1; exec "$0" "$@""#, WIREFLY]);
    run_command(command, folder, arguments, input)
}

pub fn run_command(
    mut command: Command,
    folder: &Path,
    arguments: &str,
    input: impl AsRef<[u8]>,
) -> Run {
    for name in TERMINAL_VARIABLES {
        if command.get_envs().all(|(set, _)| set != name) {
            command.env_remove(name);
        }
    }
    command.args(arguments.split_whitespace()).current_dir(folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The program may rightly stop reading early.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code(), out, errors }
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input)
}

impl Run {
    #[track_caller]
    pub fn printed(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.errors);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.printed()).unwrap()
    }

    /// Checks that the input was refused, with a message that has all of `phrases`.
    #[track_caller]
    pub fn refused(self, phrases: &[&str]) {
        assert_eq!((self.status, self.out.as_str()), (Some(1), ""), "{}", self.errors);
        assert!(
            phrases.iter().all(|phrase| self.errors.contains(phrase)),
            "{phrases:?} in {}",
            self.errors
        );
    }
}

#[track_caller]
pub fn print(arguments: &str, input: impl AsRef<[u8]>) -> String {
    run(arguments, input).printed()
}

#[track_caller]
pub fn info(arguments: &str, input: impl AsRef<[u8]>) -> Value {
    run(&format!("--info --json {arguments}"), input).json()
}

/// Returns one number of `shown`.
pub fn shown(arguments: &str, input: impl AsRef<[u8]>, name: &str) -> f64 {
    info(arguments, input)["shown"][name].as_f64().unwrap()
}

/// Returns `view`, as one line.
pub fn view_of(info: &Value) -> String {
    Vec::from_iter(info["view"].as_array().unwrap().iter().map(|it| it.as_str().unwrap())).join(" ")
}

#[track_caller]
pub fn assert_within(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

pub fn vector(value: &Value) -> [f64; 3] {
    serde_json::from_value(value.clone()).unwrap()
}

/// Triangles, segments and points.
pub fn counts(info: &Value) -> [u64; 3] {
    ["triangles", "segments", "points"].map(|name| info[name].as_u64().unwrap())
}

/// The least and the greatest value of the field with this name.
#[track_caller]
pub fn field_range(info: &Value, name: &str) -> [f64; 2] {
    let field = info["fields"].as_array().unwrap().iter().find(|field| field["name"] == name);
    let field = field.unwrap_or_else(|| panic!("no {name} in {}", info["fields"]));
    ["min", "max"].map(|end| field[end].as_f64().unwrap())
}

#[track_caller]
pub fn assert_near(found: &Value, expected: [f64; 3]) {
    assert!(
        vector(found).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6),
        "{found} is not {expected:?}"
    );
}

#[track_caller]
pub fn assert_bounds(info: &Value, min: [f64; 3], max: [f64; 3]) {
    assert_near(&info["bounds"]["min"], min);
    assert_near(&info["bounds"]["max"], max);
}

/// The lit dots of a braille frame with no colour codes.
pub fn dots(frame: &str) -> Dots {
    const BITS: [(u32, i32, i32); 8] = [
        (1, 0, 0),
        (2, 0, 1),
        (4, 0, 2),
        (0x40, 0, 3),
        (8, 1, 0),
        (0x10, 1, 1),
        (0x20, 1, 2),
        (0x80, 1, 3),
    ];
    let cells = frame.lines().zip(0..).flat_map(|(line, row)| {
        line.chars().zip(0..).map(move |(glyph, column)| (glyph, column, row))
    });
    let braille = cells.filter(|(glyph, ..)| ('\u{2800}'..='\u{28ff}').contains(glyph));
    braille
        .flat_map(|(glyph, column, row)| {
            BITS.iter()
                .filter(move |(bit, ..)| glyph as u32 & bit != 0)
                .map(move |(_, x, y)| (2 * column + x, 4 * row + y))
        })
        .collect()
}

/// The least and the greatest x, then y.
pub fn extent(dots: &Dots) -> [i32; 4] {
    let (xs, ys) = (|| dots.iter().map(|dot| dot.0), || dots.iter().map(|dot| dot.1));
    [xs().min(), xs().max(), ys().min(), ys().max()].map(Option::unwrap)
}

pub fn side(length: u16) -> NonZeroU16 {
    NonZeroU16::new(length.max(1)).unwrap()
}

/// Each character of a frame that is not blank, and its colour, as a terminal emulator shows them.
pub fn colored_cells(frame: &str) -> Vec<(String, vt100::Color)> {
    let mut emulator = vt100::Parser::new(side(60), side(200), 0);
    emulator.process(frame.replace('\n', "\r\n").as_bytes());
    let cells = (0..60)
        .flat_map(|row| (0..200).map(move |column| (row, column)))
        .filter_map(|(row, column)| emulator.screen().cell(row, column));
    cells
        .filter(|cell| !cell.contents().trim().is_empty())
        .map(|cell| (cell.contents().into(), cell.fgcolor()))
        .collect()
}

/// The colours that a frame is drawn in, when they are shown exactly.
#[track_caller]
pub fn stated_colors(run: impl FnOnce(&str) -> Run) -> BTreeSet<[u8; 3]> {
    let cells = colored_cells(&run("--color truecolor --color-by file --style wire").printed());
    cells
        .iter()
        .filter_map(|(_, color)| {
            if let vt100::Color::Rgb(red, green, blue) = color {
                Some([*red, *green, *blue])
            } else {
                None
            }
        })
        .collect()
}

/// A temporary folder that holds these files.
pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

/// The file that `-o` makes.
pub fn export(name: &str, arguments: &str, world: &str) -> Vec<u8> {
    let files = folder(&[]);
    assert_eq!(run_in(files.path(), &format!("-o {name} {arguments}"), world).printed(), "");
    assert_eq!(files.path().read_dir().unwrap().count(), 1);
    std::fs::read(files.path().join(name)).unwrap()
}

#[derive(Clone, PartialEq)]
pub struct Image {
    pub width: usize,
    pub pixels: Vec<[u8; 3]>,
}

impl Image {
    pub fn of_png(bytes: &[u8]) -> Self {
        Self::with_opacity(bytes).0
    }

    /// And whether each pixel is opaque.
    pub fn with_opacity(bytes: &[u8]) -> (Self, Vec<bool>) {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut buffer = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut buffer).unwrap();
        let pixels = buffer.chunks(frame.color_type.samples());
        let colors = pixels.clone().map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
        let is_opaque = pixels.map(|pixel| pixel.get(3) != Some(&0)).collect();
        (Self { width: frame.width as usize, pixels: colors }, is_opaque)
    }

    pub fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    pub fn at(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels[y * self.width + x]
    }
}

/// In the channel where it is greatest.
pub fn difference(one: [u8; 3], other: [u8; 3]) -> u8 {
    (0..3).map(|channel| one[channel].abs_diff(other[channel])).max().unwrap()
}

/// The colour of the cell at this column and row of a frame in truecolor.
#[track_caller]
pub fn color_at(frame: &str, column: u16, row: u16) -> [u8; 3] {
    let mut emulator = vt100::Parser::new(side(60), side(200), 0);
    emulator.process(frame.replace('\n', "\r\n").as_bytes());
    let cell = emulator.screen().cell(row, column).unwrap();
    match cell.fgcolor() {
        vt100::Color::Rgb(red, green, blue) if cell.contents() != " " => [red, green, blue],
        _ => panic!("nothing coloured at ({column}, {row}) of\n{frame}"),
    }
}
