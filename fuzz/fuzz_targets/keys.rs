#![no_main]
// The decoder is not in the public interface, so its module is compiled in.
#![allow(dead_code)]

#[path = "../../src/tui/decoder.rs"]
mod decoder;
mod graphics {
    pub use crate::reply::Reply;
}
#[path = "../../src/graphics/reply.rs"]
mod reply;
mod scene {
    pub type Rgb = [u8; 3];
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (first, second) = bytes[..bytes.len().min(200)].split_at(bytes.len().min(200) / 2);
    let mut in_pieces = decoder::Decoder::default();
    let whole = decoder::Decoder::default().feed(&[first, second].concat());
    assert_eq!([in_pieces.feed(first), in_pieces.feed(second)].concat(), whole);
});
