//! The beta and the Dirichlet are gamma variates divided by their sum. This file has what both need
//! to compute those shares at very small and very large shapes.

use super::LogGamma;
use crate::draw::machinery::Reader;
use crate::draw::methods::ziggurat::normal;

/// Whether the usual methods work at this shape. At a smaller one a gamma variate may underflow,
/// and at a larger one they lose precision.
pub fn is_ordinary(shape: f64) -> bool {
    shape > 0.1 && shape <= 1e9
}

/// What to multiply all shapes by, so that the logarithm of the variate of the `largest` is finite.
///
/// When every shape is tiny, one variate takes the whole sum, with a probability in proportion to
/// its shape. A common factor that leaves them all tiny therefore does not change the distribution.
pub fn rescaling(largest: f64) -> f64 {
    if largest < 1e-300 { (1u128 << 100) as f64 } else { 1.0 }
}

/// Above this shape, the logarithm of a gamma variate has fewer than four significant digits left
/// for its random variation.
pub const HUGE: f64 = 1e20;

/// Draws the shares when two or more shapes are above [`HUGE`]. Such a variate is its shape plus a
/// normal deviation. The deviations are added to the means only at the end, so that rounding does
/// not lose them.
pub fn of_huge(shapes: &[f64], reader: &mut Reader, row: &mut [f64]) {
    let (total, mut excess) = (shapes.iter().sum::<f64>(), 0.0);
    for (part, &shape) in row.iter_mut().zip(shapes) {
        *part = if shape > HUGE {
            shape.sqrt() * normal(reader) / total
        } else {
            excess -= shape / total;
            libm::exp(LogGamma::new(shape).sample(reader)) / total
        };
        excess += *part;
    }
    for (part, &shape) in row.iter_mut().zip(shapes) {
        let mean = if shape > HUGE { shape / total } else { 0.0 };
        *part = mean + (*part - mean * excess) / (1.0 + excess);
    }
}
