//! Where the words of a draw come from: a generator, or a tape of words that were made elsewhere.

use crate::generator::Generator;
use crate::seed::split_mix;
use crate::vector::{self, Fill, Format, Path, joined};
use std::mem::MaybeUninit;
use std::ops::DerefMut;

/// A stream that is read one word at a time.
pub trait Words {
    /// The next word, which is no wider than the algorithm's.
    fn next_word(&mut self) -> u64;

    /// The next two words. Through a trait object, this costs one dynamic call instead of two.
    fn next_two(&mut self) -> [u64; 2] {
        [self.next_word(), self.next_word()]
    }

    /// A draw calls this at least once a millisecond or so, even if it reads no words. A stream that
    /// wants to stop the draw unwinds from here.
    #[doc(hidden)]
    fn check_interrupt(&mut self) {}
}

/// A function that reads a block of words, and then single words if it runs past the end of the
/// block. It returns how many elements of the block it left unread.
pub type ReadBlock<'a> = dyn FnMut(&[u64], &mut dyn Words) -> usize + 'a;

/// A stream that bulk draws can read ahead in.
///
/// A [`Generator`] is one, and so is anything that dereferences to a generator, such as a `Box` or the
/// guard of a lock.
pub trait Stream: Words {
    /// The number of bits in a word.
    fn bits(&self) -> u32;

    /// Fills `block` with the next words, or with pairs of them, and hands it to `read`. The stream
    /// then stands just after the last word that was read.
    fn with_block(&mut self, path: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock);

    /// The next word as OTP's shuffle uses it: the word with its weak low bits shifted out, and the
    /// number of low bits of the result that may be used.
    fn next_low_bits(&mut self) -> (u64, u32);

    /// Called when a draw has met words that are far too regular to be random, and might never
    /// finish on them. A generator needs to do nothing, since it soon leaves such a stretch.
    fn distrust(&mut self) {}

    /// Fills `out` with the next words in `format`, as [`Fill::fill_on`] does on the active path.
    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]);

    /// Long work that reads no words calls this now and then, so that a stream can stop it by unwinding.
    fn checkpoint(&mut self) {
        self.check_interrupt();
    }
}

impl Words for Generator {
    #[inline]
    fn next_word(&mut self) -> u64 {
        Generator::next_word(self)
    }

    fn next_two(&mut self) -> [u64; 2] {
        Generator::next_two(self)
    }
}

impl Stream for Generator {
    #[inline]
    fn bits(&self) -> u32 {
        self.algorithm().bits()
    }

    fn with_block(&mut self, path: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock) {
        let start = *self;
        vector::as_words(self, path, paired, block);
        let unread = read(block, self);
        if unread > 0 {
            *self = start;
            self.skip((block.len() - unread) << u8::from(paired));
        }
    }

    fn next_low_bits(&mut self) -> (u64, u32) {
        let weak = self.algorithm().weak_low_bits();
        (self.next_word() >> weak, (self.bits() - weak).min(58))
    }

    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
        self.fill_on(Path::active(), format, out);
    }
}

/// A generator, or a chain of pointers that ends in one. Other crates can't name this trait.
///
/// Rust does not dereference an argument on its way to `&mut dyn Stream`, so such pointers are streams
/// themselves. Pointers to other streams are not, since callers may have implemented the traits for those.
pub trait LeadsToGenerator {}

impl LeadsToGenerator for Generator {}

impl<P: DerefMut<Target: LeadsToGenerator>> LeadsToGenerator for P {}

impl<P: DerefMut<Target: LeadsToGenerator + Words>> Words for P {
    #[inline]
    fn next_word(&mut self) -> u64 {
        (**self).next_word()
    }

    fn next_two(&mut self) -> [u64; 2] {
        (**self).next_two()
    }

    fn check_interrupt(&mut self) {
        (**self).check_interrupt();
    }
}

impl<P: DerefMut<Target: LeadsToGenerator + Stream>> Stream for P {
    fn bits(&self) -> u32 {
        (**self).bits()
    }

    fn with_block(&mut self, path: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock) {
        (**self).with_block(path, paired, block, read);
    }

    fn next_low_bits(&mut self) -> (u64, u32) {
        (**self).next_low_bits()
    }

    fn distrust(&mut self) {
        (**self).distrust();
    }

    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
        (**self).fill(format, out);
    }

    fn checkpoint(&mut self) {
        (**self).checkpoint();
    }
}

/// A recorded sequence of words from another generator. Draws treat them as those of a 64-bit
/// algorithm.
///
/// Past its end a tape gives pseudo-random filler words, so that every draw finishes. The result is
/// then meaningless: if the tape [`is_overrun`](Tape::is_overrun), discard it and draw again from a
/// longer tape.
pub struct Tape<'a> {
    words: &'a [[u8; 8]],
    low_bits: u32,
    read: usize,
}

impl<'a> Tape<'a> {
    /// A tape of little-endian words. OTP's shuffle takes the lowest `low_bits` of each.
    pub fn new(words: &'a [[u8; 8]], low_bits: u32) -> Self {
        Self { words, low_bits: low_bits.clamp(3, 58), read: 0 }
    }

    /// The number of words that have been read, filler words included.
    pub fn words_read(&self) -> usize {
        self.read
    }

    /// Whether a draw has read past the end of the tape.
    pub fn is_overrun(&self) -> bool {
        self.read > self.words.len()
    }
}

impl Words for Tape<'_> {
    fn next_word(&mut self) -> u64 {
        self.read += 1;
        match self.words.get(self.read - 1) {
            Some(&word) => u64::from_le_bytes(word),
            None => split_mix(&mut ((self.read as u64) << 32), u64::MAX),
        }
    }
}

impl Stream for Tape<'_> {
    fn bits(&self) -> u32 {
        64
    }

    fn with_block(&mut self, _: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock) {
        block.fill_with(|| {
            if paired { joined(self.next_word(), self.next_word(), 64) } else { self.next_word() }
        });
        let unread = read(block, self);
        self.read -= unread << u8::from(paired);
    }

    fn next_low_bits(&mut self) -> (u64, u32) {
        (self.next_word(), self.low_bits)
    }

    /// Skips to the filler words, so that the draw finishes and the tape counts as overrun.
    fn distrust(&mut self) {
        self.read = self.read.max(self.words.len() + 1);
    }

    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
        for slot in out.chunks_mut(format.size()) {
            let bytes = format.encode(self.next_word(), 64).map(MaybeUninit::new);
            slot.copy_from_slice(&bytes[..format.size()]);
        }
    }
}
