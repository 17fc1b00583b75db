//! An HDF5 file in no known layout. Its largest array is a grid or a list of points, and the arrays
//! that fit that are its fields.

use super::bare::{self, Reading};
use crate::error::{Error, Result};
use crate::formats::containers::{Array, Hdf5, Store};
use crate::formats::dataset::cell_types::CellBuilder;
use crate::formats::dataset::draft;
use crate::formats::simulations::vtk::hdf::array_on_grid;
use crate::formats::steps::StepReader;
use crate::limits::FIELDS;
use crate::scene::Location;
use crate::sink::Sink;
use crate::text::{counted, quoted};
use std::collections::HashSet;

/// The most groups that are searched for arrays.
const MOST_GROUPS: usize = 4096;
/// A tensor has this many.
const MOST_COMPONENTS: usize = 9;
/// The names that tell an array of positions from one of other vectors.
const POSITION_WORDS: [&str; 6] = ["pos", "point", "coord", "xyz", "vert", "geometry"];

struct Bare {
    file: Hdf5,
    store: Store,
}

pub fn open(file: Hdf5, store: Store) -> Box<dyn StepReader> {
    Box::new(Bare { file, store })
}

fn shape_of(array: &Array) -> Vec<usize> {
    array.shape().iter().map(|size| *size as usize).collect()
}

fn is_a_grid(array: &Array) -> bool {
    match shape_of(array)[..] {
        [_, _, width] => width > 3,
        ref shape => Reading::of(shape).is_a_grid,
    }
}

fn is_of_positions(path: &str, array: &Array) -> bool {
    matches!(array.shape(), [_, 2 | 3])
        && POSITION_WORDS.iter().any(|word| path.to_lowercase().contains(word))
}

impl Bare {
    /// Returns the arrays of numbers with their paths, the outermost first.
    fn arrays(&self) -> Result<Vec<(String, Array)>> {
        let mut arrays = Vec::new();
        let mut groups = vec![(String::new(), self.file.root()?)];
        let mut seen = HashSet::from([groups[0].1.identity()]);
        let mut next = 0;
        while next < groups.len().min(MOST_GROUPS) {
            let path = groups[next].0.clone();
            let (inner, own) = groups[next].1.members()?;
            let own = own.into_iter().filter(|it| it.is_of_numbers() && !it.shape().is_empty());
            arrays.extend(own.map(|array| (format!("{path}{}", array.name()), array)));
            let new = inner.into_iter().filter(|group| seen.insert(group.identity()));
            groups.extend(new.map(|group| (format!("{path}{}/", group.name()), group)));
            next += 1;
        }
        Ok(arrays)
    }
}

impl StepReader for Bare {
    fn times(&self) -> &[f64] {
        &[]
    }

    fn read(&self, _: usize, sink: &mut Sink) -> Result<()> {
        self.store.note_read(sink);
        let mut arrays = self.arrays()?;
        let candidates = arrays.iter().enumerate().filter(|(_, (path, array))| {
            is_a_grid(array) || is_of_positions(path, array) || matches!(array.shape(), [_, 3])
        });
        let main = candidates
            .rev()
            .max_by_key(|(_, (path, array))| (is_of_positions(path, array), array.count(false)));
        let Some((place, _)) = main else {
            return Err(Error::new("no array in it is a grid or a list of points")
                .hint("if it belongs to an .xdmf or .xmf file, name that"));
        };
        let (path, main) = &arrays[place];
        let mut shape = shape_of(main);
        let mut points = None;
        if !is_a_grid(main) {
            if !is_of_positions(path, main) {
                let cause = format!("{} is taken for the points", quoted(path.as_bytes()));
                sink.warn(Error::new(cause));
            }
            points = Some(draft::points(main.all(Some(sink))?, shape[1]));
            arrays.remove(place);
            shape.truncate(1);
        }
        let fits = |array: &Array| match shape_of(array).strip_prefix(&shape[..]) {
            Some(rest) => matches!(rest, [] | [1..=MOST_COMPONENTS]),
            None => false,
        };
        let count = arrays.len();
        arrays.retain(|(_, array)| fits(array));
        arrays.truncate(FIELDS);
        if arrays.len() < count {
            let others = counted((count - arrays.len()) as u64, "array");
            sink.warn(
                Error::new(format!("left out {others} of other shapes"))
                    .hint("if the file belongs to an .xdmf or .xmf file, name that"),
            );
        }
        arrays.retain(|(path, _)| sink.options.wants_field(path.as_bytes()));
        let mut draft = match points {
            Some(points) => draft::listed(points, CellBuilder::new(0), sink),
            None => {
                let bytes = |(_, array): &(_, Array)| {
                    array.count(false) as f64 * array.value_bytes() as f64
                };
                let nodes: f64 = shape.iter().map(|size| *size as f64).product();
                shape.reverse();
                bare::grid(&shape, arrays.iter().map(bytes).sum::<f64>() / nodes, sink)?
            }
        };
        for (path, array) in &arrays {
            let values = array_on_grid(array, None, &draft, Location::Points, sink)?.values;
            bare::add_field(&mut draft, path, values)?;
            sink.check_bytes(draft.dataset.bytes())?;
        }
        draft::add_to(draft, sink)
    }
}
