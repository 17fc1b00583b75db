//! Pacing frames by what the terminal has really received.
//!
//! A write to SSH returns long before the bytes arrive. So each frame ends with a query, and its
//! reply is the frame's receipt. Receipts limit the frames in flight, and their timing gives the
//! link's speed, from which the next frame is timed to leave just as the link falls free.
//!
//! A far multiplexer can pass the query on, but gives the reply to whichever pane the user is in.
//! So through one, queries are sent only just after a key. Otherwise the output keeps to a rate.

use super::link::{Cap, Link};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The query for the terminal's status. Its answer differs from a receipt, and settles every query
/// before it.
const STATUS_QUERY: &str = "\x1b[5n";
/// The most frames in flight. Two keep a link busy, unless its round trip is longer than a frame.
const IN_FLIGHT_NEARBY: usize = 2;
const IN_FLIGHT_AFAR: usize = 3;
/// The user is taken to be in this pane for so long after a key, and after the start.
const PRESENCE: Duration = Duration::from_millis(400);
const FIRST_PRESENCE: Duration = Duration::from_millis(1500);
/// Without receipts to correct it, only this share of a measured speed is trusted, and only once
/// `FEWEST_TRUSTED_BYTES` have been timed.
const UNCHECKED_SHARE: f64 = 0.75;
const FEWEST_TRUSTED_BYTES: f64 = 3000.0;
/// A terminal that has answered nothing within this time is taken to be mute.
const MUTE_AFTER: Duration = Duration::from_millis(1000);
/// A terminal that has not answered yet, but may still do so, gets a frame this often, without a
/// query.
const UNSURE_INTERVAL: Duration = Duration::from_millis(100);
/// A terminal that has stopped answering gets a frame this often.
const STALLED_INTERVAL: Duration = Duration::from_secs(2);
/// A piece of a picture should take the link no longer than this, in seconds.
pub const PIECE_SECONDS: f64 = 0.15;
/// The sizes of the first piece and of the smallest, in bytes. The first is sent before anything is
/// known of the link.
const FIRST_PIECE: usize = 4000;
const SMALLEST_PIECE: usize = 256;
/// A piece is at most this many times the largest that has arrived, since a link may pass a short
/// burst much faster than it can keep up. Nearby, the next receipt soon puts a mistake right.
const GROWTH: usize = 3;
const GROWTH_NEARBY: usize = 32;
const NEARBY: Duration = Duration::from_millis(15);
/// A receipt may be this late for reasons other than the frame's size.
const JITTER: Duration = Duration::from_millis(4);
/// The share of its old measurements that the link's speed keeps with each receipt.
const SPEED_MEMORY: f64 = 0.8;
/// Fewer bytes than this measure only the jitter.
const FEWEST_TIMED_BYTES: f64 = 1000.0;
/// The longest time that is believed of a frame, in seconds. Any longer means that the terminal
/// stalled.
const LONGEST_TIMED: f64 = 1.0;
/// A frame under `FEWEST_TIMED_BYTES` that took less than this says nothing about the link.
const SHORTEST_TIMED: Duration = Duration::from_millis(30);

pub struct Pacer {
    link: Link,
    present_until: Instant,
    /// The cap that the last frame was sent under, and the time at which it allows the next.
    cap: Option<Cap>,
    allowance_free: Instant,
    /// When each unanswered query left, and the bytes that went before it.
    in_flight: VecDeque<(Instant, usize)>,
    started: Instant,
    last_frame: Instant,
    last_receipt: Option<Instant>,
    awaits_status: bool,
    /// The shortest round trip so far.
    round_trip: Duration,
    /// Recent bytes, and the seconds that the link spent on them, both fading.
    bytes_carried: f64,
    seconds_carrying: f64,
    link_free: Instant,
    largest_carried: usize,
}

