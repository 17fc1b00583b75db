//! Giving corners at the same position the same vertex.

use crate::scene::{Ink, Vertices};
use crate::space::Vec3;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Welder {
    pub vertices: Vertices,
    known: FxHashMap<[u64; 3], u32>,
}

impl Welder {
    #[inline]
    pub fn index(&mut self, position: Vec3) -> u32 {
        // Adding zero turns −0 into +0. Round numbers end in zero bits, which hash badly unturned.
        let key = [position.x, position.y, position.z]
            .map(|value| (value + 0.0).to_bits().rotate_left(32));
        *self.known.entry(key).or_insert_with(|| {
            self.vertices.push(position, Ink::NONE);
            self.vertices.len() as u32 - 1
        })
    }
}
