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
