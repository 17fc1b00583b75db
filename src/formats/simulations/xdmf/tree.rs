//! XML elements that own their text, so that they outlast the reading of their file.

use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::input::number::count;
use std::sync::Arc;

#[derive(Default)]
pub struct Node {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Arc<Node>>,
    pub line: u64,
}

/// The number of lines that end before an offset in a document.
#[derive(Default)]
pub struct LineCount {
    offset: usize,
    lines: u64,
}

impl Node {
    /// Copies an element. A grid that is still being written is left out of its collection.
    pub fn of(element: &Element, count: &mut LineCount) -> Result<Self> {
        let since = element.document.as_bytes().get(count.offset..element.offset);
        count.lines += memchr::memchr_iter(b'\n', since.unwrap_or_default()).count() as u64;
        count.offset = element.offset;
        let line = count.lines + 1;
        let attributes = element.tag.attributes().map(|it| it.map(|(a, b)| (a.into(), b.into())));
        let attributes = attributes.collect::<Result<_>>().map_err(|it| element.place(it))?;
        let mut node = Self {
            name: element.tag.name().into(),
            attributes,
            text: element.text.to_string(),
            children: Vec::new(),
            line,
        };
        let is_a_series = node.is("CollectionType", "Temporal");
        if !element.is_closed && !is_a_series && !matches!(&*node.name, "Xdmf" | "Domain") {
            return Err(element.place(Error::new("the file ends inside this element").unfinished()));
        }
        for child in element.children.iter().filter(|child| child.is_closed || !is_a_series) {
            node.children.push(Self::of(child, count)?.into());
        }
        Ok(node)
    }

    /// Returns the node that a path starts from, which has only the outermost element.
    pub fn above(root: Self) -> Self {
        Self { children: vec![root.into()], ..Self::default() }
    }

    /// Returns an attribute, whatever the case of its name.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.trim())
    }

    pub fn is(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|own| own.eq_ignore_ascii_case(value))
    }

    /// Returns in upper case what kind of its element this is. `Type` is the older name for all such
    /// attributes.
    pub fn kind(&self, name: &str, usual: &str) -> String {
        self.attribute(name).or(self.attribute("Type")).unwrap_or(usual).to_ascii_uppercase()
    }

    pub fn counts(&self, name: &str) -> Result<Vec<u64>> {
        let words = self.attribute(name).unwrap_or_default().split_whitespace();
        words.map(|word| count(word.as_bytes())).collect()
    }
}
