//! The gamma distribution, and its plain draw. `gamma/bulk.rs` has the bulk draw.

mod bulk;
mod logarithm;
pub mod shares;

pub use logarithm::LogGamma;

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::normal_limit::NormalLimit;
use crate::draw::methods::underflow::through_logarithm;
use crate::draw::methods::uniform::open_unit;
use crate::draw::methods::until_accepted;
use crate::draw::methods::ziggurat::{exponential, normal};
use crate::vector::Floats;
use std::ops::Range;

/// The shapes at which the variance is so small, relative to the mean, that rounding in the method
/// distorts it. A normal distribution is drawn in its place, which agrees with the gamma to eleven
/// digits there. Above this range the standard deviation is too small for a float to show, so both
/// methods return the mean.
pub const NARROW: Range<f64> = 1e24..1e35;

/// The gamma distribution. For x above 0, its density is x^(Shape - 1) e^(-x / Scale) / (Γ(Shape)
/// Scale^Shape), and its mean is Shape × Scale. If either parameter is 0, every value is 0.
///
/// It is drawn by the method of G. Marsaglia and W. W. Tsang, "A simple method for generating gamma
/// variables" (2000). A value is `v * u^exponent * d * scale`. This code calls `v` and `u`, which
/// are random, the two *factors* of a draw. [`Method`] says where they come from.
#[derive(Clone, Copy)]
pub struct Gamma {
    pub method: Method,
    shape: f64,
    scale: f64,
    /// The paper's constants: `d` is the shape less 1/3, and `c` is 1 / sqrt(9 d). A boosted draw
    /// uses the shape plus 1 for both.
    pub d: f64,
    c: f64,
    /// 1 / shape if the method is `Boosted`, and otherwise 0.
    pub exponent: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// The paper's method, for shapes above 1: `v` is (1 + c x)^3 for a standard normal x that has
    /// passed a rejection test.
    Cube,
    /// For shapes below 1, from a note in the paper: a variate of the shape plus 1, times a uniform
    /// `u` to the power of 1 / shape.
    Boosted,
    /// For a shape of 1, `v` is a standard exponential.
    Exponential,
    /// For a chi-squared with one degree of freedom, `v` is the square of a standard normal.
    SquaredNormal,
}

impl Distribution<'_> for Gamma {
    const NAME: &'static str = "gamma";
    const PARAMS: &'static [&'static str] = &["Shape", "Scale"];
    type Value = f64;

    #[inline(always)]
    fn new(params: &Params) -> Result<Self, Invalid> {
        let shape =
            params.such_that(0, "a number from 0 to 1.0e300", |x| (0.0..=1e300).contains(&x))?;
        // A shape or a scale of 0 needs no method of its own, since the product comes out as 0.
        // `abs` turns -0.0, which passes both checks, into 0.0.
        Ok(Self::with(shape.abs(), params.non_negative(1)?.abs()))
    }

    #[inline(always)]
    fn profile(&self) -> Profile {
        Profile::floats(80, self.reads()).of_pairs().on_lanes(self.nanos_on_lanes())
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        if NARROW.contains(&self.shape) {
            let (mean, spread) = (self.shape * self.scale, (1.0 / self.shape).sqrt());
            return NormalLimit { mean, spread }.sample(reader);
        }
        self.value(self.factors(reader))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        self.fill_in_bulk(reader, out)
    }
}

/// The parameter at `index`, as a shape or a number of degrees of freedom that may be subnormal.
#[inline]
pub fn positive_shape(params: &Params, index: usize) -> Result<f64, Invalid> {
    params.such_that(index, "a number above 0, up to 1.0e300", |x| x > 0.0 && x <= 1e300)
}

/// The plain draw.
impl Gamma {
    #[inline(always)]
    pub fn with(shape: f64, scale: f64) -> Self {
        let (method, exponent, d) = match shape {
            1.0 => (Method::Exponential, 0.0, 1.0),
            ..1.0 => (Method::Boosted, 1.0 / shape, shape + 1.0 - 1.0 / 3.0),
            _ => (Method::Cube, 0.0, shape - 1.0 / 3.0),
        };
        Self { method, shape, scale, d, c: 1.0 / (9.0 * d).sqrt(), exponent }
    }

    #[inline(always)]
    pub fn chi_squared(df: f64) -> Self {
        match df {
            1.0 => Self { method: Method::SquaredNormal, ..Self::with(1.0, 1.0) },
            _ => Self::with(0.5 * df, 2.0),
        }
    }

    /// Draws the factors `[v, u]`. Unless the draw is boosted, `u` is 1. If it is, `u` is read
    /// before `v`.
    #[inline(always)]
    pub fn factors(&self, reader: &mut Reader) -> [f64; 2] {
        let u = if self.method == Method::Boosted { open_unit(reader.pair()) } else { 1.0 };
        let v = match self.method {
            Method::Cube | Method::Boosted => until_accepted(
                #[inline(always)]
                || self.trial(reader),
            ),
            Method::Exponential => exponential(reader),
            Method::SquaredNormal => square(normal(reader)),
        };
        [v, u]
    }

