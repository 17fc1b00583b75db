//! A shell script on a real pty, read back through a terminal emulator.

use crate::run::{TERMINAL_VARIABLES, WIREFLY, side};
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
/// Long enough for a frame that should not come to have come.
pub const A_WHILE: Duration = Duration::from_millis(400);
pub const ESC: &str = "\x1b";
/// The end of synchronized output, which closes each frame.
pub const FRAME_END: &str = "\x1b[?2026l";
const AUTOWRAP_ON: &str = "\x1b[?7h";
const AUTOWRAP_OFF: &str = "\x1b[?7l";

/// What a terminal answers, and how fast it reads.
#[derive(Clone, Copy)]
pub struct Make {
    /// Each query and its answer, beside the cursor's position.
    pub replies: &'static [(&'static str, &'static str)],
    pub time_a_byte: Duration,
}

pub const PLAIN: Make = Make { replies: &[], time_a_byte: Duration::ZERO };
const RECEIPT: (&str, &str) = ("\x1b[6n", "\x1b[1;1R");

pub struct Emulator {
    pub parser: vt100::Parser,
    pub output: Vec<u8>,
    /// While this is false, queries go unanswered.
    pub answers: bool,
    /// How much of the output has been answered.
    answered: usize,
    make: Make,
    keys: Option<Box<dyn Write + Send>>,
}

impl Emulator {
    pub fn count(&self, marker: &str) -> usize {
        self.output.windows(marker.len()).filter(|window| *window == marker.as_bytes()).count()
    }

    /// Read from the raw output, because the parser does not track this mode.
    fn wraps(&self) -> bool {
        let last = |marker: &str| {
            self.output.windows(marker.len()).rposition(|window| window == marker.as_bytes())
        };
        last(AUTOWRAP_ON) >= last(AUTOWRAP_OFF)
    }

    pub fn answer(&mut self) {
        let mut replies = String::new();
        while self.answers && self.answered < self.output.len() {
            self.answered += 1;
            let mut known = self.make.replies.iter().chain([&RECEIPT]);
            let asked =
                known.find(|(query, _)| self.output[..self.answered].ends_with(query.as_bytes()));
            replies += asked.map_or("", |(_, reply)| reply);
        }
        self.keys.iter_mut().for_each(|keys| _ = keys.write_all(replies.as_bytes()));
    }
}

/// The rows of a screen, without spaces at their ends.
fn text(screen: &vt100::Screen) -> String {
    screen.rows(0, 500).map(|row| row.trim_end().to_string() + "\n").collect()
}

pub struct Pty {
    emulator: Arc<Mutex<Emulator>>,
    master: Option<Box<dyn MasterPty + Send>>,
    child: Box<dyn Child + Send + Sync>,
    usual_modes: String,
    folder: tempfile::TempDir,
}

impl Pty {
    /// Runs `script` at 80x24, in a folder of its own that holds `cube.world` and a FIFO called
    /// `pipe`. `wirefly` is on the path, and `noted` runs a command after writing its id to `pid`.
    pub fn run(script: &str) -> Self {
        Self::with(script, true)
    }

    pub fn with(script: &str, answers: bool) -> Self {
        Self::start(script, answers, PLAIN)
    }

    pub fn on(make: Make, script: &str) -> Self {
        Self::start(script, true, make)
    }

