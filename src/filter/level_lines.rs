//! Contour lines over faces and over the terrain of a cloud, with their values.

use super::average::at_vertices;
use super::cargo::Cargo;
use super::job::{Job, Outcome};
use super::sheet::Sheet;
use crate::scene::{Fields, Geometry, Label, Lines, Origin, Part, Quantity};
use crate::space::Vec3;
use crate::text::abridged;
use rayon::prelude::*;

/// The approximate memory for each segment, in bytes.
const BYTES_A_SEGMENT: usize = 72;
/// Each level's value is offered at this many places on a part. The picture shows those that it has
/// room for.
const LABELS_A_LEVEL: usize = 5;
const LABEL_DIGITS: i32 = 6;
/// This share of the way along is the next place for a label, so that no two levels' line up.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// A quantity, and the values of it to draw, in rising order.
#[derive(Clone, Copy)]
pub struct Contouring<'a> {
    pub quantity: &'a Quantity,
    pub levels: &'a [f64],
    pub up: Vec3,
}

impl Contouring<'_> {
    /// Returns the lines over some parts, and their labels.
    pub fn over<'a>(
        &self,
        parts: impl IntoIterator<Item = &'a Part>,
        job: &Job,
    ) -> Outcome<Vec<Part>> {
        job.begin("finding contour lines", 0);
        let mut made = Vec::new();
        let mut clouds = Vec::new();
        for part in parts.into_iter().filter(|part| part.origin != Origin::Mark) {
            match &part.geometry {
                Geometry::Mesh(mesh) => {
                    let on_faces = Some(&mesh.faces.fields);
                    let sampler =
                        self.quantity.sampler(&part.to_world, &mesh.vertex_fields, on_faces);
                    let Some(values) = at_vertices(mesh, sampler) else { continue };
                    let position = |vertex: usize| *mesh.positions.stated(vertex);
                    let found = trace(mesh.faces.triangles(), position, &values, self.levels, job)?;
                    made.extend(self.parts(part, found));
                }
                Geometry::Cloud(_) => clouds.push(part),
                Geometry::Lines(_) | Geometry::Label(_) => {}
            }
        }
        if let Some(sheet) = Sheet::over(&clouds, self.quantity, &self.up) {
            let position = |vertex: usize| sheet.positions[vertex];
            let found = trace(&sheet.triangles, position, &sheet.values, self.levels, job)?;
            let in_world = Part { to_world: Default::default(), ..clouds[0].clone() };
            made.extend(self.parts(&in_world, found));
        }
        Ok(made)
    }

    fn parts(&self, under: &Part, of_levels: Vec<Vec<[Vec3; 2]>>) -> Vec<Part> {
        let mut made = Vec::new();
        let mut values = Vec::new();
        for (number, (segments, level)) in of_levels.iter().zip(self.levels).enumerate() {
            values.extend(std::iter::repeat_n(*level, 2 * segments.len()));
            let text = self.label(*level);
            for label in 0..LABELS_A_LEVEL.min(segments.len()) {
                let share =
                    (label as f64 + ((number + 1) as f64 * GOLDEN).fract()) / LABELS_A_LEVEL as f64;
                let [from, to] = segments[(share * segments.len() as f64) as usize];
                let label =
                    Label { position: (from + to) / 2.0, text: text.as_str().into(), color: None };
                made.push(under.derived(Geometry::Label(label.into()), Origin::Contour));
            }
        }
        if !values.is_empty() {
            let fields = match self.quantity {
                Quantity::Stored(selection) => {
                    vec![Cargo::shown(selection, false).field(values)].into()
                }
                Quantity::Height(_) => Fields::default(),
            };
            let lines = Lines::new(of_levels.concat(), fields);
            made.push(under.derived(Geometry::Lines(lines.into()), Origin::Contour));
        }
        made
    }

    fn label(&self, level: f64) -> String {
        let spread = self.levels[self.levels.len() - 1] - self.levels[0];
        abridged(
            level,
            if spread > 0.0 { spread.min(level.abs()) } else { level.abs() },
            LABEL_DIGITS,
        )
    }
}

/// Returns, for each level, the segments along which some triangles have that value.
pub(super) fn trace(
    triangles: &[[u32; 3]],
    position: impl Fn(usize) -> Vec3 + Sync,
    values: &[f64],
    levels: &[f64],
    job: &Job,
) -> Outcome<Vec<Vec<[Vec3; 2]>>> {
    let of_level = |&level: &f64| {
        let crossing = |kept: usize, beyond: usize| {
            let share = (level - values[kept]) / (values[beyond] - values[kept]);
            position(kept).lerp(&position(beyond), share)
        };
        let mut segments = Vec::new();
        for corners in triangles {
            let mut corners = corners.map(|vertex| vertex as usize);
            let beyond = corners.iter().filter(|vertex| values[**vertex] > level).count();
            if beyond % 3 == 0 || !corners.iter().all(|vertex| values[*vertex].is_finite()) {
                continue;
            }
            corners.sort_by(|a, b| values[*a].total_cmp(&values[*b]));
            let [low, middle, high] = corners;
            let other = if beyond == 1 { crossing(middle, high) } else { crossing(low, middle) };
            segments.extend(Some([crossing(low, high), other]).filter(|[from, to]| from != to));
        }
        job.check()?;
        job.spend(segments.len() * BYTES_A_SEGMENT)?;
        Ok(segments)
    };
    levels.par_iter().map(of_level).collect()
}
