//! The facts that are known beforehand about the link to the user's terminal.

use std::time::Duration;

/// The query for the cursor's position, which every terminal since the VT100 answers.
const RECEIPT_QUERY: &str = "\x1b[6n";
/// The same query, passed through to the terminal outside. tmux drops it without
/// `allow-passthrough`.
const THROUGH_TMUX: &str = "\x1bPtmux;\x1b\x1b[6n\x1b\\";
const THROUGH_SCREEN: &str = "\x1bP\x1b[6n\x1b\\";
/// A multiplexer redraws in its own way, which takes up to about this many bytes for each of ours.
const REDRAWN: f64 = 1.3;
/// The rate for a link that cannot be measured, in kbit/s.
pub const CAREFUL_KBIT: u32 = 256;
const CAREFUL_BURST: Duration = Duration::from_millis(500);
const BYTES_A_KBIT: f64 = 125.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplexer {
    Tmux,
    Screen,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    /// The multiplexer that runs on this machine, if any.
    pub multiplexer: Option<Multiplexer>,
    pub is_remote: bool,
    /// The limit from `--bandwidth`, in kbit/s.
    pub most_kbit: Option<u32>,
}

/// A rate that the output keeps to, whatever receipts say.
#[derive(Clone, Copy)]
pub struct Cap {
    pub seconds_a_byte: f64,
    /// The time by which the output may get ahead of the rate.
    pub burst: Duration,
}

impl Link {
    /// Returns whether a multiplexer would answer a plain query itself, from this side of SSH.
    pub fn is_hidden(&self) -> bool {
        self.is_remote && self.multiplexer.is_some()
    }

    pub fn receipt_query(&self) -> &'static str {
        match self.multiplexer.filter(|_| self.is_remote) {
            Some(Multiplexer::Tmux) => THROUGH_TMUX,
            Some(Multiplexer::Screen) => THROUGH_SCREEN,
            None => RECEIPT_QUERY,
        }
    }

    pub fn stated_cap(&self) -> Option<Cap> {
        self.most_kbit.map(|kbit| self.cap(kbit, Duration::ZERO))
    }

    pub fn careful_cap(&self) -> Cap {
        self.cap(CAREFUL_KBIT, CAREFUL_BURST)
    }

    fn cap(&self, kbit: u32, burst: Duration) -> Cap {
        let growth = if self.multiplexer.is_some() { REDRAWN } else { 1.0 };
        Cap { seconds_a_byte: growth / (f64::from(kbit) * BYTES_A_KBIT), burst }
    }
}
