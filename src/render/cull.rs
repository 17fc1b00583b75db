//! Culling a scene of very many meshes, and finding which of them are large enough on the frame to
//! be drawn as meshes. The rest are specks.

use super::clip::{BallTest, ClipVolume, PlaneSet};
use super::mesh_style::SLENDER;
use super::{Quality, RenderRequest};
use crate::camera::Projector;
use crate::scene::{Bunch, Hierarchy, Member};
use crate::space::{Affine, Transform};

/// Drawing a mesh costs about as much as this many triangles, before any of its own.
const TRIANGLES_A_MESH: usize = 60;
/// Pairs of a length in dots and a number of triangles. For each pair in turn, a moving frame makes
/// specks of the meshes under that length, if it would otherwise cost more than that many
/// triangles. The longer a speck is, the more it shows that it is one.
const MOVING_LIMITS: [(f32, usize); 2] = [(6.0, 30_000), (16.0, 300_000)];

/// The meshes in view that are not drawn as meshes.
#[derive(Default)]
pub struct Specks<'a> {
    /// The bunches in view, each with the planes that cut it.
    pub bunches: Vec<(&'a Bunch, PlaneSet)>,
    /// The length, in dots, under which a member is a speck.
    pub limit: f32,
}

impl Specks<'_> {
    /// Returns whether any speck may differ from its mesh by more than a dot.
    pub fn are_rough(&self) -> bool {
        self.limit > SLENDER as f32
    }
}

/// The projection by which members' lengths on the frame are measured.
pub struct MemberSizer {
    pub projector: Projector,
    pub world_to_clip: Affine,
}

impl MemberSizer {
    pub fn new(request: &RenderRequest) -> Self {
        Self { projector: request.projector, world_to_clip: *request.world_to_clip().affine() }
    }

    /// Returns a member's length in dots, as if it were wholly at its nearest point. `depth` is the
    /// depth of its centre.
    #[inline(always)]
    pub fn length(&self, member: &Member, depth: f64) -> f32 {
        member.length * self.projector.dots_per_unit(depth - f64::from(member.reach)) as f32
    }

    fn longest_in(&self, bunch: &Bunch) -> f32 {
        bunch.longest * self.projector.dots_per_unit(self.least_depth(bunch)) as f32
    }

    fn least_depth(&self, bunch: &Bunch) -> f64 {
        let towards_eye = -self.world_to_clip.linear.row(2).transpose();
        self.world_to_clip.shift.z - bunch.bounds.reach(&towards_eye)
    }
}

/// Returns the specks, and the sorted indices of the other parts that may be in view.
pub fn cull<'a>(
    request: &RenderRequest,
    volume: &ClipVolume,
    hierarchy: &'a Hierarchy,
) -> (Specks<'a>, Vec<u32>) {
    let sizer = MemberSizer::new(request);
    let to_clip = Transform::new(sizer.world_to_clip);
    let in_view = |bunch: &'a Bunch| Some((bunch, volume.planes_cutting(&bunch.bounds, &to_clip)?));
    let mut bunches: Vec<_> = hierarchy.bunches.iter().filter_map(in_view).collect();
    // The nearest bunches come first, so that most specks fail the depth test at once.
    bunches.sort_unstable_by(|a, b| sizer.least_depth(a.0).total_cmp(&sizer.least_depth(b.0)));

    let ball_test = BallTest::new(volume, &sizer.world_to_clip);
    let mut larger: Vec<(f32, &Member)> = Vec::new();
    // The test has a hair of slack, so that rounding cannot leave a member in neither list.
    let may_have_larger = |bunch: &Bunch| sizer.longest_in(bunch) * 1.01 >= SLENDER as f32;
    for (bunch, planes) in bunches.iter().filter(|(bunch, _)| may_have_larger(bunch)) {
        for member in &bunch.members {
            let length = sizer.length(member, sizer.world_to_clip.apply(&member.centre).z);
            if length >= SLENDER as f32 && ball_test.may_show(&member.centre, member.reach, *planes)
            {
                larger.push((length, member));
            }
        }
    }
    let limit = match request.quality {
        Quality::Moving => moving_limit(&larger, request.finish.grain() as f32),
        Quality::Exact | Quality::Interruptible(_) => SLENDER as f32,
    };
    let meshes =
        larger.iter().filter(|(length, _)| *length >= limit).map(|(_, member)| member.part);
    let mut places: Vec<u32> = meshes.chain(hierarchy.others.iter().copied()).collect();
    places.sort_unstable();
    (Specks { bunches, limit }, places)
}

/// Returns the length below which a moving frame makes specks. `grain` is how many of the frame's
/// dots count as one.
fn moving_limit(members: &[(f32, &Member)], grain: f32) -> f32 {
    let cost = |(length, member): &(f32, &Member)| {
        let most_triangles =
            if member.can_coarsen { (length / grain).powi(2) as u32 } else { u32::MAX };
        TRIANGLES_A_MESH + member.triangles.min(most_triangles) as usize
    };
    let mut limit = SLENDER as f32;
    for (longer, most_triangles) in MOVING_LIMITS {
        let meshes = members.iter().filter(|(length, _)| *length >= limit);
        if meshes.map(cost).sum::<usize>() > most_triangles {
            limit = longer * grain;
        }
    }
    limit
}
