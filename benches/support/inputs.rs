//! Meshes and clouds of a chosen size.

use nalgebra::Vector3;
use std::collections::HashMap;
use std::io::Write;

#[derive(Clone, Default)]
pub struct Mesh {
    pub vertices: Vec<Vector3<f64>>,
    pub triangles: Vec<[usize; 3]>,
}

impl Mesh {
    /// The OBJ that the command line names, or else a generated mesh of about the bunny's size.
    pub fn from_argument() -> Self {
        match super::argument() {
            Some(path) => Self::from_obj(&std::fs::read_to_string(path).unwrap()),
            None => Self::generated(186),
        }
    }

    /// A bumpy ring of 2·`steps`² triangles.
    pub fn generated(steps: usize) -> Self {
        let mut mesh = Self::default();
        let index = |u: usize, v: usize| u % steps * steps + v % steps;
        for (u, v) in (0..steps).flat_map(|u| (0..steps).map(move |v| (u, v))) {
            let [a, b] = [u, v].map(|step| step as f64 / steps as f64 * std::f64::consts::TAU);
            let tube = 2.4 + 0.4 * (7.0 * a).sin() * (5.0 * b).cos();
            let ring = 5.0 + tube * b.cos();
            mesh.vertices.push(Vector3::new(ring * a.cos(), ring * a.sin(), tube * b.sin()));
            mesh.triangles.push([index(u, v), index(u + 1, v), index(u + 1, v + 1)]);
            mesh.triangles.push([index(u, v), index(u + 1, v + 1), index(u, v + 1)]);
        }
        mesh
    }

    /// From an OBJ with positive indices, scaled by 100.
    pub fn from_obj(text: &str) -> Self {
        let mut mesh = Self::default();
        for line in text.lines() {
            let mut words = line.split_whitespace();
            let keyword = words.next();
            let numbers: Vec<f64> =
                words.filter_map(|word| word.split('/').next()?.parse().ok()).collect();
            match keyword {
                Some("v") => mesh.vertices.push(Vector3::from_column_slice(&numbers[..3]) * 100.0),
                Some("f") => mesh.triangles.extend(
                    numbers[1..]
                        .windows(2)
                        .map(|two| [numbers[0], two[0], two[1]].map(|index| index as usize - 1)),
                ),
                _ => {}
            }
        }
        mesh
    }

    /// Each triangle as `parts`² smaller ones, which share their vertices.
    pub fn split(&self, parts: usize) -> Self {
        let (mut finer, mut known) = (Self::default(), HashMap::new());
        for corners in &self.triangles {
            let mut vertex = |u: usize, v: usize| {
                let weights = [parts - u - v, u, v];
                let mut key = [0, 1, 2].map(|corner| {
                    if weights[corner] == 0 {
                        (0, 0)
                    } else {
                        (corners[corner] as u32, weights[corner] as u8)
                    }
                });
                key.sort_unstable();
                *known.entry(key).or_insert_with(|| {
                    finer.vertices.push(
                        (0..3)
                            .map(|corner| {
                                self.vertices[corners[corner]] * weights[corner] as f64
                                    / parts as f64
                            })
                            .sum(),
                    );
                    finer.vertices.len() - 1
                })
            };
            for (u, v) in (0..parts).flat_map(|u| (0..parts - u).map(move |v| (u, v))) {
                finer.triangles.push([vertex(u, v), vertex(u + 1, v), vertex(u, v + 1)]);
                if u + v + 1 < parts {
                    finer.triangles.push([
                        vertex(u + 1, v),
                        vertex(u + 1, v + 1),
                        vertex(u, v + 1),
                    ]);
                }
            }
        }
        finer
    }

    /// Split as evenly as can be to about `triangles`.
    pub fn split_to(&self, triangles: f64) -> Self {
        self.split(
            (triangles / self.triangles.len() as f64).sqrt().round().clamp(1.0, 255.0) as usize
        )
    }

