//! The operations that a generator needs on a word, for scalars and for vectors.

/// One 64-bit word, or a vector of them. Recurrences and scramblers are written once, for both.
pub trait Word: Copy {
    /// Exclusive or.
    fn xor(self, other: Self) -> Self;
    /// The sum modulo 2^64.
    fn add(self, other: Self) -> Self;
    /// Keeps the bits of `mask`.
    fn and(self, mask: u64) -> Self;
    /// Shifts left.
    fn shl(self, by: u32) -> Self;
    /// Shifts right.
    fn shr(self, by: u32) -> Self;

    /// The product modulo 2^64.
    #[inline(always)]
    fn times(self, factor: u64) -> Self {
        let ones = (0..64).filter(|bit| factor >> bit & 1 == 1);
        ones.fold(self.and(0), |sum, bit| sum.add(self.shl(bit)))
    }
}

impl Word for u64 {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }
    #[inline(always)]
    fn and(self, mask: u64) -> Self {
        self & mask
    }
    #[inline(always)]
    fn shl(self, by: u32) -> Self {
        self << by
    }
    #[inline(always)]
    fn shr(self, by: u32) -> Self {
        self >> by
    }
    #[inline(always)]
    fn times(self, factor: u64) -> Self {
        self.wrapping_mul(factor)
    }
}

/// The words that one step reads and writes.
#[derive(Clone, Copy, Debug)]
pub struct Step<W> {
    /// The word that leaves the state: the paper's `s1`.
    pub oldest: W,
    /// The word that the step before wrote: the paper's `s0`.
    pub newest: W,
    /// The word that enters the state.
    pub next: W,
}
