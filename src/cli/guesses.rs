//! Hints for a FILE that is missing, or is not geometry.

use super::options::Options;
use crate::error::{Error, Result};
use crate::input::source::{DEMOS, Source};
use crate::text::{shell_word, suggestion};
use std::io::ErrorKind;
use std::path::Path;

/// The extensions of scripts, each with the command that runs such a script.
const SCRIPTS: [(&str, &str); 7] = [
    ("py", "python3"),
    ("sh", "sh"),
    ("awk", "awk -f"),
    ("jl", "julia"),
    ("js", "node"),
    ("pl", "perl"),
    ("rb", "ruby"),
];
/// The most entries of a folder that are searched for a similar name.
const MOST_NEIGHBOURS: usize = 10_000;

/// Fails with a hint if the file is missing and there is a guess at what was meant.
pub fn check(path: &Path) -> Result<()> {
    match path.symlink_metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound && path != "-" => {
            let Some(hint) = instead_of(path) else { return Ok(()) };
            Err(Error::from(error).hint(hint).in_source(&Source::File(path.into()).name()))
        }
        _ => Ok(()),
    }
}

fn instead_of(path: &Path) -> Option<String> {
    let word = path.to_str()?;
    let stem = word.strip_suffix(".world").unwrap_or(word);
    if let Some((demo, _)) = DEMOS.iter().find(|(name, _)| name.eq_ignore_ascii_case(stem)) {
        return Some(format!("for the built-in world, run `wirefly --demo {demo}`"));
    }
    let quoted = shell_word(word);
    match word.split_once(':') {
        Some((_, rest)) if rest.starts_with("//") => {
            return Some(format!("wirefly fetches nothing; try `curl -sL {quoted} | wirefly`"));
        }
        // A single letter before the colon is a Windows drive, and not a host.
        Some((host, file)) if host.len() > 1 && !host.contains(['/', ' ']) && !file.is_empty() => {
            return Some(format!(
                "for a file on another machine, run `ssh -t {host} wirefly {file}`"
            ));
        }
        _ => {}
    }
    let program = word.split_once(' ').map(|(program, _)| program);
    let is_a_command = program.is_some_and(|program| {
        program.starts_with("./") || SCRIPTS.iter().any(|(_, known)| known.starts_with(program))
    });
    match word {
        "help" | "version" | "man" | "demo" => Some(format!("did you mean `--{word}`?")),
        "info" | "print" | "check" | "watch" | "compare" => {
            Some(format!("there are no subcommands; did you mean `--{word}`?"))
        }
        "convert" | "export" | "render" => {
            Some("there are no subcommands; `-o FILE` writes a picture, but no model".into())
        }
        "view" | "open" | "show" => Some("there are no subcommands; run `wirefly FILE`".into()),
        _ if word.contains(['*', '?']) => {
            Some("the shell found no file for the pattern, or it was quoted".into())
        }
        _ if is_a_command => {
            Some(format!("to show a command's output, run `wirefly --exec {quoted}`"))
        }
        _ if [".png", ".svg", ".gif"].iter().any(|picture| word.ends_with(picture)) => {
            Some(format!("to write a picture, say `-o {quoted}`"))
        }
        _ => similar_file(path),
    }
}

/// Returns a file in the same folder with nearly this name, or with this name and an extension.
fn similar_file(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?;
    let entries = crate::file::folder_of(path).read_dir().ok()?.take(MOST_NEIGHBOURS);
    let names: Vec<String> =
        entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let extends =
        |other: &&String| other.strip_prefix(name).is_some_and(|rest| rest.starts_with('.'));
    let extended =
        names.iter().filter(extends).min().map(|other| format!("did you mean `{other}`?"));
    extended.or_else(|| suggestion(name, names.iter().map(String::as_str)))
}

/// Returns a hint for a script that was given in place of its output.
pub fn about_script(options: &Options) -> Option<String> {
    let [path] = &options.files[..] else { return None };
    let extension = path.extension().filter(|_| path.is_file() && options.input.exec.is_none())?;
    let (_, interpreter) = SCRIPTS.iter().find(|(known, _)| extension == *known)?;
    let command = format!("{interpreter} {}", shell_word(path.to_str()?));
    Some(format!("to show what it prints, run `wirefly --exec {}`", shell_word(&command)))
}
