//! The scene at one moment, as flat lists of objects and placed leaves, and its extent.

use super::{
    Counts, Field, Geometry, Hierarchy, Object, Origin, Part, PlacedCameras, PlacedDataset,
    Visibility, Wall,
};
use crate::error::Error;
use crate::space::{Affine, Bounds, Mat3, Transform, Vec3};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The warning to show when [`Parts::overflows`] is set.
pub const OVERFLOW: &str = "left out an object whose transforms go beyond 1e30";

/// A piece of a field, as its file states it.
#[derive(Clone, Copy)]
pub struct StatedField<'a> {
    pub field: &'a Field,
    /// Whether each row is hidden. The list may be empty if none is.
    pub is_hidden: &'a [bool],
}

#[derive(Clone, Debug, Default)]
pub struct Parts {
    pub list: Vec<Part>,
    pub datasets: Vec<PlacedDataset>,
    pub walls: Vec<Wall>,
    pub cameras: Vec<PlacedCameras>,
    /// The objects, each of which comes before the objects inside it.
    pub objects: Vec<Object>,
    /// The bounds in world space. They are loose as [`Scene::loosely_at`](super::Scene::loosely_at)
    /// gives them, until they are replaced by [`Self::tight_bounds`].
    pub bounds: Bounds,
    /// Whether something was left out because its transforms take it out of range.
    pub overflows: bool,
    /// The error of an animation that was left out, because at this moment it is over a limit.
    pub failure: Option<Error>,
    /// The number of objects that are hidden.
    pub hidden: usize,
    // These are cached because each frame needs them, and they take a pass over the list.
    counts: OnceLock<Counts>,
    hierarchy: OnceLock<Option<Hierarchy>>,
}

impl Parts {
    /// Wraps a list of parts that are in no scene.
    pub fn of(list: Vec<Part>) -> Self {
        Self { list, ..Self::default() }
    }

