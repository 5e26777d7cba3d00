//! A coin.

use crate::draw::machinery::{Entry, Kind, Spec, entry};
use crate::vector::unit_float;

pub const BERNOULLI: Entry = entry("bernoulli", &["P"], |p| {
    let (chance, bits) = (p.probability(0)?, p.algorithm.bits());
    p.serve_words(Spec::per_word(Kind::Boolean), move |word| {
        ((unit_float(word, bits) < chance).into(), true)
    })
});
