//! The inputs of a scene, taken apart for a pane each.

use super::content::Content;
use super::shared::Shared;
use crate::scene::{Group, Item};

/// One input, in the space and with the fields that all share.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub content: Shared<Content>,
    /// Whether this is the reference of `--compare`, which has none of the fields.
    pub is_the_reference: bool,
}

/// Returns the inputs, or nothing if there are not several.
pub fn inputs_of(file: &Shared<Content>) -> Vec<Input> {
    let parts = file.stated_parts();
    let fields = file.all_field_infos();
    let sources = sources(&file.scene().root);
    let names = Vec::from_iter(parts.roots().map(|root| &parts.objects[root].name));
    let input = |(place, root): (usize, usize)| {
        // Files of one name are told apart by their folders.
        let has_a_namesake = names.iter().filter(|name| **name == names[place]).count() > 1;
        let source = sources.get(place).filter(|_| has_a_namesake);
        Input {
            name: source.map_or(&**names[place], |source| source).into(),
            content: Shared::new(Content::derived(file, parts.within(root), fields)),
            is_the_reference: false,
        }
    };
    let reference = file.document().reference.as_ref().and_then(|it| it.parts());
    if names.len() + usize::from(reference.is_some()) < 2 {
        return Vec::new();
    }
    let reference = reference.map(|parts| Input {
        name: parts.objects[0].name.to_string(),
        content: Shared::new(Content::derived(file, parts.clone(), fields)),
        is_the_reference: true,
    });
    parts.roots().enumerate().map(input).chain(reference).collect()
}

/// Returns the full name of each input.
fn sources(group: &Group) -> Vec<&str> {
    if let Some(input) = &group.input {
        return vec![&input.source];
    }
    let inner = group.children.iter().filter_map(|child| match &child.item {
        Item::Group(inner) => Some(sources(inner)),
        _ => None,
    });
    inner.flatten().collect()
}
