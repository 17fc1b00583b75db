//! One `Piece` element: a mesh of any kind, and the arrays on it.

use super::arrays::{Arrays, Wanted, at_first_time, components_of, tuple_bytes};
use super::image;
use crate::error::{Error, Result};
use crate::formats::dataset::cell_types::{
    CellBuilder, POLY_LINE, POLY_VERTEX, POLYGON, POLYHEDRON, TRIANGLE_STRIP,
};
use crate::formats::dataset::coarse;
use crate::formats::dataset::draft::{self, Array, ArrayRole, Draft};
use crate::formats::dataset::lists::{self, whole_numbers};
use crate::formats::xml::Element;
use crate::scene::{Grid, IndexLists, Location, Values, Vertices, tensor};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::counted;

/// The sections of polygonal data, in the order in which it numbers its cells.
const POLYGONAL_CELLS: [(&str, u8); 4] =
    [("Verts", POLY_VERTEX), ("Lines", POLY_LINE), ("Polys", POLYGON), ("Strips", TRIANGLE_STRIP)];
const GROUPS: [(&str, Location); 2] =
    [("PointData", Location::Points), ("CellData", Location::Cells)];
/// The attributes of `PointData` and `CellData` that name an array which is no result.
const AUXILIARY: [&str; 7] = [
    "Normals",
    "TCoords",
    "Tangents",
    "GlobalIds",
    "PedigreeIds",
    "HigherOrderDegrees",
    "RationalWeights",
];

pub struct Piece<'a> {
    /// The element around the piece, whose name is the kind of mesh.
    pub mesh: &'a Element<'a>,
    pub element: &'a Element<'a>,
    pub arrays: &'a Arrays<'a>,
    pub sink: &'a Sink<'a>,
}

/// The faces of a piece's polyhedra.
enum Polyhedra {
    /// Each polyhedron's number of faces and then its faces, with the offset at which each cell's
    /// list ends.
    Counted { numbers: Vec<u32>, ends: Values, start: usize },
    /// The nodes of each face, and the faces of each cell, as they are stored from version 2.3.
    Indexed { faces: IndexLists, of_cells: IndexLists },
}

