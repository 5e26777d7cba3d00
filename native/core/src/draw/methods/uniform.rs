//! Uniform floats from a pair, in the four ways that `rand_distr` has.

use crate::vector::{Input, unit_float, unit_float_on_lanes};

/// In [0, 1), from 53 bits.
#[inline(always)]
pub fn unit(pair: u64) -> f64 {
    unit_float(pair, 64)
}

/// [`unit`], for a loop on lanes.
#[inline(always)]
pub fn unit_on_lanes(pair: u64) -> f64 {
    unit_float_on_lanes(pair, 64)
}

/// In (0, 1], from 53 bits.
#[inline(always)]
pub fn unit_above_zero(pair: u64) -> f64 {
    unit_on_lanes(pair) + f64::EPSILON / 2.0
}

/// In [1, 2), from 52 bits.
#[inline(always)]
pub fn one_to_two<I: Input>(pair: I) -> I::Floats {
    pair.as_mantissa(12, 1.0)
}

/// In (0, 1), from 52 bits.
#[inline(always)]
pub fn open_unit<I: Input>(pair: I) -> I::Floats {
    one_to_two(pair) - (1.0 - f64::EPSILON / 2.0)
}
