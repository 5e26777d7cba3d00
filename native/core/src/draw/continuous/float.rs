//! Uniform floats between two bounds.

use crate::draw::machinery::{
    Distribution, Invalid, Kind, OnColumns, Params, Profile, Reader, by_draw,
};
use crate::draw::methods::interval::Interval;
use crate::draw::methods::until_accepted;
use crate::vector::unit_float_on_lanes;

/// The continuous uniform distribution from Lo up to but not including Hi. Its density is
/// 1 / (Hi - Lo). If the bounds are equal, it is that constant.
///
/// It is drawn by stretching a uniform from [0, 1).
#[derive(Clone, Copy)]
pub struct Float {
    lo: f64,
    hi: f64,
    interval: Interval,
}

impl Distribution<'_> for Float {
    const NAME: &'static str = "float";
    const PARAMS: &'static [&'static str] = &["Lo", "Hi"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        let lo = params.number(0)?;
        let hi = params.such_that(1, "a number of Lo or more", |hi| hi >= lo)?;
        Ok(Self { lo, hi, interval: Interval::new(lo, hi) })
    }

    fn profile(&self) -> Profile {
        Profile::per_word(Kind::Float).half_open(self.lo, self.hi)
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        until_accepted(|| self.trial(reader.unit()))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let (float, bits) = (*self, reader.bits);
        reader.per_word(out, move |word| float.trial(unit_float_on_lanes(word, bits)))
    }
}

impl OnColumns<2> for Float {
    const TYPICAL: [f64; 2] = [0.0, 1.0];

    #[inline(always)]
    fn is_usual([lo, hi]: [f64; 2]) -> bool {
        (lo <= hi) & (hi - lo <= f64::MAX)
    }

    /// This is no `Formula`, because a trial may be rejected. That is rare, so all the draws are first
    /// tried on lanes, with one word each.
    fn fill_each(&self, params: [&[f64]; 2], reader: &mut Reader, out: &mut [f64]) -> usize {
        let (words, bits) = (reader.peek(), reader.bits);
        let count = out.len().min(words.len());
        let rejected = reader.path.widen(
            #[inline(always)]
            || {
                let draws = out.iter_mut().zip(words).zip(by_draw(params, count));
                draws.fold(0, |rejected, ((x, &word), [lo, hi])| {
                    *x = lo + (hi - lo) * unit_float_on_lanes(word, bits);
                    rejected | u64::from((*x >= hi) & (lo != hi))
                })
            },
        );
        if rejected == 0 {
            reader.consume(count);
            return count;
        }
        reader.each_with(by_draw(params, count), out, |reader, [lo, hi]| {
            Self { lo, hi, interval: Interval::new(lo, hi) }.sample(reader)
        })
    }
}

impl Float {
    /// The value for the uniform `u`, and whether to keep it. Rounding can give Hi, which is
    /// excluded.
    #[inline(always)]
    fn trial(self, u: f64) -> (f64, bool) {
        let x = self.interval.at(u);
        (x, (x < self.hi) | (self.lo == self.hi))
    }
}
