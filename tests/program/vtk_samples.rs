//! Builders of VTK's XML files.

use crate::result_samples::zlib;

pub fn file(kind: &str, attributes: &str, inside: &str) -> String {
    format!("<VTKFile type='{kind}' version='2.2'><{kind} {attributes}>{inside}</{kind}></VTKFile>")
}

pub fn spelled<T: ToString>(numbers: impl IntoIterator<Item = T>) -> String {
    numbers.into_iter().map(|number| number.to_string() + " ").collect()
}

pub fn array<T: ToString>(attributes: &str, numbers: impl IntoIterator<Item = T>) -> String {
    format!(
        "<DataArray type='Float64' format='ascii' {attributes}>{}</DataArray>",
        spelled(numbers)
    )
}

/// A piece whose cells are of one type, and each have the next `each` points.
pub fn piece(points: &[[f64; 3]], cell_type: u8, each: usize, data: &str) -> String {
    let (nodes, cells) = (points.len(), points.len() / each);
    format!(
        "<Piece NumberOfPoints='{nodes}' NumberOfCells='{cells}'>{data}<Points>{}</Points>\
         <Cells>{}{}{}</Cells></Piece>",
        array("NumberOfComponents='3'", points.as_flattened()),
        array("Name='connectivity'", 0..nodes),
        array("Name='offsets'", (1..=cells).map(|cell| cell * each)),
        array("Name='types'", vec![cell_type; cells]),
    )
}

pub fn unstructured(pieces: &str) -> String {
    file("UnstructuredGrid", "", pieces)
}

/// A file whose arrays are all at one offset, where `block` stands `count` times. Each unpacks to
/// `size` bytes.
pub fn with_blocks(
    xml: &str,
    compressor: &str,
    block: &[u8],
    count: usize,
    size: usize,
) -> Vec<u8> {
    let packing = format!("<VTKFile compressor='vtk{compressor}DataCompressor'");
    let xml =
        xml.replace("<VTKFile", &packing).replace("</VTKFile>", "<AppendedData encoding='raw'>_");
    let sizes = [count, size, 0].into_iter().chain(vec![block.len(); count]);
    let sizes: Vec<u8> = sizes.flat_map(|size| (size as u32).to_le_bytes()).collect();
    [xml.as_bytes(), &sizes, &block.repeat(count), b"</AppendedData></VTKFile>"].concat()
}

/// A cubic image of `side` nodes each way, with fields of zeros that share their bytes.
pub fn zero_grid(side: usize, components: usize, fields: usize) -> Vec<u8> {
    let field = |number| {
        format!(
            "<DataArray type='Float32' Name='f{number}' NumberOfComponents='{components}' \
             format='appended' offset='0'/>"
        )
    };
    let fields: String = (0..fields).map(field).collect();
    let extent = format!("1 {side} ").repeat(3);
    let xml = file(
        "ImageData",
        "",
        &format!("<Piece Extent='{extent}'><PointData>{fields}</PointData></Piece>"),
    );
    let layer = side * side * size_of::<f32>();
    with_blocks(&xml, "ZLib", &zlib(&vec![0; layer]), side * components, layer)
}

/// A field's name, and its components at a position.
pub type Formula<'a> = (&'a str, &'a dyn Fn([f64; 3]) -> Vec<f64>);

pub fn arrays(positions: &[[f64; 3]], fields: &[Formula]) -> String {
    let of_field = |(name, value): &Formula| {
        let components = value(positions[0]).len();
        let attributes = format!("Name='{name}' NumberOfComponents='{components}'");
        array(&attributes, positions.iter().flat_map(|position| value(*position)))
    };
    fields.iter().map(of_field).collect()
}

/// An image with this many cells along each axis. They are `side` long, and its middle is at the
/// origin. The second fields are on the cells.
pub fn image(cells: [usize; 3], side: f64, [on_points, on_cells]: [&[Formula]; 2]) -> String {
    let origin = cells.map(|count| -side * count as f64 / 2.0);
    let places = |counts: [usize; 3], shift: f64| -> Vec<[f64; 3]> {
        let steps =
            |it: usize| [it % counts[0], it / counts[0] % counts[1], it / counts[0] / counts[1]];
        let at = |it| [0, 1, 2].map(|axis| origin[axis] + side * (steps(it)[axis] as f64 + shift));
        (0..counts.iter().product()).map(at).collect()
    };
    let extent = spelled(cells.into_iter().flat_map(|count| [0, count]));
    let attributes = format!(
        "WholeExtent='{extent}' Origin='{}' Spacing='{}'",
        spelled(origin),
        spelled([side; 3])
    );
    let on_points = arrays(&places(cells.map(|count| count + 1), 0.0), on_points);
    let on_cells = arrays(&places(cells.map(|count| count.max(1)), 0.5), on_cells);
    let data = format!("<PointData>{on_points}</PointData><CellData>{on_cells}</CellData>");
    file("ImageData", &attributes, &format!("<Piece Extent='{extent}'>{data}</Piece>"))
}
