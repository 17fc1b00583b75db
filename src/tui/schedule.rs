//! The schedule: what to draw or send next, and when. It knows nothing of scenes or terminals.
//!
//! ```text
//! a change ─▶ Rough ─(at rest)─▶ Exact ─▶ Sharp
//! ```
//!
//! Drawing makes a layer at one of these stages, and sends its first piece. The rest follows piece
//! by piece, and a change drops what is left. A stage is skipped if the next is quick to send.

use std::time::{Duration, Instant};

/// The shortest pause after which the view is at rest. The pause must also be a little longer than
/// a held key's repeat.
const SHORTEST_REST: Duration = Duration::from_millis(40);
/// Changes closer together than this are one motion.
const MOTION: Duration = Duration::from_millis(200);
pub const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// A rough picture that came out as cheap as one can be. It is sent to its end even if the view
    /// moves on, or some part of the screen might never get its turn.
    StandIn,
    /// A picture that is drawn quickly, in what the link can carry.
    Rough,
    /// The best picture that characters can show.
    Exact,
    /// A picture in pixels.
    Sharp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    Draw(Stage),
    /// Sends another piece of what has been drawn.
    Send,
}

/// Whether the view changes with time alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Still,
    Loading,
    Animating,
}

#[derive(Clone, Copy)]
pub struct Outlook {
    /// The time at which the link is ready for another piece.
    pub link_free: Instant,
    pub activity: Activity,
    /// The stage to come to rest at.
    pub goal: Stage,
    /// Whether each of these stages takes so long to send that the one before should come first.
    pub is_exact_slow: bool,
    pub is_sharp_slow: bool,
}

pub struct Schedule {
    layer: Stage,
    is_stale: bool,
    /// Whether the layer is slightly out of date, but good enough to stay until an exact one is
    /// ready.
    is_dated: bool,
    is_sent: bool,
    /// The best stage that has been sent whole since the view last changed.
    shown: Option<Stage>,
    /// The times of the last change and of the one before it.
    changes: [Option<Instant>; 2],
    /// The least time between two drawings, and the earliest that it allows the next.
    interval: Duration,
    next_drawing: Instant,
}

impl Schedule {
    pub fn new(frames_a_second: u32, now: Instant) -> Self {
        Self {
            layer: Stage::Rough,
            is_stale: true,
            is_dated: false,
            is_sent: true,
            shown: None,
            changes: [None; 2],
            interval: Duration::from_secs(1) / frames_a_second,
            next_drawing: now,
        }
    }

    /// Notes that the camera or the scene has changed, and may go on changing.
    pub fn change(&mut self, now: Instant) {
        self.is_stale = true;
        self.shown = None;
        if self.changes[0] != Some(now) {
            self.changes = [Some(now), self.changes[0]];
        }
    }

    /// Notes that the layer no longer suits the terminal or the view, and no more of it must be
    /// sent.
    pub fn discard(&mut self) {
        self.is_stale = true;
        self.shown = None;
        self.is_sent = true;
    }

    /// Notes that only what lies over the picture has changed.
    pub fn retouch(&mut self) {
        self.is_sent &= self.is_stale;
    }

    /// Notes that the picture has changed too, but so little that what lies over it should not
    /// wait.
    pub fn retouch_first(&mut self) {
        self.retouch();
        self.is_dated = true;
    }

    /// Notes that a layer has been drawn. A rough drawing of a light scene may come out at a later
    /// stage than was asked for.
    pub fn drawn(&mut self, stage: Stage, began: Instant) {
        // Keeping to the beat, unless it has fallen behind, makes the rate exact.
        let is_on_the_beat = began < self.next_drawing + self.interval;
        self.next_drawing = if is_on_the_beat { self.next_drawing } else { began } + self.interval;
        self.layer = stage;
        self.is_stale = false;
        self.is_dated = false;
    }

