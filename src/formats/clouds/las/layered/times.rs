//! The layer of times. A time is coded by the bits of its float, as a step in one of four sequences.

use super::coding::{Layer, Symbols, integers};
use laz::decompressors::IntegerDecompressor;
use std::io;

const SEQUENCES: usize = 4;
/// The greatest and the least multiple of the usual step that a symbol stands for.
const MOST_MULTIPLE: i32 = 500;
const LEAST_MULTIPLE: i32 = -10;
/// The symbol that begins a sequence, where there is a usual step and where there is none. The three
/// symbols after it switch to another sequence.
const BEGIN_WITH_STEP: u32 = (MOST_MULTIPLE - LEAST_MULTIPLE + 1) as u32;
const BEGIN_WITHOUT_STEP: u32 = 1;
/// The number of steps far from the usual one after which the last becomes the usual one.
const MOST_ODD_STEPS: u32 = 4;
/// The context of the high half of a sequence's first time. Those before it are for steps.
const BEGINNING_CONTEXT: u32 = 8;

#[derive(Clone, Copy, Default)]
struct Sequence {
    time: u64,
    /// The usual step, or 0 if there is none yet.
    step: i32,
    odd_steps: u32,
}

pub struct Times {
    sequences: [Sequence; SEQUENCES],
    current: usize,
    newest: usize,
    with_step: Symbols,
    without_step: Symbols,
    integers: IntegerDecompressor,
}

impl Times {
    pub fn after(time: u64) -> Self {
        let mut sequences = [Sequence::default(); SEQUENCES];
        sequences[0].time = time;
        Self {
            sequences,
            current: 0,
            newest: 0,
            with_step: Symbols::new(BEGIN_WITH_STEP + SEQUENCES as u32, 1),
            without_step: Symbols::new(BEGIN_WITHOUT_STEP + SEQUENCES as u32, 1),
            integers: integers(u32::BITS, BEGINNING_CONTEXT + 1),
        }
    }

    /// Reads the next time. Sound data switches at most once for it, so going round all the sequences
    /// is an error.
    #[inline]
    pub fn read(&mut self, layer: &mut Layer) -> io::Result<u64> {
        for _ in 0..SEQUENCES {
            let (symbol, begin) = match self.sequences[self.current].step {
                0 => (self.without_step.read(layer, 0)?, BEGIN_WITHOUT_STEP),
                _ => (self.with_step.read(layer, 0)?, BEGIN_WITH_STEP),
            };
            match symbol.checked_sub(begin) {
                None => return self.take_step(symbol as i32, layer),
                Some(0) => return self.begin_sequence(layer),
                Some(onward) => self.current = (self.current + onward as usize) % SEQUENCES,
            }
        }
        Err(io::ErrorKind::InvalidData.into())
    }

    #[inline]
    fn take_step(&mut self, symbol: i32, layer: &mut Layer) -> io::Result<u64> {
        let sequence = &mut self.sequences[self.current];
        let is_first = sequence.step == 0;
        let multiple = if symbol > MOST_MULTIPLE { MOST_MULTIPLE - symbol } else { symbol };
        let context = match multiple {
            _ if is_first => 0,
            1 => 1,
            2..10 => 2,
            10..MOST_MULTIPLE => 3,
            MOST_MULTIPLE => 4,
            LEAST_MULTIPLE => 6,
            0 => 7,
            _ => 5,
        };
        let step =
            self.integers.decompress(layer, multiple.wrapping_mul(sequence.step), context)?;
        match multiple {
            1 => sequence.odd_steps = 0,
            0 | MOST_MULTIPLE | LEAST_MULTIPLE => sequence.odd_steps += 1,
            _ => {}
        }
        if is_first || sequence.odd_steps == MOST_ODD_STEPS {
            sequence.step = step;
            sequence.odd_steps = 0;
        }
        sequence.time = sequence.time.wrapping_add_signed(step.into());
        Ok(sequence.time)
    }

    fn begin_sequence(&mut self, layer: &mut Layer) -> io::Result<u64> {
        let last_high = (self.sequences[self.current].time >> u32::BITS) as i32;
        let high = self.integers.decompress(layer, last_high, BEGINNING_CONTEXT)?;
        let time = u64::from(high.cast_unsigned()) << u32::BITS | u64::from(layer.read_int()?);
        self.newest = (self.newest + 1) % SEQUENCES;
        self.current = self.newest;
        self.sequences[self.current] = Sequence { time, ..Sequence::default() };
        Ok(time)
    }
}
