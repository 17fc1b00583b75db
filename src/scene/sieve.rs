//! Thinning clouds that are past the budget.
//!
//! Every cloud keeps the same share of its points, which are an even sample of the whole. Points
//! that are in focus go instead into clouds of their own, the detail, which has another share. A
//! thinned cloud keeps its exact bounds, the points with each field's extremes, and counts of what
//! it has lost.

use super::cloud::POINTS_A_LEAF;
use super::group::Child;
use super::thinning::Thinning;
use super::{
    Cloud, Cluster, Component, Fields, Focus, Geometry, Group, Item, LoosePoint, Meaning, Parts,
    Scene,
};
use crate::limits::Weight;
use crate::space::Bounds;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The shares that are kept of the points out of focus, and of those in focus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shares {
    pub sample: f64,
    pub detail: f64,
}

impl Shares {
    pub const WHOLE: Self = Self { sample: 1.0, detail: 1.0 };

    /// Returns whether a cloud has more than its share, or is a remnant that should join others.
    fn would_change(self, cloud: &Cloud) -> bool {
        let share = if cloud.thinning.is_detail { self.detail } else { self.sample };
        cloud.thinning.share > share
            || cloud.thinning.is_sifted() && cloud.count < POINTS_A_LEAF / 2
    }
}

impl Scene {
    /// Returns whether the input was too large to hold.
    pub(crate) fn is_a_sample(&self) -> bool {
        let is_thinned = |cloud: &&Cloud| cloud.thinning.share < 1.0;
        self.hints.coarse_grid.is_some() || clouds_among(&self.root.children).iter().any(is_thinned)
    }
}

impl Parts {
    pub fn clouds(&self) -> impl Iterator<Item = &Cloud> {
        self.list.iter().filter_map(|part| match &part.geometry {
            Geometry::Cloud(cloud) => Some(&**cloud),
            _ => None,
        })
    }

    /// Returns the least share that any cloud has kept of the sample, or of the detail.
    pub fn thinned_share(&self, of_detail: bool) -> Option<f64> {
        // The status bar asks for each frame, and a scene may have 100,000 meshes to pass over.
        if self.counts().points == 0 {
            return None;
        }
        let thinnings = self.clouds().map(|cloud| &cloud.thinning);
        let wanted =
            thinnings.filter(|it| it.is_detail == of_detail && (of_detail || it.share < 1.0));
        wanted.map(|it| it.share).reduce(f64::min)
    }
}

/// Returns whether a group's clouds are its own, and lie where they are stated.
fn can_be_thinned(group: &Group) -> bool {
    group.transforms.is_empty()
        && group.input.is_none()
        && group.weight.bytes >= weight_of(&group.children).bytes
}

pub(super) fn weight_of(children: &[Child]) -> Weight {
    children.iter().fold(Weight::default(), |sum, child| sum + child.item.weight())
}

/// Returns the clouds that [`thin`] would thin.
pub(super) fn clouds_among(children: &[Child]) -> Vec<&Cloud> {
    let mut clouds = Vec::new();
    for child in children {
        match &child.item {
            Item::Geometry(Geometry::Cloud(cloud)) => clouds.push(&**cloud),
            Item::Group(group) if can_be_thinned(group) => {
                clouds.extend(clouds_among(&group.children))
            }
            _ => {}
        }
    }
    clouds
}

/// Thins each cloud that has more than its share. Each is freed as soon as it has been sifted.
pub(super) fn thin(children: &mut Vec<Child>, shares: Shares, focus: &Focus) {
    let mut sample = Pile::new(shares.sample, false);
    let mut detail = Pile::new(shares.detail, true);
    for mut child in std::mem::take(children) {
        match &mut child.item {
            Item::Geometry(Geometry::Cloud(cloud)) if shares.would_change(cloud) => {
                match cloud.thinning.is_detail {
                    true => detail.sift(cloud, None),
                    false if cloud.thinning.is_sifted() || focus.sights.is_empty() => {
                        sample.sift(cloud, None)
                    }
                    false => sample.sift(cloud, Some((&mut detail, focus))),
                }
                continue;
            }
            Item::Group(group) if can_be_thinned(group) => {
                let group = Arc::make_mut(group);
                let own = group.weight - weight_of(&group.children);
                thin(&mut group.children, shares, focus);
                group.weight = own + weight_of(&group.children);
            }
            _ => {}
        }
        children.push(child);
    }
    let clouds = [sample, detail].into_iter().flat_map(Pile::finish);
    // A leaf has no object in it, so its number is never used.
    let child =
        |cloud| Child { item: Item::Geometry(Geometry::Cloud(Arc::new(cloud))), first_number: 0 };
    children.extend(clouds.map(child));
}

/// Survivors on their way into new clouds.
struct Pile {
    points: Vec<LoosePoint>,
    fields: Fields,
    bounds: Bounds,
    thinning: Thinning,
    /// The fraction of a point that is owed, so that small clusters too keep their share.
    owed: f64,
    packed: Vec<Cloud>,
}

impl Pile {
    fn new(share: f64, is_detail: bool) -> Self {
        Self {
            points: Vec::new(),
            fields: Fields::default(),
            bounds: Bounds::default(),
            thinning: Thinning { share, is_detail, ..Thinning::default() },
            owed: 0.0,
            packed: Vec::new(),
        }
    }

