//! A producer on Unix leads a process group, so that one signal reaches all of its children.

use super::Exit;
use rustix::io::Errno;
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

/// The time that a producer has to end when asked, before it is killed.
const GRACE: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(5);

pub fn shell(command: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).process_group(0);
    shell
}

/// Waits for a producer to exit. It is left unreaped, so that its number cannot pass to a
/// stranger's group before [`end`].
pub fn wait(id: u32) -> Option<Exit> {
    let pid = Pid::from_raw(id.try_into().ok()?)?;
    let any_news = WaitIdOptions::EXITED | WaitIdOptions::STOPPED | WaitIdOptions::NOWAIT;
    let for_the_terminal = [Signal::TTIN, Signal::TTOU].map(|signal| Some(signal.as_raw()));
    loop {
        let news = match process::waitid(WaitId::Pid(pid), any_news) {
            Err(Errno::INTR) => continue,
            news => news.ok()??,
        };
        let status = news.exit_status().map(Exit::Status);
        if let Some(exit) = status.or(news.terminating_signal().map(Exit::Signal)) {
            return Some(exit);
        }
        if for_the_terminal.contains(&news.stopping_signal()) {
            return Some(Exit::WantedTerminal);
        }
        // Any other stop is taken note of, or it would be news again at once.
        let _ = process::waitid(WaitId::Pid(pid), WaitIdOptions::STOPPED | WaitIdOptions::NOHANG);
    }
}

pub fn end(mut child: Child) {
    let group = Pid::from_child(&child);
    let _ = process::kill_process_group(group, Signal::TERM);
    let _ = process::kill_process_group(group, Signal::CONT);
    let deadline = Instant::now() + GRACE;
    while Instant::now() < deadline {
        let _ = child.try_wait();
        if process::test_kill_process_group(group).is_err() {
            return;
        }
        thread::sleep(POLL);
    }
    kill(&child);
}

pub fn set_stopped(child: &Child, is_stopped: bool) {
    let signal = if is_stopped { Signal::STOP } else { Signal::CONT };
    let _ = process::kill_process_group(Pid::from_child(child), signal);
}

pub fn kill(child: &Child) {
    let _ = process::kill_process_group(Pid::from_child(child), Signal::KILL);
}
