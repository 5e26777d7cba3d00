//! The exponential distribution.

use crate::draw::machinery::{Distribution, Formula, Invalid, Params, Profile, Reader};
use crate::draw::methods::ziggurat::{exponential, exponential_point, exponential_trial};
use crate::vector::{Input, Mask, UsualTrial};

/// The exponential distribution: the waiting time for an event that happens at a constant rate. For
/// x of 0 or more, its density is Rate e^(-Rate x), and its mean is 1 / Rate.
///
/// It is drawn as a standard exponential from the ziggurat, times the mean.
pub struct Exponential {
    rate: f64,
    /// This overflows for a subnormal rate. Small values are finite even then, so the draw divides
    /// by the rate instead.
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

    #[inline(always)]
    fn profile(&self) -> Profile {
        Profile::floats(6, 1.0).of_pairs().on_lanes(is_moderate(self.mean).then_some(2))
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

impl Formula<1> for Exponential {
    const STANDARD: [f64; 1] = [1.0];

    #[inline(always)]
    fn is_usual([rate]: [f64; 1]) -> bool {
        (f64::MIN_POSITIVE..=f64::MAX).contains(&rate)
    }

    #[inline(always)]
    fn apply([rate]: [f64; 1], x: f64) -> f64 {
        x * (1.0 / rate)
    }
}

/// Whether a scale is far from overflow and from subnormal results, both of which make a draw slower.
#[inline(always)]
pub fn is_moderate(scale: f64) -> bool {
    (1e-20..1e20).contains(&scale)
}

/// The bulk draw of an exponential with this finite mean.
pub fn fill_with_mean(mean: f64, reader: &mut Reader, out: &mut [f64]) -> usize {
    reader.runs_on_lanes(
        out.as_chunks_mut().0,
        InCore { mean },
        #[inline(always)]
        move |reader| {
            let (x, accepted) = exponential_trial(reader);
            ([x * mean], accepted)
        },
    )
}

/// The usual trial: a point in the core of the ziggurat, which is the whole draw.
#[derive(Clone, Copy)]
struct InCore {
    mean: f64,
}

impl UsualTrial<1, 1> for InCore {
    #[inline(always)]
    fn attempt<I: Input>(self, [pair]: [I; 1]) -> ([I::Floats; 1], Mask<I>) {
        let (x, in_core) = exponential_point(pair);
        ([x * self.mean], in_core)
    }
}
