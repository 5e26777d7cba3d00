//! A stream that stops a long call once its caller has been killed or its lease revoked.
//!
//! Every long draw keeps returning to its stream, either for words or through
//! [`Words::check_interrupt`], so the stream is where the check is made. The check stops the draw
//! by unwinding. The call was drawing from a copy of the generator, so a handle keeps its position.

use crate::vm::call::Call;
use crate::vm::limits::stop_if_abandoned;
use std::mem::MaybeUninit;
use xorshift_core::draw::{ReadBlock, Stream, Words};
use xorshift_core::vector::{Format, Path};

/// The number of words that may be read one at a time between two checks. A draw may do up to a
/// microsecond of work for each word, so the checks are about a millisecond apart at most.
const WORDS_PER_CHECK: usize = 1024;
/// The number of bytes that a fill writes between two checks. Writing them takes a millisecond or
/// two. The number is a multiple of 7 and of 8, so that it is a whole number of words in every
/// format.
const BYTES_PER_CHECK: usize = (7 * 8) << 16;

/// The words of `inner`, with a check now and then that the calling process is still alive.
pub struct Interruptible<'s, 'a, S: ?Sized> {
    inner: &'s mut S,
    call: &'s Call<'a>,
    words_per_check: usize,
    words_until_check: usize,
}

impl<'s, 'a, S: Words + ?Sized> Interruptible<'s, 'a, S> {
    pub fn new(inner: &'s mut S, call: &'s Call<'a>) -> Self {
        Self::with_interval(inner, call, WORDS_PER_CHECK)
    }

    /// For work that takes much longer than a microsecond for each word that it reads.
    pub fn with_interval(inner: &'s mut S, call: &'s Call<'a>, words_per_check: usize) -> Self {
        Self { inner, call, words_per_check, words_until_check: words_per_check }
    }

    #[inline(always)]
    fn count_words(&mut self, count: usize) {
        self.words_until_check = self.words_until_check.saturating_sub(count);
        if self.words_until_check == 0 {
            self.words_until_check = self.words_per_check;
            self.check_interrupt();
        }
    }
}

impl<S: Words + ?Sized> Words for Interruptible<'_, '_, S> {
    fn next_word(&mut self) -> u64 {
        self.count_words(1);
        self.inner.next_word()
    }

    fn next_two(&mut self) -> [u64; 2] {
        self.count_words(2);
        self.inner.next_two()
    }

    #[inline(never)]
    fn check_interrupt(&mut self) {
        stop_if_abandoned(self.call);
    }
}

impl<S: Stream + ?Sized> Stream for Interruptible<'_, '_, S> {
    fn bits(&self) -> u32 {
        self.inner.bits()
    }

    /// A draw that reads few words may stay within one block for a long time. During that time it
    /// checks for an interrupt through `more`, the source of the words after the block. So `more`
    /// is made interruptible too.
    fn with_block(&mut self, path: Path, paired: bool, block: &mut [u64], read: &mut ReadBlock) {
        self.check_interrupt();
        let call = self.call;
        self.inner.with_block(path, paired, block, &mut |block, more| {
            read(block, &mut Interruptible::new(more, call))
        });
    }

    fn next_low_bits(&mut self) -> (u64, u32) {
        self.count_words(1);
        self.inner.next_low_bits()
    }

    fn distrust(&mut self) {
        self.inner.distrust();
    }

    fn fill(&mut self, format: Format, out: &mut [MaybeUninit<u8>]) {
        for part in out.chunks_mut(BYTES_PER_CHECK) {
            self.check_interrupt();
            self.inner.fill(format, part);
        }
    }
}
