//! Joining segments into loops, and filling the loops with faces.

use super::fill::triangles;
use super::nesting::{self, Flat};
use super::plane::Plane;
use crate::scene::{Color, Faces};
use crate::space::Vec3;
use rustc_hash::FxHashMap;

pub struct Loop {
    pub corners: Vec<u32>,
    /// The index of one of the loop's segments.
    pub segment: usize,
}

/// Joins segments into loops, none of which passes a corner twice. Segments that do not close a
/// loop are left out.
pub fn loops(segments: &[[u32; 2]]) -> Vec<Loop> {
    let ends = segments.iter().enumerate();
    let mut ends: Vec<(u32, usize)> =
        ends.flat_map(|(at, ends)| ends.map(|end| (end, at))).collect();
    ends.sort_unstable();
    let mut is_walked = vec![false; segments.len()];
    let mut loops = Vec::new();
    let mut path: Vec<u32> = Vec::new();
    let mut places: FxHashMap<u32, usize> = FxHashMap::default();
    for first in 0..segments.len() {
        let mut corner = segments[first][0];
        let mut next = Some(first).filter(|_| !is_walked[first]);
        while let Some(segment) = next {
            is_walked[segment] = true;
            places.insert(corner, path.len());
            path.push(corner);
            corner = segments[segment][usize::from(segments[segment][0] == corner)];
            if let Some(&place) = places.get(&corner) {
                let corners = path.split_off(place);
                corners.iter().for_each(|corner| _ = places.remove(corner));
                loops.extend((corners.len() >= 3).then_some(Loop { corners, segment }));
            }
            let here = ends[ends.partition_point(|(end, _)| *end < corner)..].iter();
            let mut here = here.take_while(|(end, _)| *end == corner).map(|(_, segment)| *segment);
            next = here.find(|segment| !is_walked[*segment]);
        }
        path.drain(..).for_each(|corner| _ = places.remove(&corner));
    }
    loops
}

/// An outer loop, and the loops of its holes.
pub struct Region<'a>(Vec<(&'a Loop, Flat)>);

impl<'a> Region<'a> {
    /// Groups loops into regions. A loop inside an outer one is a hole, and a loop inside a hole is
    /// an island. Winding does not count, since files get it wrong.
    pub fn all(loops: &'a [Loop], positions: &[Vec3], plane: &Plane) -> Vec<Self> {
        let [across, along] = plane.axes();
        let flattened = |corner: u32| {
            let offset = positions[corner as usize] - positions[0];
            [offset.dot(&across), offset.dot(&along)]
        };
        let flat = |of: &'a Loop| (of, Flat::new(of.corners.iter().copied().map(flattened)));
        let mut flats: Vec<(&Loop, Flat)> = loops.iter().map(flat).collect();
        flats.retain(|(_, flat)| flat.area > 0.0);
        flats.sort_by(|a, b| b.1.area.total_cmp(&a.1.area));
        // This list gives, for each hole, the outer loop that it is in.
        let mut outers: Vec<Option<usize>> = Vec::new();
        for innermost in nesting::innermost_around(&Vec::from_iter(flats.iter().map(|it| &it.1))) {
            outers.push(innermost.filter(|around| outers[*around].is_none()));
        }
        let mut regions: Vec<Self> = flats.iter().map(|_| Self(Vec::new())).collect();
        for (place, flat) in flats.into_iter().enumerate() {
            regions[outers[place].unwrap_or(place)].0.push(flat);
        }
        regions.retain(|region| !region.0.is_empty());
        regions
    }

    pub fn outer(&self) -> &Loop {
        self.0[0].0
    }

    /// Fills the region with triangles. Only the loops' own segments count as sides of the faces.
    pub fn fill(&self, color: Option<Color>, faces: &mut Faces) {
        let corners: Vec<u32> = self.0.iter().flat_map(|(of, _)| &of.corners).copied().collect();
        let flats: Vec<&Flat> = self.0.iter().map(|(_, flat)| flat).collect();
        for (triangle, are_own) in triangles(&flats) {
            faces.push_piece(triangle.map(|place| corners[place]), are_own, color);
        }
    }
}
