//! The interpreter of statements, and what it remembers between them: open blocks, shapes and
//! colour.

use super::animated::AnimatedDrawing;
use super::arguments::{Arguments, Numbers};
use super::context::Context;
use super::drawing::Drawing;
use super::names::Names;
use super::statements::{self, Command, Figure, Kind};
use super::{transforms, viewing};
use crate::error::{Error, Result};
use crate::input::buffer::Line;
use crate::input::color::{color, color_names};
use crate::limits::{self, Weight};
use crate::scene::{Color, Group, GroupBuilder, GroupTransform, Item};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{quoted, suggestion};
use std::collections::HashMap;
use std::sync::Arc;

/// The most groups in the scene for each level of blocks that was written. Each copy adds groups of
/// its own around the block that it copies.
const GROUPS_PER_LEVEL: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum BlockKind {
    Object,
    Shape,
}

/// An `object` or a `shape` that has not reached its `end`.
struct Block {
    kind: BlockKind,
    name: Arc<str>,
    first_line: u64,
    builder: GroupBuilder,
    transforms: Vec<GroupTransform>,
    /// The colour to go back to at the block's end.
    outer_color: Option<Color>,
}

/// The state that a statement's arguments are read with.
#[derive(Default)]
pub struct Memory {
    /// The list of numbers, which is used again for each statement so that a stream allocates
    /// nothing.
    numbers: Numbers,
    names: Names,
}

pub struct Interpreter<'a, 'b> {
    sink: &'a mut Sink<'b>,
    /// The blocks that are open. The innermost is last.
    open_blocks: Vec<Block>,
    shapes: HashMap<Arc<str>, Arc<Group>>,
    shape_bytes: u64,
    /// The memory that the names hold. It is noted here because a statement borrows the names while
    /// it is carried out.
    name_bytes: u64,
    color: Option<Color>,
    has_drawn: bool,
    /// Whether `frame` has been used. From then on, changes are shown only at each `frame`.
    uses_frames: bool,
}

impl<'a, 'b> Interpreter<'a, 'b> {
    pub fn new(sink: &'a mut Sink<'b>) -> Self {
        Self {
            sink,
            open_blocks: Vec::new(),
            shapes: HashMap::new(),
            shape_bytes: 0,
            name_bytes: 0,
            color: None,
            has_drawn: false,
            uses_frames: false,
        }
    }

    /// Carries out the statement that has these words.
    #[inline]
    pub fn run(&mut self, words: &[&[u8]], line: &Line, memory: &mut Memory) -> Result<()> {
        let Some((keyword, rest)) = words.split_first() else { return Ok(()) };
        let statement = statements::find(keyword)?;
        let Memory { numbers, names } = memory;
        names.keep_blocks(self.open_blocks.len());
        let arguments = &mut Arguments::new(rest, statement.usage, numbers, names);
        match statement.kind {
            Kind::Draw(figure) => self.draw(figure, arguments, line),
            Kind::Let => {
                let name = arguments.word("the name")?.to_vec();
                arguments.keyword("=");
                let value = arguments.remaining_number()?;
                names.define(&name, value)?;
                self.name_bytes = names.bytes() as u64;
                Ok(())
            }
            Kind::Move(transform) => {
                let transform = transforms::parse(transform, arguments)?;
                self.add_transform(transform, statement.keyword)
            }
            Kind::View(setting) => {
                viewing::apply(setting, arguments, self.has_drawn, &mut self.sink.hints)
            }
            Kind::Structure(command) => self.command(command, arguments, line.number),
        }
    }

    /// Counts a bad statement in a live view. Otherwise returns its error, which stops the run.
    pub fn skip(&self, error: Error) -> Result<()> {
        self.sink.skip(error)
    }

    /// Shows the changes so far, because the next line may be long in coming.
    pub fn pause(&mut self) {
        if !self.uses_frames {
            self.sink.show();
        }
    }

    /// Checks, at the end of the input, that every block was closed.
    pub fn finish(self) -> Result<()> {
        let Some(block) = self.open_blocks.last() else { return Ok(()) };
        let opening = match block.kind {
            BlockKind::Object => format!("object {}", block.name),
            BlockKind::Shape => format!("shape {}", block.name),
        };
        let error = Error::new(format!("{} is never closed", quoted(opening.as_bytes())));
        self.skip(error.hint("add `end`").on_line(block.first_line, opening.as_bytes()))
    }

    /// Holds the world to its budget, with `more` that is about to be added.
    pub fn check(&self, more: Weight) -> Result<()> {
        let mut held = Weight::of_bytes(self.shape_bytes + self.name_bytes) + more;
        for block in &self.open_blocks {
            held = held + block.builder.weight();
        }
        self.sink.check(held)
    }

    /// Returns the builder that drawing goes to now.
    fn builder(&mut self) -> &mut GroupBuilder {
        match self.open_blocks.last_mut() {
            Some(block) => &mut block.builder,
            None => &mut self.sink.geometry,
        }
    }

