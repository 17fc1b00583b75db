//! Surfaces, and the search for a cell, in a mesh that mixes every kind of solid.

use crate::filter::{Domain, FaultKind, Job, MeshCheck, isosurfaces};
use crate::scene::{
    CellList, Cells, Dataset, Field, FieldInfo, Fields, Group, Layout, Location, Nodes, Origin,
    Parts, Scene, Selection, Shape, Vertices,
};
use crate::space::Vec3;
use crate::testing::{position, seeded};
use indexmap::IndexSet;
use proptest::prelude::*;
use std::sync::Arc;

const SIDE: i64 = 4;
const CUBES: usize = (SIDE * SIDE * SIDE) as usize;

/// Fills a block with cubes, each of which is divided as its `kinds` says. In every other column the
/// level faces are split, which lets wedges and tetrahedra meet. The inner nodes are moved by
/// `shifts`, and `value` takes a node's number and its position.
fn mixed(kinds: &[u8], shifts: &[Vec3], value: impl Fn(usize, Vec3) -> f64) -> (Parts, Selection) {
    let mut sites = IndexSet::new();
    let mut cells = CellList::default();
    for (cube, kind) in (0..).zip(kinds) {
        let place = [cube % SIDE, cube / SIDE % SIDE, cube / SIDE / SIDE];
        let mut node = |half: [i64; 3]| {
            sites.insert_full([0, 1, 2].map(|axis| 2 * place[axis] + half[axis])).0 as u32
        };
        let corners =
            Vec::from_iter(Layout::HEXAHEDRON.corners.iter().map(|it| node(it.map(|it| 2 * it))));
        let of = |places: &[usize]| Vec::from_iter(places.iter().map(|place| corners[*place]));
        let faces = Layout::HEXAHEDRON.faces;
        let is_split = (place[0] + place[1]) % 2 == 0;
        match (is_split, kind % 3) {
            (true, 0) => [[0, 2, 1, 4, 6, 5], [0, 3, 2, 4, 7, 6]]
                .iter()
                .for_each(|it| cells.push(Shape::Wedge, of(it))),
            (false, 0) => cells.push(Shape::Hexahedron, corners.clone()),
            (false, 1) => cells
                .push(Shape::Polyhedron, faces.iter().flat_map(|it| [vec![4], of(it)].concat())),
            _ => {
                let middle = node([1; 3]);
                for (number, face) in faces.iter().enumerate() {
                    let [a, b, c, d] = of(face)[..] else { unreachable!() };
                    if is_split && number >= 4 {
                        cells.push(Shape::Tetrahedron, [a, c, b, middle]);
                        cells.push(Shape::Tetrahedron, [a, d, c, middle]);
                    } else {
                        cells.push(Shape::Pyramid, [d, c, b, a, middle]);
                    }
                }
            }
        }
    }
    let mut vertices = Vertices::default();
    let mut values = Vec::new();
    for (number, site) in sites.iter().enumerate() {
        let is_inner = site.iter().all(|along| (1..2 * SIDE).contains(along));
        let shift = if is_inner { shifts[number % shifts.len()] } else { Vec3::zeros() };
        let position = Vec3::from(site.map(|along| along as f64 / 2.0)) + shift;
        vertices.push(position, None);
        values.push(value(number, position));
    }
    let field = Field::new(FieldInfo::new(b"f", Location::Points), values);
    let selection = Selection::whole(&field.info);
    vertices.fields = vec![field].into();
    let dataset =
        Dataset::new(Arc::new(Nodes::Listed(vertices)), Cells::Listed(cells), Fields::default());
    (Scene { root: Arc::new(Group::of([dataset.into()])), ..Scene::default() }.at(0.0), selection)
}

fn surface(parts: &Parts, selection: &Selection) -> MeshCheck {
    let job = Job::default();
    let mut surface = isosurfaces(parts, selection, &[0.0], &[], &job).unwrap();
    // The check passes over what it knows to be an isosurface.
    surface.iter_mut().for_each(|part| part.origin = Origin::Stated);
    MeshCheck::of(&Parts::of(surface), &job).unwrap()
}

fn kinds() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(0..3u8, CUBES)
}

fn shifts() -> impl Strategy<Value = Vec<Vec3>> {
    prop::collection::vec(position(0.1), 17)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn a_surface_that_meets_no_wall_is_closed_and_wound_one_way(
        kinds in kinds(),
        shifts in shifts(),
        noise in prop::collection::vec(-1.0..1.0, 101),
    ) {
        let is_inner = |at: Vec3| at.min() > 0.0 && at.max() < SIDE as f64;
        let (parts, field) = mixed(&kinds, &shifts, |node, at| if is_inner(at) { noise[node % 101] } else { -1.0 });
        let check = surface(&parts, &field);
        let faults = [FaultKind::Hole, FaultKind::NonManifold, FaultKind::Flipped].map(|it| check.edges(it));
        prop_assert!(check.shells > 0 && !check.is_inside_out());
        prop_assert_eq!(faults, [0; 3]);
    }

    #[test]
    fn the_surface_of_a_linear_field_is_its_plane(kinds in kinds(), level in 1.2..2.8) {
        let (parts, field) = mixed(&kinds, &[Vec3::zeros()], |_, at| at.z + 0.25 * (at.x - 2.0) - level);
        prop_assert!((surface(&parts, &field).area - 16.0 * 1.0625f64.sqrt()).abs() < 1e-5);
    }

    #[test]
    fn the_weights_at_a_position_give_that_position(
        kinds in kinds(),
        shifts in shifts(),
        positions in prop::collection::vec(position(2.2), 40),
    ) {
        let (parts, _) = mixed(&kinds, &shifts, |_, _| 0.0);
        let domain = Domain::of(&parts, &Job::default()).unwrap();
        let mut finder = domain.finder();
        for offset in positions.iter().filter(|it| (it.amax() - 2.0).abs() > 1e-3) {
            let sought = offset.add_scalar(2.0);
            let nodes = &parts.datasets[0].dataset.nodes;
            let found = finder.find(&sought).map(|spot| {
                Vec3::from_fn(|axis, _| spot.interpolate(|node| nodes.position(node)[axis]))
            });
            prop_assert_eq!(found.is_some(), offset.amax() < 2.0, "{}", sought);
            prop_assert!(found.is_none_or(|found| (found - sought).norm() < 1e-8));
        }
    }
}
