//! Evenly spaced integers: `{integer, Lo, Hi}`, and `{integer, First, Last, Step}`.

mod range;

pub use range::Range;

use crate::draw::machinery::{
    BigSampler, Distribution, Invalid, Kind, Param, Params, Profile, Reader, STRONG_BITS,
};
use crate::draw::methods::below::{PIECES, below, big_below, scale};
use crate::draw::methods::until_accepted;
use crate::generator::Generator;

/// The discrete uniform distribution on `first + step * i`, for i from 0 to `last`. Each value has
/// the probability 1 / (`last` + 1). Every value fits an `i64`; [`big_sampler`] takes the other
/// ranges.
///
/// The position i is drawn by [`below`].
#[derive(Clone, Copy)]
pub struct Integer<const STEPPED: bool> {
    first: i64,
    step: i64,
    last: u64,
}

impl<const STEPPED: bool> Distribution<'_> for Integer<STEPPED> {
    const NAME: &'static str = "integer";
    const PARAMS: &'static [&'static str] =
        if STEPPED { &["First", "Last", "Step"] } else { &["Lo", "Hi"] };
    type Value = i64;

    #[inline]
    fn new(params: &Params) -> Result<Self, Invalid> {
        let (first, last, step) = match *params.values {
            [Param::Integer(first), Param::Integer(last)] => (first, last, 1),
            [Param::Integer(first), Param::Integer(last), Param::Integer(step)] => {
                (first, last, step)
            }
            _ => return Err(Invalid::LEFT_TO_BIG),
        };
        let last = match step {
            // This case spares the division.
            1 if first <= last => first.abs_diff(last),
            1.. if first <= last => first.abs_diff(last) / step.unsigned_abs(),
            ..=-1 if first >= last => first.abs_diff(last) / step.unsigned_abs(),
            _ => return Err(Invalid::LEFT_TO_BIG),
        };
        Ok(Self { first, step, last })
    }

    fn profile(&self) -> Profile {
        let profile = if self.last < PIECES {
            Profile::per_word(Kind::Integer)
        } else {
            Profile::integers(20, 2.0)
        };
        profile.between(self.first, self.at(self.last))
    }

    #[inline]
    fn sample(&self, reader: &mut Reader) -> i64 {
        if self.last < PIECES {
            return self.at(below(reader, self.last + 1));
        }
        // The method of `big_below`, in 64-bit arithmetic.
        self.at(until_accepted(|| {
            let joined = (reader.top(STRONG_BITS) << 8) | reader.top(8);
            let i = joined >> self.last.leading_zeros();
            (i, i <= self.last)
        }))
    }

    /// Makes the trial of [`below`] for each word, with the threshold for rejection computed only
    /// once.
    fn fill(&self, reader: &mut Reader, out: &mut [i64]) -> usize {
        if self.last >= PIECES {
            return reader.each(out, |reader| self.sample(reader));
        }
        let (range, span) = (*self, self.last + 1);
        let (weak_bits, first_kept) = (reader.bits - STRONG_BITS, PIECES % span);
        match u32::try_from(span) {
            // This computes the product of `scale` from 32-bit halves, which vector units can
            // multiply.
            Ok(span) if self.step == 1 && reader.path.is_wide() => {
                reader.per_word(out, move |word| {
                    let piece = word >> weak_bits;
                    let lower = u64::from(piece as u32) * u64::from(span);
                    let upper = u64::from((piece >> 32) as u32) * u64::from(span) + (lower >> 32);
                    let low = ((upper << 32) | u64::from(lower as u32)) % PIECES;
                    (
                        range.first.wrapping_add_unsigned(upper >> (STRONG_BITS - 32)),
                        low as i64 >= first_kept as i64,
                    )
                })
            }
            _ => reader.per_word(out, move |word| {
                let (high, low) = scale(word >> weak_bits, span);
                (range.at(high), low >= first_kept)
            }),
        }
    }
}

impl<const STEPPED: bool> Integer<STEPPED> {
    pub fn up_to(last: u64) -> Self {
        Self { first: 0, step: 1, last }
    }

    /// The value at position `i`. The product may wrap around, but the sum is right, since it fits
    /// an `i64`.
    #[inline(always)]
    fn at(self, i: u64) -> i64 {
        self.first.wrapping_add(self.step.wrapping_mul(i as i64))
    }
}

/// What `{integer, 0, last}` draws.
#[inline(always)]
pub fn up_to(generator: &mut Generator, last: u32) -> u32 {
    below(&mut Reader::new(generator), u64::from(last) + 1) as u32
}

/// The same distribution, for parameters of any size.
pub fn big_sampler(params: &Params) -> Result<BigSampler, Invalid> {
    let range = Range::new(params.values)?;
    Ok(BigSampler::new(range.ends(), move |reader| range.at(big_below(reader, range.size()))))
}
