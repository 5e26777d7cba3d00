//! `log`, `exp`, `pow` and `tan` of many floats, without a branch, so that they become vector code.
//!
//! The methods and the coefficients are those of FreeBSD's msun (Sun Microsystems' fdlibm), which
//! `libm` follows. Each operation rounds where `libm`'s does, so keep their order, and fuse nothing.
//! Outside its common range a function gives NaN, for the caller to ask `libm`.
//!
//! Each function is one long chain of operations that wait for each other. In a single loop the CPU
//! would see too little of the next floats to work on them meanwhile, so the chain is cut into stages.

use crate::vector;
use std::f64::consts::{FRAC_PI_4, LN_2, LOG2_E};

/// The floats that are computed together. With a fixed number, no loop needs code for a ragged end.
pub const COLUMN: usize = 64;

pub type Floats = [f64; COLUMN];

const MANTISSA: u64 = (1 << 52) - 1;
const ONE: u64 = 1f64.to_bits();
/// Adding this to a smaller number leaves that, rounded to an integer, in the low bits.
const INTEGERS: f64 = (1u64 << 52) as f64;
/// ln 2 in two parts, the first of which has an exact product with any exponent.
const LN_2_PARTS: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];

#[inline(always)]
fn stage<const N: usize>(step: impl Fn(usize) -> [f64; N]) -> [Floats; N] {
    vector::stage(step)
}

#[inline(always)]
fn pick(condition: bool, then: f64, otherwise: f64) -> f64 {
    if condition { then } else { otherwise }
}

/// The least float with this high word.
const fn from_high(word: u32) -> f64 {
    f64::from_bits((word as u64) << 32)
}

/// `x` cut to 21 bits, so that the product of two such is exact.
#[inline(always)]
fn head(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & (u64::MAX << 32))
}

/// The polynomial with these coefficients, lowest first, by Horner's rule.
#[inline(always)]
fn horner<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    (0..N - 1).rev().fold(coefficients[N - 1], |sum, i| coefficients[i] + x * sum)
}

#[inline(always)]
fn is_positive_normal(x: f64) -> bool {
    (f64::MIN_POSITIVE..=f64::MAX).contains(&x)
}

/// `x` as m * 2^k, with m from `least`, which is below 1, up to twice that.
#[inline(always)]
fn split(x: f64, least: f64) -> (f64, f64) {
    let moved = x.to_bits().wrapping_add(ONE - least.to_bits());
    let exponent = f64::from_bits(INTEGERS.to_bits() | (moved >> 52)) - (INTEGERS + 1023.0);
    (f64::from_bits((moved & MANTISSA) + least.to_bits()), exponent)
}

/// `x` times 2^`k`, for a whole `k` and a normal result.
#[inline(always)]
fn scaled(x: f64, k: f64) -> f64 {
    f64::from_bits(x.to_bits().wrapping_add((k + 1.5 * INTEGERS).to_bits() << 52))
}

/// Rounds a number of magnitude below 2^51 to an integer, with ties to even.
#[inline(always)]
fn nearest_integer(x: f64) -> f64 {
    (x + 1.5 * INTEGERS) - 1.5 * INTEGERS
}

/// `x`, or NaN if the condition fails. On lanes this is cheaper than [`pick`].
#[inline(always)]
fn nan_unless(condition: bool, x: f64) -> f64 {
    f64::from_bits(x.to_bits() | u64::from(!condition).wrapping_neg())
}

/// The floor of a number from 0 to 2^52. The baseline of x86-64 has no instruction for it.
#[inline(always)]
pub fn floor(x: f64) -> f64 {
    let nearest = (x + INTEGERS) - INTEGERS;
    nearest - pick(nearest > x, 1.0, 0.0)
}

#[inline(always)]
pub fn log(x: &Floats) -> Floats {
    const EVEN: [f64; 3] = [0.3999999999940942, 0.22222198432149784, 0.15313837699209373];
    const ODD: [f64; 4] =
        [0.6666666666666735, 0.2857142874366239, 0.1818357216161805, 0.14798198605116586];

    let [f, s, k] = &stage(|i| {
        let (mantissa, k) = split(x[i], from_high(0x3fe6a09e));
        let f = mantissa - 1.0;
        [f, f / (2.0 + f), pick(is_positive_normal(x[i]), k, f64::NAN)]
    });
    let [series] = &stage(|i| {
        let (s2, s4) = (s[i] * s[i], (s[i] * s[i]) * (s[i] * s[i]));
        [s2 * horner(s4, ODD) + s4 * horner(s4, EVEN)]
    });
    let [log] = stage(|i| {
        let half_square = 0.5 * f[i] * f[i];
        let small = s[i] * (half_square + series[i]) + k[i] * LN_2_PARTS[1];
        [small - half_square + f[i] + k[i] * LN_2_PARTS[0]]
    });
    log
}

