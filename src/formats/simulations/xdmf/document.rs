//! An XDMF document as a tree, in which `xi:include` and references are followed.

use super::path::select;
use super::tree::Node;
use crate::error::{Error, Result};
use crate::formats::xml::{Element, as_text};
use crate::input::decode::read_text;
use crate::input::source::{Source, check_plain};
use crate::limits::{INCLUDE_DEPTH, NODES, exceeded};
use crate::text::quoted;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// What the documents of one input share.
#[derive(Default)]
pub struct Library {
    included: Mutex<HashMap<PathBuf, Arc<Node>>>,
    /// The number of elements that have been visited. Includes can multiply them without end.
    visits: AtomicU64,
}

struct Document {
    root: Arc<Node>,
    /// The file, which those that it names are beside.
    source: Source,
    library: Arc<Library>,
}

/// An element, in the document that has it.
#[derive(Clone)]
pub struct Place {
    pub node: Arc<Node>,
    document: Arc<Document>,
    /// The number of includes and references that led here.
    depth: usize,
}

fn parse(bytes: &[u8]) -> Result<Arc<Node>> {
    let text = as_text(bytes);
    let root = Element::parse(&text)?;
    Ok(Arc::new(Node::above(Node::of(&root, &mut Default::default())?)))
}

impl Place {
    /// Returns the outermost element of a document.
    pub fn root(bytes: &[u8], source: Source) -> Result<Self> {
        let root = parse(bytes)?;
        let node = root.children[0].clone();
        let document = Document { root, source, library: Arc::default() }.into();
        Ok(Self { node, document, depth: 0 })
    }

    /// Lets the next step visit as many elements as the first could.
    pub fn begin_step(&self) {
        self.document.library.visits.store(0, Ordering::Relaxed);
    }

    /// Returns the files that have been included.
    pub fn included(&self) -> Vec<PathBuf> {
        let included = self.document.library.included.lock();
        included.unwrap_or_else(PoisonError::into_inner).keys().cloned().collect()
    }

    pub fn neighbour(&self, name: &str) -> PathBuf {
        self.document.source.neighbour(name)
    }

    /// Puts an error at this element, unless it has a place.
    pub fn place(&self, error: Error) -> Error {
        if error.is_placed() {
            return error;
        }
        let error = error.on_line(self.node.line, format!("<{}>", self.node.name).as_bytes());
        if self.depth == 0 { error } else { error.in_source(&self.document.source.name()) }
    }

    /// Returns the elements of this name that are inside this one, or are included in it.
    pub fn all(&self, name: &str) -> Result<Vec<Self>> {
        let mut found = Vec::new();
        for node in &self.node.children {
            Self { node: node.clone(), ..self.clone() }.resolve(name, &mut found)?;
        }
        Ok(found)
    }

    pub fn first(&self, name: &str) -> Result<Option<Self>> {
        // An element of its own saves following the includes.
        let own = self.node.children.iter().find(|node| node.name == name);
        let Some(node) = own else { return Ok(self.all(name)?.into_iter().next()) };
        let mut found = Vec::new();
        Self { node: node.clone(), ..self.clone() }.resolve(name, &mut found)?;
        Ok(found.into_iter().next())
    }

    pub fn needed(&self, name: &str) -> Result<Self> {
        self.first(name)?.ok_or_else(|| self.place(Error::new(format!("it has no <{name}>"))))
    }

    /// Adds the elements of this name that this one stands for.
    fn resolve(self, name: &str, found: &mut Vec<Self>) -> Result<()> {
        if self.document.library.visits.fetch_add(1, Ordering::Relaxed) > NODES {
            return Err(self.place(exceeded(format_args!("{NODES} elements"))));
        }
        let (file, path) = match (&*self.node.name, self.node.attribute("Reference")) {
            ("include", _) => (self.node.attribute("href"), self.node.attribute("xpointer")),
            (own, _) if own != name => return Ok(()),
            (_, Some("XML")) => (None, Some(self.node.text.trim())),
            (_, Some(path)) => (None, Some(path)),
            (_, None) => {
                found.push(self);
                return Ok(());
            }
        };
        let targets = self.follow(file.filter(|it| !it.is_empty()), path.unwrap_or("/*"));
        let targets = targets.map_err(|error| self.place(error))?;
        targets.into_iter().try_for_each(|target| target.resolve(name, found))
    }

    fn follow(&self, file: Option<&str>, path: &str) -> Result<Vec<Self>> {
        if self.depth >= INCLUDE_DEPTH {
            return Err(exceeded(format_args!(
                "{INCLUDE_DEPTH} levels of includes and references"
            )));
        }
        let document = match file {
            Some(file) => self.include(&self.neighbour(file))?,
            None => self.document.clone(),
        };
        let nodes = select(&document.root, path)?;
        if nodes.is_empty() {
            return Err(Error::new(format!("nothing is at {}", quoted(path.as_bytes()))));
        }
        let depth = self.depth + 1;
        Ok(nodes.into_iter().map(|node| Self { node, document: document.clone(), depth }).collect())
    }

    fn include(&self, path: &Path) -> Result<Arc<Document>> {
        let library = self.document.library.clone();
        let source = Source::File(path.into());
        let mut included = library.included.lock().unwrap_or_else(PoisonError::into_inner);
        if !included.contains_key(path) {
            check_plain(path)?;
            let root =
                parse(read_text(&source)?.as_bytes()).map_err(|it| it.in_source(&source.name()))?;
            included.insert(path.into(), root);
        }
        let root = included[path].clone();
        drop(included);
        Ok(Document { root, source, library }.into())
    }
}