    pub fn obj(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.vertices
            .iter()
            .for_each(|at| writeln!(out, "v {:.6} {:.6} {:.6}", at.x, at.y, at.z).unwrap());
        self.triangles
            .iter()
            .for_each(|[a, b, c]| writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1).unwrap());
        out
    }

    /// A binary PLY of coloured points on the surface, in no order, which is the hard case.
    pub fn cloud(&self, points: usize) -> Vec<u8> {
        let properties =
            ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"]
                .join("\nproperty ");
        let mut out = format!("ply\nformat binary_little_endian 1.0\nelement vertex {points}\nproperty {properties}\nend_header\n").into_bytes();
        let mut random = random_numbers();
        for _ in 0..points {
            let triangle = (random() * self.triangles.len() as f64) as usize;
            let ([a, b, c], u, v) = (
                self.triangles[triangle].map(|index| self.vertices[index]),
                random().sqrt(),
                random(),
            );
            let at = a * (1.0 - u) + b * (u * (1.0 - v)) + c * (u * v);
            out.extend(at.iter().flat_map(|value| (*value as f32).to_le_bytes()));
            out.extend([200, 160, (triangle * 255 / self.triangles.len()) as u8]);
        }
        out
    }
}

/// Where inputs are kept while they are measured.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    /// Returns the file's path.
    pub fn save(&self, name: &str, bytes: Vec<u8>) -> String {
        let path = self.0.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        path.to_string_lossy().into_owned()
    }
}