impl Pacer {
    pub fn new(link: Link, now: Instant) -> Self {
        Self {
            link,
            present_until: now + FIRST_PRESENCE,
            cap: link.stated_cap(),
            allowance_free: now,
            in_flight: VecDeque::new(),
            started: now,
            last_frame: now,
            last_receipt: None,
            awaits_status: false,
            round_trip: Duration::MAX,
            bytes_carried: 0.0,
            seconds_carrying: 0.0,
            link_free: now,
            largest_carried: 0,
        }
    }

    /// Returns the earliest moment for the next frame, unless a receipt comes first.
    pub fn next_frame(&self) -> Instant {
        let by_receipts = match self.last_receipt {
            _ if self.in_flight.is_empty() => self.last_frame,
            _ if self.has_room() => self.link_free,
            Some(_) => self.last_frame + STALLED_INTERVAL,
            None if self.link.is_hidden() => self.last_frame,
            None => (self.last_frame + UNSURE_INTERVAL).min(self.started + MUTE_AFTER),
        };
        let by_cap = self.cap.and_then(|cap| self.allowance_free.checked_sub(cap.burst));
        by_receipts.max(by_cap.unwrap_or(by_receipts))
    }

    /// Returns whether the pacer keeps to the careful rate, for want of any way to measure the
    /// link.
    pub fn is_guessing(&self) -> bool {
        self.cap.is_some() && self.link.most_kbit.is_none() && self.last_receipt.is_none()
    }

    /// Notes that a key or the mouse has shown that the user is in this pane.
    pub fn note_presence(&mut self, now: Instant) {
        self.present_until = self.present_until.max(now + PRESENCE);
    }

    /// Notes a frame that is about to be written, and appends its query.
    pub fn send(&mut self, frame: &mut String, now: Instant) {
        self.last_frame = now;
        let is_hidden = self.link.is_hidden();
        // Old queries are forgotten: their replies went to another pane, or they never reached the
        // terminal.
        self.in_flight.retain(|(sent, _)| !is_hidden || now < *sent + STALLED_INTERVAL);
        let may_ask = super::system::HEARS_REPLIES && (!is_hidden || now < self.present_until);
        if may_ask && self.has_room() {
            frame.push_str(self.link.receipt_query());
            self.in_flight.push_back((now, frame.len()));
        } else if self.last_receipt.is_some() && !self.awaits_status && !is_hidden {
            self.awaits_status = true;
            frame.push_str(STATUS_QUERY);
        }
        self.link_free = self.link_free.max(now) + self.time_to_carry(frame.len());
        self.cap = self.link.stated_cap().or(self.cap_for_want_of_receipts(may_ask));
        let allowed = frame.len() as f64 * self.capped_seconds_a_byte();
        self.allowance_free = self.allowance_free.max(now) + Duration::from_secs_f64(allowed);
    }

    fn cap_for_want_of_receipts(&self, may_ask: bool) -> Option<Cap> {
        let has_receipts = may_ask && self.last_receipt.is_some();
        if has_receipts || !self.link.is_hidden() {
            return None;
        }
        if self.bytes_carried < FEWEST_TRUSTED_BYTES {
            return Some(self.link.careful_cap());
        }
        let seconds_a_byte = self.measured_seconds_a_byte() / UNCHECKED_SHARE;
        Some(Cap { seconds_a_byte, burst: Duration::ZERO })
    }

    fn has_room(&self) -> bool {
        let is_afar = self.round_trip >= NEARBY && self.bytes_carried > 0.0;
        self.in_flight.len() < if is_afar { IN_FLIGHT_AFAR } else { IN_FLIGHT_NEARBY }
    }

