//! The standard normal and exponential, by G. Marsaglia and W. W. Tsang, "The ziggurat method for
//! generating random variables" (2000), with the bits of `rand_distr`.
//!
//! The density is covered by 256 layers of equal area. A trial picks a layer and a point along it.
//! Nearly always that lies in the layer's *core*, under the layer above, and so under the curve. Else
//! it lies in the *wedge* at the layer's end, and needs a height too. The lowest layer ends in the tail.

use super::uniform::{open_unit, unit};
use super::until_accepted;
use super::ziggurat_tables::*;
use crate::draw::machinery::Reader;

#[inline(always)]
pub fn normal(reader: &mut Reader) -> f64 {
    until_accepted(
        #[inline(always)]
        || normal_trial(reader),
    )
}

/// A value, and whether it is accepted.
#[inline(always)]
pub fn normal_trial(reader: &mut Reader) -> (f64, bool) {
    let pair = reader.pair();
    match (normal_point(pair), layer(pair)) {
        ((x, true), _) => (x, true),
        ((x, false), 0) => (reader.out_of_line(normal_tail).copysign(x), true),
        ((x, false), layer) => {
            (x, height(&NORMAL_HEIGHTS, layer, reader.pair()) < libm::exp(-x * x / 2.0))
        }
    }
}

/// The point that a pair picks, and whether it lies in the core.
#[inline(always)]
pub fn normal_point(pair: u64) -> (f64, bool) {
    let signed_unit = f64::from_bits((pair >> 12) | 2f64.to_bits()) - 3.0;
    let x = signed_unit * NORMAL_WIDTHS[layer(pair)];
    (x, x.abs() < NORMAL_WIDTHS[layer(pair) + 1])
}

/// Marsaglia's method of 1964.
fn normal_tail(reader: &mut Reader) -> f64 {
    let start = NORMAL_WIDTHS[1];
    until_accepted(|| {
        let beyond = -libm::log(open_unit(reader.pair())) / start;
        (start + beyond, -2.0 * libm::log(open_unit(reader.pair())) >= beyond * beyond)
    })
}

#[inline(always)]
pub fn exponential(reader: &mut Reader) -> f64 {
    until_accepted(
        #[inline(always)]
        || exponential_trial(reader),
    )
}

#[inline(always)]
pub fn exponential_trial(reader: &mut Reader) -> (f64, bool) {
    let pair = reader.pair();
    match (exponential_point(pair), layer(pair)) {
        ((x, true), _) => (x, true),
        // The tail is the same distribution again, moved along.
        (_, 0) => (EXPONENTIAL_WIDTHS[1] - libm::log(unit(reader.pair())), true),
        ((x, false), layer) => {
            (x, height(&EXPONENTIAL_HEIGHTS, layer, reader.pair()) < libm::exp(-x))
        }
    }
}

/// As [`normal_point`]. `exponential/5` in `xorshift_single.erl` is its twin.
#[inline(always)]
pub fn exponential_point(pair: u64) -> (f64, bool) {
    let x = open_unit(pair) * EXPONENTIAL_WIDTHS[layer(pair)];
    (x, x < EXPONENTIAL_WIDTHS[layer(pair) + 1])
}

/// The low 8 bits of a pair pick the layer, and its top 52 the point.
#[inline(always)]
fn layer(pair: u64) -> usize {
    usize::from(pair as u8)
}

/// A uniform height within a layer.
#[inline(always)]
fn height(heights: &[f64; 257], layer: usize, pair: u64) -> f64 {
    heights[layer + 1] + (heights[layer] - heights[layer + 1]) * unit(pair)
}
