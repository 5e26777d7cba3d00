//! The stream as samplers read it.
//!
//! `rand_distr` uses the low bits of a `u64` too, so its samplers and ours that equal them read
//! *pairs*: the top halves of two words, whatever the word width.

use super::error::{DrawError, try_collect};
use super::stream::{Stream, Words};
use crate::vector::{Path, joined, unit_float};
use rand_core::{Infallible, TryRng, utils};
use std::iter;

/// The words or pairs generated at a time. They and the values made of them fit the first-level cache.
pub const BLOCK: usize = 2048;

/// The bits of a word that our own samplers use. The top 56 are strong in every algorithm.
pub const STRONG_BITS: u32 = 56;

/// `len` zeros in `storage` that start on a cache line, so that no vector access straddles two.
pub fn aligned(storage: &mut Vec<u64>, len: usize) -> Result<&mut [u64], DrawError> {
    *storage = try_collect(iter::repeat_n(0, len + 7))?;
    let skip = storage.as_ptr().addr().wrapping_neg() % 64 / 8;
    Ok(&mut storage[skip..][..len])
}

/// Reads a block that was generated ahead. The one draw that runs past its end goes on word by word.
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
                    outcome = draw(&mut reader, left).map(|drawn| left -= drawn);
                }
                reader.block.len()
            });
            outcome?;
        }
        Ok(())
    }

    /// Runs `work` on a copy, which the compiler can keep in registers.
    #[inline(always)]
    fn lend<T>(&mut self, work: impl FnOnce(&mut Reader) -> T) -> T {
        let Self { block, paired, bits, path, .. } = *self;
        let mut copy = Reader { block, paired, more: &mut *self.more, bits, path };
        let value = work(&mut copy);
        self.block = &block[block.len() - copy.block.len()..];
        value
    }

    /// Runs rare `work` out of line, so that it does not take the usual case out of the registers.
    #[inline(always)]
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Reader) -> T) -> T {
        #[cold]
        #[inline(never)]
        fn call<T>(reader: &mut Reader, work: impl FnOnce(&mut Reader) -> T) -> T {
            work(reader)
        }
        self.lend(
            #[inline(always)]
            |reader| call(reader, work),
        )
    }

    /// Calls `draw` with 0, 1 and so on below `most` until the block is spent, and says how often.
    #[inline(always)]
    pub fn times(&mut self, most: usize, mut draw: impl FnMut(&mut Reader, usize)) -> usize {
        self.lend(
            #[inline(always)]
            |reader| {
                for done in 0..most {
                    draw(reader, done);
                    if reader.is_spent() {
                        return done + 1;
                    }
                }
                most
            },
        )
    }

    /// Fills cells one draw at a time until the block is spent, and says how many.
    #[inline(always)]
    pub fn each(&mut self, cells: &mut [u64], mut draw: impl FnMut(&mut Reader) -> u64) -> usize {
        self.times(
            cells.len(),
            #[inline(always)]
            |reader, i| cells[i] = draw(reader),
        )
    }

    /// As [`Reader::times`], where `quick` settles nearly every draw from one word or pair, in a loop
    /// of its own. `sure` makes the others from their start, and `keep` gets each with its index.
    #[inline(always)]
    pub fn runs<T>(
        &mut self,
        most: usize,
        quick: impl Fn(u64) -> Option<T>,
        sure: impl Fn(&mut Reader) -> T,
        mut keep: impl FnMut(usize, T),
    ) -> usize {
        self.lend(
            #[inline(always)]
            |reader| {
                let mut done = 0;
                loop {
                    let start = done;
                    for (i, &read) in (start..most).zip(reader.block) {
                        let Some(value) = quick(read) else { break };
                        keep(i, value);
                        done += 1;
                    }
                    reader.consume(done - start);
                    if done == most || reader.is_spent() {
                        return done;
                    }
                    keep(done, sure(reader));
                    done += 1;
                }
            },
        )
    }

    /// Fills cells from words that `convert` turns into a cell and a verdict on keeping it. All are
    /// first converted without a branch, on vector lanes, in the hope that every one is kept.
    #[inline(always)]
    pub fn per_word(
        &mut self,
        cells: &mut [u64],
        convert: impl Fn(u64) -> (u64, bool) + Copy,
    ) -> usize {
        let words = &self.block[..cells.len().min(self.block.len())];
        self.consume(words.len());
        if self.path.widen(
            #[inline(always)]
            || convert_all(convert, words, cells),
        ) {
            return words.len();
        }
        words.iter().fold(0, |filled, &word| {
            let (cell, keep) = convert(word);
            cells[filled] = cell;
            filled + usize::from(keep)
        })
    }

    /// The value that `quick` makes of the block's pairs. If it gives up, what it has read counts as
    /// unread, and `sure` makes the draw.
    #[inline(always)]
    pub fn attempt<T>(
        &mut self,
        quick: impl FnOnce(&mut &[u64]) -> Option<T>,
        sure: impl FnOnce(&mut Reader) -> T,
    ) -> T {
        let mut pairs = if self.paired { self.block } else { &[] };
        match quick(&mut pairs) {
            Some(value) => {
                self.block = pairs;
                value
            }
            None => self.aside(sure),
        }
    }

    #[inline(always)]
    pub fn is_paired(&self) -> bool {
        self.paired
    }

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

    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        debug_assert!(!self.paired);
        match self.block.split_off_first() {
            Some(&word) => word,
            None => self.more.next_word(),
        }
    }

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

    /// What `rand_distr` sees, with a pair that was read already put back in front.
    #[inline(always)]
    pub fn unread(&mut self, pair: u64) -> impl rand_core::Rng {
        Replay(Some(pair), self)
    }

    /// What `rand_distr` sees.
    #[inline(always)]
    pub fn rng(&mut self) -> impl rand_core::Rng {
        Replay(None, self)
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

#[inline(always)]
fn convert_all(convert: impl Fn(u64) -> (u64, bool), words: &[u64], cells: &mut [u64]) -> bool {
    let mut all_kept = true;
    for (cell, &word) in cells.iter_mut().zip(words) {
        let (value, keep) = convert(word);
        *cell = value;
        all_kept &= keep;
    }
    all_kept
}

struct Replay<'r, 'a>(Option<u64>, &'r mut Reader<'a>);

impl TryRng for Replay<'_, '_> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        unreachable!("the samplers of `f64` read 64 bits at a time")
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0.take().unwrap_or_else(|| self.1.pair()))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
