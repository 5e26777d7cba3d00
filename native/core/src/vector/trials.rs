//! Formulas that turn words into floats, written once for one trial and for one trial in each lane.
//!
//! Every operation rounds in a lane as it does on an `f64`, so both forms give the same bits.

use std::ops::{Add, BitAnd, Div, Mul, Sub};

/// One `f64`, or one in each lane.
pub(crate) trait Floats:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// One `bool`, or one for each lane.
    type Mask: Copy + BitAnd<Output = Self::Mask>;

    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn is_less(self, other: Self) -> Self::Mask;
}

/// One word that a trial reads, or that word of each lane's trial.
pub(crate) trait Input: Copy {
    type Floats: Floats;

    /// The power of two `base`, with `word >> shift` for its mantissa. That must fit 52 bits.
    fn as_mantissa(self, shift: u32, base: f64) -> Self::Floats;

    /// The row of `table` at the index `word >> shift`, modulo `ROWS`, which is a power of two.
    fn look_up<const ROWS: usize>(self, shift: u32, table: &[[f64; 2]; ROWS]) -> [Self::Floats; 2];
}

/// Whether something holds, for each trial of the input `I`.
pub(crate) type Mask<I> = <<I as Input>::Floats as Floats>::Mask;

/// The usual case of a rejection method: a trial that reads `K` words and is accepted at once.
pub(crate) trait UsualTrial<const K: usize, const N: usize>: Copy {
    /// The `N` numbers that such a trial gives, and whether these words are such a trial. It may
    /// answer no when in doubt, since the plain draw then decides.
    fn attempt<I: Input>(self, words: [I; K]) -> ([I::Floats; N], Mask<I>);
}

impl Floats for f64 {
    type Mask = bool;

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn is_less(self, other: Self) -> bool {
        self < other
    }
}

impl Input for u64 {
    type Floats = f64;

    #[inline(always)]
    fn as_mantissa(self, shift: u32, base: f64) -> f64 {
        f64::from_bits((self >> shift) | base.to_bits())
    }
    #[inline(always)]
    fn look_up<const ROWS: usize>(self, shift: u32, table: &[[f64; 2]; ROWS]) -> [f64; 2] {
        table[(self >> shift) as usize % ROWS]
    }
}
