//! The chi-squared distribution.

use super::gamma::{Gamma, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

/// The chi-squared distribution: the sum of the squares of Df standard normals. For x above 0, its
/// density is x^(Df/2 - 1) e^(-x/2) / (2^(Df/2) Γ(Df/2)), and its mean is Df.
///
/// It is drawn as a gamma with the shape Df / 2 and the scale 2, or as a squared normal if Df is 1.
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