    /// The paper's steps 2 to 4: a candidate `v`, and whether it is accepted.
    #[inline(always)]
    fn trial(&self, reader: &mut Reader) -> (f64, bool) {
        let x = normal(reader);
        let root = 1.0 + self.c * x;
        if root <= 0.0 {
            return (0.0, false);
        }
        let (v, u) = (root * root * root, open_unit(reader.pair()));
        if let Some(accepted) = self.decide_by_bounds(x, u) {
            return (v, accepted);
        }
        let accepted = u < 1.0 - 0.0331 * square(x) * square(x)
            || libm::log(u) < 0.5 * square(x) + self.d * (1.0 - v + libm::log(v));
        (v, accepted)
    }

    /// The outcome of the paper's test, if bounds on either side of it agree.
    ///
    /// With t = c x, the test is u < exp(-a), where a is 3 d times the integral of s^3 / (1 + s) from
    /// 0 to t. As 1 / (1 + s) is convex, a lies between k / (1 + 0.8 t) and k (1 + 0.2 t) / (1 + t) for
    /// k = x^4 / (108 d). And exp(-a) lies between 1 - a and 1 / (1 + a). Both comparisons are
    /// multiplied out, so that there is no division.
    #[inline(always)]
    fn decide_by_bounds(&self, x: f64, u: f64) -> Option<bool> {
        let (k, slack) = self.bound_and_slack(x);
        let (t, margin) = (self.c * x, 1.0 - u);
        let accepts = (margin - slack) * (1.0 + t) > k * (1.0 + 0.2 * t);
        let rejects = (margin + slack) * (1.0 + 0.8 * t) < k * u;
        (accepts != rejects).then_some(accepts)
    }

    /// x^4 / (108 d), and an allowance for the rounding in the paper's test.
    #[inline(always)]
    fn bound_and_slack<F: Floats>(&self, x: F) -> (F, f64) {
        let Self { c, d, .. } = *self;
        (square(x) * (c * c * (1.0 / 12.0)) * square(x), 1e-13 * (d * c + 1.0))
    }

    /// Whether the paper's test is certain to accept. The paper's own squeeze leaves 8% of the trials
    /// to the logarithms, and this one leaves few more than those that are rejected.
    ///
    /// The probability of acceptance is at least 1 - x^4 / (108 d min(1, root)). The slack covers the
    /// rounding in the full test, so that the two never disagree.
    #[inline(always)]
    fn squeeze<F: Floats>(&self, x: F, u: F) -> F::Mask {
        let (k, slack) = self.bound_and_slack(x);
        let (margin, needed) = (F::from(1.0) - u, k + slack);
        needed.is_less(margin) & needed.is_less(margin * (x * self.c + 1.0))
    }

    #[inline(always)]
    pub fn value(&self, factors: [f64; 2]) -> f64 {
        match self.product(factors) {
            (value, true) if value.is_finite() => value,
            (value, _) => through_logarithm(value, self.logarithm(factors), self.scale),
        }
    }

    /// The product of the factors and the constants, and whether no intermediate result has
    /// underflowed.
    #[inline(always)]
    pub fn product(&self, [v, u]: [f64; 2]) -> (f64, bool) {
        match self.method {
            Method::Boosted => {
                let power = libm::pow(u, self.exponent);
                let unscaled = v * power * self.d;
                (unscaled * self.scale, power.is_normal() && unscaled.is_normal())
            }
            _ => (v * self.multiplier(), true),
        }
    }

    /// The logarithm of the value, which is finite where the product is not.
    pub fn logarithm(&self, [v, u]: [f64; 2]) -> f64 {
        libm::log(v) + libm::log(u) * self.exponent + libm::log(self.d) + libm::log(self.scale)
    }

    /// What `v` is multiplied by, unless it is boosted.
    #[inline(always)]
    pub fn multiplier(&self) -> f64 {
        match self.method {
            // `rand_distr` inverts the scale twice, which can change its last bit, so we do too.
            // The exception is a subnormal scale, whose inverse overflows.
            Method::Exponential if (1.0 / self.scale).is_finite() => 1.0 / (1.0 / self.scale),
            _ => self.d * self.scale,
        }
    }

    /// The pairs that a draw reads at least.
    pub fn reads(&self) -> f64 {
        match self.method {
            Method::Cube => 2.0,
            Method::Boosted => 3.0,
            Method::Exponential | Method::SquaredNormal => 1.0,
        }
    }
}

#[inline(always)]
fn square<F: Floats>(x: F) -> F {
    x * x
}
