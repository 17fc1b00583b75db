//! What is known beforehand of the way to the user's terminal.

use std::time::Duration;

/// Asks for the cursor's position, which every terminal since the VT100 answers.
const RECEIPT_QUERY: &str = "\x1b[6n";
/// The same, passed through to the terminal outside. tmux drops it without `allow-passthrough`.
const THROUGH_TMUX: &str = "\x1bPtmux;\x1b\x1b[6n\x1b\\";
const THROUGH_SCREEN: &str = "\x1bP\x1b[6n\x1b\\";
/// A multiplexer redraws in its own way, which takes up to about this many bytes for each of ours.
const REDRAWN: f64 = 1.3;
/// For a link that cannot be measured.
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
    /// One that runs on this machine.
    pub multiplexer: Option<Multiplexer>,
    pub is_remote: bool,
    /// From `--bandwidth`.
    pub most_kbit: Option<u32>,
}

/// A rate to keep to, whatever receipts say.
#[derive(Clone, Copy)]
pub struct Cap {
    pub seconds_a_byte: f64,
    /// How far ahead of the rate the output may get.
    pub burst: Duration,
}

impl Link {
    /// Whether a multiplexer would answer a plain query itself, from this side of SSH.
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
