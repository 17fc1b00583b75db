//! A real OpenSSH connection. `WIREFLY_SSH_CONFIG` names a client configuration whose host `test`
//! is an sshd on this machine's loopback.

use crate::pty::Pty;
use crate::run::{CUBE, WIREFLY};

#[test]
#[ignore = "needs sshd"]
fn a_piped_world_is_flown_over_ssh_and_a_dropped_connection_leaves_no_process() {
    let config =
        std::env::var("WIREFLY_SSH_CONFIG").expect("WIREFLY_SSH_CONFIG names an ssh configuration");
    let remote = format!(
        "cd $PWD; trap '' HUP; cat cube.world | sh -c 'echo \\$\\$ >remote; exec {WIREFLY} --glyphs braille --record flight'"
    );
    let pty = Pty::viewing(&format!("noted ssh -t -F {config} test \"{remote}\""));
    pty.send("ww\x1b[Dq");
    pty.wait_for_frame("--keys ww<Left>q", CUBE);

    pty.signal("KILL");
    std::fs::rename(pty.path("remote"), pty.path("pid")).unwrap();
    pty.wait("the remote process to end", |_| !pty.signal("0"));
    let replayed =
        crate::run::run_in(&pty.path(""), "--replay flight --size 80x23", CUBE).printed();
    assert_eq!(replayed, crate::run::print("--keys ww<Left>q --size 80x23", CUBE));
}
