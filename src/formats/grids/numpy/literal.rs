//! The little of Python's syntax that an array's header is written in. Nothing in it is run.

/// The limit on nesting. A record's fields are tuples in a list in the dictionary, and may have a
/// shape.
const DEEPEST: usize = 8;

#[derive(Debug, PartialEq)]
pub enum Literal<'a> {
    /// A string, without its quotes.
    Text(&'a [u8]),
    /// A number, `True` or `False`.
    Word(&'a [u8]),
    /// A tuple or a list, or a dictionary's keys and values in turn.
    Items(Vec<Literal<'a>>),
}

impl<'a> Literal<'a> {
    pub fn parse(mut text: &'a [u8]) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    /// Returns the value of `key`, if this is a dictionary.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Items(items) = self else { return None };
        let (entries, _) = items.as_chunks();
        entries
            .iter()
            .find(|[own, _]| *own == Literal::Text(key.as_bytes()))
            .map(|[_, value]| value)
    }

    /// Returns the counts, if this is a tuple of them.
    pub fn shape(&self) -> Option<Vec<usize>> {
        let count = |item: &Self| match item {
            // Python 2 wrote an `L` after a long integer.
            Self::Word(word) => str::from_utf8(word).ok()?.trim_end_matches('L').parse().ok(),
            _ => None,
        };
        match self {
            Self::Items(items) => items.iter().map(count).collect(),
            _ => None,
        }
    }

    fn take(text: &mut &'a [u8], depth: usize) -> Option<Self> {
        let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric();
        match *text.trim_ascii_start() {
            [quote @ (b'\'' | b'"'), ref rest @ ..] | [b'u', quote @ b'\'', ref rest @ ..] => {
                let length = memchr::memchr(quote, rest)?;
                *text = &rest[length + 1..];
                Some(Self::Text(&rest[..length]))
            }
            [b'(' | b'[' | b'{', ref rest @ ..] if depth < DEEPEST => {
                *text = rest;
                let mut items = Vec::new();
                loop {
                    match text.trim_ascii_start() {
                        [b',' | b':', rest @ ..] => *text = rest,
                        [b')' | b']' | b'}', rest @ ..] => {
                            *text = rest;
                            return Some(Self::Items(items));
                        }
                        _ => items.push(Self::take(text, depth + 1)?),
                    }
                }
            }
            ref rest => {
                let word;
                (word, *text) = rest.split_at(rest.iter().take_while(is_in_word).count());
                (!word.is_empty()).then_some(Self::Word(word))
            }
        }
    }
}
