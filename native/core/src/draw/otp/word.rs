//! The raw word.

use crate::draw::machinery::{Distribution, Invalid, Kind, Params, Profile, Reader};
use crate::vector::Format;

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
