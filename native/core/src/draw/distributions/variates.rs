//! The standard variates that `rand_distr` makes of pairs.

use super::ziggurat_edges::{EXPONENTIAL, NORMAL};
use crate::draw::machinery::Reader;
use crate::vector::unit_float;
use rand_distr::{Distribution, Exp1, StandardNormal};

pub const CHECKED: &str = "our domain lies within rand_distr's";

/// In [0, 1), from 53 bits.
#[inline(always)]
pub fn unit(pair: u64) -> f64 {
    unit_float(pair, 64)
}

/// In (0, 1], from 53 bits.
#[inline(always)]
pub fn unit_above_zero(pair: u64) -> f64 {
    unit(pair) + f64::EPSILON / 2.0
}

/// In [1, 2), from 52 bits.
#[inline(always)]
pub fn one_to_two(pair: u64) -> f64 {
    f64::from_bits((pair >> 12) | 1f64.to_bits())
}

/// In (0, 1), from 52 bits.
#[inline(always)]
pub fn open_unit(pair: u64) -> f64 {
    one_to_two(pair) - (1.0 - f64::EPSILON / 2.0)
}

/// The standard normal. A point in the core of its layer is settled here, and any other by `rand_distr`.
#[inline(always)]
pub fn normal(reader: &mut Reader) -> f64 {
    let pair = reader.pair();
    normal_core(pair).unwrap_or_else(
        #[inline(always)]
        || reader.aside(|reader| StandardNormal.sample(&mut reader.unread(pair))),
    )
}

#[inline(always)]
pub fn normal_core(pair: u64) -> Option<f64> {
    let layer = pair as usize & 255;
    let x = (f64::from_bits((pair >> 12) | 2f64.to_bits()) - 3.0) * NORMAL[layer];
    (x.abs() < NORMAL[layer + 1]).then_some(x)
}

/// The standard exponential, in the way of [`normal`].
#[inline(always)]
pub fn exponential(reader: &mut Reader) -> f64 {
    let pair = reader.pair();
    exponential_core(pair).unwrap_or_else(
        #[inline(always)]
        || reader.aside(|reader| Exp1.sample(&mut reader.unread(pair))),
    )
}

#[inline(always)]
pub fn exponential_core(pair: u64) -> Option<f64> {
    let layer = pair as usize & 255;
    let x = open_unit(pair) * EXPONENTIAL[layer];
    (x < EXPONENTIAL[layer + 1]).then_some(x)
}
