//! The linear half of a generator: how two words of state make the next one.

use crate::word::Word;

/// Makes a new word of state from the oldest and the newest one.
pub trait Recurrence: Copy {
    /// The shifts, if they are the paper's kind and known at compile time.
    const FIXED: Option<Triple> = None;

    /// The width of a word, at most 64.
    fn bits(self) -> u32;

    /// The word that replaces `oldest`.
    fn next<W: Word>(self, oldest: W, newest: W) -> W;

    /// Ones in every bit of a word.
    #[inline(always)]
    fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }
}

/// The paper's recurrence, with the word width and the shift triple given at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    /// The width of a word. Every shift must be smaller.
    pub bits: u32,
    /// The left shift of the oldest word.
    pub a: u32,
    /// The right shift of the oldest word.
    pub b: u32,
    /// The right shift of the newest word.
    pub c: u32,
}

impl Recurrence for Triple {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.bits
    }

    #[inline(always)]
    fn next<W: Word>(self, s1: W, s0: W) -> W {
        let s1 = s1.xor(s1.shl(self.a).and(self.mask()));
        s1.xor(s1.shr(self.b)).xor(s0).xor(s0.shr(self.c))
    }
}

/// A [`Triple`] fixed at compile time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shifts<const BITS: u32, const A: u32, const B: u32, const C: u32>;

impl<const BITS: u32, const A: u32, const B: u32, const C: u32> Shifts<BITS, A, B, C> {
    /// The same shifts as a value.
    pub const TRIPLE: Triple = Triple { bits: BITS, a: A, b: B, c: C };
}

impl<const BITS: u32, const A: u32, const B: u32, const C: u32> Recurrence
    for Shifts<BITS, A, B, C>
{
    const FIXED: Option<Triple> = Some(Self::TRIPLE);

    #[inline(always)]
    fn bits(self) -> u32 {
        BITS
    }

    #[inline(always)]
    fn next<W: Word>(self, oldest: W, newest: W) -> W {
        Self::TRIPLE.next(oldest, newest)
    }
}

/// The engine of xorshift116+ and xorshift116**.
pub type Shifts116 = Shifts<58, 24, 11, 41>;
/// The engine of xorshift128+.
pub type Shifts128 = Shifts<64, 23, 18, 5>;
/// The engine of xorshift128*.
pub type Shifts128Star = Shifts<64, 49, 5, 26>;
/// The engine of xorshift1024+ and xorshift1024*.
pub type Shifts1024 = Shifts<64, 31, 11, 30>;

/// The recurrence of Saito and Matsumoto's XSadd, whose third shift goes left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct XsAddShifts;

impl Recurrence for XsAddShifts {
    #[inline(always)]
    fn bits(self) -> u32 {
        32
    }

    #[inline(always)]
    fn next<W: Word>(self, s1: W, s0: W) -> W {
        let s1 = s1.xor(s1.shl(15).and(self.mask()));
        s1.xor(s1.shr(18)).xor(s0.shl(11).and(self.mask()))
    }
}
