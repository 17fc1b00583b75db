//! Imports run one way: a module uses only those above it in the manual's table.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules in the first column of the table, in order.
fn layers() -> Vec<&'static str> {
    let rows = include_str!("../docs/architecture.md")
        .lines()
        .skip_while(|line| !line.starts_with("| Module"));
    let first_cells = rows.map_while(|row| row.split('|').nth(1));
    first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The word after each `crate::`, outside comments and tests.
fn modules_used(source: &str) -> Vec<&str> {
    let code = source.lines().take_while(|line| *line != "mod tests {");
    let code = code.filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn each_module_uses_only_those_above_it() {
    let layers = layers();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for entry in root.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "main", "testing"].contains(&module) {
            continue;
        }
        let place = layers.iter().position(|layer| *layer == module);
        let allowed = &layers[..=place.unwrap_or_else(|| panic!("the table lacks `{module}`"))];
        for file in sources(&path).into_iter().filter(|file| !file.ends_with("tests.rs")) {
            for used in modules_used(&fs::read_to_string(&file).unwrap()) {
                assert!(allowed.contains(&used), "{} uses `{used}`", file.display());
            }
        }
    }
}
