//! Unbiased integers from the high bits, below a bound of any size.

use crate::draw::machinery::{Reader, STRONG_BITS};
use num_bigint::BigUint;

/// A *piece* is the strong bits of a word. There are so many different ones.
pub const PIECES: u64 = 1 << STRONG_BITS;

/// An integer below `span`, which is at most 2^56, by Lemire's method: the high part of a product,
/// unless the low part falls among the few that would favour some results.
///
/// `below/5` in `xorshift_single.erl` is its twin.
#[inline(always)]
pub fn below(reader: &mut Reader, span: u64) -> u64 {
    loop {
        let (high, low) = scale(reader.top(STRONG_BITS), span);
        if low >= span || low >= PIECES % span {
            return high;
        }
    }
}

/// The product of a piece and `span`, split at the width of a piece.
#[inline(always)]
pub fn scale(piece: u64, span: u64) -> (u64, u64) {
    let product = u128::from(piece << (64 - STRONG_BITS)) * u128::from(span);
    ((product >> 64) as u64, product as u64 >> (64 - STRONG_BITS))
}

/// An integer below any `span`. Past 2^56, pieces are joined, the first on top; as many top bits as
/// `span - 1` has are kept; and too large a result is drawn again.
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
