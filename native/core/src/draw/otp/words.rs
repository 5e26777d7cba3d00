//! What `rand` makes of one word with no more ado.

use crate::draw::machinery::{Entry, Kind, Spec, Stream, entry};
use crate::generator::Generator;
use crate::vector::{Format, unit_float};
use std::mem::MaybeUninit;

pub const WORD: Entry = entry("word", &[], |p| {
    p.serve_words(Spec { direct: Some(Format::Words), ..Spec::per_word(Kind::Word) }, |word| {
        (word, true)
    })
});

pub const UNIFORM: Entry = entry("uniform", &[], |p| {
    let (spec, bits) = (Spec::per_word(Kind::Float).half_open(0.0, 1.0), p.algorithm.bits());
    p.serve_words(Spec { direct: Some(Format::Floats), ..spec }, move |word| {
        (unit_float(word, bits).to_bits(), true)
    })
});

/// `rand:uniform/0`.
#[inline]
pub fn uniform(generator: &mut Generator) -> f64 {
    unit_float(generator.next_word(), generator.algorithm().bits())
}

/// `rand:bytes/1`: initialises all of `out`.
pub fn bytes(stream: &mut dyn Stream, out: &mut [MaybeUninit<u8>]) {
    let (whole, last) = out.split_at_mut(out.len().saturating_sub(1) / 7 * 7);
    stream.fill(Format::Bytes, whole);
    // The last word is spent even on no bytes, and gives its low 56 bits, not its high ones.
    let word = stream.next_word().to_be_bytes();
    for (slot, &byte) in last.iter_mut().zip(&word[1..]) {
        slot.write(byte);
    }
}
