//! The names in an expression of fields.

use super::words::name_length;

const KEYWORDS: [&str; 3] = ["and", "or", "not"];

/// A name in an expression, with any `@WHERE` and `:COMPONENT` after it.
#[derive(Clone)]
pub(super) struct Term {
    pub name: String,
    /// Whether the name was in quotes, and so is of a field or a class.
    pub is_quoted: bool,
}

impl Term {
    /// Returns the term that `text` begins with, and its length in bytes.
    pub(super) fn at_the_start_of(text: &[u8]) -> Option<(Self, usize)> {
        let is_quoted = text.starts_with(b"\"");
        let (mut name, start) = if is_quoted {
            let mut strings = serde_json::Deserializer::from_slice(text).into_iter::<String>();
            (strings.next()?.ok()?, strings.byte_offset())
        } else {
            let name = std::str::from_utf8(&text[..name_length(text)]).ok()?;
            let is_reserved = KEYWORDS.iter().any(|word| word.eq_ignore_ascii_case(name));
            (!name.is_empty() && !is_reserved).then(|| (name.into(), name.len()))?
        };
        let mut end = start;
        while matches!(text.get(end), Some(b'@' | b':')) && name_length(&text[end + 1..]) > 0 {
            end += 1 + name_length(&text[end + 1..]);
        }
        name += std::str::from_utf8(&text[start..end]).ok()?;
        Some((Self { name, is_quoted }, end))
    }
}
