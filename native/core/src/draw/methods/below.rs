//! Unbiased integers from the high bits, below a bound of any size.

use crate::draw::machinery::{Reader, STRONG_BITS};
use num_bigint::BigUint;

/// The number of different *pieces*. A piece is the top 56 bits of a word, which are of good
/// quality in every algorithm.
pub const PIECES: u64 = 1 << STRONG_BITS;

/// A uniform integer below `span`, which is at most 2^56, by Lemire's method. It is the high part
/// of the product of a piece and `span`. The few products whose low part would make some results
/// more likely than others are rejected.
///
/// The Erlang code does the same for a single draw from a state, and must give the same values.
#[inline(always)]
pub fn below(reader: &mut Reader, span: u64) -> u64 {
    loop {
        let (high, low) = scale(reader.top(STRONG_BITS), span);
        if low >= span || low >= PIECES % span {
            return high;
        }
    }
}

/// The product of a piece and `span`, as its bits above the lowest 56, and those 56.
#[inline(always)]
pub fn scale(piece: u64, span: u64) -> (u64, u64) {
    let product = u128::from(piece << (64 - STRONG_BITS)) * u128::from(span);
    ((product >> 64) as u64, product as u64 >> (64 - STRONG_BITS))
}

/// A uniform integer below a `span` of any size. Above 2^56, it concatenates pieces, with the first
/// as the most significant, and keeps as many top bits as `span - 1` has. A result that is too
/// large is drawn again.
pub fn big_below(reader: &mut Reader, span: &BigUint) -> BigUint {
    if let Ok(span @ ..=PIECES) = u64::try_from(span) {
        return below(reader, span).into();
    }
    let bits = (span - 1u8).bits();
    let pieces = bits.div_ceil(STRONG_BITS.into());
    loop {
        let bytes: Vec<u8> = (0..pieces)
            .flat_map(|_| reader.top(STRONG_BITS).to_be_bytes().into_iter().skip(1))
            .collect();
        let joined = BigUint::from_bytes_be(&bytes) >> (pieces * u64::from(STRONG_BITS) - bits);
        if joined < *span {
            return joined;
        }
    }
}
