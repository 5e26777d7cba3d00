//! A coin that shows `true` with chance P.
//!
//! `draw_s/2` in `xorshift_single.erl` has its twin.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
use crate::vector::unit_float_on_lanes;

pub struct Bernoulli(f64);

impl Distribution<'_> for Bernoulli {
    const NAME: &'static str = "bernoulli";
    const PARAMS: &'static [&'static str] = &["P"];
    type Value = u64;

    fn new(params: &Params) -> Result<Self, Invalid> {
        params.probability(0).map(Self)
    }

    fn profile(&self) -> Profile {
        Profile::per_word(Kind::Boolean)
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        (reader.unit() < self.0).into()
    }

    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        let (chance, bits) = (self.0, reader.bits);
        reader.per_word(out, move |word| ((unit_float_on_lanes(word, bits) < chance).into(), true))
    }
}
