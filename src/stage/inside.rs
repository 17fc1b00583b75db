//! The choice of what to open a solid on, where its skin says nothing about its field.

use super::content::Content;
use super::order::Inside;
use crate::filter::{has_solids_with, inner_vectors, scatter};
use crate::scene::{Geometry, Mesh, Part, Parts, Purpose, Sampler, Selection, VectorField};
use crate::space::{Point, Vec3};
use crate::state::Section;
use crate::survey::{classes, large_sample, usual_range};
use crate::text::rounded_number;

/// The skin is judged from about this many triangles, and the inside from as many places.
const SAMPLE_SIZE: usize = 8192;
/// A skin says nothing if it has no more than this share of the field's range.
const SMALL_PART: f64 = 0.25;
/// Nor does one whose values deviate by less than this share of the range, if those inside deviate
/// this many times more.
const ONE_COLOR: f64 = 0.06;
const MORE_INSIDE: f64 = 1.5;
/// A face is a wall if the flow through it is less than this share of the mean speed inside, and a
/// skin is mostly walls if this share of it is.
const THROUGH_A_WALL: f64 = 0.3;
const MOSTLY: f64 = 0.75;
/// A chosen cut is rounded to this many digits of the model's size.
const CUT_DIGITS: i32 = 3;

impl Content {
    /// Returns what says the most about a field: the skin if that says anything, or else the lines
    /// of a flow, a cut through classes, or the surface that parts high values from low.
    pub(super) fn inside(&self, field: &Selection) -> Inside {
        let parts = self.stated_parts();
        // A world's author has chosen what shows, and a comparison is of surfaces.
        let is_chosen = self.hints().is_arranged || self.document().reference.is_some();
        if is_chosen || !parts.datasets.iter().any(|placed| has_solids_with(placed, field)) {
            return Inside::Skin;
        }
        let flow = VectorField::usual(self.field_infos(), Purpose::Flow).filter(|vector| {
            let moves = |speed: Selection| self.tally(&speed).has_positive_values();
            vector.may_be_for(Purpose::Flow) && vector.length().is_some_and(moves)
        });
        match (self.value_of_a_silent_skin(field), flow) {
            (on_skin, Some(flow)) if on_skin.is_some() || self.walls_in(&flow) => {
                Inside::Streamlines(flow.spelled(self.all_field_infos()))
            }
            (None, _) => Inside::Skin,
            (Some(on_skin), _) if classes(parts, field).is_some() => {
                Inside::Cut(self.cut_through(field, on_skin))
            }
            (Some(_), _) => Inside::Iso,
        }
    }

    /// Returns whether the skin is mostly walls around a flow. Whatever else is on those, they say
    /// nothing about where it goes.
    fn walls_in(&self, flow: &VectorField) -> bool {
        let parts = self.stated_parts();
        let mut through = Vec::new();
        for (part, mesh, triangle) in sampled_triangles(parts) {
            let samplers = flow.samplers(&mesh.vertex_fields, Some(&mesh.faces.fields));
            let Some(samplers) = samplers else { continue };
            let [a, b, c] = mesh.corners(triangle);
            let Some(normal) = (b - a).cross(&(c - a)).try_normalize(0.0) else { continue };
            let vertex = mesh.faces.triangles()[triangle][triangle % 3] as usize;
            let value = |it: &Sampler| it.value(vertex, triangle, || mesh.positions.get(vertex));
            let speed = VectorField::assemble(&samplers, value).dot(&normal).abs();
            through.push(speed * part.to_world.affine().typical_scale());
        }
        let mut speeds = Vec::from_iter(inner_vectors(parts, flow).iter().map(|it| it.1.norm()));
        speeds.retain(|speed| speed.is_finite());
        let usual = speeds.iter().sum::<f64>() / speeds.len() as f64;
        let walls = through.iter().filter(|speed| **speed < THROUGH_A_WALL * usual).count();
        self.thin_axis().is_none() && walls as f64 > MOSTLY * through.len() as f64
    }

