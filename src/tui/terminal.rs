//! Taking the terminal over, and giving it back however the program ends.

use super::system;
use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

const ALTERNATE_SCREEN: &str = "\x1b[?1049h";
/// The modes of the view: no cursor, no wrapping, so that the last cell cannot scroll, and brackets
/// round pasted text.
const MODES: &str = "\x1b[?25l\x1b[?7l\x1b[?2004h";
/// The modes that report buttons and drags, in SGR form. crossterm's own command also asks for
/// every bare movement of the pointer, which would fill a slow link.
const MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";
/// The sequence that restores the screen. It clears first, for terminals that have no alternate
/// screen to leave.
const LEAVE: &str = "\x1b[?2026l\x1b[?2004l\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[0m\x1b[2J\x1b[H\x1b[?7h\x1b[?25h\x1b[?1049l";

static IS_HELD: AtomicBool = AtomicBool::new(false);
static IS_ABANDONED: AtomicBool = AtomicBool::new(false);
static HOLDS_SCREEN: AtomicBool = AtomicBool::new(false);
/// The sequence that removes the images on the screen.
static IMAGE_REMOVAL: Mutex<String> = Mutex::new(String::new());

/// The terminal while the view holds it. Dropping this restores the terminal.
pub struct Terminal {
    output: Box<dyn Write>,
    uses_mouse: bool,
}

impl Terminal {
    pub fn open(uses_mouse: bool) -> io::Result<Self> {
        let mut terminal = Self { output: system::output()?, uses_mouse };
        terminal.enter()?;
        Ok(terminal)
    }

    pub fn enter(&mut self) -> io::Result<()> {
        IS_HELD.store(true, Ordering::SeqCst);
        system::enter_raw_mode()?;
        let screen = if HOLDS_SCREEN.swap(true, Ordering::SeqCst) { "" } else { ALTERNATE_SCREEN };
        self.write(&[screen, MODES, if self.uses_mouse { MOUSE } else { "" }].concat())
    }

    /// Sends the text in one write, unless the terminal takes less.
    pub fn write(&mut self, text: &str) -> io::Result<()> {
        // Another thread may have abandoned the terminal, and be about to end the program.
        if IS_ABANDONED.load(Ordering::SeqCst) || !HOLDS_SCREEN.load(Ordering::SeqCst) {
            return Ok(());
        }
        self.output.write_all(text.as_bytes())?;
        self.output.flush()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

pub fn set_image_removal(removal: String) {
    if let Ok(mut kept) = IMAGE_REMOVAL.lock() {
        *kept = removal;
    }
}

/// Returns whether anything is left to restore.
pub fn is_held() -> bool {
    IS_HELD.load(Ordering::SeqCst)
}

/// Leaves the alternate screen. It allocates no memory, and nor do [`abandon`] and [`restore`].
pub fn leave_screen() {
    if HOLDS_SCREEN.swap(false, Ordering::SeqCst) {
        if let Ok(removal) = IMAGE_REMOVAL.try_lock() {
            system::write_plainly(&removal);
        }
        system::write_plainly(LEAVE);
    }
}

/// Restores the terminal after a panic or an abort, when nobody is left to count replies. The pause
/// lets the reader take them, and what other failing threads print meanwhile goes with the screen.
pub fn abandon() {
    IS_ABANDONED.store(true, Ordering::SeqCst);
    if is_held() {
        std::thread::sleep(std::time::Duration::from_millis(300));
    }
    restore();
}

/// Restores the terminal. It is safe to call from any thread, and more than once.
pub fn restore() {
    // The modes are restored first, since they can be set even while writes are blocked.
    system::leave_raw_mode();
    leave_screen();
    IS_HELD.store(false, Ordering::SeqCst);
}
