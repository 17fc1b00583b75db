//! Putting a file in place in one step, so that a failure leaves no partial file and does not touch
//! an existing one. Also telling whether a file has changed.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use tempfile::NamedTempFile;

/// Writes `path`, through a symbolic link if it is one, and keeps an existing file's permissions.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let existing = path.metadata().ok();
    match &existing {
        // Renaming over a pipe or a device would destroy it.
        Some(about) if !about.is_file() => return std::fs::write(path, bytes),
        Some(about) if about.permissions().readonly() => {
            return Err(ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let draft = draft(folder_of(&path), bytes)?;
    if let Some(about) = existing {
        draft.as_file().set_permissions(about.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Writes a file that does not exist yet.
pub fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    draft(folder_of(path), bytes)?
        .persist_noclobber(path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// Says whether there is no plain file at `path`, or one that begins with as much of `signature` as
/// it has room for.
pub fn is_absent_or_of_kind(path: &Path, signature: &str) -> io::Result<bool> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path)?.take(signature.len() as u64).read_to_end(&mut start)?;
    }
    Ok(signature.as_bytes().starts_with(&start))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}

/// Writes the first `wirefly-N.png` that is free in the current folder.
pub fn write_numbered_png(bytes: &[u8]) -> io::Result<PathBuf> {
    let mut draft = draft(Path::new("."), bytes)?;
    let mut number = 1;
    loop {
        let path = PathBuf::from(format!("wirefly-{number}.png"));
        match draft.persist_noclobber(&path) {
            Ok(_) => return Ok(path),
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => {
                draft = failure.file
            }
            Err(failure) => return Err(failure.error),
        }
        number += 1;
    }
}

/// Writes a temporary file, which is removed unless it is persisted.
fn draft(folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    // `File::create_new` gives the file the usual permissions; tempfile's own are private.
    let mut draft = tempfile::Builder::new()
        .prefix(".wirefly-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

/// What tells one version of a file from another.
#[derive(Clone, PartialEq)]
pub struct Stamp {
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
    length: u64,
}

pub fn stamp(path: &Path) -> Option<Stamp> {
    let about = path.metadata().ok()?;
    Some(Stamp {
        modified: about.modified().ok(),
        created: about.created().ok(),
        length: about.len(),
    })
}
