//! The non-linear half of a generator: how a step of the engine becomes an output word.

use crate::word::{Step, Word};

/// Makes an output word from one step. The caller cuts the result down to the word width.
pub trait Scrambler: Copy + Default {
    /// The output of `step`, for words that are `bits` wide.
    fn scramble(step: Step<u64>, bits: u32) -> u64;

    /// The same on vector lanes, if this scrambler can run on them.
    #[inline(always)]
    fn try_on_lanes<W: Word>(_step: Step<W>, _bits: u32) -> Option<W> {
        None
    }
}

/// A scrambler made of shifts and sums alone, which can therefore run on vector lanes.
pub trait LaneScrambler: Copy + Default {
    /// As [`Scrambler::scramble`], on one word or many.
    fn scramble_lanes<W: Word>(step: Step<W>, bits: u32) -> W;

    /// The output in the top `bits` of 64, with zeros below.
    #[inline(always)]
    fn scramble_to_top<W: Word>(step: Step<W>, bits: u32) -> W {
        Self::scramble_lanes(step, bits).shl(64 - bits)
    }
}

impl<S: LaneScrambler> Scrambler for S {
    #[inline(always)]
    fn scramble(step: Step<u64>, bits: u32) -> u64 {
        S::scramble_lanes(step, bits)
    }

    #[inline(always)]
    fn try_on_lanes<W: Word>(step: Step<W>, bits: u32) -> Option<W> {
        Some(S::scramble_lanes(step, bits))
    }
}

/// `+` as in the paper's figures: the sum before the update.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Plus;

impl LaneScrambler for Plus {
    #[inline(always)]
    fn scramble_lanes<W: Word>(step: Step<W>, _bits: u32) -> W {
        step.oldest.add(step.newest)
    }
}

/// `+` as in OTP and XSadd: the sum after the update.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlusAfter;

impl LaneScrambler for PlusAfter {
    #[inline(always)]
    fn scramble_lanes<W: Word>(step: Step<W>, _bits: u32) -> W {
        step.newest.add(step.next)
    }
}

/// `**`: times 5, rotated left by 7, times 9.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StarStar;

impl StarStar {
    /// The output shifted left by `by`, which costs nothing, because it is merged into the shifts
    /// of the rotation.
    #[inline(always)]
    fn shifted<W: Word>(word: W, bits: u32, by: u32) -> W {
        let times5 = word.add(word.shl(2));
        // Bits above the word width may linger on the left, where they never reach the output.
        let rotated = times5.shl(7 + by).xor(times5.shr(bits - 7 - by).and(0x7f << by));
        rotated.add(rotated.shl(3))
    }
}

impl LaneScrambler for StarStar {
    #[inline(always)]
    fn scramble_lanes<W: Word>(step: Step<W>, bits: u32) -> W {
        Self::shifted(step.newest, bits, 0)
    }

    #[inline(always)]
    fn scramble_to_top<W: Word>(step: Step<W>, bits: u32) -> W {
        Self::shifted(step.newest, bits, 64 - bits)
    }
}

/// `*`: the new word times a constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Star;

const MULTIPLIER: u64 = 1181783497276652981;

impl Scrambler for Star {
    #[inline(always)]
    fn scramble(step: Step<u64>, _bits: u32) -> u64 {
        step.next.times(MULTIPLIER)
    }

    #[inline(always)]
    fn try_on_lanes<W: Word>(step: Step<W>, _bits: u32) -> Option<W> {
        Some(step.next.times(MULTIPLIER))
    }
}
