//! The noncentral F distribution.

use super::gamma::positive_shape;
use super::{F, Gamma, NoncentralChiSquared};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

/// The noncentral F distribution: that of (X / Df1) / (Y / Df2), where X is a noncentral
/// chi-squared variate with Df1 degrees of freedom and Y is a central one with Df2. Its density is
/// a mixture of the F densities with Df1 + 2k and Df2 degrees of freedom, each stretched by
/// (Df1 + 2k) / Df1, where k has a Poisson distribution with the mean Noncentrality / 2.
///
/// It is drawn as that quotient, or for Df1 below 1 as that mixture.
pub struct NoncentralF {
    dfs: [f64; 2],
    numerator: NoncentralChiSquared,
    denominator: Gamma,
}

impl Distribution<'_> for NoncentralF {
    const NAME: &'static str = "noncentral_f";
    const PARAMS: &'static [&'static str] = &["Df1", "Df2", "Noncentrality"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let dfs = [positive_shape(params, 0)?, params.shape(1)?];
        let numerator = NoncentralChiSquared::with(dfs[0], params.mean_count(2)?);
        Ok(Self { dfs, numerator, denominator: Gamma::chi_squared(dfs[1]) })
    }

    fn profile(&self) -> Profile {
        Profile::floats(350, self.numerator.profile().reads + self.denominator.reads()).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        let [df1, df2] = self.dfs;
        // With so few degrees of freedom both variates may underflow although their quotient would
        // not. The central F's sampler handles that case.
        if let NoncentralChiSquared::Mixture { count, .. } = &self.numerator {
            let df = df1 + 2.0 * count.sample(reader) as f64;
            return F::with([df, df2]).sample(reader) * (df / df1);
        }
        (self.numerator.sample(reader) / df1) / (self.denominator.sample(reader) / df2)
    }
}