    pub fn sent(&mut self, is_all: bool) {
        self.is_sent = is_all;
        if is_all && !self.is_stale {
            self.shown = self.shown.max(Some(self.layer));
        }
    }

    /// Returns the next job and its time, or `None` if there is nothing to do until something
    /// changes.
    pub fn next(&self, outlook: Outlook, now: Instant) -> Option<(Instant, Job)> {
        let drawing = outlook.link_free.max(self.next_drawing);
        let rest = self.rest_begins().unwrap_or(now);
        let wanted = self.next_stage(outlook);
        let is_slow = outlook.is_exact_slow || outlook.is_sharp_slow;
        let draw = |stage| Some((drawing, Job::Draw(stage)));
        match self.layer {
            Stage::StandIn if !self.is_sent => Some((outlook.link_free, Job::Send)),
            _ if outlook.activity == Activity::Animating => draw(Stage::Rough),
            _ if self.is_stale && drawing.max(now) < rest => draw(Stage::Rough),
            _ if self.is_stale => draw(wanted),
            // The link has turned out slower than the layer was drawn for.
            Stage::Rough if !self.is_sent && is_slow && self.shown.is_none() => draw(Stage::Rough),
            layer if !self.is_sent && layer > wanted => draw(wanted),
            _ if !self.is_sent => Some((outlook.link_free, Job::Send)),
            _ if self.is_dated => draw(wanted),
            layer if layer < outlook.goal => Some((drawing.max(rest), Job::Draw(wanted))),
            _ if outlook.activity == Activity::Loading => {
                Some((drawing.max(self.next_drawing + PROGRESS_INTERVAL), Job::Draw(wanted)))
            }
            _ => None,
        }
    }

    /// Returns the furthest stage that is quick to send, or that follows what is shown.
    fn next_stage(&self, outlook: Outlook) -> Stage {
        let can_sharpen = !outlook.is_sharp_slow || self.shown >= Some(Stage::Exact);
        if outlook.goal == Stage::Sharp && can_sharpen {
            Stage::Sharp
        } else if !outlook.is_exact_slow || self.shown.is_some() {
            Stage::Exact
        } else {
            Stage::Rough
        }
    }

    /// Returns whether the last change was one of a series.
    pub fn is_in_motion(&self) -> bool {
        self.rhythm().is_some()
    }

    /// Returns the time between the last two changes, if they are part of one motion.
    fn rhythm(&self) -> Option<Duration> {
        Some(self.changes[0]? - self.changes[1]?).filter(|gap| *gap < MOTION)
    }

