//! Pacing frames by what the terminal has really received.
//!
//! A write to SSH returns long before the bytes arrive. So each frame ends with a query, and its
//! reply is the frame's receipt. Receipts limit the frames in flight, and their timing gives the
//! link's speed, from which the next frame is timed to leave just as the link falls free.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Asks for the cursor's position, which every terminal since the VT100 answers.
const RECEIPT_QUERY: &str = "\x1b[6n";
/// Asks for the terminal's status. Its different answer settles every query before it.
const STATUS_QUERY: &str = "\x1b[5n";
const MOST_IN_FLIGHT: usize = 2;
/// A terminal that has answered nothing by now is taken to be mute...
const MUTE_AFTER: Duration = Duration::from_millis(1000);
/// ...and until then gets a frame this often, without a query.
const UNSURE_INTERVAL: Duration = Duration::from_millis(100);
/// A terminal that has stopped answering gets a frame this often.
const STALLED_INTERVAL: Duration = Duration::from_secs(2);
/// A piece of a picture should take the link no longer than this, in seconds. Two are in flight, so
/// a key waits for twice as long at most.
pub const PIECE_SECONDS: f64 = 0.15;
/// In bytes. The first is sent before anything is known of the link.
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
/// A frame is not believed to have taken longer, in seconds: the terminal stalled.
const LONGEST_TIMED: f64 = 1.0;
/// A frame of so few bytes that took less than this says nothing about the link.
const SHORTEST_TIMED: Duration = Duration::from_millis(30);

pub struct Pacer {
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
    pub fn new(now: Instant) -> Self {
        Self {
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

    /// The earliest moment for the next frame, unless a receipt comes first.
    pub fn next_frame(&self) -> Instant {
        match (self.in_flight.len(), self.last_receipt) {
            (0, _) => self.last_frame,
            (..MOST_IN_FLIGHT, _) => self.link_free,
            (_, Some(_)) => self.last_frame + STALLED_INTERVAL,
            (_, None) => (self.last_frame + UNSURE_INTERVAL).min(self.started + MUTE_AFTER),
        }
    }

    /// Notes a frame that is about to be written, and appends its query.
    pub fn send(&mut self, frame: &mut String, now: Instant) {
        self.last_frame = now;
        if self.in_flight.len() < MOST_IN_FLIGHT && super::system::HEARS_REPLIES {
            frame.push_str(RECEIPT_QUERY);
            self.in_flight.push_back((now, frame.len()));
            self.link_free = self.link_free.max(now)
                + Duration::from_secs_f64(
                    (frame.len() as f64 * self.seconds_a_byte()).min(LONGEST_TIMED),
                );
        } else if self.last_receipt.is_some() && !self.awaits_status {
            self.awaits_status = true;
            frame.push_str(STATUS_QUERY);
        }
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
        if self.in_flight.is_empty() {
            self.link_free = now;
        }
    }

    pub fn all_received(&mut self) {
        self.in_flight.clear();
        self.awaits_status = false;
    }

    /// Zero until it has been measured.
    pub fn seconds_a_byte(&self) -> f64 {
        self.seconds_carrying / self.bytes_carried.max(FEWEST_TIMED_BYTES)
    }

    /// The most bytes to send at once, of a picture that can be sent in pieces.
    pub fn piece(&self, now: Instant) -> usize {
        let is_mute = self.last_receipt.is_none() && now >= self.started + MUTE_AFTER;
        if is_mute || !super::system::HEARS_REPLIES {
            return usize::MAX;
        }
        let growth = if self.round_trip < NEARBY { GROWTH_NEARBY } else { GROWTH };
        let proven = FIRST_PIECE.max(self.largest_carried * growth);
        ((PIECE_SECONDS / self.seconds_a_byte()) as usize).clamp(SMALLEST_PIECE, proven)
    }

    /// Until when to wait for replies that would otherwise land in the shell. `None` if none is due.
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

    const MILLISECOND: Duration = Duration::from_millis(1);

    fn send(pacer: &mut Pacer, bytes: usize, now: Instant) -> String {
        let mut frame = " ".repeat(bytes);
        pacer.send(&mut frame, now);
        frame.trim().into()
    }

    #[test]
    fn a_slow_link_is_kept_busy_and_its_queue_short() {
        let start = Instant::now();
        let mut pacer = Pacer::new(start);
        let mut receipts = VecDeque::new();
        let mut link_free = start;
        let mut frames = 0;
        for now in (0..10_000).map(|tick| start + MILLISECOND * tick) {
            while receipts.pop_front_if(|due| *due <= now).is_some() {
                pacer.receipt(now);
            }
            if pacer.next_frame() <= now {
                // 32 bytes a millisecond, and an 80 ms round trip. The first query goes alone.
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
            let mut pacer = Pacer::new(now);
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
    fn a_mute_terminal_is_asked_twice_and_then_not_held_back() {
        let start = Instant::now();
        let mut pacer = Pacer::new(start);
        let queries: String =
            (0..20).map(|tick| send(&mut pacer, 100, start + UNSURE_INTERVAL * tick)).collect();
        assert_eq!(queries, RECEIPT_QUERY.repeat(2));
        assert!(pacer.next_frame() <= start + MUTE_AFTER);
    }

    #[test]
    fn lost_receipts_are_settled_by_a_status_query() {
        let start = Instant::now();
        let mut pacer = Pacer::new(start);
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
