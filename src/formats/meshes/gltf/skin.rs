//! Skins in their rest pose. A vertex is taken through each of its joints' inverse bind matrices and
//! then to where that joint's node is, so it ends in the scene's space and not in its own node's.

use super::accessor::{Accessors, Wanted};
use super::container::Document;
use super::hierarchy::Hierarchy;
use super::lookup::entry;
use super::primitive::attribute;
use super::transform;
use crate::error::{Error, Result};
use crate::sink::Sink;
use crate::space::{Affine, Vec3};
use gltf_json::mesh::{Primitive, Semantic};

/// The number of joints for a vertex in each set of `JOINTS_n` and `WEIGHTS_n`.
const INFLUENCES_PER_SET: usize = 4;

pub struct Skin {
    /// Each joint's transform, from the mesh's space to the scene's. There is at least one.
    joints: Vec<Affine>,
}

/// The sum so far of the positions that a vertex's joints give it.
#[derive(Clone, Copy, Default)]
struct Blend {
    weighted_sum: Vec3,
    weight: f64,
}

pub fn has_joints(primitive: &Primitive) -> bool {
    influence_set(primitive, 0).is_some()
}

/// Returns the accessors of `JOINTS_n` and `WEIGHTS_n`.
fn influence_set(primitive: &Primitive, set: u32) -> Option<(usize, usize)> {
    attribute(primitive, Semantic::Joints(set)).zip(attribute(primitive, Semantic::Weights(set)))
}

impl Skin {
    pub fn read(
        number: usize,
        document: &Document,
        hierarchy: &Hierarchy,
        accessors: &mut Accessors,
        sink: &Sink,
    ) -> Result<Self> {
        let skin = entry(&document.skins, number, "skin")?;
        let fault = |cause: &str| Error::new(format!("skin {number} {cause}"));
        let nodes: Vec<usize> = serde_json::from_value(skin["joints"].clone()).unwrap_or_default();
        if nodes.is_empty() {
            return Err(fault("has no list of joints"));
        }
        let inverse_binds: Vec<Affine> = match skin["inverseBindMatrices"].as_u64() {
            Some(accessor) => {
                let matrices = accessors.arrays(accessor as usize, sink)?;
                matrices.into_iter().map(transform::from_columns).collect()
            }
            None => vec![Affine::identity(); nodes.len()],
        };
        if inverse_binds.len() < nodes.len() {
            return Err(fault("has fewer inverse bind matrices than joints"));
        }
        let mut joints = Vec::new();
        for (node, inverse_bind) in nodes.into_iter().zip(&inverse_binds) {
            joints.push(hierarchy.to_scene(node)?.after(inverse_bind));
        }
        Ok(Self { joints })
    }

    pub fn pose(
        &self,
        primitive: &Primitive,
        wanted: Wanted,
        positions: &mut [Vec3],
        accessors: &mut Accessors,
        sink: &Sink,
    ) -> Result<()> {
        let mut blends = vec![Blend::default(); positions.len()];
        for (joints, weights) in (0..).map_while(|set| influence_set(primitive, set)) {
            let mut read = |accessor: usize| {
                accessors.attribute::<INFLUENCES_PER_SET, [f64; INFLUENCES_PER_SET]>(
                    accessor, wanted, sink,
                )
            };
            let joints = read(joints)?;
            let weights = read(weights)?;
            if joints.len().min(weights.len()) < positions.len() {
                return Err(Error::new("a primitive has fewer joints or weights than vertices"));
            }
            for (vertex, blend) in blends.iter_mut().enumerate() {
                for (joint, weight) in joints[vertex].into_iter().zip(weights[vertex]) {
                    // An influence with no weight may name any joint.
                    if weight > 0.0 {
                        let joint = entry(&self.joints, joint as usize, "joint")?;
                        blend.weighted_sum += joint.apply(&positions[vertex]) * weight;
                        blend.weight += weight;
                    }
                }
            }
        }
        for (position, blend) in positions.iter_mut().zip(blends) {
            // Quantised weights do not quite add up to 1. A vertex with none stays with the body.
            *position = if blend.weight > 0.0 {
                blend.weighted_sum / blend.weight
            } else {
                self.joints[0].apply(position)
            };
        }
        Ok(())
    }
}
