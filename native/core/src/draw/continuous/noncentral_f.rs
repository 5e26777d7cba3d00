//! The noncentral F distribution: Fisher's F with a noncentral chi-squared variate above.

use super::gamma::positive_shape;
use super::{F, Gamma, NoncentralChiSquared};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};

pub struct NoncentralF {
    dfs: [f64; 2],
    above: NoncentralChiSquared,
    below: Gamma,
}

impl Distribution<'_> for NoncentralF {
    const NAME: &'static str = "noncentral_f";
    const PARAMS: &'static [&'static str] = &["Df1", "Df2", "Noncentrality"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let dfs = [positive_shape(params, 0)?, params.shape(1)?];
        let above = NoncentralChiSquared::with(dfs[0], params.mean_count(2)?);
        Ok(Self { dfs, above, below: Gamma::chi_squared(dfs[1]) })
    }

    fn profile(&self) -> Profile {
        Profile::floats(350, self.above.profile().reads + self.below.reads()).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        let [df1, df2] = self.dfs;
        // Here both variates may underflow, and their quotient not. The central F copes with that.
        if let NoncentralChiSquared::Mixture { count, .. } = &self.above {
            let df = df1 + 2.0 * count.sample(reader) as f64;
            return F::with([df, df2]).sample(reader) * (df / df1);
        }
        (self.above.sample(reader) / df1) / (self.below.sample(reader) / df2)
    }
}
