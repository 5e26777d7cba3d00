//! The lognormal distribution: e to the power of a normal.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::normal_limit::NormalLimit;
use crate::draw::methods::ziggurat::{fill_normals, normal};

pub struct Lognormal {
    mu: f64,
    sigma: f64,
}

impl Distribution<'_> for Lognormal {
    const NAME: &'static str = "lognormal";
    const PARAMS: &'static [&'static str] = &["Mu", "Sigma"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self { mu: params.number(0)?, sigma: params.non_negative(1)? })
    }

    fn profile(&self) -> Profile {
        // An exponent beyond 708 is left to `libm`.
        let stays_on_lanes = self.mu.abs() + 5.0 * self.sigma < 700.0 && !self.is_narrow();
        Profile::floats(30, 1.0).of_pairs().on_lanes(stays_on_lanes.then_some(6))
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        if self.is_narrow() {
            return NormalLimit { mean: libm::exp(self.mu), spread: self.sigma }.sample(reader);
        }
        libm::exp(self.mu + self.sigma * normal(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.is_narrow() {
            return reader.each(out, |reader| self.sample(reader));
        }
        let Self { mu, sigma } = *self;
        columns::fill(
            reader,
            out,
            fill_normals,
            #[inline(always)]
            |[z]| z.map(|z| mu + sigma * z).exp(),
            |[z]| libm::exp(mu + sigma * z),
        )
    }
}

impl Lognormal {
    /// Whether a deviation that is added to Mu keeps fewer than four digits, though the result has
    /// room for more.
    fn is_narrow(&self) -> bool {
        (2.0..708.0).contains(&self.mu.abs())
            && (1e-18..1e-12 * self.mu.abs()).contains(&self.sigma)
    }
}
