//! A program on a 160x48 terminal that takes output as fast as it comes.

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub const RECEIPT_QUERY: &[u8] = b"\x1b[6n";
pub const RECEIPT: &[u8] = b"\x1b[1;1R";
/// What ends a frame of wirefly's.
pub const FRAME_END: &[u8] = b"\x1b[?2026l";
const KITTY_IMAGE: &[u8] = b"\x1b_Ga=T";
/// The unit of times in `/proc`: Linux's `USER_HZ` is 100.
pub const CLOCK_TICK: Duration = Duration::from_millis(10);

/// Killed when it is dropped.
pub struct Process {
    child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    pub launched: Instant,
}

impl Process {
    pub fn launch(program: &str, arguments: &[&str]) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize { rows: 48, cols: 160, ..PtySize::default() })
            .unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(std::env::current_dir().unwrap());
        command.env_remove("NO_COLOR");
        for (name, value) in
            [("TERM", "xterm-256color"), ("COLORTERM", "truecolor"), ("LC_ALL", "C.UTF-8")]
        {
            command.env(name, value);
        }
        let launched = Instant::now();
        Self { child: pair.slave.spawn_command(command).unwrap(), master: pair.master, launched }
    }

    /// One of Linux's files about the process.
    fn proc_file(&self, name: &str) -> String {
        let id = self.child.process_id().unwrap();
        std::fs::read_to_string(format!("/proc/{id}/{name}")).unwrap()
    }

    pub fn peak_mib(&self) -> f64 {
        peak_mib(self.child.process_id().unwrap()).unwrap()
    }

    /// The CPU time of every thread, including those that have ended, in whole clock ticks.
    /// `schedstat` is finer, but covers only the main thread.
    pub fn cpu_time(&self) -> Duration {
        /// `utime` and `stime` are fields 14 and 15 in proc(5), and the name is field 2.
        const FIELDS_BEFORE_TIMES: usize = 11;
        let stat = self.proc_file("stat");
        // The name may hold spaces and parentheses of its own.
        let (_, after_name) = stat.rsplit_once(')').unwrap();
        let times = after_name.split_whitespace().skip(FIELDS_BEFORE_TIMES).take(2);
        CLOCK_TICK * times.map(|ticks| ticks.parse::<u32>().unwrap()).sum()
    }
}

/// The most that a process has had resident. `None` once it has ended.
pub fn peak_mib(id: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kib: f64 = peak.split_whitespace().next()?.parse().ok()?;
    Some(kib / 1024.0)
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Counts a marker in a stream, wherever the reads cut it. Its first byte must not recur in it.
pub struct Counter(pub &'static [u8], pub usize);

impl Counter {
    pub fn feed(&mut self, byte: u8) -> bool {
        self.1 = if self.0.get(self.1) == Some(&byte) {
            self.1 + 1
        } else {
            usize::from(self.0[0] == byte)
        };
        self.1 == self.0.len()
    }
}

pub struct Watched {
    pub process: Process,
    pub keys: Arc<Mutex<Box<dyn Write + Send>>>,
    /// When each frame ended, and its bytes, from the first that has a picture.
    pub frames: Receiver<(Instant, Vec<u8>)>,
}

impl Watched {
    pub fn launch(program: &str, arguments: &[&str], frame_end: &'static [u8]) -> Self {
        let process = Process::launch(program, arguments);
        let (mut output, keys) = (
            process.master.try_clone_reader().unwrap(),
            Arc::new(Mutex::new(process.master.take_writer().unwrap())),
        );
        let ((sender, frames), replies) = (mpsc::channel(), keys.clone());
        std::thread::spawn(move || {
            let (mut buffer, mut frame, mut has_picture) = (vec![0; 1 << 16], Vec::new(), false);
            let (mut ends, mut queries) = (Counter(frame_end, 0), Counter(RECEIPT_QUERY, 0));
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                for &byte in &buffer[..count] {
                    frame.push(byte);
                    has_picture = has_picture || byte == 0xe2 || frame.ends_with(KITTY_IMAGE);
                    if queries.feed(byte) {
                        let _ = replies.lock().unwrap().write_all(RECEIPT);
                    }
                    if ends.feed(byte) && has_picture {
                        let _ = sender.send((Instant::now(), std::mem::take(&mut frame)));
                    }
                }
            }
        });
        Self { process, keys, frames }
    }

    /// Sends a key, and returns when it was sent.
    pub fn press(&self, key: &str) -> Instant {
        let pressed = Instant::now();
        self.keys.lock().unwrap().write_all(key.as_bytes()).unwrap();
        pressed
    }

    pub fn next_frame(&self) -> Instant {
        self.frames.recv_timeout(Duration::from_secs(120)).expect("a frame").0
    }

    /// The mean time between frames, in milliseconds, over the next three seconds.
    pub fn frame_milliseconds(&self) -> f64 {
        self.frames.try_iter().for_each(drop);
        let (first, mut count) = (self.next_frame(), 0.0);
        loop {
            let elapsed = (self.next_frame() - first).as_secs_f64();
            count += 1.0;
            if elapsed > 3.0 {
                return elapsed * 1000.0 / count;
            }
        }
    }
}