    fn start(script: &str, answers: bool, make: Make) -> Self {
        let folder = crate::run::folder(&[("cube.world", crate::run::CUBE.as_bytes())]);
        assert!(
            std::process::Command::new("mkfifo")
                .arg(folder.path().join("pipe"))
                .status()
                .unwrap()
                .success()
        );
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new("sh");
        let prelude = r#"noted() { sh -c 'echo $$ >pid; exec "$@"' sh "$@"; }"#;
        command.args(["-c", &format!("{prelude}\necho before; {script}\necho \"status $?\"; read -r line; echo \"read [$line]\"; read -r _")]);
        command.cwd(folder.path());
        TERMINAL_VARIABLES.iter().for_each(|name| command.env_remove(name));
        command.env("TERM", "xterm-256color");
        command.env(
            "PATH",
            format!(
                "{}:{}",
                std::path::Path::new(WIREFLY).parent().unwrap().display(),
                std::env::var("PATH").unwrap()
            ),
        );

        let usual_modes = format!("{:?}", pair.master.get_termios());
        let (parser, keys) =
            (vt100::Parser::new(side(24), side(80), 0), pair.master.take_writer().ok());
        let emulator = Arc::new(Mutex::new(Emulator {
            parser,
            output: Vec::new(),
            answers,
            answered: 0,
            make,
            keys,
        }));
        let (mut output, shared) = (pair.master.try_clone_reader().unwrap(), emulator.clone());
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                std::thread::sleep(make.time_a_byte * count as u32);
                let Some(mut emulator) =
                    shared.lock().ok().filter(|emulator| emulator.keys.is_some())
                else {
                    return;
                };
                emulator.parser.process(&buffer[..count]);
                emulator.output.extend(&buffer[..count]);
                emulator.answer();
            }
        });
        Self {
            emulator,
            child: pair.slave.spawn_command(command).unwrap(),
            master: Some(pair.master),
            usual_modes,
            folder,
        }
    }

    /// Runs a script, and waits for its first picture.
    pub fn viewing(script: &str) -> Self {
        let pty = Self::run(script);
        pty.wait_for_picture();
        pty
    }

    pub fn emulator(&self) -> MutexGuard<'_, Emulator> {
        self.emulator.lock().unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn open_pipe(&self) -> std::fs::File {
        std::fs::File::create(self.path("pipe")).unwrap()
    }

    pub fn send(&self, keys: &str) {
        self.emulator().keys.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
    }

    pub fn screen(&self) -> String {
        text(self.emulator().parser.screen())
    }

    /// The screen as each frame so far left it, however briefly. The window must not have changed.
    pub fn frames(&self) -> Vec<String> {
        let emulator = self.emulator();
        let (rows, columns) = emulator.parser.screen().size();
        let mut parser = vt100::Parser::new(rows, columns, 0);
        let mut frames = Vec::new();
        for piece in String::from_utf8_lossy(&emulator.output).split_inclusive(FRAME_END) {
            parser.process(piece.as_bytes());
            if piece.ends_with(FRAME_END) {
                frames.push(text(parser.screen()));
            }
        }
        frames
    }

    /// The colour of each character above the status bar that is not blank.
    pub fn colors(&self) -> Vec<vt100::Color> {
        let emulator = self.emulator();
        let screen = emulator.parser.screen();
        let (rows, columns) = screen.size();
        (0..rows.get() - 1)
            .flat_map(|row| (0..columns.get()).filter_map(move |column| screen.cell(row, column)))
            .filter(|cell| !cell.contents().trim().is_empty())
            .map(|cell| cell.fgcolor())
            .collect()
    }

    #[track_caller]
    pub fn wait(&self, what: &str, is_ready: impl Fn(&str) -> bool) -> String {
        let start = Instant::now();
        loop {
            let screen = self.screen();
            if is_ready(&screen) {
                return screen;
            }
            assert!(start.elapsed() < PATIENCE, "waiting for {what}, the screen is\n{screen}");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) -> String {
        self.wait(text, |screen| screen.contains(text))
    }

    #[track_caller]
    pub fn wait_for_picture(&self) -> String {
        self.wait("a picture", |screen| screen.contains("Esc quit") && !screen.contains("loading"))
    }

    /// Waits until the picture is the one that these arguments print for this input, and returns it.
    #[track_caller]
    pub fn wait_for_frame(&self, arguments: &str, input: &str) -> String {
        let (rows, columns) = self.emulator().parser.screen().size();
        // The last row is the status bar.
        let size = format!("{columns}x{}", rows.get() - 1);
        let frame = crate::run::print(&format!("--size {size} {arguments}"), input);
        let expected: String = frame.lines().map(|row| row.trim_end().to_string() + "\n").collect();
        self.wait(&format!("\n{expected}"), |screen| screen.starts_with(&expected));
        expected
    }

    pub fn resize(&self, columns: u16, rows: u16) {
        self.emulator().parser.set_size(side(rows), side(columns));
        self.master
            .as_ref()
            .unwrap()
            .resize(PtySize { rows, cols: columns, ..PtySize::default() })
            .unwrap();
    }

    /// Sends a signal to the command that was `noted`, and says whether it is still there.
    pub fn signal(&self, name: &str) -> bool {
        let pid = std::fs::read_to_string(self.path("pid")).unwrap();
        // An orphan that has ended may never be reaped in a container.
        shell(&format!("kill -{name} {pid}")).status.success() && state_of(&pid) != Some('Z')
    }

    /// Whether the command that was `noted` is stopped.
    pub fn is_stopped(&self) -> bool {
        std::fs::read_to_string(self.path("pid")).is_ok_and(|pid| state_of(&pid) == Some('T'))
    }

    /// Closes the terminal's side, without making the program draw.
    pub fn hang_up(&mut self) {
        self.emulator().keys = None;
        // Kept to the end, so that no other test's pty can take its name.
        let master = self.master.take().unwrap();
        // The reader holds the terminal open until its read returns, so give it a byte.
        std::process::Command::new("sh")
            .args(["-c", r#"printf . >"$0""#])
            .arg(master.tty_name().unwrap())
            .output()
            .unwrap();
    }

    /// Checks that the tty's modes and the terminal's are those that the shell began with.
    #[track_caller]
    pub fn assert_usual_modes(&self) {
        let modes = format!("{:?}", self.master.as_ref().unwrap().get_termios());
        assert_eq!(modes, self.usual_modes, "the tty's modes have changed");
        let emulator = self.emulator();
        let screen = emulator.parser.screen();
        assert!(!screen.alternate_screen(), "the alternate screen is on");
        assert!(!screen.hide_cursor(), "the cursor is hidden");
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(!screen.bracketed_paste(), "bracketed paste is on");
        assert!(emulator.wraps(), "autowrap is off");
    }

    /// Checks that the program ended so, and left the terminal as it found it with nothing typed.
    #[track_caller]
    pub fn assert_restored(&self, status: i32) -> String {
        let screen = self.wait_for(&format!("status {status}\n"));
        assert!(screen.starts_with("before"), "{screen}");
        self.assert_usual_modes();
        self.send("next\n");
        self.wait_for("read [next]");
        screen
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn shell(script: &str) -> std::process::Output {
    std::process::Command::new("sh").args(["-c", script]).output().unwrap()
}

/// The letter for a process's state. A small Linux system may have no `ps`.
fn state_of(pid: &str) -> Option<char> {
    let state = match std::fs::read_to_string(format!("/proc/{}/stat", pid.trim())) {
        Ok(stat) => stat.rsplit_once(')')?.1.to_string(),
        Err(_) => String::from_utf8(shell(&format!("ps -o stat= -p {pid}")).stdout).ok()?,
    };
    state.trim_start().chars().next()
}

pub fn mouse(code: u8, column: u16, row: u16, is_down: bool) -> String {
    format!("\x1b[<{code};{};{}{}", column + 1, row + 1, if is_down { 'M' } else { 'm' })
}

pub fn click(column: u16, row: u16) -> String {
    mouse(0, column, row, true) + &mouse(0, column, row, false)
}
