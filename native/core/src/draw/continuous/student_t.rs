//! Student's t distribution.

use super::gamma::{Gamma, Method};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::underflow::through_logarithm;
use crate::draw::methods::ziggurat::{normal, normal_point};
use crate::vector::{Floats, Input, Mask, UsualTrial};

/// Student's t distribution. Its density is proportional to (1 + x^2 / Df)^(-(Df + 1) / 2), and it
/// approaches the standard normal as Df grows.
///
/// It is drawn as Z / sqrt(V / Df), for a standard normal Z and a chi-squared variate V with Df
/// degrees of freedom.
#[derive(Clone, Copy)]
pub struct StudentT {
    df: f64,
    denominator: Gamma,
}

impl Distribution<'_> for StudentT {
    const NAME: &'static str = "student_t";
    const PARAMS: &'static [&'static str] = &["Df"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        params.shape(0).map(|df| Self { df, denominator: Gamma::chi_squared(df) })
    }

    fn profile(&self) -> Profile {
        let on_lanes = self.denominator.nanos_on_lanes().map(|gamma| gamma + 8);
        Profile::floats(100, 1.0 + self.denominator.reads()).of_pairs().on_lanes(on_lanes)
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.value(self.variates(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        if self.denominator.method == Method::Cube {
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
            |[z, v, u]| {
                z.zip(&self.denominator.products(v, u), |z, denominator| {
                    z * (self.df / denominator).sqrt()
                })
            },
            |variates| self.value(variates),
        )
    }
}

impl StudentT {
    /// The normal, and the gamma's two factors.
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 3] {
        let (z, [v, u]) = (normal(reader), self.denominator.factors(reader));
        [z, v, u]
    }

    #[inline(always)]
    fn value(&self, [z, v, u]: [f64; 3]) -> f64 {
        let (denominator, in_range) = self.denominator.product([v, u]);
        let value = z * (self.df / denominator).sqrt();
        if in_range && value.is_finite() {
            return value;
        }
        let spread = (libm::log(self.df) - self.denominator.logarithm([v, u])) / 2.0;
        through_logarithm(value.abs(), libm::log(z.abs()) + spread, 1.0).copysign(z)
    }
}

/// Above two degrees of freedom, the usual draw is a normal and one trial of the gamma. The squeeze
/// accepts no `v` below 1e-39, so the value is finite.
impl UsualTrial<3, 1> for StudentT {
    #[inline(always)]
    fn attempt<I: Input>(self, [first, second, third]: [I; 3]) -> ([I::Floats; 1], Mask<I>) {
        let (z, in_core) = normal_point(first);
        let (v, accepted) = self.denominator.fast_trial([second, third]);
        let denominator = v * self.denominator.multiplier();
        ([z * (I::Floats::from(self.df) / denominator).sqrt()], in_core & accepted)
    }
}