/// The logarithm of a positive normal float, with a relative error below 6e-5. It takes no division,
/// and a fraction of the time of `libm`'s, which suits a squeeze.
#[inline(always)]
pub fn rough_log(x: f64) -> f64 {
    /// The minimax polynomial for log(1 + f) / f.
    const TERMS: [f64; 5] = [0.999966, -0.499451, 0.336391, -0.270942, 0.176555];

    let (mantissa, k) = split(x, from_high(0x3fe6a09e));
    k * LN_2 + (mantissa - 1.0) * horner(mantissa - 1.0, TERMS)
}

/// The c for which e^r is 1 + r + r c / (2 - c).
#[inline(always)]
fn exp_remainder(r: f64) -> f64 {
    const TERMS: [f64; 5] = [
        0.16666666666666602,
        -0.0027777777777015593,
        6.613756321437934e-5,
        -1.6533902205465252e-6,
        4.1381367970572385e-8,
    ];
    r - (r * r) * horner(r * r, TERMS)
}

#[inline(always)]
pub fn exp(x: &Floats) -> Floats {
    let [k, high, low] = &stage(|i| {
        let k = nearest_integer(LOG2_E * x[i]);
        // Close to a tie, `libm` may choose the other integer.
        let is_clear = (LOG2_E * x[i] - k).abs() < 0.499999;
        [
            k,
            x[i] - k * LN_2_PARTS[0],
            nan_unless(is_clear & (x[i].abs() < 708.0), k * LN_2_PARTS[1]),
        ]
    });
    let [c] = &stage(|i| [exp_remainder(high[i] - low[i])]);
    let [exp] = stage(|i| {
        let (size, r) = (x[i].abs(), high[i] - low[i]);
        let power = (1.0 + (r * c[i] / (2.0 - c[i]) - low[i] + high[i])) * scaled(1.0, k[i]);
        [pick(size < from_high(0x3e300001), 1.0 + x[i], power)]
    });
    exp
}

#[inline(always)]
pub fn pow(x: &Floats, y: &Floats) -> Floats {
    exp2_of_product(&log2_parts(x), y)
}

/// The first half of `pow`: the binary logarithm, as a [`head`] and the rest.
#[inline(always)]
fn log2_parts(x: &Floats) -> [Floats; 2] {
    const TERMS: [f64; 6] = [
        0.5999999999999946,
        0.4285714285785502,
        0.33333332981837743,
        0.272728123808534,
        0.23066074577556175,
        0.20697501780033842,
    ];
    /// 2 / (3 ln 2): whole, its head, and the rest.
    const FACTOR: [f64; 3] = [0.9617966939259756, 0.9617967009544373, -7.028461650952758e-9];

    // The mantissa is near 1 or near 1.5, and s is its distance from there, over their sum.
    let [m, k, centre, inverse] = &stage(|i| {
        let (m, k) = split(x[i], from_high(0x3febb67a));
        let centre = pick(m >= from_high(0x3ff3988f), 1.5, 1.0);
        [m, pick(is_positive_normal(x[i]), k, f64::NAN), centre, 1.0 / (m + centre)]
    });
    let [s, s_rest] = &stage(|i| {
        let (m, centre, distance) = (m[i], centre[i], m[i] - centre[i]);
        let (s, s_head) = (distance * inverse[i], head(distance * inverse[i]));
        let sum_head =
            ((m.to_bits() >> 33) | 0x2000_0000) + if centre > 1.0 { 0xc_0000 } else { 0x8_0000 };
        let sum_head = f64::from_bits(sum_head << 32);
        [s, inverse[i] * ((distance - s_head * sum_head) - s_head * (m - (sum_head - centre)))]
    });
    let [tail] = &stage(|i| {
        let square = s[i] * s[i];
        [square * square * horner(square, TERMS) + s_rest[i] * (head(s[i]) + s[i])]
    });
    let [major, minor] = &stage(|i| {
        let s_head = head(s[i]);
        let series_head = head(3.0 + s_head * s_head + tail[i]);
        let series_rest = tail[i] - ((series_head - 3.0) - s_head * s_head);
        [s_head * series_head, s_rest[i] * series_head + series_rest * s[i]]
    });
    let [major_log, minor_log] = &stage(|i| {
        let product_head = head(major[i] + minor[i]);
        let rest = FACTOR[2] * product_head + (minor[i] - (product_head - major[i])) * FACTOR[0];
        [FACTOR[1] * product_head, rest + pick(centre[i] > 1.0, 1.350039202129749e-8, 0.0)]
    });
    stage(|i| {
        let centre_log = pick(centre[i] > 1.0, 0.5849624872207642, 0.0);
        let log_head = head(((major_log[i] + minor_log[i]) + centre_log) + k[i]);
        [log_head, minor_log[i] - (((log_head - k[i]) - centre_log) - major_log[i])]
    })
}