/// From 0 to 1, and the same in every run.
pub fn random_numbers() -> impl FnMut() -> f64 {
    let mut state = 1u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// A world with a statement for each of many places, which fill a cube with one to each unit of volume.
fn scattered(count: usize, statement: impl Fn(usize, String) -> String) -> Vec<u8> {
    let side = (count as f64).cbrt();
    let mut random = random_numbers();
    let mut place = || [(); 3].map(|()| format!("{:.3}", side * random())).join(" ");
    (0..count).map(|number| statement(number, place())).collect::<String>().into()
}

pub fn named_boxes(count: usize) -> Vec<u8> {
    scattered(count, |number, place| format!("object b{number}; box {place} 0.4 0.4 0.4; end\n"))
}

pub fn spheres(count: usize) -> Vec<u8> {
    scattered(count, |_, place| format!("sphere {place} 0.25\n"))
}

/// Returns a VTI of `side`³ nodes with a field, uncompressed.
pub fn grid(side: usize) -> Vec<u8> {
    let extent = format!("0 {0} 0 {0} 0 {0}", side - 1);
    let head = format!(
        r#"<VTKFile type="ImageData" version="0.1" byte_order="LittleEndian">
<ImageData WholeExtent="{extent}" Origin="0 0 0" Spacing="1 1 1"><Piece Extent="{extent}">
<PointData Scalars="heat"><DataArray type="Float32" Name="heat" format="appended" offset="0"/></PointData>
</Piece></ImageData><AppendedData encoding="raw">_"#
    );
    let heat = |node: usize| {
        let place = [node % side, node / side % side, node / side / side];
        let [x, y, z] = place.map(|step| step as f32 / side as f32);
        x * (1.0 - y) + z * z
    };
    let nodes = side.pow(3);
    let mut bytes = head.into_bytes();
    bytes.extend(((nodes * size_of::<f32>()) as u32).to_le_bytes());
    bytes.extend((0..nodes).map(heat).flat_map(f32::to_le_bytes));
    bytes.extend(b"</AppendedData></VTKFile>");
    bytes
}

const HEXAHEDRON: u8 = 12;
const TETRAHEDRON: u8 = 10;
const WHOLE_CUBE: [&[usize]; 1] = [&[0, 1, 2, 3, 4, 5, 6, 7]];

/// A VTU of `side`³ cells with a field, in zlib blocks as VTK writes them.
pub fn hexahedra(side: usize) -> Vec<u8> {
    solid(side, HEXAHEDRON, &WHOLE_CUBE, false)
}

/// The same, with a flow that winds upwards too.
pub fn hexahedra_with_a_flow(side: usize) -> Vec<u8> {
    solid(side, HEXAHEDRON, &WHOLE_CUBE, true)
}

/// The same as [`hexahedra`], with six tetrahedra for each.
pub fn tetrahedra(side: usize) -> Vec<u8> {
    let around_a_diagonal: [&[usize]; 6] =
        [&[0, 1, 2, 6], &[0, 2, 3, 6], &[0, 3, 7, 6], &[0, 7, 4, 6], &[0, 4, 5, 6], &[0, 5, 1, 6]];
    solid(side, TETRAHEDRON, &around_a_diagonal, false)
}

/// `pieces` are the corners of each cell in a cube.
fn solid(side: usize, cell_type: u8, pieces: &[&[usize]], has_a_flow: bool) -> Vec<u8> {
    const CORNERS: [[usize; 3]; 8] =
        [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
    let places = |side: usize| {
        (0..side.pow(3)).map(move |it| [it % side, it / side % side, it / side / side])
    };
    let position = |place: [usize; 3]| {
        let [x, y, z] = place.map(|step| step as f32 / side as f32);
        [x + 0.1 * (3.0 * y).sin(), y + 0.1 * (4.0 * z).sin(), z + 0.1 * (2.0 * x).sin()]
    };
    let heat = |[x, y, z]: [f32; 3]| (7.0 * x).sin() * (5.0 * y).cos() + z;
    let nodes = |[x, y, z]: [usize; 3]| {
        let corners = pieces.iter().copied().flatten().map(|corner| CORNERS[*corner]);
        corners.map(move |[i, j, k]| (x + i + (side + 1) * (y + j + (side + 1) * (z + k))) as i64)
    };
    let cells = side.pow(3) * pieces.len();
    let mut appended = Vec::new();
    let mut array = |attributes: &str, bytes: Vec<u8>| {
        let offset = appended.len();
        appended.extend(zlib_blocks(&bytes));
        format!("<DataArray {attributes} format=\"appended\" offset=\"{offset}\"/>")
    };
    let positions = || places(side + 1).map(position);
    let mut field = array(
        r#"type="Float32" Name="heat""#,
        positions().map(heat).flat_map(f32::to_le_bytes).collect(),
    );
    if has_a_flow {
        let flow = |[x, y, _]: [f32; 3]| [0.55 - y, x - 0.55, 0.1];
        field += &array(
            r#"type="Float32" Name="flow" NumberOfComponents="3""#,
            positions().flat_map(flow).flat_map(f32::to_le_bytes).collect(),
        );
    }
    let points = array(
        r#"type="Float32" NumberOfComponents="3""#,
        positions().flatten().flat_map(f32::to_le_bytes).collect(),
    );
    let topology = [
        array(
            r#"type="Int64" Name="connectivity""#,
            places(side).flat_map(nodes).flat_map(i64::to_le_bytes).collect(),
        ),
        array(
            r#"type="Int64" Name="offsets""#,
            (1..=cells).flat_map(|it| ((pieces[0].len() * it) as i64).to_le_bytes()).collect(),
        ),
        array(r#"type="UInt8" Name="types""#, vec![cell_type; cells]),
    ];
    let head = format!(
        r#"<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" compressor="vtkZLibDataCompressor">
<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{cells}">
<PointData Scalars="heat">{field}</PointData><Points>{points}</Points><Cells>{}</Cells>
</Piece></UnstructuredGrid><AppendedData encoding="raw">_"#,
        (side + 1).pow(3),
        topology.concat()
    );
    [head.as_bytes(), &appended, b"</AppendedData></VTKFile>"].concat()
}

fn zlib_blocks(bytes: &[u8]) -> Vec<u8> {
    const BLOCK_BYTES: usize = 1 << 15;
    let compressed = |block: &[u8]| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::new(5));
        encoder.write_all(block).unwrap();
        encoder.finish().unwrap()
    };
    let blocks: Vec<Vec<u8>> = bytes.chunks(BLOCK_BYTES).map(compressed).collect();
    let sizes = [blocks.len(), BLOCK_BYTES, bytes.len() % BLOCK_BYTES];
    let header = sizes.into_iter().chain(blocks.iter().map(Vec::len));
    header.flat_map(|size| (size as u32).to_le_bytes()).chain(blocks.concat()).collect()
}
