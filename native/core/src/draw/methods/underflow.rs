//! The fallback for a formula in which an intermediate result overflows or underflows.

/// Returns `value`, the result of the direct formula, if it agrees with the exponential of
/// `logarithm`. Otherwise it returns that exponential.
///
/// The direct result is preferred because earlier releases gave it, and seeded values must not
/// change. For that reason a subnormal result may be inexact in its last bits. That is not
/// tolerated if the intermediate that underflowed was then multiplied by a large factor, `gain`,
/// which magnifies its error.
#[cold]
pub fn through_logarithm(value: f64, logarithm: f64, gain: f64) -> f64 {
    let exact = libm::exp(logarithm);
    let slack = 1e-9 * exact + if gain > 1000.0 { 0.0 } else { f64::MIN_POSITIVE };
    if exact.is_finite() && (value - exact).abs() <= slack { value } else { exact }
}

/// `scale` times `base` to the power of `exponent`, even if the power alone is no normal float.
#[inline(always)]
pub fn scaled_power(scale: f64, base: f64, exponent: f64) -> f64 {
    let power = libm::pow(base, exponent);
    match scale * power {
        value if power.is_normal() && value.is_finite() => value,
        _ if scale == 0.0 => 0.0,
        value => through_logarithm(value, libm::log(base) * exponent + libm::log(scale), scale),
    }
}
