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
use crate::vector::{Floats, Input, Mask, UsualTrial};

/// For each layer, its width and that of its core, side by side so that one load reads both.
static NORMAL_LAYERS: [[f64; 2]; 256] = with_cores(&NORMAL_WIDTHS);
static EXPONENTIAL_LAYERS: [[f64; 2]; 256] = with_cores(&EXPONENTIAL_WIDTHS);

const fn with_cores(widths: &[f64; 257]) -> [[f64; 2]; 256] {
    let (mut layers, mut layer) = ([[0.0; 2]; 256], 0);
    while layer < 256 {
        layers[layer] = [widths[layer], widths[layer + 1]];
        layer += 1;
    }
    layers
}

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
pub fn normal_point<I: Input>(pair: I) -> (I::Floats, Mask<I>) {
    let [width, core] = pair.look_up(0, &NORMAL_LAYERS);
    let x = (pair.as_mantissa(12, 2.0) - 3.0) * width;
    (x, x.abs().is_less(core))
}

/// The bulk draw of [`normal`]. It says how much of `out` it has filled.
pub fn fill_normals(reader: &mut Reader, out: &mut [[f64; 1]]) -> usize {
    reader.runs_on_lanes(
        out,
        NormalInCore,
        #[inline(always)]
        |reader| {
            let (x, accepted) = normal_trial(reader);
            ([x], accepted)
        },
    )
}

/// The usual trial of a normal: a point in the core, which is the whole draw.
#[derive(Clone, Copy)]
struct NormalInCore;

impl UsualTrial<1, 1> for NormalInCore {
    #[inline(always)]
    fn attempt<I: Input>(self, [pair]: [I; 1]) -> ([I::Floats; 1], Mask<I>) {
        let (x, in_core) = normal_point(pair);
        ([x], in_core)
    }
}

/// Draws from the normal's tail, beyond the lowest layer's core, by Marsaglia's method of 1964.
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
        // The exponential has no memory, so its tail is another exponential added to the start of
        // the tail.
        (_, 0) => (EXPONENTIAL_WIDTHS[1] - libm::log(unit(reader.pair())), true),
        ((x, false), layer) => {
            let logs = [-x, -EXPONENTIAL_WIDTHS[layer + 1]];
            (x, is_under_curve(&EXPONENTIAL_HEIGHTS, layer, logs, reader.pair()))
        }
    }
}

/// As [`normal_point`]. The Erlang code has a copy of this function for single draws.
#[inline(always)]
pub fn exponential_point<I: Input>(pair: I) -> (I::Floats, Mask<I>) {
    let [width, core] = pair.look_up(0, &EXPONENTIAL_LAYERS);
    let x = open_unit(pair) * width;
    (x, x.is_less(core))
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
    is_below_exp(height, top, [log_here, log_top], libm::exp)
}

/// Whether `height < exp(log_here)`, given that `top` is the exponential of `log_top`, which is a
/// little larger than `log_here`.
///
/// A squeeze nearly always decides without calling `exp`. It takes three terms of the series around
/// `log_top`, whose error is less than the fourth term.
#[inline(always)]
pub fn is_below_exp(
    height: f64,
    top: f64,
    [log_here, log_top]: [f64; 2],
    exp: impl Fn(f64) -> f64,
) -> bool {
    let drop = log_top - log_here;
    let estimate = top * (1.0 - drop * (1.0 - 0.5 * drop));
    let is_clear = (height - estimate).abs() > top * (drop * drop * drop * (1.0 / 6.0) + ROUNDING);
    height < if is_clear { estimate } else { exp(log_here) }
}

/// An allowance for rounding. It is far larger than the errors of the tabulated heights and of the
/// squeeze's arithmetic.
pub const ROUNDING: f64 = 1e-9;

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
