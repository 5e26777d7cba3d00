//! Student's t: a normal over the root of a chi-squared variate per degree of freedom.

use super::gamma::{Gamma, Method};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::underflow::through_logarithm;
use crate::draw::methods::ziggurat::{normal, normal_point};
use crate::vector::{Floats, Input, Mask, UsualTrial};

#[derive(Clone, Copy)]
pub struct StudentT {
    df: f64,
    below: Gamma,
}

impl Distribution<'_> for StudentT {
    const NAME: &'static str = "student_t";
    const PARAMS: &'static [&'static str] = &["Df"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        params.shape(0).map(|df| Self { df, below: Gamma::chi_squared(df) })
    }

    fn profile(&self) -> Profile {
        let on_lanes = self.below.nanos_on_lanes().map(|gamma| gamma + 8);
        Profile::floats(100, 1.0 + self.below.reads()).of_pairs().on_lanes(on_lanes)
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.value(self.variates(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.below.method == Method::Cube {
            return reader.runs_on_lanes(
                out.as_chunks_mut().0,
                *self,
                #[inline(always)]
                |reader| ([self.value(self.variates(reader))], true),
            );
        }
        columns::fill(
            reader,
            out,
            columns::one_by_one(
                #[inline(always)]
                |reader| self.variates(reader),
            ),
            #[inline(always)]
            |[z, v, u]| z.zip(&self.below.products(v, u), |z, below| z * (self.df / below).sqrt()),
            |variates| self.value(variates),
        )
    }
}

impl StudentT {
    /// The normal, and the gamma's two factors.
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 3] {
        let (z, [v, u]) = (normal(reader), self.below.factors(reader));
        [z, v, u]
    }

    #[inline(always)]
    fn value(&self, [z, v, u]: [f64; 3]) -> f64 {
        let (below, in_range) = self.below.product([v, u]);
        let value = z * (self.df / below).sqrt();
        if in_range && value.is_finite() {
            return value;
        }
        let spread = (libm::log(self.df) - self.below.logarithm([v, u])) / 2.0;
        through_logarithm(value.abs(), libm::log(z.abs()) + spread, 1.0).copysign(z)
    }
}

/// Above two degrees of freedom, the usual draw is a normal and one trial of the gamma. The squeeze
/// accepts no `v` below 1e-39, so the value is finite.
impl UsualTrial<3, 1> for StudentT {
    #[inline(always)]
    fn attempt<I: Input>(self, [first, second, third]: [I; 3]) -> ([I::Floats; 1], Mask<I>) {
        let (z, in_core) = normal_point(first);
        let (v, accepted) = self.below.fast_trial([second, third]);
        let below = v * self.below.multiplier();
        ([z * (I::Floats::from(self.df) / below).sqrt()], in_core & accepted)
    }
}
