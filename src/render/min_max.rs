//! The lesser and the greater of two numbers, for hot loops.
//!
//! Plain comparisons are one instruction each; `f32::min` pays for its NaN rules.

#[inline(always)]
pub fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn most(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