    /// Returns the hierarchy, or `None` unless there are very many meshes. The first call uses
    /// every core, so it must not come from a parallel job.
    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        self.hierarchy.get_or_init(|| Hierarchy::of(&self.list)).as_ref()
    }

    /// Returns other parts and data sets in the same objects, with tight bounds.
    pub fn replaced(&self, list: Vec<Part>, datasets: Vec<PlacedDataset>) -> Self {
        let Self { overflows, hidden, .. } = *self;
        let mut parts = Self {
            datasets,
            cameras: self.cameras.clone(),
            objects: self.objects.clone(),
            overflows,
            hidden,
            ..Self::of(list)
        };
        parts.bounds = parts.tight_bounds();
        parts
    }

    /// Returns the parts whose origin is not `unwanted`.
    pub fn without(&self, unwanted: impl Fn(Origin) -> bool) -> Cow<'_, Self> {
        if !self.list.iter().any(|part| unwanted(part.origin)) {
            return Cow::Borrowed(self);
        }
        let wanted = self.list.iter().filter(|part| !unwanted(part.origin));
        Cow::Owned(self.replaced(wanted.cloned().collect(), self.datasets.clone()))
    }

    /// Returns the parts that are neither marks nor outlines, unless those are all that there is.
    pub fn without_marks(&self) -> Cow<'_, Self> {
        let data = self.without(|origin| matches!(origin, Origin::Mark | Origin::Outline));
        if data.list.is_empty() { Cow::Borrowed(self) } else { data }
    }

    /// Returns the objects that are in no other, which are the inputs.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.objects.len()).filter(|object| self.objects[*object].parent.is_none())
    }

    /// Returns what is inside one object.
    pub fn within(&self, object: usize) -> Self {
        let family = self.family(object);
        let is_inside = |own: Option<usize>| own.is_some_and(|own| family.contains(&own));
        let list = self.list.iter().filter(|part| is_inside(part.object));
        let datasets = self.datasets.iter().filter(|placed| is_inside(placed.object));
        let mut parts = self.replaced(list.cloned().collect(), datasets.cloned().collect());
        parts.cameras.retain(|placed| is_inside(placed.object));
        parts
    }

    pub fn camera_count(&self) -> usize {
        self.cameras.iter().map(|placed| placed.cameras.len()).sum()
    }

    pub fn has_solids(&self) -> bool {
        self.datasets.iter().any(|placed| placed.dataset.cells.has_solids())
    }

    /// Returns the names of the objects around an object, outermost first, and then its own name.
    pub fn path(&self, object: usize) -> Vec<&str> {
        let outwards = std::iter::successors(Some(object), |inner| self.objects[*inner].parent);
        let mut names: Vec<&str> = outwards.map(|index| &*self.objects[index].name).collect();
        names.reverse();
        names
    }

    /// Returns the data sets, less the boundaries of solids that are shown.
    pub fn counted_datasets(&self) -> impl Iterator<Item = &PlacedDataset> {
        self.datasets.chunk_by(|a, b| a.whole == b.whole).flat_map(|whole| {
            let has_inside = whole.iter().any(|placed| !placed.dataset.is_boundary);
            whole.iter().filter(move |placed| !(has_inside && placed.dataset.is_boundary))
        })
    }

    /// Returns the pieces of every field. They hold every value, whether or not it is drawn.
    pub fn fields(&self) -> impl Iterator<Item = StatedField<'_>> {
        let mut counted_nodes = FxHashSet::default();
        let of_datasets =
            self.counted_datasets().flat_map(move |PlacedDataset { dataset, .. }| {
                let is_new = counted_nodes.insert(Arc::as_ptr(&dataset.nodes));
                let on_nodes = is_new.then(|| (dataset.nodes.fields(), &dataset.hidden_nodes[..]));
                on_nodes.into_iter().chain([(&dataset.cell_fields, &dataset.hidden_cells[..])])
            });
        let of_datasets = of_datasets.flat_map(|(fields, is_hidden)| {
            fields.list.iter().map(move |field| StatedField { field, is_hidden })
        });
        let of_leaves = self.list.iter().flat_map(|part| {
            let fields = part.geometry.fields().into_iter().flat_map(|fields| &fields.list);
            fields.filter(|field| part.origin != Origin::Dataset || field.info.is_distance())
        });
        of_datasets.chain(of_leaves.map(|field| StatedField { field, is_hidden: &[] }))
    }

    /// Returns a test for the faces that a simulation states beside its solids. They mostly lie on
    /// a skin, to name a boundary, and enclose nothing of their own. Nor does an isosurface.
    pub fn patch_test(&self) -> impl Fn(&Part) -> bool + use<> {
        let is_skin = |part: &Part| matches!(&part.geometry, Geometry::Mesh(mesh) if mesh.is_skin);
        let has_solids = self.list.iter().any(is_skin);
        move |part| match part.origin {
            Origin::Dataset => has_solids && !is_skin(part),
            origin => matches!(origin, Origin::Level(_)),
        }
    }

    /// Returns the number of cells of any dimension, as simulations' files state them.
    pub fn cells(&self) -> u64 {
        self.datasets.iter().map(|placed| placed.dataset.stated_cells as u64).sum()
    }

    pub fn counts(&self) -> Counts {
        let each = self.list.iter().map(|part| Counts::of(&part.geometry));
        *self.counts.get_or_init(|| each.fold(Counts::default(), Counts::plus))
    }

    /// Returns, for each object, the counts of what is not hidden in it and in the objects inside
    /// it.
    pub fn counts_by_object(&self) -> Vec<Counts> {
        let mut all = vec![Counts::default(); self.objects.len()];
        for part in self.list.iter().chain(boundaries(&self.walls)) {
            if let Some(object) = part.object {
                all[object] = all[object].plus(Counts::of(&part.geometry));
            }
        }
        for (index, object) in self.objects.iter().enumerate().rev() {
            if let Some(parent) = object.parent {
                all[parent] = all[parent].plus(all[index]);
            }
        }
        all
    }

    /// Returns the indices of an object and of the objects inside it.
    pub fn family(&self, object: usize) -> Range<usize> {
        let is_inside = |other: &&Object| other.parent.is_some_and(|parent| parent >= object);
        object..object + 1 + self.objects[object + 1..].iter().take_while(is_inside).count()
    }

    /// Puts each new part before the one that is now at its place. The places must be in rising
    /// order.
    pub fn insert(&mut self, added: Vec<(usize, Part)>) {
        let mut added = added.into_iter().peekable();
        let mut list = Vec::with_capacity(self.list.len() + added.len());
        for (place, stated) in self.list.drain(..).enumerate() {
            while let Some((_, part)) = added.next_if(|(own, _)| *own == place) {
                list.push(part);
            }
            list.push(stated);
        }
        list.extend(added.map(|(_, part)| part));
        self.list = list;
        self.counts.take();
        self.hierarchy.take();
        self.sum_up();
    }

    /// Works out each object's counts, and loose bounds for it and for the whole.
    pub(super) fn sum_up(&mut self) {
        for part in self.list.iter().chain(boundaries(&self.walls)) {
            let outer = match part.object {
                Some(object) => &mut self.objects[object].bounds,
                None => &mut self.bounds,
            };
            *outer = outer.union(part.bounds());
        }
        let counts = self.counts_by_object();
        for (object, counts) in self.objects.iter_mut().zip(counts) {
            object.counts = counts;
        }
        // Going backwards completes each object before it is added to its parent.
        for index in (0..self.objects.len()).rev() {
            let Object { parent, bounds, .. } = self.objects[index];
            let outer = match parent {
                Some(parent) => &mut self.objects[parent].bounds,
                None => &mut self.bounds,
            };
            *outer = outer.union(bounds);
        }
    }

    /// Takes out the parts of the objects that are hidden. The bounds are then loose.
    pub fn hide(&mut self, visibility: &Visibility) {
        visibility.mark(&mut self.objects);
        let is_shown = |object: Option<usize>| object.is_none_or(|it| !self.objects[it].is_hidden);
        let bared = self.walls.extract_if(.., |wall| !is_shown(wall.behind));
        self.list.extend(bared.map(|wall| wall.part));
        self.walls.retain(|wall| is_shown(wall.part.object));
        self.list.retain(|part| is_shown(part.object));
        self.datasets.retain(|placed| is_shown(placed.object));
        self.cameras.retain(|placed| is_shown(placed.object));
        self.hidden = self.objects.iter().filter(|object| object.is_hidden).count();
        self.counts.take();
        self.hierarchy.take();
        self.bounds = self.list.iter().map(Part::bounds).fold(Bounds::default(), Bounds::union);
    }

    /// Multiplies each world coordinate by its factor.
    pub fn stretch(&mut self, factors: &Vec3) {
        let stretch = Affine::about(Mat3::from_diagonal(factors), Vec3::zeros());
        let of_datasets = self.datasets.iter_mut().map(|placed| &mut placed.to_world);
        for to_world in self.list.iter_mut().map(|part| &mut part.to_world).chain(of_datasets) {
            *to_world = Transform::new(stretch.after(to_world.affine()));
        }
        for placed in &mut self.cameras {
            placed.to_world = stretch.after(&placed.to_world);
        }
        self.hierarchy.take();
        let of_objects = self.objects.iter_mut().map(|object| &mut object.bounds);
        for bounds in of_objects.chain([&mut self.bounds]) {
            *bounds = bounds.scaled(factors);
        }
    }

    pub fn tight_bounds(&self) -> Bounds {
        let min = Vec3::from_fn(|axis, _| -self.reach(&Vec3::ith(axis, -1.0)));
        let max = Vec3::from_fn(|axis, _| self.reach(&Vec3::ith(axis, 1.0)));
        Bounds { min, max }
    }

    /// Returns the greatest value of direction·P over everything drawn.
    pub fn reach(&self, direction: &Vec3) -> f64 {
        let mut greatest = f64::NEG_INFINITY;
        for part in &self.list {
            let to_world = part.to_world.affine();
            let shift = direction.dot(&to_world.shift);
            let local = to_world.linear.tr_mul(direction);
            if let Some(reach) = leaf_reach(&part.geometry, &local, greatest - shift) {
                greatest = greatest.max(reach + shift);
            }
        }
        greatest
    }
}

