//! The Bernoulli distribution.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
use crate::vector::unit_float_on_lanes;

/// The Bernoulli distribution: 1 (`true`) with probability P, and 0 (`false`) with probability
/// 1 - P.
///
/// It is drawn by comparing a uniform with P. The Erlang code does the same for a single draw from
/// a state, and must give the same values.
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