impl Piece<'_> {
    pub fn read(&self) -> Result<Draft> {
        let draft =
            self.geometry().and_then(|whole| coarse::fit(whole, self.bytes_a_node(), self.sink));
        let mut draft = draft.map_err(|error| self.element.place(error))?;
        for (name, location) in GROUPS {
            for group in self.element.all(name) {
                let arrays = at_first_time(group, self.sink);
                self.check_expansion(&arrays, draft.stated_rows(location))
                    .map_err(|error| group.place(error))?;
                for array in arrays {
                    match self.add_array(array, group, location, &mut draft) {
                        Err(error) if error.is_fatal() => return Err(error),
                        Err(error) => self.sink.warn(array.place(error).hint("it is left out")),
                        Ok(()) => self.sink.check_bytes(draft.dataset.bytes())?,
                    }
                }
            }
        }
        Ok(draft)
    }

    /// Returns the memory that the arrays take for each node, if there are as many cells.
    fn bytes_a_node(&self) -> f64 {
        let groups = GROUPS.iter().flat_map(|(name, _)| self.element.all(name));
        let is_needed = |array: &&Element| {
            draft::is_needed(
                &array.tag.attribute("Name").ok().flatten().unwrap_or_default(),
                self.sink,
            )
        };
        let arrays = groups.flat_map(|group| at_first_time(group, self.sink));
        arrays.filter(is_needed).map(|array| tuple_bytes(array) as f64).sum()
    }

    /// Refuses arrays of so many rows that together would be over the limit, before any is unpacked.
    fn check_expansion(&self, arrays: &[&Element], rows: usize) -> Result<()> {
        let bytes = arrays.iter().map(|array| {
            let components = components_of(array).ok().flatten().unwrap_or(1);
            self.arrays.expansion_of(array, rows.saturating_mul(components))
        });
        self.sink.expansion().check(bytes.fold(0, u64::saturating_add))
    }

    fn geometry(&self) -> Result<Draft> {
        match self.mesh.tag.name() {
            "PolyData" => self.polygonal(),
            "UnstructuredGrid" => self.unstructured(),
            "StructuredGrid" => {
                let (_, grid) = self.extent()?;
                let grid = draft::grid(grid.nodes.map(|count| count as f64), self.sink)?;
                draft::structured(self.points(grid.nodes.iter().product())?, grid)
            }
            "RectilinearGrid" => {
                let arrays = at_first_time(self.child("Coordinates")?, self.sink);
                let [x, y, z] = arrays[..] else {
                    return Err(Error::new("`Coordinates` needs three arrays"));
                };
                let (_, grid) = self.extent()?;
                let along = |array, axis: usize| self.numbers(array, grid.nodes[axis]);
                draft::rectilinear([along(x, 0)?, along(y, 1)?, along(z, 2)?], grid)
            }
            _ => self.image(),
        }
    }

    fn child(&self, name: &str) -> Result<&Element<'_>> {
        self.element.child(name).ok_or_else(|| self.element.tag.lacks(name))
    }

    fn numbers(&self, array: &Element, count: usize) -> Result<Values> {
        self.arrays.numbers(array, Wanted::Values(count), self.sink)
    }

    /// Reads the array of this name in the element `cells`, if there is one.
    fn named(&self, cells: &Element, name: &str, wanted: Wanted) -> Result<Option<Values>> {
        let is_it = |array: &&Element| {
            array
                .tag
                .attribute("Name")
                .is_ok_and(|own| own.is_some_and(|own| own.eq_ignore_ascii_case(name)))
        };
        at_first_time(cells, self.sink)
            .into_iter()
            .find(is_it)
            .map(|array| self.arrays.numbers(array, wanted, self.sink))
            .transpose()
    }

    fn needed(&self, cells: &Element, name: &str, wanted: Wanted) -> Result<Values> {
        self.named(cells, name, wanted)?.ok_or_else(|| cells.place(cells.tag.lacks(name)))
    }

    /// Reads `count` lists from the two arrays of these names.
    fn lists(&self, cells: &Element, [items, ends]: [&str; 2], count: usize) -> Result<IndexLists> {
        // The ends may come after a zero.
        let mut ends = self.needed(cells, ends, Wanted::Indices(count + 1))?;
        if ends.len() > count && ends.get(0) != 0.0 {
            ends = ends.select(0..count);
        }
        let last_end = ends.get(ends.len().saturating_sub(1)) as usize;
        let items = self.needed(cells, items, Wanted::Indices(last_end))?;
        lists::by_ends(&ends, items, count).map_err(|error| cells.place(error))
    }

    fn count(&self, what: &str) -> Result<usize> {
        let count: Option<u32> = self.element.tag.parsed(&format!("NumberOf{what}"))?;
        Ok(count.unwrap_or(0) as usize)
    }

    fn points(&self, count: usize) -> Result<Vertices> {
        if count == 0 {
            return Ok(Vertices::default());
        }
        let points = self.child("Points")?;
        let array = at_first_time(points, self.sink)
            .into_iter()
            .next()
            .ok_or_else(|| points.tag.lacks("DataArray"))?;
        let components = components_of(array)?.unwrap_or(3);
        let coordinates = self.numbers(array, count.saturating_mul(components))?;
        if Some(coordinates.len()) != count.checked_mul(components) {
            let found = counted(coordinates.len() as u64, "coordinate");
            let stated = counted(count as u64, "point");
            return Err(array.place(Error::new(format!("there are {found} for {stated}"))));
        }
        Ok(draft::points(coordinates, components))
    }

    /// Returns the indices of the piece's first node, and its grid.
    fn extent(&self) -> Result<(Vec3, Grid)> {
        let ends: [f64; 6] = match self.element.tag.numbers("Extent")? {
            Some(ends) => ends,
            None => self
                .mesh
                .tag
                .numbers("WholeExtent")?
                .ok_or_else(|| self.element.tag.lacks("Extent"))?,
        };
        let size = [0, 1, 2].map(|axis| ends[2 * axis + 1] - ends[2 * axis] + 1.0);
        Ok((Vec3::from_fn(|axis, _| ends[2 * axis]), coarse::unfitted_grid(size, self.sink)?))
    }

    fn image(&self) -> Result<Draft> {
        let placing = image::placing(&self.mesh.tag).map_err(|error| self.mesh.place(error))?;
        let (first, grid) = self.extent()?;
        Ok(draft::image(first, placing, grid))
    }

    fn polygonal(&self) -> Result<Draft> {
        let points = self.points(self.count("Points")?)?;
        let mut cells = CellBuilder::new(points.len());
        for (name, cell_type) in POLYGONAL_CELLS {
            let count = self.count(name)?;
            if count > 0 {
                let element = self.child(name)?;
                let lists = self.lists(element, ["connectivity", "offsets"], count)?;
                let added =
                    (0..count).try_for_each(|cell| cells.add(cell_type.into(), lists.get(cell)));
                added.map_err(|error| element.place(error))?;
            }
        }
        Ok(draft::listed(points, cells, self.sink))
    }

    fn unstructured(&self) -> Result<Draft> {
        let points = self.points(self.count("Points")?)?;
        let mut cells = CellBuilder::new(points.len());
        let count = self.count("Cells")?;
        if count > 0 {
            let element = self.child("Cells")?;
            self.add_cells(element, count, &mut cells).map_err(|error| element.place(error))?;
        }
        Ok(draft::listed(points, cells, self.sink))
    }

    fn add_cells(&self, element: &Element, count: usize, cells: &mut CellBuilder) -> Result<()> {
        let lists = self.lists(element, ["connectivity", "offsets"], count)?;
        let types = self.needed(element, "types", Wanted::Values(count))?;
        if types.len() != count {
            let stated = counted(count as u64, "cell");
            return Err(Error::new(format!("there are {} types for {stated}", types.len())));
        }
        let Some(lists) = cells.take_over(&types, lists) else { return Ok(()) };
        let mut polyhedra = None;
        let mut faces = Vec::new();
        for (cell, cell_type) in types.iter().enumerate() {
            if cell_type != f64::from(POLYHEDRON) {
                cells.add(cell_type, lists.get(cell))?;
                continue;
            }
            let polyhedra = match &mut polyhedra {
                Some(polyhedra) => polyhedra,
                None => polyhedra.insert(self.polyhedra(element, count)?),
            };
            let fault = || Error::new(format!("the faces of cell {cell} are out of range"));
            polyhedra.faces_of(cell, &mut faces, self.sink)?.ok_or_else(fault)?;
            cells.add(cell_type, &faces)?;
            self.sink.check_bytes(cells.list.bytes())?;
        }
        Ok(())
    }

    fn polyhedra(&self, element: &Element, count: usize) -> Result<Polyhedra> {
        if let Some(ends) = self.named(element, "faceoffsets", Wanted::Values(count))? {
            let last_end = ends.iter().fold(0.0, f64::max) as usize;
            let numbers =
                whole_numbers(self.needed(element, "faces", Wanted::Indices(last_end))?)?;
            return Ok(Polyhedra::Counted { numbers, ends, start: 0 });
        }
        let of_cells = self.lists(element, ["polyhedron_to_faces", "polyhedron_offsets"], count)?;
        let used = of_cells.greatest_index().map_or(0, |face| face as usize + 1);
        let faces = self.lists(element, ["face_connectivity", "face_offsets"], used)?;
        Ok(Polyhedra::Indexed { faces, of_cells })
    }

    fn add_array(
        &self,
        array: &Element,
        group: &Element,
        location: Location,
        draft: &mut Draft,
    ) -> Result<()> {
        let name = array.tag.attribute("Name")?.unwrap_or_default();
        if !draft::is_needed(&name, self.sink) {
            return Ok(());
        }
        let components = components_of(array)?.unwrap_or(1);
        let mut usage = ArrayRole::Unstated;
        for attribute in group.tag.attributes() {
            match attribute? {
                ("Scalars", named) if named == name => usage = ArrayRole::Active,
                (role, named) if named == name && AUXILIARY.contains(&role) => {
                    usage = ArrayRole::Auxiliary
                }
                _ => {}
            }
        }
        match self.arrays.values(
            array,
            Wanted::Values(draft.stated_rows(location).saturating_mul(components)),
            draft.picker(location).for_components(components),
            self.sink,
        )? {
            Some(values) => draft::add_array(
                &mut draft.dataset,
                location,
                Array {
                    name: name.as_bytes().into(),
                    components,
                    values: in_tensor_order(values, array, components),
                    usage,
                },
            ),
            None => Ok(()),
        }
    }
}

