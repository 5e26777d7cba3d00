//! `rand:uniform/0`. The Erlang code has a copy of it for single draws.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
use crate::generator::Generator;
use crate::vector::{Format, unit_float, unit_float_on_lanes};

/// The uniform distribution on [0, 1), whose density is 1. Every multiple of 2^-53 there is equally
/// likely.
///
/// It is drawn as the top 53 bits of a word, read as a binary fraction.
pub struct Uniform;

impl Distribution<'_> for Uniform {
    const NAME: &'static str = "uniform";
    const PARAMS: &'static [&'static str] = &[];
    type Value = f64;

    fn new(_: &Params) -> Result<Self, Invalid> {
        Ok(Self)
    }

    fn profile(&self) -> Profile {
        Profile {
            direct: Some(Format::Floats),
            ..Profile::per_word(Kind::Float).half_open(0.0, 1.0)
        }
    }

    fn sample(&self, reader: &mut Reader) -> f64 {
        reader.unit()
    }

    fn fill(&self, reader: &mut Reader, out: &mut [f64]) -> usize {
        let bits = reader.bits;
        reader.per_word(out, move |word| (unit_float_on_lanes(word, bits), true))
    }
}

/// `rand:uniform/0`.
#[inline]
pub fn uniform(generator: &mut Generator) -> f64 {
    unit_float(generator.next_word(), generator.algorithm().bits())
}
