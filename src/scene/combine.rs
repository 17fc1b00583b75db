//! Several inputs as one scene.

use super::{Group, Hints, Item, Scene, distinct_color};
use crate::space::Bounds;
use std::sync::Arc;

/// The formats in which one survey comes as many files.
const TILED_FORMATS: [&str; 2] = ["las", "laz"];
/// Tiles overlap by less than this share of the smaller one's area, even with their buffers.
const TILE_OVERLAP: f64 = 0.5;

impl Scene {
    /// Combines the inputs, each in its own colour where it states none. Worlds beside data are
    /// marks, and leave that data to look as it would alone.
    pub(crate) fn combine(mut scenes: Vec<Self>) -> Self {
        if scenes.len() == 1 {
            return scenes.remove(0);
        }
        let data: Vec<&Self> = scenes.iter().filter(|scene| scene.is_data()).collect();
        let has_marks = !data.is_empty();
        let is_data_colored = data.len() > 1 && !are_tiles(&data);
        let mut combined = Self { hints: combined_hints(&scenes), ..Self::default() };
        // The first colour is much like a colour map's, so marks begin after it.
        let mut numbers = usize::from(has_marks && !is_data_colored)..;
        let mut inputs = Vec::new();
        for scene in scenes {
            let is_colored = !scene.is_data() || is_data_colored;
            let number = is_colored.then(|| numbers.next()).flatten();
            let mut input = Group::of([Item::Group(scene.root)]);
            input.is_of_marks = has_marks && scene.hints.is_arranged;
            inputs.push(input.colored(number.map(|it| distinct_color(it).into())).into());
            combined.formats.extend(scene.formats);
            combined.warnings.extend(scene.warnings);
        }
        Self { root: Arc::new(Group::of(inputs)), ..combined }
    }

    pub(crate) fn is_of_a_tiled_format(&self) -> bool {
        self.formats.iter().all(|format| TILED_FORMATS.contains(format))
    }

    /// Returns whether the scene has been opened, and is no world.
    fn is_data(&self) -> bool {
        !self.formats.is_empty() && !self.hints.is_arranged
    }
}

fn combined_hints(scenes: &[Scene]) -> Hints {
    let together = |is_wanted: fn(&Scene) -> bool| {
        let wanted = scenes.iter().filter(|scene| is_wanted(scene));
        wanted.map(|scene| scene.hints.clone()).reduce(|earlier, later| earlier.or(&later))
    };
    let all = together(|_| true).unwrap_or_default();
    match together(Scene::is_data) {
        Some(Hints { axes, viewpoint, has_splats, .. }) if !all.places_the_camera() => {
            Hints { axes, viewpoint, has_splats, is_arranged: false, ..all }
        }
        _ => all,
    }
}

/// Returns whether the scenes are scans that lie side by side.
fn are_tiles(scenes: &[&Scene]) -> bool {
    if !scenes.iter().all(|scene| scene.is_of_a_tiled_format()) {
        return false;
    }
    let tiles: Vec<Bounds> = scenes.iter().map(|scene| scene.loosely_at(0.0).bounds).collect();
    let area = |bounds: &Bounds| bounds.size().xy().map(|side| side.max(0.0)).product();
    let overlap = |one: &Bounds, other: &Bounds| {
        let shared = Bounds { min: one.min.sup(&other.min), max: one.max.inf(&other.max) };
        area(&shared) > TILE_OVERLAP * area(one).min(area(other))
    };
    let overlaps_an_earlier = |(place, tile)| tiles[..place].iter().any(|it| overlap(it, tile));
    !tiles.iter().enumerate().any(overlaps_an_earlier)
}
