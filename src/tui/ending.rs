//! How the process ends after the view.

use super::signals;

/// How the process is to end, once its last words are written.
#[derive(Clone, Copy, Default)]
pub enum Ending {
    #[default]
    Quit,
    /// The user has pressed Ctrl-C, and so will not wait long for anything.
    QuitAtOnce,
    Signal(i32),
    Interrupt,
}

impl Ending {
    /// Ends the process by its signal. Returns only if the user has quit.
    pub fn carry_out(self) {
        match self {
            Self::Quit | Self::QuitAtOnce => {}
            Self::Signal(number) => signals::end_by(number),
            Self::Interrupt => signals::interrupt(),
        }
    }
}
