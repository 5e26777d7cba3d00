//! Uniform floats between two bounds.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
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

impl Float {
    /// The value for the uniform `u`, and whether to keep it. Rounding can give Hi, which is
    /// excluded.
    #[inline(always)]
    fn trial(self, u: f64) -> (f64, bool) {
        let x = self.interval.at(u);
        (x, (x < self.hi) | (self.lo == self.hi))
    }
}
