//! Ending the program after a mistake in the options.

use crate::text::printable;
use std::io::{self, Write};

/// The status that clap exits with after a mistake in the options.
pub const USAGE_STATUS: i32 = 2;

/// Prints clap's error, or the help that it stands for, and exits. The error quotes arguments,
/// which can hold control characters.
pub fn exit_with(error: clap::Error) -> ! {
    if !error.use_stderr() {
        error.exit();
    }
    let text: String = error.to_string().lines().map(|line| printable(line) + "\n").collect();
    let _ = io::stderr().write_all(text.as_bytes());
    std::process::exit(USAGE_STATUS)
}
