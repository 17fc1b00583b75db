//! A producer on Windows.

use super::Exit;
use super::state::current;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);

pub fn shell(command: &str) -> Command {
    let mut shell = Command::new("cmd");
    shell.arg("/C").raw_arg(command);
    shell
}

pub fn wait(id: u32) -> Option<Exit> {
    loop {
        let status = current().child.as_mut().filter(|it| it.id() == id)?.try_wait().ok()?;
        match status {
            Some(status) => return status.code().map(Exit::Status),
            None => std::thread::sleep(POLL),
        }
    }
}

pub fn end(child: Child) {
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
}
