//! A grid's `Topology` and `Geometry`.

use super::document::Place;
use super::items::{Item, Items};
use crate::error::{Error, Result};
use crate::formats::dataset::cell_kind::take_list;
use crate::formats::dataset::cell_types::{CellBuilder, POLYHEDRON};
use crate::formats::dataset::draft::{self, Draft};
use crate::scene::{Values, Vertices};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::quoted;

/// The number that stands for a polyhedron in a mixed topology.
const POLYHEDRON_CODE: u32 = 16;

/// Each type's names, its number in a mixed topology, its number in VTK, which orders nodes in the
/// same way, and its nodes, unless the file says how many.
#[rustfmt::skip]
const TYPES: [(&[&str], u32, u8, Option<usize>); 20] = [
    (&["POLYVERTEX"], 1, 2, None), (&["POLYLINE"], 2, 4, None), (&["POLYGON"], 3, 7, None),
    (&["TRIANGLE"], 4, 5, Some(3)), (&["QUADRILATERAL"], 5, 9, Some(4)),
    (&["TETRAHEDRON"], 6, 10, Some(4)), (&["PYRAMID"], 7, 14, Some(5)),
    (&["WEDGE"], 8, 13, Some(6)), (&["HEXAHEDRON"], 9, 12, Some(8)),
    (&["EDGE_3"], 34, 21, Some(3)), (&["QUADRILATERAL_9", "QUAD_9"], 35, 28, Some(9)),
    (&["TRIANGLE_6", "TRI_6"], 36, 22, Some(6)), (&["QUADRILATERAL_8", "QUAD_8"], 37, 23, Some(8)),
    (&["TETRAHEDRON_10", "TET_10"], 38, 24, Some(10)), (&["PYRAMID_13"], 39, 27, Some(13)),
    (&["WEDGE_15"], 40, 26, Some(15)), (&["WEDGE_18"], 41, 32, Some(18)),
    (&["HEXAHEDRON_20", "HEX_20"], 48, 25, Some(20)), (&["HEXAHEDRON_24", "HEX_24"], 49, 33, Some(24)),
    (&["HEXAHEDRON_27", "HEX_27"], 50, 29, Some(27)),
];

pub fn read(topology: &Place, geometry: &Place, items: &Items, sink: &Sink) -> Result<Draft> {
    let kind = topology.node.kind("TopologyType", "");
    let arrays = items.inside(geometry)?;
    let layout = geometry.node.kind("GeometryType", "XYZ");
    if kind.ends_with("MESH") {
        return structured(topology, &layout, arrays, sink).map_err(|it| topology.place(it));
    }
    let points = points(&layout, arrays).map_err(|error| geometry.place(error))?;
    let cells = cells(topology, &kind, points.len(), items).map_err(|it| topology.place(it))?;
    Ok(draft::listed(points, cells, sink))
}

fn points(layout: &str, mut arrays: Vec<Item>) -> Result<Vertices> {
    let components = match (layout, &arrays[..]) {
        ("XYZ", [_, ..]) => 3,
        ("XY", [_, ..]) => 2,
        ("X_Y_Z", [_, _, _]) | ("X_Y", [_, _]) => {
            let (rows, components) = (arrays[0].values.len(), arrays.len());
            let all = arrays.into_iter().map(|item| Some(item.values)).collect();
            return Ok(draft::points(draft::interleaved(all, rows), components));
        }
        _ => return Err(misfit(layout)),
    };
    let values = arrays.swap_remove(0).values;
    if !values.len().is_multiple_of(components) {
        return Err(misfit(layout));
    }
    Ok(draft::points(values, components))
}

fn misfit(layout: &str) -> Error {
    Error::new(format!("the geometry {} does not fit its items", quoted(layout.as_bytes())))
}

