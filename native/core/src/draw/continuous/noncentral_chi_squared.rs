//! The noncentral chi-squared distribution.

use super::gamma::{Gamma, positive_shape};
use crate::draw::discrete::Poisson;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::ziggurat::normal;

/// The noncentral chi-squared distribution: the sum of the squares of Df normals of variance 1,
/// whose squared means add up to Noncentrality. Its density is a mixture of the chi-squared
/// densities with Df + 2k degrees of freedom, where k has a Poisson distribution with the mean
/// Noncentrality / 2.
///
/// The variants are the two ways in which it is drawn.
pub enum NoncentralChiSquared {
    /// For Df of 1 or more: the square of one normal with this `mean`, which accounts for all of
    /// the noncentrality, plus a central chi-squared variate for the other degrees of freedom.
    Sum { mean: f64, others: Option<Gamma> },
    /// For Df below 1: a Poisson count k, and then a chi-squared variate with Df + 2k degrees of
    /// freedom.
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

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        match self {
            Self::Sum { .. } => reader.each(out, |reader| self.sample(reader)),
            Self::Mixture { df, count } => fill_mixture(*df, count, reader, out),
        }
    }
}

/// The bulk draw of the mixture. A count of 0 leaves a gamma of a shape below 1, which needs a power.
/// So this gathers the factors `[v, u]` of those, and takes the powers a column at a time. Any other
/// count gives its value at once, as `v` beside a `u` of 1, which no uniform is.
fn fill_mixture(df: f64, count: &Poisson, reader: &mut Reader, out: &mut [f64]) -> usize {
    let boosted = Gamma::chi_squared(df);
    columns::fill(
        reader,
        out,
        columns::one_by_one(
            #[inline(always)]
            |reader| match count.sample_fast(reader) {
                0 => boosted.factors(reader),
                count => {
                    let gamma = Gamma::chi_squared(df + 2.0 * count as f64);
                    [gamma.factors(reader)[0] * gamma.multiplier(), 1.0]
                }
            },
        ),
        #[inline(always)]
        |[v, u]| {
            let products = boosted.products(v, u);
            v.with(|i| if u[i] == 1.0 { v[i] } else { products[i] })
        },
        |factors| boosted.value(factors),
    )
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
