//! The exponential distribution.

use super::variates::exponential;
use crate::draw::machinery::{Entry, Spec, entry};

pub const EXPONENTIAL: Entry = entry("exponential", &["Rate"], |p| {
    let (rate, spec) = (p.positive(0)?, Spec::floats(15, 1.0).of_pairs());
    let mean = 1.0 / rate;
    if mean.is_finite() {
        p.serve_each(
            spec,
            #[inline(always)]
            move |reader| (exponential(reader) * mean).to_bits(),
        )
    } else {
        p.serve_each(spec, move |reader| (exponential(reader) / rate).to_bits())
    }
});
