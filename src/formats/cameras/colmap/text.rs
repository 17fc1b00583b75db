//! COLMAP's text files.

use super::records::{Image, Lens, Point, Records};
use crate::error::Result;
use crate::input::buffer::{Input, words};
use crate::input::number::next_number;
use crate::space::Vec3;

pub struct Text;

type Words<'a> = dyn Iterator<Item = &'a [u8]> + 'a;

/// Parses the next line that is neither blank nor a comment.
fn record<T>(
    input: &mut Input,
    parse: impl for<'a> FnOnce(&mut Words<'a>) -> Result<T>,
) -> Result<Option<T>> {
    let Some(line) = input.uncut_content_line()? else { return Ok(None) };
    parse(&mut words(line.text)).map(Some).map_err(|error| line.place(error))
}

fn numbers<const COUNT: usize>(mut words: &mut Words, what: &str) -> Result<[f64; COUNT]> {
    let mut all = [0.0; COUNT];
    for number in &mut all {
        *number = next_number(&mut words, what)?;
    }
    Ok(all)
}

impl Records for Text {
    fn lens(&mut self, input: &mut Input) -> Result<Option<Lens>> {
        record(input, |words| {
            let [id] = numbers(words, "the camera's number")?;
            let _model = words.next();
            let sides = numbers(words, "the picture's size")?;
            let [focal_length] = numbers(words, "the focal length")?;
            Ok(Lens { id: id as u32, sides, focal_length })
        })
    }

    fn image(&mut self, input: &mut Input) -> Result<Option<Image>> {
        let image = record(input, |words| {
            let [id] = numbers(words, "the image's number")?;
            let quaternion = numbers(words, "the rotation")?;
            let translation = Vec3::from(numbers(words, "the translation")?);
            let [lens] = numbers(words, "the camera's number")?;
            let name = Vec::from_iter(words).join(&b' ');
            Ok(Image { id: id as u32, quaternion, translation, lens: lens as u32, name })
        })?;
        // The next line lists the image's features, and may be blank.
        input.line()?;
        Ok(image)
    }

    fn point(&mut self, input: &mut Input) -> Result<Option<Point>> {
        record(input, |words| {
            let [_id, x, y, z] = numbers(words, "the position")?;
            let color = numbers(words, "the colour")?.map(|channel| channel as u8);
            let [error] = numbers(words, "the error")?;
            Ok(Point {
                position: Vec3::new(x, y, z),
                color,
                error,
                views: words.count() as u64 / 2,
            })
        })
    }
}