    /// Takes its share of a cloud. `detail` takes its own of what is in focus.
    fn sift(&mut self, cloud: &Cloud, mut detail: Option<(&mut Self, &Focus)>) {
        self.prepare_for(cloud);
        detail.iter_mut().for_each(|(detail, _)| detail.prepare_for(cloud));
        self.bounds = self.bounds.union(cloud.bounds);
        self.thinning.left_out += cloud.thinning.left_out;
        for (info, count) in &cloud.thinning.gaps {
            self.thinning.add_gaps(info, *count);
        }

        let needed = [rows_of_extremes(cloud), rows_of_classes(cloud)].concat();
        for (place, cluster) in cloud.clusters.iter().enumerate() {
            let own = Vec::from_iter(needed.iter().filter(|it| it[0] == place).map(|it| it[1]));
            let mut rows = Vec::from_iter(0..cluster.positions.len());
            if let Some((detail, focus)) = &mut detail {
                // One point stays behind, so that the bounds and the counts have a cloud to be in.
                let first = usize::from(self.points.is_empty());
                let seen = Vec::from_iter(
                    rows.extract_if(first.., |row| focus.sees(&cluster.positions.get(*row))),
                );
                detail.take_share(cluster, &seen, &own, cloud.thinning.share);
            }
            self.take_share(cluster, &rows, &own, cloud.thinning.share);
        }
    }

    /// Takes some of the rows, which are a `share` of their file's, and any that are `needed`.
    fn take_share(&mut self, cluster: &Cluster, rows: &[usize], needed: &[usize], share: f64) {
        self.owed += rows.len() as f64 * self.thinning.share / share;
        let count = (self.owed as usize).max(usize::from(self.points.is_empty())).min(rows.len());
        self.owed = (self.owed - count as f64).max(0.0);
        // A cluster is shuffled, so its first points are an even sample.
        let (first, rest) = rows.split_at(count);
        let (more, left_out): (Vec<usize>, Vec<usize>) =
            rest.iter().partition(|row| needed.contains(row));
        self.add(cluster, &[first, &more].concat());
        self.count_as_left_out(cluster, &left_out);
    }

    /// Packs the pile if it is full, or if the cloud has other fields than it.
    fn prepare_for(&mut self, cloud: &Cloud) {
        let infos =
            |fields: &Fields| Vec::from_iter(fields.list.iter().map(|it| Arc::as_ptr(&it.info)));
        if self.points.len() >= POINTS_A_LEAF
            || infos(&self.fields) != infos(&cloud.clusters[0].fields)
        {
            self.pack();
        }
    }

    fn add(&mut self, cluster: &Cluster, rows: &[usize]) {
        if rows.is_empty() {
            return;
        }
        let start = self.points.len();
        self.fields.append(start, &cluster.fields.select(rows.iter().copied()), 0..rows.len());
        let loose = |(row, old): (usize, &usize)| LoosePoint {
            position: *cluster.positions.get(*old),
            row,
        };
        self.points.extend((start..).zip(rows).map(loose));
    }

    fn count_as_left_out(&mut self, cluster: &Cluster, rows: &[usize]) {
        self.thinning.left_out += rows.len() as u64;
        for field in &cluster.fields.list {
            let gaps = rows.iter().filter(|row| !field.number(**row, Component::Whole).is_finite());
            self.thinning.add_gaps(&field.info, gaps.count());
        }
    }

    fn pack(&mut self) {
        if self.points.is_empty() {
            return;
        }
        let mut cloud = Cloud::new(&mut self.points, &std::mem::take(&mut self.fields));
        self.points.clear();
        let Thinning { share, is_detail, .. } = self.thinning;
        let fresh = Thinning { share, is_detail, ..Thinning::default() };
        cloud.thinning = std::mem::replace(&mut self.thinning, fresh);
        // The points have been rounded, so their own box may be a hair wider than the stated one.
        let stated = std::mem::take(&mut self.bounds);
        if !is_detail {
            cloud.bounds = stated;
        }
        self.packed.push(cloud);
    }

    fn finish(mut self) -> Vec<Cloud> {
        self.pack();
        self.packed
    }
}

/// Returns the cluster and the row of one point of each class, so that a rare class is not lost.
fn rows_of_classes(cloud: &Cloud) -> Vec<[usize; 2]> {
    /// More classes than this would outweigh the sample.
    const MOST_CLASSES: usize = 256;

    let mut rows = FxHashMap::default();
    for (place, cluster) in cloud.clusters.iter().enumerate() {
        for (column, field) in cluster.fields.list.iter().enumerate() {
            if !matches!(field.info.meaning, Meaning::Amounts) {
                for (row, class) in field.values.iter().enumerate() {
                    if rows.len() < MOST_CLASSES {
                        rows.entry((column, class.to_bits())).or_insert([place, row]);
                    }
                }
            }
        }
    }
    rows.into_values().collect()
}

/// Returns the cluster and the row of each field's least and greatest value.
fn rows_of_extremes(cloud: &Cloud) -> Vec<[usize; 2]> {
    let mut rows = Vec::new();
    for (column, first) in cloud.clusters[0].fields.list.iter().enumerate() {
        let components = (0..first.info.components).filter(|_| first.info.components > 1);
        for component in components.map(Component::Only).chain([Component::Whole]) {
            let mut least = (f64::INFINITY, [0; 2]);
            let mut greatest = (f64::NEG_INFINITY, [0; 2]);
            for (place, cluster) in cloud.clusters.iter().enumerate() {
                let field = &cluster.fields.list[column];
                for row in 0..cluster.positions.len() {
                    let value = field.number(row, component);
                    if value < least.0 && value.is_finite() {
                        least = (value, [place, row]);
                    }
                    if value > greatest.0 && value.is_finite() {
                        greatest = (value, [place, row]);
                    }
                }
            }
            rows.extend([least.1, greatest.1]);
        }
    }
    rows
}
