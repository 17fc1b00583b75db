//! Drawing on all cores. Each thread fills a buffer of its own, and since the nearest mark wins in
//! any order, merging them gives the picture that one thread would have drawn.

use super::RenderRequest;
use crate::camera::Viewport;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// With fewer elements, clearing and merging a second buffer costs more than it saves.
const WORTH_SHARING: usize = 30_000;
/// Each thread adds a buffer to merge, which soon outweighs its share of the work.
const MOST_THREADS: usize = 8;

pub trait Layer: Default + Send {
    fn reset(&mut self, viewport: &Viewport);
    fn merge(&mut self, other: &Self);
}

#[derive(Default)]
pub struct Layers<L> {
    pub merged: L,
    spares: Vec<L>,
    spares_in_use: usize,
}

impl<L: Layer> Layers<L> {
    pub fn begin(&mut self, request: &RenderRequest) {
        self.merged.reset(&request.projector.viewport);
        self.spares_in_use = 0;
    }

    /// Runs every job. `elements` is about how many things the jobs draw in all. With few elements,
    /// the jobs run in order.
    pub fn draw<J: Sync>(
        &mut self,
        request: &RenderRequest,
        jobs: &[J],
        elements: usize,
        draw: impl Fn(&mut L, &J) + Sync,
    ) {
        let next = AtomicUsize::new(0);
        let work = |layer: &mut L| {
            while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                if request.is_interrupted() {
                    break;
                }
                draw(layer, job);
            }
        };
        if elements < WORTH_SHARING {
            work(&mut self.merged);
            return;
        }
        self.spares.resize_with(rayon::current_num_threads().min(MOST_THREADS) - 1, L::default);
        let are_stale = self.spares_in_use == 0;
        self.spares_in_use = self.spares.len();
        let help = |layer: &mut L| {
            if are_stale {
                layer.reset(&request.projector.viewport);
            }
            work(layer);
        };
        // The calling thread takes a share instead of sleeping, which saves waking one more.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| self.spares.par_iter_mut().for_each(help));
            work(&mut self.merged);
        });
    }

    pub fn finish(&mut self) -> &mut L {
        for spare in &self.spares[..self.spares_in_use] {
            self.merged.merge(spare);
        }
        self.spares_in_use = 0;
        &mut self.merged
    }
}
