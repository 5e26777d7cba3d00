//! The Pareto distribution.

use super::exponential::is_moderate;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::underflow::scaled_power;
use crate::draw::methods::uniform::unit_above_zero;

/// The Pareto distribution of type I, a power law. For x of Scale or more, its density is
/// Shape Scale^Shape / x^(Shape + 1).
///
/// It is drawn as Scale times a uniform to the power of -1 / Shape.
pub struct Pareto {
    exponent: f64,
    scale: f64,
}

impl Distribution<'_> for Pareto {
    const NAME: &'static str = "pareto";
    const PARAMS: &'static [&'static str] = &["Shape", "Scale"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        // `abs` turns a scale of -0.0 into 0.0.
        Ok(Self { exponent: -1.0 / params.shape(0)?, scale: params.non_negative(1)?.abs() })
    }

    fn profile(&self) -> Profile {
        let stays_on_lanes = self.exponent.abs() <= 10.0 && is_moderate(self.scale);
        Profile::floats(60, 1.0)
            .of_pairs()
            .on_lanes(stays_on_lanes.then_some(10))
            .closed(self.scale, f64::INFINITY)
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.quantile(unit_above_zero(reader.pair()))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        columns::of_uniform(
            reader,
            out,
            unit_above_zero,
            #[inline(always)]
            |u| u.pow(self.exponent).nan_unless_normal().map(|power| self.scale * power),
            |u| self.quantile(u),
        )
    }
}

impl Pareto {
    /// The value that is exceeded with chance `u`.
    fn quantile(&self, u: f64) -> f64 {
        scaled_power(self.scale, u, self.exponent)
    }
}
