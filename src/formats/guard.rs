//! A guard that survives a panic in another crate's decoder.

use std::cell::Cell;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Returns whether a panic on this thread will be turned into an error, and so should not be
/// reported.
pub fn is_guarded_panic() -> bool {
    IS_GUARDED.get()
}

/// Runs a decoder, and returns `None` if it panics. A decoder indexes its tables by what it
/// decodes, and so panics on some damaged data.
pub fn guarded<T>(decompress: impl FnOnce() -> T) -> Option<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decompress));
    IS_GUARDED.set(was_guarded);
    result.ok()
}
