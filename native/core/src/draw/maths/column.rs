//! Floats that are computed together, on vector lanes. Each function gives the very bits of `libm`'s.

use super::kernels::{self, COLUMN, Floats};
use crate::vector::Path;
use std::array;
use std::ops::{Index, IndexMut};

/// It is aligned so that no vector load or store straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Column {
    pub values: Floats,
    path: Path,
}

impl Column {
    /// The value of a column's unused places. It lies in the common range of every kernel, so it
    /// never causes a call to `libm`.
    pub const FILLER: f64 = 0.25;

    pub fn new(path: Path) -> Self {
        Self { values: [Self::FILLER; COLUMN], path }
    }

    /// Another column, of `value` at each index.
    #[inline(always)]
    pub fn with(&self, value: impl Fn(usize) -> f64) -> Self {
        Self { values: array::from_fn(value), path: self.path }
    }

    #[inline(always)]
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        self.with(|i| function(self[i]))
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, function: impl Fn(f64, f64) -> f64) -> Self {
        self.with(|i| function(self[i], other[i]))
    }

    /// NaN in place of each value that has overflowed or underflowed. The NaN spreads to the result
    /// of a formula, which the plain draw then works out again.
    #[inline(always)]
    pub fn nan_unless_normal(&self) -> Self {
        self.map(
            |x| if (x.abs() >= f64::MIN_POSITIVE) & (x.abs() <= f64::MAX) { x } else { f64::NAN },
        )
    }

    #[inline(never)]
    pub fn log(&self) -> Self {
        self.on_lanes(
            #[inline(always)]
            || kernels::log(&self.values),
            |i| libm::log(self[i]),
        )
    }

    #[inline(never)]
    pub fn exp(&self) -> Self {
        self.on_lanes(
            #[inline(always)]
            || kernels::exp(&self.values),
            |i| libm::exp(self[i]),
        )
    }

    #[inline(never)]
    pub fn tan(&self) -> Self {
        self.on_lanes(
            #[inline(always)]
            || kernels::tan(&self.values),
            |i| libm::tan(self[i]),
        )
    }

    /// Raises each value to `exponent`. `libm` has special cases for four exponents, which round
    /// differently from its general method, so they are repeated here.
    #[inline(always)]
    pub fn pow(&self, exponent: f64) -> Self {
        match exponent {
            1.0 => *self,
            -1.0 => self.map(|x| 1.0 / x),
            2.0 => self.map(|x| x * x),
            0.5 => self.map(|x| (x + 0.0).sqrt()),
            _ => self.powers(&[exponent; COLUMN]),
        }
    }

    /// Raises each value to its own exponent. The kernel would leave an exponent of 2 to `libm`,
    /// which is slow, so squares are computed here.
    #[inline(always)]
    pub fn pow_each(&self, exponents: &Self) -> Self {
        let powers = self.powers(&exponents.map(|y| if y == 2.0 { 0.0 } else { y }).values);
        self.with(|i| if exponents[i] == 2.0 { self[i] * self[i] } else { powers[i] })
    }

    #[inline(never)]
    fn powers(&self, exponents: &Floats) -> Self {
        self.on_lanes(
            #[inline(always)]
            || kernels::pow(&self.values, exponents),
            |i| libm::pow(self[i], exponents[i]),
        )
    }

    /// `kernel` on lanes, and `fallback` wherever that gives NaN.
    #[inline(always)]
    fn on_lanes(&self, kernel: impl FnOnce() -> Floats, fallback: impl Fn(usize) -> f64) -> Self {
        self.path.widen(
            #[inline(always)]
            || {
                let mut values = kernel();
                if !all_finite(&values) {
                    let missing = values.iter_mut().enumerate().filter(|(_, slot)| slot.is_nan());
                    missing.for_each(|(i, slot)| *slot = fallback(i));
                }
                Self { values, path: self.path }
            },
        )
    }
}

/// As `all` of `is_finite`, in a form that costs vector units next to nothing.
#[inline(always)]
pub fn all_finite(values: &[f64]) -> bool {
    // Infinities and NaNs have an exponent of all ones, and only then does adding 1 to the exponent
    // carry into the sign bit.
    values.iter().fold(0, |carries, x| carries | (x.abs().to_bits() + (1 << 52))) >> 63 == 0
}

impl Index<usize> for Column {
    type Output = f64;

    #[inline(always)]
    fn index(&self, i: usize) -> &f64 {
        &self.values[i]
    }
}

