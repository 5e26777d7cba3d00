//! The noncentral chi-squared distribution: the sum of Df squared normals, whose squared means add up to
//! the noncentrality.

use super::gamma::{Gamma, positive_shape};
use crate::draw::discrete::Poisson;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::ziggurat::normal;

pub enum NoncentralChiSquared {
    /// From one degree of freedom on: one normal has all of the mean, and the `others` are central.
    Sum { mean: f64, others: Option<Gamma> },
    /// Below that: a central chi-squared, with two more degrees of freedom for each of a Poisson count.
    Mixture { df: f64, count: Poisson },
}

impl Distribution<'_> for NoncentralChiSquared {
    const NAME: &'static str = "noncentral_chi_squared";
    const PARAMS: &'static [&'static str] = &["Df", "Noncentrality"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self::with(positive_shape(params, 0)?, params.mean_count(1)?))
    }

    fn profile(&self) -> Profile {
        let reads = if let Self::Sum { others: None, .. } = self { 1.0 } else { 3.0 };
        Profile::floats(250, reads).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        match self {
            Self::Sum { mean, others } => {
                let x = mean + normal(reader);
                x * x + others.as_ref().map_or(0.0, |others| others.sample(reader))
            }
            Self::Mixture { df, count } => {
                Gamma::chi_squared(df + 2.0 * count.sample(reader) as f64).sample(reader)
            }
        }
    }
}

impl NoncentralChiSquared {
    pub fn with(df: f64, noncentrality: f64) -> Self {
        if df < 1.0 {
            return Self::Mixture { df, count: Poisson::with(noncentrality / 2.0) };
        }
        let others = (df > 1.0).then(|| Gamma::chi_squared(df - 1.0));
        Self::Sum { mean: noncentrality.sqrt(), others }
    }
}
