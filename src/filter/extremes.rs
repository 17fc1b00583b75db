//! The places where a field is lowest, highest, and first not finite.

use crate::scene::{Fields, Geometry, Location, Origin, Part, Parts, PlacedDataset, Selection};
use crate::space::{Point, Vec3};

#[derive(Clone, Copy)]
pub struct Peak {
    pub value: f64,
    /// The position of the point, or of the middle of the cell, that has the value.
    pub position: Vec3,
}

/// Of equal values, each is the first in its file.
#[derive(Clone, Copy, Default)]
pub struct Extremes {
    pub lowest: Option<Peak>,
    pub highest: Option<Peak>,
    pub not_finite: Option<Peak>,
    pub count_not_finite: u64,
}

impl Extremes {
    /// Finds the extremes, looking inside solids too.
    pub fn of(parts: &Parts, selection: &Selection) -> Self {
        let mut extremes = Self::default();
        for placed in parts.counted_datasets() {
            extremes.add_dataset(placed, selection);
        }
        // A distance is measured on what is drawn. Other values are best known to their data sets.
        let is_searched = |it: &&Part| it.origin != Origin::Dataset || selection.info.is_distance();
        for part in parts.list.iter().filter(is_searched) {
            extremes.add_leaf(part, selection);
        }
        extremes
    }

    fn add_dataset(&mut self, placed: &PlacedDataset, selection: &Selection) {
        let dataset = &placed.dataset;
        let in_world = |position: Vec3| *placed.to_world.apply(Point::new(position));
        if selection.info.location == Location::Points {
            let position = |node: usize| Some(in_world(dataset.nodes.position(node as u32)));
            self.add(dataset.nodes.fields(), &dataset.hidden_nodes, selection, position);
        } else {
            let position = |cell: usize| dataset.middle_of(cell).map(in_world);
            self.add(&dataset.cell_fields, &dataset.hidden_cells, selection, position);
        }
    }

    fn add_leaf(&mut self, part: &Part, selection: &Selection) {
        for points in part.geometry.point_sets() {
            let position = |row: usize| Some(*part.to_world.apply(points.position(row)));
            self.add(points.fields(), &[], selection, position);
        }
        if let Geometry::Mesh(mesh) = &part.geometry {
            let middle = |triangle: usize| {
                let corners = mesh.faces.triangles().get(triangle)?;
                let sum: Vec3 = corners.iter().map(|it| *mesh.positions.stated(*it as usize)).sum();
                Some(*part.to_world.apply(Point::new(sum / 3.0)))
            };
            self.add(&mesh.faces.fields, &[], selection, middle);
        }
    }

    fn add(
        &mut self,
        fields: &Fields,
        is_hidden: &[bool],
        selection: &Selection,
        position: impl Fn(usize) -> Option<Vec3>,
    ) {
        let Some(field) = fields.find(&selection.info) else { return };
        let mut least = self.lowest.map_or(f64::INFINITY, |peak| peak.value);
        let mut greatest = self.highest.map_or(f64::NEG_INFINITY, |peak| peak.value);
        let [mut lowest, mut highest, mut not_finite] = [None; 3];
        for row in (0..field.rows()).filter(|row| is_hidden.get(*row) != Some(&true)) {
            let value = field.number(row, selection.component);
            if !value.is_finite() {
                not_finite = not_finite.or(Some(row));
                self.count_not_finite += 1;
                continue;
            }
            if value < least {
                (least, lowest) = (value, Some(row));
            }
            if value > greatest {
                (greatest, highest) = (value, Some(row));
            }
        }
        let peak = |row: usize| {
            Some(Peak { value: field.number(row, selection.component), position: position(row)? })
        };
        self.lowest = lowest.and_then(peak).or(self.lowest);
        self.highest = highest.and_then(peak).or(self.highest);
        self.not_finite = self.not_finite.or_else(|| not_finite.and_then(peak));
    }
}
