//! Keeping a cloud of any size within the budget, by thinning it as it is read.

use super::Sink;
use crate::error::{Error, Result};
use crate::limits::Weight;
use crate::scene::{Cloud, GroupBuilder, Shares};
use crate::text::percentage;

/// The shares of the room that the sample may take alone, and that it and the detail may take in a
/// close look. The rest is for what arrives until the next thinning, and for what filters make.
const SAMPLE_ROOM: f64 = 1.0 / 3.0;
const SAMPLE_ROOM_BESIDE_DETAIL: f64 = 0.125;
const DETAIL_ROOM: f64 = 0.375;
/// Once thinning has begun, it is done again when this share of the budget has arrived.
const ARRIVING_ROOM: f64 = 0.125;
/// A share is lowered this much further than it must be, so that it is lowered seldom.
const SLACK: f64 = 0.8;
/// However little room there is, a cloud keeps this share.
const LEAST_SHARE: f64 = 1e-9;

impl Sink<'_> {
    /// Thins the clouds if they are past the budget. Fails if the scene is so even then.
    pub(super) fn make_room(&mut self) -> Result<()> {
        self.options.check_wanted()?;
        if self.may_thin && self.spent().bytes > self.next_thinning {
            self.thin();
            let more = (self.budget.bytes() as f64 * ARRIVING_ROOM) as u64;
            self.next_thinning = self.budget.bytes().min(self.spent().bytes + more);
        }
        self.check_bytes(0)
    }

    /// Thins what has come since the last time, and says that the cloud is a sample.
    pub(super) fn finish_thinning(&mut self) -> Result<()> {
        self.make_room()?;
        if self.shares == Shares::WHOLE {
            return Ok(());
        }
        self.thin();
        let cause = format!("the cloud is thinned to {}", percentage(self.shares.sample));
        let exact =
            "its counts, bounds and ranges are exact, and other answers are from the sample";
        let needed = self.whole_bytes(false)
            + self.whole_bytes(true)
            + (self.spent() - self.thinnable()).bytes as f64;
        self.warn(Error::new(format!("{cause}; {exact}")).hint(self.budget.advice_for_all(needed)));
        Ok(())
    }

    /// Returns the memory that thinning can win back.
    pub(super) fn thinnable(&self) -> Weight {
        let clouds = self.clouds().map(Cloud::bytes).sum::<usize>();
        let loose = self.builders().map(GroupBuilder::loose_point_bytes).sum::<usize>();
        Weight::of_bytes(if self.may_thin { (clouds + loose) as u64 } else { 0 })
    }

    fn thin(&mut self) {
        self.geometry.close_cloud();
        let room =
            self.budget.bytes().saturating_sub((self.spent() - self.thinnable()).bytes) as f64;
        let lowered = |share: f64, whole: f64, room: f64| match share * whole > room {
            true => (SLACK * room / whole).max(LEAST_SHARE),
            false => share,
        };
        let sample_room = if self.options.focus.sights.is_empty() {
            SAMPLE_ROOM
        } else {
            SAMPLE_ROOM_BESIDE_DETAIL
        };
        self.shares.sample =
            lowered(self.shares.sample, self.whole_bytes(false), sample_room * room);
        self.apply_shares();
        // Only now is it known how much of what has come is in focus.
        self.shares.detail =
            lowered(self.shares.detail, self.whole_bytes(true), DETAIL_ROOM * room);
        self.apply_shares();
    }

    fn apply_shares(&mut self) {
        for builder in self.set_aside.iter_mut().chain([&mut self.geometry]) {
            builder.thin(self.shares, &self.options.focus);
        }
        let weights = self.set_aside.iter().map(GroupBuilder::weight);
        self.weight_aside = weights.fold(Weight::default(), |sum, weight| sum + weight);
    }

    /// Returns the memory that the sample's clouds, or the detail's, would take if they were whole.
    fn whole_bytes(&self, of_detail: bool) -> f64 {
        let clouds = self.clouds().filter(|cloud| cloud.thinning.is_detail == of_detail);
        clouds.map(|cloud| cloud.bytes() as f64 / cloud.thinning.share).sum()
    }

    fn builders(&self) -> impl Iterator<Item = &GroupBuilder> {
        self.set_aside.iter().chain([&self.geometry])
    }

    fn clouds(&self) -> impl Iterator<Item = &Cloud> {
        self.builders().flat_map(GroupBuilder::clouds)
    }
}
