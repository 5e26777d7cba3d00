//! The raw word.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
use crate::vector::Format;

/// The generator's own output: an integer from 0 to 2^bits - 1, each with the probability 2^-bits,
/// where bits is the algorithm's word width.
pub struct Word;

impl Distribution<'_> for Word {
    const NAME: &'static str = "word";
    const PARAMS: &'static [&'static str] = &[];
    type Value = u64;

    fn new(_: &Params) -> Result<Self, Invalid> {
        Ok(Self)
    }

    fn profile(&self) -> Profile {
        Profile { direct: Some(Format::Words), ..Profile::per_word(Kind::Word) }
    }

    fn sample(&self, reader: &mut Reader) -> u64 {
        reader.word()
    }

    fn fill(&self, reader: &mut Reader, out: &mut [u64]) -> usize {
        reader.per_word(out, |word| (word, true))
    }
}
