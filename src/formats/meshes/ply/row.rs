//! The wanted values of one row, from bytes or from text.

use super::header::{Element, Kind, PropertyUse, Slot};
use crate::error::{Error, Result};
use crate::input::buffer::words;
use crate::input::number::next_number;
use crate::input::scalar::ByteOrder;
use crate::limits::ELEMENTS;

#[derive(Default)]
pub struct Row {
    /// The value in each slot. A slot that the element lacks stays zero.
    values: [f64; Slot::COUNT],
    pub indices: Vec<f64>,
    pub texture_coordinates: Vec<f64>,
    /// A value for each of the element's columns.
    pub fields: Vec<f64>,
}

impl Row {
    pub fn of(element: &Element) -> Self {
        Self { fields: vec![0.0; element.columns.len()], ..Self::default() }
    }

    #[inline]
    pub fn get<const COUNT: usize>(&self, slots: [Slot; COUNT]) -> [f64; COUNT] {
        slots.map(|slot| self.values[slot as usize])
    }

    /// Returns whether the row is a splat that is too faint to show.
    #[inline]
    pub fn is_nearly_transparent(&self) -> bool {
        super::splats::is_nearly_transparent(self.values[Slot::Opacity as usize])
    }

    /// Reads a binary row. Returns its length, or `None` if `bytes` ends within it.
    #[inline]
    pub fn read_binary(
        &mut self,
        element: &Element,
        bytes: &[u8],
        order: ByteOrder,
    ) -> Result<Option<usize>> {
        let mut rest = bytes;
        for property in &element.properties {
            let scalar = property.scalar;
            let mut size = scalar.size();
            if let Some(counter) = property.list {
                let Some(length) = rest.split_off(..counter.size()) else { return Ok(None) };
                size *= list_length(counter.read(length, order))?;
            }
            let Some(field) = rest.split_off(..size) else { return Ok(None) };
            match property.role {
                PropertyUse::Value(slot) => self.values[slot as usize] = scalar.read(field, order),
                PropertyUse::Field(place) => self.fields[place] = scalar.read(field, order),
                PropertyUse::Indices | PropertyUse::TextureCoordinates => {
                    let is_indices = property.role == PropertyUse::Indices;
                    let list =
                        if is_indices { &mut self.indices } else { &mut self.texture_coordinates };
                    list.clear();
                    list.extend(
                        field.chunks_exact(scalar.size()).map(|item| scalar.read(item, order)),
                    );
                }
                PropertyUse::Unused => {}
            }
        }
        Ok(Some(bytes.len() - rest.len()))
    }

    pub fn read_text(&mut self, element: &Element, text: &[u8]) -> Result<()> {
        if element.kind == Kind::Other {
            return Ok(());
        }
        let mut rest = words(text);
        let mut next = || next_number(&mut rest, "a value that the header lists");
        self.indices.clear();
        self.texture_coordinates.clear();
        for property in &element.properties {
            let length = if property.list.is_some() { list_length(next()?)? } else { 1 };
            for _ in 0..length {
                let value = next()?;
                match property.role {
                    PropertyUse::Value(slot) => self.values[slot as usize] = value,
                    PropertyUse::Field(place) => self.fields[place] = value,
                    PropertyUse::Indices => self.indices.push(value),
                    PropertyUse::TextureCoordinates => self.texture_coordinates.push(value),
                    PropertyUse::Unused => {}
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn list_length(stated: f64) -> Result<usize> {
    if (0.0..=ELEMENTS as f64).contains(&stated) {
        return Ok(stated as usize);
    }
    Err(Error::new(format!("a list cannot be {stated} long")))
}
