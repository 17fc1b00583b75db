//! Bytes and text: where they come from, unwrapping them, and the numbers in them.

pub mod buffer;
pub mod color;
pub mod compression;
pub mod cursor;
pub mod decode;
pub mod expansion;
pub mod image;
pub mod number;
pub mod scalar;
pub mod seekable;
pub mod source;
