//! Giving corners at the same position the same vertex.

use crate::scene::Vertices;
use crate::space::Vec3;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

#[derive(Default)]
pub struct Welder {
    vertices: Vertices,
    /// The indices of the vertices so far. A map would hold every position a second time.
    known: HashTable<u32>,
}

impl Welder {
    #[inline]
    pub fn index(&mut self, position: Vec3) -> u32 {
        let wanted = key(position);
        let hash = FxBuildHasher.hash_one(wanted);
        let vertices = &mut self.vertices;
        if let Some(index) = self.known.find(hash, |index| key(vertices.position(*index)) == wanted)
        {
            return *index;
        }
        let index = vertices.len() as u32;
        vertices.push(position, None);
        self.known.insert_unique(hash, index, |index| {
            FxBuildHasher.hash_one(key(vertices.position(*index)))
        });
        index
    }

    pub fn bytes(&self) -> usize {
        self.vertices.bytes() + self.known.allocation_size()
    }

    pub fn finish(self) -> Vertices {
        self.vertices
    }
}

#[inline]
fn key(position: Vec3) -> (u64, u64, u64) {
    // Adding zero turns −0 into +0. Round numbers end in zero bits, which hash badly unless
    // rotated.
    let bits = |value: f64| (value + 0.0).to_bits().rotate_left(32);
    (bits(position.x), bits(position.y), bits(position.z))
}
