//! `rand:uniform/0`: the top 53 bits of a word, as a fraction.
//!
//! The macro `FLOAT` in `xorshift.hrl` is its twin.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
use crate::generator::Generator;
use crate::vector::{Format, unit_float, unit_float_on_lanes};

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
