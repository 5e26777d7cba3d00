//! Student's t: a normal over the root of a chi-squared variate per degree of freedom.

use super::gamma::{Gamma, Method};
use crate::draw::machinery::{Invalid, Params, Reader, Sample, Spec};
use crate::draw::methods::columns;
use crate::draw::methods::underflow::through_logarithm;
use crate::draw::methods::ziggurat::{normal, normal_point};

pub struct StudentT {
    df: f64,
    below: Gamma,
}

impl Sample<'_> for StudentT {
    const NAME: &'static str = "student_t";
    const PARAMS: &'static [&'static str] = &["Df"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        params.shape(0).map(|df| Self { df, below: Gamma::chi_squared(df) })
    }

    fn spec(&self) -> Spec {
        Spec::floats(100, 1.0 + self.below.reads()).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.value(self.variates(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        columns::fill(
            reader,
            out,
            |reader, out| self.fill_variates(reader, out),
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

    fn value(&self, [z, v, u]: [f64; 3]) -> f64 {
        let (below, in_range) = self.below.product([v, u]);
        let value = z * (self.df / below).sqrt();
        if in_range && value.is_finite() {
            return value;
        }
        let spread = (libm::log(self.df) - self.below.logarithm([v, u])) / 2.0;
        through_logarithm(value.abs(), libm::log(z.abs()) + spread, 1.0).copysign(z)
    }

    /// Above two degrees of freedom, most draws are three pairs that are accepted at once.
    fn fill_variates(&self, reader: &mut Reader, out: &mut [[f64; 3]]) -> usize {
        if self.below.method != Method::Cube {
            return columns::one_by_one(|reader| self.variates(reader))(reader, out);
        }
        reader.runs(
            out,
            #[inline(always)]
            |[first, second, third]| {
                let (z, in_core) = normal_point(first);
                let (v, accepted) = self.below.fast_trial([second, third]);
                ([z, v, 1.0], in_core & accepted)
            },
            |reader| (self.variates(reader), true),
        )
    }
}
