//! The positions of any geometry, with the fields on them.

use super::{Field, Fields, Geometry, Lines, Positions};
use crate::space::{Local, Point};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum PointSet<'a> {
    /// A mesh's vertices, or a cluster of a cloud.
    Stored(&'a Positions, &'a Fields),
    Ends(&'a Lines),
}

impl<'a> PointSet<'a> {
    pub fn len(&self) -> usize {
        match self {
            Self::Stored(positions, _) => positions.len(),
            Self::Ends(lines) => 2 * lines.len(),
        }
    }

    /// Returns a point's position, as near to what the input stated as is known.
    #[inline]
    pub fn position(&self, row: usize) -> Point<Local> {
        match self {
            Self::Stored(positions, _) => positions.stated(row),
            Self::Ends(lines) => lines.end(row),
        }
    }

    pub fn fields(&self) -> &'a Fields {
        match self {
            Self::Stored(_, fields) => fields,
            Self::Ends(lines) => &lines.fields,
        }
    }
}

impl Geometry {
    /// Returns the leaf's sets of points. A label has none.
    pub fn point_sets(&self) -> Vec<PointSet<'_>> {
        match self {
            Self::Mesh(mesh) => vec![PointSet::Stored(&mesh.positions, &mesh.vertex_fields)],
            Self::Cloud(cloud) => cloud
                .clusters
                .iter()
                .map(|it| PointSet::Stored(&it.positions, &it.fields))
                .collect(),
            Self::Lines(lines) => vec![PointSet::Ends(lines)],
            Self::Label(_) => Vec::new(),
        }
    }

    /// Returns a copy of the leaf with one more field on its points, in place of any that it
    /// matches.
    pub fn with_field(&self, field_for: impl Fn(PointSet) -> Field + Sync) -> Self {
        let more_fields = |points: PointSet| points.fields().clone().with(field_for(points));
        match self {
            Self::Mesh(mesh) => {
                let fields = more_fields(self.point_sets()[0]);
                Self::Mesh(Arc::new(mesh.remade(
                    mesh.positions.clone(),
                    fields,
                    mesh.faces.clone(),
                )))
            }
            Self::Cloud(cloud) => {
                let of_cluster = |positions: &Positions, fields: &Fields| {
                    more_fields(PointSet::Stored(positions, fields))
                };
                Self::Cloud(Arc::new(cloud.with_fields(of_cluster)))
            }
            Self::Lines(lines) => {
                Self::Lines(Arc::new(lines.with_fields(more_fields(PointSet::Ends(lines)))))
            }
            Self::Label(_) => self.clone(),
        }
    }
}
