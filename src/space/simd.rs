//! The choice of vector instructions, which is made at run time.

use fearless_simd::Level;

/// The level that a test has forced on every thread, if any.
#[cfg(test)]
pub static FORCED: std::sync::RwLock<Option<Level>> = std::sync::RwLock::new(None);

#[inline]
pub fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = *FORCED.read().unwrap() {
        return level;
    }
    Level::new()
}
