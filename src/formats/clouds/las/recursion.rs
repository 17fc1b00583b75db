//! A defence against endless recursion in formats 0 to 5. The `laz` crate calls itself each time that
//! a point's time switches sequence. Sound data does so once, but a stretch of 0xff reads as endless
//! switching, and no guard can catch a stack's overflow.

use std::io::{self, Read};

/// The most bytes of stack that the decoder may use. A valid point needs a small part of this, even
/// unoptimised.
const DEEPEST_STACK: usize = 64 << 10;

/// A reader that fails when it is called from too far down the stack.
pub struct DepthLimitedReader<R> {
    reader: R,
    top: usize,
}

impl<R> DepthLimitedReader<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, top: stack_position() }
    }

    #[inline]
    fn check(&self) -> io::Result<()> {
        if stack_position().abs_diff(self.top) > DEEPEST_STACK {
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(())
    }
}

impl<R: Read> Read for DepthLimitedReader<R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.check()?;
        self.reader.read(buffer)
    }

    /// Reads directly, because the decoder takes each byte this way and the default loop around
    /// `read` is slow.
    #[inline]
    fn read_exact(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        self.check()?;
        self.reader.read_exact(buffer)
    }
}

#[inline]
fn stack_position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}
