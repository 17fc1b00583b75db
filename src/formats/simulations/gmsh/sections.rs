//! The sections that hold the mesh, which differ between versions 2 and 4.

use super::elements::ElementType;
use super::mesh::{Key, Mesh};
use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::input::scalar::Scalar;
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::Vec3;

pub const INT: Scalar = Scalar::I32;
pub const DOUBLE: Scalar = Scalar::F64;

pub struct Sections<'a, 'b> {
    pub cursor: &'b mut Cursor<'a>,
    pub mesh: &'b mut Mesh,
    pub sink: &'b Sink<'b>,
    /// The type of version 4's counts and tags.
    pub size: Scalar,
}

impl Sections<'_, '_> {
    /// Reads version 2's nodes. A parametric node goes on with its entity and its place in that.
    pub fn old_nodes(&mut self, are_parametric: bool) -> Result<()> {
        let count = self.cursor.count("node")?;
        self.cursor.begin_array();
        for _ in 0..count {
            let tag = self.cursor.whole(INT)?;
            let position = self.position()?;
            if are_parametric {
                // Only curves and surfaces have parameters in this version.
                if let (dimension @ 1..=2, _) = self.key()? {
                    self.skip(DOUBLE, dimension.into())?;
                }
            }
            self.node(tag, position)?;
        }
        Ok(())
    }

    /// Reads version 2's elements. In text each element has its own type and number of tags. In
    /// binary a block of them does.
    pub fn old_elements(&mut self) -> Result<()> {
        let mut left = self.cursor.count("element")? as u64;
        self.cursor.begin_array();
        while left > 0 {
            let is_text = self.cursor.order.is_none();
            let first_tag = is_text.then(|| self.cursor.whole(INT)).transpose()?;
            let element_type = ElementType::numbered(self.cursor.whole(INT)?)?;
            let count = if is_text { 1 } else { self.cursor.whole(INT)?.min(left) };
            let tag_count = self.cursor.whole(INT)?;
            for _ in 0..count {
                let tag = first_tag.map_or_else(|| self.cursor.whole(INT), Ok)?;
                let physical = if tag_count > 0 { self.cursor.number(INT)? as i64 } else { 0 };
                self.skip(INT, tag_count.saturating_sub(1))?;
                self.element(tag, element_type, &[physical], INT)?;
            }
            left -= count;
        }
        Ok(())
    }

    pub fn entities(&mut self, are_partitioned: bool) -> Result<()> {
        self.cursor.begin_array();
        let mut ghosts = Vec::new();
        if are_partitioned {
            let _partitions = self.count()?;
            for _ in 0..self.count()? {
                ghosts.push(self.cursor.number(INT)? as i64);
                let _partition = self.cursor.number(INT)?;
            }
        }
        let counts = [self.count()?, self.count()?, self.count()?, self.count()?];
        let highest = counts.iter().rposition(|count| *count > 0).unwrap_or(0) as u8;
        self.mesh.ghosts.extend(ghosts.into_iter().map(|tag| (highest, tag)));
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                let tag = self.cursor.number(INT)? as i64;
                let mut parent_dimension = dimension;
                if are_partitioned {
                    (parent_dimension, _) = self.key()?;
                    self.tags()?;
                }
                // A point states its position here, and any other entity its box.
                self.skip(DOUBLE, if dimension == 0 { 3 } else { 6 })?;
                let physical_tags = self.tags()?;
                if dimension > 0 {
                    let _boundary = self.tags()?;
                }
                // The wall between two partitions has the tags of the volume that it is in.
                if parent_dimension == dimension {
                    self.mesh.entities.insert((dimension, tag), physical_tags);
                }
            }
        }
        Ok(())
    }

    pub fn nodes(&mut self) -> Result<()> {
        for _ in 0..self.blocks()? {
            let (dimension, _) = self.key()?;
            let is_parametric = self.cursor.whole(INT)? != 0;
            let count = self.count()?;
            let tags = self.list(count, Self::count)?;
            for tag in tags {
                let position = self.position()?;
                self.skip(DOUBLE, if is_parametric { dimension.into() } else { 0 })?;
                self.node(tag, position)?;
            }
        }
        Ok(())
    }

    pub fn elements(&mut self) -> Result<()> {
        for _ in 0..self.blocks()? {
            let entity = self.key()?;
            let element_type = ElementType::numbered(self.cursor.whole(INT)?)?;
            let physical_tags = self.mesh.entities.get(&entity).cloned().unwrap_or_default();
            let count = self.count()?;
            if self.mesh.ghosts.contains(&entity) {
                self.skip(self.size, count.saturating_mul(1 + element_type.nodes as u64))?;
                continue;
            }
            for _ in 0..count {
                let tag = self.count()?;
                self.element(tag, element_type, &physical_tags, self.size)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn node(&mut self, tag: u64, position: Vec3) -> Result<()> {
        self.mesh.add_node(tag, position);
        if (self.mesh.node_tags.len() as u64).is_multiple_of(ROWS_BETWEEN_CHECKS) {
            self.sink.check_bytes(self.mesh.bytes())?;
        }
        Ok(())
    }

    /// Reads an element's nodes, whose tags are of the type `node`.
    #[inline]
    fn element(
        &mut self,
        tag: u64,
        kind: ElementType,
        physical_tags: &[i64],
        node: Scalar,
    ) -> Result<()> {
        self.mesh.add_element(tag, kind, physical_tags, || self.cursor.whole(node))?;
        if physical_tags.len() > 1
            || (self.mesh.element_tags.len() as u64).is_multiple_of(ROWS_BETWEEN_CHECKS)
        {
            self.sink.check_bytes(self.mesh.bytes())?;
        }
        Ok(())
    }

    /// Reads a section's header, and returns its number of blocks. The count of their rows and
    /// their least and greatest tags are passed over.
    fn blocks(&mut self) -> Result<u64> {
        self.cursor.begin_array();
        let blocks = self.count()?;
        self.skip(self.size, 3)?;
        Ok(blocks)
    }

    #[inline]
    fn count(&mut self) -> Result<u64> {
        self.cursor.whole(self.size)
    }

    fn key(&mut self) -> Result<Key> {
        match self.cursor.whole(INT)? {
            dimension @ 0..=3 => Ok((dimension as u8, self.cursor.number(INT)? as i64)),
            other => Err(Error::new(format!("{other} is not a dimension"))),
        }
    }

    fn tags(&mut self) -> Result<Vec<i64>> {
        let count = self.count()?;
        self.list(count, |sections| Ok(sections.cursor.number(INT)? as i64))
    }

    fn list<T>(&mut self, count: u64, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut list = Vec::new();
        for length in 1..=count {
            list.push(read(self)?);
            if length.is_multiple_of(ROWS_BETWEEN_CHECKS) {
                self.sink.check_bytes(self.mesh.bytes() + size_of_val(&list[..]))?;
            }
        }
        Ok(list)
    }

    #[inline]
    fn position(&mut self) -> Result<Vec3> {
        Ok(Vec3::new(
            self.cursor.number(DOUBLE)?,
            self.cursor.number(DOUBLE)?,
            self.cursor.number(DOUBLE)?,
        ))
    }

    #[inline]
    fn skip(&mut self, scalar: Scalar, count: u64) -> Result<()> {
        (0..count).try_for_each(|_| self.cursor.number(scalar).map(drop))
    }
}
