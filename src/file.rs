//! Putting a file in place in one step, so that a failure leaves no partial file and does not touch
//! an existing one.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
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
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let draft = draft(folder, bytes)?;
    if let Some(about) = existing {
        draft.as_file().set_permissions(about.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|failure| failure.error)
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

/// A temporary file that is removed unless it is persisted.
fn draft(folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    // Made by `File::create_new` for the usual permissions; tempfile's own are private.
    let mut draft = tempfile::Builder::new()
        .prefix(".wirefly-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}
