//! Finding a place in a lattice, one axis at a time.

use super::inverse::{FACE_REACH, SLACK};
use super::spot::Spot;
use crate::scene::Lattice;
use crate::space::Vec3;

/// Fills in the spot at a position in the space of the axes, unless that is outside.
pub fn find(lattice: &Lattice, position: &Vec3, spot: &mut Spot) -> bool {
    let mut place = [0; 3];
    let mut shares = Vec3::zeros();
    let mut size = Vec3::zeros();
    let mut on_the_lattice = *position;
    let mut flat_axis = None;
    for (axis, nodes) in lattice.axes.iter().enumerate() {
        let along = position[axis];
        if let [only] = nodes[..] {
            on_the_lattice[axis] = only;
            flat_axis = Some(axis);
            continue;
        }
        let is_rising = nodes[0] < nodes[nodes.len() - 1];
        let inner = &nodes[1..nodes.len() - 1];
        let cell = inner.partition_point(|node| (*node <= along) == is_rising);
        size[axis] = nodes[cell + 1] - nodes[cell];
        let share = (along - nodes[cell]) / size[axis];
        if !(-SLACK..=1.0 + SLACK).contains(&share) {
            return false;
        }
        place[axis] = cell;
        shares[axis] = share.clamp(0.0, 1.0);
    }
    let linear = lattice.placing.linear;
    spot.size = linear.abs() * size.abs();
    if (linear * (position - on_the_lattice)).norm() > FACE_REACH * spot.size.norm() {
        return false;
    }

    let [across, along, _] = lattice.size();
    let cells = lattice.size().map(|nodes| nodes.max(2) - 1);
    spot.cell = (place[2] * cells[1] + place[1]) * cells[0] + place[0];
    spot.position = lattice.placing.apply(&on_the_lattice);
    spot.normal = flat_axis.map_or(Vec3::zeros(), |axis| {
        linear.column((axis + 1) % 3).cross(&linear.column((axis + 2) % 3)).normalize()
    });
    spot.weights.clear();
    for corner in (0..8).filter(|corner| flat_axis.is_none_or(|axis| corner >> axis & 1 == 0)) {
        let step = |axis: usize| corner >> axis & 1;
        let weight = |axis: usize| if step(axis) == 0 { 1.0 - shares[axis] } else { shares[axis] };
        let node =
            ((place[2] + step(2)) * along + place[1] + step(1)) * across + place[0] + step(0);
        spot.weights.push((node as u32, weight(0) * weight(1) * weight(2)));
    }
    true
}
