//! The Bernoulli distribution.

use crate::draw::machinery::{Distribution, Invalid, Kind, OnColumns, Params, Profile, Reader};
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

impl OnColumns<1> for Bernoulli {
    const TYPICAL: [f64; 1] = [0.5];

    #[inline(always)]
    fn is_usual([chance]: [f64; 1]) -> bool {
        (0.0..=1.0).contains(&chance)
    }

    fn fill_each(&self, [chances]: [&[f64]; 1], reader: &mut Reader, out: &mut [u64]) -> usize {
        let (words, bits) = (reader.peek(), reader.bits);
        let count = out.len().min(words.len());
        reader.path.widen(
            #[inline(always)]
            || {
                for ((slot, &word), &chance) in out.iter_mut().zip(words).zip(chances) {
                    *slot = (unit_float_on_lanes(word, bits) < chance).into();
                }
            },
        );
        reader.consume(count);
        count
    }
}
