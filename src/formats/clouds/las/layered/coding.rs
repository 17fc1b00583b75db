//! The models and the predictions that the layers are coded with.

use laz::decoders::ArithmeticDecoder;
use laz::decompressors::{IntegerDecompressor, IntegerDecompressorBuilder};
use laz::models::{ArithmeticModel, ArithmeticModelBuilder};
use std::io::{self, Cursor};

pub type Layer = ArithmeticDecoder<Cursor<Vec<u8>>>;

/// Returns a decoder of the differences between integers and their predictions.
pub fn integers(bits: u32, contexts: u32) -> IntegerDecompressor {
    IntegerDecompressorBuilder::new().bits(bits).contexts(contexts).build_initialized()
}

/// A decoder of symbols, with a model for each context that has come up.
pub struct Symbols {
    count: u32,
    models: Vec<Option<ArithmeticModel>>,
}

impl Symbols {
    pub fn new(count: u32, contexts: usize) -> Self {
        Self { count, models: (0..contexts).map(|_| None).collect() }
    }

    #[inline]
    pub fn read(&mut self, layer: &mut Layer, context: u8) -> io::Result<u32> {
        let new_model = || ArithmeticModelBuilder::new(self.count).build();
        layer.decode_symbol(self.models[usize::from(context)].get_or_insert_with(new_model))
    }
}

/// LAZ's running estimate of a median. It keeps five values in order, and a new one pushes out the
/// greatest or the least.
#[derive(Clone, Copy, Default)]
pub struct Median {
    values: [i32; 5],
    drops_least: bool,
}

impl Median {
    #[inline]
    pub fn get(&self) -> i32 {
        self.values[2]
    }

    #[inline]
    pub fn add(&mut self, value: i32) {
        let [least, low, middle, high, greatest] = self.values;
        let [a, b, c, d] = if self.drops_least {
            [low, middle, high, greatest]
        } else {
            [least, low, middle, high]
        };
        let between = |lower: i32, upper: i32| value.max(lower).min(upper);
        self.values = [value.min(a), between(a, b), between(b, c), between(c, d), value.max(d)];
        self.drops_least = if self.drops_least { value > middle } else { value >= middle };
    }
}