/// The second half of `pow`: 2 to the power of `y` times that logarithm.
#[inline(always)]
fn exp2_of_product([log_head, log_rest]: &[Floats; 2], y: &Floats) -> Floats {
    const LN_2_HEAD: f64 = 0.6931471824645996;
    const LN_2_REST: f64 = -1.904654299957768e-9;

    let [major, minor, k] = &stage(|i| {
        let y = y[i];
        let (major, minor) = (head(y) * log_head[i], (y - head(y)) * log_head[i] + y * log_rest[i]);
        // `libm` rounds a half away from 0, except for 1/2 itself. The head has 32 spare bits, so
        // setting the lowest breaks those ties in the same way, and moves no other number past one.
        let sum = head(minor + major);
        let nudged = f64::from_bits(sum.to_bits() | u64::from(sum.abs() > 0.5));
        [major, minor, nearest_integer(nudged)]
    });
    let [r, lost] = &stage(|i| {
        let major = major[i] - k[i];
        let fraction = head(minor[i] + major);
        let high = fraction * LN_2_HEAD;
        let low = (minor[i] - (fraction - major)) * LN_2 + fraction * LN_2_REST;
        [high + low, low - ((high + low) - high)]
    });
    let [c] = &stage(|i| [exp_remainder(r[i])]);
    let [power] = stage(|i| {
        let (y, r, c, lost) = (y[i], r[i], c[i], lost[i]);
        let power = scaled(1.0 - ((r * c) / (c - 2.0) - (lost + r * lost) - r), k[i]);
        // `libm` has shorter ways for these exponents, which round differently.
        let usual = (y.abs() < 2e9) & (y.abs() != 1.0) & (y != 2.0) & (y != 0.5);
        [pick(usual & ((minor[i] + major[i]).abs() < 1020.0), power, f64::NAN)]
    });
    power
}

/// For angles from 0 to pi.
#[inline(always)]
pub fn tan(angle: &Floats) -> Floats {
    const HALF_PI: [f64; 2] = [1.5707963267341256, 6.077100506506192e-11];
    const QUARTER_PI_REST: f64 = 3.061616997868383e-17;
    const FIRST: f64 = 0.3333333333333341;
    const ODD: [f64; 6] = [
        0.13333333333320124,
        0.021869488294859542,
        0.0035920791075913124,
        0.0005880412408202641,
        7.817944429395571e-5,
        -1.8558637485527546e-5,
    ];
    const EVEN: [f64; 6] = [
        0.05396825397622605,
        0.0088632398235993,
        0.0014562094543252903,
        0.0002464631348184699,
        7.140724913826082e-5,
        2.590730518636337e-5,
    ];

    let [reduced, lost, unit] = &stage(|i| {
        let (past_first, past_second) =
            (angle[i] >= from_high(0x3fe921fc), angle[i] >= from_high(0x4002d97d));
        let quadrants = pick(past_first, 1.0, 0.0) + pick(past_second, 1.0, 0.0);
        let near = angle[i] - quadrants * HALF_PI[0];
        let reduced = near - quadrants * HALF_PI[1];
        // The last is -1 where the result is a cotangent.
        [
            reduced,
            (near - reduced) - quadrants * HALF_PI[1],
            pick(past_first & !past_second, -1.0, 1.0),
        ]
    });
    // Close to pi / 4 the series runs on the distance from there.
    let is_steep = |i: usize| reduced[i].abs() >= from_high(0x3fe59428);
    let [x, lost] = &stage(|i| {
        let distance = (FRAC_PI_4 - reduced[i].abs())
            + (QUARTER_PI_REST - 1f64.copysign(reduced[i]) * lost[i]);
        [pick(is_steep(i), distance, reduced[i]), pick(is_steep(i), 0.0, lost[i])]
    });
    let [tail] = &stage(|i| {
        let (x2, x3, x4) = (x[i] * x[i], (x[i] * x[i]) * x[i], (x[i] * x[i]) * (x[i] * x[i]));
        [lost[i] + x2 * (x3 * (horner(x4, ODD) + x2 * horner(x4, EVEN)) + lost[i]) + x3 * FIRST]
    });
    let [quotient] = &stage(|i| {
        let sum = x[i] + tail[i];
        [pick(is_steep(i), sum * sum, -1.0) / pick(is_steep(i), sum + unit[i], sum)]
    });
    let [tan] = stage(|i| {
        let (x, tail, quotient, sum) = (x[i], tail[i], quotient[i], x[i] + tail[i]);
        let if_steep = 1f64.copysign(reduced[i]) * (unit[i] - 2.0 * (x + (tail - quotient)));
        let error = 1.0 + head(quotient) * head(sum) + head(quotient) * (tail - (head(sum) - x));
        let value = pick(
            is_steep(i),
            if_steep,
            pick(unit[i] < 0.0, head(quotient) + quotient * error, sum),
        );
        // Next to a multiple of pi / 2 the reduction needs more digits.
        [pick((reduced[i].abs() > 1e-5) & (0.0..3.2).contains(&angle[i]), value, f64::NAN)]
    });
    tan
}
