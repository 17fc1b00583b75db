//! The ways that a run can come to its end.

use crate::error::Error;
use std::fmt;

/// The way that a run came to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code))]
pub enum Exit {
    Status(i32),
    Signal(i32),
    /// The run tried to use the terminal, as for a password, and would have waited for ever.
    WantedTerminal,
}

impl Exit {
    pub fn is_success(self) -> bool {
        self == Self::Status(0)
    }

    pub fn as_error(self) -> Error {
        let hint = "use a pipe, as in `producer | wirefly`, so that it can ask";
        Error::new(self.to_string()).or_hint((self == Self::WantedTerminal).then(|| hint.into()))
    }
}

impl fmt::Display for Exit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Status(status) => write!(formatter, "exited with status {status}"),
            Self::Signal(number) => write!(formatter, "was killed by signal {number}"),
            Self::WantedTerminal => formatter.write_str("needs the terminal"),
        }
    }
}