impl IndexMut<usize> for Column {
    #[inline(always)]
    fn index_mut(&mut self, i: usize) -> &mut f64 {
        &mut self.values[i]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seed::Seed;
    use crate::vector::unit_float;
    use crate::{Algorithm, Generator};

    /// Floats of all sizes, and the neighbours of each place where a method changes.
    fn inputs() -> Vec<f64> {
        let mut rng = Generator::new(Algorithm::Xorshift128Plus, Seed::Integer(1)).unwrap();
        let mut inputs =
            vec![0.0, f64::INFINITY, f64::NAN, f64::MIN_POSITIVE, 5e-324, 708.0, 745.0];
        let edges = [
            0x3ff00000u64,
            0x3fe00000,
            0x3fe6a09e,
            0x3fd62e42,
            0x3ff0a2b2,
            0x3e300000,
            0x3febb67a,
            0x3ffbb67a,
            0x3ff3988e,
            0x3fe921fb,
            0x3ff921fb,
            0x400921fb,
            0x4002d97c,
            0x3fe59428,
            0x3ff6a09e,
            0x4006a09e,
        ];
        for high in edges.into_iter().flat_map(|edge| edge - 2..edge + 3) {
            inputs.extend([0, 1, u64::MAX >> 32].map(|low| f64::from_bits((high << 32) | low)));
            inputs.extend((0..20).map(|_| f64::from_bits((high << 32) | (rng.next_word() >> 32))));
        }
        // The ties in rounding to a power of two: for `exp`, and for `pow` at exponents that are tested.
        for tie in (0..40).map(|k| f64::from(k) + 0.5) {
            let places = [tie * std::f64::consts::LN_2, (tie / 3.0).exp2(), (-tie / 3.0).exp2()];
            for place in places.into_iter().chain([(tie / 1000.0).exp2()]) {
                let offsets = (20..53).flat_map(|bit| [0.5f64.powi(bit), -(0.5f64.powi(bit))]);
                inputs.extend(offsets.map(|offset| place * (1.0 + offset)));
            }
        }
        for scale in [1e-9, 1.0, 1.0, 3.2, 3.2, 40.0, 800.0] {
            inputs.extend((0..8000).map(|_| scale * unit_float(rng.next_word(), 64)));
        }
        inputs.extend((0..8000).map(|_| f64::from_bits(rng.next_word() >> 1)));
        inputs.iter().flat_map(|&x| [x, -x]).collect()
    }

    #[test]
    fn columns_have_the_bits_of_libm_on_every_path() {
        let inputs = inputs();
        let check = |name: &str, lanes: &dyn Fn(&Column) -> Column, libm: &dyn Fn(f64) -> f64| {
            for (path, &values) in Path::available()
                .flat_map(|path| inputs.as_chunks().0.iter().map(move |v| (path, v)))
            {
                for (x, got) in values.into_iter().zip(lanes(&Column { values, path }).values) {
                    let same =
                        got.to_bits() == libm(x).to_bits() || (got.is_nan() && libm(x).is_nan());
                    assert!(same, "{name} of {x:e} on {path:?}");
                }
            }
        };
        check("log", &Column::log, &libm::log);
        check("exp", &Column::exp, &libm::exp);
        check("tan", &Column::tan, &libm::tan);
        for y in [0.0, 1.0, -1.0, 2.0, -0.5, 1.0 / 3.0, -1.0 / 1.7, 3.0, 1000.0, 1e-9, 3e9] {
            check(&format!("power {y}"), &|x| x.pow(y), &|x| libm::pow(x, y));
        }
        check("root", &|x| x.map(f64::abs).pow(0.5), &|x| libm::pow(x.abs(), 0.5));
    }

    #[test]
    fn the_rough_logarithm_keeps_within_its_error() {
        for x in inputs().into_iter().filter(|&x| x > 0.0 && x.is_normal()) {
            let exact = libm::log(x);
            assert!((kernels::rough_log(x) - exact).abs() <= 6e-5 * exact.abs(), "{x:e}");
        }
    }

    #[test]
    fn the_kernels_need_no_fallback_in_the_common_range() {
        let inputs: Vec<_> = (1..3000).map(|i| f64::from(i) / 1000.0).collect();
        for x in inputs.as_chunks().0 {
            let power = kernels::pow(x, &[0.3; COLUMN]);
            assert!(
                all_finite(&[kernels::log(x), kernels::exp(x), kernels::tan(x), power].concat()),
                "{x:?}"
            );
        }
    }
}
