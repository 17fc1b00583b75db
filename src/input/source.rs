//! The sources that bytes come from.

use crate::error::{Error, Result};
use crate::text::{excerpt, fitted, printable};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The most characters of a path that an error quotes. A path that a file names may be of any
/// length.
const LONGEST_QUOTED_PATH: usize = 200;
/// The most columns of a command that are shown, since it shares the status bar.
const LONGEST_COMMAND: usize = 24;

macro_rules! demos {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../worlds/", $name, ".world")))),+]
    };
}

/// The built-in worlds. The first is the default.
pub const DEMOS: &[(&str, &str)] = demos!(
    "harbour",
    "city",
    "tour",
    "orbits",
    "knot",
    "ripple",
    "heat",
    "flow",
    "house",
    "stereo",
    "left-handed",
    "tree"
);

/// The commands that a built-in world opens with, where it needs any.
pub const DEMO_COMMANDS: [(&str, &[&str]); 1] =
    [("flow", &["field T", "iso T=350", "streamlines U"])];

#[derive(Clone, Debug)]
pub enum Source {
    File(PathBuf),
    Stdin,
    /// A built-in world's name and text, from [`DEMOS`].
    Demo(&'static str, &'static str),
    /// The name of a reader that the caller holds.
    Named(String),
    /// A shell command, whose output the caller holds a reader of.
    Command(String),
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => printable(&path.to_string_lossy()),
            Self::Stdin => "<stdin>".into(),
            Self::Demo(name, _) => (*name).into(),
            Self::Named(name) => printable(name),
            Self::Command(command) => format!("`{}`", fitted(&printable(command), LONGEST_COMMAND)),
        }
    }

    /// Returns the name without its folders.
    pub fn short_name(&self) -> String {
        match self {
            Self::File(path) => {
                printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
            }
            _ => self.name(),
        }
    }

    /// Returns whether the input may go on arriving: standard input, a FIFO or a command's output.
    pub fn is_stream(&self) -> bool {
        match self {
            Self::File(path) => {
                path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
            }
            Self::Stdin | Self::Command(_) => true,
            _ => false,
        }
    }

    /// Returns the length in bytes of a plain file, or `None` for any other source.
    pub fn length(&self) -> Option<u64> {
        let metadata = self.path()?.metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Read>> {
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Stdin => Box::new(std::io::stdin()),
            Self::Demo(_, text) => Box::new(text.as_bytes()),
            Self::Named(_) | Self::Command(_) => Box::new(std::io::empty()),
        })
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            _ => None,
        }
    }

    /// Returns the path at which a file that this source names should be.
    pub(crate) fn neighbour(&self, name: &str) -> PathBuf {
        let folder = self.path().and_then(Path::parent);
        folder.unwrap_or(Path::new("")).join(name.replace('\\', "/"))
    }
}

/// Checks that a file that another names is a plain one, since a device or a FIFO might never end.
pub(crate) fn check_plain(path: &Path) -> Result<()> {
    let cause = match path.metadata() {
        Ok(metadata) if metadata.is_file() => return Ok(()),
        Ok(_) => "it is not a plain file".into(),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            "there is no such file".into()
        }
        Err(error) => error.kind().to_string(),
    };
    let path = excerpt(path.to_string_lossy().as_bytes(), LONGEST_QUOTED_PATH);
    Err(Error::new(format!("cannot read `{path}`: {cause}")))
}
