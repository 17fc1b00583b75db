//! Imports run one way. A top-level module uses only those above it in the manual's table, and no files
//! in one folder use each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use syn::visit::{self, Visit};

/// The names from the crate's root down to a module or an item.
type ModulePath = Vec<String>;

/// What one source file says about other modules.
#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, and the path that it is written with.
    imports: BTreeMap<String, ModulePath>,
    /// The paths that its code depends on. A re-export alone is no dependency.
    paths: Vec<ModulePath>,
}

impl Module {
    fn import(&mut self, mut path: ModulePath, tree: &syn::UseTree, is_reexport: bool) {
        let name = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_reexport);
            }
            syn::UseTree::Group(group) => {
                for inner in &group.items {
                    self.import(path.clone(), inner, is_reexport);
                }
                return;
            }
            syn::UseTree::Glob(_) => return self.paths.push(path),
            syn::UseTree::Name(last) if last.ident == "self" => path.last().unwrap().clone(),
            syn::UseTree::Name(last) => {
                path.push(last.ident.to_string());
                last.ident.to_string()
            }
            // Another name for a whole module, such as that of the platform, is a re-export too.
            syn::UseTree::Rename(last) if path.is_empty() => {
                self.imports.insert(last.rename.to_string(), vec![last.ident.to_string()]);
                return;
            }
            syn::UseTree::Rename(last) => {
                path.push(last.ident.to_string());
                last.rename.to_string()
            }
        };
        if !is_reexport {
            self.paths.push(path.clone());
        }
        self.imports.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_reexport = !matches!(item.vis, syn::Visibility::Inherited);
        self.import(Vec::new(), &item.tree, is_reexport);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// `pub(super)` names a module without using it.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    /// The modules that are written inline are tests, which may use anything.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

#[derive(Default)]
struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read() -> Self {
        let mut all = Self::default();
        all.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        all
    }

    fn add_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let child = [parent, &[name.into()]].concat();
            match name {
                _ if path.is_dir() => self.add_folder(&path, &child),
                _ if path.extension().is_none_or(|extension| extension != "rs") => {}
                "main" | "testing" | "tests" => {}
                "lib" | "mod" => self.add(parent.into(), &fs::read_to_string(&path).unwrap()),
                _ => self.add(child, &fs::read_to_string(&path).unwrap()),
            }
        }
    }

    fn add(&mut self, path: ModulePath, source: &str) {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(source).unwrap());
        self.0.insert(path, module);
    }

    /// The module that defines what `path` names in `user`. Re-exports are followed to their end.
    fn resolve(&self, user: &[String], path: &[String]) -> ModulePath {
        let Some((first, rest)) = path.split_first() else { return user.into() };
        let child = [user, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[user].imports.get(first)) {
            ("crate", _) => self.resolve(&[], rest),
            ("super", _) => self.resolve(&user[..user.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            (_, Some(import)) if import[0] != *first => {
                self.resolve(user, &[import, rest].concat())
            }
            _ => user.into(),
        }
    }

    /// Each module, paired with each other one that it uses.
    fn uses(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut uses = BTreeSet::new();
        for (user, module) in &self.0 {
            let used = module.paths.iter().map(|path| self.resolve(user, path));
            uses.extend(used.filter(|used| used != user).map(|used| (user.clone(), used)));
        }
        uses
    }

    /// The uses that lie on a circle among the entries of one folder. A subfolder is one entry.
    fn circles(&self) -> Vec<String> {
        let between_entries = |(user, used): (ModulePath, ModulePath)| {
            let depth = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
            let folder = user[..depth].join("/");
            let entry = |path: &[String]| path.get(depth).cloned().unwrap_or("mod".into());
            (format!("{folder}/{}", entry(&user)), format!("{folder}/{}", entry(&used)))
        };
        let uses: BTreeSet<(String, String)> =
            self.uses().into_iter().map(between_entries).collect();
        let on_circles = uses.iter().filter(|(user, used)| leads_to(&uses, used, user));
        on_circles.map(|(user, used)| format!("{user} uses {used}")).collect()
    }
}

fn leads_to(uses: &BTreeSet<(String, String)>, start: &str, end: &str) -> bool {
    let mut seen = BTreeSet::from([start]);
    let mut waiting = vec![start];
    while let Some(next) = waiting.pop() {
        let used = uses.iter().filter(|(user, _)| user == next).map(|(_, used)| used.as_str());
        waiting.extend(used.filter(|used| seen.insert(used)));
    }
    seen.contains(end)
}

/// The modules in the first column of the manual's table, in order.
fn layers() -> Vec<&'static str> {
    let rows = include_str!("../docs/architecture.md")
        .lines()
        .skip_while(|line| !line.starts_with("| Module"));
    let first_cells = rows.map_while(|row| row.split('|').nth(1));
    first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
}

#[test]
fn each_module_uses_only_those_above_it() {
    let layers = layers();
    let place = |path: &ModulePath| {
        let found = layers.iter().position(|layer| *layer == path[0]);
        found.unwrap_or_else(|| panic!("the table lacks `{}`", path[0]))
    };
    for (user, used) in Crate::read().uses() {
        let is_of_the_root = user.is_empty() || used.is_empty();
        assert!(is_of_the_root || place(&used) <= place(&user), "{user:?} uses {used:?}");
    }
}

#[test]
fn no_files_in_a_folder_use_each_other_in_a_circle() {
    let circles = Crate::read().circles();
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn a_circle_is_seen_through_a_folders_reexports() {
    let circles_with = |second: &str| {
        let mut all = Crate::default();
        let path = |text: &str| text.split_terminator('/').map(String::from).collect();
        all.add(path(""), "mod f;");
        all.add(path("f"), "mod a; mod b; pub use a::A; pub use b::B;");
        all.add(path("f/a"), "use super::B; pub struct A(B);");
        all.add(path("f/b"), second);
        all.circles()
    };
    assert!(circles_with("pub struct B;").is_empty());
    assert_eq!(circles_with("pub struct B(crate::f::A);"), ["f/a uses f/b", "f/b uses f/a"]);
}
