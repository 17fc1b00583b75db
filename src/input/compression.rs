//! The kinds of compression that any input may have.

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

/// The limit on the memory to unpack xz, well above the 65 MiB that `xz -9` needs.
const XZ_MEMORY_KIB: u32 = 256 << 10;
const GZIP_BUFFER_BYTES: usize = 32 << 10;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
}

impl Compression {
    pub const EXTENSIONS: [&str; 4] = [".gz", ".zst", ".zstd", ".xz"];
    pub const MAGICS: [(&[u8], Self); 4] = [
        (GZIP_MAGIC, Self::Gzip),
        (b"\x28\xb5\x2f\xfd", Self::Zstd),
        // This marks a skippable frame, with which pzstd begins.
        (b"\x50\x2a\x4d\x18", Self::Zstd),
        (b"\xfd7zXZ\0", Self::Xz),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
        }
    }

    /// Returns a reader of the decompressed data. Data that is cut short gives
    /// [`ErrorKind::UnexpectedEof`], and damaged data [`ErrorKind::InvalidData`] or
    /// [`ErrorKind::InvalidInput`]. Whole data that something else follows ends in [`OtherBytes`].
    pub fn decoder<'a>(self, reader: impl Read + 'a) -> Box<dyn Read + 'a> {
        match self {
            Self::Gzip => Box::new(Gzip(Some(GzDecoder::new(BufReader::with_capacity(
                GZIP_BUFFER_BYTES,
                reader,
            ))))),
            Self::Zstd => Box::new(Zstd {
                source: BufReader::new(reader),
                frame: FrameDecoder::new(),
                is_in_frame: false,
                is_cut_short: false,
            }),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(
                BufReader::new(reader),
                true,
                XZ_MEMORY_KIB,
            )),
        }
    }
}

/// The end of compressed data that is followed by something else.
#[derive(Debug)]
pub struct OtherBytes;

impl OtherBytes {
    pub fn is(error: &io::Error) -> bool {
        error.get_ref().is_some_and(|cause| cause.is::<Self>())
    }
}

impl fmt::Display for OtherBytes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("other bytes follow the compressed data")
    }
}

impl std::error::Error for OtherBytes {}

/// Skips the zeros with which tapes and block devices pad a file, and returns the bytes that have
/// arrived after them. There are none at the end.
fn after_padding(source: &mut impl BufRead) -> io::Result<&[u8]> {
    loop {
        match source.fill_buf()?.iter().take_while(|byte| **byte == 0).count() {
            0 => return source.fill_buf(),
            zeros => source.consume(zeros),
        }
    }
}

/// A reader of any number of gzip members. The crate's own takes padding for a damaged member.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let next = after_padding(member.get_mut())?;
            if next.is_empty() {
                break;
            }
            if next.iter().zip(GZIP_MAGIC).any(|(own, wanted)| own != wanted) {
                return Err(io::Error::other(OtherBytes));
            }
            self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// A reader of any number of zstd frames. The crate's own reader stops after one, and ignores its
/// checksum.
struct Zstd<R> {
    source: BufReader<R>,
    frame: FrameDecoder,
    is_in_frame: bool,
    is_cut_short: bool,
}

impl<R: Read> Zstd<R> {
    /// An empty block that says it is the last, and room for a checksum. The decoder holds back a
    /// window of megabytes until it has seen one.
    const LAST_BLOCK: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];

    fn begin_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                io::copy(&mut (&mut self.source).take(length.into()), &mut io::sink())?;
            }
            Err(_) if self.source.fill_buf()?.is_empty() => self.is_cut_short = true,
            Err(error) => return Err(damaged(error)),
        }
        Ok(())
    }

    fn decode_block(&mut self) -> io::Result<()> {
        let one = || BlockDecodingStrategy::UptoBlocks(1);
        match self.frame.decode_blocks(&mut self.source, one()) {
            Ok(_) => Ok(()),
            Err(_) if self.source.fill_buf()?.is_empty() => {
                self.is_cut_short = true;
                self.frame.decode_blocks(&Self::LAST_BLOCK[..], one()).map(drop).map_err(damaged)
            }
            Err(error) => Err(damaged(error)),
        }
    }
}

impl<R: Read> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.is_cut_short {
                return Err(ErrorKind::UnexpectedEof.into());
            } else if self.is_in_frame && !self.frame.is_finished() {
                self.decode_block()?;
            } else if std::mem::take(&mut self.is_in_frame) {
                let stated = self.frame.get_checksum_from_data();
                if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                    return Err(damaged("its checksum is wrong"));
                }
            } else if after_padding(&mut self.source)?.is_empty() {
                return Ok(0);
            } else {
                self.begin_frame()?;
            }
        }
    }
}

fn damaged(cause: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.to_string())
}
