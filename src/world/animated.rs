//! A statement that draws and mentions the time, and so is built again for each moment.

use super::arguments::Numbers;
use super::context::Context;
use super::drawing::Drawing;
use crate::error::Result;
use crate::input::buffer::Line;
use crate::limits::Weight;
use crate::scene::{Animation, Group, GroupBuilder, RoomCheck};

/// The cost of keeping the statement, beyond what it draws. It counts as an element, so that a
/// world is not taken for empty because it is so at first.
const OVERHEAD: Weight = Weight { nodes: 1, elements: 1, bytes: 1000 };
/// The most of the line that is kept, which is more than an error would quote.
const KEPT_BYTES: usize = 512;

pub struct AnimatedDrawing {
    pub drawing: Drawing,
    pub numbers: Numbers,
    pub context: Context,
}

impl AnimatedDrawing {
    /// Makes the animation. `line` is where it was stated, for an error at a later moment.
    pub fn into_animation(self, line: &Line, has_room: RoomCheck) -> Result<Animation> {
        let weight = self.build(0.0, has_room)?.weight + OVERHEAD;
        let number = line.number;
        let text = line.text[..line.text.len().min(KEPT_BYTES)].to_vec();
        Ok(Animation::new(weight, move |seconds, has_room| {
            self.build(seconds, has_room).map_err(|error| error.on_line(number, &text))
        }))
    }

    /// Builds the drawing for one moment. Where it is undefined it draws nothing, as a surface has
    /// a hole. Only being too large is an error.
    fn build(&self, seconds: f64, has_room: RoomCheck) -> Result<Group> {
        let Some(numbers) = self.numbers.at(seconds) else { return Ok(Group::default()) };
        match self.drawing.estimate_weight(&numbers) {
            Ok(weight) => has_room(weight)?,
            Err(error) if error.is_too_large() => return Err(error),
            Err(_) => return Ok(Group::default()),
        }
        let mut builder = GroupBuilder::default();
        match self.drawing.draw(&numbers, seconds, &self.context, &mut builder) {
            Ok(()) => Ok(builder.finish()),
            Err(_) => Ok(Group::default()),
        }
    }
}
