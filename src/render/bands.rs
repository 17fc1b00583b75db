//! Work on each dot of a frame, shared among the cores in bands of rows if the frame is an image.

use rayon::prelude::*;

/// A terminal's frame of dots is about one band, and is done before another thread could be woken.
const DOTS_A_BAND: usize = 1 << 16;

/// Runs `work` on each band, and returns the results in order. `work` takes the index of the band's
/// first dot, and the band's values.
pub fn map_bands<T: Send, R: Send>(
    values: &mut [T],
    work: impl Fn(usize, &mut [T]) -> R + Sync,
) -> Vec<R> {
    let bands = values.par_chunks_mut(DOTS_A_BAND).enumerate();
    bands.map(|(band, values)| work(band * DOTS_A_BAND, values)).collect()
}

/// Runs `work` on each band as [`map_bands`] does, but only reads the values.
pub fn scan_bands<T: Sync, R: Send>(
    values: &[T],
    work: impl Fn(usize, &[T]) -> R + Sync,
) -> Vec<R> {
    let bands = values.par_chunks(DOTS_A_BAND).enumerate();
    bands.map(|(band, values)| work(band * DOTS_A_BAND, values)).collect()
}

/// Replaces `values` with `count` copies of `value`.
pub fn refill<T: Copy + Send + Sync>(values: &mut Vec<T>, count: usize, value: T) {
    values.resize(count, value);
    map_bands(values, |_, values| values.fill(value));
}
