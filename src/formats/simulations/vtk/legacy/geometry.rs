//! The points and cells of a legacy file.

use super::arrays::{integers, numbers};
use super::attributes::read_field_data;
use super::keywords::{next_keyword, unknown_keyword};
use crate::error::{Error, Result};
use crate::formats::dataset::cell_types::{
    CellBuilder, POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP,
};
use crate::formats::dataset::draft::{self, Draft};
use crate::formats::dataset::planes::Picker;
use crate::formats::dataset::{coarse, lists};
use crate::input::cursor::{Cursor, Spot};
use crate::input::scalar::Scalar;
use crate::scene::{IndexLists, Location, Values, Vertices};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{counted, quoted};

/// The sections of polygonal data, in the order in which it numbers its cells, wherever they stand
/// in the file.
const POLYGONAL_CELLS: [(&[u8], u8); 4] = [
    (b"VERTICES", POLY_VERTEX),
    (b"LINES", POLY_LINE),
    (b"POLYGONS", POLYGON),
    (b"TRIANGLE_STRIPS", TRIANGLE_STRIP),
];

/// The arrays come after the grid, so their size is judged by the file's. A number in text takes about
/// this many bytes for each of its characters.
const BYTES_A_CHARACTER: f64 = 0.5;

/// Cells, and where they were stated.
type LocatedCells = Option<(IndexLists, Spot)>;

#[derive(Default)]
struct Geometry {
    points: Option<Vertices>,
    polygonal_cells: [LocatedCells; 4],
    cells: LocatedCells,
    cell_types: Option<Values>,
    size: Option<[f64; 3]>,
    first_indices: Vec3,
    coordinates: [Option<Values>; 3],
    origin: Vec3,
    spacing: Option<Vec3>,
    direction: Option<Mat3>,
    visibility: Option<Values>,
}

/// Reads the geometry, and leaves the cursor at `POINT_DATA`, at `CELL_DATA` or at the end.
/// `length` is the file's, if that is known.
pub fn read(length: Option<u64>, cursor: &mut Cursor, sink: &Sink) -> Result<Draft> {
    if next_keyword(cursor).as_deref() != Some(b"DATASET") {
        return Err(Error::new("there is no `DATASET`, and so no geometry"));
    }
    let kind = cursor.needed_word("the kind of data set")?.to_vec();
    let heading = cursor.spot();
    let mut stated = Geometry::default();
    let is_of_geometry = |keyword: &Vec<u8>| keyword != b"POINT_DATA" && keyword != b"CELL_DATA";
    while let Some(keyword) = cursor.attempt(|cursor| next_keyword(cursor).filter(is_of_geometry)) {
        stated.read(&keyword, cursor, sink)?;
    }
    let share_kept = if cursor.order.is_some() { 1.0 } else { BYTES_A_CHARACTER };
    let array_bytes = length.map(|length| length as f64 * share_kept);
    stated.finish(&kind, array_bytes, sink).map_err(|error| heading.place(error))
}

impl Geometry {
    fn read(&mut self, keyword: &[u8], cursor: &mut Cursor, sink: &Sink) -> Result<()> {
        match keyword {
            b"POINTS" => {
                self.points = Some(draft::points(numbers(cursor.count("point")?, 3, cursor)?, 3))
            }
            b"CELLS" => self.cells = read_cells(cursor)?,
            b"CELL_TYPES" => self.cell_types = Some(integers(cursor.count("cell")?, cursor)?),
            b"DIMENSIONS" => self.size = Some(text_numbers(cursor)?),
            b"EXTENT" => {
                let ends: [f64; 6] = text_numbers(cursor)?;
                self.first_indices = Vec3::from_fn(|axis, _| ends[2 * axis]);
                self.size = Some([0, 1, 2].map(|axis| ends[2 * axis + 1] - ends[2 * axis] + 1.0));
            }
            b"ORIGIN" => self.origin = text_numbers(cursor)?.into(),
            b"SPACING" | b"ASPECT_RATIO" => self.spacing = Some(text_numbers(cursor)?.into()),
            b"DIRECTION" => {
                self.direction = Some(Mat3::from_row_slice(&text_numbers::<9>(cursor)?))
            }
            [axis @ b'X'..=b'Z', rest @ ..] if rest == b"_COORDINATES" => {
                let values = numbers(cursor.count("coordinate")?, 1, cursor)?;
                self.coordinates[usize::from(axis - b'X')] = Some(values);
            }
            b"BLANKING" => self.visibility = Some(numbers(cursor.count("point")?, 1, cursor)?),
            // A field here describes the whole data set, such as by its time.
            b"FIELD" => read_field_data(&Picker::default(), cursor, |array| {
                if draft::is_the_time(&array.name) && array.values.len() == 1 {
                    draft::note_time(&array.values, sink);
                }
                Ok(())
            })?,
            _ => match POLYGONAL_CELLS.iter().position(|(name, _)| *name == keyword) {
                Some(place) => self.polygonal_cells[place] = read_cells(cursor)?,
                None => return Err(unknown_keyword(keyword)),
            },
        }
        sink.check_bytes(self.bytes())
    }