    fn rest_begins(&self) -> Option<Instant> {
        let pause = self.rhythm().map_or(SHORTEST_REST, |gap| SHORTEST_REST.max(gap * 5 / 4));
        Some(self.changes[0]? + pause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MILLISECOND: Duration = Duration::from_millis(1);

    /// A link, and how many pieces each stage takes on it. With no sharp pieces there are no
    /// pixels.
    #[derive(Clone, Copy)]
    struct Link {
        milliseconds_a_piece: u32,
        rough_pieces: u32,
        exact_pieces: u32,
        sharp_pieces: u32,
    }

    const FAST: Link =
        Link { milliseconds_a_piece: 1, rough_pieces: 1, exact_pieces: 1, sharp_pieces: 0 };
    const SLOW: Link = Link { milliseconds_a_piece: 100, exact_pieces: 3, ..FAST };

    impl Link {
        /// Returns the outlook for this link, which is taken for fast until something has been
        /// sent.
        fn outlook(self, link_free: Instant, is_measured: bool) -> Outlook {
            Outlook {
                link_free,
                activity: Activity::Still,
                goal: if self.sharp_pieces > 0 { Stage::Sharp } else { Stage::Exact },
                is_exact_slow: is_measured && self.exact_pieces > 1,
                is_sharp_slow: is_measured && self.sharp_pieces > 1,
            }
        }

        fn draw(self, stage: Stage) -> (Stage, u32) {
            match stage {
                Stage::Sharp => (stage, self.sharp_pieces),
                Stage::Exact => (stage, self.exact_pieces),
                _ if self.exact_pieces > 1 => (Stage::StandIn, self.rough_pieces),
                _ => (stage, self.rough_pieces),
            }
        }

        /// Returns the jobs from the first key or panel until three seconds, each with its
        /// millisecond.
        fn jobs(self, keys: &[u32], panels: &[u32]) -> String {
            let start = Instant::now();
            let mut schedule = Schedule::new(100, start);
            let mut link_free = start;
            let mut pieces_left: u32 = 0;
            let mut jobs = Vec::new();
            for tick in 0..3000 {
                let now = start + MILLISECOND * tick;
                if keys.contains(&tick) {
                    schedule.change(now);
                }
                if panels.contains(&tick) {
                    schedule.retouch();
                }
                let name = match schedule.next(self.outlook(link_free, tick > 0), now) {
                    Some((due, Job::Send)) if due <= now => "send".into(),
                    Some((due, Job::Draw(stage))) if due <= now => {
                        let (made, pieces) = self.draw(stage);
                        schedule.drawn(made, now);
                        pieces_left = pieces;
                        format!("{stage:?}").to_lowercase()
                    }
                    _ => continue,
                };
                pieces_left = pieces_left.saturating_sub(1);
                schedule.sent(pieces_left == 0);
                link_free = now + MILLISECOND * self.milliseconds_a_piece;
                if keys.iter().chain(panels).min().is_none_or(|first| *first <= tick) {
                    jobs.push(format!("{tick} {name}"));
                }
            }
            jobs.join(", ")
        }
    }

    #[test]
    fn a_fast_link_goes_from_a_rough_picture_straight_to_the_last() {
        assert_eq!(FAST.jobs(&[], &[]), "0 exact");
        assert_eq!(FAST.jobs(&[500], &[]), "500 rough, 540 exact");
        assert_eq!(Link { sharp_pieces: 1, ..FAST }.jobs(&[500], &[]), "500 rough, 540 sharp");
    }

    #[test]
    fn a_held_key_is_at_rest_only_once_its_next_repeat_is_late() {
        assert!(FAST.jobs(&[500, 560, 620], &[]).ends_with("560 rough, 620 rough, 695 exact"));
    }

    #[test]
    fn a_link_that_turns_out_slow_begins_again_and_passes_through_every_stage() {
        assert_eq!(
            Link { sharp_pieces: 2, ..SLOW }.jobs(&[], &[]),
            "0 sharp, 100 rough, 200 exact, 300 send, 400 send, 500 sharp, 600 send"
        );
    }

    #[test]
    fn a_key_stops_the_sharpening_and_a_panel_does_not() {
        assert_eq!(SLOW.jobs(&[210], &[]), "300 rough, 400 exact, 500 send, 600 send");
        assert_eq!(SLOW.jobs(&[], &[210, 2000]), "300 send, 400 send, 2000 send");
    }

    #[test]
    fn a_stand_in_is_finished_before_the_next_is_drawn() {
        let keys: Vec<u32> = (2000..3000).step_by(30).collect();
        let jobs = Link { rough_pieces: 2, ..SLOW }.jobs(&keys, &[]);
        assert!(jobs.starts_with("2000 rough, 2100 send, 2200 rough, 2300 send"), "{jobs}");
    }

    #[test]
    fn an_animation_is_drawn_at_the_stated_rate_and_never_rests() {
        let start = Instant::now();
        let mut schedule = Schedule::new(50, start);
        let outlook = Outlook { activity: Activity::Animating, ..FAST.outlook(start, true) };
        for frame in 0..5 {
            let due = start + MILLISECOND * 20 * frame;
            assert_eq!(schedule.next(outlook, start), Some((due, Job::Draw(Stage::Rough))));
            schedule.drawn(Stage::Exact, due + MILLISECOND * 3);
        }
    }
}
