//! The three figures that every comparison gives.

use super::median;
use super::pty::{FRAME_END, Watched, peak_mib};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const RUNS: usize = 5;
/// Every release understands these options as a request for dots.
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
    // The first frame may be a sample, and the coarser copies take about as long again as the load.
    let watched =
        turning(program, path, &IN_DOTS, Duration::from_secs_f64(3.0 * first_ms / 1000.0));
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

/// The milliseconds from a key to the frames that follow it.
pub struct KeyTimes {
    /// The first frame may only say that work has begun.
    pub to_first_frame: f64,
    pub to_last_frame: f64,
}

/// Presses a key in a view that is at rest, and waits until it is at rest again.
pub fn key_times(watched: &Watched, key: &str) -> KeyTimes {
    const REST: Duration = Duration::from_secs(1);
    let pressed = watched.press(key);
    let first = watched.next_frame();
    let later = std::iter::from_fn(|| watched.frames.recv_timeout(REST).ok());
    let last = later.last().map_or(first, |(time, _)| time);
    KeyTimes {
        to_first_frame: milliseconds(first - pressed),
        to_last_frame: milliseconds(last - pressed),
    }
}

pub fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1000.0
}

/// A program from its launch to its exit.
#[derive(Clone, Copy)]
pub struct Run {
    pub milliseconds: f64,
    /// As last seen, at most a millisecond before the exit.
    pub peak_mib: f64,
}

impl Run {
    /// The run of the median time.
    pub fn median_of(program: &str, arguments: &[&str]) -> Self {
        let mut runs: Vec<Self> = (0..RUNS).map(|_| Self::of(program, arguments)).collect();
        runs.sort_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds));
        runs.swap_remove(RUNS / 2)
    }

    fn of(program: &str, arguments: &[&str]) -> Self {
        /// `--check` says so of a mesh with holes.
        const FAULTY_STATUS: i32 = 3;
        let start = Instant::now();
        let mut child =
            Command::new(program).args(arguments).stdout(Stdio::null()).spawn().unwrap();
        let mut peak = 0.0;
        while child.try_wait().unwrap().is_none() {
            peak = peak_mib(child.id()).unwrap_or(peak);
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(matches!(child.wait().unwrap().code(), Some(0 | FAULTY_STATUS)));
        Self { milliseconds: start.elapsed().as_secs_f64() * 1000.0, peak_mib: peak }
    }
}
