//! The von Mises distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::uniform::open_unit;
use std::f64::consts::{PI, TAU};

/// The von Mises distribution, the counterpart of the normal for angles. From -π to π, its density
/// is exp(Kappa cos(x - Mean)) / (2π I₀(Kappa)), where I₀ is a modified Bessel function.
///
/// It is drawn by Best and Fisher's rejection from a wrapped Cauchy (1979). The formulas use the
/// tangent of half the angle, which stays accurate for any Kappa. A uniform point in half a disc
/// supplies both random numbers of a trial: its slope is the Cauchy variate, and its squared radius
/// is the uniform for the acceptance test.
pub struct VonMises {
    mean: f64,
    /// The least value of the paper's quantity c, which it has at the mean.
    least: f64,
    /// The scale of the Cauchy variate.
    scale: f64,
}

impl Distribution<'_> for VonMises {
    const NAME: &'static str = "von_mises";
    const PARAMS: &'static [&'static str] = &["Mean", "Kappa"];
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        let (mean, kappa) = (libm::remainder(params.number(0)?, TAU), params.non_negative(1)?);
        let least = 0.5 + 0.25 / (libm::hypot(0.5, kappa) + kappa);
        Ok(Self { mean, least, scale: (least / 2.0).sqrt() / (least / 2.0 + kappa).sqrt() })
    }

    fn profile(&self) -> Profile {
        Profile::floats(120, 2.5).of_pairs().closed(-PI, PI)
    }

    #[inline]
    fn sample(&self, reader: &mut Reader) -> f64 {
        loop {
            let (x, y) = (open_unit(reader.pair()), 2.0 * open_unit(reader.pair()) - 1.0);
            let (u, rise) = (x * x + y * y, self.scale * y);
            let c = self.least * u / (x * x + rise * rise);
            if u < 1.0 && (u < c * (2.0 - c) || u < c * libm::exp(1.0 - c)) {
                let angle = self.mean + 2.0 * libm::atan(rise / x);
                return angle - if angle.abs() > PI { TAU.copysign(angle) } else { 0.0 };
            }
        }
    }
}
