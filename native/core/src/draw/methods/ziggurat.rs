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
            let logs = [x, NORMAL_WIDTHS[layer + 1]].map(|x| -x * x / 2.0);
            (x, is_under_curve(&NORMAL_HEIGHTS, layer, logs, reader.pair()))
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
            let logs = [-x, -EXPONENTIAL_WIDTHS[layer + 1]];
            (x, is_under_curve(&EXPONENTIAL_HEIGHTS, layer, logs, reader.pair()))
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

/// Whether a uniform height within a layer lies under the density, whose logarithm is `log_here` at
/// the point, and `log_top` where the wedge begins.
#[inline(always)]
fn is_under_curve(
    heights: &[f64; 257],
    layer: usize,
    [log_here, log_top]: [f64; 2],
    pair: u64,
) -> bool {
    let top = heights[layer + 1];
    let height = top + (heights[layer] - top) * unit(pair);
    // A squeeze spares nearly every `exp`: three terms of its series are off by less than the fourth.
    let drop = log_top - log_here;
    let estimate = top * (1.0 - drop * (1.0 - 0.5 * drop));
    let is_clear = (height - estimate).abs() > top * (drop * drop * drop * (1.0 / 6.0) + ROUNDING);
    height < if is_clear { estimate } else { libm::exp(log_here) }
}

/// Far more than the heights in the tables, and the squeeze's arithmetic, are off by.
const ROUNDING: f64 = 1e-9;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heights_are_those_of_the_widths_as_the_squeeze_needs() {
        for layer in 0..257 {
            let (x, y) = (NORMAL_WIDTHS[layer], EXPONENTIAL_WIDTHS[layer]);
            for ratio in [
                NORMAL_HEIGHTS[layer] / (-x * x / 2.0).exp(),
                EXPONENTIAL_HEIGHTS[layer] / (-y).exp(),
            ] {
                assert!((ratio - 1.0).abs() < ROUNDING / 1000.0, "layer {layer}");
            }
        }
    }
}