/// Puts a tensor's numbers in the usual order, if the array names each of them.
fn in_tensor_order(values: Values, array: &Element, components: usize) -> Values {
    let find_order = || {
        let mut order = vec![None; tensor::component_names(components)?.len()];
        for stated in 0..components {
            let name = array.tag.attribute(&format!("ComponentName{stated}")).ok()??;
            // Some programs number the axes, as in `S12`.
            let axes = name.get(name.len().checked_sub(2)?..)?;
            let axes = axes.replace('1', "x").replace('2', "y").replace('3', "z");
            order[tensor::place_of(&axes, components)?] = Some(stated);
        }
        order.into_iter().collect::<Option<Vec<usize>>>().filter(|order| !order.is_sorted())
    };
    let Some(order) = find_order() else { return values };
    values.select((0..values.len()).map(|at| at - at % components + order[at % components]))
}

impl Polyhedra {
    /// Puts in `list` a cell's number of faces, and then each after its length. Cells must come in
    /// order. Returns `None` if the cell refers to what is not there.
    fn faces_of(&mut self, cell: usize, list: &mut Vec<u32>, sink: &Sink) -> Result<Option<()>> {
        list.clear();
        match self {
            Self::Counted { numbers, ends, start } => {
                let end = ends.get(cell) as usize;
                let own = numbers.get(std::mem::replace(start, end)..end);
                Ok(own.map(|own| list.extend(own)))
            }
            Self::Indexed { faces, of_cells } => {
                list.push(of_cells.get(cell).len() as u32);
                for face in of_cells.get(cell).iter().map(|face| *face as usize) {
                    list.push(faces.get(face).len() as u32);
                    list.extend(faces.get(face));
                    // A large face may be named any number of times.
                    sink.check_bytes(size_of_val(&list[..]))?;
                }
                Ok(Some(()))
            }
        }
    }
}
