//! What each instruction set provides to a fill.

use super::format::Format;
use crate::word::Word;

pub(super) const LANES: usize = 8;
/// Segments are multiples of this, and so of every path's [`Lanes::ROWS`].
pub(super) const SEGMENT_UNIT: usize = 8;
/// The least [`Lanes::MIN_SEGMENT`] of any path.
pub(super) const SHORTEST_SEGMENT: usize = 32;
/// Long enough to hide the lane set-up. It is no power of two, which would make the eight output
/// streams compete for the same cache sets.
pub(super) const MAX_SEGMENT: usize = 4088;
/// How far a store of [`Format::Bytes`] may run past its words. It is less than one word.
pub(super) const SPILL: usize = 2;

/// Eight words in the registers of one instruction set. A type that needs more than the baseline
/// CPU may be used only under its module's `run`.
pub(super) trait Lanes: Word {
    /// The steps that one transposition takes.
    const ROWS: usize;
    /// The shortest segment for which the lanes, with their set-up, are faster than single steps.
    const MIN_SEGMENT: usize;

    fn splat(word: u64) -> Self;

    fn from_words(words: [u64; LANES]) -> Self;

    /// Xors `other` into the lanes whose bit is set in `lanes`.
    fn xor_where(self, lanes: u8, other: Self) -> Self;

    fn last(self) -> u64;

    /// Takes `ROWS` steps and writes the words of lane k at `out + k * stride`, in format `F`.
    ///
    /// # Safety
    ///
    /// Each of those places must have room for `ROWS` words, and with `Format::Bytes` for
    /// [`SPILL`] more bytes, which may receive rubbish.
    unsafe fn write_tile<const F: u8>(rng: &mut impl Rows<Self>, out: *mut u8, stride: usize);
}

/// Generators that step together, one in each lane.
pub(super) trait Rows<V> {
    /// The next words. For `Floats` and `Bytes`, which take the high bits, they are moved to the
    /// top of their 64.
    fn next(&mut self, format: Format) -> V;
}

/// Work that is compiled for each instruction set.
pub(super) trait Kernel {
    fn run<V: Lanes>(self) -> usize;
}

/// For each four bits, all ones in the lanes that they select.
pub(super) static LANE_MASKS: [[u64; 4]; 16] = {
    let mut masks = [[0; 4]; 16];
    let mut i = 0;
    while i < 64 {
        masks[i / 4][i % 4] = (((i / 4) >> (i % 4)) as u64 & 1).wrapping_neg();
        i += 1;
    }
    masks
};
