//! The nodes of a mesh, with their fields.

use super::cells::places;
use crate::scene::{Fields, Vertices};
use crate::space::{Affine, Vec3};

#[derive(Clone, Debug)]
pub enum Nodes {
    Listed(Vertices),
    Lattice(Lattice),
}

/// A node at each combination of three lists of coordinates. The first changes fastest.
#[derive(Clone, Debug)]
pub struct Lattice {
    pub axes: [Vec<f64>; 3],
    pub placing: Affine,
    pub fields: Fields,
}

impl Lattice {
    /// Returns the position of the node with these indices.
    #[inline]
    pub fn position(&self, [i, j, k]: [usize; 3]) -> Vec3 {
        let [x, y, z] = &self.axes;
        self.placing.apply(&Vec3::new(x[i], y[j], z[k]))
    }

    /// Returns whether each axis only rises or only falls.
    pub fn is_ordered(&self) -> bool {
        self.axes.iter().all(|axis| axis.is_sorted() || axis.iter().rev().is_sorted())
    }

    #[inline]
    pub fn size(&self) -> [usize; 3] {
        [self.axes[0].len(), self.axes[1].len(), self.axes[2].len()]
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(vertices) => vertices.len(),
            Self::Lattice(lattice) => lattice.size().iter().product(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Listed(vertices) => vertices.bytes(),
            Self::Lattice(lattice) => {
                lattice.size().iter().sum::<usize>() * size_of::<f64>() + lattice.fields.bytes()
            }
        }
    }

    #[inline]
    pub fn position(&self, node: u32) -> Vec3 {
        match self {
            Self::Listed(vertices) => vertices.position(node),
            Self::Lattice(lattice) => lattice.position(places(node as usize, lattice.size())),
        }
    }

    pub fn undrawable(&self) -> u64 {
        match self {
            Self::Listed(vertices) => vertices.undrawable(),
            Self::Lattice(_) => 0,
        }
    }

    pub fn fields(&self) -> &Fields {
        match self {
            Self::Listed(Vertices { fields, .. }) | Self::Lattice(Lattice { fields, .. }) => fields,
        }
    }

    pub fn fields_mut(&mut self) -> &mut Fields {
        match self {
            Self::Listed(Vertices { fields, .. }) | Self::Lattice(Lattice { fields, .. }) => fields,
        }
    }
}
