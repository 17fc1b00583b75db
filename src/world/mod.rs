//! The world language, read one statement at a time so that it works as a stream.

mod arguments;
mod drawing;
mod expression;
mod solids;
mod transforms;
mod viewing;
mod words;

pub use words::color;

use crate::error::{Error, Result};
use crate::input::buffer::{Input, Line};
use crate::limits;
use crate::limits::Weight;
use crate::scene::{Animation, Group, GroupBuilder, GroupTransform, Ink, Item};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{quoted, suggestion};
use arguments::{Arguments, Numbers};
use drawing::Drawing;
use std::collections::HashMap;
use std::sync::Arc;

/// Every statement and how it is written, the commonest first.
const STATEMENTS: [(&str, &str); 34] = [
    ("point", "point X Y Z [COLOR]"),
    ("line", "line X Y Z  X Y Z [X Y Z...] [COLOR]"),
    ("face", "face X Y Z  X Y Z  X Y Z [X Y Z...] [COLOR]"),
    ("object", "object NAME"),
    ("end", "end"),
    ("frame", "frame"),
    ("loop", "loop X Y Z  X Y Z  X Y Z [X Y Z...] [COLOR]"),
    ("box", "box X Y Z  SX SY SZ [COLOR]"),
    ("color", "color COLOR"),
    ("label", "label X Y Z \"TEXT\" [COLOR]"),
    ("sphere", "sphere X Y Z RADIUS [COLOR]"),
    ("torus", "torus X Y Z RING-RADIUS TUBE-RADIUS [COLOR]"),
    ("cylinder", "cylinder X Y Z  X Y Z RADIUS [COLOR]"),
    ("cone", "cone X Y Z  X Y Z RADIUS [COLOR]"),
    ("arrow", "arrow X Y Z  X Y Z [COLOR]"),
    ("grid", "grid SIZE STEP [COLOR]"),
    ("axes", "axes LENGTH [COLOR]"),
    ("curve", "curve t FROM TO STEPS X Y Z [COLOR]"),
    ("surface", "surface u FROM TO STEPS v FROM TO STEPS X Y Z [COLOR]"),
    ("model", "model \"FILE\" [COLOR]"),
    ("use", "use NAME [COLOR]"),
    ("shape", "shape NAME"),
    ("delete", "delete NAME"),
    ("clear", "clear"),
    ("translate", "translate X Y Z"),
    ("scale", "scale S [about X Y Z]` or `scale SX SY SZ [about X Y Z]"),
    (
        "rotate",
        "rotate DEG x|y|z [through X Y Z]`, with `X Y Z` for any other axis, or `rotate DEG from X Y Z to X Y Z",
    ),
    ("matrix", "matrix` and the top three rows, as in `matrix 1 0 0 0  0 1 0 0  0 0 1 0"),
    ("handedness", "handedness right|left"),
    ("up", "up x|y|z"),
    ("camera", "camera eye X Y Z look X Y Z [up X Y Z] [fov DEG]"),
    ("waypoint", "waypoint SECONDS eye X Y Z look X Y Z"),
    ("projection", "projection NAME"),
    ("style", "style NAME"),
];

/// Small statements are weighed against the limits once in this many lines.
const LINES_A_CHECK: u64 = 1024;

pub fn keywords() -> impl Iterator<Item = &'static str> {
    STATEMENTS.iter().map(|(keyword, _)| *keyword)
}

/// An `object` or a `shape` that has not reached its `end`.
struct Open {
    name: Arc<str>,
    is_shape: bool,
    line: u64,
    block: GroupBuilder,
    transforms: Vec<GroupTransform>,
    /// The colour to go back to at its end.
    outer_ink: Ink,
}

