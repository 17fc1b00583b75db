//! The values of fields at any position: in a cell by its shape functions, or else at the nearest
//! place on a surface, a line or a cloud.

use super::job::{Job, Outcome};
use super::locate::{Domain, Finder, Spot};
use super::touch::{Touch, touches};
use crate::scene::{
    Component, Field, FieldInfo, Fields, Geometry, Location, Meaning, Origin, Part, Parts,
    Selection,
};
use crate::space::Vec3;
use std::sync::Arc;

/// A surface, a line or a cloud is read from this share of the model's diagonal away.
const REACH: f64 = 0.01;
/// A solid is read from this share away, which allows for a position that has been rounded.
const ROUNDING: f64 = 1e-5;

/// The fields at one place.
#[derive(Clone)]
pub struct Reading {
    /// The position that was asked for, or the nearest to it.
    pub position: Vec3,
    /// The fields that the place has, each with one row.
    pub fields: Fields,
}

impl Reading {
    /// Returns a number, or NaN if the place has none.
    pub fn number(&self, selection: &Selection) -> f64 {
        let field = self.fields.find(&selection.info);
        field.map_or(f64::NAN, |field| field.number(0, selection.component))
    }

    fn of(position: Vec3, source: Source, wanted: &[Arc<FieldInfo>]) -> Self {
        let fields = wanted.iter().filter_map(|info| source.read(info));
        Self { position, fields: Vec::from_iter(fields).into() }
    }
}

/// The rows that a reading is made of.
#[derive(Clone, Copy)]
struct Source<'a> {
    on_points: &'a Fields,
    weights: &'a [(u32, f64)],
    on_cells: Option<&'a Fields>,
    cell: usize,
}

impl Source<'_> {
    fn read(&self, info: &Arc<FieldInfo>) -> Option<Field> {
        let of_cell = self.on_cells.and_then(|fields| fields.find(info));
        if let Some(field) = of_cell {
            return Some(field.select([self.cell].into_iter()));
        }
        let field = self.on_points.find(info)?;
        // A point that counts for nothing may have no value.
        let counted = self.weights.iter().filter(|(_, weight)| weight.abs() > f64::EPSILON);
        let (heaviest, _) = *counted.clone().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let number = |row: u32, place| field.number(row as usize, Component::Only(place));
        let are_classes = !matches!(info.meaning, Meaning::Amounts)
            && counted.clone().all(|(row, _)| number(*row, 0).fract() == 0.0);
        if are_classes || info.location == Location::Cells {
            return Some(field.select([heaviest as usize].into_iter()));
        }
        // Adding up differences leaves a field that is constant exact.
        let blend = |place: usize| {
            let base = Some(number(heaviest, place)).filter(|it| it.is_finite()).unwrap_or(0.0);
            let rises = counted.clone().map(|(row, weight)| (number(*row, place) - base) * weight);
            base + rises.sum::<f64>()
        };
        let values = Vec::from_iter((0..field.info.components).map(blend));
        Some(Field { info: field.info.clone(), values: values.into() })
    }
}

/// The index of some parts' cells, if they have any.
#[derive(Default)]
pub struct Gauge(Option<Domain>);

impl Gauge {
    pub fn of(parts: &Parts, job: &Job) -> Outcome<Self> {
        Ok(Self((!parts.datasets.is_empty()).then(|| Domain::of(parts, job)).transpose()?))
    }

    /// Reads fields at positions that lie in order along a line. A position that is outside gives
    /// `None`. `parts` must have the data sets that were indexed.
    pub fn read(
        &self,
        parts: &Parts,
        positions: &[Vec3],
        wanted: &[Arc<FieldInfo>],
    ) -> Vec<Option<Reading>> {
        let mut finder = self.0.as_ref().map(Domain::exact_finder);
        let mut readings =
            Vec::from_iter(positions.iter().map(|it| self.in_a_cell(&mut finder, it, wanted)));
        let missed = Vec::from_iter((0..positions.len()).filter(|it| readings[*it].is_none()));
        let diagonal = 2.0 * parts.bounds.radius();
        let is_a_patch = parts.patch_test();
        let reach = |part: &Part| match &part.geometry {
            Geometry::Mesh(mesh) if mesh.is_skin || is_a_patch(part) => ROUNDING * diagonal,
            _ => REACH * diagonal,
        };
        let leaves = parts.list.iter().filter(|part| part.origin != Origin::Mark);
        let sought = Vec::from_iter(missed.iter().map(|place| positions[*place]));
        let found = touches(leaves.map(|part| (part, reach(part))), &sought);
        for (place, touch) in missed.into_iter().zip(found) {
            let Some(touch) = touch else { continue };
            // A cell knows its own shape functions, and the triangles that it is drawn with do not.
            let of_a_cell = (touch.part.origin == Origin::Dataset)
                .then(|| finder.as_mut()?.find(&touch.position).map(|it| self.at(it, wanted)));
            readings[place] = Some(of_a_cell.flatten().unwrap_or_else(|| at(&touch, wanted)));
        }
        readings
    }

    /// A face must pass through the position, since a nearer one may lie before it.
    fn in_a_cell(
        &self,
        finder: &mut Option<Finder>,
        position: &Vec3,
        wanted: &[Arc<FieldInfo>],
    ) -> Option<Reading> {
        let spot = finder.as_mut()?.find(position)?;
        let is_there = (spot.position - position).norm() <= ROUNDING * spot.size.norm();
        is_there.then(|| self.at(spot, wanted))
    }

    fn at(&self, spot: &Spot, wanted: &[Arc<FieldInfo>]) -> Reading {
        let domain = self.0.as_ref().expect("a spot is in a domain");
        let dataset = &domain.datasets[spot.dataset].dataset;
        let source = Source {
            on_points: dataset.nodes.fields(),
            weights: &spot.weights,
            on_cells: Some(&dataset.cell_fields),
            cell: spot.cell,
        };
        Reading::of(spot.position, source, wanted)
    }
}

fn at(touch: &Touch, wanted: &[Arc<FieldInfo>]) -> Reading {
    let on_cells = match &touch.part.geometry {
        Geometry::Mesh(mesh) => Some(&mesh.faces.fields),
        _ => None,
    };
    let source = Source {
        on_points: touch.points.fields(),
        weights: &touch.weights,
        on_cells,
        cell: touch.shape,
    };
    Reading::of(touch.position, source, wanted)
}
