//! Fisher's F: the quotient of two chi-squared variates, each per degree of freedom.

use super::gamma::{Gamma, Method, NARROW, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::normal_limit::NormalLimit;
use crate::draw::methods::underflow::through_logarithm;

#[derive(Clone, Copy)]
pub struct F {
    dfs: [f64; 2],
    above: Gamma,
    below: Gamma,
}

impl Distribution<'_> for F {
    const NAME: &'static str = "f";
    const PARAMS: &'static [&'static str] = &["Df1", "Df2"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self::with([positive_shape(params, 0)?, params.shape(1)?]))
    }

    fn profile(&self) -> Profile {
        Profile::floats(160, self.above.reads() + self.below.reads()).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        if self.is_narrow() {
            let spread = (2.0 / self.dfs[0] + 2.0 / self.dfs[1]).sqrt();
            return NormalLimit { mean: 1.0, spread }.sample(reader);
        }
        self.value(self.factors(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.is_narrow() {
            return reader.each(out, |reader| self.sample(reader));
        }
        if [self.above.method, self.below.method] == [Method::Cube; 2] {
            return self.fill_in_runs(reader, out);
        }
        let ratio = self.dfs[1] / self.dfs[0];
        columns::fill(
            reader,
            out,
            columns::one_by_one(
                #[inline(always)]
                |reader| self.factors(reader),
            ),
            #[inline(always)]
            |[a, b, c, d]| {
                let (above, below) = (self.above.products(a, b), self.below.products(c, d));
                let quotient = above.zip(&below, |above, below| above / below).nan_unless_normal();
                quotient.map(|quotient| quotient * ratio).nan_unless_normal()
            },
            |factors| self.value(factors),
        )
    }
}

impl F {
    #[inline(always)]
    pub fn with(dfs: [f64; 2]) -> Self {
        Self { dfs, above: Gamma::chi_squared(dfs[0]), below: Gamma::chi_squared(dfs[1]) }
    }

    fn is_narrow(&self) -> bool {
        NARROW.contains(&(self.dfs[0].min(self.dfs[1]) / 2.0))
    }

    /// Those of the gamma above, and of the one below.
    #[inline(always)]
    fn factors(&self, reader: &mut Reader) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.above.factors(reader), self.below.factors(reader));
        [a, b, c, d]
    }

    fn value(&self, [a, b, c, d]: [f64; 4]) -> f64 {
        let (above, above_in_range) = self.above.product([a, b]);
        let (below, below_in_range) = self.below.product([c, d]);
        let value = above / below * (self.dfs[1] / self.dfs[0]);
        if above_in_range && below_in_range && (above / below).is_normal() && value.is_normal() {
            return value;
        }
        let above = self.above.logarithm([a, b]) - libm::log(self.dfs[0]);
        let below = self.below.logarithm([c, d]) - libm::log(self.dfs[1]);
        through_logarithm(value, above - below, self.dfs[1].max(1.0) / self.dfs[0])
    }

    /// Above two degrees of freedom, most draws are two trials that are accepted at once.
    fn fill_in_runs(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let (Self { above, below, .. }, ratio) = (*self, self.dfs[1] / self.dfs[0]);
        let multipliers = [above.multiplier(), below.multiplier()];
        let fast = move |[a, b, c, d]: [u64; 4]| {
            let ((v, first_accepted), (w, second_accepted)) =
                (above.fast_trial([a, b]), below.fast_trial([c, d]));
            let quotient = (v * multipliers[0]) / (w * multipliers[1]);
            let in_range = [quotient, quotient * ratio].iter().all(|x| (1e-300..1e300).contains(x));
            (quotient * ratio, first_accepted && second_accepted && in_range)
        };
        reader.runs(out, fast, |reader| (self.value(self.factors(reader)), true))
    }
}