struct Reader<'a, 'b> {
    sink: &'a mut Sink<'b>,
    open: Vec<Open>,
    shapes: HashMap<Arc<str>, Arc<Group>>,
    shape_bytes: u64,
    ink: Ink,
    has_drawn: bool,
    /// Once `frame` has been used, changes are shown only at the next.
    uses_frames: bool,
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let (open, shapes, ink) = Default::default();
    let mut reader =
        Reader { sink, open, shapes, shape_bytes: 0, ink, has_drawn: false, uses_frames: false };
    let (mut numbers, mut spare_words) = (Numbers::default(), Vec::new());
    while let Some(line) = input.line()? {
        let mut words = recycled(spare_words);
        reader.read_line(&line, &mut words, &mut numbers)?;
        spare_words = recycled(words);
        if input.may_wait() && !reader.uses_frames {
            reader.sink.show();
        }
    }
    match reader.open.pop() {
        Some(Open { name, line, is_shape, .. }) => {
            let opening = format!("{} {name}", if is_shape { "shape" } else { "object" });
            let error = Error::new(format!("{} is never closed", quoted(opening.as_bytes())))
                .hint("add `end`");
            reader.sink.skip(error.on_line(line, opening.as_bytes()))
        }
        None => Ok(()),
    }
}

/// An empty list with the memory of one whose words were borrowed from another line.
#[inline]
fn recycled<'a>(mut words: Vec<&[u8]>) -> Vec<&'a [u8]> {
    words.clear();
    words.into_iter().map(|_| &[][..]).collect()
}

