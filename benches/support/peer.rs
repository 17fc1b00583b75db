//! Python's laspy, VTK and F3D, as `benches/peers.py` times them.

use std::process::Command;

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers.py");

pub struct Peer {
    /// With its version.
    pub name: String,
    pub milliseconds: f64,
}

impl Peer {
    /// Fails with the reason that it cannot run, which is most often that it is not installed.
    /// `work` is the package's name, and after a hyphen any more that tells what to time.
    pub fn measure(work: &str, path: &str) -> Result<Self, String> {
        let python = std::env::var("PYTHON").unwrap_or("python3".into());
        let output = Command::new(&python).args([SCRIPT, work, path]).output();
        let output = output.map_err(|error| format!("{python}: {error}"))?;
        let last_line = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).lines().last().unwrap_or("no output").to_owned()
        };
        if !output.status.success() {
            return Err(last_line(&output.stderr));
        }
        let answer = last_line(&output.stdout);
        let (version, milliseconds) = answer.split_once(' ').unwrap();
        let package = work.split('-').next().unwrap();
        Ok(Self {
            name: format!("{package} {version}"),
            milliseconds: milliseconds.parse().unwrap(),
        })
    }
}
