//! The exponential distribution, from the ziggurat.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::ziggurat::{exponential, exponential_point, exponential_trial};

pub struct Exponential {
    rate: f64,
    /// Infinite for a subnormal rate, though some values are not.
    mean: f64,
}

impl Distribution<'_> for Exponential {
    const NAME: &'static str = "exponential";
    const PARAMS: &'static [&'static str] = &["Rate"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        params.positive(0).map(|rate| Self { rate, mean: 1.0 / rate })
    }

    fn profile(&self) -> Profile {
        Profile::floats(6, 1.0).of_pairs()
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        let x = exponential(reader);
        if self.mean.is_finite() { x * self.mean } else { x / self.rate }
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.mean.is_infinite() {
            return reader.each(out, |reader| self.sample(reader));
        }
        fill_with_mean(self.mean, reader, out)
    }
}

/// A point in the core of the ziggurat is the whole trial, so those are taken in runs.
pub fn fill_with_mean(mean: f64, reader: &mut Reader, out: &mut [f64]) -> usize {
    let scaled = move |(x, accepted): (f64, bool)| (x * mean, accepted);
    reader.runs(
        out,
        #[inline(always)]
        |[pair]| scaled(exponential_point(pair)),
        |reader| scaled(exponential_trial(reader)),
    )
}
