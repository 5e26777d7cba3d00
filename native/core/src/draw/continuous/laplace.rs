//! The Laplace distribution.

use crate::draw::machinery::{Distribution, Invalid, Params, Profile, Reader};
use crate::draw::methods::columns;
use crate::draw::methods::location_scale::{LocationScale, Shifted};

/// The Laplace distribution: an exponential on either side of Location. Its density is
/// exp(-|x - Location| / Scale) / (2 Scale).
///
/// It is drawn by applying its quantile function to a uniform.
pub struct Laplace(LocationScale);

impl Distribution<'_> for Laplace {
    const NAME: &'static str = "laplace";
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
            |u| {
                let left = u.map(|u| 2.0 * if u < 0.5 { u } else { 1.0 - u }).log();
                self.0.apply_all(&left.zip(u, |left, u| if u < 0.5 { left } else { -left }))
            },
            |u| self.quantile(u),
        )
    }
}

impl Shifted for Laplace {}

impl Laplace {
    fn quantile(&self, u: f64) -> f64 {
        self.0.apply(if u < 0.5 { libm::log(2.0 * u) } else { -libm::log(2.0 * (1.0 - u)) })
    }
}
