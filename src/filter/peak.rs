//! The search for the place where a field is highest.

use crate::scene::{Fields, Geometry, Location, Part, Parts, PlacedDataset, Selection};
use crate::space::{Local, Point, Vec3};

#[derive(Clone, Copy)]
pub struct Peak {
    pub value: f64,
    /// The position of the point, or of the middle of the cell, that has the value.
    pub position: Vec3,
}

impl Peak {
    /// Finds the peak, looking inside solids too. Returns `None` if the field has no finite value.
    pub fn of(parts: &Parts, selection: &Selection) -> Option<Self> {
        let of_datasets = parts.datasets.iter().filter_map(|it| Self::of_dataset(it, selection));
        // The last of equal values wins, so data sets come last: they know their cells better than
        // their faces do.
        let of_leaves = parts.list.iter().flat_map(|part| Self::of_leaf(part, selection));
        of_leaves.chain(of_datasets).max_by(|a, b| a.value.total_cmp(&b.value))
    }

    fn of_dataset(placed: &PlacedDataset, selection: &Selection) -> Option<Self> {
        let dataset = &placed.dataset;
        let (value, position) = if selection.info.location == Location::Points {
            let (value, node) = highest(dataset.nodes.fields(), &dataset.hidden_nodes, selection)?;
            (value, dataset.nodes.position(node as u32))
        } else {
            let (value, cell) = highest(&dataset.cell_fields, &dataset.hidden_cells, selection)?;
            (value, dataset.middle_of(cell)?)
        };
        Some(Self { value, position: *placed.to_world.apply(Point::new(position)) })
    }

    fn of_leaf(part: &Part, selection: &Selection) -> Vec<Self> {
        let peak = |value, at: Point<Local>| Self { value, position: *part.to_world.apply(at) };
        let mut peaks = Vec::new();
        for points in part.geometry.point_sets() {
            let found = highest(points.fields(), &[], selection);
            peaks.extend(found.map(|(value, row)| peak(value, points.position(row))));
        }
        if let Geometry::Mesh(mesh) = &part.geometry
            && let Some((value, triangle)) = highest(&mesh.faces.fields, &[], selection)
        {
            let corners =
                mesh.faces.triangles()[triangle].map(|it| *mesh.positions.get(it as usize));
            peaks.push(peak(value, Point::new(corners.iter().sum::<Vec3>() / 3.0)));
        }
        peaks
    }
}

/// Returns the highest finite value that is not hidden, and its row.
fn highest(fields: &Fields, is_hidden: &[bool], selection: &Selection) -> Option<(f64, usize)> {
    let field = fields.find(&selection.info)?;
    let shown = (0..field.rows()).filter(|row| is_hidden.get(*row) != Some(&true));
    let values = shown.map(|row| (field.number(row, selection.component), row));
    values.filter(|(value, _)| value.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0))
}
