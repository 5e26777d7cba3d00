//! The logarithm of a standard gamma variate, which stays finite where the variate would round to 0.

use super::Gamma;
use crate::draw::machinery::Reader;
use crate::draw::maths::Column;

/// Draws the logarithm of a gamma variate with a scale of 1.
///
/// At every shape it takes a variate of the shape plus 1, times a uniform to the power of 1 /
/// shape. That uniform comes from a single word, so a distribution that uses this must not declare
/// [`of_pairs`](crate::draw::machinery::Profile::of_pairs).
#[derive(Clone, Copy)]
pub struct LogGamma {
    larger: Gamma,
    pub shape: f64,
}

impl LogGamma {
    #[inline(always)]
    pub fn new(shape: f64) -> Self {
        Self { larger: Gamma::with(shape + 1.0, 1.0), shape }
    }

    pub fn sample(&self, reader: &mut Reader) -> f64 {
        self.value(self.factors(reader))
    }

    /// The variate of the larger shape, and the uniform.
    #[inline(always)]
    pub fn factors(&self, reader: &mut Reader) -> [f64; 2] {
        [self.larger.factors(reader)[0] * self.larger.d, reader.open_unit()]
    }

    pub fn value(&self, [larger, u]: [f64; 2]) -> f64 {
        libm::log(larger) + libm::log(u) / self.shape
    }

    /// [`LogGamma::value`] on columns.
    #[inline(always)]
    pub fn values(larger: &Column, u: &Column, shapes: &Column) -> Column {
        larger.log().zip(&u.log().zip(shapes, |log, shape| log / shape), |a, b| a + b)
    }
}
