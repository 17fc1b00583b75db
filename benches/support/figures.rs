//! The three figures that every comparison gives.

use super::median;
use super::pty::{FRAME_END, Watched};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const RUNS: usize = 5;
/// Says so in a way that every release understands.
const IN_DOTS: [&str; 2] = ["--glyphs", "braille"];

pub struct Figures {
    pub first_ms: f64,
    pub frame_ms: f64,
    pub peak_mib: f64,
}

/// `program` is a build of wirefly.
pub fn measure(program: &str, path: &str) -> Figures {
    let print = |_| {
        let start = Instant::now();
        let status = Command::new(program)
            .args([path, "--print", "--size", "160x48", "--color", "truecolor"])
            .args(IN_DOTS)
            .stdout(Stdio::null())
            .status();
        assert!(status.unwrap().success());
        start.elapsed().as_secs_f64() * 1000.0
    };
    let first_ms = median((0..RUNS).map(print).collect());
    let watched = turning(program, path, &IN_DOTS, Duration::from_secs_f64(first_ms / 1000.0));
    Figures {
        first_ms,
        frame_ms: watched.frame_milliseconds(),
        peak_mib: watched.process.peak_mib(),
    }
}

/// Returns `settling` after the first frame, when the coarser copies of a mesh have been built.
pub fn turning(program: &str, path: &str, options: &[&str], settling: Duration) -> Watched {
    // Fast enough that every frame differs from the last, since only those that do are sent.
    let spin = [path, "--spin", "--spin-rate", "180", "--fps", "1000"];
    let watched = Watched::launch(program, &[&spin, options].concat(), FRAME_END);
    watched.next_frame();
    std::thread::sleep(settling);
    watched
}
