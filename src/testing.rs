//! Strategies and settings shared by the property tests.

use crate::space::Vec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

pub fn position(reach: f64) -> impl Strategy<Value = Vec3> {
    [-reach..reach, -reach..reach, -reach..reach].prop_map(Vec3::from)
}

pub fn direction() -> impl Strategy<Value = Vec3> {
    position(1.0).prop_filter_map("too short to normalise", |vector| vector.try_normalize(0.1))
}
