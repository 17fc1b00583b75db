//! Gmsh's parsed views, in which each element lists its own positions and values. They are read by
//! hand because no crate knows them.

mod lists;
mod tokens;

use super::elements::ElementType;
use crate::error::{Error, Result};
use crate::formats::whole::read_in_order;
use crate::input::buffer::Input;
use crate::input::cursor::Cursor;
use crate::sink::Sink;
use crate::text::quoted;
use lists::{List, Lists};
use tokens::Tokens;

const VIEW: &[u8] = b"View";

/// The first letter of an element's name, with its number of components and the word for them.
const KINDS: [(u8, usize, &str); 3] =
    [(b'S', 1, "scalar"), (b'V', 3, "vector"), (b'T', 9, "tensor")];

/// The second letter of an element's name, with the numbers of its types of the first and the second
/// order.
#[rustfmt::skip]
const SHAPES: [(u8, [u64; 2]); 8] = [
    (b'P', [15, 15]), (b'L', [1, 8]), (b'T', [2, 9]), (b'Q', [3, 10]),
    (b'S', [4, 11]), (b'H', [5, 12]), (b'I', [6, 13]), (b'Y', [7, 14]),
];

/// Returns whether a line of `head` begins a view. Options and comments may come before it.
pub fn is_head(head: &[u8]) -> bool {
    let line_starts = memchr::memchr2_iter(b'\n', b'\r', head).map(|ending| ending + 1);
    let mut rests = [0].into_iter().chain(line_starts).map(|start| &head[start..]);
    rests.any(|rest| {
        rest.trim_ascii_start().starts_with(VIEW)
            && view_name(&mut Tokens(&mut Cursor::new(rest))).is_some()
    })
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let views = read_in_order(input, sink, |cursor| read_views(&mut Tokens(cursor), sink))?;
    if views.is_empty() {
        return Err(
            Error::new("there is no `View`").hint("only Gmsh's `.pos` is read by that name")
        );
    }
    let mut lists = Lists::default();
    for (name, view) in views {
        view.add_to(&mut lists, &name, sink)?;
    }
    lists.flush(sink)
}

/// Returns each view after its name.
fn read_views(tokens: &mut Tokens, sink: &Sink) -> Result<Vec<(Vec<u8>, View)>> {
    let mut views = Vec::new();
    let mut held = 0;
    while !tokens.has_ended() {
        let Some(name) = view_name(tokens) else {
            tokens.skip_statement();
            continue;
        };
        let mut view = View::default();
        match view.read(tokens, held, sink).map_err(|error| tokens.place(error)) {
            Err(error) if error.is_unfinished() => sink.warn(error.hint("showing what is whole")),
            result => result?,
        }
        held += size_of::<View>() + name.len() + view.bytes();
        views.push((name, view));
    }
    Ok(views)
}

/// Takes `View "name" {` if that comes next, and returns the name.
fn view_name(tokens: &mut Tokens) -> Option<Vec<u8>> {
    let name = tokens.0.attempt(|cursor| {
        let mut ahead = Tokens(cursor);
        ahead.word().eq(VIEW).then_some(())?;
        let name = ahead.string()?;
        ahead.take(b'{').then_some(name)
    })?;
    Some(if name.is_empty() { b"unnamed".into() } else { name })
}

#[derive(Default)]
struct View {
    /// The elements of each of the [`KINDS`].
    lists: [List; KINDS.len()],
    /// Whether the values are the coefficients of the view's own functions, and not those at nodes.
    has_scheme: bool,
    /// The error for the first element whose values do not fit its nodes. A scheme may yet explain it.
    misfit: Option<Error>,
    coordinates: Vec<f64>,
    values: Vec<f64>,
}

impl View {
    fn bytes(&self) -> usize {
        self.lists.iter().map(List::bytes).sum()
    }

    /// Reads up to the view's closing brace. `held` is the memory that earlier views take.
    fn read(&mut self, tokens: &mut Tokens, held: usize, sink: &Sink) -> Result<()> {
        sink.check_bytes(held)?;
        while !tokens.take(b'}') {
            match tokens.word() {
                b"T2" | b"T3" | b"TIME" => tokens.skip_statement(),
                b"INTERPOLATION_SCHEME" => {
                    self.has_scheme = true;
                    tokens.skip_statement();
                }
                name => {
                    let name = name.to_vec();
                    self.read_element(&name, tokens)?;
                }
            }
            sink.check_bytes(held + self.bytes())?;
        }
        tokens.take(b';');
        self.misfit.take().filter(|_| !self.has_scheme).map_or(Ok(()), Err)
    }

    fn read_element(&mut self, name: &[u8], tokens: &mut Tokens) -> Result<()> {
        let (kind, number) =
            parse_name(name).ok_or_else(|| tokens.unexpected("an element", name))?;
        let element_type = ElementType::numbered(number)?;
        tokens.numbers(*b"()", &mut self.coordinates)?;
        tokens.numbers(*b"{}", &mut self.values)?;
        tokens.take(b';');
        let fault = |found: usize, what: &str| {
            let nodes = element_type.nodes;
            Error::new(format!("{} has {found} {what} for its {nodes} nodes", quoted(name)))
        };
        let (positions, rest) = self.coordinates.as_chunks::<3>();
        if positions.len() != element_type.nodes || !rest.is_empty() {
            return Err(fault(self.coordinates.len(), "coordinates"));
        }
        let in_a_step = element_type.nodes * KINDS[kind].1;
        let fits = self.values.len().is_multiple_of(in_a_step);
        if !fits && self.misfit.is_none() {
            self.misfit = Some(tokens.place(fault(self.values.len(), "values")));
        }
        if !fits || self.values.is_empty() {
            self.values = vec![f64::NAN; in_a_step];
        }
        let last_step = &self.values[self.values.len() - in_a_step..];
        self.lists[kind].push(element_type, positions, last_step);
        Ok(())
    }

    fn add_to(self, lists: &mut Lists, name: &[u8], sink: &mut Sink) -> Result<()> {
        if self.has_scheme {
            let cause = format!("the view {} has an interpolation scheme of its own", quoted(name));
            sink.warn(Error::new(cause).hint("showing its elements without their values"));
        }
        let filled = self.lists.into_iter().zip(KINDS).filter(|(list, _)| !list.is_empty());
        for (order, (list, (_, components, word))) in filled.enumerate() {
            let suffix = if order > 0 { format!(" {word}") } else { String::new() };
            let components = (!self.has_scheme).then_some(components);
            lists.add(list, [name, suffix.as_bytes()].concat(), components, sink)?;
        }
        Ok(())
    }
}

/// Returns the place in [`KINDS`] and the number of the type that a name such as `ST` or `VS2` means.
fn parse_name(name: &[u8]) -> Option<(usize, u64)> {
    let (kind, shape, order) = match *name {
        [kind, shape] => (kind, shape, 0),
        [kind, shape, b'2'] => (kind, shape, 1),
        _ => return None,
    };
    let (_, numbers) = SHAPES.iter().find(|(letter, _)| *letter == shape)?;
    Some((KINDS.iter().position(|(letter, ..)| *letter == kind)?, numbers[order]))
}
