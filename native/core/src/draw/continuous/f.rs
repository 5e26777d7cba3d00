//! Fisher's F distribution.

use super::gamma::{Gamma, Method, NARROW, positive_shape};
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::normal_limit::NormalLimit;
use crate::draw::methods::underflow::through_logarithm;
use crate::vector::{Input, Mask, UsualTrial};

/// Fisher's F distribution. For x above 0, its density is proportional to
/// x^(Df1/2 - 1) (1 + x Df1 / Df2)^(-(Df1 + Df2) / 2).
///
/// It is drawn as (U / Df1) / (V / Df2), for chi-squared variates U and V with those degrees of
/// freedom.
#[derive(Clone, Copy)]
pub struct F {
    dfs: [f64; 2],
    numerator: Gamma,
    denominator: Gamma,
}

impl Distribution<'_> for F {
    const NAME: &'static str = "f";
    const PARAMS: &'static [&'static str] = &["Df1", "Df2"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        Ok(Self::with([positive_shape(params, 0)?, params.shape(1)?]))
    }

    fn profile(&self) -> Profile {
        let gammas = self.numerator.nanos_on_lanes().zip(self.denominator.nanos_on_lanes());
        let on_lanes = gammas.map(|(numerator, denominator)| numerator + denominator + 8);
        Profile::floats(160, self.numerator.reads() + self.denominator.reads())
            .of_pairs()
            .on_lanes(on_lanes)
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
                let (numerator, denominator) =
                    (self.numerator.products(a, b), self.denominator.products(c, d));
                let quotient = numerator
                    .zip(&denominator, |numerator, denominator| numerator / denominator)
                    .nan_unless_normal();
                quotient.map(|quotient| quotient * ratio).nan_unless_normal()
            },
            |factors| self.value(factors),
        )
    }
}

impl F {
    #[inline(always)]
    pub fn with(dfs: [f64; 2]) -> Self {
        Self { dfs, numerator: Gamma::chi_squared(dfs[0]), denominator: Gamma::chi_squared(dfs[1]) }
    }

    /// Whether the variance is so small that the normal limit is drawn. See [`NARROW`].
    fn is_narrow(&self) -> bool {
        NARROW.contains(&(self.dfs[0].min(self.dfs[1]) / 2.0))
    }

    /// Draws the two factors of the numerator's gamma, and then the two of the denominator's.
    #[inline(always)]
    fn factors(&self, reader: &mut Reader) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.numerator.factors(reader), self.denominator.factors(reader));
        [a, b, c, d]
    }

    #[inline(always)]
    fn value(&self, [a, b, c, d]: [f64; 4]) -> f64 {
        let (numerator, numerator_in_range) = self.numerator.product([a, b]);
        let (denominator, denominator_in_range) = self.denominator.product([c, d]);
        let value = numerator / denominator * (self.dfs[1] / self.dfs[0]);
        if numerator_in_range
            && denominator_in_range
            && (numerator / denominator).is_normal()
            && value.is_normal()
        {
            return value;
        }
        let numerator = self.numerator.logarithm([a, b]) - libm::log(self.dfs[0]);
        let denominator = self.denominator.logarithm([c, d]) - libm::log(self.dfs[1]);
        through_logarithm(value, numerator - denominator, self.dfs[1].max(1.0) / self.dfs[0])
    }

    /// Whether both gammas use the cube, and no quotient of the values that their squeezes accept can
    /// overflow or underflow. The squeeze accepts no `v` below 1e-39.
    fn has_usual_trial(&self) -> bool {
        [self.numerator.method, self.denominator.method] == [Method::Cube; 2]
            && self.dfs[0].max(self.dfs[1]) < 1e200
    }
}

/// Above two degrees of freedom, the usual draw is one trial of each gamma.
impl UsualTrial<4, 1> for F {
    #[inline(always)]
    fn attempt<I: Input>(self, [a, b, c, d]: [I; 4]) -> ([I::Floats; 1], Mask<I>) {
        let (v, numerator_accepted) = self.numerator.fast_trial([a, b]);
        let (w, denominator_accepted) = self.denominator.fast_trial([c, d]);
        let quotient = (v * self.numerator.multiplier()) / (w * self.denominator.multiplier());
        ([quotient * (self.dfs[1] / self.dfs[0])], numerator_accepted & denominator_accepted)
    }
}
