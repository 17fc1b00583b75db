//! Vertices and what indexes them, which is what every mesh format comes down to.

use crate::error::Result;
use crate::scene::{Faces, Group, GroupBuilder, Ink, Vertices};
use crate::sink::Sink;
use crate::space::is_drawable;
use std::sync::Arc;

/// The faces, segments and points of one named group.
#[derive(Default)]
pub struct Piece {
    pub name: Option<Arc<str>>,
    pub faces: Faces,
    pub segments: Vec<([u32; 2], Ink)>,
    pub points: Vec<(u32, Ink)>,
}

impl Piece {
    pub fn is_empty(&self) -> bool {
        self.faces.len() == 0 && self.segments.is_empty() && self.points.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.faces.bytes() + size_of_val(&self.segments[..]) + size_of_val(&self.points[..])
    }

    pub fn path(&mut self, corners: &[u32], ink: Ink) {
        self.segments.extend(corners.windows(2).map(|ends| ([ends[0], ends[1]], ink)));
    }

    /// A face, or with fewer corners a segment or a point.
    #[inline]
    pub fn polygon(&mut self, corners: &[u32], ink: Ink) {
        match corners {
            [only] => self.points.push((*only, ink)),
            [_, _] => self.path(corners, ink),
            _ => self.faces.push(corners, ink),
        }
    }

    fn add_lines_and_points(&self, vertices: &Vertices, block: &mut GroupBuilder) {
        let vertex = |index: u32| Some(vertices.get(index as usize)).filter(is_drawable);
        let ink_at = |index: u32| vertices.inks.get(index as usize);
        for &([from, to], ink) in &self.segments {
            if let (Some(start), Some(end)) = (vertex(from), vertex(to)) {
                block.segment([start, end], ink.or(ink_at(from)));
            }
        }
        for &(index, ink) in &self.points {
            vertex(index)
                .into_iter()
                .for_each(|position| block.point(position, ink_at(index).or(ink)));
        }
    }

    /// Adds this, as the only user of `vertices`, whose memory it takes over.
    pub fn add_to(self, vertices: Vertices, block: &mut GroupBuilder) {
        self.add_lines_and_points(&vertices, block);
        self.faces.into_mesh(vertices).into_iter().for_each(|mesh| block.item(mesh));
    }

    fn add_sharing(self, vertices: &Vertices, block: &mut GroupBuilder) {
        self.add_lines_and_points(vertices, block);
        self.faces.into_mesh_sharing(vertices).into_iter().for_each(|mesh| block.item(mesh));
    }
}

/// Adds pieces whose indices are all in range. Vertices with nothing to index them are points.
pub fn add_model(vertices: Vertices, mut pieces: Vec<Piece>, sink: &mut Sink) -> Result<()> {
    pieces.retain(|piece| !piece.is_empty());
    if pieces.is_empty() {
        return (0..vertices.len())
            .try_for_each(|index| sink.point(vertices.get(index), vertices.inks.get(index)));
    }
    sink.count_undrawable(vertices.undrawable);
    let (mut vertices, is_alone) = (vertices, pieces.len() == 1);
    for piece in pieces {
        let (mut block, name) = (GroupBuilder::default(), piece.name.clone());
        if is_alone {
            piece.add_to(std::mem::take(&mut vertices), &mut block);
        } else {
            piece.add_sharing(&vertices, &mut block);
        }
        sink.geometry.item(Group::named(block.finish(), name));
        sink.check_bytes(vertices.bytes())?;
    }
    Ok(())
}

/// Colours whose range the format leaves open. They are taken to run up to `low` until one is seen
/// to exceed it, and up to `high` from then on.
#[derive(Clone, Copy)]
pub struct ColorRange {
    full: f64,
    high: f64,
}

impl ColorRange {
    pub const FRACTIONS_OR_BYTES: Self = Self { full: 1.0, high: 255.0 };
    pub const BYTES_OR_WORDS: Self = Self { full: 255.0, high: 65535.0 };

    #[inline]
    pub fn ink(&mut self, channels: [f64; 3]) -> Ink {
        // Computed fractions overshoot a little.
        if channels.iter().any(|value| *value > self.full + 0.5) {
            self.full = self.high;
        }
        Ink::scaled(channels, self.full)
    }
}
