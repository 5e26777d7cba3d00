//! The stream as samplers read it.
//!
//! A word has 58 or 64 bits, and its lowest may be weak. A method that wants 64 good bits, as those
//! of `rand_distr` do, reads a *pair*: the top halves of two words, joined.

mod loops;

use super::error::{DrawError, try_collect};
use super::stream::{Stream, Words};
use crate::vector::{Path, joined, unit_float};
use rand_core::{Infallible, TryRng, utils};
use std::iter;

/// The number of words or pairs that are generated at a time. The lanes start afresh for each
/// block, which costs as much as a thousand words, so a block should be long. This one still fits
/// the second-level cache. `MAX_SEGMENT` says why it is not a power of two.
const BLOCK: usize = 8 * 1016;

/// The bits of a word that our own samplers use. The top 56 are strong in every algorithm.
pub const STRONG_BITS: u32 = 56;

/// `len` zeros in `storage` that start on a cache line, so that no vector access straddles two.
pub fn aligned(storage: &mut Vec<u64>, len: usize) -> Result<&mut [u64], DrawError> {
    *storage = try_collect(iter::repeat_n(0, len + 7))?;
    let skip = storage.as_ptr().addr().wrapping_neg() % 64 / 8;
    Ok(&mut storage[skip..][..len])
}

/// Reads words from a block that was generated ahead. A draw that runs past the end of the block
/// gets the rest of its words from the stream, one at a time.
pub struct Reader<'a> {
    block: &'a [u64],
    /// Whether the block holds pairs. If so, no single word may be read.
    paired: bool,
    more: &'a mut dyn Words,
    pub bits: u32,
    pub path: Path,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(stream: &'a mut dyn Stream) -> Self {
        let bits = stream.bits();
        Self::of_words(stream, bits)
    }

    #[inline(always)]
    pub fn of_words(more: &'a mut dyn Words, bits: u32) -> Self {
        Self { block: &[], paired: false, more, bits, path: Path::Scalar }
    }

    /// Makes `count` draws, which read about `each` words or pairs. `draw` gets a reader and the
    /// number of draws that are left, and returns how many it made. It should stop when the block is
    /// spent, to get a new one. The generator ends after the last word read.
    pub fn in_blocks<E: From<DrawError>>(
        stream: &mut dyn Stream,
        path: Path,
        count: usize,
        (each, paired): (f64, bool),
        mut draw: impl FnMut(&mut Reader, usize) -> Result<usize, E>,
    ) -> Result<(), E> {
        let most = ((16.0 * each) as usize).clamp(BLOCK, 1 << 18);
        let ahead = |draws: usize| ((draws as f64 * each.max(1.0)) as usize).min(most);
        let (mut storage, mut left, bits) = (Vec::new(), count, stream.bits());
        let buffer = aligned(&mut storage, ahead(count))?;
        while left > 0 {
            let mut outcome = Ok(());
            stream.with_block(path, paired, &mut buffer[..ahead(left)], &mut |block, more| {
                let mut reader = Reader { block, paired, more, bits, path };
                while left > 0 && !reader.is_spent() && outcome.is_ok() {
                    reader.check_interrupt();
                    outcome = draw(&mut reader, left).map(|drawn| left -= drawn);
                }
                reader.block.len()
            });
            outcome?;
        }
        Ok(())
    }

    /// Lets the stream stop the draw. A sampler calls this within a row that takes long to compute
    /// from few words.
    #[inline(always)]
    pub fn check_interrupt(&mut self) {
        self.more.check_interrupt();
    }

    /// Whether the block is used up. A bulk draw should then return, to be called with a new one.
    #[inline(always)]
    pub fn is_spent(&self) -> bool {
        self.block.is_empty()
    }

    /// What is unread of the block. It counts as read only after [`Reader::consume`].
    #[inline(always)]
    pub fn peek(&self) -> &'a [u64] {
        self.block
    }

    #[inline(always)]
    pub fn consume(&mut self, count: usize) {
        self.block = &self.block[count..];
    }

    /// The next word, which has [`Reader::bits`] bits.
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        debug_assert!(!self.paired);
        match self.block.split_off_first() {
            Some(&word) => word,
            None => self.more.next_word(),
        }
    }

    /// The top halves of the next two words, the first on top.
    #[inline(always)]
    pub fn pair(&mut self) -> u64 {
        let [first, second] = match *self.block {
            [pair, ..] if self.paired => {
                self.consume(1);
                return pair;
            }
            [] => self.more.next_two(),
            _ => [self.word(), self.word()],
        };
        joined(first, second, self.bits)
    }

    /// The top `count` bits of the next word.
    #[inline(always)]
    pub fn top(&mut self, count: u32) -> u64 {
        self.word() >> (self.bits - count)
    }

    /// OTP's `uniform`: a float in [0, 1).
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        unit_float(self.word(), self.bits)
    }

    /// A float in (0, 1), whose logarithm is finite.
    #[inline(always)]
    pub fn open_unit(&mut self) -> f64 {
        (self.top(52) as f64 + 0.5) / (1u64 << 52) as f64
    }
}

/// This lets `rand_distr` draw from a reader. Each `u64` that it asks for is a pair.
impl TryRng for Reader<'_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        unreachable!("the samplers of `f64` read 64 bits at a time")
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.pair())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
