//! The negative binomial distribution.

use super::Poisson;
use crate::draw::continuous::gamma::{Gamma, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

/// The negative binomial distribution: the number of failures before the R-th success, where each
/// trial succeeds with probability P. R need not be an integer. The probability of k, from 0 on, is
/// Γ(k + R) / (k! Γ(R)) P^R (1 - P)^k.
///
/// It is drawn as a Poisson variate whose mean is a gamma variate.
pub struct NegativeBinomial {
    /// `None` if every trial succeeds.
    gamma: Option<Gamma>,
}

impl Distribution<'_> for NegativeBinomial {
    const NAME: &'static str = "negative_binomial";
    const PARAMS: &'static [&'static str] = &["R", "P"];
    type Value = u64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let r = positive_shape(params, 0)?;
        let expected = "a number above 0 and up to 1, with max(R, 1) * (1 - P) / P at most 1.0e13";
        let p = params.such_that(1, expected, |p| {
            p > 0.0 && p <= 1.0 && r.max(1.0) * (1.0 - p) / p <= 1e13
        })?;
        Ok(Self { gamma: (p < 1.0).then(|| Gamma::with(r, (1.0 - p) / p)) })
    }

    fn profile(&self) -> Profile {
        Profile::integers(250, self.gamma.map_or(0.0, |gamma| gamma.reads()) + 1.0).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        self.poisson(reader).sample(reader)
    }

    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        reader.each(out, |reader| self.poisson(reader).sample_fast(reader))
    }
}

impl NegativeBinomial {
    /// Draws the mean of the Poisson variate. It takes the gamma's product as it is, without the
    /// usual correction for underflow. So tiny a mean gives a count of 0 either way, but a mean of
    /// exactly 0 reads no words, so the correction would change the stream of released seeds.
    #[inline(always)]
    fn poisson(&self, reader: &mut Reader) -> Poisson {
        let Some(gamma) = &self.gamma else { return Poisson::Zero };
        Poisson::with(gamma.product(gamma.factors(reader)).0)
    }
}
