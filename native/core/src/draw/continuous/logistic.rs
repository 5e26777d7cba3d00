//! The logistic distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::location_scale::{LocationScale, Shifted};

/// The logistic distribution, a bell curve with exponential tails. With z = (x - Location) / Scale,
/// its density is exp(-z) / (Scale (1 + exp(-z))²).
///
/// It is drawn by applying its quantile function to a uniform u. That function is the logarithm of
/// the odds, u / (1 - u).
pub struct Logistic(LocationScale);

impl Distribution<'_> for Logistic {
    const NAME: &'static str = "logistic";
    const PARAMS: &'static [&'static str] = LocationScale::PARAMS;
    type Value = f64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        LocationScale::new(params).map(Self)
    }

    fn profile(&self) -> Profile {
        Profile::floats(40, 1.0)
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        self.quantile(reader.open_unit())
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        columns::of_open_unit(
            reader,
            out,
            #[inline(always)]
            |u| self.0.apply_all(&u.map(|u| u / (1.0 - u)).log()),
            |u| self.quantile(u),
        )
    }
}

impl Shifted for Logistic {}

impl Logistic {
    fn quantile(&self, u: f64) -> f64 {
        self.0.apply(libm::log(u / (1.0 - u)))
    }
}
