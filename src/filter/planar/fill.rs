//! Cutting a loop, less its holes, into triangles.

use super::nesting::{Boxes, Flat};
use crate::scene::ears;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

/// A triangle's corners, counted through all the loops, and whether each side is a loop's own.
pub type Piece = ([usize; 3], [bool; 3]);

/// Returns the triangles within the first loop, and outside the others.
pub fn triangles(flats: &[&Flat]) -> Vec<Piece> {
    match flats {
        // Clipping ears is the quicker way, but its time grows with the square of the holes.
        [only] => ears(&only.points),
        _ => by_delaunay(flats),
    }
}

struct Corner {
    position: Point2<f64>,
    number: usize,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

fn by_delaunay(flats: &[&Flat]) -> Vec<Piece> {
    let mut corners = Vec::new();
    let mut sides = Vec::new();
    for flat in flats {
        let first = corners.len();
        let count = flat.points.len();
        for (step, point) in flat.points.iter().enumerate() {
            let position = spade::mitigate_underflow((*point).into());
            corners.push(Corner { position, number: first + step });
            sides.push([first + step, first + (step + 1) % count]);
        }
    }
    // Where holes overlap, one of two crossing sides is passed over. Each triangle is judged by its
    // own middle, so the error stays there.
    let loaded =
        ConstrainedDelaunayTriangulation::<Corner>::try_bulk_load_cdt(corners, sides, drop);
    let Ok(mesh) = loaded else { return ears(&flats[0].points) };
    let holes = &flats[1..];
    let boxes = Boxes::of(holes);
    let mut pieces = Vec::new();
    for face in mesh.inner_faces() {
        let middle = face.center().into();
        if flats[0].holds(middle) && !boxes.around(middle).any(|hole| holes[hole].holds(middle)) {
            let edges = face.adjacent_edges();
            let corners = edges.map(|edge| edge.from().data().number);
            pieces.push((corners, edges.map(|edge| edge.is_constraint_edge())));
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_are_taken_out_of_the_area_and_have_their_own_sides() {
        let square = |x: f64, y: f64, side: f64| {
            Flat::new([[x, y], [x + side, y], [x + side, y + side], [x, y + side]].into_iter())
        };
        let mut flats = vec![square(-1.0, -1.0, 21.0)];
        flats
            .extend((0..100).map(|it| square(f64::from(it % 10 * 2), f64::from(it / 10 * 2), 1.0)));
        let points: Vec<[f64; 2]> = flats.iter().flat_map(|flat| flat.points.clone()).collect();
        let pieces = triangles(&Vec::from_iter(&flats));
        let area = |(corners, _): &Piece| Flat::new(corners.iter().map(|it| points[*it])).area;
        assert_eq!(pieces.iter().map(area).sum::<f64>(), 21.0 * 21.0 - 100.0);
        let own_sides = pieces.iter().flat_map(|(_, are_own)| are_own).filter(|is_own| **is_own);
        assert_eq!(own_sides.count(), points.len());
    }
}
