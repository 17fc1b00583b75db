//! The place of a uniform grid, and of the pieces of one.

use crate::error::Result;
use crate::formats::xml::Tag;
use crate::scene::{Dataset, Lattice, Nodes};
use crate::space::{Affine, Mat3, Vec3};
use std::sync::Arc;

/// Returns the map from a node's three indices to its position.
pub fn placing(tag: &Tag) -> Result<Affine> {
    let spacing = Vec3::from(tag.numbers("Spacing")?.unwrap_or([1.0; 3]));
    let direction = tag.numbers::<9>("Direction")?.map(|rows| Mat3::from_row_slice(&rows));
    let linear = direction.unwrap_or(Mat3::identity()) * Mat3::from_diagonal(&spacing);
    Ok(Affine { linear, shift: tag.numbers("Origin")?.unwrap_or([0.0; 3]).into() })
}

/// The place that a parallel image gives to one of its pieces, whatever the piece's own file says.
pub struct Placement {
    placing: Affine,
    extent: Option<[f64; 6]>,
}

impl Placement {
    /// Returns `None` if `whole` is no parallel image, or does not say where it is.
    pub fn of(whole: &Tag, piece: &Tag) -> Result<Option<Self>> {
        if whole.name() != "PImageData" || whole.attribute("Origin")?.is_none() {
            return Ok(None);
        }
        Ok(Some(Self { placing: placing(whole)?, extent: piece.numbers("Extent")? }))
    }

    /// Returns a copy of a grid in its place, or `None` if it is there already.
    pub fn moved(&self, dataset: &Dataset) -> Option<Dataset> {
        let Nodes::Lattice(own) = &*dataset.nodes else { return None };
        let size = own.size();
        let fits = |ends: &[f64; 6]| {
            (0..3).all(|axis| ends[2 * axis + 1] - ends[2 * axis] + 1.0 == size[axis] as f64)
        };
        // A piece with layers of ghost cells is larger than its extent, and keeps its own indices.
        let axes = self.extent.filter(fits).map_or(own.axes.clone(), |ends| {
            [0, 1, 2].map(|axis| (0..size[axis]).map(|step| ends[2 * axis] + step as f64).collect())
        });
        if axes == own.axes && self.placing == own.placing {
            return None;
        }
        let lattice = Lattice { axes, placing: self.placing, fields: own.fields.clone() };
        Some(Dataset { nodes: Arc::new(Nodes::Lattice(lattice)), ..dataset.clone() })
    }
}
