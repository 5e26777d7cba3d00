//! Fisher's F: the quotient of two chi-squared variates, each per degree of freedom.

use super::gamma::{Gamma, Method, NARROW, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::normal_limit::NormalLimit;
use crate::draw::methods::underflow::through_logarithm;
use crate::vector::{Input, Mask, UsualTrial};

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
        let gammas = self.above.nanos_on_lanes().zip(self.below.nanos_on_lanes());
        let on_lanes = gammas.map(|(above, below)| above + below + 8);
        Profile::floats(160, self.above.reads() + self.below.reads()).of_pairs().on_lanes(on_lanes)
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
        if self.has_usual_trial() {
            return reader.runs_on_lanes(
                out.as_chunks_mut().0,
                *self,
                #[inline(always)]
                |reader| ([self.value(self.factors(reader))], true),
            );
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

    #[inline(always)]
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

    /// Whether both gammas use the cube, and no quotient of the values that their squeezes accept can
    /// overflow or underflow. The squeeze accepts no `v` below 1e-39.
    fn has_usual_trial(&self) -> bool {
        [self.above.method, self.below.method] == [Method::Cube; 2]
            && self.dfs[0].max(self.dfs[1]) < 1e200
    }
}

/// Above two degrees of freedom, the usual draw is one trial of each gamma.
impl UsualTrial<4, 1> for F {
    #[inline(always)]
    fn attempt<I: Input>(self, [a, b, c, d]: [I; 4]) -> ([I::Floats; 1], Mask<I>) {
        let (v, above_accepted) = self.above.fast_trial([a, b]);
        let (w, below_accepted) = self.below.fast_trial([c, d]);
        let quotient = (v * self.above.multiplier()) / (w * self.below.multiplier());
        ([quotient * (self.dfs[1] / self.dfs[0])], above_accepted & below_accepted)
    }
}