/// Returns the walls that are objects of their own, and not the skin of another.
fn boundaries(walls: &[Wall]) -> impl Iterator<Item = &Part> {
    let parts = walls.iter().map(|wall| &wall.part);
    parts.filter(|part| matches!(&part.geometry, Geometry::Mesh(mesh) if !mesh.is_skin))
}

/// Returns how far a leaf reaches, or `None` if its box shows that it cannot pass `to_beat`.
fn leaf_reach(geometry: &Geometry, direction: &Vec3, to_beat: f64) -> Option<f64> {
    let of_box = geometry.bounds().reach(direction);
    if of_box < to_beat {
        return None;
    }
    // Along an axis the box is exact, and has kept the input's precision.
    let is_along_an_axis = direction.iter().filter(|value| **value != 0.0).count() <= 1;
    if is_along_an_axis {
        return Some(of_box);
    }
    Some(match geometry {
        Geometry::Mesh(mesh) => mesh.positions.reach(direction),
        Geometry::Cloud(cloud) => {
            let mut greatest = to_beat;
            for cluster in &cloud.clusters {
                if cluster.positions.bounds().reach(direction) > greatest {
                    greatest = greatest.max(cluster.positions.reach(direction));
                }
            }
            greatest
        }
        Geometry::Lines(lines) => {
            lines.ends().map(|end| end.dot(direction)).fold(f64::NEG_INFINITY, f64::max)
        }
        Geometry::Label(_) => of_box,
    })
}