    fn bytes(&self) -> usize {
        let lists = self.polygonal_cells.iter().chain([&self.cells]).flatten();
        lists.map(|(lists, _)| lists.bytes()).sum::<usize>()
            + self.points.as_ref().map_or(0, Vertices::bytes)
    }

    fn finish(self, kind: &[u8], array_bytes: Option<f64>, sink: &Sink) -> Result<Draft> {
        let lacks = |keyword: &str| Error::new(format!("this data set has no `{keyword}`"));
        let size = self.size.ok_or_else(|| lacks("DIMENSIONS"));
        let grid = || coarse::unfitted_grid(size.clone()?, sink);
        let points = self.points.ok_or_else(|| lacks("POINTS"));
        let whole = match &kind.to_ascii_uppercase()[..] {
            b"POLYDATA" => {
                let points = points?;
                let mut cells = CellBuilder::new(points.len());
                for (placed, (_, cell_type)) in self.polygonal_cells.iter().zip(POLYGONAL_CELLS) {
                    add_cells(placed, |_| cell_type.into(), &mut cells)?;
                }
                draft::listed(points, cells, sink)
            }
            b"UNSTRUCTURED_GRID" => {
                let points = points?;
                let types = self.cell_types.unwrap_or(Scalar::I32.no_values());
                let count = self.cells.as_ref().map_or(0, |(lists, _)| lists.len());
                if types.len() != count {
                    let found = counted(types.len() as u64, "type");
                    return Err(Error::new(format!(
                        "`CELLS` has {count}, but `CELL_TYPES` has {found}"
                    )));
                }
                let mut cells = CellBuilder::new(points.len());
                add_cells(&self.cells, |cell| types.get(cell), &mut cells)?;
                draft::listed(points, cells, sink)
            }
            b"STRUCTURED_GRID" => draft::structured(points?, draft::grid(size.clone()?, sink)?)?,
            b"RECTILINEAR_GRID" => match self.coordinates {
                [Some(x), Some(y), Some(z)] => draft::rectilinear([x, y, z], grid()?)?,
                _ => return Err(lacks("X_, Y_ or Z_COORDINATES")),
            },
            b"STRUCTURED_POINTS" => {
                let spacing = Mat3::from_diagonal(&self.spacing.unwrap_or(Vec3::repeat(1.0)));
                let linear = self.direction.unwrap_or(Mat3::identity()) * spacing;
                draft::image(self.first_indices, Affine { linear, shift: self.origin }, grid()?)
            }
            _ => {
                return Err(Error::new(format!(
                    "{} is not a kind of data set that is read",
                    quoted(kind)
                )));
            }
        };
        let nodes: f64 = size.unwrap_or_default().iter().product();
        let bytes_a_node = array_bytes.map_or(size_of::<f32>() as f64, |bytes| bytes / nodes);
        let mut draft = coarse::fit(whole, bytes_a_node, sink)?;
        if let Some(visibility) = self.visibility {
            let visibility = draft.picker(Location::Points).pick(visibility);
            draft::set_visibility(&mut draft.dataset, &visibility);
        }
        Ok(draft)
    }
}

/// Reads numbers that are text even in a binary file.
fn text_numbers<const COUNT: usize>(cursor: &mut Cursor) -> Result<[f64; COUNT]> {
    let order = cursor.order.take();
    let values = cursor.values(Scalar::F64, COUNT);
    cursor.order = order;
    let values = values?;
    if !values.iter().all(f64::is_finite) {
        return Err(Error::new("these numbers must be finite"));
    }
    Ok(std::array::from_fn(|place| values.get(place)))
}

fn read_cells(cursor: &mut Cursor) -> Result<LocatedCells> {
    let heading = cursor.spot();
    let count = cursor.count("cell")?;
    let size = cursor.whole_in_text()?;
    let lists = if cursor.keyword("OFFSETS") {
        let ends = numbers(count, 1, cursor)?;
        if !cursor.keyword("CONNECTIVITY") {
            return Err(unknown_keyword(cursor.needed_word("`CONNECTIVITY`")?));
        }
        lists::by_ends(&ends, numbers(size, 1, cursor)?, count.saturating_sub(1))
    } else {
        lists::by_lengths(integers(size, cursor)?, count)
    };
    Ok(Some((lists.map_err(|error| heading.place(error))?, heading)))
}

fn add_cells(
    placed: &LocatedCells,
    type_of: impl Fn(usize) -> f64,
    cells: &mut CellBuilder,
) -> Result<()> {
    let Some((lists, heading)) = placed else { return Ok(()) };
    let added = (0..lists.len()).try_for_each(|cell| cells.add(type_of(cell), lists.get(cell)));
    added.map_err(|error| heading.place(error))
}
