//! The Gumbel distribution.

use super::exponential::is_moderate;
use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::location_scale::{LocationScale, Shifted};
use crate::draw::methods::uniform::unit_above_zero;

/// The Gumbel distribution, which describes the maximum of many samples. With
/// z = (x - Location) / Scale, its density is exp(-z - exp(-z)) / Scale.
///
/// It is drawn by applying its quantile function to a uniform.
pub struct Gumbel(LocationScale);

impl Distribution<'_> for Gumbel {
    const NAME: &'static str = "gumbel";
    const PARAMS: &'static [&'static str] = LocationScale::PARAMS;
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        LocationScale::new(params).map(Self)
    }

    fn profile(&self) -> Profile {
        Profile::floats(40, 1.0).of_pairs().on_lanes(is_moderate(self.0.scale).then_some(7))
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.quantile(unit_above_zero(reader.pair()))
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        columns::of_uniform(
            reader,
            out,
            unit_above_zero,
            #[inline(always)]
            |u| self.0.apply_all(&u.log().map(|x| -x).log().map(|x| -x)),
            |u| self.quantile(u),
        )
    }
}

impl Shifted for Gumbel {}

impl Gumbel {
    fn quantile(&self, u: f64) -> f64 {
        self.0.apply(-libm::log(-libm::log(u)))
    }
}