impl Reader<'_, '_> {
    fn read_line<'a>(
        &mut self,
        line: &Line<'a>,
        words: &mut Vec<&'a [u8]>,
        numbers: &mut Numbers,
    ) -> Result<()> {
        // Files joined with `cat` have a byte-order mark in the middle.
        let text = line.text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line.text);
        let mut rest = text;
        while !rest.is_empty() {
            let starts_line = rest.len() == text.len();
            let result = words::split_statement(std::mem::take(&mut rest), starts_line, words)
                .and_then(|after| {
                    rest = after;
                    self.statement(words, line.number, numbers)
                });
            result.or_else(|error| self.sink.skip(line.place(error)))?;
        }
        if line.number.is_multiple_of(LINES_A_CHECK) {
            self.check().map_err(|error| line.place(error))?;
        }
        Ok(())
    }

    fn check(&self) -> Result<()> {
        let shapes = Weight { bytes: self.shape_bytes, ..Weight::default() };
        self.sink.check(self.open.iter().fold(shapes, |sum, open| sum + open.block.weight()))
    }

    fn block(&mut self) -> &mut GroupBuilder {
        self.open.last_mut().map_or(&mut self.sink.geometry, |open| &mut open.block)
    }

    #[inline]
    fn statement(&mut self, words: &[&[u8]], line: u64, numbers: &mut Numbers) -> Result<()> {
        let Some((first, rest)) = words.split_first() else { return Ok(()) };
        let Some(&(keyword, usage)) =
            STATEMENTS.iter().find(|(keyword, _)| first.eq_ignore_ascii_case(keyword.as_bytes()))
        else {
            let hint = suggestion(&String::from_utf8_lossy(first), keywords());
            return Err(Error::new(format!("unknown statement {}", quoted(first))).or_hint(hint));
        };
        let arguments = &mut Arguments::new(rest, usage, numbers);
        if let Some((drawing, ink)) = Drawing::parse(keyword, arguments)? {
            arguments.end()?;
            return self.draw(drawing, arguments.numbers, ink.or(self.ink));
        }
        if let Some(transform) = transforms::parse(keyword, arguments)? {
            let outside = || {
                Error::new(format!("`{keyword}` has nothing to act on"))
                    .hint("put it between `object NAME` and `end`, with what it should move")
            };
            self.open.last_mut().ok_or_else(outside)?.transforms.push(transform);
            return Ok(());
        }
        if viewing::parse(keyword, arguments, self.has_drawn, &mut self.sink.hints)? {
            return Ok(());
        }
        self.structure(keyword, arguments, line)
    }

    #[inline]
    fn draw(&mut self, drawing: Drawing, numbers: &Numbers, ink: Ink) -> Result<()> {
        let (up, is_large) = (self.sink.hints.up.unwrap_or_else(Vec3::y), drawing.is_large());
        self.has_drawn = true;
        if numbers.is_animated() || drawing.uses_time() {
            let numbers = numbers.clone();
            // At a moment when it is undefined it draws nothing, as a surface has a hole.
            let build = move |seconds| {
                let mut block = GroupBuilder::default();
                let drawn = numbers
                    .at(seconds)
                    .and_then(|values| drawing.draw(&values, seconds, &up, ink, &mut block).ok());
                drawn.map_or_else(Group::default, |()| block.finish())
            };
            let weight = build(0.0).weight + Weight { nodes: 1, elements: 1, bytes: 1000 };
            self.block().item(Item::Animation(Arc::new(Animation::new(weight, build))));
        } else {
            drawing.draw(&numbers.values, 0.0, &up, ink, self.block())?;
        }
        if is_large { self.check() } else { Ok(()) }
    }

    /// The statements that group, copy, colour and remove.
    fn structure(&mut self, keyword: &str, arguments: &mut Arguments, line: u64) -> Result<()> {
        let ink = if matches!(keyword, "use" | "model") {
            arguments.trailing_color(1).or(self.ink)
        } else {
            Ink::NONE
        };
        let name = match keyword {
            "end" | "clear" | "frame" => String::new(),
            "color" => arguments.text("the colour")?,
            _ => arguments.text("the name")?,
        };
        arguments.end()?;
        let unknown = |what: &str| format!("there is no {what} {}", quoted(name.as_bytes()));
        match keyword {
            "object" | "shape" => self.begin(name.into(), keyword == "shape", line)?,
            "end" => self.end()?,
            "color" => {
                self.ink = color(name.as_bytes()).ok_or_else(|| {
                    Error::new(unknown("colour")).or_hint(suggestion(&name, words::color_names()))
                })?
            }
            "use" => {
                let hint = || suggestion(&name, self.shapes.keys().map(|name| &**name));
                let shape = self
                    .shapes
                    .get(name.as_str())
                    .ok_or_else(|| Error::new(unknown("shape")).or_hint(hint()))?;
                self.copy(shape.clone(), ink)?;
            }
            "model" => self.sink.include(&name).and_then(|model| self.copy(model, ink))?,
            "delete" => {
                let existed = match self.open.last_mut() {
                    Some(open) => open.block.remove(&name),
                    None => self.sink.delete(&name),
                };
                if !existed {
                    self.sink.warn(Error::new(unknown("object") + " to delete").on_line(line, b""));
                }
            }
            "clear" => self.block().clear(),
            _ => {
                self.uses_frames = true;
                self.sink.show();
            }
        }
        Ok(())
    }

    fn begin(&mut self, name: Arc<str>, is_shape: bool, line: u64) -> Result<()> {
        if self.open.len() >= limits::NESTING {
            return Err(too_deep());
        }
        self.open.push(Open {
            name,
            is_shape,
            line,
            block: GroupBuilder::default(),
            transforms: Vec::new(),
            outer_ink: self.ink,
        });
        // A shape takes the colour in force where it is used.
        if is_shape {
            self.ink = Ink::NONE;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let open = self
            .open
            .pop()
            .ok_or_else(|| Error::new("`end` has no `object` or `shape` to close"))?;
        self.ink = open.outer_ink;
        let name = (!open.is_shape).then(|| open.name.clone());
        let group = Arc::new(
            open.transforms.into_iter().fold(open.block.finish().named(name), Group::transformed),
        );
        if open.is_shape {
            self.shape_bytes += group.weight.bytes;
            // An old shape's memory is freed only if nothing uses it.
            let old =
                self.shapes.insert(open.name, group).filter(|old| Arc::strong_count(old) == 1);
            self.shape_bytes -= old.map_or(0, |old| old.weight.bytes);
        } else {
            self.block().replace(open.name, group);
        }
        Ok(())
    }

    fn copy(&mut self, original: Arc<Group>, ink: Ink) -> Result<()> {
        // Each copy adds a group of its own around the block that it copies.
        if original.depth + self.open.len() > 3 * limits::NESTING {
            return Err(too_deep());
        }
        let copy = Group::sharing(Item::Group(original)).inked(ink);
        let weight = self.block().weight() + copy.weight;
        weight.check_copies()?;
        self.has_drawn = true;
        self.block().item(copy);
        self.check()
    }
}

fn too_deep() -> Error {
    limits::exceeded(format_args!("{} levels of nesting", limits::NESTING))
}