    #[inline]
    fn draw(&mut self, figure: Figure, arguments: &mut Arguments, line: &Line) -> Result<()> {
        let color = arguments.trailing_color(Drawing::words_before_color(figure));
        let drawing = Drawing::parse(figure, arguments)?;
        arguments.end()?;
        self.has_drawn = true;

        let up = self.sink.hints.up.unwrap_or_else(Vec3::y);
        let context = Context { up, color: color.or(self.color) };
        let numbers = &*arguments.numbers;
        let is_large = drawing.is_large();
        if numbers.is_animated() || drawing.uses_time() {
            let animated = AnimatedDrawing { drawing, numbers: numbers.clone(), context };
            let animation = animated.into_animation(line, &|weight| self.check(weight))?;
            self.builder().add(Item::Animation(Arc::new(animation)));
        } else {
            if is_large {
                self.check(drawing.estimate_weight(&numbers.values)?)?;
            }
            drawing.draw(&numbers.values, 0.0, &context, self.builder())?;
        }
        if is_large {
            self.check(Weight::default())?;
        }
        Ok(())
    }

    fn add_transform(&mut self, transform: GroupTransform, keyword: &str) -> Result<()> {
        let Some(block) = self.open_blocks.last_mut() else {
            return Err(Error::new(format!("`{keyword}` has nothing to act on"))
                .hint("put it between `object NAME` and `end`, with what it should move"));
        };
        block.transforms.push(transform);
        Ok(())
    }

    fn command(&mut self, command: Command, arguments: &mut Arguments, line: u64) -> Result<()> {
        match command {
            Command::Object => self.begin(BlockKind::Object, &arguments.name()?, line)?,
            Command::Shape => self.begin(BlockKind::Shape, &arguments.name()?, line)?,
            Command::End => {
                arguments.end()?;
                self.end()?;
            }
            Command::Use => {
                let color = arguments.trailing_color(1);
                let shape = self.shape(&arguments.name()?)?;
                self.copy(shape, color)?;
            }
            Command::Model => {
                let color = arguments.trailing_color(1);
                let model = self.sink.include(&arguments.name()?)?;
                self.copy(model, color)?;
            }
            Command::Color => self.color = Some(parse_color(arguments)?),
            Command::Delete => self.delete(&arguments.name()?, line),
            Command::Clear => {
                arguments.end()?;
                self.builder().clear();
            }
            Command::Frame => {
                arguments.end()?;
                self.uses_frames = true;
                self.sink.show();
            }
        }
        Ok(())
    }

    fn begin(&mut self, kind: BlockKind, name: &str, first_line: u64) -> Result<()> {
        if self.open_blocks.len() >= limits::NESTING {
            return Err(too_deep());
        }
        self.open_blocks.push(Block {
            kind,
            name: name.into(),
            first_line,
            builder: GroupBuilder::default(),
            transforms: Vec::new(),
            outer_color: self.color,
        });
        // A shape takes the colour in force where it is used.
        if kind == BlockKind::Shape {
            self.color = None;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let Some(block) = self.open_blocks.pop() else {
            return Err(Error::new("`end` has no `object` or `shape` to close"));
        };
        self.color = block.outer_color;
        let mut group = block.builder.finish();
        for transform in block.transforms {
            group = group.transformed(transform);
        }
        match block.kind {
            BlockKind::Shape => self.define_shape(block.name, group),
            BlockKind::Object => {
                let object = group.named(block.name.clone());
                self.builder().replace(block.name, object.into());
            }
        }
        Ok(())
    }

    fn define_shape(&mut self, name: Arc<str>, shape: Group) {
        self.shape_bytes += shape.weight.bytes;
        let replaced = self.shapes.insert(name, Arc::new(shape));
        // An old shape's memory is freed only if nothing uses it.
        if let Some(old) = replaced
            && Arc::strong_count(&old) == 1
        {
            self.shape_bytes -= old.weight.bytes;
        }
    }

    fn shape(&self, name: &str) -> Result<Arc<Group>> {
        self.shapes.get(name).cloned().ok_or_else(|| {
            let hint = suggestion(name, self.shapes.keys().map(AsRef::as_ref));
            Error::new(format!("there is no shape {}", quoted(name.as_bytes()))).or_hint(hint)
        })
    }

    fn copy(&mut self, original: Arc<Group>, color: Option<Color>) -> Result<()> {
        if original.depth + self.open_blocks.len() > GROUPS_PER_LEVEL * limits::NESTING {
            return Err(too_deep());
        }
        let copy = Group::sharing(Item::Group(original)).colored(color.or(self.color));
        let weight = self.builder().weight() + copy.weight;
        weight.check_copies()?;
        self.has_drawn = true;
        self.builder().add(copy);
        self.check(Weight::default())
    }

    fn delete(&mut self, name: &str, line: u64) {
        let existed = match self.open_blocks.last_mut() {
            Some(block) => block.builder.remove(name),
            None => self.sink.delete(name),
        };
        if !existed {
            let cause = format!("there is no object {} to delete", quoted(name.as_bytes()));
            self.sink.warn(Error::new(cause).on_line(line, b""));
        }
    }
}

fn parse_color(arguments: &mut Arguments) -> Result<Color> {
    let name = arguments.text("the colour")?;
    arguments.end()?;
    color(name.as_bytes()).ok_or_else(|| {
        let hint = suggestion(&name, color_names());
        Error::new(format!("there is no colour {}", quoted(name.as_bytes()))).or_hint(hint)
    })
}

fn too_deep() -> Error {
    limits::exceeded(format_args!("{} levels of nesting", limits::NESTING))
}