    pub fn receipt(&mut self, now: Instant) {
        let Some((sent, bytes)) = self.in_flight.pop_front() else { return };
        self.round_trip = self.round_trip.min(now - sent);
        // The link began on this frame once it had arrived, and the one before it was through.
        let began = (sent + self.round_trip).max(self.last_receipt.unwrap_or(sent));
        let taken = (now - began).saturating_sub(JITTER);
        if bytes as f64 >= FEWEST_TIMED_BYTES || taken >= SHORTEST_TIMED {
            let seconds = taken.as_secs_f64().min(LONGEST_TIMED);
            self.bytes_carried = self.bytes_carried * SPEED_MEMORY + bytes as f64;
            self.seconds_carrying = self.seconds_carrying * SPEED_MEMORY + seconds;
        }
        self.largest_carried = self.largest_carried.max(bytes);
        self.last_receipt = Some(now);
        // What is still in flight was sent behind this frame, which left the link a round trip ago.
        self.link_free = now.checked_sub(self.round_trip).unwrap_or(now);
        for (sent, bytes) in &self.in_flight {
            self.link_free = self.link_free.max(*sent) + self.time_to_carry(*bytes);
        }
    }

    pub fn all_received(&mut self) {
        self.in_flight.clear();
        self.awaits_status = false;
    }

    /// Returns the time that the link takes for a byte, or zero while nothing is known.
    pub fn seconds_a_byte(&self) -> f64 {
        self.measured_seconds_a_byte().max(self.capped_seconds_a_byte())
    }

    fn capped_seconds_a_byte(&self) -> f64 {
        self.cap.map_or(0.0, |cap| cap.seconds_a_byte)
    }

    fn time_to_carry(&self, bytes: usize) -> Duration {
        Duration::from_secs_f64((bytes as f64 * self.measured_seconds_a_byte()).min(LONGEST_TIMED))
    }

    fn measured_seconds_a_byte(&self) -> f64 {
        self.seconds_carrying / self.bytes_carried.max(FEWEST_TIMED_BYTES)
    }

    /// Returns the most bytes to send at once, of a picture that can be sent in pieces.
    pub fn piece(&self, now: Instant) -> usize {
        let may_yet_answer = self.cap.is_none() && now < self.started + MUTE_AFTER;
        let has_receipts = self.last_receipt.is_some() || may_yet_answer;
        let growth = if self.round_trip < NEARBY { GROWTH_NEARBY } else { GROWTH };
        let proven = match has_receipts && super::system::HEARS_REPLIES {
            true => FIRST_PIECE.max(self.largest_carried * growth),
            false => usize::MAX,
        };
        ((PIECE_SECONDS / self.seconds_a_byte()) as usize).clamp(SMALLEST_PIECE, proven)
    }

