//! The world language, read one statement at a time so that it works as a stream.

mod animated;
mod arguments;
mod drawing;
mod expression;
mod solids;
mod transforms;
mod viewing;
mod words;

use crate::error::{Error, Result};
use crate::input::buffer::{Input, Line};
use crate::limits;
use crate::limits::Weight;
use crate::scene::{Color, Group, GroupBuilder, GroupTransform, Item};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{quoted, suggestion};
use animated::AnimatedDrawing;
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
    outer_color: Option<Color>,
}

struct Reader<'a, 'b> {
    sink: &'a mut Sink<'b>,
    open: Vec<Open>,
    shapes: HashMap<Arc<str>, Arc<Group>>,
    shape_bytes: u64,
    color: Option<Color>,
    has_drawn: bool,
    /// Once `frame` has been used, changes are shown only at the next.
    uses_frames: bool,
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    sink.hints.is_arranged = true;
    let (open, shapes, color) = Default::default();
    let mut reader =
        Reader { sink, open, shapes, shape_bytes: 0, color, has_drawn: false, uses_frames: false };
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
                    self.statement(words, line, numbers)
                });
            result.or_else(|error| self.sink.skip(line.place(error)))?;
        }
        if line.number.is_multiple_of(LINES_A_CHECK) {
            self.check(Weight::default()).map_err(|error| line.place(error))?;
        }
        Ok(())
    }

    /// Holds the world to its budget, with `more` that is about to be added.
    fn check(&self, more: Weight) -> Result<()> {
        let outside_blocks = Weight::of_bytes(self.shape_bytes) + more;
        self.sink
            .check(self.open.iter().fold(outside_blocks, |sum, open| sum + open.block.weight()))
    }

    fn block(&mut self) -> &mut GroupBuilder {
        self.open.last_mut().map_or(&mut self.sink.geometry, |open| &mut open.block)
    }

    #[inline]
    fn statement(&mut self, words: &[&[u8]], line: &Line, numbers: &mut Numbers) -> Result<()> {
        let Some((first, rest)) = words.split_first() else { return Ok(()) };
        let Some(&(keyword, usage)) =
            STATEMENTS.iter().find(|(keyword, _)| first.eq_ignore_ascii_case(keyword.as_bytes()))
        else {
            let hint = suggestion(&String::from_utf8_lossy(first), keywords());
            return Err(Error::new(format!("unknown statement {}", quoted(first))).or_hint(hint));
        };
        let arguments = &mut Arguments::new(rest, usage, numbers);
        if let Some((drawing, color)) = Drawing::parse(keyword, arguments)? {
            arguments.end()?;
            return self.draw(drawing, arguments.numbers, color.or(self.color), line);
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
        self.structure(keyword, arguments, line.number)
    }

    #[inline]
    fn draw(
        &mut self,
        drawing: Drawing,
        numbers: &Numbers,
        color: Option<Color>,
        line: &Line,
    ) -> Result<()> {
        let up = self.sink.hints.up.unwrap_or_else(Vec3::y);
        let is_large = drawing.is_large();
        self.has_drawn = true;
        if numbers.is_animated() || drawing.uses_time() {
            let animated = AnimatedDrawing { drawing, numbers: numbers.clone(), up, color };
            let animation = animated.into_animation(line, &|weight| self.check(weight))?;
            self.block().add(Item::Animation(Arc::new(animation)));
        } else {
            if is_large {
                self.check(drawing.foresee(&numbers.values)?)?;
            }
            drawing.draw(&numbers.values, 0.0, &up, color, self.block())?;
        }
        if is_large { self.check(Weight::default()) } else { Ok(()) }
    }

    /// The statements that group, copy, colour and remove.
    fn structure(&mut self, keyword: &str, arguments: &mut Arguments, line: u64) -> Result<()> {
        let color = if matches!(keyword, "use" | "model") {
            arguments.trailing_color(1).or(self.color)
        } else {
            None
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
                let stated = crate::input::color::color(name.as_bytes()).ok_or_else(|| {
                    Error::new(unknown("colour"))
                        .or_hint(suggestion(&name, crate::input::color::color_names()))
                })?;
                self.color = Some(stated);
            }
            "use" => {
                let hint = || suggestion(&name, self.shapes.keys().map(|name| &**name));
                let shape = self
                    .shapes
                    .get(name.as_str())
                    .ok_or_else(|| Error::new(unknown("shape")).or_hint(hint()))?;
                self.copy(shape.clone(), color)?;
            }
            "model" => self.sink.include(&name).and_then(|model| self.copy(model, color))?,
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
            outer_color: self.color,
        });
        // A shape takes the colour in force where it is used.
        if is_shape {
            self.color = None;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let open = self
            .open
            .pop()
            .ok_or_else(|| Error::new("`end` has no `object` or `shape` to close"))?;
        self.color = open.outer_color;
        let group = open.transforms.into_iter().fold(open.block.finish(), Group::transformed);
        if open.is_shape {
            self.shape_bytes += group.weight.bytes;
            // An old shape's memory is freed only if nothing uses it.
            let old = self
                .shapes
                .insert(open.name, Arc::new(group))
                .filter(|old| Arc::strong_count(old) == 1);
            self.shape_bytes -= old.map_or(0, |old| old.weight.bytes);
        } else {
            self.block().replace(open.name.clone(), group.named(open.name).into());
        }
        Ok(())
    }

    fn copy(&mut self, original: Arc<Group>, color: Option<Color>) -> Result<()> {
        // Each copy adds a group of its own around the block that it copies.
        if original.depth + self.open.len() > 3 * limits::NESTING {
            return Err(too_deep());
        }
        let copy = Group::sharing(Item::Group(original)).colored(color);
        let weight = self.block().weight() + copy.weight;
        weight.check_copies()?;
        self.has_drawn = true;
        self.block().add(copy);
        self.check(Weight::default())
    }
}

fn too_deep() -> Error {
    limits::exceeded(format_args!("{} levels of nesting", limits::NESTING))
}
