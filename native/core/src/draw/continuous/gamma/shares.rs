//! Gamma variates over their sum, which the beta and the Dirichlet are, at extreme shapes.

use super::LogGamma;
use crate::draw::machinery::Reader;
use crate::draw::methods::ziggurat::normal;

/// Outside these shapes a plain variate underflows, or loses precision.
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

/// Above this shape the logarithm of a variate keeps fewer than four digits of its spread.
pub const HUGE: f64 = 1e20;

/// The shares where two shapes or more are huge. Such a variate is its shape plus a normal deviation.
/// The deviations are kept apart until the last sum, so that none is lost to rounding.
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
