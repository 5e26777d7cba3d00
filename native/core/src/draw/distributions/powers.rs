//! Pareto and Weibull: a scale times a power of a uniform or of an exponential variate.

use super::continuous::{Continuous, mended, serve};
use super::variates::unit_above_zero;
use crate::draw::machinery::{Entry, Reader, Spec, entry};
use crate::draw::maths::{Floats, Scalar};

pub const PARETO: Entry = entry("pareto", &["Shape", "Scale"], |p| {
    let law = Power::<false> { exponent: -1.0 / p.shape(0)?, scale: p.positive(1)? };
    serve(p, Spec::floats(60, 1.0).of_pairs(), law)
});

pub const WEIBULL: Entry = entry("weibull", &["Shape", "Scale"], |p| {
    let law = Power::<true> { exponent: 1.0 / p.shape(0)?, scale: p.positive(1)? };
    serve(p, Spec::floats(80, 1.0).of_pairs(), law)
});

struct Power<const OF_EXPONENTIAL: bool> {
    exponent: f64,
    scale: f64,
}

impl<const OF_EXPONENTIAL: bool> Power<OF_EXPONENTIAL> {
    #[inline(always)]
    fn base<F: Floats>(u: &F) -> F {
        if OF_EXPONENTIAL { u.log().map(|x| -x) } else { u.map(|u| u) }
    }
}

impl<const OF_EXPONENTIAL: bool> Continuous<1> for Power<OF_EXPONENTIAL> {
    #[inline(always)]
    fn variates(&self, reader: &mut Reader) -> [f64; 1] {
        [unit_above_zero(reader.pair())]
    }

    #[inline(always)]
    fn variates_of(&self, read: u64) -> Option<[f64; 1]> {
        Some([unit_above_zero(read)])
    }

    #[inline(always)]
    fn value<F: Floats>(&self, [u]: &[F; 1]) -> F {
        Self::base(u).pow(self.exponent).watched().map(|power| self.scale * power)
    }

    fn rescue(&self, [u]: [f64; 1], value: f64) -> f64 {
        let logarithm = Self::base(&Scalar::new(u)).log().value * self.exponent;
        mended(value, logarithm + libm::log(self.scale), self.scale)
    }
}
