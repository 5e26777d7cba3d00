//! The state of a generator and its step, for any word width, state size and shifts.

use crate::recurrence::Recurrence;
use crate::word::Step;
use std::array;

/// `N` words of state and the linear map that steps them.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Engine<R, const N: usize> {
    ring: [u64; N],
    /// The paper's `p`, never wrapped. It stays 0 for two words, which swap places instead.
    ///
    /// `Generator::otp_split` needs the whole count. The price is that a loop of steps loads the newest
    /// word from memory, where a wrapped `p` would let the compiler keep it in a register. Fills have
    /// loops of their own, which do. A second field would change the layout of handles, and a hot
    /// upgrade would then end those that are in use.
    cursor: u64,
    recurrence: R,
}

impl<R: Recurrence, const N: usize> Engine<R, N> {
    /// An engine whose state is the paper's array `s` with `p = 0`, cut to the word width. The
    /// all-zero state is accepted here, although it stays all zero for ever.
    #[inline]
    pub fn new(recurrence: R, words: [u64; N]) -> Self {
        Self { ring: words.map(|word| word & recurrence.mask()), cursor: 0, recurrence }
    }

    /// The words from which [`Engine::new`] continues this stream.
    #[inline]
    pub fn words(&self) -> [u64; N] {
        array::from_fn(|i| self.ring[self.slot(i)])
    }

    /// Replaces the state and keeps the cursor.
    #[inline]
    pub(crate) fn set_words(&mut self, words: [u64; N]) {
        for (i, word) in words.into_iter().enumerate() {
            self.ring[self.slot(i)] = word;
        }
    }

    pub(crate) fn cursor(&self) -> u64 {
        self.cursor
    }

    pub(crate) fn set_cursor(&mut self, cursor: u64) {
        let words = self.words();
        self.cursor = if N == 2 { 0 } else { cursor };
        self.set_words(words);
    }

    /// The recurrence that steps this engine.
    #[inline(always)]
    pub fn recurrence(&self) -> R {
        self.recurrence
    }

    /// Moves one step.
    #[inline(always)]
    pub fn step(&mut self) -> Step<u64> {
        if N == 2 {
            let (oldest, newest) = (self.ring[0], self.ring[1]);
            let next = self.recurrence.next(oldest, newest);
            (self.ring[0], self.ring[1]) = (newest, next);
            Step { oldest, newest, next }
        } else {
            let (oldest, newest) = (self.ring[self.slot(1)], self.ring[self.slot(0)]);
            let next = self.recurrence.next(oldest, newest);
            self.ring[self.slot(1)] = next;
            self.cursor = self.cursor.wrapping_add(1);
            Step { oldest, newest, next }
        }
    }

    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        if N == 2 { i } else { (self.cursor.wrapping_add(i as u64) % N as u64) as usize }
    }
}

/// Engines are equal when they give the same stream, wherever their cursors stand.
impl<R: Recurrence + PartialEq, const N: usize> PartialEq for Engine<R, N> {
    fn eq(&self, other: &Self) -> bool {
        self.recurrence == other.recurrence && self.words() == other.words()
    }
}