/// The file lists sizes, origins and spacings from z to x.
fn structured(topology: &Place, layout: &str, arrays: Vec<Item>, sink: &Sink) -> Result<Draft> {
    let mut size = topology.node.counts("Dimensions")?;
    if size.is_empty() {
        size = topology.node.counts("NumberOfElements")?;
    }
    if !(2..=3).contains(&size.len()) {
        return Err(Error::new("a structured grid needs two or three `Dimensions`"));
    }
    let size = [0, 1, 2].map(|axis| size.iter().rev().nth(axis).map_or(1.0, |it| *it as f64));
    let grid = draft::grid(size, sink)?;
    match (layout, &arrays[..]) {
        ("ORIGIN_DXDYDZ" | "ORIGIN_DXDY", [origin, spacing]) => {
            let reversed = |item: &Item, usual: f64| {
                let values = &item.values;
                Vec3::from_fn(|axis, _| {
                    values.len().checked_sub(axis + 1).map_or(usual, |it| values.get(it))
                })
            };
            // A grid of one layer may state any spacing across it.
            let spacing = reversed(spacing, 1.0).map(|it| if it == 0.0 { 1.0 } else { it });
            let placing =
                Affine { linear: Mat3::from_diagonal(&spacing), shift: reversed(origin, 0.0) };
            Ok(draft::image(Vec3::zeros(), placing, grid))
        }
        ("VXVYVZ", [_, _, _]) | ("VXVY", [_, _]) => {
            let mut axes = arrays.into_iter().map(|item| item.values);
            draft::rectilinear([(); 3].map(|_| axes.next().unwrap_or(Values::U8(vec![0]))), grid)
        }
        _ => draft::structured(points(layout, arrays)?, grid),
    }
}

fn cells(topology: &Place, kind: &str, node_count: usize, items: &Items) -> Result<CellBuilder> {
    let mut builder = CellBuilder::new(node_count);
    let node = &topology.node;
    let (values, shape) = match topology.first("DataItem")? {
        Some(_) => items.first_inside(topology).map(|item| (item.values, item.shape))?,
        None => (Values::U32((0..node_count as u32).collect()), Vec::new()),
    };
    if kind == "MIXED" {
        add_mixed(&draft::indices_from(0, values)?, &mut builder)?;
        return Ok(builder);
    }
    let Some((_, code, cell_type, width)) = TYPES.iter().find(|(names, ..)| names.contains(&kind))
    else {
        return Err(Error::new(format!("cells of type {} are not read", quoted(kind.as_bytes()))));
    };
    let stated = node.counts("NodesPerElement")?.first().or(shape.get(1)).map(|it| *it as usize);
    // The least that a polyvertex, a polyline or a polygon has is also its number.
    let width = width.or(stated).unwrap_or(*code as usize).max(1);
    let base = node.counts("BaseOffset")?.first().map_or(0, |base| *base as u32);
    for cell in draft::indices_from(base, values)?.chunks(width) {
        builder.add(f64::from(*cell_type), cell)?;
    }
    Ok(builder)
}

fn add_mixed(mut rest: &[u32], builder: &mut CellBuilder) -> Result<()> {
    while let Some(code) = rest.split_off_first() {
        let (cell_type, nodes) = match TYPES.iter().find(|(_, own, ..)| own == code) {
            Some((_, _, cell_type, Some(width))) => (*cell_type, rest.split_off(..*width)),
            Some((_, _, cell_type, None)) => (*cell_type, take_list(&mut rest)),
            None if *code == POLYHEDRON_CODE => (POLYHEDRON, take_polyhedron(&mut rest)),
            None => return Err(Error::new(format!("cells of type {code} are not read"))),
        };
        let nodes = nodes.ok_or_else(|| Error::new("its last cell is cut short"))?;
        builder.add(f64::from(cell_type), nodes)?;
    }
    Ok(())
}

fn take_polyhedron<'a>(rest: &mut &'a [u32]) -> Option<&'a [u32]> {
    let whole = *rest;
    for _ in 0..*rest.split_off_first()? {
        take_list(rest)?;
    }
    Some(&whole[..whole.len() - rest.len()])
}