    /// Returns the usual value on the skin, unless the skin tells something.
    fn value_of_a_silent_skin(&self, field: &Selection) -> Option<f64> {
        let parts = self.stated_parts();
        let tally = self.tally(field);
        let [low, high] = usual_range(parts, field, &tally, false).ends;
        let mut on_skin = Vec::new();
        for (_, mesh, triangle) in sampled_triangles(parts) {
            let sampler = field.sampler(&mesh.vertex_fields, Some(&mesh.faces.fields));
            let value = |at: usize| Some(sampler?.value(at, triangle, || mesh.positions.get(at)));
            on_skin.extend(
                mesh.faces.triangles()[triangle].iter().filter_map(|it| value(*it as usize)),
            );
        }
        let as_shares = |mut values: Vec<f64>| {
            values.retain(|value| value.is_finite());
            values
                .iter_mut()
                .for_each(|value| *value = ((*value - low) / (high - low)).clamp(0.0, 1.0));
            values.sort_unstable_by(f64::total_cmp);
            values
        };
        let skin = as_shares(on_skin);
        let all = as_shares(large_sample(parts, field, &tally));
        let extent = skin.last()? - skin.first()?;
        let is_one_color = deviation(&skin) < ONE_COLOR.min(deviation(&all) / MORE_INSIDE);
        (low < high && (extent <= SMALL_PART || is_one_color))
            .then(|| low + skin[skin.len() / 2] * (high - low))
    }

    /// Returns the cut through the middle of what differs from the skin, facing the usual view.
    fn cut_through(&self, field: &Selection, on_skin: f64) -> Section {
        /// A value is the skin's own if it is within this share of it.
        const ROUNDING: f64 = 1e-9;
        let datasets = &self.stated_parts().datasets;
        let mut differing = Vec::new();
        scatter(
            datasets,
            |cell| cell.shape.is_solid(),
            SAMPLE_SIZE,
            |place| {
                let dataset = &datasets[place.dataset].dataset;
                let sampler = field.sampler(dataset.nodes.fields(), Some(&dataset.cell_fields));
                let node = place.weights[0].0 as usize;
                let value =
                    sampler.map(|it| it.value(node, place.cell, || Point::new(place.position)));
                if value
                    .is_some_and(|value| (value - on_skin).abs() > ROUNDING * (1.0 + on_skin.abs()))
                {
                    differing.push(place.position);
                }
            },
        );
        let bounds = self.stated_bulk_bounds();
        let to_eye = -self.stretch().stated(&self.orientation(None).three_quarter());
        let axis = to_eye.component_div(&bounds.size()).iamax();
        let sign = to_eye[axis].signum();
        let mut along = Vec::from_iter(differing.iter().map(|position| position[axis]));
        along.sort_unstable_by(f64::total_cmp);
        let middle = along.get(along.len() / 2).copied().unwrap_or(bounds.centre()[axis]);
        let limit = sign * rounded_number(middle, bounds.size()[axis], CUT_DIGITS);
        Section { direction: Vec3::ith(axis, sign), limit: Some(limit) }
    }
}

/// Returns about [`SAMPLE_SIZE`] of the triangles, each with its part and its mesh.
fn sampled_triangles(parts: &Parts) -> impl Iterator<Item = (&Part, &Mesh, usize)> {
    let stride = (parts.counts().triangles as usize / SAMPLE_SIZE) | 1;
    let meshes = parts.list.iter().filter_map(|part| match &part.geometry {
        Geometry::Mesh(mesh) => Some((part, &**mesh)),
        _ => None,
    });
    meshes.flat_map(move |(part, mesh)| {
        (0..mesh.faces.len()).step_by(stride).map(move |it| (part, mesh, it))
    })
}

fn deviation(values: &[f64]) -> f64 {
    let mean =
        |power: i32| values.iter().map(|it| it.powi(power)).sum::<f64>() / values.len() as f64;
    (mean(2) - mean(1).powi(2)).max(0.0).sqrt()
}
