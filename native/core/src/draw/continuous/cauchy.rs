//! The Cauchy distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::location_scale::{LocationScale, Shifted};
use crate::draw::methods::uniform::{unit, unit_on_lanes};
use std::f64::consts::PI;

/// The Cauchy distribution, a bell curve whose tails are so heavy that it has no mean. With
/// z = (x - Location) / Scale, its density is 1 / (π Scale (1 + z²)).
///
/// It is drawn as the tangent of a uniform angle.
pub struct Cauchy(LocationScale);

impl Distribution<'_> for Cauchy {
    const NAME: &'static str = "cauchy";
    const PARAMS: &'static [&'static str] = LocationScale::PARAMS;
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        LocationScale::new(params).map(Self)
    }

    fn profile(&self) -> Profile {
        Profile::floats(40, 1.0).of_pairs()
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.quantile(unit(reader.pair()))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        columns::of_uniform(
            reader,
            out,
            unit_on_lanes,
            #[inline(always)]
            |u| self.0.apply_all(&u.map(|u| PI * u).tan()),
            |u| self.quantile(u),
        )
    }
}

impl Shifted for Cauchy {}

impl Cauchy {
    /// The value for the uniform `u`. The angle runs from 0 to π, as in `rand_distr`.
    fn quantile(&self, u: f64) -> f64 {
        self.0.apply(libm::tan(PI * u))
    }
}
