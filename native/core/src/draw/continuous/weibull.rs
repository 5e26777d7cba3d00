//! The Weibull distribution.

use super::exponential::is_moderate;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::underflow::scaled_power;
use crate::draw::methods::uniform::unit_above_zero;

/// The Weibull distribution, a common model of lifetimes. With z = x / Scale, its density for x of
/// 0 or more is (Shape / Scale) z^(Shape - 1) exp(-z^Shape).
///
/// It is drawn as Scale times a standard exponential variate to the power of 1 / Shape.
pub struct Weibull {
    exponent: f64,
    scale: f64,
}

impl Distribution<'_> for Weibull {
    const NAME: &'static str = "weibull";
    const PARAMS: &'static [&'static str] = &["Shape", "Scale"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let shape = params.such_that(0, "0 or a number from 1.0e-300 to 1.0e300", |shape| {
            shape == 0.0 || (1e-300..=1e300).contains(&shape)
        })?;
        // `abs` turns a scale of -0.0 into 0.0.
        let scale = params.non_negative(1)?.abs();
        // As the shape goes to 0, the values go to 0 or to infinity. NumPy gives 0 there, and so do
        // we.
        Ok(if shape == 0.0 {
            Self { exponent: 1.0, scale: 0.0 }
        } else {
            Self { exponent: 1.0 / shape, scale }
        })
    }

    fn profile(&self) -> Profile {
        let stays_on_lanes = self.exponent.abs() <= 10.0 && is_moderate(self.scale);
        Profile::floats(80, 1.0).of_pairs().on_lanes(stays_on_lanes.then_some(12))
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
            |u| {
                u.log()
                    .map(|x| -x)
                    .pow(self.exponent)
                    .nan_unless_normal()
                    .map(|power| self.scale * power)
            },
            |u| self.quantile(u),
        )
    }
}

impl Weibull {
    /// The value that is exceeded with chance `u`.
    fn quantile(&self, u: f64) -> f64 {
        scaled_power(self.scale, -libm::log(u), self.exponent)
    }
}
