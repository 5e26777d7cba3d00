//! The chi-squared distribution: a gamma with half the degrees of freedom for its shape, and scale 2.

use super::gamma::{Gamma, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

pub struct ChiSquared(Gamma);

impl Distribution<'_> for ChiSquared {
    const NAME: &'static str = "chi_squared";
    const PARAMS: &'static [&'static str] = &["Df"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self(Gamma::chi_squared(positive_shape(params, 0)?)))
    }

    fn profile(&self) -> Profile {
        self.0.profile()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.0.sample(reader)
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        self.0.fill(reader, out)
    }
}
