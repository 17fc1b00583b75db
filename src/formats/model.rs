//! Vertices and what indexes them, which is what every mesh format comes down to.

use crate::error::Result;
use crate::input::number::number;
use crate::scene::{Color, ColorRange, GroupBuilder, Piece, Point, Vertices};
use crate::sink::Sink;
use indexmap::IndexMap;
use std::borrow::Cow;
use std::sync::Arc;

/// Adds pieces whose indices are all in range. Vertices with nothing to index them are points.
pub fn add_model(vertices: Vertices, mut pieces: Vec<Piece>, sink: &mut Sink) -> Result<()> {
    pieces.retain(|piece| !piece.is_empty());
    if pieces.is_empty() && !vertices.fields.list.is_empty() {
        let points =
            (0..vertices.len() as u32).map(|vertex| Point { vertex, color: None }).collect();
        pieces.push(Piece { points, ..Piece::default() });
    } else if pieces.is_empty() {
        for vertex in 0..vertices.len() as u32 {
            sink.point(vertices.position(vertex), vertices.color(vertex))?;
        }
        return Ok(());
    }
    sink.count_undrawable(vertices.undrawable());
    add_objects(vertices, pieces, sink)
}

/// Adds each piece where its path says: to the file itself, as an object, or inside another object.
fn add_objects(mut vertices: Vertices, pieces: Vec<Piece>, sink: &mut Sink) -> Result<()> {
    let mut parents: IndexMap<Arc<str>, GroupBuilder> = pieces
        .iter()
        .filter(|piece| piece.path.len() > 1)
        .map(|piece| (piece.path[0].clone(), GroupBuilder::default()))
        .collect();
    let mut bytes_in_parents = 0;
    let is_one_piece = pieces.len() == 1;
    for mut piece in pieces {
        let vertices = if is_one_piece {
            Cow::Owned(std::mem::take(&mut vertices))
        } else {
            Cow::Borrowed(&vertices)
        };
        let mut path = std::mem::take(&mut piece.path).into_iter().peekable();
        let parent = path.next_if(|outermost| parents.contains_key(outermost));
        let group = match &parent {
            Some(name) => &mut parents[name],
            None => &mut sink.geometry,
        };
        let bytes_before = group.weight().bytes;
        match path.next() {
            Some(name) => {
                let mut object = GroupBuilder::default();
                piece.add_to(vertices, &mut object);
                group.add(object.finish().named(name));
            }
            None => piece.add_to(vertices, group),
        }
        if parent.is_some() {
            bytes_in_parents += group.weight().bytes.saturating_sub(bytes_before) as usize;
        }
        sink.check_bytes(bytes_in_parents)?;
    }
    for (name, parent) in parents {
        sink.geometry.add(parent.finish().named(name));
    }
    Ok(())
}

/// Reads red, green and blue from the next three words, if they are numbers.
pub fn next_color<'a>(mut words: impl Iterator<Item = &'a [u8]>) -> Option<Color> {
    let mut channel = || words.next().and_then(number);
    Color::in_open_range([channel()?, channel()?, channel()?], ColorRange::Fractions)
}