    /// Returns the time until which to wait for replies that would otherwise land in the shell, or
    /// `None` if no reply is due.
    pub fn replies_due(&self) -> Option<Instant> {
        let due = if self.last_receipt.is_some() {
            self.last_frame + 3 * MUTE_AFTER
        } else {
            self.started + MUTE_AFTER
        };
        (!self.in_flight.is_empty() || self.awaits_status).then_some(due)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const RECEIPT_QUERY: &str = "\x1b[6n";
    const MILLISECOND: Duration = Duration::from_millis(1);

    fn send(pacer: &mut Pacer, bytes: usize, now: Instant) -> String {
        let mut frame = " ".repeat(bytes);
        pacer.send(&mut frame, now);
        frame.trim().into()
    }

    #[test]
    fn a_slow_link_is_kept_busy_and_its_queue_short() {
        let start = Instant::now();
        let mut pacer = Pacer::new(Link::default(), start);
        let mut receipts = VecDeque::new();
        let mut link_free = start;
        let mut frames = 0;
        for now in (0..10_000).map(|tick| start + MILLISECOND * tick) {
            while receipts.pop_front_if(|due| *due <= now).is_some() {
                pacer.receipt(now);
            }
            if pacer.next_frame() <= now {
                // The link carries 32 bytes a millisecond, with an 80 ms round trip. The first
                // query goes alone.
                let bytes = if frames == 0 { 0 } else { 3200 };
                link_free = link_free.max(now) + MILLISECOND * bytes / 32;
                receipts.extend(
                    (send(&mut pacer, bytes as usize, now) == RECEIPT_QUERY)
                        .then_some(link_free + MILLISECOND * 80),
                );
                assert!(link_free - now <= MILLISECOND * 200);
                frames += 1;
            }
        }
        assert!((95..=102).contains(&frames), "{frames} frames");
    }

    #[test]
    fn pieces_grow_to_what_the_link_carries_in_their_time() {
        for bytes_a_millisecond in [8, 32, 1000] {
            let mut now = Instant::now();
            let mut pacer = Pacer::new(Link::default(), now);
            let mut bytes = 0;
            for _ in 0..12 {
                send(&mut pacer, bytes, now);
                now += MILLISECOND * (80 + bytes / bytes_a_millisecond) as u32;
                pacer.receipt(now);
                bytes = pacer.piece(now);
            }
            assert!((145..165).contains(&(bytes / bytes_a_millisecond)), "{bytes}");
        }
    }

    #[test]
    fn a_frame_is_not_charged_for_its_wait_behind_the_others_in_flight() {
        let start = Instant::now();
        let at = |milliseconds: u32| start + MILLISECOND * milliseconds;
        let mut pacer = Pacer::new(Link::default(), start);
        send(&mut pacer, 0, start);
        pacer.receipt(at(80));
        send(&mut pacer, 3200, at(100));
        pacer.receipt(at(280));
        // At 32 bytes a millisecond, three frames that leave together arrive 100 ms apart.
        for _ in 0..IN_FLIGHT_AFAR {
            assert_eq!(send(&mut pacer, 3200, at(300)), RECEIPT_QUERY);
        }
        for arrival in [480, 580, 680] {
            pacer.receipt(at(arrival));
            let bytes_a_millisecond = 1e-3 / pacer.seconds_a_byte();
            assert!((31.0..35.0).contains(&bytes_a_millisecond), "{bytes_a_millisecond}");
        }
    }

    #[test]
    fn a_mute_terminal_is_asked_twice_and_then_not_held_back() {
        let start = Instant::now();
        let mut pacer = Pacer::new(Link::default(), start);
        let queries: String =
            (0..20).map(|tick| send(&mut pacer, 100, start + UNSURE_INTERVAL * tick)).collect();
        assert_eq!(queries, RECEIPT_QUERY.repeat(2));
        assert!(pacer.next_frame() <= start + MUTE_AFTER);
    }

    #[test]
    fn through_a_multiplexer_it_asks_only_while_the_user_is_there() {
        let start = Instant::now();
        let multiplexer = Some(crate::tui::Multiplexer::Screen);
        let mut pacer = Pacer::new(Link { multiplexer, is_remote: true, most_kbit: None }, start);
        let at = |milliseconds: u32| start + MILLISECOND * milliseconds;
        assert_eq!(send(&mut pacer, 0, start), "\x1bP\x1b[6n\x1b\\");
        pacer.receipt(at(80));
        // It takes 300 ms more, so the link carries 20 bytes a millisecond.
        send(&mut pacer, 6000, at(100));
        pacer.receipt(at(480));
        assert_eq!(send(&mut pacer, 3000, at(5000)), "");
        assert!((at(5190)..at(5210)).contains(&pacer.next_frame()));
        pacer.note_presence(at(6000));
        assert_ne!(send(&mut pacer, 0, at(6000)), "");
    }

    #[test]
    fn lost_receipts_are_settled_by_a_status_query() {
        let start = Instant::now();
        let mut pacer = Pacer::new(Link::default(), start);
        send(&mut pacer, 0, start);
        pacer.receipt(start);
        send(&mut pacer, 0, start);
        send(&mut pacer, 0, start);
        assert_eq!(pacer.next_frame(), start + STALLED_INTERVAL);
        assert_eq!(send(&mut pacer, 0, start + STALLED_INTERVAL), STATUS_QUERY);
        pacer.all_received();
        assert_eq!(pacer.next_frame(), start + STALLED_INTERVAL);
        assert_eq!(pacer.replies_due(), None);
    }
}
