//! The truncated normal distribution.

use crate::draw::machinery::{Distribution, Invalid, Param, Params, Profile, Reader, refuse};
use crate::draw::methods::uniform::unit;
use crate::draw::methods::ziggurat::{exponential, normal};

/// A normal distribution that is restricted to the interval from Lo to Hi. There its density is
/// proportional to exp(-(x - Mean)² / (2 Variance)), and elsewhere it is 0.
///
/// It is drawn by rejection, with the proposals of C. P. Robert, "Simulation of truncated normal
/// variables" (1995). About half of all trials or more are accepted, wherever the interval lies. A
/// value in a tail is computed as an offset from the end nearer to the mean, so that it loses no
/// precision.
pub struct TruncatedNormal {
    lo: f64,
    hi: f64,
    proposal: Proposal,
}

impl Distribution<'_> for TruncatedNormal {
    const NAME: &'static str = "truncated_normal";
    const PARAMS: &'static [&'static str] = &["Mean", "Variance", "Lo", "Hi"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (mean, deviation) = (params.number(0)?, params.non_negative(1)?.sqrt());
        let lo = bound(params, 2, f64::NEG_INFINITY, "a number or `neg_infinity`", f64::MIN)?;
        let hi = bound(params, 3, f64::INFINITY, "a number of Lo or more, or `infinity`", lo)?;
        if deviation == 0.0 && !(lo..=hi).contains(&mean) {
            return refuse(1, "a number above 0, since Mean lies outside the interval");
        }
        Ok(Self { lo, hi, proposal: Proposal::new(mean, deviation, lo, hi) })
    }

    fn profile(&self) -> Profile {
        Profile::floats(60, 1.0).of_pairs().closed(self.lo, self.hi)
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        // Rounding may take a value just past an end.
        self.proposal.sample(reader).clamp(self.lo, self.hi)
    }
}

/// An end of the interval: a number of `least` or more, or the infinity `open`.
fn bound(
    params: &Params,
    index: usize,
    open: f64,
    expected: &str,
    least: f64,
) -> Result<f64, Invalid> {
    match params.values[index] {
        Param::Infinity { negative } if negative == (open < 0.0) => Ok(open),
        Param::Float(end) if end == open => Ok(open),
        _ => params.such_that(index, expected, |end| end >= least),
    }
}

/// A value is `origin + scale * t`, for a `t` that is proposed until it passes a test.
#[derive(Clone, Copy)]
struct Proposal {
    origin: f64,
    scale: f64,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Shape {
    /// The variance or the width of the interval is 0, so the value is a constant.
    Point,
    /// A normal, for a wide interval about the mean. These are its ends, in standard deviations.
    Normal(f64, f64),
    /// A uniform, for a narrow interval. The density at t, divided by the greatest density, is
    /// exp(-(a + t (b + t c))) for these three coefficients.
    Flat([f64; 3]),
    /// An exponential, for an interval in a tail. The interval ends where t is `last`, and `spread`
    /// is the mean of the exponential, in standard deviations.
    Exponential { last: f64, spread: f64 },
}

impl Proposal {
    fn new(mean: f64, deviation: f64, lo: f64, hi: f64) -> Self {
        if deviation == 0.0 || lo == hi {
            return Self { origin: mean.clamp(lo, hi), scale: 0.0, shape: Shape::Point };
        }
        // An interval below the mean is the mirror image of one above.
        let (origin, sign) = if hi <= mean { (hi, -1.0) } else { (lo, 1.0) };
        let (near, width) = (sign * (origin - mean) / deviation, (hi - lo) / deviation);
        let flat = |excess| {
            let shape = Shape::Flat([excess, near * width, width * width / 2.0]);
            Self { origin, scale: sign * (hi - lo), shape }
        };
        if near < 0.0 {
            let shape = Shape::Normal(near, (hi - mean) / deviation);
            let wide = Self { origin: mean, scale: deviation, shape };
            return if width < 2.5 { flat(near * near / 2.0) } else { wide };
        }
        let rate = near / 2.0 + libm::hypot(near / 2.0, 1.0);
        if width * rate < 1.0 {
            return flat(0.0);
        }
        let shape = Shape::Exponential { last: (width * rate).max(1.0), spread: 1.0 / rate };
        Self { origin, scale: sign * deviation / rate, shape }
    }

    #[inline(always)]
    fn sample(&self, reader: &mut Reader) -> f64 {
        loop {
            let (t, accepted) = match self.shape {
                Shape::Point => (0.0, true),
                Shape::Normal(first, last) => {
                    let t = normal(reader);
                    (t, (first <= t) & (t <= last))
                }
                Shape::Flat([a, b, c]) => {
                    let t = unit(reader.pair());
                    (t, exponential(reader) >= a + t * (b + t * c))
                }
                Shape::Exponential { last, spread } => {
                    let t = exponential(reader);
                    let off_peak = (t - 1.0) * spread;
                    (t, t <= last && exponential(reader) >= off_peak * off_peak / 2.0)
                }
            };
            if accepted {
                return self.origin + self.scale * t;
            }
        }
    }
}
