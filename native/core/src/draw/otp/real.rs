//! `rand:uniform_real/0`: a float in (0, 1) with 53 random bits however small it is.

use crate::draw::machinery::{Entry, Reader, STRONG_BITS, Spec, entry};
use crate::generator::Generator;

pub const UNIFORM_REAL: Entry = entry("uniform_real", &[], |p| {
    let spec = Spec::floats(6, 1.0).half_open(f64::MIN_POSITIVE, 1.0);
    p.serve(spec, (|reader: &mut Reader| read_real(reader).to_bits(), reals))
});

/// `rand:uniform_real/0`.
#[inline]
pub fn uniform_real(generator: &mut Generator) -> f64 {
    read_real(&mut Reader::new(generator))
}

#[inline]
fn read_real(reader: &mut Reader) -> f64 {
    real_of_pieces(|| reader.top(STRONG_BITS))
}

/// [`read_real`] in bulk. One draw in 16 takes a second word, which is too often to branch on.
fn reals(reader: &mut Reader, cells: &mut [u64]) -> usize {
    let (words, shift) = (reader.peek(), 64 - reader.bits);
    let piece = |word: u64| (word << shift) >> 8;
    // Each word as if a draw began with it, on vector lanes. Those that began none are dropped next,
    // up to the first with more leading zeros than 64 bits have room for.
    let len = cells.len().min(words.len() - 1).min(256);
    reader.path.widen(
        #[inline(always)]
        || {
            for ((cell, &first), &second) in cells[..len].iter_mut().zip(words).zip(&words[1..]) {
                let fraction = (piece(first) << 8) | (piece(second) >> 48);
                // The exponent of a float is a count of leading zeros, which AVX2 has no instruction for.
                let top = f64::from_bits((0x433 << 52) | (fraction >> 52)) - (1u64 << 52) as f64;
                let zeros = 1034u64.wrapping_sub(top.to_bits() >> 52) & 15;
                *cell = ((1021 - zeros) << 52) + ((fraction << zeros) >> 11);
            }
        },
    );
    let (mut filled, mut read, mut is_second) = (0, 0, false);
    while read < len && (is_second | (piece(words[read]) >> 44 != 0)) {
        cells[filled] = cells[read];
        filled += usize::from(!is_second);
        is_second = !is_second & (piece(words[read]) >> 52 == 0);
        read += 1;
    }
    reader.consume(read + usize::from(is_second));
    if let Some(cell) = cells.get_mut(filled) {
        *cell = read_real(reader).to_bits();
        filled += 1;
    }
    filled
}

/// 56-bit pieces spell a binary fraction, which is cut after 53 significant
/// bits. A fraction too small for a normalised float is drawn again.
fn real_of_pieces(mut piece: impl FnMut() -> u64) -> f64 {
    loop {
        let (mut zeros, mut first) = (0, piece());
        while first == 0 && zeros < 18 * 56 {
            (zeros, first) = (zeros + 56, piece());
        }
        let leading = first.leading_zeros() - 8;
        if zeros + leading > 1021 {
            continue;
        }
        let mantissa = match leading {
            0..=3 => first >> (3 - leading),
            _ => (first << (leading - 3)) | (piece() >> (59 - leading)),
        };
        // The mantissa's leading one adds 1 to the exponent field.
        return f64::from_bits((u64::from(1021 - zeros - leading) << 52) + mantissa);
    }
}

#[cfg(test)]
mod tests {
    use super::real_of_pieces;

    fn real_of(pieces: &[u64]) -> f64 {
        let mut pieces = pieces.iter().copied();
        let real = real_of_pieces(|| pieces.next().unwrap());
        assert_eq!(pieces.count(), 0);
        real
    }

    // No generator gives this many zeros in a row, so the BEAM tests can't reach these cases.
    #[test]
    fn uniform_real_stops_at_the_smallest_normalised_float() {
        let after_zeros = |rest: &[u64]| real_of(&[&[0; 18], rest].concat());
        assert_eq!(after_zeros(&[1 << 42, 0]), f64::MIN_POSITIVE);
        assert_eq!(after_zeros(&[(1 << 42) - 1, 1 << 55]), 0.5);
        assert_eq!(after_zeros(&[0, 1 << 54]), 0.25);
    }
}
